"""The likelihood with the regression coefficients and the overall scale concentrated out.

What is left are the angles of d, φ and θ and one more, the balance: σ_ω and σ_ε
are in the ratio of its sine and cosine. A variance of zero is then an ordinary point of a smooth
function, and the optimiser stops there as it does anywhere else.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel, solve_in_place
from lmcore.base.errors import InputError
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.regression import Regression, prepare
from lmcore.spr.data import Sample
from lmcore.spr.dynamics import Dynamics
from lmcore.spr.methods import Method

# Where z is zero only ε is left, so the likelihood can be infinite at σ_ε = 0.
LEAST_NOISE = 1e-5


class Point(NamedTuple):
    criterion: float  # what the fit minimises; free of the data's units
    dynamics: Dynamics  # up to the factor `spread`, in the scaled units
    spread: float
    coefficients: Floats  # of the scaled regressors
    white: Floats  # those regressors, whitened


@dataclass(frozen=True)
class Likelihood:
    regression: Regression
    columns: Floats  # those of `regression` that the method can see
    z: Floats  # divided by `z_scale`, its root mean square
    z_scale: float
    method: Method
    space: ParameterSpace
    # The optimiser comes back to the same angles, as when it measures the curvature.
    _criteria: dict[bytes, float] = field(default_factory=dict, init=False, repr=False)

    @property
    def nobs(self) -> int:
        return self.regression.nobs - self.method.differences

    @cached_property
    def has_zeros(self) -> bool:
        return bool((self.z[~np.isnan(self.columns[0])] == 0).any())

    def at(self, angles: Floats) -> Point:
        noise = max(abs(math.cos(angles[-1])), LEAST_NOISE * self.has_zeros)
        dynamics = Dynamics(*self.space.params(angles[:-1])[:3], noise, abs(math.sin(angles[-1])))
        white, log_determinant = self.method.whiten(dynamics, self.columns, self.z)
        coefficients, squares = _least_squares(np.ascontiguousarray(white))
        variance = squares / self.nobs
        if not (variance > 0 and math.isfinite(log_determinant)):
            raise InputError("The likelihood is beyond double precision at these parameters.")
        criterion = (log_determinant + self.nobs * math.log(variance)) / 2
        return Point(criterion, dynamics, math.sqrt(variance), coefficients, white[1:])

    def criterion(self, angles: Floats) -> float:
        if (key := angles.tobytes()) not in self._criteria:
            try:
                self._criteria[key] = self.at(angles).criterion
            except InputError:  # beyond double precision: no place for a maximum
                self._criteria[key] = math.inf
        return self._criteria[key]

    def loglike(self, point: Point) -> float:
        constant = 1 + math.log(2 * math.pi) + 2 * math.log(self.regression.scale)
        return -point.criterion - self.nobs * constant / 2

    def estimates(self, point: Point) -> Floats:
        """d, φ, θ, σ_ε, σ_ω and the regression coefficients, in the data's units."""
        d, ar, ma, sigma_eps, sigma_omega = point.dynamics
        scale, k = self.regression.scale * point.spread, len(point.coefficients)
        sigmas = [scale * sigma_eps, scale * sigma_omega / self.z_scale]
        correction = self.regression.to_units[:k, :k] @ point.coefficients
        return np.concatenate(([d], ar, ma, sigmas, self.regression.least_squares[:k] + correction))

    def conditional_covariance(self, point: Point) -> Floats:
        """Of `estimates`, were the angles known."""
        estimates, first, k = self.estimates(point), self.space.size, len(point.coefficients)
        sigmas, to_units = estimates[first : first + 2], self.regression.to_units[:k, :k]
        cov = np.zeros((len(estimates), len(estimates)))
        cov[first:-k, first:-k] = np.outer(sigmas, sigmas) / (2 * self.nobs)
        gram = point.white @ point.white.T / point.spread**2
        cov[-k:, -k:] = to_units @ np.linalg.solve(gram, to_units.T)
        return cov


def make_likelihood(
    sample: Sample, method: Method, space: ParameterSpace, beta_mean: bool
) -> Likelihood:
    regression = regress(sample, on_z=beta_mean)
    if method.differences and not beta_mean:
        regress(sample, on_z=True)  # refuses inputs that differencing would cancel along with z
    # z comes last, so without it the other columns still span the other regressors.
    columns = regression.columns[: -1 if method.differences and beta_mean else None]
    usable = np.flatnonzero(sample.usable)
    z = sample.loading
    largest = np.abs(z[usable]).max()
    z_scale = float(largest * np.sqrt(np.mean((z[usable] / largest) ** 2)))
    span = z[usable[0] : usable[-1] + 1] / z_scale
    return Likelihood(regression, columns, span, z_scale, method, space)


def regress(sample: Sample, *, on_z: bool) -> Regression:
    """Least squares on a constant, the known inputs and perhaps z, over the usable span."""
    names = [*sample.exog.columns, *["z"] * on_z]
    design = sample.design[: 1 + len(names)]
    return prepare(sample.response, design, ["the mean", *names])


@kernel
def _least_squares(rows: Floats) -> tuple[Floats, float]:
    """Coefficients of the first row on the others, and the residual sum of squares."""
    k, n = len(rows) - 1, rows.shape[1]
    gram, coefficients = np.zeros((k, k)), np.zeros(k)
    for i in range(k):
        for j in range(k + 1):
            product = 0.0
            for t in range(n):
                product += rows[i + 1, t] * rows[j, t]
            if j:
                gram[i, j - 1] = product
            else:
                coefficients[i] = product
    solve_in_place(gram, coefficients)
    squares = 0.0
    for t in range(n):
        residual = rows[0, t]
        for i in range(k):
            residual -= coefficients[i] * rows[i + 1, t]
        squares += residual * residual
    return coefficients, squares
