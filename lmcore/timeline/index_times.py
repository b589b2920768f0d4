"""The times that an index stands for, when it holds them as text, as objects or in levels."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lmcore.base.errors import InputError
from lmcore.base.texts import Texts, as_floats, matches, spread
from lmcore.base.wording import listed, quoted
from lmcore.timeline import dates
from lmcore.timeline.time_labels import DATE_ORDERS, first_years, numbers_as_dates, possible_orders

_ISO_DATE = re.compile(r"\d{4}-(0[1-9]|1[0-2])(-\d\d([ T].*)?)?")
_FULL_DATE = re.compile(r"\d{1,4}([-/.])(\d\d?|[A-Za-z]{3})\1\d{2,4}([ T].*)?")
_NUMERAL = r"\d{3,14}(?:\.\d+)?|\d\d\.\d{4}"
_PART_OF_TIME = re.compile(r"(?i)year|quarter|qtr|month|week|day|date|hour|minute|time|period")
_CYCLES = {(1, 4), (1, 12), (1, 31), (1, 52), (1, 53), (1, 365), (1, 366), (0, 23), (1, 24)}
_CONVERT = "Convert the index with pandas.to_datetime, or read the file with lmcore.read_series."


def times_of(index: pd.Index, name: str) -> pd.Index | None:
    """Dates, periods, durations or numbers, one for each label; None if the labels are no times."""
    if isinstance(index, pd.MultiIndex):
        return _from_levels(index, name)
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(index.to_numpy(), name=index.name)
    native = isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex | pd.PeriodIndex)
    if native or index.empty or pd.api.types.is_numeric_dtype(index):
        return index
    kind = index.inferred_type
    if kind == "string":
        return _from_text(index, name)
    makers = dict.fromkeys(("date", "datetime", "datetime64"), pd.DatetimeIndex)
    makers |= {"period": pd.PeriodIndex, "integer": pd.to_numeric}
    makers |= dict.fromkeys(("timedelta", "timedelta64"), pd.TimedeltaIndex)
    try:
        return pd.Index(makers[kind](index.to_numpy()), name=index.name) if kind in makers else None
    except (TypeError, ValueError):
        raise _refusal(name, index[0], "cannot be used as they are") from None


def keeps_its_labels(index: pd.Index, times: pd.Index) -> bool:
    """Labels such as 1980Q1 stay while they need no repair, so that results align with the data."""
    if isinstance(index, pd.MultiIndex | pd.CategoricalIndex):
        return True
    if index.empty or not isinstance(index[0], str):
        return False
    is_date = _ISO_DATE.fullmatch(index[0]) or _FULL_DATE.fullmatch(index[0])
    return not (is_date and isinstance(times, pd.DatetimeIndex))


def _from_text(index: pd.Index, name: str) -> pd.Index | None:
    texts = pc.utf8_trim_whitespace(_as_texts(index))
    sample = dates.without_notes(texts.take(spread(len(texts), 200)))
    if 2 * matches(sample, f"{_NUMERAL}|{dates.DATE}").sum() < len(sample):
        return None
    texts = dates.without_notes(texts)
    times: np.ndarray | None = first_years(texts)
    if times is None and _ISO_DATE.fullmatch(str(index[0])):
        with suppress(ValueError):  # pandas keeps a time zone and nanoseconds
            return pd.to_datetime(index, format="ISO8601")
    if times is None and matches(sample, _NUMERAL).mean() > 0.5:
        numbers = as_floats(pc.if_else(matches(texts, _NUMERAL), texts, ""))
        times = numbers_as_dates(texts, numbers)
        if times is None and np.nanmax(numbers) > 2500:
            return None
        times = numbers if times is None else times
    if times is None:
        times = _written_dates(texts, name)
    if not np.isfinite(times).all():
        raise _refusal(name, index[np.isfinite(times).argmin()], "are not all dates")
    whole = times.dtype.kind == "f" and not (times.astype(float) % 1).any()
    return pd.Index(times.astype(np.int64) if whole else times, name=index.name)


def _written_dates(texts: Texts, name: str) -> dates.Stamps:
    fields = dates.date_fields(texts)
    if "first" in fields:
        orders, row = possible_orders(fields, texts)
        if len(orders) > 1:
            ways = " or the ".join(DATE_ORDERS[order] for order in orders)
            raise _refusal(name, texts[row], f"may have the {ways}")
        fields = dates.in_order(fields, orders[0])
    return dates.on_one_clock(dates.assemble(fields, len(texts)), fields)[0]


def _from_levels(index: pd.MultiIndex, name: str) -> pd.Index | None:
    """One series may have its time in parts, or a constant beside it. A panel is refused."""
    levels = [index.get_level_values(at) for at in range(index.nlevels)]
    levels = [level for level in levels if level.nunique() > 1]
    if len(levels) < 2:
        return times_of(levels[0], name) if levels else None
    for level in levels:
        times = times_of(level, name) if level.is_unique else None
        if times is not None and level.dtype.kind not in "iuf":
            return times
    found = [_as_part(level) for level in levels[1:]]
    parts = [part for part in found if part is not None]
    is_time = levels[0].inferred_type in ("integer", "date", "datetime64", "period")
    if is_time and index.is_unique and len(parts) == len(found):
        times = _assembled(levels[0], parts)
        if times is not None or pd.MultiIndex.from_arrays(levels).is_monotonic_increasing:
            return times
    names = [at if level is None else level for at, level in enumerate(index.names)]
    raise InputError(
        f"{name} has a MultiIndex with the levels {listed(names)}, and so holds several series "
        "rather than one. Pick one with .xs(key, level=...), or give it an index of times."
    )


def _as_part(level: pd.Index) -> np.ndarray | None:
    """A level's numbers, if it may divide the time. Whole numbers may also count firms."""
    if level.inferred_type == "time":
        return np.zeros(len(level))
    if level.dtype.kind in "iu":
        cycles = level.name is None and (level.min(), level.max()) in _CYCLES
        named = _PART_OF_TIME.search(str(level.name)) and level.max() <= 366
        return level.to_numpy(dtype=float) if cycles or named else None
    numbers = dates.month_numbers(_as_texts(level))
    return None if np.isnan(numbers).any() else numbers


def _assembled(years: pd.Index, parts: list[np.ndarray]) -> pd.Index | None:
    """Years with their months or quarters, and perhaps days."""
    period = {4: "quarter", 12: "month"}.get(int(parts[0].max()))
    if years.dtype.kind not in "iu" or years.min() < 100 or period is None or len(parts) > 2:
        return None
    fields = dict(zip(("year", period, "day"), [years.to_numpy(dtype=float), *parts], strict=False))
    stamps = dates.assemble(fields, len(years))
    return None if np.isnat(stamps).any() else pd.DatetimeIndex(stamps)


def _as_texts(index: pd.Index) -> Texts:
    return pa.array(index.astype(str).fillna("").to_numpy(dtype=object), pa.string())


def _refusal(name: str, label: object, problem: str) -> InputError:
    whose = name[0].lower() + name[1:]
    return InputError(f"The labels of {whose}, such as {quoted(label)}, {problem}. {_CONVERT}")
