"""Correlation left in the residuals, and the terms that would take it up."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from lmcore.base.errors import InputError
from lmcore.checks.case import EXAMINED, TRIED, Case, autocorrelations
from lmcore.checks.finding import Finding, Remedy, typed
from lmcore.checks.season import with_another_lag, with_season
from lmcore.terms.season import Season
from lmcore.timeline.cycles import calendar_cycles

_FALSE_ALARMS = 0.02
_LEAST_SQUARES = 0.01  # the sum of squared autocorrelations: about what a forecast could gain
_LAGS = 10


def check_correlation(case: Case) -> Finding | None:
    case = case.latest(EXAMINED)
    if (worst := worst_lag(case)) is None:
        return None
    lag, correlation = worst
    sentence = (
        f"Correlation is left in the residuals ({correlation:.2f} at lag {lag}), so d may be "
        "standing in for short-run dynamics."
        if case.fit.spec.d is None
        else f"Correlation is left in the residuals ({correlation:.2f} at lag {lag})."
    )
    if case.was_searched("p") and case.was_searched("q"):
        return Finding(
            "correlation", f"{sentence} The search found no larger model worth its cost."
        )
    if remedy := _seasonal_remedy(case.latest(TRIED), lag):
        return Finding("correlation", f"{sentence} Use {typed(remedy.changes)}.", remedy)
    for changes in _richer(case, lag):
        remedy = Remedy(f"Use {typed(changes)}", changes)
        if _removes_it(case.latest(TRIED), remedy):
            return Finding("correlation", f"{sentence} {remedy.label}.", remedy)
    advice = "A few more AR or MA terms do not remove it: lmcore.select_order searches p and q."
    return Finding("correlation", f"{sentence} {advice}")


def _seasonal_remedy(case: Case, lag: int) -> Remedy | None:
    """Another seasonal term, if `lag` is a period and then no longer stands out."""
    seasons = {cycle.period: Season(cycle.period) for cycle in calendar_cycles(case.index)}
    seasons |= {season.period: season for season in case.fit.spec.seasons}
    if lag not in seasons:
        return None
    remedy = with_season(case, with_another_lag(seasons[lag]))
    try:
        worst = worst_lag(case.after(remedy))
    except InputError:
        return None
    return remedy if worst is None or worst[0] != lag else None


def _removes_it(case: Case, remedy: Remedy) -> bool:
    """A large model is slow to fit exactly, so Whittle's estimate has to show promise first."""
    try:
        if len(case.fit.spec.updated(**remedy.changes).arma_names) > 1:
            quick = {**remedy.changes, "method": "whittle", "shocks": "normal"}
            ranges = range(
                case.fit.params.diff if case.fit.spec.d is not None else 0, case.fit.params.diff + 1
            )
            if all(worst_lag(case.after(Remedy("", quick | {"diff": diff}))) for diff in ranges):
                return False
        return worst_lag(case.after(remedy)) is None
    except InputError:
        return False


def worst_lag(case: Case) -> tuple[int, float] | None:
    """The strongest autocorrelation, if a portmanteau test rejects."""
    fitted = case.fit.fitted_lags
    lags = min(_LAGS + fitted, case.fit.data.count // 4)
    if lags <= fitted:
        return None
    correlations, deviates = autocorrelations(case.clipped, lags)
    chance = special.chdtrc(max(np.count_nonzero(deviates) - fitted, 1), deviates @ deviates)
    if not (chance < _FALSE_ALARMS and correlations @ correlations > _LEAST_SQUARES):
        return None
    worst = int(np.abs(deviates).argmax())
    return worst + 1, float(correlations[worst])


def _richer(case: Case, lag: int) -> Iterator[dict[str, Any]]:
    """Keywords for larger models, the smallest first."""
    lags = case.fit.spec.lags

    def extended(own: tuple[int, ...], more: list[int]) -> int | list[int]:
        joined = sorted({*own, *more})
        return len(joined) if joined[-1] == len(joined) else joined

    def next_lags(own: tuple[int, ...], count: int) -> int | list[int]:
        return extended(own, [k for k in range(1, len(own) + count + 1) if k not in own][:count])

    yield {"p": next_lags(lags.ar, 1)}
    yield {"q": next_lags(lags.ma, 1)}
    if case.fit.spec.d is not None:
        yield {"d": None}
    yield {"p": next_lags(lags.ar, 2)}
    if lag > 2 and lag not in lags.ar:
        yield {"p": extended(lags.ar, [lag])}
    yield {"p": next_lags(lags.ar, 1), "q": next_lags(lags.ma, 1)}
    yield {"p": next_lags(lags.ar, 3)}
