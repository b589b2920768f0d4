"""Fractional differencing of data, and its inverse."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number
from lmcore.base.errors import InputError
from lmcore.process.weights import difference_weights
from lmcore.timeline.series import SeriesLike, as_series, time_label

_LARGEST_ORDER = 10


def fractional_difference(y: SeriesLike, d: float) -> pd.Series | Floats:
    """(1 - B)^d y, taking values before the start as zero. The mean is not removed.

    Parameters
    ----------
    y : Series or array-like
        A series without gaps.
    d : float
        The order, from -10 to 10.

    Returns
    -------
    Series or ndarray
        As long as `y`: a Series for a Series, otherwise an array.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.fractional_difference([1.0, 0.0, 0.0, 0.0], 0.4).round(3).tolist()
    [1.0, -0.4, -0.12, -0.064]
    """
    if abs(finite_number("d", d)) > _LARGEST_ORDER:
        raise InputError(f"d must lie between -{_LARGEST_ORDER} and {_LARGEST_ORDER}.")
    series = as_series(y)
    if series.hasnans:
        when = time_label(series.isna().idxmax())
        raise InputError(
            f"Fractional differencing needs every value, and the one at {when} is missing. "
            "Fill the gaps first, for example with fit.impute()."
        )
    # Whole differences are taken directly: through the FFT their growing weights lose digits.
    whole = round(d)
    values = series.to_numpy()
    for _ in range(whole):
        values = np.diff(values, prepend=0.0)
    values = scipy.signal.convolve(values, difference_weights(d - whole, len(values)))[
        : len(values)
    ]
    for _ in range(-whole):
        values = np.cumsum(values)
    return pd.Series(values, series.index, name=y.name) if isinstance(y, pd.Series) else values


def fractional_integrate(y: SeriesLike, d: float) -> pd.Series | Floats:
    """(1 - B)^-d y, which undoes `fractional_difference`.

    Parameters
    ----------
    y : Series or array-like
        A series without gaps.
    d : float
        The order, from -10 to 10.

    Returns
    -------
    Series or ndarray
        As long as `y`: a Series for a Series, otherwise an array.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.fractional_integrate([1.0, 0.0, 0.0, 0.0], 0.4).round(3).tolist()
    [1.0, 0.4, 0.28, 0.224]
    """
    return fractional_difference(y, -finite_number("d", d))
