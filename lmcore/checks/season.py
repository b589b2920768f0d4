"""A season left in the residuals: a fixed pattern, or one that moves."""

from dataclasses import replace

import numpy as np
from scipy import special

from lmcore.base.errors import InputError
from lmcore.checks.case import EXAMINED, TRIED, Case, autocorrelations
from lmcore.checks.finding import Finding, Remedy, typed
from lmcore.checks.periodicity import CUSTOMARY, strongest_pattern
from lmcore.terms.season import Season
from lmcore.timeline.cycles import Cycle, calendar_cycles

_FALSE_ALARMS = 0.003  # for the seasonal lags together
_LONGEST_LAG = 31  # longer ones are slow to fit
_LEAST_CORRELATION = 0.1
_WANDERING = 0.6
_SIDE_BAND = 2.0  # in cycles over the whole series
_NEAR_CIRCLE = 0.95
_ROUNDS = 3


def check_season(case: Case) -> Finding | None:
    case = case.latest(EXAMINED)
    cycles = {round(cycle.period, 2): cycle for cycle in calendar_cycles(case.index)}
    # A season in the model keeps its own period, however that was rounded.
    stated = {round(season.period, 2): season.period for season in case.fit.spec.seasons}
    cycles = {stated.get(period, period): cycle for period, cycle in cycles.items()}
    season = _wanted(case, list(cycles)) or _behind_ar_roots(case, list(cycles))
    if season is None:
        return None
    season = _settled(case.latest(max(TRIED, round(4 * season.period))), season)
    remedy = with_season(case, season)
    cycle = cycles.get(season.period, Cycle(season.period))
    where = f"period {round(season.period, 2):g}" + f" (the {cycle.name})" * bool(cycle.name)
    known = any(other.period == season.period for other in case.fit.spec.seasons)
    sentence = (
        f"{'Part of the' if known else 'A'} season of {where} is left in the residuals, which "
        f"distorts d and the forecasts. Use {typed(remedy.changes)}."
    )
    if not (cycle.name or known or season.period in CUSTOMARY or case.fit.spec.p > 1):
        sentence += " If the cycle does not keep time, p=2 suits it better."
    return Finding("season", sentence, remedy)


def _wanted(case: Case, calendar: list[float]) -> Season | None:
    """The season that the model should have, in place of any of the same period."""
    seasons = {season.period: season for season in case.fit.spec.seasons}
    expected = sorted({*calendar, *seasons}) if calendar else []
    if (pattern := strongest_pattern(case.clipped, expected)) is not None:
        season = seasons.get(pattern.period, Season(pattern.period))
        if pattern.harmonics > season.harmonics and not (season.diff or _drifts(case, season)):
            return replace(season, harmonics=pattern.harmonics)
    return _moving(case, sorted({*(calendar or CUSTOMARY), *seasons}), seasons)


def _drifts(case: Case, season: Season) -> bool:
    """Whether a new period is so near a harmonic of a known one that it is that, changing."""
    for known in case.fit.spec.seasons:
        order = known.period / season.period
        near = max(0.05, _SIDE_BAND * known.period / len(case.clipped))
        if known.period == season.period:
            return False
        if 1 <= round(order) <= known.period / 2 and abs(order - round(order)) < min(near, 0.25):
            return True
    return False


def _behind_ar_roots(case: Case, calendar: list[float]) -> Season | None:
    """Complex AR roots near the circle can take up a fixed wave, and so hide it."""
    fit = case.fit
    named = fit.params.named
    factors = [f for f in fit.spec.lags.factors() if f.side == "ar" and len(f.lags) > 1]
    roots = np.ravel(
        [f.inverse_roots(np.array([named[name] for name in f.names])) for f in factors]
    )
    if not (np.abs(roots[np.abs(np.imag(roots)) > 0.01]) > _NEAR_CIRCLE).any():
        return None
    case = case.latest(TRIED)
    season = _wanted(case.after(Remedy("", {"p": 0, "q": 0})), calendar)
    if season is None or not season.harmonics:
        return None
    held = {"diff": fit.params.diff}
    without = case.after(Remedy("", held)).fit
    with_it = case.after(Remedy("", {**with_season(case, season).changes, **held})).fit
    added = len(with_it.params.names) - len(without.params.names)
    gain = with_it.loglike - without.loglike
    chance = special.chdtrc(max(added, 1), max(2 * gain, 0.0)) * without.nobs
    return season if chance < _FALSE_ALARMS else None


def _moving(case: Case, periods: list[float], seasons: dict[float, Season]) -> Season | None:
    longest = min(_LONGEST_LAG, len(case.clipped) / 4)
    lags = [int(period) for period in periods if period % 1 == 0 and 4 <= period <= longest]
    if not lags:
        return None
    correlations, deviates = autocorrelations(case.clipped, lags[-1] + 1)
    lag = max(lags, key=lambda lag: abs(deviates[lag - 1]))
    season, correlation = seasons.get(lag, Season(lag)), correlations[lag - 1]
    stands_out = abs(deviates[lag - 1]) == np.abs(deviates[lag // 2 - 1 : lag + 1]).max()
    # Bartlett's formula allows for any correlation at the first lags.
    spread = np.sqrt(1 + 2 * np.sum(correlations[: min(lag - 1, 3)] ** 2))
    chance = 2 * special.ndtr(-abs(deviates[lag - 1]) / spread) * len(lags)
    if not (stands_out and chance < _FALSE_ALARMS and abs(correlation) > _LEAST_CORRELATION):
        return None
    if correlation > _WANDERING and not any(other.diff for other in seasons.values()):
        return Season(lag, q=1, diff=1)
    return with_another_lag(season) if correlation > 0 or lag in seasons else None


def with_another_lag(season: Season) -> Season:
    if (season.diff or season.p) and not season.q:
        return replace(season, q=1)
    return replace(season, p=season.p + 1)


def _settled(case: Case, season: Season) -> Season:
    """A wrong model hides part of a season, so it is fitted and sought again."""
    for _ in range(_ROUNDS):
        more = _wanted(case.after(with_season(case, season)), [season.period])
        if more is None or more.period != season.period:
            break
        try:
            more.check(~np.isnan(case.fit.data.values))
        except InputError:
            break
        season = more
    return season


def with_season(case: Case, season: Season) -> Remedy:
    others = [other for other in case.fit.spec.seasons if other.period != season.period]
    verb = "Add" if len(others) == len(case.fit.spec.seasons) else "Extend"
    changes = {"season": [*others, season] if others else season}
    return Remedy(f"{verb} season {round(season.period, 2):g}", changes)
