"""The automatic search: change one term at a time, until no change scores better."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lmcore.base.errors import InputError
from lmcore.selection import options
from lmcore.selection.scoring import Candidate, explodes, is_mimic, objection_to, scored
from lmcore.terms.lags import Lags
from lmcore.terms.observations import Observations, require_enough
from lmcore.terms.season import Season
from lmcore.terms.spec import Spec
from lmcore.timeline.cycles import Cycle

EXPLODES = "In logs, the mean and upper limit of far forecasts would run away."

_NO_ECHO = "A negative seasonal AR term is no season. Seasonal adjustment often leaves one."
_ROUNDS = 3
_PATIENCE = 2  # larger numbers of harmonics that may fail before the rest are skipped
_MOST_SCORED = 10_000  # of a longer series only the end is searched, or three cycles if more


class Search:
    """The candidates tried on one series. Terms in `held` stay as `base` has them."""

    def __init__(
        self,
        base: Spec,
        data: Observations,
        held: Mapping[str, Any],
        cycles: Sequence[Cycle],
    ) -> None:
        periods = [cycle.period for cycle in cycles] + [season.period for season in base.seasons]
        self.base, self.held, self.cycles = base, held, cycles
        self.data = _recent(data, int(max([_MOST_SCORED / 3, *periods]) * 3))
        self.transforms = [] if "transform" in held else options.transforms(self.data.series)
        self.is_partial = self.data is not data
        self.observed = ~np.isnan(self.data.values)
        self.start = options.starting_stretch(self.observed, periods) + base.transform.differenced
        self.orders = options.orders(data.values, held.get("p"), held.get("q"))
        self.tried: dict[Spec, Candidate] = {}
        self._scales = {data.transform: self.data}

    @property
    def ranked(self) -> list[Candidate]:
        """Best first."""
        return sorted(self.tried.values(), key=lambda candidate: candidate.rank)

    @property
    def most_steps(self) -> int:
        """That `run` may take."""
        return _ROUNDS * len(self._steps())

    def run(self, progress: Callable[[int], None]) -> None:
        """Try candidates, telling `progress` the steps done."""
        # One AR term from the start keeps short memory from passing for a trend or a season.
        p, q = self.orders[:2][-1]
        if self.attempt(self.base, p=p, q=q).objection:
            self.attempt(self.base)
        steps, settled = self._steps(), 0
        for done, step in enumerate(steps * _ROUNDS, 1):
            before = self.ranked[0].spec
            step(before.updated(d=self.base.d))
            settled = settled + 1 if self.ranked[0].spec == before else 1
            progress(done)
            if settled == len(steps):
                break

    def reject(self, candidate: Candidate, objection: str) -> None:
        """Rule out a candidate whose full fit showed a fault."""
        self.tried[candidate.spec] = replace(candidate, objection=objection)

    def may_try(self, keyword: str, value: Any) -> bool:
        """Whether a transform or season is of a kind that the search itself offers."""
        if keyword == "transform":
            return value in ("none", "log", 0.5)
        seasons = self.base.updated(season=value).seasons
        return {one.period for one in seasons} <= {cycle.period for cycle in self.cycles}

    def _steps(self) -> list[Callable[[Spec], None]]:
        seasons = [partial(self._vary_season, cycle) for cycle in self.cycles]
        return [*seasons, self._vary_transform, self._vary_trend, self._vary_orders]

    def _vary_season(self, cycle: Cycle, spec: Spec) -> None:
        others = [season for season in spec.seasons if season.period != cycle.period]

        def with_season(season: Season) -> Candidate:
            # A model has one seasonal difference at most, so this one takes the place of another.
            kept = [
                one for one in others if not (one.diff and season.diff) or one in self.base.seasons
            ]
            return self.attempt(spec, season=sorted([*kept, season], key=lambda one: one.period))

        best, fixed, failures = self.attempt(spec, season=others), None, 0
        for season in options.fixed_seasons(cycle, self.observed):
            # A pattern with one sharp peak gains little from its first few harmonics.
            if failures < _PATIENCE or season.harmonics == int(cycle.period / 2):
                candidate = with_season(season)
                failures += 1
                if candidate.score < best.score:
                    best, fixed, failures = candidate, season, 0
        for season in options.moving_seasons(cycle, self.observed, fixed):
            with_season(season)

    def _vary_transform(self, spec: Spec) -> None:
        for transform in self.transforms:
            self.attempt(spec, transform=transform)

    def _vary_trend(self, spec: Spec) -> None:
        if "trend" not in self.held and not spec.transform.differenced:
            for trend in ("level", "linear"):
                self.attempt(spec, trend=trend)

    def _vary_orders(self, spec: Spec) -> None:
        """Up to two terms, or one more than the best so far has."""
        for p, q in self.orders:
            most = max(self._added(self.ranked[0].spec.lags) + 1, 2)
            if self._added(Lags(p, q)) <= most:
                self.attempt(spec, p=p, q=q)

    def _added(self, lags: Lags) -> int:
        return len(lags.ar + lags.ma) - len(self.base.lags.ar + self.base.lags.ma)

    def attempt(self, spec: Spec, **changes: Any) -> Candidate:
        """Score a changed `spec`, and also with d held at 0 if its estimate may be a mimic's."""
        try:
            spec = spec.updated(**changes)
        except InputError as error:  # the change clashes with a held term or a regressor
            return Candidate(spec, objection=str(error))
        if spec not in self.tried:
            self.tried[spec] = self._scored(spec)
        candidate = self.tried[spec]
        if candidate.params and is_mimic(spec, candidate.params["d"]):
            return min(candidate, self.attempt(spec, d=0), key=lambda one: one.rank)
        return candidate

    def _scored(self, spec: Spec) -> Candidate:
        if spec.transform not in self._scales:
            self._scales[spec.transform] = replace(self.data, transform=spec.transform)
        data = self._scales[spec.transform]
        try:
            require_enough(spec, data)
        except InputError as error:
            return Candidate(spec, objection=str(error))
        candidate = scored(spec, data, self.start)
        if candidate.objection:
            return candidate
        if (
            "transform" not in self.held
            and spec.transform.kind == "log"
            and explodes(candidate, data)
        ):
            return replace(candidate, objection=EXPLODES)
        added = [season for season in spec.seasons if season not in self.base.seasons]
        if any(candidate.params.get(f"sar{season.period}", 0.0) < 0 for season in added):
            return replace(candidate, objection=_NO_ECHO)
        return replace(candidate, objection=objection_to(spec, candidate.params))


def _recent(data: Observations, length: int) -> Observations:
    """The last `length` observed values."""
    seen = np.flatnonzero(data.series.notna())
    if len(seen) <= length:
        return data
    first = int(seen[-length])
    exog = None if data.exog is None else data.exog.iloc[first:]
    return replace(data, series=data.series.iloc[first:], exog=exog)
