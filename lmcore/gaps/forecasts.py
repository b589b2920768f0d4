"""What gaps do to predictions."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lmcore.base.checks import whole_number
from lmcore.base.limits import MAX_HORIZON
from lmcore.base.progress import shows_progress
from lmcore.gaps.imputation import aligned
from lmcore.gaps.predictors import Model, carried, centred, predicted
from lmcore.results.fit import Fit
from lmcore.terms.regressor_table import Regressors
from lmcore.timeline.series import SeriesLike, as_series


@shows_progress("Predicting")
def one_step_errors(model: Model, y: SeriesLike, *, level: float = 0.95) -> pd.DataFrame:
    """One-step predictions, with their errors and what the gaps cost.

    Parameters
    ----------
    model : Arfima or Fit
        A fit brings its transform, trend, seasons and regressors, and keeps its estimates. After
        a transform its predictions are medians.
    y : Series or array-like
        Values on a regular time grid, with NaN in the gaps.
    level : float, default 0.95
        The probability that an interval covers.

    Returns
    -------
    DataFrame
        The columns of `Arfima.one_step`, the `value` and its `residual`. `se` is the root mean
        square prediction error, and `se_percent` its percentage rise over that of a series without
        gaps. After a transform, `se` and `residual` are on its scale, where the size of an error
        does not depend on the level.
    """
    series = as_series(y)
    if isinstance(model, Fit):
        table, errors = _one_step_of_fit(model, series, level)
        filled = series.fillna(series.max())
        without_gaps = _one_step_of_fit(model, filled, level)[0]["se"]
        if model.spec.shocks == "volatile":  # whose scale would follow the made-up values
            without_gaps *= carried(model, series).volatility / carried(model, filled).volatility
    else:
        table = model.one_step(series, level=level)
        errors, without_gaps = series - table["mean"], model.one_step(np.zeros(len(series)))["se"]
    rise = 100 * (table["se"] / without_gaps.to_numpy() - 1)
    return table.assign(value=series, residual=errors, se_percent=rise.clip(0))


@shows_progress("Forecasting")
def forecast_changes(
    model: Model,
    y: SeriesLike,
    complete: SeriesLike,
    *,
    complete_model: Model | None = None,
    steps: int = 0,
    logs: bool = False,
    exog: Regressors | None = None,
) -> pd.DataFrame:
    """How far gaps move the one-step predictions and the forecasts.

    Parameters
    ----------
    model : Arfima or Fit
        A fit brings its transform, trend, seasons and regressors, and keeps its estimates. After
        a transform its predictions are medians.
    y : Series or array-like
        The series with gaps.
    complete : Series or array-like
        The same series without them.
    complete_model : Arfima or Fit, optional
        The model for `complete`, to include the effect of gaps on the estimates.
    steps : int, default 0
        The number of forecasts after the one-step predictions.
    logs : bool, default False
        The series holds logarithms or log returns, and `percent` is to be the change in the
        predicted level itself.
    exog : table, optional
        The regressors at the forecasts' times, for a fit that has any.

    Returns
    -------
    DataFrame
        The predictions `complete` and `with_gaps`, and their difference: as it is (`change`), as a
        percentage of the complete prediction (`percent`, NaN if that is 0), and in its standard
        errors (`in_se`). `future` flags the forecasts.
    """
    series, fuller = aligned(y, complete)
    steps = whole_number("The forecast horizon", steps, 0, MAX_HORIZON)
    gappy = predicted(model, series, steps, exog)
    full = predicted(complete_model or model, fuller, steps, exog)
    change = gappy["mean"] - full["mean"]
    relative = np.expm1(change) if logs else change / full["mean"].abs().replace(0.0, np.nan)
    columns = {
        "complete": full["mean"],
        "with_gaps": gappy["mean"],
        "change": change,
        "percent": 100 * relative,
        "in_se": change / full["se"],
        "future": np.arange(len(change)) >= len(change) - steps,
    }
    return pd.DataFrame(columns)


def _one_step_of_fit(fit: Fit, series: pd.Series, level: float) -> tuple[pd.DataFrame, pd.Series]:
    """The table and the errors, both with their size on the scale of the transform."""
    found = carried(fit, series).one_step_distribution()
    values = found.transform.levels(series).iloc[-len(found.index) :]
    table = centred(found.table(level)).assign(se=found.mixture.scales[0])
    return table, values - found.mixture.centres[0]
