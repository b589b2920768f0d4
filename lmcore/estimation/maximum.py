"""The search for the d and the AR and MA coefficients that maximise a likelihood."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation import optimiser, whittle
from lmcore.estimation.likelihood import Likelihood
from lmcore.estimation.optimiser import Mode
from lmcore.estimation.parameters import LAG, SIGN, ParameterSpace, on_boundary

_SCOUTING_OBSERVATIONS = 1_000
_START_D = (0.3, -0.3)
# (φ1, θ1): nothing; an AR or MA root that stands in for d; pairs of roots that nearly cancel.
_START_ROOTS = (
    (0.0, 0.0),
    (0.9, 0.0),
    (0.0, -0.9),
    (0.9, -0.8),
    (0.98, -0.95),
    (-0.9, 0.8),
    (-0.97, 0.99),
)
# A seasonal AR and MA root that nearly cancel make a season that changes slowly.
_START_SEASONAL = (0.95, -0.7)


class OtherMode(NamedTuple):
    values: Floats
    lost: float  # in log-likelihood


@dataclass(frozen=True)
class Maximum:
    values: Floats
    cov: Floats  # of the free ones
    # Derivatives of the regression coefficients and σ by those, where they are known.
    sensitivity: Floats | None = None
    other_modes: list[OtherMode] = field(default_factory=list)
    converged: bool = True
    singular: bool = False
    on_boundary: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Surface:
    """A likelihood over a space, in the coordinates that the optimiser moves in."""

    likelihood: Likelihood
    space: ParameterSpace
    known_bands: whittle.Bands | None = None
    last_gain: float = 1e-4  # how closely modes are sought

    @cached_property
    def bands(self) -> whittle.Bands:
        data = self.likelihood.regression
        return self.known_bands or whittle.spectral_bands(data, self.space, averaged=True)

    @cached_property
    def whittle_modes(self) -> list[Floats]:
        return whittle.local_minima(self.bands, self.space, _spread_starts(self.space))

    @property
    def step(self) -> float:
        return optimiser.difference_step(self.likelihood.regression.nobs)

    def holding(self, d: float) -> "Surface":
        return Surface(self.likelihood, replace(self.space, fixed_d=d), self.bands, self.last_gain)

    def loss(self, angles: Floats) -> float:
        return self._objective(angles)

    @cached_property
    def _objective(self) -> optimiser.Objective:
        return self.likelihood.objective(self.space)

    def outputs(self, angles: Floats) -> Floats:
        """The loss, then the parameters that were concentrated out."""
        try:
            point = self.likelihood.at(self.space.params(angles))
        except InputError:
            return np.full(1 + self.likelihood.concentrated, np.inf)
        return np.concatenate(([point.loss], point.estimates))

    def axes(self, angles: Floats) -> Floats:
        """Directions of about one standard error, and of no more than half a radian."""
        space, inner = self.space, _off_boundary(angles)
        if space.fixed_d is None:
            # Towards either limit the likelihood bends more than the information about d says.
            inner[0] = min(max(inner[0], -1.25), 1.25)
        jacobian = space.jacobian(inner) * np.where(np.cos(angles) < 0, -1, 1)
        information = whittle.information(self.bands, space, space.values(inner))
        information = jacobian.T @ information @ jacobian + 4 * np.eye(space.size)
        return np.asarray(lapack.dtrtri(lapack.dpotrf(information)[0])[0])

    def climb(self, starts: Sequence[Floats], known: Sequence[Mode] = ()) -> list[Mode]:
        """The competitive modes that are reached from `starts`, best first."""
        if not self.space.size:
            return [Mode(self.loss(np.zeros(0)), np.zeros(0), np.zeros((0, 0)), True)]
        for tried in (starts, [np.zeros(self.space.size)]):  # all may lie beyond double precision
            inside = [_off_boundary(start) for start in tried]
            if modes := optimiser.find_modes(
                self.loss, inside, self.axes, self.step / 50, self.last_gain, known
            ):
                return modes
        raise InputError("The model is too close to nonstationary to fit in double precision.")

    def search(self, guesses: Sequence[Floats] = ()) -> list[Mode]:
        """Climb from each mode of Whittle's likelihood, and from the values in `guesses`."""
        if not self.space.size:
            return self.climb([])
        modes = self.climb([*self._starts(), *(self.space.angles(guess) for guess in guesses)])
        # With a root on the circle, partial autocorrelations lose their hold on the other roots,
        # and a climb can stall; or that root may only be undoing a d that is too high.
        for _ in range(3 * (max(self.space.p, self.space.q) > 1)):
            if not (again := _pulled_inward(self.space, modes[0].point)):
                break
            best, modes = modes[0], self.climb(again, modes)
            if modes[0].value > best.value - 0.01:
                break
        return modes

    def maximum(self, modes: Sequence[Mode]) -> Maximum:
        """Finish the first of `modes`, and measure the curvature there."""
        space = self.space
        if not space.size:
            return Maximum(space.values(np.zeros(0)), np.zeros((0, 0)))
        with np.errstate(invalid="ignore"):  # an infinite neighbour shows up as a singular Hessian
            best, local = optimiser.refine(self.outputs, modes[0], self.step, self.loss)
        values, at_limit = space.values(best.point), on_boundary(best.point)
        singular = not optimiser.is_positive_definite(local.hessian)
        if at_limit or singular:
            cov, sensitivity = (
                _floored_inverse(whittle.information(self.bands, space, values)),
                None,
            )
        else:
            moves = space.jacobian(best.point) @ best.axes
            cov = moves @ optimiser.solve(local.hessian, moves.T)
            sensitivity = (
                np.linalg.solve(moves.T, local.jacobian.T).T if len(local.jacobian) else None
            )
        others = [
            OtherMode(space.values(mode.point), mode.value - best.value) for mode in modes[1:]
        ]
        return Maximum(values, cov, sensitivity, others, best.converged, singular, at_limit)

    def _starts(self) -> list[Floats]:
        data, space = self.likelihood.regression, self.space
        spread, starts = _spread_starts(space), self.whittle_modes
        # Whittle's surface is a poor guide to a short series, or one with many gaps.
        if space.p + space.q and (data.nobs < 80 or data.nobs < 0.85 * data.span):
            if data.nobs > 2 * _SCOUTING_OBSERVATIONS:
                opening = replace(self.likelihood, regression=data.opening(_SCOUTING_OBSERVATIONS))
                return starts + [mode.point for mode in Surface(opening, space).climb(spread)]
            further = spread
        elif data.nobs < 500:  # it is also weak where a root near 1 stands in for d
            further = [space.start(0.3, 0.0, -0.95)] * (space.q > 0)
            further += [space.start(-0.3, 0.9, 0.0)] * (space.p > 0)
        else:
            return starts
        seasonal = _is_seasonal(space)
        distinct = dict.fromkeys(tuple(np.where(seasonal, starts[0], start)) for start in further)
        return starts + [np.array(start) for start in distinct]


@dataclass(frozen=True)
class WhittleSurface(Surface):
    """Whittle's approximation in place of the likelihood."""

    @cached_property
    def _every_frequency(self) -> whittle.Bands:
        return whittle.spectral_bands(self.likelihood.regression, self.space, averaged=False)

    def loss(self, angles: Floats) -> float:
        return whittle.criterion(self._every_frequency, self.space, self.space.values(angles))

    def outputs(self, angles: Floats) -> Floats:
        return np.array([self.loss(angles)])

    def _starts(self) -> list[Floats]:
        return self.whittle_modes


def _is_seasonal(space: ParameterSpace) -> Floats:
    """For each angle, whether its factor begins after lag 1."""
    later = [factor.lags[0] > 1 for factor in space.factors for _ in factor.lags]
    return np.array([False, *later, *[False] * space.has_noise][space.first_free :])


@lru_cache(maxsize=256)
def _spread_starts(space: ParameterSpace) -> list[Floats]:
    """Points in the basins where these likelihoods usually have their modes."""
    starts = []
    for d, (phi, theta) in itertools.product(_START_D, _START_ROOTS):
        if (space.p or not phi) and (space.q or not theta):
            starts.append(tuple(space.start(d, phi, theta)))
    if space.has_noise:
        starts.append(tuple(space.start(0.3, 0.0, 0.0, noise=0.95)))
    firsts = [{f.lags[0] for f in space.factors if f.side == side} for side in ("ar", "ma")]
    for lag in firsts[0] & firsts[1] - {1}:
        pair = np.where(space.layout[:, SIGN] < 0, *_START_SEASONAL)
        starts.append(tuple(space.angles(np.where(space.layout[:, LAG] == lag, pair, 0.0))))
    return [np.array(start) for start in dict.fromkeys(starts)]


def _pulled_inward(space: ParameterSpace, angles: Floats) -> list[Floats]:
    """Starts with every root further from the circle, if one is on it."""
    values = space.values(angles)
    radii = [
        np.abs(f.inverse_roots(x)).max(initial=0) for f, x in space.by_factor(values) if f.step == 1
    ]
    if max(radii, default=0) < 0.995:
        return []
    lags = np.array([lag * (f.lags[0] == 1) for f in space.factors for lag in f.lags])
    lags = np.pad(lags, (0, int(space.has_noise)))
    tries = ((values[0], 0.95), (-0.3, 0.7), (0.3, 0.7))
    return [space.angles(np.append(d, values[1:] * shrink**lags)) for d, shrink in tries]


def _off_boundary(angles: Floats) -> Floats:
    """On the boundary the gradient by an angle is zero, and the optimiser could not leave."""
    return np.arcsin(np.sin(angles).clip(-0.995, 0.995))


def _floored_inverse(information: Floats) -> Floats:
    """A direction without information gets a huge variance instead of NaN."""
    eigenvalues, vectors = np.linalg.eigh(information)
    return vectors / np.maximum(eigenvalues, 1e-12 * max(eigenvalues[-1], 1.0)) @ vectors.T
