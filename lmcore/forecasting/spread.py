"""How the size and the tails of the shocks carry into predictions."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from lmcore.base.arrays import Floats, Integers
from lmcore.estimation.values import Parameters
from lmcore.forecasting.predictor import Predictor
from lmcore.process.shocks import Shocks

# A sum of t shocks has no closed form. At these horizons it is simulated, always from the same
# numbers, and taken as the t with the same two quantiles. Past the last, its shape stays.
_HORIZONS = np.unique(np.append(np.arange(1, 25), np.geomspace(24, 384, 17).round())).astype(int)
_PATHS = 16_384
_MATCHED = np.array([2 / 3, 0.95])  # as central intervals
_INVERSE_DF = np.linspace(1e-4, 1 / 2.05, 60)

_CAP = 4.0  # of a squared residual, in variances
_NORMAL_CAPPED_MEAN = special.chdtr(3, _CAP) + _CAP * special.chdtrc(1, _CAP)
_FEWEST_RESIDUALS, _MOST_RESIDUALS = 10, 1_000
_LEAST_SIZE = 0.5
_HALF_WEIGHT_AGE = 6
_ROUNDS = 10


class Tails(NamedTuple):
    """An error is Student's t with this df, times `factor`, times its sd under normal shocks."""

    factor: Floats | float = 1.0
    df: Floats | float = math.inf


@dataclass(frozen=True, eq=False)
class Spread:
    """The shocks of one model. `known` counts the time points that a prediction may use."""

    predictor: Predictor
    recency: float = 0.0  # a forecast's spread follows the recent residuals to this power

    @cached_property
    def shocks(self) -> Shocks:
        return self.predictor.params.shocks

    @cached_property
    def log_scales(self) -> Floats:
        """λ at each time, and at the next."""
        if not self.shocks.reaction:
            return np.zeros(len(self.predictor.data.values) + 1)
        return self.shocks.log_scales(self.predictor.innovations)

    @property
    def residuals(self) -> Floats:
        """Of variance 1."""
        return self.predictor.innovations * np.exp(-self.log_scales[:-1]) / self.shocks.sd

    def adopted(self, other: Predictor) -> Predictor:
        """Another model of the same data, with the σ that suits it under this one's moving scale.

        Where λ is persistent, σ and the level of λ can trade places, as d changes.
        """
        if not self.shocks.reaction:
            return other
        ratio = math.exp(Spread(other).log_scales.mean() - self.log_scales.mean())
        sizes = {
            x: ratio * other.params.named[x] for x in ("sigma", *["noise"] * other.data.spec.noise)
        }
        return replace(other, params=Parameters.of(other.params.spec, other.params.named | sizes))

    def one_step(self) -> Tails:
        return Tails(np.exp(self.log_scales[:-1]), self.shocks.df)

    def in_gaps(self) -> Tails:
        """The scale in a gap lies between those that its two sides foresee."""
        if not self.shocks.reaction:
            return Tails(1.0, self.shocks.df)
        backwards = self.shocks.log_scales(self.predictor.innovations[::-1])[-2::-1]
        seen = ~np.isnan(self.predictor.innovations)
        sides = np.array([np.cumsum(seen) > 0, np.cumsum(seen[::-1])[::-1] > 0])
        logs = (sides * [self.log_scales[:-1], backwards]).sum(axis=0) / sides.sum(axis=0).clip(1)
        lost = int(self.predictor.data.transform.differenced)
        return Tails(np.exp(np.pad(logs, (lost, 0), mode="edge")), self.shocks.df)

    def ahead(self, known: Integers, steps: Integers) -> Tails:
        if self.shocks.are_normal:
            return Tails()
        horizons = _HORIZONS[: np.searchsorted(_HORIZONS, steps.max()) + 1]
        count, responses = horizons[-1], self.predictor.responses(int(horizons[-1]))
        weights = np.array([np.pad(responses[h - 1 :: -1], (0, count - h)) for h in horizons])
        weights /= np.linalg.norm(weights, axis=1, keepdims=True)
        factors, inverse_df = _as_student(weights @ _usual_shocks(self.shocks, int(count)))
        factors[0], inverse_df[0] = 1.0, 1 / self.shocks.df

        # The present scale fades by ρ a step, whatever the shocks to come add to it.
        ends, origins = np.unique(known, return_inverse=True)
        fading = np.outer(self.shocks.persistence ** np.arange(count), self._log_scale_at(ends))
        logs = np.log(factors[:, np.newaxis] ** 2 * (weights**2 @ np.exp(2 * fading))) / 2
        place = np.interp(np.log(steps), np.log(horizons), np.arange(len(horizons)))
        below, above, part = np.floor(place).astype(int), np.ceil(place).astype(int), place % 1
        factor = np.exp((1 - part) * logs[below, origins] + part * logs[above, origins])
        return Tails(factor, 1 / np.interp(place, np.arange(len(horizons)), inverse_df))

    def draw(self, paths: int, steps: int, rng: np.random.Generator) -> Floats:
        """The next shocks, in units of σ."""
        return self.shocks.draw((paths, steps), self.log_scales[-1], rng)

    def stretch(self, known: Integers) -> Floats:
        """By how much `recency` widens each forecast."""
        if not self.recency:
            return np.ones(1)
        ends, places = np.unique(known - self._lost, return_inverse=True)
        residuals = self.residuals
        return np.array([recent_size(residuals[:end]) for end in ends])[places] ** self.recency

    def _log_scale_at(self, known: Integers) -> Floats:
        return np.asarray(self.log_scales[known - self._lost])

    @property
    def _lost(self) -> int:
        """The first time point has no change."""
        return int(self.predictor.data.transform.differenced)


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


@lru_cache(maxsize=2)
def _usual_shocks(shocks: Shocks, steps: int) -> Floats:
    """(steps, paths) from λ = 0. Each step shuffles the same quantiles, which lessens the noise."""
    half = special.stdtrit(shocks.df, (np.arange(_PATHS // 2) + 0.5) / _PATHS)
    rng, quantiles = np.random.default_rng(0), np.append(half, -half)
    return shocks.scaled(np.array([rng.permutation(quantiles) for _ in range(steps)]), 0.0)


def _as_student(errors: Floats) -> tuple[Floats, Floats]:
    """For each row, the scale and 1 / df of the t that has its two central intervals."""
    inner, outer = np.quantile(np.abs(errors), _MATCHED, axis=1)
    theirs = special.stdtrit(1 / _INVERSE_DF, (1 + _MATCHED[:, np.newaxis]) / 2)
    inverse_df = np.interp(outer / inner, theirs[1] / theirs[0], _INVERSE_DF)
    return outer / special.stdtrit(1 / inverse_df, (1 + _MATCHED[1]) / 2), inverse_df
