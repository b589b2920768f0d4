"""Where a label, as a person writes it, falls among the times of a series."""

from functools import lru_cache
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags
from lmcore.base.errors import InputError
from lmcore.base.wording import quoted, time_label

Label: TypeAlias = str | float


def plain_label(label: object) -> Label:
    """As text or a number, which can be saved and typed."""
    if isinstance(label, np.datetime64 | np.timedelta64):
        label = pd.Index([label])[0]
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, bool) or label is None or label != label:
        raise InputError(f"A time must be a label of the series, not {label!r}.")
    if isinstance(label, Real):
        return label  # type: ignore[return-value]
    # A bare date would stand for the whole of its day.
    return str(label)


def label_at(index: pd.Index, place: int) -> Label:
    """The shortest text or number that stands for that time alone."""
    label = index[place]
    if isinstance(label, pd.Timestamp) and len(index) > 1:
        step = abs(index[place - 1 if place else 1] - label)
        for days, length in ((365, 4), (28, 7), (0.95, 10)):
            if step >= pd.Timedelta(days=days):
                return label.isoformat()[:length]
    return plain_label(label)


def sides(index: pd.Index, label: Label) -> tuple[Flags, Flags]:
    """The times not before the label, and those not after it. "2020-03" lasts all of March."""
    if isinstance(index, pd.PeriodIndex):
        first, last = _stretch(label)
        return np.asarray(index.end_time >= first), np.asarray(index.start_time <= last)
    if isinstance(index, pd.DatetimeIndex):
        first, last = _stretch(label)
        times = index if first.tz is not None and index.tz is not None else index.tz_localize(None)
        if times.tz is None:
            first, last = first.tz_localize(None), last.tz_localize(None)
        return np.asarray(times >= first), np.asarray(times <= last)
    try:
        if isinstance(index, pd.TimedeltaIndex):
            point = pd.Timedelta(str(label))
            return np.asarray(index >= point), np.asarray(index <= point)
        if pd.api.types.is_numeric_dtype(index):
            return np.asarray(index >= float(label)), np.asarray(index <= float(label))
        places = np.arange(len(index)) - [str(one) for one in index].index(str(label))
    except ValueError:
        example = f", such as {time_label(index[0])}" if len(index) else ""
        raise InputError(f"{quoted(label)} is not a label of the series{example}.") from None
    return places >= 0, places <= 0


@lru_cache(maxsize=1024)
def _stretch(label: Label) -> tuple[pd.Timestamp, pd.Timestamp]:
    try:
        period, moment = pd.Period(str(label)), pd.Timestamp(str(label).partition("/")[0])
    except (ValueError, OverflowError):
        raise InputError(
            f"{quoted(label)} is not a date, and the series is indexed by dates. Write it as "
            "'2020', '2020-03' or '2020-03-15'."
        ) from None
    return (period.start_time, period.end_time) if moment.tz is None else (moment, moment)
