"""Whether d lies below or above 0.5.

Plain likelihoods of the two ranges are of different data. The restricted likelihood sees only
contrasts, so for a fixed trend it is one continuous function of d from -0.5 to 1.5.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.threads import one_blas_thread
from lmcore.estimation.likelihood import Likelihood
from lmcore.estimation.maximum import Maximum, Surface
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.problem import Problem

# Values of d this far apart tell different stories.
DISTINCT = 0.3
# A root above this can stand in for a whole difference, so its mode has to win by a margin.
MIMIC_ROOT, _MIMIC_MARGIN = 0.9, 1.0
_SUSPECT_ROOT = 0.75
_AS_GOOD = 1.92  # half the 95% point of chi-squared


class Peak(NamedTuple):
    """A mode of the restricted likelihood."""

    diff: int
    values: Floats
    loglike: float
    ar_root: float  # the largest real inverse roots
    ma_root: float
    surface: Surface

    @property
    def d(self) -> float:
        return float(self.values[0]) + self.diff

    @property
    def score(self) -> float:
        return self.loglike - _MIMIC_MARGIN * self.is_mimic

    @property
    def is_mimic(self) -> bool:
        return max(self.ar_root, self.ma_root) > MIMIC_ROOT

    @property
    def is_genuine(self) -> bool:
        """Not merely where one range ends, nor a difference that an MA root undoes."""
        return abs(self.d - 0.5) > 0.002 and self.ma_root < 0.995


@dataclass(frozen=True)
class RestrictedRange:
    """The restricted likelihood of one range, on the scale that it shares with the other."""

    problem: Problem  # with an explicit trend
    diff: int
    shared: bool = True

    @cached_property
    def surface(self) -> Surface:
        data, given = self.problem.regression(self.diff), 0
        if self._stands_for_a_level and not data.level:
            # The other range spends an observation on the level, so this one must too.
            given = 1 + int(np.isnan(data.columns[0, len(data.carry) :]).argmin())
        likelihood = Likelihood(data, None, "restricted", given, self.problem.spec.shocks)
        return Surface(likelihood, self.problem.space(self.diff), last_gain=0.02)

    def loglike(self, loss: float) -> float:
        likelihood = self.surface.likelihood
        unit = abs(likelihood.regression.level) if self._stands_for_a_level else 0.0
        return likelihood.restricted_loglike(loss) + math.log(unit or 1.0)

    @property
    def _stands_for_a_level(self) -> bool:
        return self.shared and not self.diff


def runs_into_limit(surface: Surface) -> bool:
    """Whether Whittle's estimate already shows that a fit below 0.5 would not settle the matter."""
    return bool(surface.space.values(surface.whittle_modes[0])[0] > 0.495)


def may_be_integrated(stationary: Maximum, space: ParameterSpace) -> bool:
    """Whether a fit below 0.5 shows either sign of a better one above."""
    d, se = stationary.values[0], math.sqrt(stationary.cov[0, 0])
    near_limit = d + np.clip(se, 0.03, 0.3) > 0.48
    return bool(near_limit or real_roots(space, stationary.values)[0] > _SUSPECT_ROOT)


@one_blas_thread()
def peaks(problem: Problem, guesses: Sequence[Floats] = ()) -> list[Peak]:
    """The modes of both ranges, the preferred one first. `guesses` are stationary values."""
    fixed_trend = problem.under(replace(problem.spec.with_explicit_trend(0), m=None))
    found: list[Peak] = []
    for diff in (0, 1):
        restricted = RestrictedRange(fixed_trend, diff)
        space = restricted.surface.space
        # A mode that ends at 0.5 goes on in the other range, and a root near 1 has a twin there.
        onward = [np.append(-0.45, r.values[1:]) for r in found if r.d > 0.49]
        onward += [_without_root(space, r) for r in found if r.ar_root > MIMIC_ROOT]
        for mode in restricted.surface.search(onward if diff else guesses):
            values, loglike = space.values(mode.point), restricted.loglike(mode.value)
            found.append(
                Peak(diff, values, loglike, *real_roots(space, values), restricted.surface)
            )
    return sorted(found, key=lambda peak: -peak.score)


def _without_root(space: ParameterSpace, peak: Peak) -> Floats:
    """Its values once a difference has taken the place of its largest AR root."""
    factor, coefficients = space.by_factor(peak.values)[0]
    rest = np.zeros(len(coefficients))
    if factor.step == 1:
        roots = factor.inverse_roots(coefficients)
        others = np.delete(roots, np.abs(roots - 1).argmin())
        rest[:-1] = -np.atleast_1d(np.poly(others)).real[1:]
    return np.concatenate((peak.values[:1], rest, peak.values[1 + len(rest) :]))


def second_peak(found: Sequence[Peak], chosen: Peak) -> Peak | None:
    """One with a different d, which the data do not rule out."""
    for other in found:
        differs = other.is_genuine and abs(other.d - chosen.d) > DISTINCT
        if differs and other.loglike > chosen.loglike - _AS_GOOD:
            return other
    return None


def real_roots(space: ParameterSpace, values: Floats) -> tuple[float, float]:
    """The largest positive inverse root of the AR factor and the MA factor that begin at lag 1."""
    largest = {"ar": 0.0, "ma": 0.0}
    for factor, coefficients in space.by_factor(values):
        if factor.lags[0] == 1:
            roots = factor.inverse_roots(coefficients)
            largest[factor.side] = float(roots.real[np.abs(roots.imag) < 0.05].max(initial=0.0))
    return largest["ar"], largest["ma"]
