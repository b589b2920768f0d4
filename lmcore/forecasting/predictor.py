"""Predictions from one set of parameters, on the scale of the transform's power."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.intervals import normal_quantile
from lmcore.base.threads import one_blas_thread
from lmcore.estimation.values import Parameters
from lmcore.filtering import prediction
from lmcore.filtering.integration import carry_weights
from lmcore.filtering.prediction import Moments, running_sums
from lmcore.filtering.statespace import StateSpace
from lmcore.model import predict_centred
from lmcore.process.shocks import Shocks
from lmcore.terms.observations import Observations
from lmcore.timeline.series import future_index

_LONG_PAST = 200
_NEAR_FUTURE = 50


class Prediction(NamedTuple):
    mean: Floats
    variance: Floats  # were the parameters known
    effects: Floats  # (k, n) on the mean, of independent standard normal errors in the estimates

    @property
    def sd(self) -> Floats:
        total = np.sqrt(self.variance + np.square(self.effects).sum(axis=0))
        return np.where(np.isnan(self.mean), np.inf, total)

    def tail(self, steps: int) -> "Prediction":
        return Prediction(*(part[..., -steps:].copy() for part in self))


@dataclass(frozen=True, eq=False)
class Predictor:
    """With `cov`, predictions allow for the errors of the regression coefficients."""

    data: Observations
    params: Parameters
    cov: Floats | None = None
    skips_latest: bool = False  # whether a forecast takes the last observed value as missing

    @property
    def diff(self) -> int:
        return self.params.diff

    @property
    def can_start(self) -> bool:
        """Whether the data fix every value that the differences start from."""
        times = np.flatnonzero(~np.isnan(self.data.values))[: -1 if self.skips_latest else None]
        lags = self.data.spec.differences(self.diff)
        enough = len(times) >= max(sum(lags), self.skips_latest)
        return enough and all(len(np.unique(times % lag)) == lag for lag in lags)

    @property
    def regression(self) -> Floats:
        return self.params.coefficients @ self.data.design(self.diff).columns

    @property
    def errors(self) -> Floats:
        """The series less its regression."""
        return self.data.values - self.regression

    @cached_property
    def innovations(self) -> Floats:
        """The shocks in units of σ, as one-step errors show them; NaN where there is none."""
        predicted = replace(self, cov=None).one_step(levels=False)
        return (self.data.values - predicted.mean) / predicted.sd

    @property
    def lopsidedness(self) -> float:
        """The mean shock in standard errors, as far as skew explains it, and not a missing drift.

        A t that is fitted to skewed shocks is centred on their mode.
        """
        shocks = self.innovations[~np.isnan(self.innovations)]
        bias = min(abs(shocks.mean()), abs(shocks.mean() - np.median(shocks)))
        return float(bias * len(shocks) / np.linalg.norm(shocks))

    @one_blas_thread()
    def loglike(self) -> float:
        """Of the data as given."""
        errors, shocks = self.errors, self.params.shocks
        seen = np.flatnonzero(~np.isnan(errors))
        system = self.system(seen[-1] - seen[0] + 1 - len(self.carry))
        density = prediction.loglike(system, errors, self.carry, self.params.sigma)
        if not shocks.are_normal:
            density += shocks.log_density(self.innovations) - Shocks().log_density(self.innovations)
        return density + self.data.log_jacobian(self.data.spec.differences(self.diff))

    def one_step(self, future: pd.DataFrame | None = None, *, levels: bool = True) -> Prediction:
        """Each value from those before it, then a forecast for each row of `future`.

        Where the transform took differences, they are summed from the last observed level,
        unless `levels` is off.
        """
        design = self.data.design(self.diff, future).columns
        steps = design.shape[1] - len(self.data.values)
        values, system = (
            np.append(self.data.values, [np.nan] * steps),
            self.system(design.shape[1]),
        )
        if not (levels and self.data.transform.differenced):
            return self.through(lambda x: predict_centred(system, x, self.carry), values, design)
        previous = pd.Series(np.append(self.levels, [np.nan] * steps)[:-1])
        restart = previous.notna().to_numpy(copy=True)
        mean, variance, effects = self.through(
            lambda x: prediction.predict(system, x, self.carry, restart),
            values,
            design,
            running_sums(design, restart),
        )
        return Prediction(mean + previous.ffill().to_numpy(), variance, effects)

    def forecast(self, future: pd.DataFrame) -> Prediction:
        if self.skips_latest:
            data = self.data.without_latest()
            return replace(self, data=data, skips_latest=False).forecast(future)
        return self.one_step(future).tail(len(future))

    def lowest_limit(self) -> float:
        """Of the next 95% intervals or, where those need regressors, of the one-step ones."""
        if self.data.exog is None:
            steps = max(min(_NEAR_FUTURE, len(self.data.series) // 4), 1)
            predicted = self.forecast(
                pd.DataFrame(index=future_index(self.data.series.index, steps))
            )
        else:
            predicted = self.one_step()
        return float(np.nanmin(predicted.mean - normal_quantile(0.95) * predicted.sd))

    def impute(self) -> Prediction:
        values, design = self.data.values, self.data.design(self.diff).columns
        differences = self.data.spec.differences(self.diff)
        if self.data.transform.differenced:  # unlike the changes, the levels show where a gap ends
            if np.isnan(design).any():
                raise InputError(
                    "A level sums all the changes before it, so gaps cannot be filled under a "
                    "difference when a regressor has missing values. Fit the levels with diff=1."
                )
            values, differences = self.levels, (*differences, 1)
            design = np.cumsum(np.pad(design, ((0, 0), (1, 0))), axis=1)
        system, carry = self.system(len(values)), carry_weights(differences)
        return self.through(lambda x: prediction.impute(system, x, carry), values, design)

    def total(self, future: pd.DataFrame) -> Prediction:
        """The sum of the forecasts, for a transform that takes no difference."""
        data, design = self.data, self.data.design(self.diff, future).columns
        if self.skips_latest:
            data = data.without_latest()
        values, system = (
            np.append(data.values, [np.nan] * len(future)),
            self.system(design.shape[1]),
        )
        restart = np.arange(len(values)) <= len(data.values)
        return self.through(
            lambda x: prediction.predict(system, x, self.carry, restart),
            values,
            design,
            running_sums(design, restart),
        ).tail(1)

    @one_blas_thread()
    def random_part(self, reach: int) -> Floats:
        """The errors with their gaps filled, and `reach` more at each end."""
        padded = np.pad(self.errors, reach, constant_values=np.nan)[np.newaxis]
        return prediction.impute(self.system(padded.shape[1]), padded, self.carry).means[0]

    @one_blas_thread()
    def noise(self) -> Floats:
        """The added noise at each time, as all the data show it."""
        weighted = prediction.precision_times(
            self.system(len(self.errors)), self.errors, self.carry
        )
        return (self.params.named["noise"] / self.params.sigma) ** 2 * weighted

    @property
    def unseen(self) -> int:
        """The changes since the last observed level, from which a sum of changes starts."""
        return int(np.isnan(self.levels[::-1]).argmin()) if self.data.transform.differenced else 0

    def forecast_errors(self, shocks: Floats, rng: np.random.Generator) -> Floats:
        """What the forecasts would miss under rows of `shocks`, the first for `unseen` times."""
        values = self.data.values[: len(self.data.values) - self.unseen]
        system = self.system(len(values) + shocks.shape[1])
        errors = prediction.forecast_errors(system, values, self.carry, shocks, rng)
        if self.data.transform.differenced:
            errors = np.cumsum(errors, axis=1)
        return self.params.sigma * errors[:, self.unseen :]

    def responses(self, steps: int) -> Floats:
        """The effect of one shock on the next values, after a long past."""
        past, impulse = np.zeros(len(self.carry) + _LONG_PAST), np.eye(1, steps)
        system, rng = self.system(len(past) + steps), np.random.default_rng(0)
        effects = prediction.forecast_errors(system, past, self.carry, impulse, rng)[0]
        return np.cumsum(effects) if self.data.transform.differenced else effects

    @one_blas_thread()
    def through(
        self,
        rule: Callable[[Floats], Moments],
        values: Floats,
        design: Floats,
        targets: Floats | None = None,
    ) -> Prediction:
        """Apply a linear rule to the series less its regression, and add back that of `targets`."""
        targets = design if targets is None else targets
        errors = values - self.params.coefficients @ design
        allowed_for = np.nan_to_num(design[: 0 if self.cov is None else None])
        means, variance = rule(np.vstack([errors, allowed_for]))
        effects = np.zeros((0, len(values)))
        if self.cov is not None and len(design):
            block = self.params.regression
            effects = _root(self.cov[block, block]).T @ (targets - means[1:])
        return Prediction(
            means[0] + self.params.coefficients @ targets, self.params.sigma**2 * variance, effects
        )

    @cached_property
    def carry(self) -> Floats:
        return carry_weights(self.data.spec.differences(self.diff))

    @property
    def levels(self) -> Floats:
        """The series under the power alone, before any difference that the transform takes."""
        levels: Floats = self.data.transform.levels(self.data.usable).to_numpy()
        return levels

    def system(self, n: int) -> StateSpace:
        """For n time points."""
        return self.params.process.system(n, self.data.spec.m)


def _root(cov: Floats) -> Floats:
    """R with RR' = cov, whatever the units, and even if it is singular to rounding."""
    sizes = np.sqrt(np.diag(cov))
    eigenvalues, vectors = np.linalg.eigh(cov / np.outer(sizes, sizes))
    return sizes[:, np.newaxis] * vectors * np.sqrt(np.maximum(eigenvalues, 0))
