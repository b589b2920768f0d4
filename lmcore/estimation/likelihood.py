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
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy import uint64 as uint
from scipy.linalg import blas, lapack

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel
from lmcore.base.errors import InputError
from lmcore.estimation.parameters import ArfimaParams
from lmcore.estimation.regression import Regression
from lmcore.estimation.shocks import Driven, ShockFitter
from lmcore.filtering.forward import whiten_bridged
from lmcore.process.shocks import SHOCKS

Criterion: TypeAlias = Literal["plain", "restricted", "modified"]
Regressed: TypeAlias = tuple[float, float, float, Floats, Floats]

# Beyond this γ(0)/σ² a search would climb on rounding errors, so a smooth barrier holds it back.
_RELIABLE_VARIANCE = 1e8
_FEW_COLUMNS = 8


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
    basis: Floats  # the whitened regressors; orthogonal, unless the shocks are normal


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
        found = len(white) > _FEW_COLUMNS and _by_products(white, unknowns, self.shocks != "normal")
        squares, log_starts, log_information, coefficients, factor = found or _regress(
            white, unknowns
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
        basis = solution.basis / np.linalg.norm(solution.basis, axis=1, keepdims=True)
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
        n, free, excess = (
            solution.nobs,
            self._free(solution),
            solution.variance / _RELIABLE_VARIANCE,
        )
        spread = math.log(solution.squares / free)
        if driven is not None:
            spread = driven.deviance / free - 1 - math.log(2 * math.pi)
        deviance = solution.log_determinant + free * spread
        if self.criterion != "plain":
            deviance += solution.log_information
        if self.criterion == "modified":
            deviance -= 2 / n * solution.log_determinant + 2 * spread
        return n * math.log(excess) ** 2 * (excess > 1) + deviance / 2


def _by_products(white: Floats, unknowns: int, orthogonalise: bool) -> Regressed | None:
    """As `_regress`, many times faster for many regressors. None if it would lose digits."""
    products = white @ white.T
    factor, failed = lapack.dpotrf(products[1:, 1:], lower=True)
    squares = factor.diagonal() ** 2
    if failed or not (squares > 1e-5 * products.diagonal()[1:] + 1e-20).all():
        return None
    coefficients = lapack.dpotrs(factor, products[0, 1:], lower=True)[0]
    white[0] -= coefficients @ white[1:]
    if orthogonalise:
        inverse = lapack.dtrtri(factor, lower=True)[0]
        blas.dtrmm(1.0, inverse, white[1:].T, side=1, lower=True, trans_a=1, overwrite_b=True)
    logs, rest = np.log(squares), slice(unknowns, None)
    starts, others = float(logs[:unknowns].sum()), float(logs[rest].sum())
    return float(white[0] @ white[0]), starts, others, coefficients[rest], factor[rest, rest]


@kernel
def _regress(white: Floats, unknowns: int) -> Regressed:
    """The first row on the others, by modified Gram-Schmidt, which leaves its residuals there.

    Returns the sum of squares; the log determinants of the information on the `unknowns` first
    regressors and on the rest, NaN if singular; and the rest's coefficients and Cholesky factor.
    """
    count, n = white.shape
    k = count - 1 - unknowns
    factor, coefficients, logs = np.zeros((k, k)), np.zeros(k), np.zeros(2)
    removed = np.zeros(count)  # from each row's sum of squares
    squares = 0.0
    for i in range(1, count + 1):
        squares, row, place = 0.0, uint(i % count), i - 1 - unknowns
        for t in range(n):
            squares += white[row, t] * white[row, t]
        if i == count:
            break
        distinct = squares > 1e-16 * (removed[i] + 1e-4)  # the regressors are of unit size
        logs[int(place >= 0)] += math.log(squares) if distinct else math.nan
        root = math.sqrt(squares)
        for j in range(i + 1, count + 1):
            product, other = 0.0, uint(j % count)
            for t in range(n):
                product += white[row, t] * white[other, t]
            share = product / squares
            for t in range(n):
                white[other, t] -= share * white[row, t]
            removed[other] += share * product
            if place >= 0 and j < count:
                factor[j - 1 - unknowns, place] = product / root
            elif place >= 0:
                factor[place, place], coefficients[place] = root, product / root
    for i in range(k - 1, -1, -1):
        for j in range(i + 1, k):
            coefficients[i] -= factor[j, i] * coefficients[j]
        coefficients[i] /= factor[i, i]
    return squares, logs[0], logs[1], coefficients, factor
