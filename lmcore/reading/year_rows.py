"""Tables with a year in each row and its months or quarters side by side, as one series.

Daily records come likewise: a month in each row with its days across, or a day with its months.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lmcore.base.arrays import Integers
from lmcore.base.errors import InputError
from lmcore.base.wording import quoted
from lmcore.reading.columns import WIDE_COLUMN, Columns, Values
from lmcore.reading.decisions import Decision
from lmcore.reading.grid import Records
from lmcore.reading.headings import period_places
from lmcore.reading.time_columns import Parts
from lmcore.reading.times import Times
from lmcore.timeline import dates
from lmcore.timeline.time_labels import first_years


@dataclass(frozen=True)
class Periods:
    """The columns of the months, quarters or days, in order. `guessed` if no header names them."""

    columns: list[int]
    guessed: bool = False
    row: str = "year"  # or a "month", or a "day" of the month


def find_periods(columns: Columns, parts: Parts, wide: bool | None) -> Periods | None:
    body = columns.body
    split = list(parts) == ["date"] and first_years(body.cells.column(parts["date"])) is not None
    yearly = split or list(parts) == ["number"]
    if wide is False:
        return None
    if yearly and (named := period_places(body.names)):
        return Periods(named)
    if (daily := _daily_periods(columns, parts)) is not None:
        return daily
    width = len(body.names)
    after = list(range(parts.get("number", width) + 1, width))
    if wide and not body.across:
        if len(after) < 4:
            raise InputError(
                "A wide table needs a year column, then twelve months or four quarters. Name the "
                "year column with time=, or leave out wide=."
            )
        return Periods(after[: 12 if len(after) >= 12 else 4])
    if (
        len(after) < 12
        or body.has_header
        or not 1600 < np.nanmedian(columns.rough(after[0] - 1)) < 2200
    ):
        return None
    fits = len(after) == 12 or any(_sums_up(columns, after[:12], at) for at in after[12:18])
    return Periods(after[:12], guessed=True) if fits else None


def unstacked(
    columns: Columns, periods: Periods, years: Times | None, decisions: list[Decision]
) -> Records:
    if years is None or (periods.row == "year" and years.values.dtype.kind != "f"):
        raise InputError("A wide table needs a column of years. Name it with time=.")
    body, places = columns.body, periods.columns
    first, last = (quoted(body.names[at]) for at in (min(places), max(places)))
    text = f"Each row is a {periods.row}: the columns from {first} to {last} are one series."
    if periods.guessed:
        text += " No header says so; if they are not, keep them apart with wide=False."
    decisions.append(Decision("wide", text, periods.guessed))
    values = columns.read(places, years.rows, decisions)
    lines = np.repeat(body.cells.lines[years.rows], len(places))
    if periods.row != "year":
        return _days(years, periods.row, values, lines)
    months = np.arange(1.0, 13, 12 // len(places))
    fields = {
        "year": np.add.outer(years.values, _year_shifts(places, years, decisions)).ravel(),
        "month": np.tile(months, len(years.values)),
    }
    stamps = dates.assemble(fields, len(values.numbers))
    if np.isnat(stamps).any():
        raise InputError(
            f"Line {lines[np.isnat(stamps).argmax()]:,} has no year from 1 to 9999 in "
            f"{years.title}. Name the column of years with time=."
        )
    return Records(stamps, lines, {WIDE_COLUMN: values}, years.title)


def _daily_periods(columns: Columns, parts: Parts) -> Periods | None:
    body = columns.body
    after = list(range(max(parts.values(), default=0) + 1, len(body.names)))
    if list(parts) == ["year", "month"] and len(after) == 31:
        numbered = [re.sub(r"\D", "", body.names[at]).lstrip("0") for at in after]
        if not body.has_header or numbered == [str(day) for day in range(1, 32)]:
            return Periods(after, not body.has_header, "month")
    if (
        list(parts) == ["year", "day_of_year"]
        and np.nanmax(columns.rough(parts["day_of_year"])) == 31
    ):
        if len(named := period_places(body.names)) == 12:
            return Periods(named, row="day")
        if len(after) == 12 and not body.has_header:
            return Periods(after, guessed=True, row="day")
    return None


def _days(times: Times, row: str, values: Values, lines: Integers) -> Records:
    """Every day that exists; the table has a cell for 30 February too."""
    rows, count = pd.DatetimeIndex(times.values), len(lines) // len(times.values)
    down = np.repeat(rows.month if row == "month" else rows.day, count)
    across = np.tile(np.arange(1, count + 1), len(rows))
    month, day = (down, across) if row == "month" else (across, down)
    fields = {"year": np.repeat(rows.year, count), "month": month, "day": day}
    stamps = dates.assemble({part: np.asarray(x, float) for part, x in fields.items()}, len(lines))
    real = ~np.isnat(stamps)
    if np.unique(values.numbers[~real]).size > 2:  # more than a filler and NaN
        raise InputError(
            f"Line {lines[~real][0]:,} and others have values for days that do not exist. If the "
            "columns are separate series, say so with wide=False."
        )
    return Records(stamps, lines, {WIDE_COLUMN: values}, times.title).take(real)


def _year_shifts(places: list[int], years: Times, decisions: list[Decision]) -> np.ndarray:
    """A row from October to September spans two years. 1990/91 names the first, 1991 the last."""
    early = np.array(places) < places[0]
    if not early.any() or (np.diff(places) < 0).sum() > 1:
        return np.zeros(len(places))
    if not years.split:
        text = "The rows do not start in January, so each was taken to end in the year it names."
        decisions.append(Decision("wide", text, caution=True))
    return int(years.split) - early.astype(float)


def _sums_up(columns: Columns, months: list[int], position: int) -> bool:
    """Whether a column is the mean or the total of the twelve, in most rows."""
    table, summary = np.array([columns.rough(at) for at in months]), columns.rough(position)
    mean, slack = table.mean(axis=0), 0.05 * table.std(axis=0) + 0.05
    agrees = (abs(summary - mean) <= slack) | (abs(summary / 12 - mean) <= slack)
    return bool(agrees.mean() > 0.5)
