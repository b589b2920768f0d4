"""The regression, σ and the parameters of t shocks at their best, for one whitening of the data.

Whitening is triangular, so any density of its output is a true likelihood. These parameters are
concentrated out of it, as least squares does for normal shocks, and the search sees no difference.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation.shock_descent import PULL, descend, objective
from lmcore.process.shocks import BOUNDS, Shocks

_LOW, _HIGH = np.array([1 / np.array(BOUNDS["df"]), BOUNDS["persistence"], BOUNDS["reaction"]]).T
_USUAL = special.logit((np.array([1 / 8, 0.95, 0.05]) - _LOW) / (_HIGH - _LOW))
_RANGES = np.array([_LOW, _HIGH, _USUAL])
_LEAST_LOG_SIGMA = -9.0  # against that of all the residuals
_ASTRAY = 50.0  # in log-likelihood: so far behind the best, a trial is no place to start from

Given = tuple[Floats, Floats, Floats, Floats, float]  # the arguments of `objective` after its point


class Driven(NamedTuple):
    """In the units of the whitened series."""

    deviance: float  # -2 log density
    point: Floats
    unit: float  # of the residuals that `given` holds
    given: Given

    @property
    def shifts(self) -> Floats:
        """Of the least-squares coefficients, along the orthonormal basis."""
        return self.unit * self.point[: self._place]

    @property
    def sigma(self) -> float:
        return self.unit * math.exp(self.point[self._place])

    @property
    def values(self) -> Floats:
        """Of the shocks' free parameters."""
        return _values(self.point[self._place + 1 :])[0]

    def covariance(self) -> Floats:
        """Of the shifts, σ and the values."""
        by_logits = _values(self.point[self._place + 1 :])[1]
        slopes = np.concatenate((np.full(self._place, self.unit), [self.sigma], by_logits))
        return np.asarray(_inverse_hessian(self.point, self.given) * np.outer(slopes, slopes))

    @property
    def _place(self) -> int:
        return len(self.given[1])


@dataclass(eq=False)
class ShockFitter:
    """It starts from its latest good point, since a search moves mostly by very small steps."""

    free: int  # of the shocks' parameters
    _least: float = field(default=math.inf, init=False)
    _latest: tuple[Floats, Floats] | None = field(default=None, init=False)

    def fit(self, residuals: Floats, basis: Floats, elapsed: Floats, integrated: int) -> Driven:
        """`integrated` is the number of coefficients that the likelihood integrates out."""
        unit = math.sqrt(residuals @ residuals / len(residuals))
        given = residuals / unit, basis, elapsed, _RANGES, float(integrated)
        if self._latest is None:
            typical = math.log(np.abs(given[0]).mean())
            point = np.concatenate((np.zeros(len(basis)), [typical], _USUAL[: self.free]))
            inverse = _rough_inverse_hessian(point, given)
        else:
            point, inverse = (x.copy() for x in self._latest)
        value = descend(point, inverse, *given) + (len(residuals) - integrated) * math.log(unit)
        if not (math.isfinite(value) and point[len(basis)] > _LEAST_LOG_SIGMA):
            raise InputError(
                "Student's t cannot be fitted to these shocks, as most are next to nothing beside "
                "the rest. Use shocks='normal', and set any huge value aside with lmcore.Outlier."
            )
        if value < self._least + _ASTRAY:
            self._least, self._latest = min(value, self._least), (point, inverse)
        return Driven(2 * value - integrated * math.log(2 * math.pi), point, unit, given)


def _values(logits: Floats) -> tuple[Floats, Floats]:
    """The parameters, and their derivatives by the logits."""
    shares, low, high = special.expit(logits), _LOW[: len(logits)], _HIGH[: len(logits)]
    values, slopes = low + (high - low) * shares, (high - low) * shares * (1 - shares)
    values[0] = 1 / values[0]
    slopes[0] *= -(values[0] ** 2)
    return values, slopes


def _rough_inverse_hessian(point: Floats, given: Given) -> Floats:
    """For the shifts it is from the expected information, which spares a pass for each."""
    residuals, basis = given[:2]
    k, inverse = len(basis), np.zeros((len(point),) * 2)
    sigma, shocks = math.exp(point[k]), Shocks(*_values(point[k + 1 :])[0])
    weighted = basis * np.exp(-shocks.log_scales(residuals / sigma)[:-1])
    inverse[:k, :k] = (
        np.linalg.inv(weighted @ weighted.T) * sigma**2 * (shocks.df + 3) / (shocks.df + 1)
    )
    inverse[k:, k:] = _inverse_hessian(point[k:], (residuals, basis[:0], *given[2:]))
    return inverse


def _inverse_hessian(point: Floats, given: Given) -> Floats:
    """Positive definite, also away from the maximum."""
    gradient, moves = objective(point, *given)[1], 1e-5 * np.eye(len(point))
    hessian = np.array([objective(point + move, *given)[1] - gradient for move in moves]) / 1e-5
    sizes, directions = np.linalg.eigh(np.nan_to_num(hessian + hessian.T) / 2)
    return np.asarray(directions / np.maximum(np.abs(sizes), PULL) @ directions.T)
