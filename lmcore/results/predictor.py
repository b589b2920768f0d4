"""Predictions from one set of parameters, on the scale of the transform's power."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.threads import one_blas_thread
from lmcore.estimation.parameters import ArfimaParams, ParameterSpace
from lmcore.filtering import prediction
from lmcore.filtering.integration import carry_weights
from lmcore.filtering.prediction import Moments, running_sums
from lmcore.filtering.statespace import StateSpace, state_space
from lmcore.terms.observations import Observations
from lmcore.terms.spec import Spec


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

    spec: Spec
    data: Observations
    values: Floats  # of `spec.names(diff)`
    cov: Floats | None = None
    skips_latest: bool = False  # whether a forecast takes the last observed value as missing

    @property
    def diff(self) -> int:
        return int(self.values[0] >= 0.5)

    @property
    def can_start(self) -> bool:
        """Whether the data fix every value that the differences start from."""
        times = np.flatnonzero(~np.isnan(self.data.values))[: -1 if self.skips_latest else None]
        lags = self.spec.differences(self.diff)
        enough = len(times) >= max(sum(lags), self.skips_latest)
        return enough and all(len(np.unique(times % lag)) == lag for lag in lags)

    @cached_property
    def arfima(self) -> ArfimaParams:
        """Of the stationary series."""
        values = np.append(self.values[0] - self.diff, self.values[1 : self._first_coefficient])
        return ParameterSpace(self.spec.factors).expand(values)

    @property
    def coefficients(self) -> Floats:
        return self.values[self._first_coefficient : -1]

    @one_blas_thread()
    def loglike(self) -> float:
        """Of the data as given."""
        errors = (
            self.data.values - self.coefficients @ self.data.design(self.spec, self.diff).columns
        )
        seen = np.flatnonzero(~np.isnan(errors))
        system = self.system(seen[-1] - seen[0] + 1 - len(self.carry))
        density = prediction.loglike(system, errors, self.carry, self.values[-1])
        return density + self.data.log_jacobian(self.spec.differences(self.diff))

    def one_step(self, future: pd.DataFrame | None = None, *, levels: bool = True) -> Prediction:
        """Each value from those before it, then a forecast for each row of `future`.

        Where the transform took differences, they are summed from the last observed level,
        unless `levels` is off.
        """
        design = self.data.design(self.spec, self.diff, future).columns
        steps = design.shape[1] - len(self.data.values)
        values, system = (
            np.append(self.data.values, [np.nan] * steps),
            self.system(design.shape[1]),
        )
        if not (levels and self.data.transform.differenced):
            return self.through(lambda x: prediction.predict(system, x, self.carry), values, design)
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

    def impute(self) -> Prediction:
        values, design = self.data.values, self.data.design(self.spec, self.diff).columns
        differences = self.spec.differences(self.diff)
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

    @one_blas_thread()
    def random_part(self, reach: int) -> Floats:
        """The series less its regression, with its gaps filled, and `reach` more at each end."""
        errors = (
            self.data.values - self.coefficients @ self.data.design(self.spec, self.diff).columns
        )
        padded = np.pad(errors, reach, constant_values=np.nan)[np.newaxis]
        return prediction.impute(self.system(padded.shape[1]), padded, self.carry).means[0]

    def forecast_errors(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        """Joint draws, (paths, steps), of what the forecast misses were the parameters known."""
        values, skipped = self.data.values, 0
        if self.data.transform.differenced:  # the sum starts at the last observed level
            skipped = int(np.isnan(self.levels[::-1]).argmin())
            values = values[: len(values) - skipped]
        system = self.system(len(self.data.values) + steps)
        errors = prediction.forecast_errors(
            system, values, self.carry, (paths, skipped + steps), rng
        )
        if self.data.transform.differenced:
            errors = np.cumsum(errors, axis=1)
        return self.values[-1] * errors[:, skipped:]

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
        errors = values - self.coefficients @ design
        allowed_for = np.nan_to_num(design[: 0 if self.cov is None else None])
        means, variance = rule(np.vstack([errors, allowed_for]))
        effects = np.zeros((0, len(values)))
        if self.cov is not None and len(design):
            block = slice(self._first_coefficient, -1)
            effects = _root(self.cov[block, block]).T @ (targets - means[1:])
        return Prediction(
            means[0] + self.coefficients @ targets, self.values[-1] ** 2 * variance, effects
        )

    @property
    def _first_coefficient(self) -> int:
        return 1 + len(self.spec.arma_names)

    @cached_property
    def carry(self) -> Floats:
        return carry_weights(self.spec.differences(self.diff))

    @property
    def levels(self) -> Floats:
        """The series under the power alone, before any difference that the transform takes."""
        levels: Floats = self.data.transform.levels(self.data.series).to_numpy()
        return levels

    def system(self, n: int) -> StateSpace:
        """For n time points."""
        return state_space(*self.arfima, n, self.spec.m)


def _root(cov: Floats) -> Floats:
    """R with RR' = cov, whatever the units, and even if it is singular to rounding."""
    sizes = np.sqrt(np.diag(cov))
    eigenvalues, vectors = np.linalg.eigh(cov / np.outer(sizes, sizes))
    return sizes[:, np.newaxis] * vectors * np.sqrt(np.maximum(eigenvalues, 0))
