"""The explorer's controls, and what is said about the chosen setting."""

from dataclasses import dataclass

import numpy as np

from lmcore.base.arrays import Flags
from lmcore.base.errors import InputError
from lmcore.gaps.patterns import Pattern, gap_table
from lmcore.model import Arfima
from lmcore.plots.figures.decay import twin_label
from lmcore.scenes.kit import gap_controls, model_controls
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Lead,
)
from lmcore.scenes.kit.text import equation
from lmcore.theory.decay import short_memory_twin

_SYMBOLS = "B steps back in time: B yₜ = yₜ₋₁. The shocks εₜ are independent, with variance σ²."


@dataclass(frozen=True, eq=False)
class Setup:
    model: Arfima
    twin: Arfima  # its short-memory counterpart
    gaps: Pattern
    n: int
    m: int
    steps: int
    seed: int

    @property
    def missing(self) -> Flags:
        return self.gaps.mask(self.n)

    @property
    def longest_gap(self) -> int:
        """0 if nothing is missing."""
        return int(max(gap_table(self.gaps.apply(np.arange(self.n)))["length"], default=0))

    @property
    def variance(self) -> float:
        return float(self.model.acvf(1)[0])

    @property
    def twin_label(self) -> str:
        return twin_label(self.twin)

    @property
    def twin_caption(self) -> str:
        matched = "correlations at lags 1 and 2" if self.twin.ma else "lag-1 correlation"
        return f"has the same variance and {matched}"

    @property
    def lead(self) -> Lead:
        words = f"${equation(self.model)}$ &emsp; {' '.join(_remarks(self.model))}"
        return Lead(words, _SYMBOLS)

    @property
    def code(self) -> str:
        """Defines `model` and `twin`."""
        model = self.model
        return (
            f"model = lmcore.Arfima(d={model.d}, ar={list(model.ar)}, ma={list(model.ma)})\n"
            "twin = lmcore.theory.short_memory_twin(model)"
        )


def choose_setup(ask: Controls) -> Setup:
    d = model_controls.d_slider(ask, 0.4)
    phi, theta = model_controls.phi_slider(ask, 0.0), model_controls.theta_slider(ask, 0.0)
    m = model_controls.m_slider(ask)
    higher, path = ask.under("Higher orders"), ask.under("Sample path")
    more_ar = _typed(higher, "more_ar", "φ₂, φ₃, …", "autoregression")
    more_ma = _typed(higher, "more_ma", "θ₂, θ₃, …", "moving average")
    n = path.slider("n", "Length", 20, 500, 120, 10, help="Time points in the series.")
    explanation = "Steps to forecast past its end."
    steps = path.slider("horizon", "Forecast horizon", 1, 200, 60, help=explanation)
    explanation = "Another number gives another draw from the same model."
    seed = path.number("seed", "Seed", 0, 10**6, 35, help=explanation)
    gaps = gap_controls.choose_gaps(ask, n, "block", kinds=(*gap_controls.SIMULATED, "brush"))
    model = Arfima(d, _coefficients(phi, more_ar), _coefficients(theta, more_ma))
    return Setup(model, short_memory_twin(model), gaps, n, m, steps, seed)


def _remarks(model: Arfima) -> list[str]:
    """What kind of memory this is, and why a special setting looks the way it does."""
    cancels = bool(model.ar) and list(model.ar) == [-theta for theta in model.ma]
    if model.d == 0:
        white = cancels or not (model.ar or model.ma)
        remarks = [
            "**White noise:** nothing can be predicted, so gaps cost nothing."
            if white
            else "**Short memory:** with d = 0 the past fades exponentially."
        ]
    else:
        kind = "Long memory" if model.d > 0 else "Antipersistence"
        remarks = [f"**{kind}:** correlations fade like $\\text{{lag}}^{{{2 * model.d - 1:.2f}}}$."]
    if model.d == 0 and max(len(model.ar), len(model.ma)) <= 1:
        remarks.append("The ARMA shown for comparison is this very model.")
    if cancels:
        remarks.append("φ = −θ, so the two cancel.")
    if model.d >= 0.45:
        remarks.append("The variance grows without limit as d nears 0.5.")
    if model.d <= -0.45:
        remarks.append("Near d = −0.5 the model is barely invertible.")
    return remarks


def _typed(ask: Controls, key: str, label: str, part: str) -> str:
    explanation = f"Further {part} coefficients, separated by commas. The slider sets the first."
    return ask.text(key, label, help=explanation, placeholder="0.2, -0.1")


def _coefficients(first: float, typed: str) -> list[float]:
    try:
        more = [float(word) for word in typed.replace("−", "-").replace(",", " ").split()]
    except ValueError:
        raise InputError(
            f"{typed!r}, under Higher orders, is not a list of numbers. Write, say, 0.2, -0.1."
        ) from None
    return [first, *more] if first or more else []
