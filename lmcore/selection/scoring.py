"""One score for models with different transforms, differences and regressors.

Their likelihoods cannot be compared, but the density of the values after a common starting stretch
can, given that stretch. It pays for trends and harmonics by itself, since each value is predicted
from coefficients that only earlier values have informed. d and the ARMA terms are charged as in
BIC, and a few fixed charges make whatever can spoil a far forecast earn its place clearly.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import linalg

from lmcore.base.errors import InputError
from lmcore.estimation import whittle
from lmcore.estimation.estimate import conditional_loglike
from lmcore.estimation.maximum import Surface
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.problem import Problem
from lmcore.estimation.ranges import Reading, RestrictedRange, real_roots
from lmcore.filtering.integration import carry_weights
from lmcore.process.polynomials import ar_polynomial, ma_polynomial
from lmcore.process.weights import difference_weights
from lmcore.terms.observations import Observations
from lmcore.terms.spec import Spec
from lmcore.terms.transforms import Transform

# On the scale of BIC, where 2 is the least that counts as evidence and 6 is strong.
_TREND_CHARGE, _TRANSFORM_CHARGE, _SEASON_CHARGE, _MIMIC_CHARGE = 2.0, 2.0, 4.0, 6.0

_HORIZONS = (6, 24)
_TRUSTED_SPREADS = (0.3, 2.0)  # standard deviations of the log
_BOUNDARY_D = -0.45
_BOUNDARY_ROOT = 0.99
_CANCELLING_DISTANCE = 0.1
_STARTS = ((0.0, 0.0), (0.8, 0.0), (0.0, -0.8), (0.9, -0.7))  # φ1 and θ1
_NEARLY_AS_GOOD = 6.0  # in log-likelihood
LONG = 1_000  # from here on, Whittle's estimates are close enough to score
_NEARLY_COMPLETE = 0.95


@dataclass(frozen=True)
class Candidate:
    """A model, its estimates of d and the ARMA coefficients, and how well it predicts."""

    spec: Spec
    params: dict[str, float] = field(default_factory=dict)
    log_density: float = math.nan
    charge: float = math.nan
    objection: str = ""  # why it should not be chosen

    @property
    def score(self) -> float:
        """Lower is better."""
        return self.charge - 2 * self.log_density if self.params else math.inf

    @property
    def moves_on(self) -> bool:
        """Whether the modelled series has a slope or wanders, unless it is one of changes."""
        spec, diff = self.spec, int(self.params["d"] >= 0.5)
        return not spec.transform.differenced and bool(
            spec.trend.is_sloped or spec.differences(diff)
        )

    @property
    def rank(self) -> tuple[bool, float]:
        return bool(self.objection), self.score


def scored(spec: Spec, data: Observations, start: int) -> Candidate:
    """Estimate `spec` quickly, and score the values from position `start` on."""
    if spec.trend.form == "bent":  # the starting stretch knows nothing of a late bend
        return replace(scored(spec.updated(trend="linear"), data, start), spec=spec)
    problem = Problem(spec, data)
    try:
        reading = _best_reading(problem)
        values = [reading.d, *reading.values[1:].tolist()]
        params = dict(zip(["d", *spec.arma_names], values, strict=True))
        log_density = _log_density(problem, reading, params, start)
    except InputError as error:
        return Candidate(spec, objection=str(error))
    return Candidate(spec, params, log_density, _charge(spec, data.count, start, reading.d))


def is_mimic(spec: Spec, d: float) -> bool:
    """Whether a negative d may merely be offsetting other terms: AR or MA, or any at its limit."""
    return spec.d is None and d < (0 if spec.lags.factors() else _BOUNDARY_D)


def objection_to(spec: Spec, params: Mapping[str, float]) -> str:
    """What makes these estimates unfit to forecast with; empty if nothing does."""
    values = np.array([params[name] for name in ("d", *spec.arma_names)])
    roots = {f: f.inverse_roots(x) for f, x in ParameterSpace(spec.factors).by_factor(values)}
    for factor, found in roots.items():
        if np.abs(found).max(initial=0.0) > _BOUNDARY_ROOT:
            return f"An {factor.side.upper()} root is at the boundary."
    for ar, ma in itertools.combinations(roots, 2):
        distances = np.abs(np.subtract.outer(roots[ar], roots[ma]))
        if ar.step == ma.step == 1 and distances.min(initial=1.0) < _CANCELLING_DISTANCE:
            return "An AR root and an MA root nearly cancel."
    return ""


def explodes(candidate: Candidate, data: Observations) -> bool:
    """Whether undoing logs would let the mean and upper limit of a forecast run away.

    Both grow exponentially with its spread, so the less data, the less spread is trusted.
    """
    spec, values = candidate.spec, np.array(list(candidate.params.values()))
    diff = int(values[0] >= 0.5)
    surface = Problem(spec, data).surface(diff, "restricted")
    model = surface.space.expand(np.append(values[0] - diff, values[1:]))
    sigma = surface.likelihood.at(model).estimates[-1]
    root, steps = math.sqrt(data.count), int(np.clip(data.count // 5, *_HORIZONS))
    d = values[0] + (spec.d is None) / root  # about one standard error higher
    # The ψ weights as one small solve, since loading scipy.signal would cost more than the search.
    ar = np.convolve(ar_polynomial(model.ar), ar_polynomial(carry_weights(spec.differences(0))))
    ma = np.convolve(ma_polynomial(model.ma), difference_weights(-d, steps))[:steps]
    weights = np.linalg.solve(np.tril(linalg.toeplitz(np.pad(ar, (0, steps))[:steps])), ma)
    return bool(sigma * np.linalg.norm(weights) > np.clip(root / 30, *_TRUSTED_SPREADS))


def _charge(spec: Spec, count: int, start: int, d: float) -> float:
    # A d held at 0 by the search is an estimate too: the best that is not negative.
    estimated = 1 + len(spec.arma_names)
    # The longer the starting stretch, the less the density itself charges for a slope.
    slope = max(_TREND_CHARGE, math.log(start))
    return (
        estimated * math.log(count)
        + slope * (spec.trend.form == "linear")
        + _SEASON_CHARGE * len(spec.seasons)
        + _TRANSFORM_CHARGE * bool(spec.transform)
        + _MIMIC_CHARGE * is_mimic(spec, d)
    )


def _best_reading(problem: Problem) -> Reading:
    """As `estimate` would choose, but climbing only from the most promising starts."""
    spec = problem.spec
    stated = spec.diff if spec.d is None else int(spec.d >= 0.5)
    sides: list[RestrictedRange] = []
    for diff in (0, 1) if stated == "auto" else (int(stated),):
        try:
            problem.regression(diff)
        except InputError:
            if not sides:
                raise
        else:
            sides.append(RestrictedRange(problem, diff, shared=stated == "auto"))

    def read(side: RestrictedRange, angles: np.ndarray, loss: float) -> Reading:
        space = side.surface.space
        values = space.values(angles)
        return Reading(side.diff, values, side.loglike(loss), *real_roots(space, values))

    rough = []
    for side in sides:
        modes = [(read(side, x, side.surface.loss(x)), x) for x in _whittle_modes(side.surface)]
        rough.append((*max(modes, key=lambda mode: mode[0].score), side))
    found = [reading for reading, _, _ in rough]
    regression = sides[0].surface.likelihood.regression
    if regression.nobs < LONG or regression.nobs < _NEARLY_COMPLETE * regression.span:
        hopeless = max(reading.score for reading in found) - _NEARLY_AS_GOOD
        for reading, angles, side in rough:
            if not reading.score < hopeless:
                mode = side.surface.climb([angles])[0]
                found.append(read(side, mode.point, mode.value))
    return max(found, key=lambda reading: reading.score)


def _whittle_modes(surface: Surface) -> list[np.ndarray]:
    space = surface.space
    if not space.size:
        return [np.zeros(0)]
    starts = [
        space.start(-0.3 if phi else 0.2, phi, theta)
        for phi, theta in _STARTS
        if (space.p or not phi) and (space.q or not theta)
    ]
    modes = whittle.local_minima(surface.bands, space, starts)[:2]
    return [np.arcsin(np.sin(mode).clip(-0.995, 0.995)) for mode in modes]


def _log_density(problem: Problem, reading: Reading, params: dict[str, float], start: int) -> float:
    spec, data = problem.spec, problem.data
    if data.regressors is None:
        return conditional_loglike(spec, data, params, start)
    # A regressor such as a late step is unknown to the starting stretch. Every candidate has the
    # same regressors, so their effect can be taken off without favouring any.
    surface = problem.surface(reading.diff, "restricted")
    estimates = surface.likelihood.at(surface.space.expand(reading.values)).estimates
    effect = data.regressors.to_numpy() @ estimates[-1 - len(spec.regressors) : -1]
    rest = Observations(pd.Series(data.values - effect), None, Transform())
    start -= spec.transform.differenced
    plain = spec.with_regressors(()).updated(transform=None)
    return conditional_loglike(plain, rest, params, start) + problem.log_jacobian(
        reading.diff, start
    )
