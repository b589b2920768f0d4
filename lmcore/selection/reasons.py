"""An automatic search as a table, and each of its choices as a sentence."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from lmcore.base.arrays import Flags
from lmcore.base.wording import counted, time_label
from lmcore.forecasting.choice import Hedges
from lmcore.forecasting.spread import recent_size
from lmcore.selection import calendar, options
from lmcore.selection.candidate import Candidate, as_terms
from lmcore.selection.explanations import Outcome
from lmcore.selection.hedges import other_view_of_the_end
from lmcore.selection.objections import EXPLODES
from lmcore.selection.search import Search
from lmcore.terms.events import Shift
from lmcore.terms.season import Season
from lmcore.terms.spec import Spec
from lmcore.timeline.cycles import Cycle

# The usual sense of a difference in BIC.
_EVIDENCE = ((10.0, "far "), (6.0, "clearly "), (2.0, ""), (0.0, "slightly "))
_NOTICEABLE = 0.05
_ON_A_PAR = ", though a model with {} scores about as well."
_TRANSFORMS = {"log": "logs", 0.5: "square roots", "logit": "the logit between the bounds"}
_TRENDS = {"linear": "a straight line", "bent": "a line that bends for the last third"}
_SHOCKS = {"t": "heavy-tailed", "volatile": "heavy-tailed, in calm and turbulent spells"}


def search_table(ranked: Sequence[Candidate], shares: Mapping[Candidate, float]) -> pd.DataFrame:
    """A row for each candidate, the chosen one first."""
    weights = {**shares, ranked[0]: 1.0 - sum(shares.values())}
    rows = [
        {
            "transform": str(one.form.transform.kind),
            "trend": one.form.trend.form,
            "season": ", ".join(map(repr, one.form.seasons)) or "none",
            "p": one.form.p,
            "q": one.form.q,
            "d": one.d,
            "log_density": one.log_density,
            "charge": one.charge,
            "behind": one.charge - 2 * one.log_density - ranked[0].score,
            "weight": weights.get(one, 0.0),
            "ruled_out": one.objection if rank else "",
            "explanation": one.kind,
        }
        for rank, one in enumerate(ranked)
    ]
    return pd.DataFrame(rows, pd.Index([_label(one.spec) for one in ranked], name="model"))


def choice_reasons(search: Search, found: Outcome, untried: Sequence[str]) -> list[str]:
    """A sentence on each part of the model."""
    judge = _Judge(search, found)
    sentences = [judge.transform(), judge.trend(), *map(judge.season, search.cycles), *untried]
    sentences.append(judge.days())
    sentences += [judge.orders(), judge.events(), judge.shocks(), judge.noise(), judge.memory()]
    if search.is_partial:
        count = search.data.series.count()
        sentences.append(f"The terms were chosen on the last {count:,} values, and fitted to all.")
    return [sentence for sentence in sentences if sentence]


def untried_reason(cycle: Cycle, observed: Flags) -> str:
    """Why no season was tried for a cycle that the observed times cannot show."""
    rounds, needed = options.rounds(cycle, observed), options.rounds_needed(cycle)
    if rounds < needed:
        often = {1.0: "once", 1.5: "one and a half times", 2.0: "twice"}[needed]
        ask = " Naming its period in season has it tried all the same." * (rounds >= 1)
        return f"Season: none for {cycle}, as the series does not go round it {often}.{ask}"
    return f"Season: none for {cycle}, as too little of it is ever observed."


def forecast_reasons(search: Search, found: Outcome, hedges: Hedges) -> list[str]:
    """Say how the forecasts differ from the chosen model's own, where it shows."""
    fit, sentences = found.fit, []
    if others := [one for one in hedges.rivals if not one.skips_latest]:
        own = 1 - sum(one.weight for one in others)
        still = sum(one.weight for one in others if _stands_still(one.params.spec))
        ends = f" In one ({still:.0%}), the series stays where it is." * (still > _NOTICEABLE / 2)
        flukes = any(one.skips_latest and one.weight > _NOTICEABLE for one in hedges.rivals)
        sentences.append(
            f"Forecasts: an average of this model ({own:.0%}) and {counted(len(others), 'other')}, "
            "to allow for the doubt in the choice"
            f"{', and for a fluke in the latest value' * flukes}.{ends}"
        )
    if hedges.rivals and any(other_view_of_the_end(search, found.chosen)):
        when = time_label(fit.data.series.last_valid_index())
        sentences.append(
            f"The last value, at {when}, may be an outlier or the start of a shift. No data can "
            "tell yet, so the fan holds both. If it is merely incomplete, mark it as missing."
        )
    if hedges.outliers or hedges.shifts:
        sentences.append("Intervals: they allow that events like those found may happen again.")
    change = recent_size(fit.spread.residuals) ** hedges.recency - 1
    if abs(change) > _NOTICEABLE:
        width, size = ("wider", "larger") if change > 0 else ("narrower", "smaller")
        sentences.append(
            f"Intervals: {abs(change):.0%} {width}, as the usual recent shock is {size} than the "
            "whole record suggests."
        )
    if hedges.sparse:
        sentences.append("Intervals: from the series' own values, as most of them are zero.")
    elif hedges.floor and not fit.spec.transform and fit.predictor.lowest_limit() < 0:
        sentences.append(
            "Bounds: the forecasts are kept at or above zero, as the series has never been "
            "negative. bounds=(None, None) lifts this."
        )
    return sentences


def held_reasons(held: Mapping[str, Any]) -> list[str]:
    """Name the keywords that were not chosen, if any."""
    stated = ", ".join(f"{name}={value!r}" for name, value in held.items())
    return [f"As asked: {stated}."] if stated else []


class _Judge:
    """Sets the best model with each choice that was made against the best one without it."""

    def __init__(self, search: Search, found: Outcome) -> None:
        self.search, self.found, self.spec = search, found, found.chosen.form
        self.sound = [one for one in search.ranked if not one.objection]

    def transform(self) -> str:
        if "transform" in self.search.held:
            return ""
        if len(self.search.options.transforms) < 2:
            why = options.against_transforms(self.search.data.series) or "most values are zero"
            return f"Transform: none, as {why}."
        kind, best = self.spec.transform.kind, min(self.sound or self.search.ranked, key=_score)
        passed_over = kind != "log" and any(
            one.objection == EXPLODES and one.score < best.score for one in self.search.ranked
        )
        aside = " Logs score better, but would let far forecasts run away." * passed_over
        if self.spec.transform:
            why = self._better("the original scale", lambda one: not one.form.transform)
            return f"Transform: {_TRANSFORMS[kind]}{why}{aside}"
        rival = "the square root" if passed_over else "one"
        return f"Transform: none{self._needless(rival, lambda x: bool(x.form.transform))}{aside}"

    def trend(self) -> str:
        if len(self.search.options.trends) == 1:
            return ""
        if len(self.spec.differences(self.found.fit.params.diff)) > 1:
            return "Trend: no fixed line, as the differences let the level and the slope wander."
        if not self.spec.trend.is_sloped:
            return "Trend: none" + self._needless("a line", lambda one: one.form.trend.is_sloped)
        why = self._better("no line", lambda one: not one.form.trend.is_sloped)
        return f"Trend: {_TRENDS[str(self.spec.trend.form)]}{why}"

    def season(self, cycle: Cycle) -> str:
        def own(spec: Spec) -> Season | None:
            return next((one for one in spec.seasons if one.period == cycle.period), None)

        if (season := own(self.spec)) is None:
            for longer in self.spec.seasons:
                order = longer.period / cycle.period
                if order.is_integer() and (longer.diff or longer.harmonics >= order):
                    return f"Season: for {cycle}, part of the pattern of {longer.period:g} steps."
            why = self._needless("one", lambda one: own(one.form) is not None)
            return f"Season: none for {cycle}{why}"
        why = self._better("no season", lambda one: own(one.form) is None)
        return f"Season: for {cycle}, {_pattern(season)}{why}"

    def days(self) -> str:
        if not (found := calendar.recurring(self.spec)) or found in self.search.base.terms:
            return ""
        why = self._better("none", lambda one: not calendar.recurring(one.form))
        return f"Calendar: an effect that returns on {found.listed}{why}"

    def orders(self) -> str:
        lags, simplest = self.spec.lags, self.search.base.lags
        if "p" in self.search.held and "q" in self.search.held:
            return ""
        p, q = (lags.arguments().get(side, 0) for side in "pq")
        if lags != simplest:
            why = self._better("no such term", lambda one: one.form.lags == simplest)
        elif self.search.options.most_terms:
            why = self._needless("an AR or MA term", lambda one: one.form.lags != simplest)
        else:
            why = ", as the series is too short to choose more."
        return f"Short memory: p = {p}, q = {q}{why}"

    def events(self) -> str:
        if not (events := self.found.chosen.events):
            why = self._needless("the likeliest", lambda one: bool(one.events))
            return f"Events: no shift or outlier{why}" * self.search.options.has_events
        listed = [
            f"a shift at {term.at}"
            if isinstance(term, Shift)
            else f"{'an outlier at' if term.first == term.last else 'outliers from'} {term.when}"
            for term in as_terms(events, self.search.data.transformed.index)
        ]
        return f"Events: {', '.join(listed)}{self._better('none', lambda one: not one.events)}"

    def shocks(self) -> str:
        if not self.search.options.shocks:
            return ""
        if self.spec.shocks == "normal":
            why = self._needless("heavy tails", lambda one: one.form.shocks != "normal")
            return f"Shocks: normal, of one size{why}"
        why = self._better("normal ones", lambda one: one.form.shocks == "normal")
        return f"Shocks: {_SHOCKS[self.spec.shocks]}{why}"

    def noise(self) -> str:
        if "noise" in self.search.held or not self.spec.noise:
            return ""
        return f"Noise: added to the signal{self._better('none', lambda x: not x.form.noise)}"

    def memory(self) -> str:
        if len(ranked := self.found.explanations) < 2:
            return ""
        others = ", ".join(f"{one.kind} by {one.behind:,.1f}" for one in ranked[1:])
        freed = " d is then set free, to show its range." * (self.found.conclusion == "whole")
        return f"Explanations: {ranked[0].kind} scores best, ahead of {others}.{freed}"

    def _better(self, otherwise: str, differs: Callable[[Candidate], bool]) -> str:
        if (lead := self._lead(differs)) is None:
            return f", as no sound model was found with {otherwise}."
        if round(lead, 1) <= 0:
            return _ON_A_PAR.format(otherwise)
        strength = next(word for least, word in _EVIDENCE if lead >= least)
        return f", predicting {strength}better than {otherwise} (by {lead:,.1f} in score)."

    def _needless(self, term: str, differs: Callable[[Candidate], bool]) -> str:
        if (lead := self._lead(differs)) is None:
            return f", as no sound model was found with {term}."
        if round(lead, 1) <= 0:
            return _ON_A_PAR.format(term)
        return f", as a model with {term} scores {lead:,.1f} worse."

    def _lead(self, differs: Callable[[Candidate], bool]) -> float | None:
        best = [
            min(map(_score, filter(test, self.sound)), default=math.inf)
            for test in (differs, lambda one: not differs(one))
        ]
        return None if math.isinf(best[0]) else best[0] - min(best[1], self.found.chosen.score)


def _score(one: Candidate) -> float:
    return one.score


def _stands_still(spec: Spec) -> bool:
    walks = spec.d in (0, 1) and len(spec.differences(int(spec.d == 1))) == 1
    return walks and not (spec.factors or spec.trend.is_sloped)


def _pattern(season: Season) -> str:
    if season.diff:
        return "a pattern that changes slowly"
    if not season.harmonics:
        return "an echo of the cycle before"
    if season.harmonics == int(season.period / 2):
        fixed = "a fixed pattern"
    else:
        fixed = (
            f"a smooth fixed pattern of {season.harmonics} harmonic{'s' * (season.harmonics > 1)}"
        )
    return fixed + " and an echo of the cycle before" * season.p


def _label(spec: Spec) -> str:
    return spec.label() + f", {spec.transform.name}" * bool(spec.transform)
