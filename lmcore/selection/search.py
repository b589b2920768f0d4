"""The automatic search: change one part at a time, until no change scores better.

It runs first with d free. Then each rival explanation, with a whole d, gets the same chance.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lmcore.base.errors import InputError
from lmcore.estimation.regression import ExactFitError
from lmcore.forecasting import choice as kinds
from lmcore.forecasting.predictor import Predictor
from lmcore.selection import calendar, options
from lmcore.selection import events as event_search
from lmcore.selection.candidate import Candidate, Events, runs
from lmcore.selection.objections import objection_to
from lmcore.selection.rules import Rules
from lmcore.selection.scoring import Scorer
from lmcore.terms.observations import Observations, require_enough, settled
from lmcore.terms.season import Season
from lmcore.terms.spec import Spec
from lmcore.timeline.cycles import Cycle

Step = Callable[[Candidate], Iterable[Candidate]]

_ROUNDS = 3
_PATIENCE = 2  # larger numbers of harmonics that may fail before the rest are skipped
_MOST_SCORED = 10_000  # of a longer series only the end is searched, or three cycles if more
_HOPELESS = 15.0  # an explanation this far behind at its first tries is not refined


class NoNoise(Exception):
    """A candidate leaves nothing of the series unexplained, which ends the search."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec


class Search:
    """The candidates tried on one series. Keywords in `held` stay as the data's spec has them."""

    def __init__(
        self, data: Observations, held: Mapping[str, Any], cycles: Sequence[Cycle], rules: Rules
    ) -> None:
        self.held, self.cycles, self.rules = held, cycles, rules
        periods = [one.period for one in cycles] + [one.period for one in data.spec.seasons]
        self.data = _recent(data, int(max([_MOST_SCORED / 3, *periods]) * 3))
        self.base, self.is_partial = self.data.spec, self.data is not data
        self.observed = ~np.isnan(self.data.values)
        self.options = options.Options.of(self.data, held)
        start = options.starting_stretch(self.observed, periods) + data.transform.differenced
        self.score = Scorer(start, rules)
        self.tried: dict[tuple[Spec, Events], Candidate] = {}
        self._surveyed: set[object] = set()
        self._scales = {data.transform: self.data}
        self._proposals: dict[Spec, list[event_search.Proposal]] = {}

    @property
    def ranked(self) -> list[Candidate]:
        """Best first."""
        return sorted(self.tried.values(), key=lambda candidate: candidate.rank)

    @property
    def weighs_explanations(self) -> bool:
        return self.base.d is None

    def run(self, progress: Callable[[int, int], None]) -> None:
        steps: list[Step] = [partial(self._seasons, cycle) for cycle in self.cycles]
        steps += [self._transforms, self._trends]
        steps += [self._days] * calendar.may_recur(self.data, self.held)
        steps += [self._events, self._orders, self._shocks]
        total = _ROUNDS * len(steps) + 3
        # One AR term from the start keeps short memory from passing for a trend or a season.
        start = Candidate(self.base)
        first = self.attempt(start, **self.options.orders(self.base.d)[:2][-1])
        best = self._descend(
            min(first, self.attempt(start), key=lambda one: one.rank) if first.objection else first,
            steps,
            lambda done: progress(done, total),
        )
        if self.weighs_explanations and best.params is not None:
            for rival in self._rival_explanations(best):
                if rival.score < best.score:
                    self._descend(self.attempt(rival, d=None), [self._orders])
        progress(total - 1, total)

    def attempt(self, like: Candidate, events: Events | None = None, **changes: Any) -> Candidate:
        """Score a candidate with other events, or with some keywords of `lmcore.fit` changed."""
        try:
            form = like.form.updated(**changes) if changes else like.form
        except InputError as error:  # the change clashes with a held term or a regressor
            return Candidate(like.form, objection=str(error))
        key = form, like.events if events is None else events
        if key not in self.tried:
            self.tried[key] = self._scored(*key)
        return self.tried[key]

    def revise(self, candidate: Candidate, **changes: Any) -> Candidate:
        """Take in what the full fit of a candidate has shown."""
        revised = self.tried[candidate.form, candidate.events] = replace(candidate, **changes)
        return revised

    def _descend(
        self,
        best: Candidate,
        steps: Sequence[Step],
        progress: Callable[[int], None] = lambda done: None,
        kind: str | None = None,
    ) -> Candidate:
        unchanged = 0
        for done, step in enumerate([*steps] * _ROUNDS, 1):
            found = (x for x in self._with_remedy(step(best), best) if kind in (None, x.kind))
            before, best = best, min([best, *found], key=lambda one: one.rank)
            unchanged = unchanged + 1 if best is before else 1
            progress(done)
            if unchanged == len(steps):
                break
        return best

    def _with_remedy(self, tried: Iterable[Candidate], best: Candidate) -> list[Candidate]:
        """A good change can spoil the AR and MA roots, so it is then tried without them too."""
        found = list(tried)
        lead = min([best, *found], key=lambda one: one.score)
        if lead.objection and lead.params is not None:
            found.append(self.attempt(lead, **self.options.orders(lead.form.d)[0]))
        return found

    def _rival_explanations(self, best: Candidate) -> Iterable[Candidate]:
        """The best of each kind, with the seasons, transform and shocks of `best`."""
        outliers = tuple(event for event in best.events if not event.lasts)
        level, line = self.options.trends[0], self.options.trends[:2][-1]
        starts = [(d, best.form.trend.form, best.events) for d in (1, 0)]
        starts += [(0, level, outliers), (0, line, outliers)]
        if self.options.has_events:
            found = [one for one in self._proposed(best, level) if one.d < 0.5]
            sets = [best.events, *(one.events for one in found), found[0].first_shift + outliers]
            shifts = [tuple(sorted(x)) for x in sets if any(event.lasts for event in x)]
            starts += [(0, level, events) for events in list(dict.fromkeys(shifts))[:3]]
        by_kind: dict[str, Candidate] = {}
        for d, trend, events in starts:
            if self.base.diff in ("auto", d):
                for orders in (*self.options.first_orders(d), {"noise": self.base.noise}):
                    one = self.attempt(best, events, d=d, trend=trend, **orders)
                    by_kind[one.kind] = min(by_kind.get(one.kind, one), one, key=lambda x: x.rank)
        for kind, one in by_kind.items():
            steps = [self._orders]
            steps += [self._trends] * (kind in (kinds.UNIT_ROOT, kinds.SHIFTS))
            steps += [self._fewer_events] * bool(one.events)
            is_close = one.score < best.score + _HOPELESS
            yield self._descend(one, steps, kind=kind) if is_close else one

    def _seasons(self, cycle: Cycle, best: Candidate) -> Iterable[Candidate]:
        others = [season for season in best.form.seasons if season.period != cycle.period]

        def with_season(season: Season) -> Candidate:
            # A model has one seasonal difference at most, so this one takes the place of another.
            kept = [x for x in others if not (x.diff and season.diff) or x in self.base.seasons]
            return self.attempt(best, season=sorted([*kept, season], key=lambda one: one.period))

        lead, fixed, failures = self.attempt(best, season=others), None, 0
        yield lead
        ladder = options.fixed_seasons(cycle, self.observed)
        own = next((one.harmonics for one in best.form.seasons if one.period == cycle.period), 0)
        if self._has_surveyed(cycle) and own:
            rung = sum(one.harmonics < own for one in ladder)
            ladder = ladder[max(rung - 1, 0) :]
        for season in ladder:
            # A pattern with one sharp peak gains little from its first few harmonics.
            if failures < _PATIENCE or season.harmonics == int(cycle.period / 2):
                yield (candidate := with_season(season))
                failures += 1
                if candidate.score < lead.score:
                    lead, fixed, failures = candidate, season, 0
        moving = options.moving_seasons(cycle, self.observed, fixed)
        yield from (with_season(x) for x in moving if not calendar.slips(x, self.data.series.index))

    def _days(self, best: Candidate) -> Iterable[Candidate]:
        if (bare := self.attempt(best, ())).params is not None:
            predictor = Predictor(self._on_scale(bare.form), bare.params)
            for terms in calendar.proposals(predictor, self.options.is_discrete):
                yield from (self.attempt(like, terms=terms) for like in (bare, best))

    def _transforms(self, best: Candidate) -> Iterable[Candidate]:
        """Events, moving shocks or a large d may only be making up for the wrong scale."""
        plainer: dict[str, Any] = {"shocks": self.base.shocks}
        if best.moves_on:
            plainer["trend"] = self.options.trends[:2][-1]
        for transform in self.options.transforms:
            yield self.attempt(best, transform=transform)
            if transform != best.form.transform.kind:
                yield self.attempt(best, (), transform=transform, **plainer)

    def _trends(self, best: Candidate) -> Iterable[Candidate]:
        for trend in self.options.trends:
            if (
                trend != "bent"
                or self.attempt(best, trend="linear").score <= best.score + self.rules.bend
            ):
                yield self.attempt(best, trend=trend)

    def _orders(self, best: Candidate) -> Iterable[Candidate]:
        """At first up to two terms, and after that those that are one term from the best."""
        is_first = not self._has_surveyed(best.kind)
        lead, free = best, [side for side in "pq" if side not in self.held]
        for orders in self.options.orders(best.form.d):
            distance = sum(abs(orders[side] - getattr(lead.form, side)) for side in free)
            terms = sum(orders[side] for side in free)
            if distance <= 1 or terms <= (2 if is_first else 0):
                yield (candidate := self.attempt(best, **orders))
                if terms <= 2:
                    lead = min(lead, candidate, key=lambda one: one.rank)

    def _shocks(self, best: Candidate) -> Iterable[Candidate]:
        """Events and shocks explain the same large values, so they are chosen together."""
        for shocks in self.options.shocks:
            for events in dict.fromkeys([best.events, ()]):
                yield self.attempt(best, events, shocks=shocks)

    def _events(self, best: Candidate) -> Iterable[Candidate]:
        if not self.options.has_events:
            return
        sets = [one.events for one in self._proposed(best, best.form.trend.form) if one.events]
        tried = [self.attempt(best, ())]
        for rank, events in enumerate(list(dict.fromkeys(sets))[:2]):
            tried.append(self.attempt(best, events))
            if not rank and tried[-1].score < tried[0].score + _HOPELESS:
                tried += (
                    self.attempt(best, x) for x in event_search.variants(events, self.observed)
                )
        yield from tried
        yield from self._fewer_events(min([best, *tried], key=lambda one: one.rank))

    def _fewer_events(self, best: Candidate) -> Iterable[Candidate]:
        """Drop the smallest, for as long as that is better."""
        while best.events and best.params is not None:
            sizes = dict(zip(best.events, np.abs(best.sizes), strict=True))
            weakest = min(
                runs(best.events), key=lambda run: max(sizes[x] * (1 + x.lasts) for x in run)
            )
            fewer = self.attempt(best, tuple(x for x in best.events if x not in weakest))
            if not fewer.score < best.score:
                return
            yield (best := fewer)

    def _has_surveyed(self, part: object) -> bool:
        """False when first asked. Later rounds try only what is near the best so far."""
        known = part in self._surveyed
        self._surveyed.add(part)
        return known

    def _proposed(self, like: Candidate, trend: str | None) -> list[event_search.Proposal]:
        bare = self.attempt(like, (), trend=trend)
        if bare.params is None:
            return [event_search.Proposal(math.inf, 0.0, (), ())]
        if bare.form not in self._proposals:
            predictor = Predictor(self._on_scale(bare.form), bare.params)
            self._proposals[bare.form] = event_search.proposals(predictor, self.rules)
        return self._proposals[bare.form]

    def _on_scale(self, form: Spec) -> Observations:
        return self._scales.setdefault(form.transform, self.data.under(form)).under(form)

    def _scored(self, form: Spec, events: Events) -> Candidate:
        sound = (one.score for one in self.tried.values() if not one.objection)
        try:
            data = self._on_scale(form)
            require_enough(data)
            candidate = self.score(data, events, min(sound, default=math.inf))
            if events:  # outliers leave fewer values
                require_enough(data.under(candidate.spec))
        except InputError as error:
            if isinstance(error, ExactFitError) and not events:
                raise NoNoise(form) from None
            return Candidate(form, events, objection=str(error))
        assert candidate.params is not None
        objection = objection_to(candidate.params, self.base, data.count, self.rules)
        return replace(candidate, objection=objection)


def _recent(data: Observations, length: int) -> Observations:
    """The last `length` observed values, in phase with the whole."""
    seen = np.flatnonzero(data.series.notna())
    if len(seen) <= length:
        return data
    first, frame = int(seen[-length]), data.frame()
    exog = None if data.exog is None else data.exog.iloc[first:]
    # A shift before them cannot be estimated there, so the stretch reaches back past it.
    for term in data.spec.events:
        if (place := int(term.times(frame).argmax())) <= first + 1:
            return _recent(data, int(np.count_nonzero(seen >= place)) + length // 10)
    end = replace(data, series=data.series.iloc[first:], exog=exog, origin=first, span=frame.span)
    return settled(end)  # a holiday may not fall within it
