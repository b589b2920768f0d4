"""The usual ways to be rid of gaps, for comparison with handling them exactly."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of
from lmcore.base.errors import InputError
from lmcore.timeline.series import SeriesLike, as_series

SHORTCUTS = ("drop", "mean", "carry_forward", "interpolate")


class Neighbours(NamedTuple):
    """Steps back and ahead to the nearest observed value; infinite where there is none."""

    back: Floats
    ahead: Floats


def shortcut(y: SeriesLike, method: str) -> pd.Series:
    """Get rid of gaps in one of the usual ways, each of which can bias d.

    Parameters
    ----------
    y : Series or array-like
        Values on a regular time grid, with NaN in the gaps.
    method : {"drop", "mean", "carry_forward", "interpolate"}
        "drop" closes the rows up and numbers them afresh. Interpolation is linear. Where the last
        two lack a neighbour, at an end of the series, they repeat the nearest observed value.

    Returns
    -------
    Series
        Without NaN.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.gaps.shortcut([1.0, None, None, 4.0], "interpolate").tolist()
    [1.0, 2.0, 3.0, 4.0]
    """
    one_of("The shortcut", method, SHORTCUTS)
    series = as_series(y)
    if not series.count():
        raise InputError("Every value of the series is missing.")
    if method == "drop":
        return series.dropna().reset_index(drop=True)
    if method == "mean":
        return series.fillna(series.mean())
    if method == "carry_forward":
        return series.ffill().bfill()
    return series.interpolate(limit_direction="both")


def random_walk_se(series: pd.Series, method: str) -> Floats:
    """Standard errors for "carry_forward" or "interpolate", which have none of their own.

    They are the best one-sided and two-sided estimates for a random walk, so they get its errors.
    """
    times = np.flatnonzero(series.notna())
    if len(times) < 2:
        raise InputError("At least two observed values are needed to judge an interpolation.")
    step_variance = np.mean(np.diff(series.to_numpy()[times]) ** 2 / np.diff(times))
    back, ahead = _neighbours(series)
    if method == "carry_forward":
        return np.sqrt(step_variance * np.where(np.isfinite(back), back, ahead))
    with np.errstate(divide="ignore"):  # an observed value is 0 steps from itself
        return np.sqrt(step_variance / (1 / back + 1 / ahead))


def _neighbours(series: pd.Series) -> Neighbours:
    now = np.arange(len(series), dtype=float)
    last = np.maximum.accumulate(np.where(series.isna(), -np.inf, now))
    following = np.minimum.accumulate(np.where(series.isna(), np.inf, now)[::-1])[::-1]
    return Neighbours(now - last, following - now)
