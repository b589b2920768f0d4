"""The models along the restricted likelihood of d, weighted by it.

Intervals that treat d as known are too narrow, above all for the mean and for far forecasts. Those
of `method="reml"` come from a mixture over a lattice of d, with all else refitted at each point.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.threads import one_blas_thread
from lmcore.estimation import whittle
from lmcore.estimation.lattice import Cell, Node, explore, weights_of
from lmcore.estimation.problem import Problem
from lmcore.estimation.ranges import RestrictedRange
from lmcore.estimation.values import Parameters
from lmcore.terms.observations import Observations
from lmcore.terms.spec import Spec

NUDGE = 1e-5  # in standard errors, for derivatives

_WIDEST_CELL = 0.085
_QUANTILE = 1.96
_LIGHTEST = 1e-4
_FLAT_PRIOR_INFORMATION = 3.0  # that of a coefficient known only to lie within ±1


class Point(NamedTuple):
    """The model at one value of d."""

    params: Parameters
    cov: Floats  # of their errors, given d
    loglike: float
    weight: float = 0.0


class Ensemble(NamedTuple):
    spec: Spec  # with a trend that does not depend on d
    points: list[Point]  # by d
    limits: tuple[float, float]  # of d
    df: int  # left for σ
    # Rows: independent errors of one standard deviation in the likeliest point's ARMA
    # coefficients, with the change in its regression coefficients that each brings.
    arma_errors: Floats

    @property
    def weighted(self) -> list[Point]:
        return [point for point in self.points if point.weight]


@dataclass(frozen=True, eq=False)
class PendingEnsemble:
    """Computed when first asked for, so that a fit whose intervals go unread costs no more."""

    data: Observations
    estimate: Parameters
    se: float  # of d
    other_modes: Sequence[Floats] = ()  # shapes, with the whole d

    @cached_property
    @one_blas_thread()
    def ensemble(self) -> Ensemble:
        diff = self.estimate.diff
        spec = self.data.spec.with_explicit_trend(diff)
        sides = _usable_ranges(Problem(self.data.under(spec)), diff)
        limits = (min(sides) - 0.5, max(sides) + 0.5)
        df = sides[diff].surface.likelihood.degrees_of_freedom
        best = point_at(sides[diff], self.estimate.shape)
        excess = _excess_variances(sides[diff], best)
        points = [best._replace(weight=1.0)] if spec.d is not None else self._lattice(sides, best)
        likeliest = max(points, key=lambda point: point.weight)
        errors = _arma_errors(sides[likeliest.params.diff], likeliest)
        return Ensemble(spec, [_widened(point, excess) for point in points], limits, df, errors)

    def _lattice(self, sides: dict[int, RestrictedRange], best: Point) -> list[Point]:
        """The estimate itself is among them, without weight."""
        # 0.5 is an edge between cells, never a centre: the mean has no variance there.
        width = 0.5 / math.ceil(0.5 / min(_WIDEST_CELL, max(1.25 * self.se, 1e-4)))
        space = sides[best.params.diff].surface.holding(0.0).space
        # The lattice holds angles less this line, so that each climb starts close to its end.
        slopes = _ridge_slopes(sides[best.params.diff], best).clip(-0.2 / width, 0.2 / width)

        def fit_at(cell: Cell, angles: Floats) -> Node[Point] | None:
            d = 0.5 + (cell[0] + 0.5) * width
            if (side := math.floor(d + 0.5)) not in sides:
                return None
            line = slopes * (d - best.params.d)
            shape = np.append(d - side, space.values(angles + line)[1:])
            try:
                point = point_at(sides[side], shape, climb=True)
            except InputError:  # beyond double precision
                return None
            return Node(point.loglike, space.angles(point.params.shape) - line, point)

        own = np.append(best.params.d, best.params.shape[1:])
        modes = [own, *(mode for mode in self.other_modes if np.abs(mode - own).max() > 0.1)]
        seeds = [
            ((math.floor((x[0] - 0.5) / width),), space.angles(x) - slopes * (x[0] - best.params.d))
            for x in modes
        ]
        points = [node.model for node in explore(seeds, fit_at, best.loglike).values()]
        if not points:
            return [best._replace(weight=1.0)]
        # Laplace's approximation to the integral over the ARMA coefficients. Without it, a narrow
        # ridge at a root near 1 would count as much as a broad hill.
        rest = slice(1, len(own))
        masses = [one.loglike + np.linalg.slogdet(one.cov[rest, rest])[1] / 2 for one in points]
        weighted = [
            point._replace(weight=float(weight))
            for point, weight in zip(points, weights_of(masses, _LIGHTEST), strict=True)
        ]
        return sorted([*weighted, best], key=lambda point: point.params.d)


def point_at(restricted: RestrictedRange, shape: Floats, *, climb: bool = False) -> Point:
    """The model at the d of `shape`, with the rest of it refitted if `climb`."""
    surface = restricted.surface.holding(float(shape[0]))
    space, likelihood = surface.space, surface.likelihood
    if climb and space.size:
        shape = space.values(surface.climb([space.angles(shape)])[0].point)
    found = likelihood.at(space.expand(shape))

    count = len(shape)
    cov = np.zeros((count + len(found.estimates),) * 2)
    cov[count:, count:] = likelihood.conditional_covariance(found)
    if space.size:
        information = whittle.information(surface.bands, space, shape)
        cov[1:count, 1:count] = np.linalg.inv(
            information + _FLAT_PRIOR_INFORMATION * np.eye(space.size)
        )
    params = Parameters.joined(restricted.problem.spec, restricted.diff, shape, found.estimates)
    return Point(params, cov, restricted.loglike(found.loss))


def _ridge_slopes(restricted: RestrictedRange, best: Point) -> Floats:
    """How the best angles of the rest change with d, by the expected information."""
    shape, surface = best.params.shape, restricted.surface
    held, rest = surface.holding(0.0).space, slice(1, len(shape))
    with_d = whittle.information(surface.bands, surface.space, shape)[1:, 0]
    nudged = shape - NUDGE * np.append(0.0, best.cov[rest, rest] @ with_d)
    return (held.angles(nudged) - held.angles(shape)) / NUDGE


def _usable_ranges(problem: Problem, diff: int) -> dict[int, RestrictedRange]:
    if problem.spec.d is None and problem.spec.diff == "auto":
        try:
            problem.regression(1 - diff)
        except InputError:  # a regressor that differencing cancels
            pass
        else:
            return {side: RestrictedRange(problem, side) for side in (0, 1)}
    return {diff: RestrictedRange(problem, diff, shared=False)}


def _excess_variances(restricted: RestrictedRange, best: Point) -> Floats:
    """What the expected information leaves out of each ARMA coefficient's variance.

    It knows nothing of gaps, and near the unit circle it is far too sure. So the likelihood itself
    is followed, on each side, to where it has dropped as far as at the end of a 95% interval.
    """
    centre = best.params.shape
    surface = restricted.surface.holding(float(centre[0]))
    space, count = surface.space, surface.space.size + 1
    cov = best.cov[:count, :count]

    def deviate(values: Floats) -> float:
        angles = space.angles(values)
        if not np.allclose(space.values(angles)[1:], values[1:], atol=1e-6):
            return math.inf  # past the circle
        return math.sqrt(2 * max(best.loglike - restricted.loglike(surface.loss(angles)), 0.0))

    stretch = np.ones(count)
    for i, sign in itertools.product(range(1, count), (1, -1)):
        move, factor = sign * _QUANTILE * cov[i] / math.sqrt(cov[i, i]), stretch[i]
        for _ in range(8):
            if (reached := deviate(centre + factor * move)) > _QUANTILE:
                break
            stretch[i] = factor
            factor *= min(2.0, _QUANTILE / max(reached, 1e-9))
            if reached > 0.85 * _QUANTILE:
                stretch[i] = factor
                break
    return (stretch**2 - 1) * cov.diagonal()


def _arma_errors(restricted: RestrictedRange, point: Point) -> Floats:
    """`Ensemble.arma_errors`, from the expected information.

    An error of one standard deviation moves the residuals by one in all. Where it moves them more,
    as when roots near 1 stand in for a trend, it is scaled down.
    """
    space, likelihood, params = (
        restricted.surface.space,
        restricted.surface.likelihood,
        point.params,
    )
    arma = slice(1, 1 + len(params.spec.arma_names))
    solution = likelihood.solve(params.process)
    errors = np.zeros((arma.stop - 1, len(params.values)))
    for error, direction in zip(errors, np.linalg.cholesky(point.cov[arma, arma]).T, strict=True):
        error[arma] = direction
        moved = likelihood.solve(space.expand(params.shape + NUDGE * error[: len(params.shape)]))
        shift = np.linalg.norm(moved.residuals - solution.residuals) / NUDGE
        shift /= math.sqrt(solution.squares / solution.nobs)
        change = (moved.coefficients - solution.coefficients) / NUDGE
        error[params.regression] = likelihood.regression.to_units @ change
        error /= max(1.0, shift)
    return errors


def _widened(point: Point, excess: Floats) -> Point:
    rest, scales = slice(1, len(excess)), np.ones(len(point.cov))
    scales[rest] = np.sqrt(1 + excess[rest] / point.cov.diagonal()[rest])
    return point._replace(cov=point.params.covariance(point.cov * np.outer(scales, scales)))
