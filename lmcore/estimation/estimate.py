"""From a `Spec` and data to estimates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.threads import one_blas_thread
from lmcore.base.wording import counted
from lmcore.estimation import ranges
from lmcore.estimation.estimators import Starts, estimator_of
from lmcore.estimation.maximum import Maximum
from lmcore.estimation.notes import notes_on
from lmcore.estimation.problem import Problem
from lmcore.estimation.ranges import Reading
from lmcore.estimation.regression import CollinearError
from lmcore.terms.observations import Observations, require_enough
from lmcore.terms.spec import Spec

Guess = Mapping[str, float]  # parameters by name; those left out are zero

_CLEAR_EVIDENCE = 2.0
_SEED_LOGLIKE = 6.0


@dataclass(frozen=True)
class Estimates:
    spec: Spec
    names: list[str]
    values: Floats
    cov: Floats
    loglike: float
    notes: list[str]
    modes: list[Floats] = field(default_factory=list)  # d and the ARMA coefficients at others
    other_reading: dict[str, float] | None = None


@one_blas_thread()
def estimate(
    spec: Spec, data: Observations, guesses: Sequence[Guess] = (), within: int | None = None
) -> Estimates:
    """With `diff="auto"`, `within` settles the range, but not which mode in it is preferred."""
    estimator_of(spec)
    require_enough(spec, data)
    problem = Problem(spec, data)
    if spec.d is not None:
        diff = int(spec.d >= 0.5)
    elif spec.diff != "auto":
        diff = spec.diff
    else:
        return _in_the_better_range(problem, guesses, within)
    return complete(problem, diff, _maximise(problem, diff, Starts(_values(spec, guesses, diff))))


def complete(problem: Problem, diff: int, maximum: Maximum) -> Estimates:
    """Add the regression coefficients and σ to an estimate of d and the ARMA coefficients."""
    spec, surface = problem.spec, problem.surface(diff, estimator_of(problem.spec).criterion)
    likelihood, space = surface.likelihood, surface.space
    point = likelihood.at(space.expand(maximum.values))
    values = np.concatenate((maximum.values, point.estimates))
    values[0] = values[0] + diff if spec.d is None else spec.d

    cov, held, count = np.zeros((len(values),) * 2), space.first_free, len(maximum.values)
    cov[count:, count:] = likelihood.conditional_covariance(point)
    # The sensitivity makes it the inverse Hessian of the full likelihood, at the profile's price.
    spread = np.eye(len(values) - held, space.size)
    if maximum.sensitivity is not None:
        spread[space.size :] = maximum.sensitivity
    cov[held:, held:] += spread @ maximum.cov @ spread.T

    notes = [*_lost_to_regressors(problem.data)]
    seamless = spec.method == "reml" and spec.diff == "auto"
    notes += notes_on(maximum, space, diff, likelihood.regression.nobs, seamless=seamless)
    if point.held_back:
        notes.append(
            "No model in this range of d describes the series, which may be explosive: the search "
            "stopped at the limit of double precision. Try transform='log'."
        )
    modes = [_whole(mode.values, diff) for mode in maximum.other_modes if mode.lost < _SEED_LOGLIKE]
    loglike = point.loglike + problem.log_jacobian(diff)
    return Estimates(spec, spec.names(diff), values, (cov + cov.T) / 2, loglike, notes, modes)


@one_blas_thread()
def conditional_loglike(spec: Spec, data: Observations, params: Guess, start: int) -> float:
    """The log density of the values from position `start` on, given the earlier ones.

    d and the ARMA coefficients are those of `params`, the regression coefficients are integrated
    out, and σ is at its best. Unlike a likelihood, it can be compared between transforms,
    differences and regressors. The earlier values must be enough to fit all of those.
    """
    diff = int(params["d"] >= 0.5)
    problem, start = Problem(spec, data), start - spec.transform.differenced
    surface = problem.surface(diff, "restricted")
    likelihood, regression = surface.likelihood, surface.likelihood.regression
    model = surface.space.expand(_values(spec, [params], diff)[0])
    whole, stop = likelihood.solve(model), start - regression.start
    usable = np.count_nonzero(
        ~np.isnan(regression.columns[0, len(regression.carry) : max(stop, 0)])
    )
    if stop < len(regression.carry) or usable < len(regression.columns) - 1 or usable >= whole.nobs:
        raise InputError(f"The first {start} time points are too few, or too many, to start from.")
    squares, logs, count = whole.squares, whole.log_determinant + whole.log_information, whole.nobs
    if usable:
        head = likelihood.solve(model, stop)
        squares, count = squares - head.squares, count - head.nobs
        logs -= head.log_determinant + head.log_information
    variance = regression.scale**2 * squares / count
    density = -(count * (1 + math.log(2 * math.pi * variance)) + logs) / 2
    return density + problem.log_jacobian(diff, start)


def _in_the_better_range(
    problem: Problem, guesses: Sequence[Guess], within: int | None
) -> Estimates:
    spec = problem.spec

    @cache
    def stationary() -> Maximum:
        return _maximise(problem, 0, Starts(_values(spec, guesses, 0)))

    below = problem.surface(0, estimator_of(spec).criterion)
    is_plain = within != 1 and not ranges.runs_into_limit(below)
    if is_plain and not ranges.may_be_integrated(stationary(), problem.space(0)):
        return complete(problem, 0, stationary())
    try:
        integrated, notes = _without_a_second_drift(problem)
        found = ranges.readings(problem, [stationary().values] if is_plain else [])
    except InputError as error:
        if within == 1:
            raise
        note = f"d may lie above 0.5, but the fit with diff=1 is not possible. {error}"
        return complete(problem, 0, replace(stationary(), notes=(*stationary().notes, note)))

    best = {diff: next(r for r in found if r.diff == diff) for diff in (0, 1)}
    chosen, is_free = found[0] if within is None else best[within], within is None
    if chosen.diff:
        starts = [*(r.values for r in found if r.diff), *_values(spec, guesses, 1)]
        maximum = _near(integrated, chosen, _maximise(integrated, 1, Starts(starts, only=True)))
        if not (is_free and _drift_explains_it(maximum, chosen, best[0])):
            if is_free and spec.method != "reml":
                notes.insert(0, _why_integrated(integrated.spec, best[0].d))
            result = complete(integrated, 1, replace(maximum, notes=(*notes, *maximum.notes)))
            return _with_other_readings(result, found, chosen, within)
    result = complete(problem, 0, _near(problem, best[0], stationary()))
    return _with_other_readings(result, found, best[0], within)


def _drift_explains_it(integrated: Maximum, above: Reading, below: Reading) -> bool:
    """Whether, once a drift is fitted, nothing speaks for a d above 0.5 any more."""
    close_call = above.score - below.score < _CLEAR_EVIDENCE
    return bool(close_call and integrated.values[0] < -0.495 and not below.is_mimic)


def _with_other_readings(
    result: Estimates, found: Sequence[Reading], chosen: Reading, within: int | None
) -> Estimates:
    allowed = [r for r in found if r.is_genuine and within in (None, r.diff)]
    # The readings have no drift, so they say nothing of a fit that a drift has changed.
    comparable = abs(result.values[0] - chosen.d) <= ranges.DISTINCT
    other = ranges.second_reading(allowed, chosen) if comparable else None
    names = ["d", *result.spec.arma_names]
    return replace(
        result,
        modes=[*result.modes, *(_whole(r.values, r.diff) for r in allowed)],
        other_reading=other
        and dict(zip(names, _whole(other.values, other.diff).tolist(), strict=True)),
    )


def _maximise(problem: Problem, diff: int, starts: Starts) -> Maximum:
    estimator = estimator_of(problem.spec)
    return estimator.maximise(problem.spec, problem.surface(diff, estimator.criterion), starts)


def _near(problem: Problem, reading: Reading, highest: Maximum) -> Maximum:
    """The highest maximum, unless it tells another story than the preferred reading."""
    if abs(highest.values[0] - reading.values[0]) <= ranges.DISTINCT:
        return highest
    return _maximise(problem, reading.diff, Starts([reading.values], only=True))


def _without_a_second_drift(problem: Problem) -> tuple[Problem, list[str]]:
    """A trend among the regressors is the drift already."""
    try:
        problem.regression(1)
    except CollinearError:
        if problem.spec.trend.form is not None:
            raise
        note = "The regressors hold a trend already, so no drift was added (trend='level')."
        return Problem(problem.spec.updated(trend="level"), problem.data), [note]
    return problem, []


def _why_integrated(spec: Spec, d: float) -> str:
    """`d` is the best below 0.5."""
    reason = (
        f"The stationary estimate ran into 0.5 (d = {d:.3f})"
        if d >= 0.45
        else "The restricted likelihood puts d above 0.5"
    )
    has_drift = spec.trend.form is None and not spec.differences(0)
    drift = ", and the mean is the drift per step" if has_drift else ""
    outcome = f"the series was fitted as nonstationary (diff=1): d lies in [0.5, 1.5){drift}"
    return f"{reason}, so {outcome}."


def _lost_to_regressors(data: Observations) -> list[str]:
    if data.regressors is None or not (lacking := data.regressors.isna()).any(axis=None):
        return []
    lost, times = int(data.transformed.count()) - data.count, int(lacking.any(axis=1).sum())
    names = ", ".join(repr(name) for name in lacking.columns[lacking.any()])
    cost = f", which costs {counted(lost, 'observed value')}" if lost else ""
    return [
        f"A regressor ({names}) is missing at {counted(times, 'time point')}. These count as "
        f"gaps{cost}. The series is neither predicted nor filled there."
    ]


def _values(spec: Spec, guesses: Sequence[Guess], diff: int) -> list[Floats]:
    """Those in this range, as a space's values."""
    return [
        np.array([guess["d"] - diff, *(guess.get(name, 0.0) for name in spec.arma_names)])
        for guess in guesses
        if (guess["d"] >= 0.5) == diff
    ]


def _whole(values: Floats, diff: int) -> Floats:
    return np.append(values[0] + diff, values[1:])
