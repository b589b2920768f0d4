"""Forecasts that allow for the ways in which a chosen model is most often wrong.

Other models move its whole distribution to their own means. Their spreads are not used, as those
are often wide only because they fit worse.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.threads import one_blas_thread
from lmcore.results.choice import Hedges, RunnerUp
from lmcore.results.distribution import Mixture
from lmcore.results.mixing import Predict, Predictors
from lmcore.results.predictor import Predictor

_CAP = 4.0  # of a squared residual, in variances
_NORMAL_CAPPED_MEAN = special.chdtr(3, _CAP) + _CAP * special.chdtrc(1, _CAP)
_FEWEST_RESIDUALS, _MOST_RESIDUALS = 10, 1_000
_LEAST_SIZE = 0.5
_HALF_WEIGHT_AGE = 6
_ROUNDS = 10


@dataclass(frozen=True, eq=False)
class Hedged:
    """Forecasts as `Predictors` does. `fitted` is the chosen model at its estimates."""

    chosen: Predictors
    fitted: Predictor
    residuals: Floats
    runners_up: Sequence[RunnerUp]
    hedges: Hedges

    @one_blas_thread()
    def mixture(self, predict: Predict, known: ArrayLike) -> Mixture:
        """`known` is the number of the series' time points that each forecast may use."""
        own = self.chosen.mixture(predict)
        shares, means = self._means(predict, own.centres)
        weights, stretch = self._spread_weights, self._stretch(known)
        offsets = stretch * (own.centres - weights @ own.centres)
        return Mixture(
            np.outer(shares, weights).ravel(),
            np.concatenate([mean + offsets for mean in means]),
            np.tile(stretch * own.scales, (len(shares), 1)),
            own.df,
        )

    @one_blas_thread()
    def paths(self, future: pd.DataFrame, count: int, rng: np.random.Generator) -> Floats:
        """(count, steps), with the distribution of `mixture` at each step."""
        centres = np.array([member.forecast(future).mean for member in self.chosen.members])
        shares, means = self._means(lambda other: other.forecast(future), centres)
        drawn = self.chosen.paths(future, count, rng, self._spread_weights)
        errors = self._stretch(len(self.fitted.data.series)) * (
            drawn - self._spread_weights @ centres
        )
        return np.asarray(means[rng.choice(len(shares), count, p=shares)] + errors)

    def _means(self, predict: Predict, centres: Floats) -> tuple[Floats, Floats]:
        """The share and the mean of the chosen model, and of each other one."""
        shares = [share for _, share in self._others]
        means = [predict(other).mean for other, _ in self._others]
        own = self.chosen.weights @ centres
        return np.array([1 - sum(shares), *shares]), np.array([own, *means])

    @cached_property
    def _others(self) -> list[tuple[Predictor, float]]:
        """One whose differences need more of a start than the data give leaves its share."""
        data = self.fitted.data
        others = [(Predictor(one.spec, data, one.values), one.weight) for one in self.runners_up]
        if self.hedges.fluke:
            others.append((replace(self.fitted, skips_latest=True), self.hedges.fluke))
        return [(other, share) for other, share in others if other.can_start]

    @cached_property
    def _spread_weights(self) -> Floats:
        excess = np.maximum([member.values[0] - 1 for member in self.chosen.members], 0.0)
        logs = np.log(self.chosen.weights) - self.hedges.restraint * excess**2
        return np.asarray(special.softmax(logs))

    def _stretch(self, known: ArrayLike) -> Floats:
        if not self.hedges.recency:
            return np.ones(1)
        ends, places = np.unique(known, return_inverse=True)
        lost = self.fitted.data.transform.differenced  # the first time point has no change
        sizes = np.array([recent_size(self.residuals[: end - lost]) for end in ends])
        return np.asarray(sizes[places] ** self.hedges.recency)


def recent_size(residuals: Floats) -> float:
    """The size of the usual recent residual, against that of all. Near 1 if they are normal.

    This is Huber's estimate of scale, in which no single residual counts for much, with weights
    that fall as the inverse of the age.
    """
    squares = residuals[~np.isnan(residuals)][::-1][:_MOST_RESIDUALS] ** 2
    if len(squares) < _FEWEST_RESIDUALS or not squares.any():
        return 1.0
    weights = 1 / (_HALF_WEIGHT_AGE + np.arange(len(squares)))
    weights /= weights.sum() * _NORMAL_CAPPED_MEAN
    variance = overall = squares.mean()
    for _ in range(_ROUNDS):
        variance = weights @ np.minimum(squares, _CAP * variance)
    return max(math.sqrt(variance / overall), _LEAST_SIZE)
