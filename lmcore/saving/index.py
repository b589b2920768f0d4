"""A pandas index as plain JSON values, and back."""

import math
from contextlib import suppress
from typing import Any
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError, warn_of_reading
from lmcore.timeline.placement import place

Document = dict[str, Any]


def write_index(index: pd.Index) -> Document:
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        return {"kind": "levels", "levels": [_listed(level) for level in levels]}
    name = {"name": write_label(index.name)}
    if isinstance(index, pd.RangeIndex):
        return {"kind": "range", "start": index.start, "step": index.step} | name
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) and index.freq is not None:
        brief = _listed(index, 1) | {"frequency": _write_frequency(index.freq)}
        if getattr(index, "tz", None) is None:
            return brief
        with suppress(ValueError):  # in a zone that has no name, the steps may fall elsewhere
            if (read_index(brief, len(index)) == index).all():
                return brief
    return _listed(index)


def read_index(saved: Document, length: int) -> pd.Index:
    """Raises KeyError, TypeError or ValueError if `saved` describes no index."""
    kind = saved["kind"]
    if kind == "levels":
        return pd.MultiIndex.from_arrays([read_index(level, length) for level in saved["levels"]])
    name = read_label(saved["name"])
    if kind == "range":
        start, step = saved["start"], saved["step"]
        return pd.RangeIndex(start, start + length * step, step, name=name)
    index = _read_listed(kind, saved).rename(name)
    if "frequency" not in saved:
        return index
    extend = pd.date_range if kind == "dates" else pd.timedelta_range
    frequency = _read_frequency(saved["frequency"])
    return extend(index[0], periods=length, freq=frequency, unit=index.unit, name=name)


def read_series_index(saved: Document, length: int) -> pd.Index:
    """As `read_index`. Labels that are refused in a new fit, such as a panel's, still open.

    They come back as tuples, which are taken row by row.
    """
    index = read_index(saved, length)
    if isinstance(index, pd.MultiIndex) or index.inferred_type == "string":
        try:
            place(index, np.ones(len(index), dtype=bool), "The saved series")
        except InputError as error:
            warn_of_reading(f"{error} This fit took its rows as one series, in their order.")
            rows = [label if isinstance(label, tuple) else (label,) for label in index]
            return pd.Index(rows, tupleize_cols=False)
    return index


def write_label(label: object) -> object:
    """A label that JSON has no form for is kept as its text."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return [write_label(part) for part in label]
    finite = isinstance(label, float) and math.isfinite(label)
    return label if finite or label is None or isinstance(label, str | int) else str(label)


def read_label(saved: object) -> Any:
    return tuple(read_label(part) for part in saved) if isinstance(saved, list) else saved


def _listed(index: pd.Index, count: int | None = None) -> Document:
    if isinstance(index, pd.DatetimeIndex):
        labels = [time.isoformat() for time in index[:count]]
        about = {"kind": "dates", "unit": index.unit, "zone": index.tz and _zone_name(index)}
    elif isinstance(index, pd.TimedeltaIndex):
        labels, about = index.asi8[:count].tolist(), {"kind": "durations", "unit": index.unit}
    elif isinstance(index, pd.PeriodIndex):
        labels, about = index.asi8.tolist(), {"kind": "periods", "period": index.freqstr}
    else:
        labels, about = [write_label(label) for label in index], {"kind": "labels"}
    return about | {"name": write_label(index.name), "labels": labels}


def _read_listed(kind: str, saved: Document) -> pd.Index:
    labels = saved["labels"]
    if kind == "dates":
        dates = pd.to_datetime(labels, format="ISO8601", utc=True).as_unit(saved["unit"])
        return dates.tz_convert(saved["zone"])
    if kind == "durations":
        return pd.TimedeltaIndex(np.array(labels, dtype=f"timedelta64[{saved['unit']}]"))
    if kind == "periods":
        return pd.PeriodIndex.from_ordinals(labels, freq=saved["period"])
    if kind == "labels":
        return pd.Index([read_label(label) for label in labels], tupleize_cols=False)
    raise ValueError(f"there is no index of kind {kind!r}")


def _zone_name(index: pd.DatetimeIndex) -> str:
    """A name by which pandas can look up the zone, or one with the same clocks, on any machine."""
    with suppress(KeyError, ValueError, OSError):
        index[:1].tz_convert(str(index.tz))
        return str(index.tz)
    if index.tz.utcoffset(None) is None:  # a zone of dateutil's, which has no name to give
        ends = index[[0, -1]].tz_convert("UTC")
        span = pd.date_range(ends[0], ends[1] + pd.Timedelta(days=366), freq="5D")
        times = span[:: 1 + len(span) // 2000].append(
            index[:: 1 + len(index) // 2000].tz_convert("UTC")
        )
        clocks, hint = times.tz_convert(index.tz).tz_localize(None), repr(index.tz)
        for name in sorted(available_timezones(), key=lambda n: (-len(n) * (n in hint), n)):
            if times.tz_convert(name).tz_localize(None).equals(clocks):
                return name
    return f"UTC{index[0].isoformat()[-6:]}"


def _write_frequency(offset: pd.DateOffset) -> object:
    if type(offset) is pd.DateOffset:
        return {"times": offset.n, "step": offset.kwds}
    if isinstance(offset, pd.offsets.CustomBusinessDay):
        holidays = [str(day) for day in offset.holidays]
        weekmask = offset.weekmask if isinstance(offset.weekmask, str) else list(offset.weekmask)
        return {"times": offset.n, "weekmask": weekmask, "holidays": holidays}
    return offset.freqstr


def _read_frequency(saved: Any) -> object:
    if isinstance(saved, str):
        return saved
    if "step" in saved:
        return pd.DateOffset(saved["times"], **saved["step"])
    return pd.offsets.CustomBusinessDay(
        saved["times"], weekmask=saved["weekmask"], holidays=saved["holidays"]
    )
