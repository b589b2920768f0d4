"""Regressors as users give them, checked and put on the series' time grid."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from lmcore.base.errors import InputError
from lmcore.base.frames import as_pandas
from lmcore.base.limits import MAX_REGRESSORS
from lmcore.terms.categories import holds_categories, indicator_names, indicators, source_of
from lmcore.timeline.series import as_series, on_index, time_label

Regressors: TypeAlias = pd.DataFrame | pd.Series | ArrayLike | Mapping[str, ArrayLike]


def as_regressors(
    exog: Regressors, index: pd.Index, reserved: Collection[str] = (), *, gaps: bool = False
) -> pd.DataFrame:
    """Named float columns on the series' grid.

    Parameters
    ----------
    exog : data frame of any library, Series, array or dict
        One row for each time. Any dates must match the series'. A column of categories becomes
        indicators named like `day[Tue vs Mon]`.
    index : pandas.Index
        The index of the series that `as_series` returned.
    reserved : collection of str
        Names that a regressor may not have.
    gaps : bool
        Whether a value may be missing.

    Returns
    -------
    pandas.DataFrame
    """
    frame = _as_frame(exog, index, gaps=gaps)
    columns: list[tuple[str, pd.Series]] = []
    for name, column in frame.items():
        if holds_categories(column):
            columns += indicators(column, indicator_names(name, column)).items()
        else:
            columns.append((name, column))
    if len(columns) > MAX_REGRESSORS:
        raise InputError(
            f"The categories make {len(columns)} regressors; the limit is {MAX_REGRESSORS}."
        )
    _refuse_names_in_use([name for name, _ in columns], reserved)
    return _as_numbers(dict(columns), index, gaps=gaps)


def future_regressors(
    exog: Regressors | None, index: pd.Index, names: list[str], *, gaps: bool = False
) -> pd.DataFrame:
    """Other values of the regressors that a model was fitted with.

    Parameters
    ----------
    exog : data frame of any library, Series, array, dict or None
        Columns are matched by name, and go by position only if they have none.
    index : pandas.Index
        The times of its rows.
    names : list of str
        The columns that `as_regressors` returned for the fit.
    gaps : bool
        Whether a value may be missing.

    Returns
    -------
    pandas.DataFrame
        With the columns `names`, in that order.
    """
    sources = list(dict.fromkeys(map(source_of, names)))
    if exog is None:
        if names:
            raise InputError(f"A forecast needs the future values of {', '.join(sources)} as exog.")
        return pd.DataFrame(index=index)
    if not names:
        raise InputError("The model was fitted without regressors, so it takes no exog.")
    frame = _as_frame(exog, index, gaps=gaps)
    given = list(frame.columns)
    # Only pandas and dicts were ever held to the names x1, x2, ... of unnamed regressors.
    free = sources == _unnamed(len(sources)) and as_pandas(exog) is not exog
    if set(given) not in (set(names), set(sources)):
        if len(given) not in (len(names), len(sources)) or not (
            free or given == _unnamed(len(given))
        ):
            raise InputError(f"exog must have the columns {sources}, not {given}.")
        frame = frame.set_axis(sources if len(given) == len(sources) else names, axis="columns")
    columns: dict[str, pd.Series] = {}
    for name, column in frame.items():
        made = [other for other in names if source_of(other) == name]
        columns |= {name: column} if name in names else indicators(column, made)
    return _as_numbers({name: columns[name] for name in names}, index, gaps=gaps)


def _as_frame(exog: Regressors, index: pd.Index, *, gaps: bool) -> pd.DataFrame:
    exog = as_pandas(exog)
    if isinstance(exog, Mapping):
        exog = {name: as_pandas(column) for name, column in exog.items()}
    try:
        frame = pd.DataFrame(exog)
    except (TypeError, ValueError):
        raise InputError("The regressors must be a table with one row per time point.") from None
    frame = on_index(frame, index, "exog", fill=not gaps)
    if len(frame) != len(index):
        raise InputError(f"The regressors have {len(frame):,} rows, but need {len(index):,}.")
    if not 0 < frame.shape[1] <= MAX_REGRESSORS:
        raise InputError(f"Give 1 to {MAX_REGRESSORS} regressors, not {frame.shape[1]}.")
    unnamed = isinstance(frame.columns, pd.RangeIndex)
    names = _unnamed(frame.shape[1]) if unnamed else [str(name) for name in frame.columns]
    _refuse_names_in_use(names, ())
    return frame.set_axis(names, axis="columns")


def _unnamed(count: int) -> list[str]:
    return [f"x{place}" for place in range(1, count + 1)]


def _refuse_names_in_use(names: list[str], reserved: Collection[str]) -> None:
    for place, name in enumerate(names):
        if name in names[:place] or name in reserved:
            raise InputError(f"The regressor name {name!r} is already in use. Rename it.")


def _as_numbers(columns: dict[str, pd.Series], index: pd.Index, *, gaps: bool) -> pd.DataFrame:
    checked = {}
    for name, given in columns.items():
        column = as_series(given.set_axis(index), f"The regressor {name!r}")
        if column.hasnans and not gaps:
            raise InputError(
                f"The regressor {source_of(name)!r} is missing at "
                f"{time_label(column.isna().idxmax())}. Its value is needed there."
            )
        checked[name] = column
    return pd.DataFrame(checked)
