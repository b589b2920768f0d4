"""The regular grid that a set of times lies on."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lmcore.base.arrays import Integers
from lmcore.base.errors import InputError
from lmcore.base.wording import counted

FREQUENCIES = ("annual", "quarterly", "monthly", "weekly", "business", "daily", "hourly", "rows")
BUSINESS_DAYS = "business days, so weekends are not gaps"

_DAY = 86_400_000_000  # times are counted in microseconds
_UNITS = {"day": _DAY, "hour": _DAY // 24, "minute": 60_000_000, "second": 1_000_000}
_UNITS |= {"millisecond": 1_000, "microsecond": 1}
_MONTHS_IN = {"monthly": 1, "quarterly": 3, "annual": 12}
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_ALIASES = {"y": "annual", "ys": "annual", "yearly": "annual", "q": "quarterly", "qs": "quarterly"}
_ALIASES |= {"m": "monthly", "ms": "monthly", "w": "weekly", "b": "business"}
_ALIASES |= {"d": "daily", "h": "hourly"}


@dataclass(frozen=True)
class Calendar:
    """Each time's slot on the grid, and `labels(first, count)` for a run of slots."""

    name: str
    slots: Integers
    labels: Callable[[int, int], pd.Index]


class Irregular(Exception):
    """The times lie on no grid. `position` is the first that breaks the pattern."""

    def __init__(self, position: int) -> None:
        self.position = position


def infer_calendar(times: np.ndarray, observed: np.ndarray) -> Calendar:
    """The calendar of `times`, in any order. `observed` marks those that have a value."""
    if times.dtype.kind == "f":
        return _numbered(times)
    ticks = times.astype(np.int64)
    if times.dtype.kind == "m" or np.ptp(ticks % _DAY):
        return _fixed(times, _common_step(ticks, _UNITS["second"]))
    days = times.astype("datetime64[D]")
    if (monthly := _by_months(times) or _semi_monthly(days) or _first_or_last(days)) is not None:
        return monthly
    if _skips_weekends(days, observed):
        return _business(days)
    return _fixed(times, _DAY * _common_step(days.astype(np.int64), 1))


def chosen_calendar(times: np.ndarray, frequency: str | float) -> Calendar:
    """The calendar the user asked for, with each time in the period that contains it."""
    name = _ALIASES.get(str(frequency).lower(), str(frequency).lower())
    if name == "rows":
        slots = np.argsort(np.argsort(times, kind="stable"))
        return Calendar("rows in time order, whatever their spacing", slots, _row_numbers)
    if times.dtype.kind == "f":
        return _stepped(times, _numeric_step(1 if name == "annual" else frequency))
    if times.dtype.kind == "M":
        days = times.astype("datetime64[D]")
        if name in _MONTHS_IN:
            months = times.astype("datetime64[M]").astype(np.int64)
            return _monthly(months - months % _MONTHS_IN[name], _MONTHS_IN[name], "S")
        if name == "business":
            return _business(days)
        if name == "weekly":
            # Weeks run from Monday, and are dated by the weekday on which most of them end.
            weekday = (days.astype(np.int64) + 3) % 7
            common = np.bincount(weekday)
            last = np.flatnonzero(2 * common >= common.max())[-1]
            return _fixed((days + (last - weekday)).astype(times.dtype), 7 * _DAY)
    step = _time_step({"daily": "1d", "hourly": "1h"}.get(name, name))
    ticks = times.astype(np.int64)
    return _fixed((ticks - ticks % step).astype(times.dtype), step)


def evenness(times: np.ndarray) -> float:
    """The share of their grid that the times fill; 0 if they have none."""
    if not times.size:
        return 0.0
    try:
        slots = infer_calendar(times, np.ones(len(times), dtype=bool)).slots
    except Irregular:
        return 0.0
    return float(_distinct(slots).size / (np.ptp(slots) + 1))


def row_calendar(count: int) -> Calendar:
    return Calendar("one row after another", np.arange(count), _row_numbers)


def _row_numbers(first: int, count: int) -> pd.Index:
    return pd.RangeIndex(first, first + count)


def _distinct(times: np.ndarray) -> np.ndarray:
    """np.unique by sorting, which beats its hashing many times over on times already in order."""
    ordered = np.sort(times, kind="stable")
    return np.delete(ordered, np.flatnonzero(ordered[1:] == ordered[:-1]))


def _common_step(ticks: Integers, default: int) -> int:
    """The usual step, or a divisor of it that is nearly as common: one stray time sets no grid."""
    distinct = _distinct(ticks)
    steps = np.diff(distinct)
    if not steps.size:
        return default
    sizes, counts = np.unique(steps, return_counts=True)
    usual, divisor = int(sizes[counts.argmax()]), int(np.gcd.reduce(sizes))
    at_divisor = int(counts[sizes == divisor].sum())
    sparse = 4 * len(distinct) < np.ptp(distinct) // divisor and 3 * at_divisor < len(steps)
    if 2 * at_divisor >= counts.max() and not sparse:
        return divisor
    odd = steps % usual != 0 if usual > divisor else steps != usual
    raise Irregular(int((ticks == distinct[odd.argmax() + 1]).argmax()))


def _fixed(times: np.ndarray, step: int) -> Calendar:
    ticks = times.astype(np.int64)
    origin = int(ticks.min())
    unit = next(unit for unit, size in _UNITS.items() if step % size == 0)
    named = {_DAY: "daily", 7 * _DAY: "weekly", _UNITS["hour"]: "hourly"}
    name = named.get(step, f"every {counted(step // _UNITS[unit], unit).removeprefix('1 ')}")
    frequency = f"{step // _DAY}D" if unit == "day" else pd.Timedelta(step, "us")
    if step % (7 * _DAY) == 0 and times.dtype.kind == "M":
        frequency = f"{step // (7 * _DAY)}W-{_WEEKDAYS[(origin // _DAY + 3) % 7]}"

    def labels(first: int, count: int) -> pd.Index:
        start = np.array(origin + first * step).astype(times.dtype)[()]
        if times.dtype.kind == "m":
            return pd.timedelta_range(start, periods=count, freq=frequency, name="time")
        return pd.date_range(start, periods=count, freq=frequency, name="date", unit="us")

    return Calendar(name, (ticks - origin) // step, labels)


def _skips_weekends(days: np.ndarray, observed: np.ndarray) -> bool:
    weekend = ~np.is_busday(days)
    distinct, strays = _distinct(days[~weekend]), _distinct(days[weekend & observed]).size
    # One weekend of empty rows may be chance; absent rows, or several such weekends, are a rule.
    if 0 < (weekend & ~observed).sum() < 4 or distinct.size < 2:
        return False
    steps = np.busday_count(distinct[:-1], distinct[1:])
    rest_days = int((distinct[-1] - distinct[0]).astype(int) - steps.sum())
    few = strays <= max(0.02 * distinct.size, min(0.125 * distinct.size, 20))
    rare = 3 * strays * steps.sum() <= rest_days * steps.size  # beside the share of weekdays
    return bool(rest_days and few and rare and 3 * (steps == 1).sum() >= steps.size)


def _semi_monthly(days: np.ndarray) -> Calendar | None:
    """Twice a month: on one day in its middle, and on its first or its last."""
    months = days.astype("datetime64[M]")
    day = (days - months.astype("datetime64[D]")).astype(np.int64) + 1
    middle = (day > 9) & (day < 21)
    if len(days) < 4 or middle.all() or np.unique(day[middle]).size != 1:
        return None
    if (day[~middle] == 1).all():
        offset, second = pd.offsets.SemiMonthBegin(day_of_month=int(day[middle][0])), middle
    elif ((days + 1).astype("datetime64[M]") != months)[~middle].all():
        offset, second = pd.offsets.SemiMonthEnd(day_of_month=int(day[middle][0])), ~middle
    else:
        return None
    halves = 2 * months.astype(np.int64) + second

    def labels(first: int, count: int) -> pd.Index:
        grid = pd.date_range(days.min(), periods=first + count, freq=offset, name="date", unit="us")
        return grid[first:]

    return Calendar("twice a month", halves - halves.min(), labels)


def _business(days: np.ndarray) -> Calendar:
    """Monday to Friday. A weekend falls in its Friday's slot."""
    weekdays = np.busday_offset(days, 0, roll="backward")
    origin = weekdays.min()

    def labels(first: int, count: int) -> pd.Index:
        grid = np.busday_offset(origin, np.arange(first, first + count))
        return pd.DatetimeIndex(grid.astype("datetime64[us]"), freq="B", name="date")

    return Calendar(BUSINESS_DAYS, np.busday_count(origin, weekdays), labels)


def _by_months(times: np.ndarray) -> Calendar | None:
    """Monthly, quarterly or annual, if the dates keep to one part of the month."""
    days, months = times.astype("datetime64[D]"), times.astype("datetime64[M]")
    into = (days - months.astype("datetime64[D]")).astype(np.int64)
    left = ((months + 1).astype("datetime64[D]") - days).astype(np.int64) - 1
    steps = np.diff(_distinct(days)).astype(np.int64)
    if not steps.size or steps.min() < 24:
        return None
    if not into.any() or not left.any():
        anchor: str | int = "E" if into.any() else "S"
    elif not np.ptp(into) and into[0] < 28:
        anchor = int(into[0])
    elif min(np.ptp(into), np.ptp(left)) <= 4 and (steps.size < 3 or np.ptp(steps)):
        anchor = "E" if left.max() <= 4 else "S"  # such as each month's last trading day
    else:
        return None
    ticks = months.astype(np.int64)
    return _monthly(ticks, _common_step(ticks, 1), anchor)


def _first_or_last(days: np.ndarray) -> Calendar | None:
    """Periods dated by their first day for a time and by their last for another, as they end up."""
    months = days.astype("datetime64[M]")
    last = (days + 1).astype("datetime64[M]") != months
    if not (last | (days == months)).all():
        return None
    ticks = months.astype(np.int64)
    starts, ends = _distinct(ticks[~last]), _distinct(ticks[last])
    if not starts.size or not ends.size or starts.size + ends.size < 4:
        return None
    step = int(np.gcd.reduce(np.append(np.diff(starts), np.diff(ends))))
    at_end = bool(last[days.argmax()])
    # A quarter's first day may be that of its first month, or of its last.
    shift = int(ends[0] - starts[0]) % max(step, 1)
    if shift not in (0, step - 1) or np.intersect1d(starts + shift, ends).size:
        return None
    ticks = ticks + (shift * ~last if at_end else -shift * last)
    calendar = _monthly(ticks, step, "E" if at_end else "S")
    return replace(calendar, name=f"{calendar.name}, dated by first and last days alike")


def _monthly(months: Integers, step: int, anchor: str | int) -> Calendar:
    """Dated at the month's start ("S"), at its end ("E"), or so many days into it."""
    origin = int(months.min())
    named = {1: "monthly", 3: "quarterly", 12: "annual"}

    def labels(first: int, count: int) -> pd.Index:
        start = pd.Timestamp(np.datetime64(origin + first * step, "M")).as_unit("us")
        if isinstance(anchor, int):
            start, offset = start + pd.Timedelta(days=anchor), pd.DateOffset(months=step)
        else:
            offset = _month_offset(step, start.month, at_end=anchor == "E")
        return pd.date_range(start, periods=count, freq=offset, name="date", unit="us")

    return Calendar(named.get(step, f"every {step} months"), (months - origin) // step, labels)


def _month_offset(step: int, month: int, *, at_end: bool) -> pd.DateOffset:
    offsets = pd.offsets
    if step % 12 == 0:
        return (offsets.YearEnd if at_end else offsets.YearBegin)(step // 12, month=month)
    if step == 3 and at_end:
        return offsets.QuarterEnd(startingMonth=(month - 1) % 3 + 10)
    if step == 3:
        return offsets.QuarterBegin(startingMonth=(month - 1) % 3 + 1)
    return (offsets.MonthEnd if at_end else offsets.MonthBegin)(step)


def _numbered(times: np.ndarray) -> Calendar:
    if (times == np.floor(times)).all() and abs(times).max() < 2**53:
        return _stepped(times, _common_step(times.astype(np.int64), 1))
    distinct = _distinct(times)
    steps = np.diff(distinct)
    if not steps.size:
        return _stepped(times, 1)
    # Rounded decimals: count the steps between neighbours, then measure the step end to end.
    multiples = steps / np.quantile(steps, 0.25, method="lower")
    odd = (abs(multiples - multiples.round()) > 0.2) | (multiples < 0.5)
    if odd.any():
        raise Irregular(int((times == distinct[odd.argmax() + 1]).argmax()))
    step = float(np.ptp(distinct) / multiples.round().sum())
    slots = np.append(0, multiples.round().cumsum())[np.searchsorted(distinct, times)]
    return _stepped(times, step, slots)


def _stepped(times: np.ndarray, step: float, slots: np.ndarray | None = None) -> Calendar:
    origin = float(times.min())
    if slots is None:
        slots = np.floor((times - origin) / step + 1e-9)
    whole = origin.is_integer() and float(step).is_integer() and abs(times).max() < 2**53

    def labels(first: int, count: int) -> pd.Index:
        if whole:
            start = int(origin) + first * int(step)
            return pd.RangeIndex(start, start + count * int(step), int(step))
        return pd.Index(origin + step * np.arange(first, first + count))

    return Calendar(f"steps of {step:g}", np.minimum(slots, 2**60).astype(np.int64), labels)


def _numeric_step(frequency: str | float) -> float:
    try:
        step = float(frequency)
    except (TypeError, ValueError):
        step = math.nan
    if not 0 < step < math.inf:
        raise InputError(
            "The times are plain numbers, so the frequency must be a step such as 1, or 'rows', "
            f"not {frequency!r}."
        )
    return step


def _time_step(text: str) -> int:
    sizes = {"d": _DAY, "h": _UNITS["hour"], "min": _UNITS["minute"], "s": 1_000_000, "ms": 1_000}
    found = re.fullmatch(r"([1-9]\d{0,5})? ?(d|h|min|s|ms)", text)
    if not found:
        raise InputError(
            f"The frequency must be one of {', '.join(FREQUENCIES)}, or a step such as 15min, "
            f"not {text!r}."
        )
    return int(found[1] or 1) * sizes[found[2]]
