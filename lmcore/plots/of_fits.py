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
from lmcore.plots.figures import explanations as rivals
from lmcore.plots.figures import forecast as series_figures
from lmcore.plots.figures import residuals as checks
from lmcore.plots.figures.forecast import LEVELS
from lmcore.results.diagnostics import diagnose
from lmcore.results.fit import Fit, internals
from lmcore.results.profile import profile_likelihood
from lmcore.results.sketches import sketches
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

    Shifts and outliers are marked, and volatile shocks get their band of one-step predictions.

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
    widest, expected = max(levels), None
    if fit.spec.shocks == "volatile":
        expected = fit.one_step(level=widest).reindex(series.index)
    return series_figures.fan_chart(
        series, bands, name_of(series), filled=filled, level=widest, expected=expected, marked=fit
    ).chart()


def explanations(
    fit: Fit, steps: int | None = None, *, exog: Regressors | None = None
) -> alt.VConcatChart:
    """Draw each of `fit.explanations` on the series, with its d and its forecast, best first.

    The thin line is its one-step prediction, and the thick one any level that the series returns
    to. The 95% band takes the estimates as known, so it is narrower than that of `fit.adopt`.

    Parameters
    ----------
    fit : Fit
        From `lmcore.auto_fit`.
    steps, exog : optional
        As in `forecast`.

    Returns
    -------
    altair.VConcatChart
    """
    require(fit, Fit, "explanations", "a result of lmcore.auto_fit")
    found = sketches(fit, horizon(fit, steps, exog), exog)
    titles = [one.explanation.kind.capitalize() for one in found]
    titled = list(zip(titles, rivals.panels(found, name_of(fit.series)), strict=True))
    chart = grid(*(dict(titled[k : k + 2]) for k in range(0, len(titled), 2)), columns=2)
    for k, one in enumerate(found):
        chart.vconcat[k // 2].hconcat[k % 2].title.subtitle = rivals.standing(one)
    return chart


def components(fit: Fit) -> alt.VConcatChart:
    """Draw the series above its trend, season, events, noise, long-memory part and the like.

    Parameters
    ----------
    fit : Fit

    Returns
    -------
    altair.VConcatChart
        The columns of `fit.components()`, which are on the scale of the model, and under volatile
        shocks `fit.volatility`.
    """
    require(fit, Fit, "components", _A_FIT)
    unit, transform = name_of(fit.series), fit.spec.transform
    unit = f"{transform.name} of {unit}" if transform else unit
    return series_figures.components(fit, fit.components(), unit).chart()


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
        {
            "Q-Q plot": checks.quantiles(found, internals(fit).params.shocks),
            "Ljung-Box tests": checks.p_values(found),
        },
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
