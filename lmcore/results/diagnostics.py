"""Checks of a fit's residuals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.intervals import normal_quantile
from lmcore.estimation.sample import ljung_box_by_lag, sample_acf, sample_pacf
from lmcore.results.fit import Fit, internals


@dataclass(frozen=True, eq=False)
class Diagnostics:
    residuals: pd.Series
    correlations: pd.DataFrame  # acf and pacf by lag
    bound: float  # that 95% of them stay within under white noise
    ljung_box: pd.DataFrame  # statistic, df and p_value by the number of lags
    quantiles: pd.DataFrame  # normal and sample


def diagnose(fit: Fit, lags: int) -> Diagnostics:
    residuals = fit.residuals
    correlations = pd.DataFrame(
        {"acf": sample_acf(residuals, lags), "pacf": sample_pacf(residuals, lags)}
    )
    ordered = np.sort(residuals.dropna())
    n = len(ordered)
    return Diagnostics(
        residuals,
        correlations.iloc[1:].rename_axis("lag"),
        # About n²/T pairs are observed at each lag when n of T values are.
        normal_quantile(0.95) * np.sqrt(len(residuals)) / n,
        ljung_box_by_lag(residuals, lags, internals(fit).fitted_lags),
        pd.DataFrame({"normal": special.ndtri((np.arange(n) + 0.5) / n), "sample": ordered}),
    )
