"""Qu's (2011) test of true long memory against level shifts or a smooth trend."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lmcore.base.checks import one_of, whole_number
from lmcore.base.progress import shows_progress
from lmcore.memory.band import highest_bandwidth
from lmcore.memory.gapless import gapless_values
from lmcore.memory.local_whittle import local_whittle
from lmcore.timeline.series import SeriesLike

_MIN_LENGTH = 64
_MIN_BANDWIDTH = 10
# Qu's asymptotic critical values: by trimming, then by size.
_CRITICAL = {
    0.02: {0.10: 1.118, 0.05: 1.252, 0.025: 1.374, 0.01: 1.517},
    0.05: {0.10: 1.022, 0.05: 1.155, 0.025: 1.277, 0.01: 1.426},
}


@dataclass(frozen=True, eq=False)
class QuTest:
    """What `qu_test` returns. The null hypothesis is a stationary series with one d, zero or not.

    Attributes
    ----------
    statistic : float
        The largest absolute `score` in `points`.
    critical_values : dict
        By the size of the test.
    d : float
        The local Whittle estimate on the same band.
    bandwidth : int
    points : DataFrame
        `frequency` and `score`.
    warnings : tuple of str
    """

    statistic: float
    critical_values: dict[float, float]
    d: float
    bandwidth: int
    points: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    def rejects(self) -> bool:
        """Whether true long memory is rejected at the 5% level."""
        return self.statistic > self.critical_values[0.05]


@shows_progress("Testing")
def qu_test(
    y: SeriesLike, *, bandwidth: int | None = None, trim: float | None = None, gaps: str = "refuse"
) -> QuTest:
    """Test whether one power law holds over the whole band of low frequencies.

    Level shifts lift only the very lowest, so the partial sums of the local Whittle score drift
    from zero. Strong short-run dynamics can do the same: the series is not prewhitened.

    Parameters
    ----------
    y : Series or array
    bandwidth : int, optional
        The number of frequencies, n^0.7 by default.
    trim : 0.02 or 0.05, optional
        The share of the band that starts no comparison; by default 0.02 from 500 values up.
    gaps : "refuse" or "interpolate"
        The second bridges gaps by straight lines, and says so in the warnings.

    Returns
    -------
    QuTest
    """
    values, warnings = gapless_values(y, gaps, "Qu's test", _MIN_LENGTH)
    n = values.size
    bandwidth = int(n**0.7) if bandwidth is None else bandwidth
    bandwidth = whole_number("bandwidth", bandwidth, _MIN_BANDWIDTH, highest_bandwidth(n))
    trim = (0.02 if n >= 500 else 0.05) if trim is None else trim
    one_of("trim", trim, _CRITICAL)

    estimate = local_whittle(values, bandwidth)
    band = estimate.points
    logs = np.log(band["frequency"]) - np.log(band["frequency"]).mean()
    score = (logs * (band["periodogram"] / band["line"] - 1)).cumsum() / np.sqrt(logs @ logs)
    points = pd.DataFrame({"frequency": band["frequency"], "score": score})
    points = points.iloc[max(int(trim * bandwidth), 1) - 1 :].reset_index(drop=True)
    if estimate.conf_int()[0] > 0.5:
        warnings += (f"Qu's test assumes a stationary series, but d is about {estimate.d:.2f}.",)
    statistic = float(points["score"].abs().max())
    return QuTest(statistic, dict(_CRITICAL[trim]), estimate.d, bandwidth, points, warnings)
