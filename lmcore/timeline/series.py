"""Series on a regular time grid: what comes in, and how its index goes on."""

import weakref
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lmcore.base.arrays import Integers
from lmcore.base.errors import InputError, warn_of_reading
from lmcore.base.frames import as_pandas
from lmcore.base.limits import MAX_POINTS
from lmcore.base.wording import counted
from lmcore.base.wording import time_label as time_label
from lmcore.timeline.index_times import times_of
from lmcore.timeline.placement import frequency_of, in_zone, place, wall_clock

SeriesLike: TypeAlias = pd.Series | ArrayLike
Rows = TypeVar("Rows", pd.Series, pd.DataFrame)

_LAST_YEAR = 9999

# For the index of each repaired series, by its id and for as long as it lives: the index that
# was given, and where each of its rows went. With it, regressors follow the series unasked.
_ORIGINS: dict[int, tuple[pd.Index, Integers]] = {}


def as_series(y: SeriesLike, name: str = "The series") -> pd.Series:
    """A float copy of `y` on a regular index, NaN in the gaps. Arrays are indexed from 0.

    Times out of order are sorted and absent ones become gaps, with a `ReadingWarning`.
    """
    y = as_pandas(y)
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    values = _as_floats(y, name)
    if values.shape[1:] == (1,):
        values = values[:, 0]
    if values.ndim != 1:
        raise InputError(f"{name} must be one column of numbers, but has shape {values.shape}.")
    if values.size == 0:
        raise InputError(f"{name} is empty.")
    if values.size > MAX_POINTS:
        raise InputError(f"{name} has {values.size:,} time points; the limit is {MAX_POINTS:,}.")
    series = _on_grid(values, y, name) if isinstance(y, pd.Series) else pd.Series(values)
    infinite = np.isinf(values)
    if infinite.any():
        when = time_label(series.index[infinite.argmax()])
        raise InputError(f"{name} is infinite at {when}. Mark a missing value with NaN.")
    return series


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The `steps` labels that follow a regular index."""
    if isinstance(index, pd.PeriodIndex):
        following = index.asi8[-1] + _stride(index) * np.arange(1, steps + 1)
        return pd.PeriodIndex.from_ordinals(following, freq=index.freq, name=index.name)
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        return _following_times(index, steps)
    if pd.api.types.is_numeric_dtype(index):
        return pd.Index(index[-1] + _stride(index) * np.arange(1, steps + 1), name=index.name)
    return pd.RangeIndex(len(index), len(index) + steps)


def steps_between(index: pd.Index, other: pd.Index) -> int | None:
    """How many steps of `index` the regular index `other` starts after it; negative if before.

    None if the two do not lie on one grid.
    """
    if index.dtype.kind == other.dtype.kind == "O":  # labels such as 1980Q1
        ours, theirs = (times_of(labels, "The series") for labels in (index, other))
        index, other = (index, other) if ours is None or theirs is None else (ours, theirs)
    head = other[:3]
    try:
        if isinstance(index, pd.DatetimeIndex) and isinstance(head, pd.DatetimeIndex):
            places = _places_among_dates(index, head)
        elif isinstance(index, pd.PeriodIndex) and head.dtype == index.dtype:
            places = (head.asi8 - index.asi8[0]) / _stride(index)
        elif isinstance(index, pd.TimedeltaIndex) and isinstance(head, pd.TimedeltaIndex):
            places = np.asarray((head - index[0]) / pd.Timedelta(index.freq or index[1] - index[0]))
        elif pd.api.types.is_numeric_dtype(index) and pd.api.types.is_numeric_dtype(head):
            places = (head.to_numpy(dtype=float) - index[0]) / _stride(index)
        else:
            places = index.get_indexer(head[:1]) if head[0] in index else np.array([np.nan])
    except (TypeError, ValueError, IndexError, pd.errors.InvalidIndexError):
        return None
    start = np.round(places[0])
    slack = 0.2 if index.dtype.kind == "f" else 1e-6  # decimal dates are rounded
    return int(start) if (abs(places - start - np.arange(len(places))) < slack).all() else None


def require_same_times(ours: pd.Index, theirs: pd.Index, our_name: str, their_name: str) -> None:
    if ours.equals(theirs):
        return
    ours, theirs = _comparable(ours, our_name), _comparable(theirs, their_name)
    differs = np.asarray(ours.astype(object) != theirs.astype(object))
    if differs.any():
        our_time, their_time = (time_label(index[differs.argmax()]) for index in (ours, theirs))
        raise InputError(
            f"The dates are not aligned: {their_name} has {their_time} where {our_name} has "
            f"{our_time}. Reindex one to the other, or pass plain arrays to pair them by position."
        )


def on_index(rows: Rows, index: pd.Index, name: str, *, fill: bool) -> Rows:
    """Data that go with a series, on its `index`: moved as its own rows were, if it was repaired.

    With `fill`, a time without a row repeats the row before it. If the number of rows does not
    suit, they are returned as they are, for the caller to refuse.
    """
    if rows.index.equals(index):
        return rows
    given, slots = _ORIGINS.get(id(index), (None, None))
    dated = is_labelled(rows.index) and is_labelled(index)
    if given is None or not (rows.index.equals(given) if dated else len(rows) == len(given)):
        slots = _own_slots(rows, index, name, repaired=given is not None) if dated else None
    if slots is None:
        if len(rows) != len(index):
            return rows
        if dated:
            require_same_times(index, rows.index, "the series", name)
        return rows.set_axis(index)
    if not dated and (np.diff(slots[slots >= 0]) < 0).any():
        warn_of_reading(
            f"{name} has no dates, so its rows were paired with the series' as given, and sorted "
            "with them."
        )
    sources = np.full(len(index), -1)
    sources[slots[slots >= 0]] = np.flatnonzero(slots >= 0)
    if fill and (absent := sources < 0).any():
        sources = sources[np.maximum.accumulate(np.where(absent, 0, np.arange(len(index))))]
        warn_of_reading(
            f"{name} has no row at {counted(absent.sum(), 'time')} of the grid, the first "
            f"{time_label(index[absent.argmax()])}; the row before stands in. This bears on no "
            "estimate where the series is missing too, only on the value filled in there."
        )
    return rows.reset_index(drop=True).reindex(sources).set_axis(index)


def is_labelled(index: pd.Index) -> bool:
    """Whether it says more than the positions 0, 1, 2, ..."""
    return not index.equals(pd.RangeIndex(len(index)))


def _on_grid(values: np.ndarray, y: pd.Series, name: str) -> pd.Series:
    placement = place(y.index, ~np.isnan(values), name)
    series = pd.Series(placement.spread(values), index=placement.grid, name=y.name)
    origin = _ORIGINS.get(id(y.index))
    if placement.slots is not None:
        origin = y.index, placement.slots
        warn_of_reading(" ".join([f"{name} was put on a regular grid.", *placement.notes]))
    if origin is not None and id(series.index) not in _ORIGINS:
        _ORIGINS[id(series.index)] = origin
        weakref.finalize(series.index, _ORIGINS.pop, id(series.index))
    return series


def _own_slots(rows: Rows, index: pd.Index, name: str, *, repaired: bool) -> Integers | None:
    """Where dated rows belong by their own times. Only holidays may be absent from them alone."""
    try:
        placement = place(rows.index, np.ones(len(rows), dtype=bool), name)
    except InputError:
        return None
    if placement.slots is None or len(placement.grid) != len(index):
        return None
    require_same_times(index, placement.grid, "the series", name)
    complete = (placement.slots >= 0).sum() == len(index)
    holidays = isinstance(getattr(index, "freq", None), pd.offsets.BusinessDay)
    return placement.slots if complete or holidays or repaired else None


def _comparable(index: pd.Index, name: str) -> pd.Index:
    times = times_of(index, name)
    return index if times is None else times


def _following_times(index: pd.DatetimeIndex | pd.TimedeltaIndex, steps: int) -> pd.Index:
    step = frequency_of(index)
    if step is None:
        raise InputError("The dates are too few to tell their frequency; set index.freq.")
    for unit in dict.fromkeys([index.unit, "us"]):  # nanoseconds end in 2262
        try:
            following = _range_from(index[-1:].as_unit(unit), steps + 1, step)[1:]
        except (OverflowError, ValueError, NotImplementedError):
            continue
        whole = len(following) == steps and (following[-1:] > index[-1]).all()
        if whole and (index.dtype.kind == "m" or (following[-1:].year <= _LAST_YEAR).all()):
            return following
    raise InputError(
        f"{counted(steps, 'step')} after {time_label(index[-1])} reach past the year {_LAST_YEAR}, "
        "the last that a date can have. Take fewer steps, or index the series by whole numbers."
    )


def _range_from(start: pd.Index, count: int, step: pd.DateOffset) -> pd.Index:
    about = {"periods": count, "freq": step, "name": start.name, "unit": start.unit}
    if isinstance(start, pd.TimedeltaIndex):
        return pd.timedelta_range(start[0], **about)
    if isinstance(step, pd.offsets.Tick):
        return pd.date_range(start[0], **about)
    return in_zone(pd.date_range(wall_clock(start)[0], **about), start.tz)


def _stride(index: pd.Index) -> float:
    """The distance between the labels of an index of numbers or periods."""
    if isinstance(index, pd.PeriodIndex):
        return int(index.asi8[-1] - index.asi8[-2] if len(index) > 1 else index.freq.n)
    if len(index) < 2:
        return 1
    if pd.api.types.is_float_dtype(index):  # single steps may be rounded
        return float(index[-1] - index[0]) / (len(index) - 1)
    return int(index[1] - index[0])


def _places_among_dates(index: pd.DatetimeIndex, dates: pd.DatetimeIndex) -> np.ndarray:
    if index.tz is not None:
        dates = dates.tz_convert(index.tz)
    step = frequency_of(index) or pd.tseries.frequencies.to_offset(index[1] - index[0])
    if isinstance(step, pd.offsets.Tick):
        return np.asarray((dates - index[0]) / pd.Timedelta(step))
    # Calendar steps follow the clock on the wall.
    origin, dates = wall_clock(index[:1])[0], wall_clock(dates)
    grid = pd.date_range(min(origin, dates[0]), max(origin, dates[-1]), freq=step)
    found = grid.get_indexer(dates.insert(0, origin))
    return np.where((found[1:] < 0) | (found[0] < 0), np.nan, found[1:] - found[0])


def _as_floats(y: SeriesLike, name: str) -> np.ndarray:
    try:
        if isinstance(y, np.ma.MaskedArray):
            return np.ma.filled(y.astype(float), np.nan)
        raw = y if isinstance(y, pd.Series) else np.asarray(y)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"it holds {raw.dtype} values")
        if isinstance(raw, pd.Series):
            return raw.to_numpy(dtype=float, na_value=np.nan, copy=True)
        return raw.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers only ({error}).") from None
