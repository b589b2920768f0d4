"""Predictions averaged over several sets of parameters; for most methods, over just one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats
from lmcore.base.threads import one_blas_thread
from lmcore.estimation.averaging import NUDGE, Ensemble
from lmcore.results.distribution import Mixture
from lmcore.results.predictor import Prediction, Predictor
from lmcore.terms.observations import Observations

Predict = Callable[[Predictor], Prediction]


@dataclass(frozen=True, eq=False)
class Predictors:
    weights: Floats
    members: list[Predictor]
    df: float = math.inf  # of σ
    arma_errors: Floats = field(default_factory=lambda: np.zeros((0, 0)))

    @classmethod
    def of(cls, ensemble: Ensemble, data: Observations) -> "Predictors":
        kept = ensemble.weighted
        members = [Predictor(ensemble.spec, data, member.values, member.cov) for member in kept]
        weights = np.array([member.weight for member in kept])
        return cls(weights, members, ensemble.df, ensemble.arma_errors)

    @one_blas_thread()
    def mixture(self, predict: Predict, wanted: Flags | None = None) -> Mixture:
        """Values that are not `wanted` are left as NaN, which costs nothing later."""
        centres, scales = [], []
        for member in self.members:
            prediction = predict(member)
            centres.append(
                prediction.mean if wanted is None else np.where(wanted, prediction.mean, np.nan)
            )
            scales.append(prediction.sd)
        shared = self._arma_effects(predict, len(scales[0]))
        spreads = np.hypot(scales, np.sqrt(np.nansum(shared**2, axis=0)))
        return Mixture(self.weights, np.array(centres), spreads, self.df)

    @one_blas_thread()
    def paths(
        self,
        future: pd.DataFrame,
        count: int,
        rng: np.random.Generator,
        weights: Floats | None = None,
    ) -> Floats:
        """(count, steps), each from a member drawn by its weight, or by these `weights`."""
        steps = len(future)
        shared = self._arma_effects(lambda member: member.forecast(future), steps)
        drawn = np.empty((count, steps))
        chosen = rng.choice(
            len(self.members), count, p=self.weights if weights is None else weights
        )
        for number in np.unique(chosen):
            size, member = int(np.count_nonzero(chosen == number)), self.members[number]
            forecast = member.forecast(future)
            effects = np.vstack([forecast.effects, shared])
            errors = member.forecast_errors(steps, size, rng)
            errors += rng.standard_normal((size, len(effects))) @ effects
            if math.isfinite(self.df):
                errors *= np.sqrt(self.df / rng.chisquare(self.df, (size, 1)))
            drawn[chosen == number] = forecast.mean + errors
        return drawn

    def _arma_effects(self, predict: Predict, n: int) -> Floats:
        """They differ little between members, so the likeliest one's serve for all."""
        if not len(self.arma_errors):
            return np.zeros((0, n))
        likeliest = replace(self.members[self.weights.argmax()], cov=None)
        centre = predict(likeliest).mean
        nudged = (replace(likeliest, values=likeliest.values + NUDGE * x) for x in self.arma_errors)
        return np.array([(predict(member).mean - centre) / NUDGE for member in nudged])
