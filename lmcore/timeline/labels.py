"""Where a label, as a person writes it, falls among the times of a series."""

from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags
from lmcore.base.errors import InputError
from lmcore.base.wording import quoted, time_label
from lmcore.timeline.index_times import times_of
from lmcore.timeline.series import future_index

Label: TypeAlias = str | float

_ROUNDING = 0.1  # of a step, by which a typed decimal such as 1994.17 may miss its time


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
        near = [index[i] for i in range(len(index))[max(place - 2, 0) : place + 3]]
        step = min((later - one).total_seconds() for one, later in pairwise(near)) / 86_400
        for days, length in ((365, 4), (28, 7), (0.95, 10)):
            short = label.isoformat()[:length]
            if step >= days and [one.isoformat()[:length] for one in near].count(short) == 1:
                return short
    return plain_label(label)


def sides(index: pd.Index, label: Label) -> tuple[Flags, Flags]:
    """The times not before the label, and those not after it. "2020-03" lasts all of March."""
    if isinstance(index, pd.PeriodIndex):
        first, last = (end.tz_localize(None) for end in _stretch(label))
        with suppress(ValueError):  # a fiscal year or quarter is not the calendar's
            if str(own := pd.Period(str(label), index.freq)) == str(label):
                first, last = own.start_time, own.end_time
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
        if not pd.api.types.is_numeric_dtype(index):
            return _among_texts(index, label)
        distances = index.to_numpy() - float(label)
    except ValueError:
        example = f", such as {time_label(index[0])}" if len(index) else ""
        raise InputError(f"{quoted(label)} is not a label of the series{example}.") from None
    slack = _ROUNDING * np.ptp(distances) / len(index) if index.dtype.kind == "f" else 0.0
    return distances >= -slack, distances <= slack


def _among_texts(index: pd.Index, label: Label) -> tuple[Flags, Flags]:
    """Row numbers may follow them, as in a forecast. Texts such as 1980Q1 also date other times."""
    texts = [str(one) for one in index]
    if str(label) in texts:
        places = np.arange(len(index)) - texts.index(str(label))
        return places >= 0, places <= 0
    times = times_of(pd.Index([one for one in index if isinstance(one, str)]), "The series")
    if times is None or times.empty:
        raise ValueError(label)
    return sides(times.append(future_index(times, len(index) - len(times))), label)


@lru_cache(maxsize=1024)
def _stretch(label: Label) -> tuple[pd.Timestamp, pd.Timestamp]:
    """A time of day is one moment."""
    text = str(label).zfill(4) if isinstance(label, int) else str(label)
    try:
        if ":" in text:
            return pd.Timestamp(text), pd.Timestamp(text)
        if (period := pd.Period(text)) is pd.NaT or isinstance(label, float):
            raise ValueError(label)
        return period.start_time, period.end_time
    except (ValueError, OverflowError):
        raise InputError(
            f"{quoted(label)} is not a date, and the series is indexed by dates. Write it as "
            "'2020', '2020-03' or '2020-03-15'."
        ) from None
