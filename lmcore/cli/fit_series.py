"""The work of `lmcore fit` on one series."""

import argparse
from dataclasses import dataclass

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.cli import fit_model, reader_flags
from lmcore.forecasting.totals import forecast_total
from lmcore.reading.decisions import Decision
from lmcore.reading.table import Table
from lmcore.results.fit import Fit, as_fit, internals
from lmcore.results.levels import on_model_scale
from lmcore.results.predictions import horizon_caveats
from lmcore.terms.transforms import repeats_as_missing

# With these, scripts rely on figures and a saved fit that are of the transformed series.
_APPLIED_BEFOREHAND = ("log", "difference", "log_return")


@dataclass(frozen=True)
class Outcome:
    """`forecast`, `total` and `filled` are in the original units, and None unless asked for."""

    file: str
    column: str
    decisions: tuple[Decision, ...]
    fit: Fit
    shown: Fit  # the same, on the scale that is printed and saved
    summary: str
    future: pd.DataFrame | None  # the regressors of the forecast
    forecast: pd.DataFrame | None
    filled: pd.DataFrame | None
    total: pd.Series | None
    remarks: list[str]  # on the forecast


@dataclass(frozen=True)
class Failure:
    file: str
    column: str | None
    message: str

    @property
    def label(self) -> str:
        return self.file if self.column is None else f"{self.file}, {self.column}"


def fit_column(
    file: str, table: Table, regressors: list[str], args: argparse.Namespace
) -> Outcome | Failure:
    """Fit the table's first column. All that takes time is done here, where it is shared out."""
    try:
        return _outcome(file, table, regressors, args)
    except InputError as error:
        message = fit_model.with_flags(reader_flags.explain(error))
        return Failure(file, table.frame.columns[0], message)


def _outcome(file: str, table: Table, regressors: list[str], args: argparse.Namespace) -> Outcome:
    column = table.frame.columns[0]
    if column in regressors:
        raise InputError(f"Column {column!r} cannot be its own regressor.")
    series = table.series(column)
    if args.repeats_as_missing:
        series = repeats_as_missing(series)
    exog = future = forecast = filled = total = None
    if regressors:
        exog = table.frame.loc[series.index, regressors]
        if args.forecast:
            future = _future_values(table.frame[regressors], series.index[-1], args.forecast)

    fit = fit_model.fit_as_asked(series, exog, args)
    level, remarks = args.level if len(args.level) > 1 else args.level[0], []
    if args.forecast:
        ahead = fit.forecast_distribution(args.forecast, exog=future)
        forecast = ahead.table(level).drop(columns="median", errors="ignore")
        # Under --auto always, so that the columns do not depend on the choice.
        if args.auto or fit.spec.transform.power is not None:
            forecast["median"] = ahead.quantile(0.5)
        remarks = [*horizon_caveats(internals(fit), args.forecast), *ahead.remarks()]
        if args.total:
            total = forecast_total(
                internals(fit), internals(fit).future(args.forecast, future), level
            )
    if args.filled_csv:
        filled = fit.impute(level=level).drop(columns="median", errors="ignore")
        filled = filled.assign(observed=series.notna())
    shown = _of_the_transformed_series(fit) if args.transform in _APPLIED_BEFOREHAND else fit
    predicted = future, forecast, filled, total, remarks
    return Outcome(file, column, table.decisions, fit, shown, shown.summary(), *predicted)


def _of_the_transformed_series(fit: Fit) -> Fit:
    """Its warnings still know of the transform."""
    return as_fit(internals(on_model_scale(fit)), fit.warnings)


def _future_values(regressors: pd.DataFrame, last: object, steps: int) -> pd.DataFrame:
    future = regressors[regressors.index > last].iloc[:steps]
    if len(future) < steps:
        raise InputError(
            f"A forecast of {steps:,} steps needs the regressors in {steps:,} rows after the "
            f"series' last value; the file has {len(future):,}."
        )
    return future
