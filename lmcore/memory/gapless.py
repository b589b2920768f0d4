"""The values without gaps that these methods need."""

import numpy as np
from numpy.typing import NDArray

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of
from lmcore.base.errors import InputError
from lmcore.base.variation import require_variation
from lmcore.timeline.series import SeriesLike, as_series

MAX_INTERPOLATED_SHARE = 0.5


def gapless_values(
    y: SeriesLike, gaps: str, method: str, minimum: int
) -> tuple[Floats, tuple[str, ...]]:
    """The values of `y` less their mean, and sentences on what was done about gaps."""
    one_of("gaps", gaps, ("refuse", "interpolate"))
    values = as_series(y).to_numpy()
    seen = np.flatnonzero(~np.isnan(values))
    if seen.size < minimum:
        raise InputError(
            f"{method} needs at least {minimum} observed values; the series has {seen.size}."
        )
    require_variation(values[seen])
    span = np.arange(seen[0], seen[-1] + 1)
    warnings = []
    if span.size < values.size:
        warnings.append(f"Missing values at the ends ({values.size - span.size:,}) were left out.")
    if seen.size < span.size:
        warnings.append(_admit_interpolation(span.size - seen.size, span.size, gaps, method))
    filled = _bridged(values[seen] - values[seen].mean(), seen - seen[0])
    return filled - filled.mean(), tuple(warnings)


def _bridged(observed: Floats, times: NDArray[np.intp]) -> Floats:
    """Across a gap of k values, a line between the means of the k observed on either side.

    A line between the two nearest values would spread their noise over the whole gap, and that
    looks like memory.
    """
    after = np.flatnonzero(np.diff(times) > 1) + 1
    lengths = times[after] - times[after - 1] - 1
    first, last = np.maximum(after - lengths, 0), np.minimum(after + lengths, times.size)
    sums = np.append(0.0, np.cumsum(observed))
    left = (sums[after] - sums[first]) / (after - first)
    right = (sums[last] - sums[after]) / (last - after)
    # A lone value between two gaps ends one line and starts another, so the knots sit just inside.
    knots = np.column_stack((times[after - 1] + 1e-6, times[after] - 1e-6)).ravel()
    filled = np.zeros(times[-1] + 1)
    if after.size:
        filled = np.interp(np.arange(filled.size), knots, np.column_stack((left, right)).ravel())
    filled[times] = observed
    return filled


def _admit_interpolation(missing: int, n: int, gaps: str, method: str) -> str:
    count = f"{missing:,} of {n:,} values"
    if missing > MAX_INTERPOLATED_SHARE * n:
        raise InputError(
            f"{method} cannot take gaps, and with {count} missing, filling them would invent "
            "most of the series. The exact likelihood (lmcore.fit) needs no filling."
        )
    if gaps == "refuse":
        raise InputError(
            f"{method} cannot take gaps, and the series lacks {count}. Pass gaps='interpolate' "
            "to bridge them with straight lines, or use lmcore.fit, which is exact with gaps."
        )
    return (
        f"Gaps ({count}) were bridged with straight lines between the local means on either side. "
        "That can bias d, and the intervals do not allow for it."
    )
