"""The series in a wide or stacked table, each by its name."""

import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import tzinfo
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lmcore.base.errors import InputError
from lmcore.base.frames import as_pandas
from lmcore.base.wording import quoted
from lmcore.reading.contents import open_frame, open_table
from lmcore.reading.decisions import Decision
from lmcore.reading.options import Column, Options
from lmcore.reading.reader import Reader
from lmcore.reading.source import read_content
from lmcore.reading.table import Table
from lmcore.reading.typed_files import with_index_as_columns
from lmcore.timeline.time_labels import grains

Named = dict[Hashable, Any]  # a series, or the InputError that says why there is none
Tell = Callable[[Decision], None]


def series_in(
    data: Any, columns: Sequence[Column], reading: Mapping[str, Any], tell: Tell
) -> Named:
    """`reading` holds options of the reader, each of whose decisions goes to `tell` once."""
    if isinstance(data, str | os.PathLike) or hasattr(data, "read"):
        reader = open_table(read_content(data), Options(**reading), columns)
        return series_read_by(reader, columns, tell)
    if isinstance(data, Table):
        data = {name: data.series(name) for name in data.frame}
    data = as_pandas(data)
    if isinstance(data, np.ndarray) and data.ndim == 2:
        data = pd.DataFrame(data)
    if isinstance(data, pd.Series):
        data = data.to_frame("value" if data.name is None else data.name)
    if isinstance(data, Mapping):
        return _chosen(data, columns)
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"Give a data frame, a mapping of series or a file, not {type(data).__name__}."
        )
    if data.empty:
        raise InputError("The table is empty.")
    return _series_in_frame(data, columns, reading, tell)


def _series_in_frame(
    frame: pd.DataFrame, columns: Sequence[Column], reading: Mapping[str, Any], tell: Tell
) -> Named:
    across = _time_runs_across(frame)
    if not (reading or across) and (wide := _plainly_wide(frame)) is not None:
        return _chosen(wide, columns)
    # In memory a gap is NaN, so no number is a code for one.
    options = Options(**{"sentinels": False, "wide": None if across else False, **reading})
    zoneless, zone = (frame, None) if options.frequency else _in_utc(frame)
    reader = open_frame(zoneless, options)
    if not (reader.is_dated or reading):
        for decision in reader.doubt_blocks():
            tell(decision)
        return _chosen(frame, columns)
    return {name: _in_zone(y, zone) for name, y in series_read_by(reader, columns, tell).items()}


def series_read_by(reader: Reader, columns: Sequence[Column], tell: Tell) -> Named:
    named: Named = {}
    told: set[Decision] = set()
    for name, table in reader.each_series(columns):
        named[name] = table if isinstance(table, InputError) else table.series()
        for decision in () if isinstance(table, InputError) else table.decisions:
            if decision not in told:
                told.add(decision)
                tell(decision)
    return named


def _plainly_wide(frame: pd.DataFrame) -> pd.DataFrame | None:
    """With its times as the index, if its types alone show that each column is a series."""
    index = frame.index
    if index.names == [None] and index.dtype.kind == "i":  # which may only number the rows
        dated = [name for name, dtype in frame.dtypes.items() if _is_time(dtype)]
        if len(dated) != 1:
            return frame if all(name == at for at, name in enumerate(frame)) else None
        frame = frame.set_index(dated[0])
    return frame if frame.index.nlevels == 1 and frame.index.is_unique else None


def _time_runs_across(frame: pd.DataFrame) -> bool:
    """Whether the columns are headed by times, and the rows by names."""

    def are_times(labels: Any) -> bool:
        return bool((grains(pa.array([str(x) for x in labels[:200]])) > 0).mean() > 0.5)

    worded = [x for x in (frame.index, frame.iloc[:, 0]) if x.dtype.kind == "O"]
    return are_times(frame.columns) and bool(worded) and not are_times(worded[0].to_numpy())


def _in_utc(frame: pd.DataFrame) -> tuple[pd.DataFrame, tzinfo | None]:
    """The reader drops a zone, which the patterns within a day follow. So it is set aside."""
    flat = with_index_as_columns(frame)
    zoned = [at for at, dtype in enumerate(flat.dtypes) if isinstance(dtype, pd.DatetimeTZDtype)]
    if len(zoned) != 1 or (times := flat.iloc[:, zoned[0]].dt).hour.nunique() == 1:
        return frame, None
    flat = flat.copy(deep=False)
    flat.isetitem(zoned[0], times.tz_convert(None))
    return flat, times.tz


def _in_zone(y: Any, zone: tzinfo | None) -> Any:
    dated = isinstance(y, pd.Series) and isinstance(y.index, pd.DatetimeIndex)
    return y.tz_localize("UTC").tz_convert(zone) if zone and dated else y


def _is_time(dtype: Any) -> bool:
    return dtype.kind == "M" or isinstance(dtype, pd.PeriodDtype)


def _chosen(data: Mapping[Hashable, Any] | pd.DataFrame, columns: Sequence[Column]) -> Named:
    if isinstance(data, pd.DataFrame) and not data.columns.is_unique:
        name = data.columns[data.columns.duplicated()][0]
        raise InputError(f"Two columns are called {quoted(name)}. Rename one.")
    if absent := [name for name in columns if name not in data]:
        raise InputError(f"There is no column {quoted(absent[0])}.")
    return {name: data[name] for name in columns or data}
