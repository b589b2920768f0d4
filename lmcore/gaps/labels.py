"""From the years and dates that people type to positions in a series."""

import re
from typing import Any

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.timeline.series import time_label

_NUMBER = r"-?\d+(?:\.\d+)?"
_DATE = r"\d{4}(?:-\d\d?){0,2}(?:[ T]\d\d?(?::\d\d){1,2}(?:\.\d+)?)?"
_TO = r"\s*(?:to|\.\.|[-–])\s*"


def parse_spans(text: str, index: pd.Index) -> list[tuple[int, int]]:
    """First and last position of each range in `text`. Labels that are not times count from 0."""
    if not isinstance(text, str):
        raise InputError(f"The ranges must be text, not {text!r}.")
    index = _as_typed(index)
    parts = (part.strip() for part in re.split(r"[,;\n]", text))
    return [_parse_span(part, index) for part in parts if part]


def write_span(span: tuple[int, int], index: pd.Index) -> str:
    """Text that `parse_spans` reads back as these positions."""
    times = _as_typed(index)
    # In a series with several values a day, a bare date would stand for all of them.
    hourly = isinstance(times, pd.DatetimeIndex) and not times.is_normalized
    write = str if hourly else time_label
    return " to ".join(write(times[position]) for position in dict.fromkeys(span))


def span_between(first: Any, last: Any, index: pd.Index) -> tuple[int, int] | None:
    """Positions of the outermost labels in [first, last]; None if there is none."""
    if isinstance(first, pd.Period) and isinstance(last, pd.Period):
        first, last = first.start_time, last.start_time
    try:
        start, stop = _as_typed(index).slice_locs(_wall_clock(first), _wall_clock(last))
    except (TypeError, ValueError, KeyError):
        raise InputError(f"{first!r} and {last!r} are not both times of this series.") from None
    return (int(start), int(stop) - 1) if start < stop else None


def position_from(label: object, index: pd.Index) -> int:
    """The first position of a year, month, date or other label."""
    spans = parse_spans(time_label(_wall_clock(label)), index)
    if len(spans) != 1:
        raise InputError(f"{label!r} is not one time of this series.")
    return spans[0][0]


def _as_typed(index: pd.Index) -> pd.Index:
    """The labels as charts show them and people type them: numbers, or local dates and times."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        local = index.tz_localize(None)
        # When the clocks go back an hour comes twice; its second pass joins the first's end.
        return local if index.tz is None else pd.DatetimeIndex(local.to_series().cummax())
    return index if pd.api.types.is_numeric_dtype(index) else pd.RangeIndex(len(index))


def _parse_span(part: str, index: pd.Index) -> tuple[int, int]:
    dated = isinstance(index, pd.DatetimeIndex)
    label = _DATE if dated else _NUMBER
    match = re.fullmatch(f"({label})(?:{_TO}({label}))?", part)
    if match is None:
        example = "1980-01 to 1980-06, 1985-03" if dated else "20-29, 45"
        raise InputError(f"{part!r} is not a time or a range of times. Write, say, {example}.")
    first, last = match[1], match[2] or match[1]
    (opens, first_closes), (last_opens, closes) = _extent(first, index), _extent(last, index)
    if opens > closes:
        raise InputError(f"The range {part!r} ends before it starts.")
    if first_closes < index[0] or last_opens > index[-1]:
        raise InputError(
            f"{part!r} goes outside the series, which runs from {time_label(index[0])} "
            f"to {time_label(index[-1])}."
        )
    start, stop = index.searchsorted(opens), index.searchsorted(closes, side="right")
    if start == stop:
        raise InputError(f"The series has no time point in {part!r}.")
    return int(start), int(stop) - 1


def _extent(label: str, index: pd.Index) -> tuple[Any, Any]:
    """The first and last instant that a label stands for: "1980" is the whole year."""
    if not isinstance(index, pd.DatetimeIndex):
        return float(label), float(label)
    try:
        period = pd.Period(label)
    except ValueError:
        raise InputError(f"{label!r} is not a valid date.") from None
    return period.start_time.as_unit(index.unit), period.end_time.as_unit(index.unit)


def _wall_clock(label: object) -> object:
    return label.tz_localize(None) if isinstance(label, pd.Timestamp) else label
