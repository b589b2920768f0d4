"""A fit's scale, verdict, equation and code, as the pages write them."""

import re

import pandas as pd

from lmcore.results.fit import Fit
from lmcore.scenes.kit.parts import Text
from lmcore.scenes.kit.text import EQUATION_KEY, equation, latex_number, latex_polynomial
from lmcore.terms.spec import Spec
from lmcore.terms.transforms import Transform

# By transform: the values that are modelled, their unit, and their symbol.
_SCALES = {
    "none": ("", "{}", "y"),
    "log": ("logs", "Log of {}", r"\log y"),
    "log1p": ("logs of 1 + y", "Log of 1 + {}", r"\log(1+y)"),
    "difference": ("changes", "Change in {}", r"\Delta y"),
    "log_return": ("log returns", "Log return", r"\Delta\log y"),
}
_FIXED_PART_KEY = " μ is the part that repeats or can be foreseen: trend, harmonics and regressors."


def scale_unit(transform: Transform, unit: str) -> str:
    """Of values on the scale of the model, for data in `unit`."""
    return _scale(transform)[1].format(unit)


def qualified(transform: Transform, verdict: str) -> str:
    """A verdict on d that names the transform, which a chart in the data's units hides."""
    return f"For the {_scale(transform)[0]}, {verdict}" if transform else verdict


def parameter_titles(fit: Fit, unit: str) -> dict[str, str]:
    """By name, for a model of values in `unit`."""
    centre = "Drift per step" if fit.spec.differences(fit.diff) else "Mean"
    titles = {name: parameter_title(name) for name in fit.params.index}
    titles |= {"mean": f"{centre} ({unit})", "sigma": f"σ ({unit})"}
    if "trend" in titles:
        titles |= {"mean": f"Level at the start ({unit})", "trend": f"Trend per step ({unit})"}
    return titles | {name: f"Coefficient of {name}" for name in fit.spec.regressors}


def parameter_title(name: str) -> str:
    if lag := re.fullmatch(r"(s?ar|s?ma)(\d+)", name):
        return {"ar": "φ", "ma": "θ", "sar": "Seasonal φ", "sma": "Seasonal θ"}[lag[1]] + lag[2]
    if wave := re.fullmatch(r"(cos|sin)([\d.]+)_(\d+)", name):
        return f"{wave[1]}, harmonic {wave[3]} of {float(wave[2]):.5g}"
    return {"mean": "Mean", "trend": "Trend", "sigma": "σ"}.get(name, name)


def has_fixed_part(fit: Fit) -> bool:
    """Whether more than a mean is taken out of the series."""
    return len(fit.params) > len(fit.spec.arma_names) + 2 + ("mean" in fit.params)


def equation_of(fit: Fit, transform: Transform) -> Text:
    """`transform` is the fit's own, or the one that came before it."""
    key = EQUATION_KEY + _FIXED_PART_KEY * has_fixed_part(fit)
    return Text(f"$${fit_equation(fit, _scale(transform)[2])}$$", key)


def fit_equation(fit: Fit, symbol: str) -> str:
    """In LaTeX, with each seasonal factor standing apart."""
    if not (fit.spec.seasons or has_fixed_part(fit)):
        return equation(fit.model, symbol)
    sides = {"ar": "", "ma": ""}
    for factor in fit.spec.factors:
        values = fit.params[list(factor.names)].set_axis(factor.lags)
        dense = values.reindex(range(1, factor.lags[-1] + 1), fill_value=0.0)
        sides[factor.side] += latex_polynomial(-dense if factor.side == "ar" else dense)
    differences = "".join(f"(1-B^{{{lag}}})" for lag in fit.spec.differences(0))
    centred = f"{symbol}_t"
    if has_fixed_part(fit) or "mean" in fit.params:
        centred = rf"({centred}-\mu_t)"
    left = rf"{sides['ar']}(1-B)^{{{fit.params['d']:.2f}}}{differences}\,{centred}"
    sigma = latex_number(fit.params["sigma"])
    return rf"{left} = {sides['ma']}\,\varepsilon_t, \quad \sigma = {sigma}"


def fit_call(spec: Spec, name: str, exog: pd.DataFrame | None) -> str:
    """The code that fits the series called `name`."""
    return f"lmcore.fit({name}{keywords(spec, exog)})"


def keywords(spec: Spec, exog: pd.DataFrame | None) -> str:
    """A model as the trailing arguments of a call."""
    return "".join(f", {part}" for part in (spec.code(), "exog=exog" * (exog is not None)) if part)


def effort(fit: Fit) -> int:
    """A rough measure of the time that one refit takes: the length, for a plain model."""
    seasonal = sum(fit.spec.differences(0)) + sum(f.lags[-1] for f in fit.spec.factors)
    columns = len(fit.params) - len(fit.spec.arma_names)
    return len(fit.series) * (1 + len(fit.spec.arma_names)) * (1 + (seasonal + columns) // 6)


def _scale(transform: Transform) -> tuple[str, str, str]:
    if isinstance(transform.kind, str):
        return _SCALES[transform.kind]
    power = f"{transform.kind:.3g}"
    return f"Box-Cox power {power}", f"Power {power} of {{}}", f"y^{{({power})}}"
