"""An automatic search as a table, and each of its choices as a sentence."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags
from lmcore.base.wording import counted
from lmcore.results.choice import Hedges, RunnerUp
from lmcore.results.fit import Fit
from lmcore.results.hedging import recent_size
from lmcore.selection import options
from lmcore.selection.scoring import Candidate
from lmcore.selection.search import EXPLODES, Search
from lmcore.terms.season import Season
from lmcore.terms.spec import Spec
from lmcore.timeline.cycles import Cycle

# The usual reading of a difference in BIC.
_EVIDENCE = ((10.0, "far "), (6.0, "clearly "), (2.0, ""), (0.0, "slightly "))
_NOTICEABLE = 0.05


def search_table(ranked: Sequence[Candidate], runners_up: Sequence[RunnerUp] = ()) -> pd.DataFrame:
    """A row for each candidate, the chosen one first."""
    weights = {one.spec: one.weight for one in runners_up}
    weights[ranked[0].spec] = 1.0 - sum(weights.values())
    rows = [
        {
            "transform": str(one.spec.transform.kind),
            "trend": one.spec.trend.form,
            "season": ", ".join(map(repr, one.spec.seasons)) or "none",
            "p": max(one.spec.lags.ar, default=0),
            "q": max(one.spec.lags.ma, default=0),
            "d": one.params.get("d", float("nan")),
            "log_density": one.log_density,
            "charge": one.charge,
            "behind": one.charge - 2 * one.log_density - ranked[0].score,
            "weight": weights.get(one.spec, 0.0),
            "ruled_out": one.objection if rank else "",
        }
        for rank, one in enumerate(ranked)
    ]
    return pd.DataFrame(rows, pd.Index([_label(one.spec) for one in ranked], name="model"))


def reasons(
    search: Search, chosen: Candidate, untried: Sequence[str], grounds: Mapping[str, str]
) -> list[str]:
    """A sentence each on the transform, the trend, every cycle and the orders."""
    judge = _Judge(search, chosen, grounds)
    sentences = [judge.transform(), judge.trend(), *map(judge.season, search.cycles)]
    sentences += [*untried, judge.orders(), judge.memory()]
    if search.is_partial:
        count = search.data.series.count()
        sentences.append(f"The terms were chosen on the last {count:,} values, and fitted to all.")
    return [sentence for sentence in sentences if sentence]


def untried_reason(cycle: Cycle, observed: Flags) -> str:
    """Why no season was tried for a cycle that the observed times cannot show."""
    times = np.flatnonzero(observed)
    if times[-1] - times[0] + 1 < 2 * cycle.period:
        return f"Season: none for {cycle}, as the series does not go round it twice."
    return f"Season: none for {cycle}, as too little of it is ever observed."


def forecast_reasons(fit: Fit, runners_up: Sequence[RunnerUp], hedges: Hedges) -> list[str]:
    """Say how the forecasts differ from the chosen model's own, where it shows."""
    sentences = []
    if runners_up:
        own, others = 1 - sum(one.weight for one in runners_up), counted(len(runners_up), "other")
        still = sum(one.weight for one in runners_up if _stands_still(one.spec))
        ends = f" In one ({still:.0%}), the series stays where it is." * (still > _NOTICEABLE / 2)
        fluke = ", and for a fluke in the latest value" * (hedges.fluke > _NOTICEABLE)
        sentences.append(
            f"Forecasts: an average of this model ({own:.0%}) and {others}, to allow for the "
            f"doubt in the choice{fluke}.{ends}"
        )
    change = recent_size(fit.residuals.to_numpy()) ** hedges.recency - 1 if hedges.recency else 0.0
    if abs(change) > _NOTICEABLE:
        width, size = ("wider", "larger") if change > 0 else ("narrower", "smaller")
        sentences.append(
            f"Intervals: {abs(change):.0%} {width}, as the usual recent shock is {size} than the "
            "whole record suggests."
        )
    return sentences


def held_reasons(held: Mapping[str, Any]) -> list[str]:
    """Name the keywords that were not chosen, if any."""
    stated = ", ".join(f"{name}={value!r}" for name, value in held.items())
    return [f"As asked: {stated}."] if stated else []


class _Judge:
    """Sets the chosen model against the best one that makes another choice."""

    def __init__(self, search: Search, chosen: Candidate, grounds: Mapping[str, str]) -> None:
        self.grounds = grounds  # for the keywords that the score did not decide
        self.search, self.chosen, self.spec = search, chosen, chosen.spec

    def transform(self) -> str:
        if "transform" in self.search.held:
            return ""
        why = options.against_transforms(self.search.data.series)
        if why and not self.spec.transform:
            return f"Transform: none, as {why}."
        if self.spec.transform.kind == "log":
            return "Transform: logs" + self._better(
                "transform", "the original scale", lambda s: not s.transform
            )
        passed_over = any(
            one.objection == EXPLODES and one.score < self.chosen.score
            for one in self.search.ranked
        )
        aside = " Logs score better, but would let far forecasts run away." * passed_over
        if self.spec.transform:
            why = self._better("transform", "the original scale", lambda s: not s.transform)
            return f"Transform: square roots{why}{aside}"
        rival = "the square root" if passed_over else "one"
        return f"Transform: none{self._needless(rival, lambda s: bool(s.transform))}{aside}"

    def trend(self) -> str:
        if "trend" in self.search.held or self.spec.transform.differenced:
            return ""
        if len(self.spec.differences(int(self.chosen.params["d"] >= 0.5))) > 1:
            return "Trend: no fixed line, as the differences let the level and the slope wander."
        if self.spec.trend.form == "bent":
            return f"Trend: a line that bends for the last third, {self.grounds['trend']}."
        if self.spec.trend.form == "linear":
            why = self._better("trend", "persistence alone", lambda s: s.trend.form != "linear")
            return f"Trend: a straight line{why}"
        return "Trend: none" + self._needless("a line", lambda s: s.trend.form == "linear")

    def season(self, cycle: Cycle) -> str:
        def own(spec: Spec) -> Season | None:
            return next((one for one in spec.seasons if one.period == cycle.period), None)

        if (season := own(self.spec)) is None:
            for longer in self.spec.seasons:
                order = longer.period / cycle.period
                if order.is_integer() and (longer.diff or longer.harmonics >= order):
                    return f"Season: for {cycle}, part of the pattern of {longer.period:g} steps."
            why = self._needless("one", lambda s: own(s) is not None)
            return f"Season: none for {cycle}{why}"
        why = self._better("season", "no season", lambda s: own(s) is None)
        return f"Season: for {cycle}, {_pattern(season)}{why}"

    def orders(self) -> str:
        lags, held = self.spec.lags, self.search.held
        if "p" in held and "q" in held:
            return ""
        p, q = (lags.arguments().get(side, 0) for side in "pq")
        simplest = self.search.base.lags
        if "d" in self.grounds:
            return f"Short memory: p = {p}, q = {q}, which lets the latest growth fade."
        if len(self.search.orders) == 1:
            return f"Short memory: p = {p}, q = {q}, as the series is too short to choose more."
        if lags == simplest:
            why = self._needless("an AR or MA term", lambda s: s.lags != simplest)
        else:
            why = self._better("p", "no such term", lambda s: s.lags == simplest)
        return f"Short memory: p = {p}, q = {q}{why}"

    def memory(self) -> str:
        if self.spec.d == self.search.base.d:
            return ""
        if "d" in self.grounds:
            return f"Long memory: none. d is held at 1, {self.grounds['d']}."
        return "Long memory: none, as a free d turns negative on weak evidence, so it is held at 0."

    def _better(self, keyword: str, otherwise: str, differs: Callable[[Spec], bool]) -> str:
        outscored = any(differs(x.spec) and x.score < self.chosen.score for x in self.search.ranked)
        if keyword in self.grounds and outscored:
            return f", {self.grounds[keyword]}."
        lead = self._lead(differs)
        if lead is None:
            return f", as no sound model was found with {otherwise}."
        strength = next((word for least, word in _EVIDENCE if lead >= least), "slightly ")
        return f", predicting {strength}better than {otherwise} (by {lead:,.1f} in score)."

    def _needless(self, term: str, differs: Callable[[Spec], bool]) -> str:
        lead = self._lead(differs)
        if lead is None:
            return f", as no sound model was found with {term}."
        return f", as a model with {term} scores {lead:,.1f} worse."

    def _lead(self, differs: Callable[[Spec], bool]) -> float | None:
        """Over the best such model, leaving aside any that only an objection kept from winning."""
        leads = (one.score - self.chosen.score for one in self.search.ranked if differs(one.spec))
        return next((lead for lead in leads if 0 <= lead < math.inf), None)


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
