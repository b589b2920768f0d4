"""Lo's (1991) modified rescaled range, which allows for short memory, and his test."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from lmcore.base.arrays import Floats
from lmcore.base.checks import whole_number
from lmcore.memory.gapless import gapless_values
from lmcore.memory.rescaled_range import range_regression, sum_range
from lmcore.memory.result import MemoryEstimate
from lmcore.timeline.series import SeriesLike

_MIN_LENGTH = 32
_UNDERSTATES = "Modified R/S takes much long memory for short, and so badly understates a large d."


@dataclass(frozen=True)
class LoTest:
    """What `lo_test` returns. The null hypothesis is short memory.

    Attributes
    ----------
    statistic : float
        At the 5% level, short memory keeps it within 0.809 to 1.862.
    p_value : float
        Two-sided.
    lags : int
        In the long-run variance.
    warnings : tuple of str
    """

    statistic: float
    p_value: float
    lags: int
    warnings: tuple[str, ...] = ()

    @property
    def rejects(self) -> bool:
        """Whether short memory is rejected at the 5% level, on either side."""
        return self.p_value < 0.05


def lo_test(y: SeriesLike, *, lags: int | None = None, gaps: str = "refuse") -> LoTest:
    """Test for short memory by Lo's modified rescaled range.

    Parameters
    ----------
    y : Series or array
    lags : int, optional
        By default from Andrews' rule; 0 gives the classical R/S test.
    gaps : "refuse" or "interpolate"
        The second bridges gaps by straight lines, and says so in the warnings.

    Returns
    -------
    LoTest
    """
    values, warnings = gapless_values(y, gaps, "Lo's test", _MIN_LENGTH)
    n = values.size
    lags = _andrews_lags(n, _lag_one(values)) if lags is None else lags
    lags = whole_number("lags", lags, 0, n // 2)
    statistic = float(sum_range(values) / _long_run_spread(values, lags) / np.sqrt(n))
    above = bridge_range_survival(statistic)
    return LoTest(statistic, 2 * min(above, 1 - above), lags, warnings)


def modified_rescaled_range(values: Floats, scales: Iterable[int] | None = None) -> MemoryEstimate:
    """R/S with S replaced by a long-run standard deviation (Sun 2012, equations 7 and 8)."""
    correlation = _lag_one(values)

    def spread(blocks: Floats) -> Floats:
        return _long_run_spread(blocks, _andrews_lags(blocks.shape[1], correlation))

    estimate = range_regression(values, scales, spread)
    return replace(estimate, warnings=(_UNDERSTATES, *estimate.warnings))


def bridge_range_survival(v: float) -> float:
    """The probability that the range of a Brownian bridge exceeds `v`."""
    if v < 0.3:  # 1 to double precision, and the series converges slowly there
        return 1.0
    squares = (np.arange(1, 30) * v) ** 2
    return min(1.0, float(2 * np.sum((4 * squares - 1) * np.exp(-2 * squares))))


def _lag_one(centred: Floats) -> float:
    return float(centred[1:] @ centred[:-1] / (centred @ centred))


def _andrews_lags(n: int, correlation: float) -> int:
    """The best Bartlett window for an AR(1). Capped, as wider ones make the ratio a constant."""
    ratio = 2 * abs(correlation) / (1 - correlation**2)
    return min(int((1.5 * n) ** (1 / 3) * ratio ** (2 / 3)), n // 4)


def _long_run_spread(centred: Floats, lags: int) -> Floats:
    """The root of each row's autocovariances summed with Bartlett's weights."""
    n = centred.shape[-1]
    size = fft.next_fast_len(n + lags, real=True)
    acvf = fft.irfft(np.abs(fft.rfft(centred, size)) ** 2, size)[..., : lags + 1] / n
    weights = 1 - np.arange(lags + 1) / (lags + 1)
    return np.sqrt(2 * acvf @ weights - acvf[..., 0])
