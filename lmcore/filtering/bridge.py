"""Columns made ready for the O(nK) recursion of `few_gaps`, and whether that is the cheaper one."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg

from lmcore.base.arrays import Floats, Integers
from lmcore.base.lanes import WIDTH
from lmcore.filtering.few_gaps import filter_few_gaps, wave_bends
from lmcore.filtering.integration import differenced
from lmcore.filtering.statespace import StateSpace

_MOST_GAPS = 2_000  # their coefficients take memory by the square


class Crossed(NamedTuple):
    """What `filter_few_gaps` returns."""

    innovations: Floats
    variances: Floats
    log_determinant: float
    least_variance: float
    fits: Floats


@dataclass(frozen=True, eq=False)
class Bridge:
    """`columns` and `carry` are as in `forward`. Nothing here depends on the model."""

    columns: Floats
    carry: Floats

    @cached_property
    def gaps(self) -> Integers:
        """Counted from the end of the given first values."""
        return np.isnan(self.columns[0, len(self.carry) :]).nonzero()[0]

    @cached_property
    def filled(self) -> Floats:
        """The value before a gap stands in for it. A regressor keeps its own, and stays a wave."""
        if not len(self.gaps):
            return self.columns
        filled, times = self.columns.copy(), np.arange(self.columns.shape[1])
        for row in np.flatnonzero(np.isnan(filled).any(axis=1)):
            latest = np.maximum.accumulate(np.where(np.isnan(filled[row]), 0, times))
            filled[row] = np.nan_to_num(filled[row, latest])
        return filled

    def is_cheaper(self, system: StateSpace) -> bool:
        """Than the general filter. The costs are measured ones, in nanoseconds."""
        if not len(self.gaps):
            return True
        (count, n), size, reach = self.columns.shape, len(system.cross), len(self.carry)
        impulses, pairs = self._steps
        lags = size - len(system.decays)
        own = impulses * (10 + 0.35 * (len(system.reduced) or size) + 0.3 * count) + 0.2 * pairs
        general = 0.2 * (size - lags) ** 2 + (lags + count) * (15 + 0.6 * size) + count * reach
        return len(self.gaps) <= _MOST_GAPS and own < (n - reach) * general

    def cross(self, system: StateSpace, start: int = 0, with_gaps: bool = False) -> Crossed:
        return Crossed(*filter_few_gaps(*system, *self.stationary, start, with_gaps))

    def fill(self, crossed: Crossed) -> tuple[Floats, Floats]:
        """The means, (c, gaps), and the variances of the missing values given all the others."""
        count, holes, fits = len(self.columns), len(self.gaps), crossed.fits
        on_later = fits[:, count + -count % WIDTH :][:, :holes]
        inverse = linalg.solve_triangular(
            on_later, np.eye(holes), unit_diagonal=True, check_finite=False
        )
        stand_ins = self.filled[:, len(self.carry) + self.gaps]
        return stand_ins - (inverse @ fits[:, :count]).T, np.square(inverse) @ fits[:, -1]

    @cached_property
    def stationary(self) -> tuple[Floats, Floats, Integers, Floats]:
        """The columns, bends, gaps and pulse of `filter_few_gaps`."""
        changes = differenced(self.filled, self.carry) if len(self.carry) else self.filled
        return changes, wave_bends(changes), self.gaps, np.concatenate(([1.0], -self.carry))

    @cached_property
    def _steps(self) -> tuple[float, float]:
        """How many steps all the impulses take, and all the pairs of them."""
        left = self.columns.shape[1] - len(self.carry) - self.gaps
        return float(left.sum()), float(left @ np.arange(len(left)))
