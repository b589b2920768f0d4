"""The models along the restricted likelihood of d, weighted by it.

Intervals that treat d as known are too narrow, above all for the mean and for far forecasts. Those
of `method="reml"` come from a mixture over a lattice of d, with all else refitted at each point.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.threads import one_blas_thread
from lmcore.estimation import whittle
from lmcore.estimation.problem import Problem
from lmcore.estimation.ranges import RestrictedRange
from lmcore.terms.observations import Observations
from lmcore.terms.spec import Spec

NUDGE = 1e-5  # in standard errors, for derivatives

_DEPTH = 5.0  # how far below its top the likelihood is followed
_WIDEST_CELL = 0.085
_QUANTILE = 1.96
_LIGHTEST = 1e-4
_FLAT_PRIOR_INFORMATION = 3.0  # that of a coefficient known only to lie within ±1


class Member(NamedTuple):
    values: Floats  # of the parameters `spec.names(diff)`
    cov: Floats  # of their errors, given d
    loglike: float
    weight: float

    @property
    def diff(self) -> int:
        return int(self.values[0] >= 0.5)


class Ensemble(NamedTuple):
    spec: Spec  # with a trend that does not depend on d
    members: list[Member]  # by d
    limits: tuple[float, float]  # of d
    df: int  # left for σ
    # Rows: independent errors of one standard deviation in the likeliest member's ARMA
    # coefficients, with the change in its regression coefficients that each brings.
    arma_errors: Floats

    @property
    def weighted(self) -> list[Member]:
        return [member for member in self.members if member.weight]


@dataclass(frozen=True, eq=False)
class PendingEnsemble:
    """Computed when first asked for, so that a fit whose intervals go unread costs no more."""

    spec: Spec
    data: Observations
    estimate: Floats  # d and the ARMA coefficients
    se: float  # of d
    other_modes: Sequence[Floats] = ()

    @cached_property
    @one_blas_thread()
    def ensemble(self) -> Ensemble:
        diff = int(self.estimate[0] >= 0.5)
        spec = self.spec.with_explicit_trend(diff)
        sides = _usable_ranges(Problem(spec, self.data), diff)
        limits = (min(sides) - 0.5, max(sides) + 0.5)
        df = sides[diff].surface.likelihood.degrees_of_freedom
        best = _member(sides[diff], self.estimate)
        excess = _excess_variances(sides[diff], best)
        members = [best._replace(weight=1.0)] if spec.d is not None else self._lattice(sides, best)
        likeliest = max(members, key=lambda member: member.weight)
        errors = _arma_errors(sides[likeliest.diff], likeliest)
        return Ensemble(spec, [_widened(member, excess) for member in members], limits, df, errors)

    def _lattice(self, sides: dict[int, RestrictedRange], best: Member) -> list[Member]:
        """The estimate itself is among them, without weight."""
        # 0.5 is an edge between cells, never a centre: the mean has no variance there.
        width = 0.5 / math.ceil(0.5 / min(_WIDEST_CELL, max(1.25 * self.se, 1e-4)))
        cells: dict[int, Member] = {}
        for mode in (self.estimate, *self.other_modes):
            _walk(sides, cells, width, mode, best.loglike)
        if not cells:
            return [best._replace(weight=1.0)]
        # Laplace's approximation to the integral over the ARMA coefficients. Without it, a narrow
        # ridge at a root near 1 would count as much as a broad hill.
        arma = slice(1, len(self.estimate))
        masses = np.array(
            [one.loglike + np.linalg.slogdet(one.cov[arma, arma])[1] / 2 for one in cells.values()]
        )
        weights = np.exp(masses - masses.max())
        weights[weights < _LIGHTEST] = 0.0
        weighted = [
            member._replace(weight=float(weight))
            for member, weight in zip(cells.values(), weights / weights.sum(), strict=True)
        ]
        return sorted([*weighted, best], key=lambda member: member.values[0])


@one_blas_thread()
def member_at(spec: Spec, data: Observations, params: Mapping[str, float]) -> Member:
    """The model with this d and these ARMA coefficients, and the rest fitted to them."""
    start = np.array([params[name] for name in ("d", *spec.arma_names)])
    return _member(RestrictedRange(Problem(spec, data), int(start[0] >= 0.5), shared=False), start)


def _usable_ranges(problem: Problem, diff: int) -> dict[int, RestrictedRange]:
    if problem.spec.d is None and problem.spec.diff == "auto":
        try:
            problem.regression(1 - diff)
        except InputError:  # a regressor that differencing cancels
            pass
        else:
            return {side: RestrictedRange(problem, side) for side in (0, 1)}
    return {diff: RestrictedRange(problem, diff, shared=False)}


def _walk(
    sides: dict[int, RestrictedRange],
    cells: dict[int, Member],
    width: float,
    mode: Floats,
    top: float,
) -> None:
    """Fill `cells` on both sides of a mode, until the likelihood is negligible or known better."""
    centre = math.floor((mode[0] - 0.5) / width)
    if centre in cells and np.abs(cells[centre].values[: len(mode)] - mode).max() < 0.1:
        return
    space = next(iter(sides.values())).surface.holding(0.0).space
    for first, direction in ((centre, 1), (centre - 1, -1)):
        angles, trend = space.angles(mode), 0.0
        for cell in itertools.count(first, direction):
            d = 0.5 + (cell + 0.5) * width
            if (side := math.floor(d + 0.5)) not in sides:
                break
            try:
                member = _member(
                    sides[side], np.append(d, space.values(angles + trend)[1:]), climb=True
                )
            except InputError:  # beyond double precision
                break
            if cell in cells and cells[cell].loglike > member.loglike - 0.01:
                break
            cells[cell] = member
            top = max(top, *(known.loglike for known in cells.values()))
            if member.loglike < top - _DEPTH and cell != first:
                break
            reached = space.angles(member.values[: len(mode)])
            angles, trend = reached, np.clip(reached - angles, -0.2, 0.2) * (cell != first)


def _excess_variances(restricted: RestrictedRange, best: Member) -> Floats:
    """What the expected information leaves out of each ARMA coefficient's variance.

    It knows nothing of gaps, and near the unit circle it is far too sure. So the likelihood itself
    is followed, on each side, to where it has dropped as far as at the end of a 95% interval.
    """
    surface = restricted.surface.holding(float(best.values[0] - restricted.diff))
    space, count = surface.space, surface.space.size + 1
    centre, cov = best.values[:count], best.cov[:count, :count]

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


def _arma_errors(restricted: RestrictedRange, member: Member) -> Floats:
    """`Ensemble.arma_errors`, from the expected information.

    An error of one standard deviation moves the residuals by one in all. Where it moves them more,
    as when roots near 1 stand in for a trend, it is scaled down.
    """
    space, likelihood = restricted.surface.space, restricted.surface.likelihood
    count = len(space.layout)
    centre = np.append(member.values[0] - member.diff, member.values[1:count])
    solution, errors = likelihood.solve(space.expand(centre)), []
    for direction in np.linalg.cholesky(member.cov[1:count, 1:count]).T:
        moved = likelihood.solve(space.expand(centre + NUDGE * np.append(0.0, direction)))
        shift = np.linalg.norm(moved.residuals - solution.residuals) / NUDGE
        shift /= math.sqrt(solution.squares / solution.nobs)
        follow = (
            likelihood.regression.to_units @ (moved.coefficients - solution.coefficients) / NUDGE
        )
        errors.append(np.concatenate(([0.0], direction, follow, [0.0])) / max(1.0, shift))
    return np.reshape(errors, (count - 1, len(member.values)))


def _widened(member: Member, excess: Floats) -> Member:
    arma, scales = slice(1, len(excess)), np.ones(len(member.values))
    scales[arma] = np.sqrt(1 + excess[arma] / member.cov.diagonal()[arma])
    return member._replace(cov=member.cov * np.outer(scales, scales))


def _member(restricted: RestrictedRange, start: Floats, *, climb: bool = False) -> Member:
    """The model at the d of `start`, with its ARMA coefficients refitted if `climb`."""
    values = np.append(start[0] - restricted.diff, start[1:])
    surface = restricted.surface.holding(float(values[0]))
    space, likelihood = surface.space, surface.likelihood
    if climb and space.size:
        values = space.values(surface.climb([space.angles(values)])[0].point)
    point = likelihood.at(space.expand(values))

    count = len(values)
    cov = np.zeros((count + len(point.estimates),) * 2)
    cov[count:, count:] = likelihood.conditional_covariance(point)
    if space.size:
        information = whittle.information(surface.bands, space, values)
        cov[1:count, 1:count] = np.linalg.inv(
            information + _FLAT_PRIOR_INFORMATION * np.eye(space.size)
        )
    estimates = np.concatenate(([start[0]], values[1:], point.estimates))
    return Member(estimates, cov, restricted.loglike(point.loss), 0.0)
