"""The methods of `lmcore.fit`. Each finds d and the AR and MA coefficients; the rest follows."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of
from lmcore.base.errors import InputError
from lmcore.estimation.likelihood import Criterion
from lmcore.estimation.maximum import Maximum, Surface, WhittleSurface
from lmcore.terms.spec import Spec


class Starts(NamedTuple):
    guesses: Sequence[Floats] = ()
    only: bool = False  # climb from the guesses alone, and seek no other mode


class Estimator(NamedTuple):
    title: str
    maximise: Callable[[Spec, Surface, Starts], Maximum]
    criterion: Criterion = "plain"
    parts: tuple[str, ...] = ()  # which of "shocks" and "noise" it can estimate


def _climb(spec: Spec, surface: Surface, starts: Starts) -> Maximum:
    if starts.only:
        return surface.maximum(surface.climb([surface.space.angles(x) for x in starts.guesses]))
    return surface.maximum(surface.search(starts.guesses))


def _truncated(spec: Spec, surface: Surface, starts: Starts) -> Maximum:
    for factor in spec.factors:
        if factor.step != 1 and factor.lags[-1] > (spec.m or 0):
            raise InputError(
                f"method='truncated' with m = {spec.m} cuts off {factor.names[-1]}. Raise m to "
                f"several times {factor.lags[-1]}, or use method='exact'."
            )
    return _climb(spec, surface, starts)


def _whittle(spec: Spec, surface: Surface, starts: Starts) -> Maximum:
    maximum = _climb(spec, WhittleSurface(surface.likelihood, surface.space), starts)
    data = surface.likelihood.regression
    if not (filled := data.span - data.nobs):
        return maximum
    note = (
        f"Whittle's method cannot take gaps, so {filled:,} values were filled by straight "
        "lines, which biases the estimates. The exact method needs no filling."
    )
    return replace(maximum, notes=(note,))


def _through_autoregression(spec: Spec, surface: Surface, starts: Starts) -> Maximum:
    from lmcore.estimation.long_ar.autoregression import autoregress
    from lmcore.estimation.long_ar.distance import minimum_distance

    for factor in spec.factors:
        if factor.step != 1:
            raise InputError(
                f"method={spec.method!r} cannot take seasonal or chosen lags, such as "
                f"{factor.names[-1]}. Use method='exact' or 'reml'."
            )
    space, values = surface.space, surface.likelihood.regression.stationary_residuals()
    long_ar = autoregress(values, sparse=spec.method == "sparse_ar", options=spec.ar_options)
    guesses = [space.angles(guess) for guess in starts.guesses] if starts.only else []
    found = minimum_distance(long_ar.moments, space.p, space.q, space.fixed_d, guesses)
    estimates = np.concatenate(([found.d], found.ar, found.ma))
    return Maximum(estimates, found.cov, notes=long_ar.warnings + found.warnings)


# A new estimator is registered here.
ESTIMATORS = {
    "exact": Estimator("exact maximum likelihood", _climb, "plain", ("shocks", "noise")),
    "reml": Estimator("restricted maximum likelihood", _climb, "restricted", ("shocks", "noise")),
    "truncated": Estimator("truncated maximum likelihood", _truncated, "plain", ("noise",)),
    "mpl": Estimator("modified profile likelihood", _climb, "modified", ("noise",)),
    "whittle": Estimator("Whittle's approximation", _whittle, "plain", ("noise",)),
    "ar": Estimator("a long autoregression", _through_autoregression),
    "sparse_ar": Estimator("a sparse autoregression", _through_autoregression),
}
METHODS = {name: estimator.title for name, estimator in ESTIMATORS.items()}


def estimator_of(spec: Spec) -> Estimator:
    one_of("method", spec.method, ESTIMATORS)
    estimator = ESTIMATORS[spec.method]
    for part, is_asked in (("shocks", spec.shocks != "normal"), ("noise", spec.noise)):
        if is_asked and part not in estimator.parts:
            raise InputError(
                f"method={spec.method!r} cannot take {part}={getattr(spec, part)!r}. Use "
                "method='exact' or 'reml'."
            )
    return estimator
