"""The minimum-distance map from AR coefficients to d, φ and θ (Sun 2012, equations 16 and 17)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_ORDER
from lmcore.process.levinson import coefficients_from_partials
from lmcore.process.weights import pi_weights

_D_BOUND = 0.499
_PARTIAL_BOUND = 0.999
# (d, φ1, θ1). Memory can pass for an AR or an MA root near one, and each is a minimum.
_STARTS = (
    (0.0, 0.3, 0.3),
    (0.3, -0.5, 0.2),
    (-0.3, 0.9, -0.2),
    (0.3, 0.5, -0.8),
    (0.3, 0.9, -0.95),
    (0.0, -0.8, 0.7),
)


class Moments(NamedTuple):
    """Estimates to be matched: `loadings @ a` for the true AR coefficients a, plus white noise."""

    values: Floats  # (count,)
    loadings: Floats  # (count, order)


class ImpliedArfima(NamedTuple):
    d: float
    ar: Floats
    ma: Floats
    cov: Floats  # of the free parameters among d, ar, ma, in that order
    warnings: tuple[str, ...] = ()


def whitened_moments(unpenalised: Floats, information: Floats, used: NDArray[np.intp]) -> Moments:
    """The coefficients of the regression on the lags `used`, weighted by their inverse covariance.

    Those coefficients also pick up the effect of the lags left out, and the loadings allow for it.
    Matching the zeros of a sparse fit as if they were estimates would pull d far towards 0.
    """
    root = linalg.cholesky(information[np.ix_(used, used)], lower=True)
    loadings = linalg.solve_triangular(root, information[used], lower=True)
    return Moments(loadings @ unpenalised, loadings)


def minimum_distance(
    moments: Moments, p: int, q: int, d: float | None, starts: Sequence[Floats] = ()
) -> ImpliedArfima:
    """`starts`, as angles, replace the usual spread of starting points."""
    problem = _Problem(
        moments, whole_number("p", p, 0, MAX_ORDER), whole_number("q", q, 0, MAX_ORDER), d
    )
    if d is not None and not abs(finite_number("d", d)) < 0.5:
        raise InputError(f"A fixed d must lie between -0.5 and 0.5, not {d:g}.")
    count = problem.bounds.size
    if count > moments.values.size:
        raise InputError(
            f"{count} parameters need an autoregression of order at least {count}, but this one "
            f"has {moments.values.size} lags in use. Raise its order, or lower p and q."
        )
    if count == 0:
        return ImpliedArfima(*problem.split(np.zeros(0)), cov=np.zeros((0, 0)), warnings=())

    def misfit(angles: Floats) -> Floats:
        return problem.misfit(problem.parameters(angles))

    runs = [
        optimize.leastsq(misfit, start, full_output=True, ftol=1e-9)
        for start in starts or problem.starts()
    ]
    angles = min(runs, key=lambda run: run[2]["fvec"] @ run[2]["fvec"])[0]
    estimate = problem.parameters(angles)
    jacobian = optimize.approx_fprime(estimate, problem.misfit).reshape(-1, count)
    information = jacobian.T @ jacobian
    warnings = []
    if (np.abs(np.sin(angles)) > 0.9995).any():
        warnings.append("The estimate lies on a boundary, where standard errors are only a guide.")
    if np.linalg.cond(information) > 1e10:
        warnings.append("The AR coefficients do not tell these parameters apart: lower p or q.")
    # The ridge gives an undetermined direction a huge variance, and changes no other.
    cov = linalg.inv(information + 1e-12 * np.trace(information) * np.eye(count))
    return ImpliedArfima(*problem.split(estimate), cov=cov, warnings=tuple(warnings))


class _Problem:
    """The search runs over angles: their sines, scaled, are d and partial autocorrelations."""

    def __init__(self, moments: Moments, p: int, q: int, d: float | None) -> None:
        self.moments, self.p, self.q, self.d = moments, p, q, d
        self.first_ar = int(d is None)
        self.first_ma = self.first_ar + p
        self.bounds = np.array([_D_BOUND] * self.first_ar + [_PARTIAL_BOUND] * (p + q))

    def starts(self) -> list[Floats]:
        points = {
            (*[d][: self.first_ar], *_leading(ar, self.p), *_leading(-ma, self.q))
            for d, ar, ma in (_STARTS if self.p + self.q else _STARTS[:1])
        }
        return [np.arcsin(np.array(point) / self.bounds) for point in sorted(points)]

    def parameters(self, angles: Floats) -> Floats:
        free = self.bounds * np.sin(angles)
        ar, ma = slice(self.first_ar, self.first_ma), slice(self.first_ma, None)
        free[ar] = coefficients_from_partials(free[ar])
        free[ma] = -coefficients_from_partials(free[ma])
        return free

    def split(self, free: Floats) -> tuple[float, Floats, Floats]:
        d = free[0] if self.d is None else self.d
        return float(d), free[self.first_ar : self.first_ma], free[self.first_ma :]

    def misfit(self, free: Floats) -> Floats:
        values, loadings = self.moments
        return values + loadings @ pi_weights(*self.split(free), loadings.shape[1] + 1)[1:]


def _leading(value: float, length: int) -> list[float]:
    return [value, *[0.0] * length][:length]
