"""Filling gaps from both sides, and judging the result where the truth is known."""

import numpy as np
import pandas as pd

from lmcore.applications.gaps.shortcuts import random_walk_se, shortcut
from lmcore.errors import InputError
from lmcore.intervals import interval_table
from lmcore.model import Arfima
from lmcore.timeline import SeriesLike, as_series
from lmcore.transforms import transform


def filled_series(
    model: Arfima, y: SeriesLike, *, level: float = 0.95, log: bool = False
) -> pd.DataFrame:
    """`y` with its gaps filled: `value`, `se`, `lower`, `upper`, and the flag `imputed`.

    With `log` the model is that of log y. The table stays in the units of `y`: an imputed value
    is the median, and `se` the standard deviation, of a lognormal.
    """
    series = as_series(y)
    table = model.impute(transform(series, "log") if log else series, level=level)
    if log:
        variance = table["se"] ** 2
        table["se"] = np.exp(table["mean"] + variance / 2) * np.sqrt(np.expm1(variance))
        for column in ("mean", "lower", "upper"):
            table[column] = series.fillna(np.exp(table[column]))
    return table.rename(columns={"mean": "value"}).assign(imputed=series.isna())


def imputation_scores(
    model: Arfima, y: SeriesLike, truth: SeriesLike, *, level: float = 0.95
) -> pd.DataFrame:
    """The rows "model", "interpolate" and "carry_forward", scored where only `truth` has a value.

    Columns: `count`, `rmse`, `mae`, `bias`, and the intervals' `coverage` (a share) and mean
    `width`. The two shortcuts get the intervals of a random walk, the model that they assume.
    """
    series, known = aligned(y, truth)
    hidden = (series.isna() & known.notna()).to_numpy()
    if not hidden.any():
        raise InputError("No missing value has a known truth, so there is nothing to score.")
    tables = {"model": model.impute(series, level=level)}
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
