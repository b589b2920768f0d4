"""A fit's scale, verdict, equation and code, as the pages write them."""

import re
from collections.abc import Iterator

import pandas as pd

from lmcore.process.shocks import SHOCKS
from lmcore.results.fit import Fit, internals
from lmcore.scenes.kit.parts import Text
from lmcore.scenes.kit.text import EQUATION_KEY, equation, latex_number, latex_polynomial
from lmcore.terms.events import Outlier, Shift
from lmcore.terms.recurring import RecurringDays
from lmcore.terms.spec import Spec, as_code
from lmcore.terms.transforms import Transform

# By transform: the values that are modelled, their unit, and their symbol.
_SCALES = {
    "none": ("", "{}", "y"),
    "log": ("logs", "Log of {}", r"\log\, y"),
    "log1p": ("logs of 1 + y", "Log of 1 + {}", r"\log(1+y)"),
    "logit": ("logits", "Logit of {}", r"\operatorname{logit}\, y"),
    "difference": ("changes", "Change in {}", r"\Delta y"),
    "log_return": ("log returns", "Log return", r"\Delta\log\, y"),
}
_FIXED_PART_KEY = " μ is the fixed part: trend, harmonics, shifts, holidays and regressors."
_NOISE_KEY = " η is the added white noise."
_SHOCK_KEYS = {
    "t": " Here σ is the scale of Student's t, whose degrees of freedom stand below it.",
    "volatile": " Here ε is Student's t, whose degrees of freedom stand below it, and its scale "
    "moves about σ. u is large after a shock that was large for its scale.",
}
_MOST_LISTED = 3


def scale_unit(transform: Transform, unit: str) -> str:
    """Of values on the scale of the model, for data in `unit`."""
    return _scale(transform)[1].format(unit)


def qualified(transform: Transform, verdict: str) -> str:
    """A verdict on d that names the transform, which a chart in the data's units hides."""
    return (
        f"For the {_scale(transform)[0]}, {verdict[0].lower()}{verdict[1:]}"
        if transform
        else verdict
    )


def parameter_titles(fit: Fit, unit: str) -> dict[str, str]:
    """By name, for a model of values in `unit`."""
    centre = "Drift per step" if fit.spec.differences(fit.diff) else "Mean"
    titles = {name: parameter_title(name) for name in fit.params.index}
    titles |= {"mean": f"{centre} ({unit})", "sigma": f"σ ({unit})"}
    titles |= {
        name: f"{titles[name]} ({unit})" for name in titles if name == "noise" or "[" in name
    }
    if "trend" in titles:
        titles |= {"mean": f"Level at the start ({unit})", "trend": f"Trend per step ({unit})"}
    return titles | {name: f"Coefficient of {name}" for name in fit.spec.regressors}


def parameter_title(name: str) -> str:
    if lag := re.fullmatch(r"(s?ar|s?ma)(\d+)", name):
        return {"ar": "φ", "ma": "θ", "sar": "Seasonal φ", "sma": "Seasonal θ"}[lag[1]] + lag[2]
    if wave := re.fullmatch(r"(cos|sin)([\d.]+)_(\d+)", name):
        return f"{wave[1]}, harmonic {wave[3]} of {float(wave[2]):.5g}"
    if event := re.fullmatch(r"(shift|holiday)\[(.*)\]", name):
        return "Shift at " * (event[1] == "shift") + event[2]
    titles = {"mean": "Mean", "trend": "Trend", "sigma": "σ", "noise": "σ of the noise"}
    titles |= {"df": "Degrees of freedom", "persistence": "Persistence of the scale"}
    return (titles | {"reaction": "Reaction of the scale"}).get(name, name)


def has_fixed_part(fit: Fit) -> bool:
    """Whether more than a mean is taken out of the series."""
    return len(internals(fit).params.coefficients) > ("mean" in fit.params)


def equation_of(fit: Fit, transform: Transform) -> Text:
    """`transform` is the fit's own, or the one that came before it."""
    key = EQUATION_KEY + _FIXED_PART_KEY * has_fixed_part(fit)
    key += _NOISE_KEY * fit.spec.noise + _SHOCK_KEYS.get(fit.spec.shocks, "")
    parts = [fit_equation(fit, _scale(transform)[2]), *_further_parts(fit, transform)]
    return Text("$$" + r", \quad ".join(parts) + "$$", key)


def fit_equation(fit: Fit, symbol: str) -> str:
    """In LaTeX, with each seasonal factor standing apart."""
    is_plain = fit.spec.shocks == "normal" and not fit.spec.noise
    if is_plain and not (fit.spec.seasons or has_fixed_part(fit)):
        return equation(fit.model, symbol)
    sides = {"ar": "", "ma": ""}
    for factor in fit.spec.factors:
        values = fit.params[list(factor.names)].set_axis(factor.lags)
        dense = values.reindex(range(1, factor.lags[-1] + 1), fill_value=0.0)
        sides[factor.side] += latex_polynomial(-dense if factor.side == "ar" else dense)
    differences = "".join(f"(1-B^{{{lag}}})" for lag in fit.spec.differences(0))
    taken_out = (
        r"-\mu_t" * bool(len(internals(fit).params.coefficients)) + r"-\eta_t" * fit.spec.noise
    )
    centred = f"({symbol}_t{taken_out})" if taken_out else f"{symbol}_t"
    left = rf"{sides['ar']}(1-B)^{{{fit.params['d']:.2f}}}{differences}\,{centred}"
    sigma = latex_number(fit.params["sigma"])
    return rf"{left} = {sides['ma']}\,\varepsilon_t, \quad \sigma = {sigma}"


def _further_parts(fit: Fit, transform: Transform) -> Iterator[str]:
    """Beside the equation: the shocks, noise, events and bounds."""
    named, fitted = fit.params, internals(fit)
    if fit.spec.shocks != "normal":
        moving = r"e^{\lambda_t}" * (fit.spec.shocks == "volatile")
        yield rf"\varepsilon_t \;\sim\; \sigma {moving}\, t_{{{named['df']:.1f}}}"
    if fit.spec.shocks == "volatile":
        _, persistence, reaction = fitted.params.shocks
        yield rf"\lambda_{{t+1}} = {persistence:.3f}\lambda_t + {reaction:.3f} u_t"
    if fit.spec.noise:
        yield rf"\sigma_\eta = {latex_number(named['noise'])}"
    shifts = [term for term in fit.spec.events if isinstance(term, Shift)]
    if 0 < len(shifts) <= _MOST_LISTED:
        steps = "".join(
            f"{'-' if named[one.name] < 0 else '+'} {latex_number(abs(named[one.name]))}"
            rf"\,[t \ge {_latex_time(one.at)}]"
            for one in shifts
        )
        others = set(fitted.params.names[fitted.params.regression]) - {x.name for x in shifts}
        is_level = others == {"mean"} and not fit.spec.differences(fit.diff)
        start = latex_number(named["mean"]) if is_level else r"\cdots" * bool(others)
        yield rf"\mu_t = {start} {steps if start else steps.removeprefix('+')}"
    outliers = [term.when for term in fit.spec.events if isinstance(term, Outlier)]
    if outliers:
        few = len(outliers) <= _MOST_LISTED
        yield r"t \ne " + _latex_time(", ".join(outliers) if few else f"{len(outliers)} outliers")
    low, high = transform.bounds
    if (low, high) != (None, None):
        ends = ["" if end is None else latex_number(end) for end in (low, high)]
        yield r" \le ".join(filter(None, [ends[0], "y_t", ends[1]]))


def _latex_time(label: object) -> str:
    return r"\text{" + re.sub(r"[^\w\s:.,/+-]|_", "", str(label)) + "}"


def fit_call(spec: Spec, name: str, exog: pd.DataFrame | None) -> str:
    """The code that fits the series called `name`."""
    return f"lmcore.fit({name}{keywords(spec, exog)})"


def keywords(spec: Spec, exog: pd.DataFrame | None) -> str:
    """A model as the trailing arguments of a call.

    Recurring days have no public name, so they are taken from the `fit` that found them.
    """
    stated, found = spec.arguments(), ""
    if any(isinstance(term, RecurringDays) for term in spec.terms):
        del stated["terms"]
        found = "terms=fit.spec.arguments()['terms']"
    parts = as_code(stated), found, "exog=exog" * (exog is not None)
    return "".join(f", {part}" for part in parts if part)


def effort(fit: Fit) -> int:
    """A rough measure of the time that one refit takes: the length, for a plain model."""
    seasonal = sum(fit.spec.differences(0)) + sum(f.lags[-1] for f in fit.spec.factors)
    columns = len(fit.params) - len(fit.spec.arma_names)
    searched = len(fit.spec.shape_names) + len(SHOCKS[fit.spec.shocks])
    return len(fit.series) * searched * (1 + (seasonal + columns) // 6)


def _scale(transform: Transform) -> tuple[str, str, str]:
    if isinstance(transform.kind, str):
        return _SCALES[transform.kind]
    power = f"{transform.kind:.3g}"
    return f"Box-Cox power {power}", f"Power {power} of {{}}", f"y^{{({power})}}"
