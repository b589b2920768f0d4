"""Filling gaps from both sides, and judging the result where the truth is known."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.base.intervals import interval_table
from lmcore.base.progress import shows_progress
from lmcore.gaps.predictors import Model, imputed
from lmcore.gaps.shortcuts import random_walk_se, shortcut
from lmcore.results.fit import Fit
from lmcore.results.levels import owning_transform
from lmcore.timeline.series import SeriesLike, as_series


@shows_progress("Filling gaps")
def filled_series(model: Model, y: SeriesLike, *, level: float = 0.95) -> pd.DataFrame:
    """Fill the gaps of a series from both sides.

    Parameters
    ----------
    model : Arfima or Fit
        A fit brings its transform, trend, seasons and regressors, and keeps its estimates. After
        a transform its predictions are medians.
    y : Series or array
    level : float
        The coverage of the intervals.

    Returns
    -------
    DataFrame
        `value`, `se`, `lower`, `upper`, and the flag `imputed`.
    """
    series = as_series(y)
    return _flagged(imputed(model, series, level), series)


@shows_progress("Filling gaps")
def filled_original(
    fit: Fit, original: SeriesLike, transform: str | float, *, level: float = 0.95
) -> pd.DataFrame:
    """As `filled_series`, in the units of `original`, from a fit to that transform of it.

    Parameters
    ----------
    fit : Fit
    original : Series or array
    transform : str or float
        The one that was applied before the fit.
    level : float
        The coverage of the intervals.

    Returns
    -------
    DataFrame
        `value`, `se`, `lower`, `upper`, and the flag `imputed`.
    """
    owning = owning_transform(fit, original, transform)
    table = owning.impute(level=level).drop(columns="median", errors="ignore")
    return _flagged(table, owning.series)


@shows_progress("Filling gaps")
def imputation_scores(
    model: Model, y: SeriesLike, truth: SeriesLike, *, level: float = 0.95
) -> pd.DataFrame:
    """Score the model's filled values, and two shortcuts, where only `truth` has a value.

    Parameters
    ----------
    model : Arfima or Fit
        A fit brings its transform, trend, seasons and regressors, and keeps its estimates. After
        a transform its predictions are medians.
    y, truth : Series or array
        The series with its gaps, and a fuller version of it.
    level : float
        The coverage of the intervals. The shortcuts get those of a random walk, which they assume.

    Returns
    -------
    DataFrame
        The rows "model", "interpolate" and "carry_forward". The columns are `count`, `rmse`, `mae`,
        `bias`, and the intervals' `coverage` (a share) and mean `width`.
    """
    series, known = aligned(y, truth)
    hidden = (series.isna() & known.notna()).to_numpy()
    if not hidden.any():
        raise InputError("No missing value has a known truth, so there is nothing to score.")
    tables = {"model": imputed(model, series, level)}
    for method in ("interpolate", "carry_forward"):
        mean, se = shortcut(series, method).to_numpy(), random_walk_se(series, method)
        tables[method] = interval_table(mean, se, series.index, level)
    rows = [_score(table[hidden], known[hidden]) for table in tables.values()]
    return pd.DataFrame(rows, index=pd.Index(tables, name="method"))


def aligned(y: SeriesLike, complete: SeriesLike) -> tuple[pd.Series, pd.Series]:
    """A series with gaps and its fuller version, on one index."""
    series, fuller = as_series(y), as_series(complete, "The complete series")
    if len(series) != len(fuller):
        raise InputError(
            f"The series has {len(series):,} time points, but its complete version {len(fuller):,}."
        )
    labelled = [part.index for part in (y, complete) if isinstance(part, pd.Series)]
    if len(labelled) == 2 and not labelled[0].equals(labelled[1]):
        raise InputError("The series and its complete version must have the same index.")
    index = series.index if isinstance(y, pd.Series) else fuller.index
    return series.set_axis(index), fuller.set_axis(index)


def _flagged(table: pd.DataFrame, series: pd.Series) -> pd.DataFrame:
    return table.rename(columns={"mean": "value"}).assign(imputed=series.isna())


def _score(table: pd.DataFrame, truth: pd.Series) -> dict[str, float]:
    errors = table["mean"] - truth
    return {
        "count": len(errors),
        "rmse": np.sqrt(np.mean(errors**2)),
        "mae": errors.abs().mean(),
        "bias": errors.mean(),
        "coverage": truth.between(table["lower"], table["upper"]).mean(),
        "width": (table["upper"] - table["lower"]).mean(),
    }
