"""Putting rows on their grid: absent rows become gaps, and repeated times are merged or refused."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Integers
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.base.wording import counted, listed, missing_in_words, quoted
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
from lmcore.timeline.clock_changes import at_clock_change
from lmcore.timeline.series import time_label


@dataclass(frozen=True)
class Records:
    """What the file says, before any grid: `times` is None if it has none."""

    times: np.ndarray | None
    lines: Integers
    columns: dict[str, Values]
    title: str = ""  # the time's columns, as a message names them
    label_that_differs: Callable[[int, int], str | None] = lambda line, other: None
    ages: bool = False  # whether the times are ages before the present, with a minus sign
    groups: Integers | None = None  # for each row, the place in `names` of its stacked series
    names: list[str] = field(default_factory=list)

    def take(self, rows: Flags | Integers) -> "Records":
        return replace(
            self,
            times=None if self.times is None else self.times[rows],
            lines=self.lines[rows],
            columns={name: values.take(rows) for name, values in self.columns.items()},
            groups=None if self.groups is None else self.groups[rows],
        )


def on_grid(
    records: Records, series: list[str], options: Options, decisions: list[Decision]
) -> pd.DataFrame:
    """The columns from the first value in any of them to the last.

    Only the columns named in `series` bear on the calendar: a flag is set on empty weekends too.
    Stacked series come side by side, headed by their column and their place in `records.names`.
    """
    records, calendar = _calendar(records, series, options, decisions)
    frame = pd.DataFrame({name: values.numbers for name, values in records.columns.items()})
    observed, in_series = _valued(records, list(records.columns)), _valued(records, series)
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
    check_size(count, 1, cells=count * frame.shape[1] * max(1, len(records.names)))
    grid = calendar.labels(first, count)

    groups = np.zeros(len(frame), dtype=np.int64) if records.groups is None else records.groups
    frame.index = pd.Index(groups * count + calendar.slots - first)
    frame = frame[observed]  # a time repeated without a value conflicts with nothing
    if not frame.index.is_unique:
        frame = _merge_repeats(frame, records.take(observed), grid, options, decisions)
    if records.names:
        places = pd.MultiIndex.from_arrays(np.divmod(frame.index.to_numpy(), count))
        frame = frame.set_axis(places).unstack(0).dropna(axis=1, how="all")
    frame = frame.reindex(pd.RangeIndex(count)).set_axis(grid)
    for name, values in {} if records.names else records.columns.items():
        decisions.append(_describe_gaps(frame[name], values, calendar.slots - first))
    if options.frequency is None:
        _doubt_calendar(frame, calendar, decisions)
        _name_skipped_hours(frame, decisions)
    return frame


def _valued(records: Records, columns: list[str]) -> Flags:
    return ~np.all([np.isnan(records.columns[name].numbers) for name in columns], axis=0)


def _calendar(
    records: Records, series: list[str], options: Options, decisions: list[Decision]
) -> tuple[Records, Calendar]:
    """The calendar, and the records that lie on it."""
    times, observed = records.times, _valued(records, series)
    if times is None:
        if options.frequency not in (None, "rows"):
            raise InputError(
                "A frequency needs a time column, and none was found. Name it with time=."
            )
        if records.groups is None:
            return records, row_calendar(len(observed))
        steps = pd.Series(records.groups).groupby(records.groups).cumcount().to_numpy()
        return records, replace(row_calendar(len(observed)), slots=steps)
    try:
        if options.frequency is None:
            calendar = infer_calendar(times, observed)
        elif options.frequency == "rows" and records.groups is not None:
            distinct, places = np.unique(times, return_inverse=True)
            calendar = replace(chosen_calendar(distinct, "rows"), slots=places)
        else:
            calendar = chosen_calendar(times, options.frequency)
    except Irregular as error:
        if not observed.all():
            others = _valued(records, list(records.columns)) & ~observed
            text = (
                f"Left out for having no value in {listed(series, 3)}, since not all lie on its "
                f"grid: {counted((~observed).sum(), 'row')}, such as line "
                f"{records.lines[observed.argmin()]:,}."
            )
            decisions.append(Decision("frequency", text, caution=bool(others.any())))
            return _calendar(records.take(observed), series, options, decisions)
        if records.ages:
            steps = np.diff(np.unique(times))
            text = (
                f"The ages are uneven, from {steps.min():.4g} to {steps.max():.4g} apart, but the "
                "rows were taken as evenly spaced, the oldest first. Gather them into equal "
                "steps with frequency= and aggregate=."
            )
            decisions.append(Decision("frequency", text, caution=True))
            return _calendar(records, series, replace(options, frequency="rows"), decisions)
        row = error.position
        problem = (
            f"The times in {records.title} are not evenly spaced: {_label(times[row])} on line "
            f"{records.lines[row]:,} breaks the pattern. They can be "
            "gathered into periods, or taken row by row."
        )
        choices = {"f": ("1", "rows"), "m": ("hourly", "1min", "rows")}.get(times.dtype.kind)
        raise ChoiceNeeded(problem, "frequency", choices or FREQUENCIES) from None
    decisions.append(Decision("frequency", f"Frequency: {calendar.name}."))
    if records.groups is None and (times[1:] < times[:-1]).any():
        order = "ran backwards in time" if (times[1:] <= times[:-1]).all() else "were out of order"
        decisions.append(Decision("time", f"The rows {order}, and were sorted."))
    return records, calendar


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
    grid: pd.Index,
    options: Options,
    decisions: list[Decision],
) -> pd.DataFrame:
    """The index of `frame` runs through `grid` once for each series."""
    repeated, how = frame.index.duplicated(), options.aggregate
    times = grid[frame.index[repeated] % len(grid)]
    if how is not None:
        periods = counted(times.nunique(), "time point")
        text = f"Several rows were combined into their {how} at {periods}."
        decisions.append(Decision("aggregate", text))
    elif (
        _within_days(grid)
        and frame.index[repeated].is_unique
        and at_clock_change(times, back=True).all()
    ):
        how = "mean"
        text = (
            f"The clocks went back on {_nights(times)}, and the hour that came twice was given "
            "the mean of its values. Choose otherwise with aggregate=."
        )
        decisions.append(Decision("aggregate", text, caution=True))
    else:
        row = int(repeated.argmax())
        line, other = records.lines[[(frame.index == frame.index[row]).argmax(), row]]
        problem = (
            f"Lines {line:,} and {other:,} both fall on {time_label(times[0])} in {records.title} "
            f"({counted(repeated.sum(), 'repeat')} in all). "
        )
        if label := records.label_that_differs(line, other):
            problem += f"They differ in {label}: if that parts series, name it with keys=. "
        raise ChoiceNeeded(problem + "Their values can be combined.", "aggregate", AGGREGATES)
    groups = frame.groupby(level=0)
    return groups.sum(min_count=1) if how == "sum" else groups.agg(how)


def _within_days(grid: pd.Index) -> bool:
    dated = isinstance(grid, pd.DatetimeIndex) and len(grid) > 1
    return dated and grid[1] - grid[0] <= pd.Timedelta(hours=1)


def _nights(times: pd.DatetimeIndex) -> str:
    days = times.normalize().unique().sort_values()
    return time_label(days[0]) + (
        f" and {counted(len(days) - 1, 'other day')}" if days[1:].size else ""
    )


def _name_skipped_hours(frame: pd.DataFrame, decisions: list[Decision]) -> None:
    """Gaps of exactly an hour, where clocks go forward."""
    if not _within_days(frame.index):
        return
    filled = frame.index[frame.notna().any(axis=1)]
    step = frame.index[1] - frame.index[0]
    starts = filled[:-1][filled[1:] - filled[:-1] == step + pd.Timedelta(hours=1)] + step
    skipped = starts[at_clock_change(starts, back=False)]
    # Among gaps on many other nights, one there is chance.
    if skipped.size and len(starts) <= 1 + (filled[-1] - filled[0]).days / 10:
        text = f"The clocks went forward on {_nights(skipped)}: the hour that they skip is a gap."
        decisions.append(Decision("time", text, caution=True))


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
