"""From a `Spec` and data to estimates."""

from collections import defaultdict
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
from lmcore.estimation.ranges import Peak
from lmcore.estimation.regression import CollinearError
from lmcore.estimation.values import Parameters
from lmcore.terms.observations import Observations, require_enough, settled
from lmcore.terms.spec import Spec

Guess = Mapping[str, float]  # parameters by name; those left out are zero

_CLEAR_EVIDENCE = 2.0
_SEED_LOGLIKE = 6.0
_LONG = 2_000  # observations, with which the plain and restricted likelihoods have the same modes


@dataclass(frozen=True)
class Estimates:
    data: Observations  # with the spec that was fitted
    params: Parameters
    cov: Floats
    loglike: float
    notes: list[str]
    modes: list[Floats] = field(default_factory=list)  # shapes at others, with the whole d
    other_peak: dict[str, float] | None = None


@one_blas_thread()
def estimate(
    data: Observations, guesses: Sequence[Guess] = (), within: int | None = None
) -> Estimates:
    """With `diff="auto"`, `within` settles the range, but not which mode in it is preferred."""
    estimator_of(data.spec)
    problem = Problem(settled(data))
    require_enough(problem.data)
    spec = problem.spec
    if spec.d is not None:
        diff = int(spec.d >= 0.5)
    elif spec.diff != "auto":
        diff = spec.diff
    else:
        return _in_the_better_range(problem, guesses, within)
    return complete(problem, diff, _maximise(problem, diff, Starts(_values(spec, guesses, diff))))


def complete(problem: Problem, diff: int, maximum: Maximum) -> Estimates:
    """Add the regression, σ and the shocks to an estimate of d and the ARMA coefficients."""
    spec, surface = problem.spec, problem.surface(diff, estimator_of(problem.spec).criterion)
    likelihood, space = surface.likelihood, surface.space
    point = likelihood.at(space.expand(maximum.values))
    params = Parameters.joined(spec, diff, maximum.values, point.estimates)
    values = params.values
    values[0] = values[0] if spec.d is None else spec.d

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
    return Estimates(
        problem.data, params, params.covariance((cov + cov.T) / 2), loglike, notes, modes
    )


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
        found = ranges.peaks(problem, [stationary().values] if is_plain else [])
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
            return _with_other_peaks(result, found, chosen, within)
    if is_plain or problem.data.count < _LONG:
        maximum = stationary()
    else:
        starts = [*(r.values for r in found if not r.diff), *_values(spec, guesses, 0)]
        maximum = _maximise(problem, 0, Starts(starts, only=True))
    result = complete(problem, 0, _near(problem, best[0], maximum))
    return _with_other_peaks(result, found, best[0], within)


def _drift_explains_it(integrated: Maximum, above: Peak, below: Peak) -> bool:
    """Whether, once a drift is fitted, nothing speaks for a d above 0.5 any more."""
    close_call = above.score - below.score < _CLEAR_EVIDENCE
    return bool(close_call and integrated.values[0] < -0.495 and not below.is_mimic)


def _with_other_peaks(
    result: Estimates, found: Sequence[Peak], chosen: Peak, within: int | None
) -> Estimates:
    allowed = [r for r in found if r.is_genuine and within in (None, r.diff)]
    # The peaks have no drift, so they say nothing of a fit that a drift has changed.
    comparable = abs(result.params.d - chosen.d) <= ranges.DISTINCT
    other = ranges.second_peak(allowed, chosen) if comparable else None
    names = ["d", *result.data.spec.arma_names]
    return replace(
        result,
        modes=[*result.modes, *(_whole(r.values, r.diff) for r in allowed)],
        other_peak=other
        and dict(zip(names, _whole(other.values, other.diff).tolist(), strict=False)),
    )


def _maximise(problem: Problem, diff: int, starts: Starts) -> Maximum:
    estimator = estimator_of(problem.spec)
    return estimator.maximise(problem.spec, problem.surface(diff, estimator.criterion), starts)


def _near(problem: Problem, peak: Peak, highest: Maximum) -> Maximum:
    """The highest maximum, unless it tells another story than the preferred peak."""
    if abs(highest.values[0] - peak.values[0]) <= ranges.DISTINCT:
        return highest
    return _maximise(problem, peak.diff, Starts([peak.values], only=True))


def _without_a_second_drift(problem: Problem) -> tuple[Problem, list[str]]:
    """A trend among the regressors is the drift already."""
    try:
        problem.regression(1)
    except CollinearError:
        if problem.spec.trend.form is not None:
            raise
        note = "The regressors hold a trend already, so no drift was added (trend='level')."
        return problem.under(problem.spec.updated(trend="level")), [note]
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
    lost, times = (
        int((lacking.any(axis=1) & data.transformed.notna()).sum()),
        int(lacking.any(axis=1).sum()),
    )
    names = ", ".join(repr(name) for name in lacking.columns[lacking.any()])
    cost = f", which costs {counted(lost, 'observed value')}" if lost else ""
    return [
        f"A regressor ({names}) is missing at {counted(times, 'time point')}. These count as "
        f"gaps{cost}. The series is neither predicted nor filled there."
    ]


def _values(spec: Spec, guesses: Sequence[Guess], diff: int) -> list[Floats]:
    """Those in this range, as a space's values."""
    named = ({"sigma": 1.0, **guess} for guess in guesses if (guess["d"] >= 0.5) == diff)
    return [Parameters.of(spec, defaultdict(float, guess)).shape for guess in named]


def _whole(values: Floats, diff: int) -> Floats:
    return np.append(values[0] + diff, values[1:])
