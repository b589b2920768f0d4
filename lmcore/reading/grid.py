"""Putting rows on their grid: absent rows become gaps, and repeated times are merged or refused."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lmcore.base.arrays import Integers
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.base.wording import counted, missing_in_words, quoted
from lmcore.reading.cells import check_size
from lmcore.reading.columns import Values
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.options import AGGREGATES, Options
from lmcore.timeline.calendars import (
    BUSINESS_DAYS,
    FREQUENCIES,
    Calendar,
    Irregular,
    chosen_calendar,
    infer_calendar,
    row_calendar,
)
from lmcore.timeline.series import time_label


@dataclass(frozen=True)
class Records:
    """What the file says, before any grid: `times` is None if it has none."""

    times: np.ndarray | None
    lines: Integers
    columns: dict[str, Values]
    title: str = ""  # the time's columns, as a message names them
    label_that_differs: Callable[[int, int], str | None] = lambda line, other: None


def on_grid(
    records: Records, series: list[str], options: Options, decisions: list[Decision]
) -> pd.DataFrame:
    """The columns from the first value in any of them to the last.

    Only the columns named in `series` bear on the calendar: a flag is set on empty weekends too.
    """
    frame = pd.DataFrame({name: values.numbers for name, values in records.columns.items()})
    observed = frame.notna().any(axis=1).to_numpy()
    in_series = frame[series].notna().any(axis=1).to_numpy()
    calendar = _calendar(records, in_series, options, decisions)
    if records.times is not None and calendar.name == BUSINESS_DAYS and options.frequency is None:
        weekday = np.is_busday(records.times.astype("datetime64[D]"))
        observed, strays = observed & weekday, np.flatnonzero(in_series & ~weekday)
        if strays.size:
            text = (
                f"Left out for falling on a weekend, among business days: "
                f"{counted(strays.size, 'row')}, such as {_day(records.times[strays[0]])} on line "
                f"{records.lines[strays[0]]:,}. Keep every day with frequency='daily'."
            )
            decisions.append(Decision("frequency", text, caution=True))
    first, last = int(calendar.slots[observed].min()), int(calendar.slots[observed].max())
    count = last - first + 1
    _check_span(count, records, observed, calendar)
    check_size(count, frame.shape[1])

    frame.index = pd.Index(calendar.slots - first)
    frame = frame[observed]  # a time repeated without a value conflicts with nothing
    if not frame.index.is_unique:
        frame = _merge_repeats(frame, records, observed, calendar, first, options, decisions)
    frame = frame.reindex(pd.RangeIndex(count))
    frame.index = calendar.labels(first, count)
    for name, values in records.columns.items():
        decisions.append(_describe_gaps(frame[name], values, calendar.slots - first))
    if options.frequency is None:
        _doubt_calendar(frame, calendar, decisions)
    return frame


def _calendar(
    records: Records, observed: np.ndarray, options: Options, decisions: list[Decision]
) -> Calendar:
    times = records.times
    if times is None:
        if options.frequency not in (None, "rows"):
            raise InputError(
                "A frequency needs a time column, and none was found. Name it with time=."
            )
        return row_calendar(len(observed))
    try:
        if options.frequency is None:
            calendar = infer_calendar(times, observed)
        else:
            calendar = chosen_calendar(times, options.frequency)
    except Irregular as error:
        row = error.position
        problem = (
            f"The times in {records.title} are not evenly spaced: {_label(times[row])} on line "
            f"{records.lines[row]:,} breaks the pattern. They can be "
            "gathered into periods, or taken row by row."
        )
        choices = {"f": ("1", "rows"), "m": ("hourly", "1min", "rows")}.get(times.dtype.kind)
        raise ChoiceNeeded(problem, "frequency", choices or FREQUENCIES) from None
    decisions.append(Decision("frequency", f"Frequency: {calendar.name}."))
    if (times[1:] < times[:-1]).any():
        order = "ran backwards in time" if (times[1:] <= times[:-1]).all() else "were out of order"
        decisions.append(Decision("time", f"The rows {order}, and were sorted."))
    return calendar


def _label(time: np.generic) -> str:
    return f"{time:.12g}" if isinstance(time, float) else time_label(pd.Index([time])[0])


def _day(time: np.datetime64) -> str:
    return f"{pd.Timestamp(time).day_name()} {_label(time)}"


def _check_span(count: int, records: Records, observed: np.ndarray, calendar: Calendar) -> None:
    if count <= MAX_POINTS:
        return
    span = "The file has"
    if records.times is not None:
        times = records.times[observed]
        span = f"From {_label(times.min())} to {_label(times.max())} ({calendar.name}) there are"
    remedy = "Read fewer lines with last_line=."
    if records.times is not None:
        remedy = f"Check {records.title}, or choose a coarser frequency=."
    raise InputError(
        f"{span} {count:,} time points, gaps included; the limit is {MAX_POINTS:,}. {remedy}"
    )


def _merge_repeats(
    frame: pd.DataFrame,
    records: Records,
    observed: np.ndarray,
    calendar: Calendar,
    first: int,
    options: Options,
    decisions: list[Decision],
) -> pd.DataFrame:
    repeated = frame.index.duplicated()
    if options.aggregate is None:
        row = int(repeated.argmax())
        slot = frame.index[row]
        when = time_label(calendar.labels(first + int(slot), 1)[0])
        line, other = records.lines[observed][[(frame.index == slot).argmax(), row]]
        problem = (
            f"Lines {line:,} and {other:,} both fall on {when} in {records.title} "
            f"({counted(repeated.sum(), 'repeat')} in all). "
        )
        if label := records.label_that_differs(line, other):
            problem += f"They differ in {label}, so the file may stack several series. "
        problem += "Their values can be combined."
        raise ChoiceNeeded(problem, "aggregate", AGGREGATES)
    periods = counted(frame.index[repeated].nunique(), "time point")
    text = f"Several rows were combined into their {options.aggregate} at {periods}."
    decisions.append(Decision("aggregate", text))
    groups = frame.groupby(level=0)
    return groups.sum(min_count=1) if options.aggregate == "sum" else groups.agg(options.aggregate)


def _describe_gaps(column: pd.Series, values: Values, slots: Integers) -> Decision:
    present = column.notna().to_numpy()
    if not present.any():
        return Decision("frequency", f"Column {quoted(column.name)} has values on weekends only.")
    first, last = np.flatnonzero(present)[[0, -1]]
    inside = (slots >= first) & (slots <= last)
    reasons = ["absent from the file", "empty or marked missing", "with text", "with a sentinel"]
    reason = np.zeros(len(column), dtype=np.int64)
    for code, rows in enumerate([inside, inside & values.stray, inside & values.sentinel], 1):
        reason[slots[rows]] = code
    counts = np.bincount(reason[first : last + 1][~present[first : last + 1]], minlength=4)
    why = ", ".join(f"{n:,} {words}" for n, words in zip(counts, reasons, strict=True) if n)
    text = (
        f"Column {quoted(column.name)} has {counted(present.sum(), 'value')} from "
        f"{time_label(column.index[first])} to {time_label(column.index[last])}, and "
        + missing_in_words(~present[first : last + 1])
        + (f": {why}." if why else ".")
    )
    if not inside.all():
        text += f" Left out at the ends for having no value: {counted((~inside).sum(), 'row')}."
    return Decision("missing", text)


def _doubt_calendar(frame: pd.DataFrame, calendar: Calendar, decisions: list[Decision]) -> None:
    """Point out a grid that one mistyped date may have made."""
    filled = np.flatnonzero(frame.notna().any(axis=1))
    steps = np.diff(filled)
    if steps.size and steps.max() > max(len(filled), 20):
        before, after = (time_label(frame.index[filled[steps.argmax() + k]]) for k in (0, 1))
        text = f"Nothing lies between {before} and {after}, a gap longer than the data: check both."
        decisions.append(Decision("frequency", text, caution=True))
    if calendar.name == "daily" and len(filled) > 20 and isinstance(frame.index, pd.DatetimeIndex):
        weekend = frame.index[filled][frame.index[filled].day_of_week >= 5]
        if 0 < len(weekend) < 0.05 * len(filled):
            text = (
                f"Weekends count as gaps, because of {counted(len(weekend), 'value')} on them, the "
                f"first on {time_label(weekend[0])}. With frequency='business', each joins its "
                "Friday."
            )
            decisions.append(Decision("frequency", text, caution=True))
        elif unused := sorted(set(frame.index[:7].day_name()) - _day_names(frame.index[filled])):
            text = (
                f"No value falls on a {' or a '.join(unused)}, and those days count as gaps. If "
                "they are days of rest, pass over them with frequency='rows'."
            )
            decisions.append(Decision("frequency", text, caution=True))


def _day_names(days: pd.DatetimeIndex) -> set[str]:
    return set(days[np.unique(days.day_of_week, return_index=True)[1]].day_name())
