"""A straight line, or a step that passes for one, that the model takes for memory."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.wording import time_label
from lmcore.checks.case import TRIED, Case, trial
from lmcore.checks.correlation import worst_lag
from lmcore.checks.finding import Finding, Remedy, typed
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.problem import Problem
from lmcore.estimation.ranges import real_roots
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.regions import p_values, region_of_d
from lmcore.terms.events import Shift
from lmcore.terms.spec import Spec
from lmcore.timeline.labels import label_at

_FALSE_ALARMS = 0.01
_WITH_ANOTHER_LAG = 0.02
_WORTH_A_TRIAL = 1.7  # the slope's t ratio under the fit's own d, which a trend holds down
_NEAR_NOISE = 0.15  # a d that no missing lag is likely to have pulled down from 0.5
_BLOCKS = 1000


def check_trend(case: Case) -> Finding | None:
    fit, spec = case.fit, case.fit.spec
    if spec.trend.is_sloped or spec.differences(0) or case.was_searched("trend"):
        return None
    if spec.trend.form == "zero" and (level := _level(case)):
        return level
    has_drift = spec.trend.form is None and fit.params.diff == 1
    if has_drift and not _may_be_over_differenced(fit):
        return None
    changes: dict[str, Any] = {"trend": "linear"}
    if spec.diff == 1 and fit.spec.d is None:
        changes["diff"] = "auto"

    if fit.data.count > TRIED:
        means, width = _block_means(case)
        sloped = trial(Spec.of(p=min(fit.spec.p, 1), trend="linear", method="reml"), means)
    elif has_drift or abs(_slope_ratio(case)) > _WORTH_A_TRIAL:
        sloped, width = case.after(Remedy("", changes | {"method": "reml"})), 1
    else:
        return None
    # With a drift the slope is in the model already, and only the range of d can be wrong.
    about_line = _stationary(sloped) if has_drift else sloped
    if about_line is None or not _is_clear(about_line):
        return None
    if width == 1 and (step := _step(case, about_line)):
        return step

    slope, d = about_line.fit.params.named["trend"] / width, about_line.fit.params.d
    scale = f"The {spec.transform.name} of the series" if spec.transform else "The series"
    sentence = f"{scale} {'rises' if slope > 0 else 'falls'} by about {abs(slope):.3g} a step"
    if fit.spec.d is not None or d > fit.params.d - 0.05:
        sentence += ", but the model has no trend, so its forecasts do not follow."
    else:
        sentence += (
            f", and this trend is taken for memory: about the line, d is near {d:.2f}, not "
            f"{fit.params.d:.2f}."
        )
    remedy = Remedy("Add a linear trend", changes)
    return Finding("trend", f"{sentence} Use {typed(changes)}.", remedy)


def _step(case: Case, about_line: Case) -> Finding | None:
    """One shift, if it fits better than the line by more than the choice of its time explains."""
    data = about_line.fit.data
    if about_line.fit.params.diff or case.was_searched("events"):
        return None
    seen = np.flatnonzero(~np.isnan(data.values))
    errors = _beside_trend(about_line)[seen]
    before = np.arange(1, len(seen))
    gains = np.cumsum(errors - errors.mean())[:-1] ** 2 / (before * before[::-1])
    place = seen[gains.argmax() + 1] + data.transform.differenced
    changes = {"terms": [*case.fit.spec.further_terms, Shift(label_at(data.series.index, place))]}
    plain = {"method": "exact", "diff": 0}
    try:
        stepped = about_line.after(Remedy("", plain | changes | {"trend": "level"})).fit
    except InputError:
        return None
    if stepped.loglike - about_line.after(Remedy("", plain)).fit.loglike < math.log(len(seen)):
        return None
    sentence = f"The level shifts at {time_label(data.series.index[place])}"
    if stepped.params.d < case.fit.params.d - 0.05:
        sentence += (
            f", and this is taken for memory: with the shift, d is near {stepped.params.d:z.2f}, "
            f"not {case.fit.params.d:z.2f}"
        )
    return Finding("outliers", f"{sentence}. Use {typed(changes)}.", Remedy("Add 1 shift", changes))


def _level(case: Case) -> Finding | None:
    changes = {"trend": "level"}
    fit = case.latest(TRIED).after(Remedy("", changes | {"method": "reml"})).fit
    if fit.params.diff or not p_values(fit)["mean"] < _FALSE_ALARMS:
        return None
    sentence = (
        f"The model holds the mean at 0, but it is near {fit.params.named['mean']:.3g}, and the "
        f"difference is taken for memory. Use {typed(changes)}."
    )
    return Finding("trend", sentence, Remedy("Estimate the mean", changes))


def _stationary(sloped: Case) -> Case | None:
    """The model about the line, if its d is clearly below 0.5."""
    fit = sloped.fit
    if region_of_d(fit, 0.95)[-1][1] < 0.5:
        return sloped
    if not (lags := fit.spec.p + fit.spec.q):
        return None
    # Lags that the series does not need leave d wide open.
    plain = sloped.after(Remedy("", {"p": 0, "q": 0}))
    unneeded = fit.loglike - plain.fit.loglike < special.chdtri(lags, 0.01) / 2
    clear = plain.fit.params.d < _NEAR_NOISE and region_of_d(plain.fit, 0.95)[-1][1] < 0.5
    return plain if unneeded and clear else None


def _is_clear(sloped: Case) -> bool:
    """A lag that the model lacks can hold d down, and so make any slope look certain."""
    if not p_values(sloped.fit)["trend"] < _FALSE_ALARMS:
        return False
    if sloped.fit.spec.p > 1 or worst_lag(sloped) is None:
        return True
    richer = sloped.after(Remedy("", {"p": sloped.fit.spec.p + 1})).fit
    return bool(p_values(richer)["trend"] < _WITH_ANOTHER_LAG)


def _may_be_over_differenced(fit: Fitted) -> bool:
    return fit.spec.d is None and (fit.params.d < 0.55 or _ma_root(fit) > 0.9)


def _ma_root(fit: Fitted) -> float:
    space = ParameterSpace(fit.spec.factors)
    return real_roots(space, fit.params.shape)[1]


def _slope_ratio(case: Case) -> float:
    spec, diff = case.fit.spec.updated(trend="linear"), case.fit.params.diff
    likelihood = Problem(case.fit.data.under(spec)).surface(diff, "restricted").likelihood
    point = likelihood.at(case.fit.params.process)
    place = spec.design(diff).names.index("trend")
    variance = likelihood.conditional_covariance(point)[place, place]
    return float(point.estimates[place]) / math.sqrt(variance)


def _beside_trend(case: Case) -> Floats:
    """The values less every term but the trend."""
    data, spec = case.fit.data, case.fit.spec
    _, columns, owners = data.design(case.fit.params.diff)
    others = np.array([owner is not spec.trend for owner in owners], dtype=bool)
    return data.values - case.fit.params.coefficients[others] @ columns[others]


def _block_means(case: Case) -> tuple[pd.Series, int]:
    """They have the trend and the d of a long series, at a fraction of the cost."""
    errors = _beside_trend(case)
    width = len(errors) // _BLOCKS
    blocks = errors[-width * _BLOCKS :].reshape(_BLOCKS, width)
    with np.errstate(invalid="ignore"):
        return pd.Series(np.nansum(blocks, axis=1) / (~np.isnan(blocks)).sum(axis=1)), width
