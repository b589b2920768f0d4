"""Measures of accuracy, and the test of whether two forecasters differ in it."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.arrays import Floats

LOSSES = {"absolute": 1, "squared": 2}  # the power of the error

# Forecasts that do not overlap. With fewer, the variance of the mean loss is a guess.
_FEWEST_SEPARATE = 5


class DieboldMariano(NamedTuple):
    statistic: float  # negative where the first forecaster has the smaller loss
    p_value: float


def error_scores(errors: pd.DataFrame) -> pd.DataFrame:
    """A row for each column, from its errors that are not NaN."""
    mae, rmse = errors.abs().mean(), np.sqrt((errors**2).mean())
    return pd.DataFrame({"count": errors.count(), "mae": mae, "rmse": rmse})


def fair_loss(series: pd.Series) -> str:
    """Where most values are equal, absolute errors reward any forecast that leans towards them."""
    return "squared" if 2 * series.value_counts().max() > series.count() else "absolute"


def interval_scores(forecasts: pd.DataFrame, level: float) -> dict[str, float]:
    """The score is the width, plus 2/α times any miss (Gneiting and Raftery 2007)."""
    actual, lower, upper = (forecasts[name] for name in ("actual", "lower", "upper"))
    miss = (lower - actual).clip(lower=0) + (actual - upper).clip(lower=0)
    return {
        "coverage": (miss == 0).mean(),
        "interval_score": (upper - lower + 2 / (1 - level) * miss).mean(),
    }


def naive_scale(training: pd.Series, lag: int) -> float:
    """MASE's divisor: the mean absolute change over `lag`, or else between observed values."""
    scale = training.diff(lag).abs().mean()
    return float(scale if scale > 0 else training.dropna().diff().abs().mean())


def diebold_mariano(differences: Floats, overlap: int) -> DieboldMariano:
    """Test that losses differ by zero on average, as corrected by Harvey, Leybourne and Newbold.

    `differences` has a value for each origin, NaN where none was scored. Forecasts fewer than
    `overlap` origins apart share a shock. The result is NaN if there are too few to test.
    """
    n = np.count_nonzero(~np.isnan(differences))
    if n < max(_FEWEST_SEPARATE * overlap, 8) or np.isinf(differences).any():
        return DieboldMariano(math.nan, math.nan)
    size = np.nanmax(np.abs(differences))
    if not size:
        return DieboldMariano(0.0, 1.0)
    mean = np.nanmean(differences / size)
    centred = np.nan_to_num(differences / size - mean)
    lags = np.arange(overlap)
    products = np.array([centred[lag:] @ centred[: len(centred) - lag] for lag in lags])
    weights = np.where(lags, 2.0, 1.0)
    if not weights @ products > 0:  # Bartlett's weights cannot give a negative variance
        weights *= 1 - lags / overlap
    correction = (n + 1 - 2 * overlap + overlap * (overlap - 1) / n) / n
    with np.errstate(divide="ignore"):
        statistic = float(n * mean * np.sqrt(correction / (weights @ products)))
    # Their n - 1 degrees of freedom overstate what a sum of this many autocovariances knows.
    df = (n - 1) / (2 * overlap - 1)
    return DieboldMariano(statistic, float(2 * special.stdtr(df, -abs(statistic))))


def holm(p_values: pd.Series) -> pd.Series:
    """Adjusted for being several, so that trying more horizons finds no more by chance."""
    ranked = p_values.dropna().sort_values()
    adjusted = (ranked * np.arange(len(ranked), 0, -1)).cummax().clip(upper=1)
    return adjusted.reindex(p_values.index)
