"""The public charts of a fitted model."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import suppress

import altair as alt
import numpy as np
import pandas as pd

from lmcore.base.checks import probability, whole_number
from lmcore.base.errors import InputError
from lmcore.plots.arguments import horizon, name_of, require
from lmcore.plots.drawing.figure import grid
from lmcore.plots.figures import estimates
from lmcore.plots.figures import forecast as series_figures
from lmcore.plots.figures import residuals as checks
from lmcore.plots.figures.forecast import LEVELS
from lmcore.results.diagnostics import diagnose
from lmcore.results.fit import Fit, internals
from lmcore.results.profile import profile_likelihood
from lmcore.results.summary import lags_to_test
from lmcore.terms.regressor_table import Regressors

_A_FIT = "a result of lmcore.fit"


def forecast(
    fit: Fit,
    steps: int | None = None,
    *,
    exog: Regressors | None = None,
    levels: Sequence[float] = LEVELS,
    history: int | None = None,
) -> alt.LayerChart:
    """Draw the data, their filled gaps and the forecast fan, in the data's own units.

    Parameters
    ----------
    fit : Fit
    steps : int, optional
        The horizon; 0 draws no forecast. By default an eighth of the series, from 10 to 100. A fit
        with regressors is forecast as far as `exog` goes, and without it not at all.
    exog : DataFrame or array, optional
        The regressors' future values.
    levels : sequence of float
        The coverage of the fan's bands. Filled gaps get the widest.
    history : int, optional
        Draw only this many of the latest time points.

    Returns
    -------
    altair.LayerChart

    Examples
    --------
    >>> import lmcore
    >>> fit = lmcore.fit(lmcore.datasets.load("nile"))
    >>> lmcore.plots.forecast(fit, 50, history=200).properties(width=400).width
    400
    """
    require(fit, Fit, "forecast", _A_FIT)
    levels = [probability("A level", level) for level in np.ravel(levels)]
    if not levels:
        raise InputError("Give at least one level, such as levels=[0.95].")
    first = 0 if history is None else -whole_number("history", history, 1, sys.maxsize)
    series, bands, filled = fit.series.iloc[first:], {}, None
    if steps := horizon(fit, steps, exog):
        future = fit.forecast_distribution(steps, exog=exog)
        bands = {level: future.table(level) for level in levels}
    if series.hasnans:
        with suppress(InputError):  # gaps that this model cannot fill are tinted instead
            filled = fit.impute(level=max(levels)).iloc[first:]
    unit = name_of(series)
    return series_figures.fan_chart(series, bands, unit, filled=filled, level=max(levels)).chart()


def components(fit: Fit) -> alt.VConcatChart:
    """Draw the series above its trend, season, regressors and long-memory part.

    Parameters
    ----------
    fit : Fit

    Returns
    -------
    altair.VConcatChart
        The columns of `fit.components()`, which are on the scale of the model.
    """
    require(fit, Fit, "components", _A_FIT)
    unit, transform = name_of(fit.series), fit.spec.transform
    unit = f"{transform.name} of {unit}" if transform else unit
    return series_figures.components(fit.transformed, fit.components(), unit).chart()


def residuals(fit: Fit, lags: int | None = None) -> alt.VConcatChart:
    """Draw the standardised residuals, their correlations, a Q-Q plot and Ljung-Box tests.

    Parameters
    ----------
    fit : Fit
    lags : int, optional
        How many autocorrelations are drawn and tested; by default as in `fit.summary()`.

    Returns
    -------
    altair.VConcatChart
    """
    require(fit, Fit, "residuals", _A_FIT)
    found = diagnose(fit, lags_to_test(internals(fit)) if lags is None else lags)
    return grid(
        {"Residuals": checks.through_time(found)},
        {title: checks.correlations(found, name) for name, title in checks.CORRELATIONS.items()},
        {"Q-Q plot": checks.normal_quantiles(found), "Ljung-Box tests": checks.p_values(found)},
    )


def likelihood(fit: Fit, profile: pd.Series | None = None) -> alt.LayerChart:
    """Draw the profile likelihood of d, with the cut-off of its 95% region.

    Parameters
    ----------
    fit : Fit
    profile : Series, optional
        The result of `lmcore.profile_likelihood(fit)`, which is computed if it is not given.

    Returns
    -------
    altair.LayerChart
    """
    require(fit, Fit, "likelihood", _A_FIT)
    profile = profile_likelihood(fit) if profile is None else profile
    require(profile, pd.Series, "likelihood", "a result of lmcore.profile_likelihood")
    return estimates.profile(profile, fit.model.d).chart()
