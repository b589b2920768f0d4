"""Where the rows of a series in memory belong on a regular grid, by the reader's own calendars."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats, Integers
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.base.wording import counted, time_label
from lmcore.timeline.calendars import BUSINESS_DAYS, Calendar, Irregular, infer_calendar
from lmcore.timeline.index_times import keeps_its_labels, times_of

_REGULAR_GRID = "Put it on a regular grid with NaN in the gaps, as lmcore.read_series does."


@dataclass(frozen=True, eq=False)
class Placement:
    """Row i belongs at `grid[slots[i]]`, or nowhere if that is -1. No slots: each row stays."""

    grid: pd.Index
    slots: Integers | None = None
    notes: tuple[str, ...] = ()

    def spread(self, values: Floats) -> Floats:
        if self.slots is None:
            return values
        placed = np.full(len(self.grid), np.nan)
        placed[self.slots[self.slots >= 0]] = values[self.slots >= 0]
        return placed


def place(index: pd.Index, observed: Flags, name: str) -> Placement:
    """Closing up absent rows, or running backwards, would silently change the memory."""
    times = times_of(index, name)
    if times is None:
        return Placement(index)
    placement = _place_times(times, observed, name, written=index.dtype.kind not in "iufb")
    if placement.slots is None and times is not index and keeps_its_labels(index, times):
        return Placement(index)
    return placement


def frequency_of(index: pd.DatetimeIndex | pd.TimedeltaIndex) -> pd.DateOffset | None:
    """The step of an index without absent rows."""
    if index.freq is not None or len(index) < 3:
        return index.freq
    if (inferred := pd.infer_freq(index)) is not None:
        return pd.tseries.frequencies.to_offset(inferred)
    if isinstance(index, pd.TimedeltaIndex):
        return None
    wall = wall_clock(index)
    if index.tz is not None:
        step = frequency_of(wall)
        return None if isinstance(step, pd.offsets.Tick) else step
    # pandas knows the first and last of the month, but not, say, the 15th.
    months = np.unique(np.diff(12 * index.year + index.month))
    if len(months) == 1 and months[0] > 0:
        offset = pd.DateOffset(months=int(months[0]))
        if pd.date_range(index[0], periods=len(index), freq=offset).equals(index):
            return offset
    return None


def wall_clock(index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Local times without their zone. A day begins at midnight, even if the clocks skipped it."""
    if index.tz is None:
        return index
    wall = index.tz_localize(None)
    return wall.where(in_zone(wall.normalize(), index.tz) != index, wall.normalize())


def in_zone(wall: pd.DatetimeIndex, zone: object) -> pd.DatetimeIndex:
    """A time that the clocks skip moves forward, and of one that they repeat the first counts."""
    if zone is None:
        return wall
    first = np.ones(len(wall), dtype=bool)
    return _with_frequency(
        wall.tz_localize(zone, ambiguous=first, nonexistent="shift_forward"), wall.freq
    )


def _with_frequency(index: pd.Index, frequency: pd.DateOffset | None) -> pd.Index:
    if frequency is not None and index.freq is None:
        with suppress(ValueError):  # pandas has no daily range across a skipped midnight
            return type(index)(index, freq=frequency)
    return index


def _place_times(times: pd.Index, observed: Flags, name: str, *, written: bool) -> Placement:
    if len(times) < 2:
        return Placement(times)
    is_clock = isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex)
    if is_clock and times.freq is not None and times[0] < times[1]:
        return Placement(times)
    if times.hasnans:
        raise InputError(f"{name} has no time in row {times.isna().argmax():,}, counting from 0.")
    if not times.is_unique:
        raise InputError(
            f"{name} must be in ascending time order, with no time repeated, but has "
            f"{time_label(times[times.duplicated()][0])} more than once. If it holds several "
            "series, pick one; otherwise combine the repeats."
        )
    if times.is_monotonic_increasing:
        return _place_sorted(times, observed, name, written=written)
    if not written:  # plain numbers may be the row numbers of a table that was turned on purpose
        raise InputError(
            f"{name} must be in ascending time order. If its index is the time, use .sort_index(); "
            "if its rows are in order already, use .reset_index(drop=True)."
        )
    order = times.argsort()
    placed = _place_sorted(times[order], observed[order], name, written=written)
    slots = np.empty(len(times), dtype=np.int64)
    slots[order] = np.arange(len(times)) if placed.slots is None else placed.slots
    how = "ran backwards in time" if times.is_monotonic_decreasing else "were out of order"
    return Placement(placed.grid, slots, (f"Its rows {how}, and were sorted.", *placed.notes))


def _place_sorted(times: pd.Index, observed: Flags, name: str, *, written: bool) -> Placement:
    if isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex):
        if (frequency := frequency_of(times)) is not None or len(times) < 3:
            return Placement(_with_frequency(times, frequency))
        return _place_dates(times, observed, name)
    is_period = isinstance(times, pd.PeriodIndex)
    numbers = (times.asi8 - times.asi8[0] if is_period else times.to_numpy()).astype(float)
    spacing = np.diff(numbers)
    uneven = spacing > 1.25 * spacing.min()  # the slack admits decimal dates that were rounded
    if not uneven.any():
        return Placement(times)
    if not written:
        after = time_label(times[uneven.argmax()])
        raise InputError(f"{name} is not evenly spaced: it skips after {after}. {_REGULAR_GRID}")
    if is_period and times.freqstr == "D":  # which may be trading days
        return _place_dates(times.to_timestamp(), observed, name)
    calendar = _calendar(times, numbers, observed, name)
    grid = calendar.labels(0, int(calendar.slots[-1]) + 1)
    if is_period:
        grid = pd.PeriodIndex.from_ordinals(times.asi8[0] + grid.to_numpy(), freq=times.freq)
    kind = "its own periods" if is_period else calendar.name
    return _described(times, grid.rename(times.name), calendar.slots, kind)


def _place_dates(times: pd.Index, observed: Flags, name: str) -> Placement:
    zone, clock, notes = getattr(times, "tz", None), times, []
    on_wall = zone is not None and _at_one_hour(wall_clock(times))
    if zone is not None:
        clock = wall_clock(times) if on_wall else times.tz_convert(None)
    if not clock.as_unit("us").equals(clock):
        raise InputError(f"{name} is not evenly spaced, in its nanoseconds. {_REGULAR_GRID}")
    calendar = _calendar(times, clock.as_unit("us").to_numpy(), observed, name)
    slots = calendar.slots
    if calendar.name == BUSINESS_DAYS:
        slots = np.where(clock.day_of_week < 5, slots, -1)
    first = int(slots[slots >= 0][0])
    grid = calendar.labels(first, int(slots.max()) - first + 1)
    if isinstance(clock, pd.DatetimeIndex) and _at_one_hour(clock):
        hour = clock[0] - clock[0].normalize()
        grid = _with_frequency(grid.normalize() + hour, grid.freq) if hour else grid
    grid = grid.as_unit(times.unit).rename(times.name)
    if on_wall:
        grid = in_zone(grid, zone)
    elif zone is not None and isinstance(grid.freq, pd.offsets.Tick):
        grid = _with_frequency(grid.tz_localize("UTC").tz_convert(zone), grid.freq)
    elif zone is not None:
        grid = in_zone(grid, "UTC")
        notes.append(f"Its times are evenly spaced in UTC but not in {zone}, so are given in UTC.")
    return _described(times, grid, np.maximum(slots - first, -1), calendar.name, observed, notes)


def _at_one_hour(clock: pd.DatetimeIndex) -> bool:
    return not np.ptp((clock - clock.normalize()).asi8)


def _calendar(times: pd.Index, ticks: np.ndarray, observed: Flags, name: str) -> Calendar:
    try:
        calendar = infer_calendar(ticks, observed)
    except Irregular as error:
        when = time_label(times[error.position])
        raise InputError(
            f"{name} is not evenly spaced: {when} breaks the pattern. {_REGULAR_GRID}"
        ) from None
    if (count := np.ptp(calendar.slots) + 1) > MAX_POINTS:
        raise InputError(
            f"{name} has {count:,} time points, gaps included; the limit is {MAX_POINTS:,}."
        )
    return calendar


def _described(
    times: pd.Index,
    grid: pd.Index,
    slots: Integers,
    calendar: str,
    observed: Flags | None = None,
    notes: list[str] | None = None,
) -> Placement:
    notes, kept = list(notes or ()), slots >= 0
    absent = np.ones(len(grid), dtype=bool)
    absent[slots[kept]] = False
    if absent.any():
        notes.append(
            f"It has no row at {counted(absent.sum(), 'time')}, the first "
            f"{time_label(grid[absent.argmax()])}; these are now missing values."
        )
    if observed is not None and not kept.all():
        notes.append(
            f"Left out for falling on a weekend: {counted((~kept).sum(), 'row')} with "
            f"{counted((observed & ~kept).sum(), 'value')}, from "
            f"{time_label(times[kept.argmin()])}."
        )
    moved = np.asarray(grid[slots[kept]] != times[kept])
    if moved.any():
        notes.append(f"Moved to the grid's day of the month: {counted(moved.sum(), 'date')}.")
    if not notes:
        return Placement(grid)
    return Placement(grid, slots, (f"Its calendar is taken as {calendar}.", *notes))
