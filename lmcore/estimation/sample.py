"""Sample statistics of a series that may have gaps."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import fft, special

from lmcore.base.arrays import Floats
from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.process.levinson import durbin_levinson
from lmcore.timeline.series import SeriesLike, as_series


class LjungBox(NamedTuple):
    statistic: float
    df: int
    p_value: float


def sample_acf(y: SeriesLike, lags: int) -> Floats:
    """Autocorrelations at lags 0..lags, from the pairs in which both values are observed.

    Each sum of products is scaled up to the n - h pairs of a complete series, so that gaps do not
    shrink it. A lag at which no pair is observed has no estimate: NaN.
    """
    products, pairs = _lagged_products(y, lags)
    complete_pairs = len(as_series(y)) - np.arange(lags + 1)
    acvf = np.divide(
        products * complete_pairs, pairs, out=np.full(lags + 1, np.nan), where=pairs > 0
    )
    return acvf / acvf[0]


def sample_pacf(y: SeriesLike, lags: int) -> Floats:
    """Partial autocorrelations at lags 0..lags.

    With gaps the sample ACF need not be a valid one; from the lag where it fails, NaN.
    """
    pacf = durbin_levinson(sample_acf(y, lags)).pacf
    invalid = np.append(False, ~(np.abs(pacf[1:]) < 1))
    return np.where(np.logical_or.accumulate(invalid), np.nan, pacf)


def periodogram(values: Floats) -> tuple[Floats, Floats]:
    """Fourier frequencies in (0, π] and the periodogram there, of a series without gaps."""
    if np.isnan(values).any():
        raise InputError("The periodogram needs a series without gaps.")
    n = len(values)
    power = np.abs(np.fft.rfft(values - values.mean())[1:]) ** 2 / (2 * np.pi * n)
    return 2 * np.pi * np.arange(1, len(power) + 1) / n, power


def ljung_box(residuals: SeriesLike, lags: int = 20, fitted: int = 0) -> LjungBox:
    """Test for white noise; `fitted` estimated parameters among d, φ, θ each cost a degree.

    With gaps each lag is weighted by its own number of pairs, and a lag with none is left out.
    """
    statistic, df, p_value = ljung_box_by_lag(residuals, lags, fitted).iloc[-1]
    return LjungBox(float(statistic), int(df), float(p_value))


def ljung_box_by_lag(residuals: SeriesLike, lags: int, fitted: int = 0) -> pd.DataFrame:
    """The test at each number of lags up to `lags` that leaves it a degree of freedom."""
    products, pairs = _lagged_products(residuals, lags)
    usable = np.flatnonzero(pairs[1:]) + 1
    if len(usable) <= fitted:
        raise InputError(f"The Ljung-Box test needs more lags than the {fitted} fitted parameters.")
    n, df = pairs[0], np.arange(1, len(usable) + 1) - fitted
    statistic = n * (n + 2) * np.cumsum((products[usable] / products[0]) ** 2 / pairs[usable])
    table = pd.DataFrame({"statistic": statistic, "df": df}, pd.Index(usable, name="lags"))[df > 0]
    return table.assign(p_value=special.chdtrc(table["df"], table["statistic"]))


def _lagged_products(y: SeriesLike, lags: int) -> tuple[Floats, Floats]:
    """Sums of products about the mean at lags 0..lags, and how many pairs each has."""
    series = as_series(y)
    lags = whole_number("The number of lags", lags, 1, len(series) - 1)
    if not series.max() > series.min():
        raise InputError("A constant or all-missing series has no autocorrelations.")
    rows = np.array([(series - series.mean()).fillna(0.0), series.notna()], dtype=float)
    size = fft.next_fast_len(len(series) + lags, real=True)
    products, pairs = fft.irfft(np.abs(fft.rfft(rows, size)) ** 2, size)[:, : lags + 1]
    return products, np.rint(pairs)
