"""A few values far from their neighbours, which weigh on every estimate."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.wording import counted, time_label
from lmcore.checks.case import EXAMINED, TRIED, Case, robust_scale
from lmcore.checks.finding import Finding, Remedy, typed
from lmcore.checks.variance import comes_in_spells, with_shocks
from lmcore.filtering import prediction
from lmcore.terms.events import Outlier, Shift
from lmcore.timeline.labels import label_at

_FALSE_ALARMS = 0.003
_LEAST_SIZE = 5.0  # in standard deviations
_LEAST_SHARE = 0.08  # of the sum of squares, unless one is so late that forecasts start from it
_LEAST_EFFECT = 0.02  # on d, to be worth a mention
_LATE = 3
_FEW, _NAMED, _MOST = 3, 6, 30
_NEIGHBOURS = 30
_CONTEXT = 100
_ROUNDS = 6
# Which values to leave out, counted from a large residual.
_PATCHES = ((0,), (-1,), (0, 1), (0, 1, 2))


def check_outliers(case: Case) -> Finding | None:
    # Of a long series, `auto_fit` searches only the end.
    is_settled = case.was_searched("events") and case.fit.data.count <= TRIED
    if is_settled or not _matter(case, far := _far_out(case)):
        return None
    sizes = np.abs(case.fit.spread.residuals)
    size = f"{sizes[far].max() / robust_scale(sizes):.0f} standard deviations"
    try:
        if finding := _as_events(case, size):
            return finding
    except InputError:  # they cannot be estimated
        pass
    if case.fit.spec.shocks != "normal" or comes_in_spells(case.residuals):
        return None
    sentence = (
        f"The residuals have heavy tails, with values of up to {size} (at "
        f"{time_label(case.index[far[sizes[far].argmax()]])}), which distort the intervals."
    )
    return with_shocks(case, "t", "outliers", sentence)


def _as_events(case: Case, size: str) -> Finding | None:
    """Outliers and jumps, if they leave nothing far out. They bend a model, and so hide others."""
    is_long = case.fit.data.count > EXAMINED
    outliers: list[int] = []
    jumps: list[int] = []
    mended, remedy = case, Remedy("")
    for _ in range(_ROUNDS):
        if not _matter(mended, far := _far_out(mended)):
            break
        if more := _removable(mended, far):
            outliers = sorted({*outliers, *more})
        elif len(jumps) < _FEW and not (len(far) > 1 and comes_in_spells(case.residuals)):
            jumps = sorted([*jumps, int(far[np.abs(mended.residuals[far]).argmax()])])
        else:
            return None
        remedy = _remedy(case, outliers, jumps)
        if is_long:
            break
        mended = case.after(remedy)
    else:
        return None
    count = len(remedy.changes["terms"]) - len(case.fit.spec.further_terms)
    if (count > _FEW or len(jumps) > 1) and _has_heavy_tails(mended):
        return None

    facts = []
    if outliers:
        facts.append(f"has {counted(len(outliers), 'outlier')}, at {_times(remedy.missing)}")
    if jumps:
        facts.append(f"jumps at {_times(list(case.index[jumps]))} and does not come straight back")
    one = len(outliers) + len(jumps) == 1
    sentence = (
        f"The series {', and '.join(facts)}: {'' if one else 'up to '}{size} from what was "
        "predicted."
    )
    before = case.fit.params.d
    d = _approximate_d(case, remedy) if is_long else mended.fit.params.d
    if abs(d - before) >= _LEAST_EFFECT:
        sentence += f" Without {'it' if one else 'them'}, d is {d:z.2f} instead of {before:z.2f}."
    advice = typed(remedy.changes) if count <= _NAMED else "the terms in this finding's remedy"
    return Finding("outliers", f"{sentence} Use {advice}.", remedy)


def _has_heavy_tails(case: Case) -> bool:
    """Under normal shocks, by the kurtosis."""
    residuals = case.residuals[~np.isnan(case.residuals)]
    excess = np.mean(residuals**4) / np.mean(residuals**2) ** 2 - 3
    chance = special.ndtr(-excess * math.sqrt(len(residuals) / 24))
    return bool(chance < _FALSE_ALARMS) and not comes_in_spells(residuals)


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
    units = fit.params.sigma * fit.params.shocks.sd * np.exp(fit.spread.log_scales)

    def sizes(time: int, omitted: Sequence[int]) -> Floats:
        """Of the residuals from just before `time`."""
        start = max(time - context, 0)
        values = errors[start : time + _NEIGHBOURS].copy()
        values[[place - start for place in omitted]] = np.nan
        if np.isfinite(values).sum() <= len(carry):
            return np.zeros(1)
        means, variance = prediction.predict(system, values[np.newaxis], carry)
        residuals = np.abs(values - means[0]) / np.sqrt(variance) / units[time]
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


def _remedy(case: Case, outliers: list[int], jumps: list[int]) -> Remedy:
    """Among changes, a wild level is two outliers and a jump is one."""
    spec, index = case.fit.spec, case.fit.data.series.index
    hidden = np.array(outliers, dtype=int)
    events: list[Shift | Outlier] = []
    if spec.transform.differenced:
        hidden = np.union1d(hidden, np.array([*outliers, *jumps]) + 1)
    else:
        events += [Shift(label_at(index, place)) for place in jumps]
    for run in np.split(hidden, np.flatnonzero(np.diff(hidden) > 1) + 1) if len(hidden) else ():
        events.append(Outlier(label_at(index, run[0]), label_at(index, run[-1])))
    shifts = sum(isinstance(event, Shift) for event in events)
    counts = {"shift": shifts, "outlier": len(events) - shifts}
    label = "Add " + " and ".join(counted(count, kind) for kind, count in counts.items() if count)
    changes = {"terms": [*spec.further_terms, *events]}
    return Remedy(label, changes, tuple(index[outliers].tolist()))


def _approximate_d(case: Case, remedy: Remedy) -> float:
    """Move d as Whittle's estimate moves, which spares a long series a second exact fit."""
    quick = {"method": "whittle", "shocks": "normal", "diff": case.fit.params.diff}
    before, after = (case.after(Remedy("", {**x, **quick})).fit for x in ({}, remedy.changes))
    return case.fit.params.d + after.params.d - before.params.d


def _times(labels: Sequence[object]) -> str:
    *first, last = map(time_label, labels[:_NAMED])
    if len(labels) > _NAMED:
        return f"{', '.join([*first, last])} and {len(labels) - _NAMED} more"
    return f"{', '.join(first)} and {last}" if first else last
