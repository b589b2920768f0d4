"""Skew, or a spread that follows the level, which another transform would remove."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.checks.case import EXAMINED, Case
from lmcore.checks.finding import Finding, Remedy, typed
from lmcore.estimation.problem import Problem
from lmcore.terms.transforms import Transform

_SYMPTOM = 2.0  # a normal deviate
# The gain in log-likelihood that a transform must bring: in all, and for each value.
_LEAST_GAIN, _LEAST_GAIN_BELOW_ZERO, _LEAST_GAIN_EACH = 4.0, 2.5, 0.015
_LOG_MARGIN = 2.0
_FEW_OUTLIERS = 3
_LABELS = {
    "none": "Use no transform",
    "log": "Take logs",
    "log1p": "Take log(1 + y)",
    "log_return": "Take log returns",
    "difference": "Take plain differences",
    0.5: "Take square roots",
}


def check_skew(case: Case) -> Finding | None:
    rivals = _rivals(case.fit.spec.transform, case.fit.data.series.min())
    if not rivals or case.fit.hedges.sparse:  # such intervals have the data's own shape
        return None
    choice, case = case.fit.choice, case.latest(EXAMINED)
    skew, spread = _symptoms(case)
    if max(abs(skew), abs(spread)) < _SYMPTOM:
        return None
    series, own = _without_outliers(case), case.fit.spec.transform.kind
    loglikes = {kind: _loglike(case, series, kind) for kind in (own, *rivals)}
    is_kept_positive = case.fit.spec.transform.power is not None or case.fit.way_back.limits[0] >= 0
    bound = 0.0 if is_kept_positive else case.fit.predictor.lowest_limit()
    least = _LEAST_GAIN_BELOW_ZERO if bound < 0 else _LEAST_GAIN
    needed = loglikes[own] + max(least, _LEAST_GAIN_EACH * case.fit.data.count)
    if not (better := [kind for kind in rivals if loglikes[kind] > needed]):
        return None
    # The log is the easiest to read, so another has to beat it clearly.
    best = max(better, key=lambda kind: loglikes[kind] + _LOG_MARGIN * (kind == "log"))

    faults = [
        f"are skewed to the {'right' if skew > 0 else 'left'}" * (abs(skew) >= _SYMPTOM),
        f"have a variance that {'grows' if spread > 0 else 'shrinks'} with the level"
        * (abs(spread) >= _SYMPTOM),
    ]
    harm = "so the intervals have the wrong shape"
    if bound < 0:
        shown = f"{bound:,.0f}" if bound < -100 else f"{bound:.3g}"
        harm = f"and 95% intervals reach down to {shown} though the series is never negative"
    changes = {"transform": best}
    advice = f"Use {typed(changes)}."
    if objection := choice and choice.objection_to(best):
        advice = f"The search ruled out {typed(changes)}, though it fits better. {objection}"
    elif choice and case.was_searched("transform") and str(best) in set(choice.search["transform"]):
        return None
    sentence = f"The residuals {' and '.join(filter(None, faults))}, {harm}. {advice}"
    return Finding("skew", sentence, Remedy(_LABELS[best], changes))


def _rivals(own: Transform, least: float) -> list[str | float]:
    kinds: list[str | float]
    if own.differenced:
        kinds = ["difference", "log_return"] * bool(least > 0)
    else:
        kinds = ["none", 0.5, "log" if least > 0 else "log1p"] * bool(least >= 0)
    return [kind for kind in kinds if kind != own.kind]


def _symptoms(case: Case) -> tuple[float, float]:
    """Skewness, and the correlation of size with level, as normal deviates."""
    seen = ~np.isnan(case.clipped)
    residuals, level = case.clipped[seen], case.predicted.mean[seen]
    if case.fit.spec.transform.differenced:
        level = case.fit.data.series.to_numpy()[:-1][seen]
    n, sizes = len(residuals), np.abs(residuals)
    varies = np.ptp(level) > 0 and np.ptp(sizes) > 0
    spread = np.corrcoef(pd.Series(level).rank(), sizes)[0, 1] if varies else 0.0
    return float(np.mean(residuals**3)) * math.sqrt(n / 6), float(spread) * math.sqrt(n)


def _without_outliers(case: Case) -> pd.Series:
    """A few wild values would favour any transform that pulls them in."""
    sizes = np.nan_to_num(np.abs(case.residuals))
    largest = np.argsort(sizes)[-_FEW_OUTLIERS:]
    wild = largest[sizes[largest] > 5 * case.scale]
    return case.fit.data.series.mask(case.fit.data.series.index.isin(case.index[wild]))


def _loglike(case: Case, series: pd.Series, kind: str | float) -> float:
    """Of the data as given, with d and the AR and MA terms as they are."""
    fit = case.fit
    spec = fit.spec.updated(transform=kind)
    problem = Problem(replace(fit.data, spec=spec, series=series, lenient=False))
    try:
        point = problem.surface(fit.params.diff).likelihood.at(case.fit.params.process)
    except InputError:
        return -math.inf
    return point.loglike + problem.log_jacobian(fit.params.diff)
