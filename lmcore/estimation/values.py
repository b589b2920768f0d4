"""The values of a model's parameters, by what each does."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.estimation.parameters import ArfimaParams
from lmcore.estimation.problem import space_of
from lmcore.process.shocks import SHOCKS, Shocks
from lmcore.terms.spec import Spec


@dataclass(frozen=True, eq=False)
class Parameters:
    """The one place that knows their order, which is that of `spec.names(diff)`."""

    spec: Spec
    values: Floats

    @classmethod
    def of(cls, spec: Spec, named: Mapping[str, float]) -> "Parameters":
        names = spec.names(int(named["d"] >= 0.5))
        return cls(spec, np.array([named[name] for name in names], dtype=float))

    @classmethod
    def joined(cls, spec: Spec, diff: int, shape: Floats, concentrated: Floats) -> "Parameters":
        """From a point of the search, and the estimates that the likelihood gives there."""
        found = cls(spec, np.concatenate(([shape[0] + diff], shape[1:], concentrated)))
        if spec.noise:
            found.values[len(shape) - 1] = found.sigma * math.sqrt(shape[-1] / (1 - shape[-1]))
        return found

    @property
    def d(self) -> float:
        return float(self.values[0])

    @property
    def diff(self) -> int:
        return int(self.d >= 0.5)

    @cached_property
    def names(self) -> list[str]:
        return self.spec.names(self.diff)

    @cached_property
    def named(self) -> dict[str, float]:
        return dict(zip(self.names, self.values.tolist(), strict=True))

    @cached_property
    def regression(self) -> slice:
        """Where the regression coefficients are."""
        return slice(len(self.spec.shape_names), -1 - len(SHOCKS[self.spec.shocks]))

    @property
    def coefficients(self) -> Floats:
        return self.values[self.regression]

    @property
    def sigma(self) -> float:
        return float(self.values[self.regression.stop])

    @property
    def shocks(self) -> Shocks:
        return Shocks(*(self.named[name] for name in SHOCKS[self.spec.shocks]))

    @property
    def shape(self) -> Floats:
        """As a point of the search: the d of the stationary series, and the noise as a share."""
        shape = self.values[: self.regression.start].copy()
        shape[0] -= self.diff
        if self.spec.noise:
            shape[-1] = shape[-1] ** 2 / (shape[-1] ** 2 + self.sigma**2)
        return shape

    @cached_property
    def process(self) -> ArfimaParams:
        """Of the stationary series."""
        return self.expanded(self.shape)

    def expanded(self, shape: Floats) -> ArfimaParams:
        return space_of(self.spec, self.diff).expand(shape)

    def covariance(self, of_search: Floats) -> Floats:
        """From one in which the noise is a share."""
        if not self.spec.noise:
            return of_search
        place, share = self.regression.start - 1, self.shape[-1]
        ratio, slopes = self.named["noise"] / self.sigma, np.eye(len(self.values))
        # The slope of a root is infinite at 0, so it is taken across one standard error.
        by_share = (1 - share) ** -2
        further = math.sqrt(ratio**2 + by_share * math.sqrt(of_search[place, place]))
        slopes[place, place] = self.sigma * by_share / (ratio + further or 1.0)
        slopes[place, self.regression.stop] = ratio
        return slopes @ of_search @ slopes.T
