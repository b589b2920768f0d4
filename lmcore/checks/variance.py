"""A variance that changes: once and for all, or in spells."""

import math

import numpy as np
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.checks.case import EXAMINED, Case, autocorrelations, clipped
from lmcore.checks.finding import Finding, Remedy, typed
from lmcore.estimation.estimators import estimator_of
from lmcore.timeline.series import time_label

_FALSE_ALARMS = 0.007  # for each of the two tests
_LEAST_RATIO = 1.5  # of the standard deviations
_LEAST_ERROR = 1.3  # the factor by which one variance misstates the latest
_LEAST_CORRELATION = 0.08  # of the residuals' sizes, averaged over the lags
_LAGS = 10
_SHORTEST_STRETCH = 10


def check_variance(case: Case) -> Finding | None:
    if case.fit.spec.shocks == "volatile" or case.was_searched("shocks"):
        return None
    times = np.flatnonzero(~np.isnan(case.residuals))
    residuals, start = case.residuals[times], 0
    while (change := _change(residuals[start:])) is not None:
        start += change
    before, after = residuals[:start], residuals[start:]
    if comes_in_spells(after) or (start and comes_in_spells(before) and _returns(before, after)):
        sentence = (
            "calm and turbulent spells alternate, so the intervals are too wide in the one and too "
            "narrow in the other, and the standard errors too small."
        )
    elif not start or 1 / _LEAST_ERROR < np.mean(after**2) / np.mean(residuals**2) < _LEAST_ERROR:
        return None
    else:
        errors = case.fit.spread.residuals[times]
        ratio = math.sqrt(np.mean(errors[start:] ** 2) / np.mean(errors[:start] ** 2))
        sentence = (
            f"from about {time_label(case.index[times[start]])} on, the residuals are {ratio:.2g} "
            "times as large as before, so the forecast intervals are too "
            f"{'narrow' if ratio > 1 else 'wide'}."
        )
    return with_shocks(case, "volatile", "variance", f"The variance changes: {sentence}")


def with_shocks(case: Case, shocks: str, kind: str, sentence: str) -> Finding:
    """With those shocks as its remedy, by a method that can take them."""
    if case.fit.data.is_mostly_tied:
        advice = "Most values or changes are the same, so no other shocks can be fitted."
        return Finding(kind, f"{sentence} {advice}")
    changes = {"shocks": shocks}
    if "shocks" not in estimator_of(case.fit.spec).parts:
        changes["method"] = "exact"
    remedy = Remedy(f"Use {shocks} shocks", changes)
    return Finding(kind, f"{sentence} Use {typed(changes)}.", remedy)


def _change(residuals: Floats) -> int | None:
    """Where the size of the residuals shifts, if their cumulative sum shows that it does."""
    n = len(residuals)
    if n < 3 * _SHORTEST_STRETCH or not np.ptp(residuals):
        return None
    sizes = np.abs(clipped(residuals))
    bridge = np.cumsum(sizes - sizes.mean())[:-1]
    if np.abs(bridge).max() <= special.kolmogi(_FALSE_ALARMS) * sizes.std() * math.sqrt(n):
        return None
    counts = np.arange(1.0, n)
    contrast = np.abs(bridge) / np.sqrt(counts * (n - counts))
    place = _SHORTEST_STRETCH + int(contrast[_SHORTEST_STRETCH - 1 : -_SHORTEST_STRETCH].argmax())
    smaller, larger = sorted((sizes[:place].mean(), sizes[place:].mean()))
    return place if larger > _LEAST_RATIO * smaller else None


def comes_in_spells(residuals: Floats) -> bool:
    residuals = residuals[~np.isnan(residuals)][-EXAMINED:]
    if len(residuals) < 5 * _LAGS or not np.ptp(residuals):
        return False
    sizes = np.abs(clipped(residuals))
    if not sizes.std() > 1e-8:
        return False
    correlations, deviates = autocorrelations((sizes - sizes.mean()) / sizes.std(), _LAGS)
    weights = 1 - np.arange(_LAGS) / _LAGS
    chance = special.ndtr(-(weights @ deviates) / np.linalg.norm(weights))
    mean = np.average(correlations, weights=weights)
    return bool(chance < _FALSE_ALARMS and mean > _LEAST_CORRELATION)


def _returns(before: Floats, after: Floats) -> bool:
    """Whether the last stretch is just one more spell: short, and like an earlier one."""
    if 4 * len(after) > len(before):
        return False
    stretches = np.abs(before[len(before) % len(after) :]).reshape(-1, len(after)).mean(axis=1)
    return bool(stretches.min() / 1.2 < np.abs(after).mean() < 1.2 * stretches.max())
