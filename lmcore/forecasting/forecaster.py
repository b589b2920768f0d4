"""Weighted models and one model of the shocks, as one mixture and one set of paths."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats, Integers
from lmcore.base.threads import one_blas_thread
from lmcore.estimation.averaging import NUDGE
from lmcore.forecasting.events import Recurrence
from lmcore.forecasting.mixture import Mixture
from lmcore.forecasting.predictor import Prediction, Predictor
from lmcore.forecasting.spread import Spread, Tails

Predict = Callable[[Predictor], Prediction]


class Member(NamedTuple):
    predictor: Predictor
    weight: float  # its share of the forecast
    spread: float  # its share of the distribution of the errors


@dataclass(frozen=True, eq=False)
class Forecaster:
    """The members with a share of the spread are one model, at several values of d.

    Each of the others moves that model's whole distribution to its own mean. Its own spread is not
    used, being often wide only because it fits worse.
    """

    members: Sequence[Member]
    spread: Spread
    df: float = math.inf  # of σ
    arma_errors: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    recurrence: Recurrence | None = None

    def forecasts(self, predict: Predict, known: Integers, steps: Integers) -> Mixture:
        """Of what `predict` gives: each from the first `known` time points, so many `steps` on."""
        tails, stretch = self.spread.ahead(known, steps), self.spread.stretch(known)
        mixture = self.mixture(predict, tails, stretch)
        return self.recurrence.widened(mixture, steps) if self.recurrence else mixture

    @one_blas_thread()
    def mixture(self, predict: Predict, tails: Tails, stretch: Floats | float = 1.0) -> Mixture:
        own = [predict(member.predictor) for member in self._own]
        centres, weights = np.array([one.mean for one in own]), self._spread_weights
        shared = np.nansum(self._arma_effects(predict, centres.shape[1]) ** 2, axis=0)
        scales = [one._replace(variance=tails.factor**2 * one.variance + shared).sd for one in own]
        shares, means = self._means(predict, centres)
        offsets = stretch * (centres - weights @ centres)
        with np.errstate(divide="ignore"):
            df = 1 / (1 / np.asarray(tails.df) + 1 / self.df)
        return Mixture(
            np.outer(shares, weights).reshape(-1, 1),
            np.concatenate([mean + offsets for mean in means]),
            np.tile(stretch * np.array(scales), (len(shares), 1)),
            df,
            not self.spread.shocks.are_normal,
        )

    @one_blas_thread()
    def paths(self, future: pd.DataFrame, count: int, rng: np.random.Generator) -> Floats:
        """(count, steps), with the distribution of `forecasts` at each step."""
        steps, own, weights = len(future), self._own, self._spread_weights
        forecasts = [member.predictor.forecast(future) for member in own]
        centres = np.array([forecast.mean for forecast in forecasts])
        shared = self._arma_effects(lambda one: one.forecast(future), steps)
        errors, chosen = np.empty((count, steps)), rng.choice(len(own), count, p=weights)
        for number in np.unique(chosen):
            size, predictor = int(np.count_nonzero(chosen == number)), own[number].predictor
            shocks = self.spread.draw(size, predictor.unseen + steps, rng)
            drawn = predictor.forecast_errors(shocks, rng)
            effects = np.vstack([forecasts[number].effects, shared])
            drawn += rng.standard_normal((size, len(effects))) @ effects
            if math.isfinite(self.df):
                drawn *= np.sqrt(self.df / rng.chisquare(self.df, (size, 1)))
            errors[chosen == number] = drawn + (centres[number] - weights @ centres)
        errors *= self.spread.stretch(np.array([len(own[0].predictor.data.series)]))
        shares, means = self._means(lambda one: one.forecast(future), centres)
        errors += means[rng.choice(len(shares), count, p=shares)]
        return errors + self.recurrence.draw(count, steps, rng) if self.recurrence else errors

    @property
    def _own(self) -> list[Member]:
        return [member for member in self.members if member.spread]

    @property
    def _spread_weights(self) -> Floats:
        return np.array([member.spread for member in self._own])

    def _means(self, predict: Predict, centres: Floats) -> tuple[Floats, Floats]:
        """The share and the mean of the model that gives the spread, and of each other member."""
        weights = np.array([member.weight for member in self._own])
        others = [member for member in self.members if not member.spread]
        shares = np.array([weights.sum(), *(member.weight for member in others)])
        means = [predict(member.predictor).mean for member in others]
        return shares / shares.sum(), np.array([weights / weights.sum() @ centres, *means])

    def _arma_effects(self, predict: Predict, n: int) -> Floats:
        """They differ little between members, so the likeliest one's serve for all."""
        if not len(self.arma_errors):
            return np.zeros((0, n))
        likeliest = replace(max(self._own, key=lambda member: member.weight).predictor, cov=None)
        centre, params = predict(likeliest).mean, likeliest.params
        nudged = (replace(params, values=params.values + NUDGE * x) for x in self.arma_errors)
        means = [predict(replace(likeliest, params=one)).mean for one in nudged]
        return np.asarray((np.array(means) - centre) / NUDGE)
