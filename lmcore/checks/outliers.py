"""A few values far from their neighbours, which weigh on every estimate."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.wording import counted
from lmcore.checks.case import EXAMINED, Case, robust_scale, trial
from lmcore.checks.finding import Finding, Remedy, typed_label
from lmcore.checks.variance import comes_in_spells
from lmcore.filtering import prediction
from lmcore.timeline.series import time_label

_FALSE_ALARMS = 0.003
_LEAST_SIZE = 5.0  # in standard deviations
_LEAST_SHARE = 0.08  # of the sum of squares, unless one is so late that forecasts start from it
_LATE = 3
_MOST = 30
_NEIGHBOURS = 30
_CONTEXT = 100
_ROUNDS = 4
# Which values to leave out, counted from a large residual.
_PATCHES = ((0,), (-1,), (0, 1), (0, 1, 2))


def check_outliers(case: Case) -> Finding | None:
    far = _far_out(case)
    if not _matter(case, far):
        return None
    if not (outliers := _removable(case, far)):
        return _jumps(case, far)
    size = np.nanmax(np.abs(case.residuals[_touched(case, outliers)])) / case.scale

    for _ in range(_ROUNDS):
        remedy = _remedy(case, outliers)
        if case.fit.data.count > EXAMINED:
            d = _approximate_d(case, outliers)
            break
        # The outliers bent the model, and may have hidden smaller ones.
        mended = case.after(remedy)
        d = mended.fit.params.d
        if not (more := _removable(mended, _far_out(mended))):
            break
        outliers = sorted({*outliers, *more})
    else:
        return _jumps(case, far)

    one = len(outliers) == 1
    them = "it" if one else "them"
    effect = f"Without {them}, d is {d:.2f} instead of {case.fit.params.d:.2f}. "
    return Finding(
        "outliers",
        f"There {'is an outlier' if one else f'are {len(outliers)} outliers'} at "
        f"{_times(remedy.missing)}, {'' if one else 'up to '}{size:.0f} standard deviations from "
        f"what was predicted. {effect * (case.fit.spec.d is None)}"
        f"If {'it is' if one else 'they are'} "
        f"not to recur, treat {them} as missing{_code(remedy.missing)}.",
        remedy,
    )


def _threshold(case: Case) -> float:
    n = case.fit.data.count
    return max(_LEAST_SIZE, -float(special.stdtrit(n / 2, _FALSE_ALARMS / 2 / n)))


def _limit(case: Case, time: int, scale: float) -> float:
    """In a turbulent stretch, a value has to be further out."""
    around = case.residuals[max(time - _NEIGHBOURS, 0) : time + _NEIGHBOURS + 1]
    local = robust_scale(around) if np.isfinite(around).sum() > _NEIGHBOURS / 2 else 0.0
    return _threshold(case) * max(scale, 0.85 * local)


def _far_out(case: Case) -> np.ndarray:
    sizes, scale = np.nan_to_num(np.abs(case.residuals)), case.scale
    times = np.flatnonzero(sizes > _threshold(case) * scale)
    if len(times) and comes_in_spells(case.residuals):  # they bring large values of their own
        sizes = sizes / 2
    times = np.sort(times[np.argsort(sizes[times])[-10 * _MOST :]])
    return np.array(
        [time for time in times.tolist() if sizes[time] > _limit(case, time, scale)], dtype=int
    )


def _matter(case: Case, far: np.ndarray) -> bool:
    if not len(far):
        return False
    share = np.sum(case.residuals[far] ** 2) / np.nansum(case.residuals**2)
    return bool(share > _LEAST_SHARE or np.isfinite(case.residuals[far[-1] + 1 :]).sum() < _LATE)


def _removable(case: Case, far: np.ndarray) -> list[int]:
    """The outliers among the large residuals, if they are few and weigh enough."""
    if not _matter(case, far) or len(far) > 2 * _MOST:
        return []
    outliers = _isolated(case, far)
    return outliers if _matter(case, np.intersect1d(far, _touched(case, outliers))) else []


def _touched(case: Case, outliers: list[int]) -> np.ndarray:
    """The residuals of some values, and of those that follow them."""
    seen = np.flatnonzero(~np.isnan(case.residuals))
    places = np.searchsorted(seen, np.array(outliers) - case.fit.spec.transform.differenced)
    return seen[np.minimum(np.union1d(places, places + 1), len(seen) - 1)]


def _isolated(case: Case, far: np.ndarray) -> list[int]:
    """Positions in the series whose removal leaves no large residual, as that of a jump would."""
    fit = case.fit
    errors, carry = fit.predictor.errors, fit.predictor.carry
    context, scale = _CONTEXT + 3 * len(carry), case.scale
    system = fit.predictor.system(context + _NEIGHBOURS)
    shift = int(fit.spec.transform.differenced)

    def sizes(time: int, omitted: Sequence[int]) -> Floats:
        """Of the residuals from just before `time`."""
        start = max(time - context, 0)
        values = errors[start : time + _NEIGHBOURS].copy()
        values[[place - start for place in omitted]] = np.nan
        if np.isfinite(values).sum() <= len(carry):
            return np.zeros(1)
        means, variance = prediction.predict(system, values[np.newaxis], carry)
        residuals = np.abs(values - means[0]) / np.sqrt(variance) / fit.params.named["sigma"]
        return np.nan_to_num(residuals[max(time - start - 1, 0) :])

    seen, found = np.flatnonzero(~np.isnan(errors)), []
    for time in far:
        limit = _limit(case, time, scale)
        if np.isnan(errors[time]) or sizes(time, ())[min(time, 1)] < limit:
            continue  # the echo of an earlier one
        place = int(np.searchsorted(seen, time))
        patches = [
            [int(seen[place + step]) for step in steps]
            for steps in _PATCHES
            if place + steps[0] >= 0 and place + steps[-1] < len(seen)
        ]
        patches = [p for p in patches if time - context <= p[0] and p[-1] < time + _NEIGHBOURS]
        if shift:  # a wild level makes two changes, and a jump makes one
            patches = [patch for patch in patches if patch == [time, time + 1]]
        left = [sizes(time, patch) for patch in patches]
        costs = [rest @ rest + limit**2 / 2 * len(p) for rest, p in zip(left, patches, strict=True)]
        if not costs:
            continue
        best = int(np.argmin(costs))
        patch = patches[best]
        after = left[best][: patch[-1] - time + 4]
        if after.max() < max(limit, abs(case.residuals[time]) / 4) and _undone(
            errors, patch, shift
        ):
            errors[patch] = np.nan
            found += patch[shift:]
    return sorted(found)


def _undone(changes: Floats, patch: list[int], differenced: int) -> bool:
    return not differenced or abs(changes[patch].sum()) < abs(changes[patch[0]]) / 2


def _remedy(case: Case, outliers: list[int]) -> Remedy:
    labels = tuple(case.fit.data.series.index[outliers].tolist())
    return Remedy(f"Treat {counted(len(labels), 'outlier')} as missing", missing=labels)


def _approximate_d(case: Case, outliers: list[int]) -> float:
    """Move d as Whittle's estimate moves, which spares a long series a second exact fit."""
    fit = case.fit
    spec = fit.spec.updated(method="whittle", diff=fit.params.diff)
    without = (
        _remedy(case, outliers)
        ._masked(fit.data.series)
        .interpolate()
        .where(fit.data.series.notna())
    )
    before, after = (trial(spec, y, fit.data.exog).fit.params.d for y in (fit.data.series, without))
    return float(fit.params.d + after - before)


def _jumps(case: Case, far: np.ndarray) -> Finding | None:
    """Leaving values out would not help."""
    if len(far) > 1 and comes_in_spells(case.residuals):
        return None
    largest = far[np.abs(case.residuals[far]).argmax()]
    when, size = time_label(case.index[largest]), abs(case.residuals[largest]) / case.scale
    if len(far) == 1:
        return Finding(
            "outliers",
            f"The series jumps by {size:.0f} standard deviations at {when} and does not come "
            "straight back, which distorts d and the intervals. Give exog a column that is 0 "
            "before that time and 1 from then on.",
        )
    return Finding(
        "outliers",
        f"The residuals have heavy tails, with outliers of up to {size:.0f} standard deviations "
        f"(at {when}). Leaving them out would not mend this: expect more extremes than the "
        "intervals allow.",
    )


def _times(labels: Sequence[object], most: int = 6) -> str:
    *first, last = map(time_label, labels[:most])
    if len(labels) > most:
        return f"{', '.join([*first, last])} and {len(labels) - most} more"
    return f"{', '.join(first)} and {last}" if first else last


def _code(labels: Sequence[object], most: int = 6) -> str:
    if len(labels) > most:
        return ": set them to NaN (fit.findings lists them all)"
    typed = [typed_label(label) for label in labels]
    key = typed[0] if len(typed) == 1 else f"[{', '.join(typed)}]"
    return f": y[{key}] = np.nan"
