"""What the forecasts of a chosen model allow for.

A winner is partly lucky, its trend may not last, and what has happened may happen again.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lmcore.forecasting.choice import Hedges, Rival
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.predictor import Predictor
from lmcore.selection.candidate import Candidate, Found, runs
from lmcore.selection.search import Search

_LEAST_ODDS = 0.02
_MOST = 8


def hedges(search: Search, chosen: Candidate, fit: Fitted) -> tuple[Hedges, dict[Candidate, float]]:
    """With the share of each candidate among them."""
    rules, count = search.rules, fit.data.count
    sparse = search.options.is_sparse and not fit.spec.transform
    floor = "bounds" not in search.held and bool(fit.data.series.min() >= 0)
    found = Hedges(floor=floor, sparse=sparse)
    if fit.spec.method != "reml":
        return found, {}
    # Of the course that a series has taken: near 1 if it is short, and near 0 if it is long.
    distrust = 1 / (1 + (count / rules.half_trusted) ** 2)
    odds = {**dict(_of_other_kinds(search, chosen)), **dict(_no_change(search, chosen, distrust))}
    total = 1 + sum(odds.values())
    for other, even in other_view_of_the_end(search, chosen):
        odds[other], total = even * total, (1 + even) * total
    for other, more in _about_the_mean(search, chosen, fit):
        odds[other], total = odds.get(other, 0.0) + more * total, (1 + more) * total

    fluke = rules.fluke * distrust * chosen.moves_on
    if fluke < _LEAST_ODDS / 10 or not Predictor(fit.data, fit.params, None, True).can_start:
        fluke = 0.0
    shares = {one: (1 - fluke) * odds[one] / total for one in odds}
    rivals = [Rival(one.params, share) for one, share in shares.items() if one.params]
    found = replace(found, rivals=(*rivals, *[Rival(fit.params, fluke, True)] * bool(fluke)))
    # Among mostly equal values, the others would all be discounted as outliers.
    if fit.spec.shocks != "volatile" and not search.options.is_discrete:
        found = replace(found, recency=max(1 - count / rules.recency, 0.0))
    # Without a line, a d above 1 often stands in for a drift, whose forecasts spread more slowly.
    if fit.spec.d is None and not fit.spec.trend.is_sloped:
        found = replace(found, restraint=rules.restraint)
    if rules.recurrence:
        sizes = dict(zip(chosen.events, chosen.sizes, strict=True))
        each = [
            (run[0].lasts, max((sizes[x] for x in run), key=abs)) for run in runs(chosen.events)
        ]
        outliers, shifts = (
            tuple(x for lasts, x in each if lasts == kind) for kind in (False, True)
        )
        found = replace(found, outliers=outliers, shifts=shifts, recurrence=rules.recurrence)
    return found, shares


def other_view_of_the_end(search: Search, chosen: Candidate) -> Iterator[tuple[Candidate, float]]:
    """No data yet tell whether a freak last value will last, so the odds are the priors'."""
    last = int(np.flatnonzero(search.observed)[-1])
    for event in chosen.events:
        if event.place == last:
            events = {*chosen.events, Found(last, not event.lasts)} - {event}
            if (other := search.attempt(chosen, tuple(sorted(events)))).params is not None:
                scales = search.rules.shift_scale / search.rules.outlier_scale
                yield other, 1 / scales if event.lasts else scales


def _about_the_mean(
    search: Search, chosen: Candidate, fit: Fitted
) -> Iterator[tuple[Candidate, float]]:
    """Skewed shocks pull the level of a t off the series' own, but not that of normal ones."""
    if fit.spec.shocks != "normal" and "shocks" not in search.held:
        odds = (fit.predictor.lopsidedness / search.rules.lopsided) ** 2 - 1
        if odds > _LEAST_ODDS and (other := search.attempt(chosen, shocks="normal")).params:
            yield other, odds


def _of_other_kinds(search: Search, chosen: Candidate) -> list[tuple[Candidate, float]]:
    """On the chosen scale, the best of each explanation, slope and kind of season."""
    rules, periods = search.rules, {season.period for season in chosen.form.seasons}

    def odds(one: Candidate) -> float:
        return rules.rival_odds * math.exp(min(chosen.score - one.score, 0.0) / rules.temperature)

    def best_of_each(on_any_scale: bool = False) -> dict[tuple[object, ...], Candidate]:
        found = {_kind(chosen): chosen}
        for one in search.ranked:
            if one.objection or odds(one) < _LEAST_ODDS:
                break
            on_scale = one.form.transform == chosen.form.transform or on_any_scale
            if on_scale and {season.period for season in one.form.seasons} <= periods:
                found.setdefault(_kind(one), one)
        return found

    by_season = {_kind(one)[0]: one for one in reversed(best_of_each(True).values())}
    for one in by_season.values():
        for trend in search.options.trends[:2]:
            search.attempt(chosen, season=list(one.form.seasons), trend=trend)
    return [(one, odds(one)) for one in list(best_of_each().values())[1 : 1 + _MOST]]


def _no_change(
    search: Search, chosen: Candidate, distrust: float
) -> Iterator[tuple[Candidate, float]]:
    """The model in which the series stays where it is, but for its season.

    However clear a short trend is, it may end. So only the size of this model's errors counts
    against it, and not the number of them.
    """
    odds = search.rules.no_change * distrust
    if (
        odds < _LEAST_ODDS
        or not chosen.moves_on
        or {"d", "diff", "p", "q", "trend"} & {*search.held}
    ):
        return
    seasons = [
        replace(one, q=0) if one.diff and one not in search.base.seasons else one
        for one in chosen.form.seasons
    ]
    d, noise = int(not chosen.form.differences(0)), search.base.noise
    still = search.attempt(chosen, d=d, p=0, q=0, trend="level", season=seasons, noise=noise)
    if not still.objection:
        yield (
            still,
            odds * math.exp(min(still.log_density - chosen.log_density, 0) / search.data.count),
        )


def _kind(one: Candidate) -> tuple[object, ...]:
    """Models that differ only in other ways give much the same forecasts."""
    season = tuple((season.period, season.diff) for season in one.form.seasons)
    return season, one.form.trend.is_sloped, one.kind
