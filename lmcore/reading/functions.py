"""The reader as the library offers it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from lmcore.base.errors import warn_of_reading
from lmcore.reading.contents import open_table
from lmcore.reading.options import Column, Options, several
from lmcore.reading.source import Source, read_content
from lmcore.reading.table import Table


def read_series(path: Source, column: Column | None = None, **options: Any) -> pd.Series:
    """One column of a file as floats on a regular grid, with NaN in the gaps.

    Parameters
    ----------
    path : str, path or open file
        Text, JSON, a workbook (xlsx, xls, ods), Parquet or Stata, or an archive of such files.
    column : str or int, optional
        Its name, or its number from 1; the name of a stacked series, or of a row if time runs
        across the columns. By default the first column of measurements.
    **options
        Those of `read_table`.

    Returns
    -------
    pandas.Series
        From the first value to the last.

    Warns
    -----
    ReadingWarning
        For each decision that discards a value or rests on a guess.

    Examples
    --------
    >>> import io
    >>> read_series(io.StringIO("year;level\\n2001;1,5\\n2002;2,5*\\n2004;4")).to_dict()
    {2001: 1.5, 2002: 2.5, 2003: nan, 2004: 4.0}
    """
    wanted = [] if column is None else [column]
    table = open_table(read_content(path), Options(**options), wanted).table_of(column)
    for decision in table.decisions:
        if decision.caution:
            warn_of_reading(decision.text)
    return table.series()


def read_table(
    path: Source,
    columns: Column | Sequence[Column] | None = None,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | Literal[False] | None = None,
    first_line: int | None = None,
    last_line: int | None = None,
    time: Column | Sequence[Column] | Literal[False] | None = None,
    wide: bool | None = None,
    date_order: str | None = None,
    frequency: str | float | None = None,
    aggregate: str | None = None,
    missing: str | float | Sequence[str | float] = (),
    sentinels: bool = True,
    where: Mapping[str, object] | str | None = None,
    keys: Column | Sequence[Column] | Literal[False] | None = None,
    member: str | int | None = None,
    before_present: bool | None = None,
) -> Table:
    """Several columns of a file, by default all that hold values; stacked series side by side.

    Line, column and sheet numbers count from 1. An option left at None is decided from the file.

    Parameters
    ----------
    path : str, path or open file
        Text, JSON, a workbook (xlsx, xls, ods), Parquet or Stata, or an archive of such files.
    columns : str, int or a sequence of them, optional
        Names or numbers; the names of stacked series, or of rows if time runs across the columns.
    sheet : str or int, optional
        Of a workbook.
    encoding : str, optional
        Such as "cp1251".
    separator : str, optional
        One character, or "tab", "space" or "none".
    decimal : {".", ","}, optional
    header : int or False, optional
        The line with the column names.
    first_line, last_line : int, optional
        The first and last line of data.
    time : str, int, a sequence of them or False, optional
        The time column, or several from coarse to fine.
    wide : bool, optional
        Whether each row is a year, with its months or quarters side by side. False also keeps a
        header of years or dates from being taken for the time.
    date_order : {"dmy", "mdy", "ymd"}, optional
    frequency : str or float, optional
        "annual", "quarterly", "monthly", "weekly", "business", "daily", "hourly", a step such as
        "15min", or "rows" to ignore the spacing. Of stacked frequencies, the one to read.
    aggregate : {"mean", "sum", "first", "last", "median", "min", "max"}, optional
        How to combine rows that fall in one period.
    missing : str, float or a sequence of them
        Further words or numbers that mark a missing value.
    sentinels : bool
        False keeps codes such as -99.99, or -1 among counts, as values.
    where : mapping or str, optional
        The rows to read, as in ``{"country": "France"}``; a value may be a list. Or the name of
        one stacked series.
    keys : str, int, a sequence of them or False, optional
        The columns that tell stacked series apart. `aggregate` combines different series unless
        these are named.
    member : str or int, optional
        Of a zip archive.
    before_present : bool, optional
        Whether the times are ages, so that the largest comes first.

    Returns
    -------
    Table
        The columns on one grid, and every decision behind them. No warning is issued.

    Raises
    ------
    ChoiceNeeded
        If the file can be read in several ways.
    """
    options = Options(
        sheet=sheet,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        header=header,
        first_line=first_line,
        last_line=last_line,
        time=time,
        wide=wide,
        date_order=date_order,
        frequency=frequency,
        aggregate=aggregate,
        missing=missing,
        sentinels=sentinels,
        where=where,
        keys=keys,
        member=member,
        before_present=before_present,
    )
    wanted = None if columns is None else several(columns)
    return open_table(read_content(path), options, wanted or ()).table(wanted)
