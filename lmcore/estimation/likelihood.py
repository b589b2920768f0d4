"""The likelihood with the regression coefficients, σ and the shocks concentrated out.

With RSS, V and X those of generalised least squares on n observations and k regressors, -2 log L
is, up to a constant,

    plain        n log RSS + log|V|
    restricted   (n - k) log RSS + log|V| + log|X'V⁻¹X|
    modified     (n - k - 2) log RSS + (1 - 2/n) log|V| + log|X'V⁻¹X|   (An and Bloomfield 1993)

The last two allow for X having been fitted, which otherwise pulls d down in short series. Missing
starting values are regressors that all three integrate out.

Under t shocks the term in RSS gives way to their density (see `shocks`), and the others stay.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation.direct import solve_directly
from lmcore.estimation.least_squares import FEW_COLUMNS, regress
from lmcore.estimation.parameters import ArfimaParams, ParameterSpace
from lmcore.estimation.regression import Regression
from lmcore.estimation.shocks import Driven, ShockFitter
from lmcore.filtering.forward import is_precise, whiten_bridged
from lmcore.filtering.statespace import NOTHING
from lmcore.process.shocks import SHOCKS

Criterion: TypeAlias = Literal["plain", "restricted", "modified"]

# Beyond this γ(0)/σ² a search would climb on rounding errors, so a smooth barrier holds it back.
_RELIABLE_VARIANCE = 1e8


class Solution(NamedTuple):
    """Generalised least squares on the scaled columns."""

    squares: float
    log_determinant: float  # of V and of the information on the starting values
    log_information: float  # of X'V⁻¹X
    coefficients: Floats
    factor: Floats  # lower Cholesky factor of X'V⁻¹X
    nobs: int
    variance: float  # γ(0)/σ²
    residuals: Floats  # whitened
    basis: Floats  # the whitened regressors; orthonormal, unless the shocks are normal


class Concentrated(NamedTuple):
    loss: float  # minus the criterion, free of the data's units
    loglike: float  # the plain one
    estimates: Floats  # regression coefficients, σ, then the shocks' parameters
    factor: Floats
    held_back: bool  # by the limit on the variance
    driven: Driven | None  # unless the shocks are normal


@dataclass(frozen=True)
class Likelihood:
    """Exact, or of the MA(m) truncation.

    With `given` it is conditional on that many more time points at the start.
    """

    regression: Regression
    m: int | None = None
    criterion: Criterion = "plain"
    given: int = 0
    shocks: str = "normal"

    def solve(self, params: ArfimaParams, span: int | None = None) -> Solution:
        """With `span`, by the very model that a longer series has."""
        data, unknowns = self.regression, self.regression.unknowns
        system = params.system(span or data.span, self.m)
        white, log_determinant = whiten_bridged(system, data.bridge, self.given)
        squares, log_starts, log_information, coefficients, factor = regress(
            white, unknowns, self.shocks != "normal"
        )
        if math.isnan(log_starts + log_information) or not squares >= 0:
            raise InputError("The regressors cannot be told apart under this model.")
        nobs = white.shape[1] - unknowns
        log_determinant += log_starts
        return Solution(
            squares,
            log_determinant,
            log_information,
            coefficients,
            factor,
            nobs,
            system.variance,
            white[0],
            white[1:],
        )

    def loss(self, params: ArfimaParams) -> float:
        solution = self.solve(params)
        return self._loss(solution, self._driven(solution))

    def objective(self, space: ParameterSpace) -> Callable[[Floats], float]:
        """The loss by the angles of a space. Beyond double precision it is infinite."""
        data = self.regression

        def in_steps(angles: Floats) -> float:
            try:
                return self.loss(space.params(angles))
            except InputError:
                return math.inf

        if self.m is not None or self.shocks != "normal" or len(data.columns) > FEW_COLUMNS:
            return in_steps
        if len(data.bridge.gaps):
            typical = space.params(np.full(space.size, 0.1)).system(data.span)
            if not data.bridge.is_cheaper(typical):
                return in_steps
        noise = space.noise_autocovariances if space.has_noise else NOTHING
        known = (space.layout, space.d_or_nan, noise, *data.bridge.stationary)

        def directly(angles: Floats) -> float:
            squares, logs, log_information, nobs, variance, least = solve_directly(
                angles, *known, self.given, data.unknowns
            )
            if not (
                is_precise(variance, least) and squares > 0 and logs + log_information < math.inf
            ):
                return math.inf
            free = nobs - len(data.least_squares) * (self.criterion != "plain")
            spread = math.log(squares / free)
            return self._criterion(spread, logs, log_information, nobs, free, variance)

        return directly

    def at(self, params: ArfimaParams) -> Concentrated:
        return self.of(self.solve(params))

    def of(self, solution: Solution) -> Concentrated:
        data = self.regression
        n, k, driven = solution.nobs, len(solution.coefficients), self._driven(solution)
        coefficients, variance = solution.coefficients, solution.squares / self._free(solution)
        deviance = solution.squares / variance + n * math.log(2 * math.pi * variance)
        estimates = np.empty(self.concentrated)
        if driven is not None:
            variance, estimates[k + 1 :] = driven.sigma**2, driven.values
            deviance = driven.deviance + (n - self._free(solution)) * math.log(
                2 * math.pi * variance
            )
            shifts = driven.shifts[data.unknowns :]
            coefficients = coefficients + np.linalg.solve(solution.factor.T, shifts)
        deviance += solution.log_determinant + data.log_start_units
        estimates[:k] = data.least_squares + data.to_units @ coefficients
        estimates[k] = data.scale * math.sqrt(variance)
        loglike = -deviance / 2 - n * math.log(data.scale)
        held_back = solution.variance > _RELIABLE_VARIANCE
        loss = self._loss(solution, driven)
        return Concentrated(loss, loglike, estimates, solution.factor, held_back, driven)

    @property
    def concentrated(self) -> int:
        """How many parameters are concentrated out."""
        return len(self.regression.least_squares) + 1 + len(SHOCKS[self.shocks])

    @property
    def degrees_of_freedom(self) -> int:
        return self.regression.nobs - self.given - len(self.regression.least_squares)

    def restricted_loglike(self, loss: float) -> float:
        """A restricted `loss` as a log density in the data's units, constants included."""
        data, free = self.regression, self.degrees_of_freedom
        constant = free * (1 + math.log(2 * math.pi * data.scale**2)) / 2
        return -(loss + constant + float(data.log_sizes.sum()))

    def conditional_covariance(self, point: Concentrated) -> Floats:
        """Of `point.estimates`, were d and the AR and MA coefficients known."""
        data, k = self.regression, len(point.factor)
        to_units = np.eye(self.concentrated)
        to_units[:k, :k], to_units[k, k] = (
            np.linalg.solve(point.factor, data.to_units.T).T,
            data.scale,
        )
        if point.driven is not None:
            own = point.driven.covariance()[data.unknowns :, data.unknowns :]
        else:
            free = self.degrees_of_freedom if self.criterion == "restricted" else data.nobs
            own = np.diag([*[1.0] * k, 1 / (2 * free)]) * (point.estimates[k] / data.scale) ** 2
        return np.asarray(to_units @ own @ to_units.T)

    def _free(self, solution: Solution) -> int:
        return solution.nobs - len(solution.coefficients) * (self.criterion != "plain")

    def _driven(self, solution: Solution) -> Driven | None:
        if self.shocks == "normal":
            return None
        basis = solution.basis
        integrated = len(solution.residuals) - self._free(solution)
        return self._fitter.fit(solution.residuals, basis, self._elapsed, integrated)

    @cached_property
    def _fitter(self) -> ShockFitter:
        return ShockFitter(len(SHOCKS[self.shocks]))

    @cached_property
    def _elapsed(self) -> Floats:
        data = self.regression
        times = np.flatnonzero(~np.isnan(data.columns[0, len(data.carry) + self.given :]))
        return np.diff(times, append=times[-1] + 1).astype(float)

    def _loss(self, solution: Solution, driven: Driven | None) -> float:
        free, logs = self._free(solution), (solution.log_determinant, solution.log_information)
        spread = math.log(solution.squares / free)
        if driven is not None:
            spread = driven.deviance / free - 1 - math.log(2 * math.pi)
        return self._criterion(spread, *logs, solution.nobs, free, solution.variance)

    def _criterion(
        self, spread: float, logs: float, log_information: float, n: int, free: int, variance: float
    ) -> float:
        """`spread` is the log of the residual variance, and `logs` the log determinant."""
        deviance, excess = logs + free * spread, variance / _RELIABLE_VARIANCE
        if self.criterion != "plain":
            deviance += log_information
        if self.criterion == "modified":
            deviance -= 2 / n * logs + 2 * spread
        return deviance / 2 + (n * math.log(excess) ** 2 if excess > 1 else 0.0)
