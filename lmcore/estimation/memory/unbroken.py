"""The unbroken stretch of values that these methods need."""

import numpy as np

from lmcore.arrays import Floats
from lmcore.checks import one_of
from lmcore.errors import InputError
from lmcore.timeline import SeriesLike, as_series

MAX_INTERPOLATED_SHARE = 0.5


def unbroken(y: SeriesLike, gaps: str, method: str, minimum: int) -> tuple[Floats, tuple[str, ...]]:
    """The values of `y` less their mean, and sentences on what was done about gaps."""
    one_of("gaps", gaps, ("refuse", "interpolate"))
    values = as_series(y).to_numpy()
    seen = np.flatnonzero(~np.isnan(values))
    if seen.size < minimum:
        raise InputError(
            f"{method} needs at least {minimum} observed values; the series has {seen.size}."
        )
    if np.ptp(values[seen]) == 0:
        raise InputError("The series is constant, so it has no memory to measure.")
    span = np.arange(seen[0], seen[-1] + 1)
    warnings = []
    if span.size < values.size:
        warnings.append(f"Missing values at the ends ({values.size - span.size:,}) were left out.")
    if seen.size < span.size:
        warnings.append(_admit_interpolation(span.size - seen.size, span.size, gaps, method))
    filled = np.interp(span, seen, values[seen])
    return filled - filled.mean(), tuple(warnings)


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
        f"Gaps ({count}) were bridged with straight lines. That smooths the series and tends to "
        "overstate d, the more so the longer the gaps."
    )
