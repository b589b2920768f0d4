"""What the automatic search may try on a series, and where its scoring starts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats
from lmcore.base.errors import InputError
from lmcore.estimation.estimators import estimator_of
from lmcore.process.shocks import SHOCKS
from lmcore.terms.observations import Observations
from lmcore.terms.season import Season
from lmcore.terms.transforms import Transform
from lmcore.timeline.cycles import Cycle

ORDERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2))

_SHORT = 30  # observed values
_VALUES_PER_TERM = 20
_HARMONICS = (1, 2, 3, 4, 6, 9, 14, 20)
_MOST_WAVE_VALUES = 100_000  # harmonics times time points, which sets the cost
_LONGEST_FIXED = 24  # period that may have a mean for each phase
_LONGEST_MOVING = 168  # and that may have seasonal lags
_LONGEST_MOVING_WITH_GAPS = 24
_FEW_GAPS = 50  # each adds a fifth to the cost of longer lags
_MOSTLY = 0.5
_MOST_REPEATS = 0.1
_FEW_DISTINCT = 5
_NARROW = 2.0
_LEAST_SPREAD = 10.0  # the logs' sum of squares, which bounds what a transform can gain


@dataclass(frozen=True)
class Options:
    """The values that each keyword may take. One that is held has just its own."""

    transforms: list[str | float]
    trends: list[str | None]
    shocks: list[str]
    has_events: bool
    is_discrete: bool
    is_sparse: bool  # mostly zeros
    most_terms: int
    held: Mapping[str, Any]

    @classmethod
    def of(cls, data: Observations, held: Mapping[str, Any]) -> Options:
        spec, series, awkward = data.spec, data.series, awkwardness(data.values)
        is_discrete = any(one.is_discrete for one in awkward)
        is_sparse = bool(series.min() == 0 and (series == 0).sum() > _MOSTLY * series.count())
        is_level = "trend" in held or spec.transform.differenced
        # At d = 1 a repeated value is a shock of 0, which t shocks would reward without end.
        repeats = (np.diff(data.values) == 0).sum() > _MOST_REPEATS * data.count
        is_normal = is_discrete or repeats or data.count < _SHORT
        is_normal |= "shocks" not in estimator_of(spec).parts
        bends = ["bent"] * (data.count >= 3 * _VALUES_PER_TERM)
        return cls(
            [] if "transform" in held or is_sparse else _transforms(series, spec.transform),
            [spec.trend.form] if is_level else ["level", "linear", *bends],
            [] if "shocks" in held or is_normal else list(SHOCKS),
            held.get("events", True) and not is_discrete,
            is_discrete,
            is_sparse,
            min([data.count // _VALUES_PER_TERM, *(one.terms for one in awkward)]),
            held if "noise" in estimator_of(spec).parts else {"noise": False, **held},
        )

    def orders(self, d: float | None) -> list[dict[str, Any]]:
        """p, q and noise, simplest first. A model that does not estimate d has a term to spare."""
        held, most = self.held, self.most_terms + (d is not None and "d" not in self.held)
        found = [
            {"p": held.get("p", p), "q": held.get("q", q), "noise": held.get("noise", False)}
            for p, q in ORDERS
            if p + q <= most and not (p and "p" in held) and not (q and "q" in held)
        ]
        # At a whole d, noise does no more than an MA term.
        has_noise = self.most_terms and "noise" not in held and d not in (0, 1)
        return found + [found[0] | {"noise": True}] * bool(has_noise)

    def first_orders(self, d: float) -> list[dict[str, Any]]:
        """Those that show whether a whole d has a chance."""
        every = self.orders(d)
        return [one for one in every if (one["p"], one["q"]) == (1, 1)] or every[:2][-1:]


@dataclass(frozen=True)
class Awkwardness:
    """Why a Gaussian model of a series needs care, and the ARMA terms that it may still have."""

    warning: str
    terms: int
    is_discrete: bool = False


def awkwardness(values: Floats) -> list[Awkwardness]:
    """What there is to say of the observed values before any model is tried."""
    seen = np.flatnonzero(~np.isnan(values))
    count, span = len(seen), seen[-1] - seen[0] + 1
    distinct, repeats = np.unique(values[seen], return_counts=True)
    found, tied = [], count > 2 * len(distinct)
    if count < _SHORT:
        text = (
            f"The series has only {count} observed values, so the model was kept simple. They say "
            "little about memory, and the forecasts are rough."
        )
        found.append(Awkwardness(text, 0))
    if count < _MOSTLY * span:
        text = (
            f"{1 - count / span:.0%} of the series is missing, so the model was kept simple. A "
            "coarser time step may suit it better."
        )
        found.append(Awkwardness(text, 1))
    if repeats.max() > _MOSTLY * count:
        share, common = repeats.max() / count, distinct[repeats.argmax()]
        text = f"{share:.0%} of the values equal {common:g}."
    elif tied and len(distinct) <= _FEW_DISTINCT:
        text = f"The series takes only {len(distinct)} different values."
    elif tied and _are_small_counts(values[seen]):
        text = "The values are small counts."
    else:
        return found
    caveat = (
        "The model is for continuous values, so it was kept simple and its intervals are rough."
    )
    return [*found, Awkwardness(f"{text} {caveat}", 1, is_discrete=True)]


def _are_small_counts(values: Floats) -> bool:
    return bool((values % 1 == 0).all() and values.min() >= 0 and np.median(values) < 10)


def against_transforms(series: pd.Series) -> str:
    """Why no transform is worth trying; empty if one is."""
    if series.min() < 0:
        return "some values are negative"
    is_narrow = series.max() < _NARROW * series.min()
    if is_narrow and series.count() * np.log(series).var() < _LEAST_SPREAD:
        return "the values vary by less than a factor of two, too little for one to matter"
    return "there are few different values" * (series.nunique() <= _FEW_DISTINCT)


def _transforms(series: pd.Series, asked: Transform) -> list[str | float]:
    """Zeros rule out logs. The square root, unlike log(1 + y), does not depend on the unit."""
    found: list[str | float] = ["none"]
    if not against_transforms(series):
        found += [0.5] if series.min() == 0 else ["log", 0.5]
    if None not in asked.bounds and not Transform("logit", asked.bounds).refuses(series).any():
        found.append("logit")
    return found


def rounds_needed(cycle: Cycle) -> float:
    """One cycle starts the score, and a long year can be judged on half of the next.

    A cycle without a name was asked for, or has been found in the values already.
    """
    if not cycle.name:
        return 1.0
    return 1.5 if cycle.name == "year" and cycle.period > _LONGEST_FIXED else 2.0


def rounds(cycle: Cycle, observed: Flags) -> float:
    """How often the observed times go round it, with a hundredth of a cycle's grace."""
    return float(np.ptp(np.flatnonzero(observed)) + 1) / cycle.period + 0.01


def can_judge(cycle: Cycle, observed: Flags) -> bool:
    is_long = rounds(cycle, observed) >= rounds_needed(cycle)
    return is_long and not obstacle(Season(cycle.period, 1), observed)


def unseen_years(cycles: Sequence[Cycle], observed: Flags) -> list[str]:
    """A warning, for days or hours that do not go round a year which was to be tried."""
    return [
        f"The series is shorter than {cycle}, so such a pattern cannot be seen. Any rise or fall "
        "that belongs to it is taken for a trend or for memory, and may be forecast on."
        for cycle in cycles
        if cycle.name in ("year", "") and cycle.period > _LONGEST_MOVING
        if rounds(cycle, observed) < 1
    ]


def fixed_seasons(cycle: Cycle, observed: Flags) -> list[Season]:
    """Ever more harmonics, as far as the observed times can tell them apart."""
    most = int(cycle.period / 2)
    counts = [count for count in _HARMONICS if count < most]
    counts += [most] * (cycle.period <= _LONGEST_FIXED)
    affordable = min(int(observed.sum()) / 6, max(6.0, _MOST_WAVE_VALUES / len(observed)))
    seasons = [Season(cycle.period, count) for count in counts if count <= affordable]
    return [season for season in seasons if not obstacle(season, observed)]


def moving_seasons(cycle: Cycle, observed: Flags, fixed: Season | None) -> list[Season]:
    """A pattern that wanders, one that echoes the last cycle, and that echo beside `fixed`."""
    times = np.flatnonzero(observed)
    gaps = times[-1] - times[0] + 1 - len(times)
    longest = _LONGEST_MOVING if gaps <= _FEW_GAPS else _LONGEST_MOVING_WITH_GAPS
    if cycle.period % 1 or cycle.period > longest:
        return []
    wandering = Season(cycle.period, q=1, diff=1)
    if obstacle(wandering, observed):  # two cycles are enough to repeat the last
        wandering = Season(cycle.period, diff=1)
    seasons = [wandering, Season(cycle.period, p=1)]
    seasons += [Season(cycle.period, fixed.harmonics, p=1)] if fixed else []
    return [season for season in seasons if not obstacle(season, observed)]


def obstacle(season: Season, observed: Flags) -> str:
    """Why the observed times cannot support this season; empty if they can."""
    try:
        season.check(observed)
    except InputError as error:
        return str(error)
    return ""


def starting_stretch(observed: Flags, periods: Sequence[float]) -> int:
    """How many time points every candidate may spend on its level, slope and seasons."""
    times = np.flatnonzero(observed)
    covered = 0  # observed values by which each cycle has been seen all round
    for period in periods:
        parts = min(round(period), _LONGEST_MOVING) if period % 1 == 0 else min(int(period), 52)
        phases = (times * parts // period) % parts
        covered = max(covered, int(np.unique(phases, return_index=True)[1].max()) + 1)
    waves = sum(min(int(period), 2 * _HARMONICS[-1]) for period in periods)
    spent = min(max(covered, waves) + 2, 2 * len(times) // 3)
    return int(times[spent - 1]) + 1
