"""Forecasts from a finite autoregression."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import whole_number
from lmcore.base.compiled import kernel_array
from lmcore.base.errors import InputError
from lmcore.base.intervals import interval_table
from lmcore.base.limits import MAX_HORIZON, MAX_TRUNCATION
from lmcore.estimation.long_ar.lags import expected_lags
from lmcore.model import Arfima
from lmcore.process.weights import pi_weights
from lmcore.timeline.series import SeriesLike, as_series, future_index

CUT = 100


def forecast_truncated(
    model: Arfima, y: SeriesLike, steps: int, *, cut: int = CUT, level: float = 0.95
) -> pd.DataFrame:
    """Forecast from the model's AR(∞) form cut after `cut` lags (Sun 2012, equation 19).

    Parameters
    ----------
    model : Arfima
        If integrated, it is cut in its increments, so that it keeps its unit root.
    y : Series or array
        Values before its start are taken at the mean.
    steps : int
    cut : int
    level : float
        The coverage of the intervals.

    Returns
    -------
    DataFrame
        `mean`, `se`, `lower` and `upper`, on the continued index.
    """
    series = as_series(y)
    steps = whole_number("The forecast horizon", steps, 1, MAX_HORIZON)
    cut = whole_number("cut", cut, 1, MAX_TRUNCATION)
    if not series.count():
        raise InputError("Every value of the series is missing.")
    polynomial = pi_weights(model.d - model.diff, model.ar, model.ma, cut + 1)
    centre = np.full(len(series) + steps, model.mean)
    if model.diff:
        polynomial = np.convolve(polynomial, [1.0, -1.0])
        centre = np.cumsum(centre)
        centre += (series - centre[:-steps]).dropna().iloc[0]
    return forecast_table(series, -polynomial[1:], centre, model.sigma, level)


def forecast_table(
    series: pd.Series, coefficients: Floats, centre: Floats, sigma: float, level: float
) -> pd.DataFrame:
    """`centre` runs over the series and on to the last time to forecast."""
    n, steps = len(series), len(centre) - len(series)
    mean, variance = extend(series.to_numpy() - centre[:n], coefficients, steps)
    if not np.isfinite(variance).all():
        raise InputError("The autoregression is explosive: its forecasts overflow that far ahead.")
    index = future_index(series.index, steps)
    return interval_table(mean + centre[n:], sigma * np.sqrt(variance), index, level)


def extend(centred: Floats, coefficients: Floats, steps: int) -> tuple[Floats, Floats]:
    """Means and variances, for unit innovation variance, of the next `steps` values."""
    # Nothing matters before the last `order` consecutive observations. Where gaps leave no such
    # run, ten times as many observations tell as much.
    order, seen = len(coefficients), np.flatnonzero(~np.isnan(centred))
    start = seen[-10 * order] if seen.size > 10 * order else 0
    ends = seen[order - 1 :]
    runs = ends[ends - seen[: ends.size] == order - 1]
    start = max(start, runs[-1] - order + 1) if runs.size else start
    ahead = np.append(centred[start:], np.full(steps, np.nan))
    lags, variances = expected_lags(ahead, kernel_array(coefficients))
    return lags[-steps:] @ coefficients, variances[-steps:]
