"""The coefficient through time, and the data that it comes from."""

import re

import pandas as pd

from lmcore.model import Arfima
from lmcore.plots.drawing.columns import sampling_step
from lmcore.plots.figures import spr as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Download,
    Parts,
    Row,
    Text,
    chart_code,
    with_unit,
)
from lmcore.scenes.kit.text import equation, plain
from lmcore.scenes.spr.analysis import Analysis, choose_analysis
from lmcore.scenes.spr.sources import Source
from lmcore.spr.model import Spr

_ESTIMATES = {"smoothed": "Smoothed", "filtered": "Filtered"}
_EXPONENT = re.compile(r"(?<=\d)e\+?(-?)0*(\d+)")
_SYMBOLS = (
    "The fitted model. a holds the known inputs (in a simulation, the time); ε and ω are white "
    "noise; B shifts a series back one step, and its exponent is the memory d."
)


def scene(ask: Controls, given: Source | None = None) -> Parts:
    analysis = choose_analysis(ask, given)
    yield analysis.lead
    kind = ask.choice(
        "estimate",
        "Estimate of β",
        _ESTIMATES,
        help="Smoothed uses the whole sample; filtered, only the data up to each time.",
        style="buttons",
    )
    smoothed = beta = ask.compute("Smoothing…", analysis.fit.smoothed)
    if kind == "filtered":
        beta = ask.compute("Filtering…", analysis.fit.filtered)
    yield Text(_equations(analysis.fit.model), help=_SYMBOLS)
    yield _coefficient(analysis, beta, _ESTIMATES[kind])
    yield Row([_series(analysis), _scatter(analysis, smoothed)], [3, 2])
    unit = f"{analysis.source.y_name} per unit of {analysis.source.z_name}"
    yield Download(with_unit(beta, unit), "beta", "Download β and its band as CSV")
    yield Code(
        analysis.code,
        "print(fit.summary())",
        f"print(fit.{kind}())",
        chart_code(f"spr(fit, {kind!r})"),
    )


def _coefficient(analysis: Analysis, beta: pd.DataFrame, kind: str) -> Chart:
    truth = analysis.source.truth
    caption = "The band narrows where z is far from zero, for there y says most about β."
    hint = "Raise d for longer swings; raise the noise in y and the band widens." * bool(truth)
    if truth:
        inside = truth.beta.between(beta["lower"], beta["upper"]).mean()
        caption = f"The band holds the true β at {inside:.0%} of the times."
    figure = figures.coefficient(
        analysis.fit,
        beta,
        kind,
        constant=analysis.constant.model.beta_mean,
        truth=truth.beta if truth else None,
    )
    return Chart(figure, "The effect of z on y through time", caption, hint=hint, zoom=True)


def _series(analysis: Analysis) -> Chart:
    source = analysis.source
    figure = figures.series(analysis.fit, source.y_name, source.z_name, still=bool(source.truth))
    caption = "If β moves, y is most unsettled where z is far from zero."
    return Chart(figure, "The response y and the covariate z", caption, zoom=True)


def _scatter(analysis: Analysis, smoothed: pd.DataFrame) -> Chart:
    source, fit = analysis.source, analysis.fit
    figure = figures.scatter(fit, smoothed, source.y_name, source.z_name, still=bool(source.truth))
    caption, hint = (
        "",
        "A moving coefficient opens a fan; a constant one leaves a strip of even width.",
    )
    if (every := sampling_step((fit.y + fit.z).count())) > 1:
        caption = f"One point in {every:,} is drawn."
    return Chart(
        figure, f"{plain(source.y_name)} against {plain(source.z_name)}", caption, hint=hint
    )


def _equations(model: Spr) -> str:
    """The fitted model, with its numbers."""
    inputs = rf" {model.alpha[0]:+.3g}\,a_t" if len(model.alpha) == 1 else r" + \alpha' a_t"
    regression = (
        rf"$y_t = {model.mean:.4g}{inputs if model.alpha else ''} + \beta_t z_t + \varepsilon_t, "
        rf"\quad \sigma_\varepsilon = {model.sigma_eps:.3g}$"
    )
    if model.sigma_omega:
        beta = Arfima(model.d, model.ar, model.ma, model.sigma_omega, model.beta_mean)
        dynamics = equation(beta, r"\beta").replace(r"\varepsilon", r"\omega")
        dynamics = dynamics.replace(r"\quad \sigma", r"\quad \sigma_\omega")
    else:
        dynamics = rf"\beta_t = {model.beta_mean:.3g}"
    return _EXPONENT.sub(r"\\times 10^{\1\2}", f"{regression} &emsp; ${dynamics}$")
