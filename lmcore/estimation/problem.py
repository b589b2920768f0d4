"""A model's data, as likelihoods to climb."""

from collections import deque
from dataclasses import dataclass, field
from functools import lru_cache

from lmcore.estimation.likelihood import Criterion, Likelihood
from lmcore.estimation.maximum import Surface
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.regression import Regression, prepare
from lmcore.filtering.integration import carry_weights
from lmcore.terms.lags import Lags
from lmcore.terms.observations import Observations
from lmcore.terms.spec import Spec

_space = lru_cache(maxsize=256)(ParameterSpace)  # each keeps its layout
_MOST_KEPT = 16

Recent = deque[tuple[object, Regression]]


def space_of(spec: Spec, diff: int) -> ParameterSpace:
    noise = spec.differences(diff) if spec.noise else None
    return _space(spec.factors, None if spec.d is None else spec.d - diff, noise)


def recent_regressions() -> Recent:
    return deque(maxlen=_MOST_KEPT)


@dataclass(frozen=True, eq=False)
class Problem:
    """`diff` is 0 for d in (-0.5, 0.5), and 1 for d in [0.5, 1.5)."""

    data: Observations
    may_be_exact: bool = False  # whether the regression may leave nothing of the series
    # Shared with the other models of these data, of which many differ only in their lags.
    recent: Recent = field(default_factory=recent_regressions, repr=False)
    _surfaces: dict[tuple[int, str], Surface] = field(default_factory=dict, init=False, repr=False)

    @property
    def spec(self) -> Spec:
        return self.data.spec

    def under(self, spec: Spec) -> "Problem":
        return Problem(self.data.under(spec), False, self.recent)

    def regression(self, diff: int) -> Regression:
        spec, kept = self.spec, self.recent
        differences, trend = spec.differences(diff), spec.trend
        terms = (trend.explicit(differences) if x is trend else x for x in spec.terms)
        key = spec.transform, diff, self.may_be_exact, *(x for x in terms if type(x) is not Lags)
        # Not by hash, which a user's term need not have.
        found = next((entry for entry in kept if entry[0] == key), None)
        if found is not None:
            kept.remove(found)
        kept.appendleft(found or (key, self._prepare(diff)))
        return kept[0][1]

    def space(self, diff: int) -> ParameterSpace:
        return space_of(self.spec, diff)

    def surface(self, diff: int, criterion: Criterion = "plain") -> Surface:
        if (diff, criterion) not in self._surfaces:
            likelihood = Likelihood(
                self.regression(diff), self.spec.m, criterion, 0, self.spec.shocks
            )
            self._surfaces[diff, criterion] = Surface(likelihood, self.space(diff))
        return self._surfaces[diff, criterion]

    def log_jacobian(self, diff: int, start: int = 0) -> float:
        return self.data.log_jacobian(self.spec.differences(diff), start)

    def _prepare(self, diff: int) -> Regression:
        (*names,), columns, owners = self.data.design(diff)
        differences = self.spec.differences(diff)
        if owners[:1] == [self.spec.trend] and names[0] == "mean":
            names[0] = "the drift" if differences else "the mean"
        carry = carry_weights(differences)
        return prepare(self.data.values, columns, names, carry, self.may_be_exact, keeps_waves=True)
