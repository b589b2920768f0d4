"""`estimate_d`, and the table of estimators behind it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from types import MappingProxyType

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of
from lmcore.base.errors import InputError
from lmcore.base.progress import shows_progress
from lmcore.memory import band, blocks
from lmcore.memory.dfa import dfa
from lmcore.memory.exact_local_whittle import exact_local_whittle
from lmcore.memory.gapless import gapless_values
from lmcore.memory.gph import gph
from lmcore.memory.lo import modified_rescaled_range
from lmcore.memory.local_whittle import local_whittle
from lmcore.memory.rescaled_range import rescaled_range
from lmcore.memory.result import MemoryEstimate, of_series
from lmcore.memory.variance_plot import variance_plot
from lmcore.timeline.series import SeriesLike, as_series


@dataclass(frozen=True)
class _Method:
    title: str
    estimate: Callable[..., MemoryEstimate]
    min_length: int
    options: tuple[str, ...]


_METHODS = {
    "variance_plot": _Method("Variance plot", variance_plot, blocks.MIN_LENGTH, ("scales",)),
    "rs": _Method("R/S", rescaled_range, blocks.MIN_LENGTH, ("scales",)),
    "modified_rs": _Method("Modified R/S", modified_rescaled_range, blocks.MIN_LENGTH, ("scales",)),
    "dfa": _Method("DFA", dfa, blocks.MIN_LENGTH, ("scales",)),
    "gph": _Method("GPH", gph, band.MIN_LENGTH, ("bandwidth",)),
    "local_whittle": _Method("Local Whittle", local_whittle, band.MIN_LENGTH, ("bandwidth",)),
    "exact_local_whittle": _Method(
        "Exact local Whittle", exact_local_whittle, band.MIN_LENGTH, ("bandwidth", "center")
    ),
}
METHODS = MappingProxyType({name: method.title for name, method in _METHODS.items()})
SPECTRAL_METHODS = tuple(name for name, method in _METHODS.items() if "bandwidth" in method.options)


@shows_progress("Estimating d")
def estimate_d(
    y: SeriesLike,
    method: str = "local_whittle",
    *,
    bandwidth: int | None = None,
    scales: Iterable[int] | None = None,
    center: str | None = None,
    gaps: str = "refuse",
) -> MemoryEstimate:
    """Estimate the memory parameter without a model for the short run.

    Parameters
    ----------
    y : Series or array
    method : str
        The spectral "gph", "local_whittle" or "exact_local_whittle"; or "variance_plot", "rs",
        "modified_rs" or "dfa", which work on blocks.
    bandwidth : int, optional
        How many of the lowest Fourier frequencies a spectral method uses, n^0.65 by default.
    scales : iterable of int, optional
        The block lengths of the others.
    center : "mean" or "first", optional
        What "exact_local_whittle" takes as the level. The first value is better above d = 0.75.
    gaps : "refuse" or "interpolate"
        The second bridges gaps by straight lines, and says so in the warnings.

    Returns
    -------
    MemoryEstimate

    Examples
    --------
    >>> import lmcore
    >>> round(lmcore.estimate_d(lmcore.datasets.load("nile")).d, 1)
    0.4
    """
    one_of("method", method, _METHODS)
    chosen = _METHODS[method]
    given = {"bandwidth": bandwidth, "scales": scales, "center": center}
    options = {name: value for name, value in given.items() if value is not None}
    if foreign := [name for name in options if name not in chosen.options]:
        raise InputError(f"{chosen.title} takes {' and '.join(chosen.options)}, not {foreign[0]}.")
    series = as_series(y)
    values, notes = gapless_values(series, gaps, chosen.title, chosen.min_length)
    estimate = chosen.estimate(values, **options)
    return of_series(replace(estimate, warnings=notes + estimate.notes), series)


@shows_progress("Estimating d")
def d_by_bandwidth(
    y: SeriesLike,
    method: str = "local_whittle",
    *,
    bandwidths: Iterable[int] | None = None,
    level: float = 0.95,
    gaps: str = "refuse",
) -> pd.DataFrame:
    """Estimate d on ever more frequencies: level under true long memory, sloping otherwise.

    Parameters
    ----------
    y : Series or array
    method : str
        One of the spectral methods of `estimate_d`.
    bandwidths : iterable of int, optional
        By default up to 30, from n^0.35 to n^0.85.
    level : float
        The coverage of the intervals.
    gaps : "refuse" or "interpolate"
        The second bridges gaps by straight lines, and says so in the warnings.

    Returns
    -------
    DataFrame
        `d`, `std_err`, `lower` and `upper` by bandwidth. The warnings are in `attrs["warnings"]`.
    """
    one_of("method", method, SPECTRAL_METHODS)
    chosen = _METHODS[method]
    values, warnings = gapless_values(y, gaps, chosen.title, chosen.min_length)
    rows = {}
    for bandwidth in _ladder(values) if bandwidths is None else bandwidths:
        estimate = chosen.estimate(values, bandwidth)
        rows[bandwidth] = (estimate.d, estimate.std_err, *estimate.conf_int(level))
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=["d", "std_err", "lower", "upper"])
    frame.index.name = "bandwidth"
    frame.attrs["warnings"] = warnings
    return frame


def _ladder(values: Floats) -> list[int]:
    n = values.size
    low, high = max(band.MIN_BANDWIDTH, n**0.35), min(n**0.85, band.highest_bandwidth(n))
    return sorted({round(bandwidth) for bandwidth in np.geomspace(low, high, 30)})
