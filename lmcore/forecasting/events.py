"""The sizes of a model's shifts and outliers, and the chance of more like them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats, Integers
from lmcore.forecasting.choice import Hedges
from lmcore.forecasting.mixture import Mixture
from lmcore.forecasting.predictor import Predictor
from lmcore.terms.events import Outlier, Shift


class Event(NamedTuple):
    term: Shift | Outlier
    places: Integers  # in the transformed series
    size: float  # of a run of outliers, that of its furthest value; NaN if none is observed

    @property
    def lasts(self) -> bool:
        return isinstance(self.term, Shift)


def events_of(predictor: Predictor) -> list[Event]:
    """Those within its data, earliest first."""
    data, found = predictor.data, []
    if data.hidden.any():
        misses = data.transformed.to_numpy() - predictor.regression - predictor.random_part(0)
    for term in data.spec.events:
        if len(places := np.flatnonzero(term.times(data.frame()))):
            if isinstance(term, Shift):
                size = predictor.params.named[term.name]
            else:
                size = misses[places[np.nan_to_num(np.abs(misses[places]), nan=-1).argmax()]]
            found.append(Event(term, places, float(size)))
    return sorted(found, key=lambda event: event.places[0])


@dataclass(frozen=True, eq=False)
class Recurrence:
    """Events come again by chance: an outlier as it was, and a shift either way."""

    outliers: Floats  # sizes
    shifts: Floats
    outlier_rate: float  # of each size, in a step
    shift_rate: float

    @classmethod
    def of(cls, hedges: Hedges, count: int) -> Recurrence:
        """Each outlier recurs once in a record of this length."""
        shifts, rate = np.array([*hedges.shifts, *np.negative(hedges.shifts)]), 1 / (count + 1)
        return cls(np.array(hedges.outliers), shifts, rate, rate * hedges.recurrence / 2)

    def widened(self, mixture: Mixture, steps: Integers) -> Mixture:
        """With a part for each event, which has the mean and spread of all the others."""
        expected = self.shift_rate * len(self.shifts) * steps
        shifted = -np.expm1(-expected)
        # Several shifts add up to about the root of their number.
        sizes = np.vstack(
            [
                np.outer(self.outliers, np.ones(len(steps))),
                np.outer(self.shifts, np.sqrt(expected / np.maximum(shifted, 1e-300))),
            ]
        )
        weights = np.vstack(
            [
                np.outer(np.full(len(self.outliers), self.outlier_rate), 1 - shifted),
                np.outer(np.ones(len(self.shifts)), shifted / max(len(self.shifts), 1)),
            ]
        )
        centre, scale = replace(mixture, df=np.inf).moments()
        return replace(
            mixture,
            weights=np.vstack([mixture.weights * (1 - weights.sum(axis=0)), weights]),
            centres=np.vstack([mixture.centres, centre + sizes]),
            scales=np.vstack([mixture.scales, np.broadcast_to(scale, sizes.shape)]),
        )

    def draw(self, paths: int, steps: int, rng: np.random.Generator) -> Floats:
        """What they add to each path."""

        def some(sizes: Floats, rate: float) -> Floats:
            chances = np.append(np.full(len(sizes), rate), 1 - rate * len(sizes))
            return rng.choice(np.append(sizes, 0.0), (paths, steps), p=chances)

        outliers = some(self.outliers, self.outlier_rate)
        return outliers + some(self.shifts, self.shift_rate).cumsum(axis=1)
