"""How likely each column of numbers is to be the series that was meant."""

import re
from enum import IntEnum

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats, Integers
from lmcore.base.wording import listed, quoted
from lmcore.reading.columns import Columns
from lmcore.reading.counted_times import holds_unix_times, names_age, names_depth, unix_seconds
from lmcore.reading.decisions import Decision
from lmcore.reading.headings import role, words
from lmcore.reading.time_columns import (
    Parts,
    counts_steadily,
    fits_part,
    holds_calendar,
    runs_one_way,
)
from lmcore.reading.times import Times

_TIME_WORD = re.compile(r"date|time|\b(year|yr|day|m?jd)|\b(month|week|hour|elapsed)\b")
_PLACE = re.compile(r"lat|latitude|lon|long|lng|longitude")
_NUMBERED = re.compile(r".+ (no|nr|nbr|num|number)")
_UNNAMED = re.compile(r"value|column \d+")
_ROWS_COMPARED = 2_000


class Rank(IntEnum):
    SERIES = 0
    DOUBTFUL = 1  # like a counter, a clock, a depth or an age, but perhaps a measurement
    FLAG = 2
    CONSTANT = 3
    PART_OF_DATE = 4
    TIME = 5


def rank(
    columns: Columns, position: int, parts: Parts, times: Times | None, groups: Integers | None
) -> Rank:
    """By a column's values first: a name makes it a time only if they agree.

    `groups` has the series of each row, if several are stacked.
    """
    name, values = columns.body.names[position], columns.rough(position)
    known, named = values[np.isfinite(values)], role(name)
    if not known.size or known.min() == known.max():
        return Rank.TIME if _restates_year(values, times) else Rank.CONSTANT
    if groups is not None and pd.Series(values).groupby(groups).nunique().max() == 1:
        return Rank.CONSTANT
    steady = counts_steadily(values) and not (known % 1).any()
    leads = position < min(parts.values(), default=0)
    calendar = len(known) >= 5 and holds_calendar(values) and (steady or known.min() > 1e5)
    timely = bool(_TIME_WORD.search(words(name)))
    if (
        _restates_year(values, times)
        or _restates_clock(values, name, times)
        or (steady and (named == "counter" or (leads and _UNNAMED.fullmatch(name))))
        or (named is not None and fits_part(columns, position, named))
        or (calendar and _UNNAMED.fullmatch(name))
        or (named in ("date", "year") and (runs_one_way(values) or holds_calendar(values)))
    ):
        return Rank.TIME
    if named == "flag" or words(name).split()[-1:] == ["id"] or np.isin(known, (0, 1)).all():
        return Rank.FLAG
    if (timely or not runs_one_way(values)) and _is_part_of_date(values, times):
        return Rank.PART_OF_DATE
    own = values if groups is None else values[groups == np.bincount(groups + 1)[1:].argmax()]
    axis = timely or names_age(name) or names_depth(name)
    doubtful = (
        calendar
        or (steady and leads)
        or _counts(own)
        or _numbers_blocks(known)
        or _labels_spells(own)
        or (axis and runs_one_way(own))
        or (_NUMBERED.fullmatch(words(name)) and not (known % 1).any() and runs_one_way(own))
        or _PLACE.fullmatch(words(name))
        or (timely and _is_another_clock(values, name))
    )
    return Rank.DOUBTFUL if doubtful else Rank.SERIES


def doubt_default(chosen: str, ranks: dict[str, Rank]) -> list[Decision]:
    """A caution if the default column is one of several, or hardly a measurement."""
    level = max(ranks.get(chosen, Rank.SERIES), Rank.DOUBTFUL)
    others = [name for name, found in ranks.items() if found <= level and name != chosen]
    if others:
        text = f"Column {quoted(chosen)} was read. Choose another with column=: {listed(others)}."
    elif len(ranks) > 1 and ranks[chosen] > Rank.SERIES:
        others = [name for name in ranks if name != chosen]
        text = (
            f"No column is clearly a measurement, and {quoted(chosen)} was read. Choose another "
            f"with column=: {listed(others)}."
        )
    else:
        return []
    return [Decision("column", text, caution=True)]


def _counts(values: Floats) -> bool:
    """Whether nearly every step is the same one: a counter may skip, or start again."""
    steps = np.diff(values[np.isfinite(values)])
    if steps.size < 5:
        return bool(steps.size > 1 and values[0] in (0, 1) and (steps == 1).all())
    usual = np.median(steps)
    return bool(usual and np.isclose(steps, usual).mean() >= 0.8)


def _numbers_blocks(values: Floats) -> bool:
    """1, 1, 1, 2, 2, 2 and so on, as subjects or runs are numbered."""
    return bool(values[0] == 1 and np.isin(np.diff(values), (0, 1)).all())


def _labels_spells(values: Floats) -> bool:
    """Positive whole numbers that hardly ever change, as the code of a source or a method does."""
    known = values[np.isfinite(values)]
    changes = np.count_nonzero(np.diff(known))
    return bool(0 < 20 * changes < known.size and known.min() > 0 and not (known % 1).any())


def _is_another_clock(values: Floats, name: str) -> bool:
    """Years or Unix times, in whatever order."""
    return holds_unix_times(values, name) or holds_calendar(np.unique(values))


def _restates_clock(values: Floats, name: str, times: Times | None) -> bool:
    """Whether a column is a Unix time that keeps within a month of the time itself."""
    if times is None or times.values.dtype.kind != "M":
        return False
    ours, theirs = unix_seconds(values, name), times.values.astype("datetime64[s]").astype(np.int64)
    return ours is not None and not (abs(ours[times.rows] - theirs) > 32 * 86_400).any()


def _is_part_of_date(values: Floats, times: Times | None) -> bool:
    if times is None or times.values.dtype.kind != "M" or len(times.values) < 5:
        return False
    own = values[times.rows][:_ROWS_COMPARED]
    if (own % 1).any() or own.min() < 0:
        return False
    when = pd.DatetimeIndex(times.values[:_ROWS_COMPARED])
    weekday, clock = when.day_of_week, 100 * when.hour + when.minute
    parts = [when.year % 100, when.quarter, when.month, when.isocalendar().week, when.day]
    parts += [when.day_of_year, when.hour, when.hour + 1, when.minute, clock]
    parts += [weekday, weekday + 1, (weekday + 1) % 7, (weekday + 1) % 7 + 1]
    parts += [100 * when.year + when.month, 10_000 * when.year + 100 * when.month + when.day]
    return any(np.array_equal(own, part) for part in parts) and bool(np.ptp(own))


def _restates_year(values: Floats, times: Times | None) -> bool:
    """Whether a column is the time again, as a year with or without a fraction."""
    if times is None or times.values.dtype.kind != "M":
        return (
            times is not None
            and holds_calendar(np.unique(values))
            and np.array_equal(values[times.rows], times.values)
        )
    years = 1970 + times.values.astype("datetime64[Y]").astype(np.int64)
    return bool((abs(values[times.rows] - years - 0.5) <= 0.501).all())
