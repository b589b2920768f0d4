"""The distribution of predicted values on the model's scale."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.threads import one_blas_thread
from lmcore.process.shocks import BOUNDS
from lmcore.terms.transforms import Transform

_BISECTIONS = 36
_ROOT = math.sqrt(2 * math.pi)


@dataclass(frozen=True, eq=False)
class Mixture:
    """For each of n quantities, a mixture of Student's t distributions, or of normal ones."""

    weights: Floats  # (parts, 1) or (parts, n)
    centres: Floats  # (parts, n)
    scales: Floats  # (parts, n)
    df: Floats | float = math.inf
    has_heavy_tails: bool = False  # of its own, and not merely as σ is estimated

    @one_blas_thread()
    def quantile(self, share: float) -> Floats:
        normal, student = special.ndtri(share), self._student(share)
        with np.errstate(invalid="ignore"):
            each = self.centres + student * self.scales
        low, high = each.min(axis=0), each.max(axis=0)
        # Near this quantile, a t is a normal distribution that is this much wider.
        widths = self.scales * (student / normal if normal else 1.0)
        unsettled = np.flatnonzero((high > low) & np.isfinite(high - low))
        centres, widths = self.centres[:, unsettled], widths[:, unsettled]
        weights = np.broadcast_to(self.weights, each.shape)[:, unsettled]
        below, width = low[unsettled], (high - low)[unsettled]
        for _ in range(_BISECTIONS if len(unsettled) else 0):
            width = width / 2
            reached = (weights * special.ndtr((below + width - centres) / widths)).sum(axis=0)
            below = np.where(reached < share, below + width, below)
        low[unsettled] = below + width / 2
        return low

    def smaller_tail(self, value: float) -> Floats:
        standardised = (value - self.centres) / self.scales
        tails = [self.weights * special.stdtr(self.df, side * standardised) for side in (1, -1)]
        return np.asarray(np.sum(tails, axis=1).min(axis=0))

    def moments(self, transform: Transform | None = None) -> tuple[Floats, Floats]:
        """Mean and standard deviation after undoing the transform."""
        transform = transform or Transform()
        inflation = self._inflation
        if self.has_heavy_tails and transform.power is not None:  # the moments may not exist
            inflation = self._student(0.975) / special.ndtri(0.975)
        means, spreads = transform.moments(self.centres, inflation * self.scales)
        if len(self.weights) == 1:
            return means[0], spreads[0]
        with np.errstate(invalid="ignore", over="ignore"):
            mean = (self.weights * means).sum(axis=0)
            spread = np.sqrt((self.weights * (spreads**2 + (means - mean) ** 2)).sum(axis=0))
        return mean, np.where(np.isinf(spreads).any(axis=0), np.inf, spread)

    def sd_within(self, low: float, high: float) -> Floats:
        """Of values that are held at these bounds, with each part taken as normal."""
        spreads = self._inflation * self.scales
        with np.errstate(invalid="ignore", divide="ignore"):
            ends = np.clip([(low - self.centres) / spreads, (high - self.centres) / spreads], -9, 9)
            sides = np.array([1, -1])[:, np.newaxis, np.newaxis]
            beyond, heights = special.ndtr(sides * ends), sides * np.exp(-(ends**2) / 2) / _ROOT
            first = (ends * beyond + heights).sum(axis=0)
            second = 1 + ((ends**2 - 1) * beyond + ends * heights).sum(axis=0)
            means = np.clip(self.centres + spreads * first, low, high)
            squares = spreads**2 * np.maximum(second - first**2, 0)
            squares += (means - (self.weights * means).sum(axis=0)) ** 2
            return np.asarray(np.sqrt((self.weights * squares).sum(axis=0)))

    @property
    def _inflation(self) -> Floats:
        """Heavy tails and an estimated σ can together leave too few df for a variance."""
        return np.asarray(np.sqrt(1 / (1 - 2 / np.maximum(self.df, BOUNDS["df"][0]))))

    def _student(self, share: float) -> Floats:
        df, places = np.unique(self.df, return_inverse=True)
        return np.where(np.isinf(df), special.ndtri(share), special.stdtrit(df, share))[places]
