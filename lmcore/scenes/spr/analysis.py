"""The controls of the fitted model, and the fits that its views share."""

from dataclasses import dataclass
from typing import Any

from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Lead,
    Parts,
)
from lmcore.scenes.kit.text import prose
from lmcore.scenes.spr.sources import Source, simulation
from lmcore.scenes.spr.timing import timed_fit
from lmcore.spr.model import Spr
from lmcore.spr.result import SprFit


@dataclass(frozen=True, eq=False)
class Analysis:
    source: Source
    options: dict[str, Any]  # of `fit_spr`
    fit: SprFit
    constant: SprFit
    seconds: dict[str, float]  # that those two fits took, by method
    code: str  # defines `y`, `z`, `exog`, `fit` and `constant`

    @property
    def lead(self) -> Lead:
        return Lead(f"**{prose(self.fit.verdict())}**", warnings=self.fit.warnings)


def choose_analysis(ask: Controls, given: Source | None) -> Analysis:
    """Of the data that are given, or else of a simulation."""
    source = given or simulation(ask)
    options = _choose_model(ask.under("Fitted model", open=given is not None), source)
    return ask.compute("Fitting…", _analyse, source, options)


def verdict(ask: Controls, given: Source | None = None) -> Parts:
    """The scene of a tab whose own results are too slow to follow a drag."""
    yield choose_analysis(ask, given).lead


def _analyse(source: Source, options: dict[str, Any]) -> Analysis:
    fit, seconds = timed_fit(source, "exact", options)
    constant, ols_seconds = timed_fit(source, "ols", {})
    code = (
        f"{source.code}\nfit = lmcore.fit_spr(y, z, exog, {arguments(options)})\n"
        'constant = lmcore.fit_spr(y, z, exog, "ols")'
    )
    return Analysis(source, options, fit, constant, {"exact": seconds, "ols": ols_seconds}, code)


def arguments(options: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())


def _choose_model(ask: Controls, source: Source) -> dict[str, Any]:
    """A simulation is fitted in its own form unless the visitor says otherwise."""
    form = source.truth.model if source.truth else Spr(beta_mean=1.0)
    ask.reset_when(source.truth is None, "fit_mean")
    beta_mean = ask.toggle(
        "fit_mean",
        "Estimate the mean of β",
        bool(form.beta_mean),
        help="Off, the coefficient moves about zero, as in the thesis. Real data need it on.",
    )
    explanation = "Autoregressive terms in β: short memory beside the long."
    p = ask.choice("p", "AR order p", range(3), len(form.ar), help=explanation)
    explanation = "Moving-average terms in β."
    q = ask.choice("q", "MA order q", range(3), len(form.ma), help=explanation)
    return {"beta_mean": beta_mean, "p": p, "q": q}
