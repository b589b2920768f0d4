"""What the dates of a series add to the search: days that recur, and changes of the clocks.

With P the precision matrix of a model's errors e, a column c lowers the sum of squares by
(c'Pe)² / c'Pc. So sums of Pe over each day of the calendar show which are worth scoring.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.checks.case import robust_scale
from lmcore.filtering.prediction import precision_times
from lmcore.forecasting.predictor import Predictor
from lmcore.terms.observations import Observations
from lmcore.terms.recurring import RecurringDays, day_codes, day_name
from lmcore.terms.season import Season
from lmcore.terms.spec import Spec
from lmcore.terms.term import Term
from lmcore.timeline.cycles import clock_step, has_days, local_days

_FEWEST_DAYS = 60
_MOST = 16
# No one day counts for more than this many standard deviations, so a single one is never enough.
_CLIP = 3.0
_RECURS = 3.9  # the standardised sum of those
_SOON = pd.Timedelta(weeks=4)


def may_recur(data: Observations, held: Mapping[str, Any]) -> bool:
    """Whether to look for recurring days. Ruling seasons out rules them out too."""
    index = data.series.index
    if held.get("season") == [] or recurring(data.spec) or not has_days(index):
        return False
    ends = local_days(index[[0, -1]])
    return ends is not None and bool(np.ptp(ends).astype(int) >= _FEWEST_DAYS)


def recurring(spec: Spec) -> RecurringDays | None:
    return next((term for term in spec.terms if isinstance(term, RecurringDays)), None)


def proposals(predictor: Predictor, is_discrete: bool) -> list[list[Term]]:
    """The model's `terms` without recurring days, and with those that its errors show."""
    data, errors = predictor.data, predictor.errors
    design, own = data.design(predictor.diff), recurring(data.spec)
    theirs = np.array([owner is own for owner in design.owners], dtype=bool)
    errors = errors + predictor.params.coefficients[theirs] @ design.columns[theirs]
    others = [term for term in data.spec.further_terms if term is not own]
    days = _standing_out(predictor, errors, is_discrete)
    # Dates of the year and days of the month are separate claims.
    sets = (days, [x for x in days if "-" in x], [x for x in days if "-" not in x])
    found = dict.fromkeys(tuple(sorted(one)) for one in sets if one)
    return [others, *([*others, RecurringDays(one)] for one in found)]


def charge(spec: Spec, count: int) -> float:
    """For each day's size, as BIC has it, and for picking its kind and then the day."""
    days = found.days if (found := recurring(spec)) else ()
    return sum(_charge("-" in day, count) for day in days)


def slips(season: Season, index: pd.Index) -> bool:
    """Whether a change of the clocks, past or soon, would put a moving season out of step.

    Lags count elapsed time, so only harmonics can carry the pattern across it.
    """
    if season.harmonics or clock_step(index, season.period) is None:
        return False
    ahead = max(index[-1] - index[0], _SOON)
    times = pd.date_range(index[0], index[-1] + ahead, freq="24h")
    return bool((times.tz_localize(None) - times.tz_convert(None)).nunique() > 1)


def _charge(of_the_year: bool, count: int) -> float:
    return math.log(count) + 2 * math.log(2 * (366 if of_the_year else 32))


def _standing_out(predictor: Predictor, errors: Floats, is_discrete: bool) -> list[str]:
    """One at a time, since a day that stands out drags its neighbours the other way."""
    observed, system = ~np.isnan(errors), predictor.system(len(errors))
    every = local_days(predictor.data.transformed.index)
    assert every is not None
    dates, places = np.unique(every[observed], return_inverse=True)
    codes = day_codes(dates)

    def weighted(values: Floats) -> Floats:
        """P times them, summed over each day."""
        spread = np.full(len(errors), np.nan)
        spread[observed] = values
        each = precision_times(system, spread, predictor.carry)[observed]
        return np.bincount(places, each).astype(float)

    def sums(values: Floats) -> Floats:
        return np.bincount(codes.ravel(), np.tile(values, len(codes))).astype(float)

    left, roots = weighted(errors[observed]), np.sqrt(sums(np.ones(len(dates))).clip(1))
    is_yearly = np.arange(len(roots)) > 100
    charges = np.where(is_yearly, *(_charge(kind, len(places)) for kind in (True, False)))
    charges[0] = np.inf
    found: list[str] = []
    taken: list[tuple[Floats, Floats]] = []
    while len(found) < _MOST and np.ptp(left) > 0:
        sizes = _standardised(left, is_discrete)
        recurs = np.abs(sums(sizes.clip(-_CLIP, _CLIP))) / roots > _RECURS
        gains = np.where(recurs, (sums(sizes) / roots) ** 2 - charges, -np.inf)
        if gains[code := int(gains.argmax())] <= 0:
            break
        charges[code], column = np.inf, 1.0 * (codes == code).any(axis=0)
        effect = weighted(column[places])
        whole = column @ effect
        for other, its_effect in taken:
            share = (other @ effect) / (other @ its_effect)
            column, effect = column - share * other, effect - share * its_effect
        if abs(column @ effect) > 1e-6 * abs(whole):
            left = left - effect * (column @ left) / (column @ effect)
            taken.append((column, effect))
            found.append(day_name(code))
    return found


def _standardised(values: Floats, by_rank: bool) -> Floats:
    """Among mostly equal values any other is far out, so there only ranks are trusted."""
    if by_rank:
        return np.asarray(special.ndtri(pd.Series(values).rank().to_numpy() / (len(values) + 1)))
    centred = values - np.median(values)
    return np.asarray(centred / robust_scale(centred))
