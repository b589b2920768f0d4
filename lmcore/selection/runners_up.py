"""The best models of other kinds than the chosen one, with which its forecasts are averaged.

A winner is partly lucky, so its own intervals are too narrow, and its trend may be one that the
series will not keep.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

from lmcore.base.errors import InputError
from lmcore.estimation.averaging import member_at
from lmcore.results.choice import RunnerUp
from lmcore.selection.hedges import distrust, is_hedged
from lmcore.selection.scoring import Candidate, is_mimic
from lmcore.selection.search import Search
from lmcore.selection.second_thoughts import Winner
from lmcore.terms.spec import Spec
from lmcore.terms.transforms import Transform

# BIC would have 2. But no candidate is true, and a score of single steps says less about far ones.
_TEMPERATURE = 20.0
_BEST_ODDS = 0.5  # of a runner-up against the chosen model, if it scores as well
_LEAST_ODDS = 0.1
_NEGLIGIBLE_ODDS = 0.01  # of no change, which is far enough off to matter well below the least
_MOST = 8


def runners_up(search: Search, winner: Winner, share: float) -> tuple[RunnerUp, ...]:
    """Each with its weight. They and the winner divide this `share` of the forecast."""
    if not is_hedged(winner):
        return ()
    chosen = winner.candidate
    _try_on_the_chosen_scale(search, chosen)
    best = _one_of_each_kind(search, chosen, chosen.spec.transform)[:_MOST]
    entries = [(one, _odds(one, chosen)) for one in best] + _no_change(search, chosen)
    kept = []
    for candidate, odds in entries:
        try:
            member = member_at(candidate.spec, winner.fit.data, candidate.params)
        except InputError as error:
            search.reject(candidate, str(error))
        else:
            kept.append((candidate.spec, member.values, odds))
    total = 1 + sum(odds for _, _, odds in kept)
    return tuple(RunnerUp(spec, values, share * odds / total) for spec, values, odds in kept)


def _no_change(search: Search, chosen: Candidate) -> list[tuple[Candidate, float]]:
    """The model in which the series stays where it is, but for its season, and its odds.

    However clear a short trend is, it may end. So only the size of this model's errors counts
    against it, and not the number of them.
    """
    if not chosen.moves_on or {"d", "diff", "p", "q", "trend"} & set(search.held):
        return []
    seasons = [
        replace(one, q=0) if one.diff and one not in search.base.seasons else one
        for one in chosen.spec.seasons
    ]
    d = int(not chosen.spec.differences(0))
    still = search.attempt(chosen.spec, d=d, p=0, q=0, trend="level", season=seasons)
    count = search.data.count
    closeness = math.exp(min(still.log_density - chosen.log_density, 0.0) / count)
    odds = _BEST_ODDS * distrust(count) * closeness
    is_usable = not still.objection and still.spec != chosen.spec
    return [(still, odds)] if is_usable and odds > _NEGLIGIBLE_ODDS else []


def _odds(candidate: Candidate, chosen: Candidate) -> float:
    return _BEST_ODDS * math.exp(min(chosen.score - candidate.score, 0.0) / _TEMPERATURE)


def _try_on_the_chosen_scale(search: Search, chosen: Candidate) -> None:
    """Each promising season and exponential smoothing, with each trend that is in doubt."""
    spec = chosen.spec
    settled = "trend" in search.held or spec.trend.form == "bent" or spec.transform.differenced
    trends = [spec.trend.form] if settled else ["level", "linear"]
    by_season = {_kind(spec).season: spec}
    for other in _one_of_each_kind(search, chosen):
        by_season.setdefault(_kind(other.spec).season, other.spec)
    models = [one.updated(d=search.base.d) for one in by_season.values()]
    # A series about a steady level returns to it, which exponential smoothing denies.
    if chosen.moves_on and not ({"d", "diff", "p", "q"} & set(search.held)):
        models.append(spec.updated(d=1, p=0, q=1))
    for model, trend in itertools.product(models, trends):
        search.attempt(model, trend=trend, transform=spec.transform.kind)


class _Kind(NamedTuple):
    """Models that differ only in other ways give much the same forecasts."""

    season: tuple[tuple[float, int], ...]  # periods, and whether each is differenced
    slopes: bool
    walks: bool  # d is held at 1


def _kind(spec: Spec) -> _Kind:
    season = tuple((one.period, one.diff) for one in spec.seasons)
    return _Kind(season, spec.trend.is_sloped, spec.d == 1)


def _one_of_each_kind(
    search: Search, chosen: Candidate, scale: Transform | None = None
) -> list[Candidate]:
    """The best sound candidate of each other kind, best first; with a `scale`, on that one."""
    found = {_kind(chosen.spec): chosen}
    for one in search.ranked:
        if one.objection or _odds(one, chosen) < _LEAST_ODDS:
            break
        if is_mimic(one.spec, one.params["d"]) or _periods(one.spec) - _periods(chosen.spec):
            continue
        # A bend is chosen only on clear evidence, so it is in all of the models or in none.
        same_bend = (one.spec.trend.form == "bent") == (chosen.spec.trend.form == "bent")
        if scale is None or (one.spec.transform == scale and same_bend):
            found.setdefault(_kind(one.spec), one)
    return list(found.values())[1:]


def _periods(spec: Spec) -> set[float]:
    return {season.period for season in spec.seasons}
