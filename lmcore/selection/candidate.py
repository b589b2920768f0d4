"""A model under trial, with the events that the search has put into it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from lmcore.estimation.values import Parameters
from lmcore.forecasting import choice as kinds
from lmcore.terms.events import Outlier, Shift
from lmcore.terms.spec import Spec
from lmcore.timeline.labels import label_at


class Found(NamedTuple):
    """A shift or one outlier, by its place in the transformed series."""

    place: int
    lasts: bool


Events = tuple[Found, ...]  # earliest first


@dataclass(frozen=True, eq=False)
class Candidate:
    form: Spec  # without the events
    events: Events = ()
    params: Parameters | None = None  # of the whole model; None if it cannot be fitted
    log_density: float = math.nan
    charge: float = math.nan
    objection: str = ""  # why it should not be chosen
    sizes: tuple[float, ...] = ()  # of the events
    se: float = math.nan  # of d

    @property
    def spec(self) -> Spec:
        return self.form if self.params is None else self.params.spec

    @property
    def d(self) -> float:
        return math.nan if self.params is None else self.params.d

    @property
    def score(self) -> float:
        """Lower is better."""
        return math.inf if self.params is None else self.charge - 2 * self.log_density

    @property
    def rank(self) -> tuple[bool, float]:
        return bool(self.objection), self.score

    @property
    def kind(self) -> str:
        """The explanation that it gives of the series' persistence."""
        if self.form.d is None:
            return kinds.FRACTIONAL
        if self.form.d:
            return kinds.UNIT_ROOT
        if any(event.lasts for event in self.events):
            return kinds.SHIFTS
        is_drift = bool(self.form.differences(0))
        return kinds.TREND if self.form.trend.is_sloped and not is_drift else kinds.SHORT

    @property
    def moves_on(self) -> bool:
        """Whether the modelled series has a slope or wanders, unless it is one of changes."""
        wanders = self.form.trend.is_sloped or self.form.differences(int(self.d >= 0.5))
        return bool(wanders) and not self.form.transform.differenced


def runs(events: Events) -> list[list[Found]]:
    """Each shift alone, and neighbouring outliers together."""
    joined: list[list[Found]] = []
    for event in sorted(events, key=lambda one: (one.lasts, one.place)):
        if joined and not event.lasts and joined[-1][-1] == (event.place - 1, False):
            joined[-1].append(event)
        else:
            joined.append([event])
    return sorted(joined)


def as_terms(events: Events, index: pd.Index) -> list[Shift | Outlier]:
    ends = ((run[0], label_at(index, run[0].place), run[-1].place) for run in runs(events))
    return [
        Shift(at) if one.lasts else Outlier(at, label_at(index, last)) for one, at, last in ends
    ]
