"""Which columns tell the time."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np
import pyarrow as pa

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.texts import matches, spread
from lmcore.base.wording import quoted
from lmcore.reading.cells import Kind
from lmcore.reading.columns import Columns
from lmcore.reading.counted_times import holds_unix_times, names_age, says_before_present
from lmcore.reading.headings import TIME_ROLES, period_places, role, words
from lmcore.timeline import dates
from lmcore.timeline.time_labels import DATE_CODE

# Each part of the time, and its column. The parts are "date", "clock", "number" (a year or any
# other count), or "year" with what divides it: "month", "day" and so on.
Parts = dict[str, int]

_FINER = {
    "year": ("month", "quarter", "week", "day_of_year"),
    "month": ("day",),
    "day": ("clock", "hour"),
    "day_of_year": ("clock", "hour"),
    "date": ("clock", "hour"),
    "hour": ("minute",),
}
_RANGES = {"month": (1, 12), "quarter": (1, 4), "week": (1, 53), "day_of_year": (1, 366)}
_RANGES |= {"day": (1, 31), "hour": (0, 24), "minute": (0, 59)}
_DOTTED_CLOCK = r"[012]?\d\.[0-5]\d\.[0-5]\d"  # like a date, but no month is 00
_CLOCK_NAME = re.compile(r"time|hhmm|hr ?mn|hour|zeit|heure|hora")
_MINUTE_NAMES = ("mm", "mn", "mi", "min")  # only beside an hour: they have other meanings
_WRITTEN = {
    "date": dates.DATE,
    "clock": dates.CLOCK,
    "month": f"{dates.MONTH}|{dates.SEASON}",
    "quarter": dates.QUARTER,
}


def find_parts(columns: Columns) -> Parts:
    """The time columns of a table; none if it is undated."""
    names = columns.body.names
    if len(names) == 1:
        return {}
    if columns.body.across:
        return {_written_as(columns, 0) or "number": 0}
    written = [_written_as(columns, position) for position in range(len(names))]
    roles = [form or role(name) for form, name in zip(written, names, strict=True)]
    dated = [at for at, form in enumerate(written) if form == "date"]
    if (date := _date_column(columns, dated, roles)) is not None:
        return _with_finer_parts(columns, {"date": date}, roles)
    # One date on every row is the day of the download, unless the rows are its hours.
    one_day = _with_finer_parts(columns, {"date": dated[0]}, roles) if dated else {}
    if len(one_day) > 1:
        return one_day
    periods = period_places(names)
    before = [at for at in columns.numeric if at < min(periods, default=0)]
    if years := [at for at in before if _any_calendar(columns.rough(at))]:
        return {"number": years[0]}
    numeric = columns.numeric
    for position in [at for at in numeric if roles[at] == "year"] + numeric[:3]:
        if _holds_years(columns.rough(position), named=roles[position] == "year"):
            parts = _with_finer_parts(columns, {"year": position}, roles)
            if len(parts) > 1:
                return parts
    if (number := _number_column(columns, roles)) is not None:
        if "clock" in written and np.nanmax(columns.rough(number)) > 9999:
            return {"date": number, "clock": written.index("clock")}
        if _holds_day_codes(columns.rough(number)):
            hours = _with_finer_parts(columns, {"date": number}, roles)
            return hours if len(hours) > 1 else {"number": number}
        return {"number": number}
    if "clock" in written:
        return {"clock": written.index("clock")}
    return one_day


def given_parts(columns: Columns, positions: list[int]) -> Parts:
    """The parts held by columns that the user names, from the coarsest to the finest."""
    first = _written_as(columns, positions[0])
    if first not in ("date", "clock"):
        first = "number" if len(positions) == 1 else "year"
        clocked = len(positions) == 2 and _written_as(columns, positions[1]) == "clock"
        if clocked or (first == "year" and _holds_day_codes(columns.rough(positions[0]))):
            first = "date"
    parts, part = {first: positions[0]}, first
    for position in positions[1:]:
        name, finer = columns.body.names[position], _FINER.get(part, ())
        stated = _written_as(columns, position) or role(name)
        stated = "clock" if _holds_clock_codes(columns, position) else stated
        numeric = [candidate for candidate in finer if candidate != "clock"]
        if not numeric:
            raise InputError(
                f"Column {quoted(name)} cannot divide the time further than its {part}. Give "
                "fewer columns to time=."
            )
        part = stated if stated in finer else numeric[0]
        parts[part] = position
    return parts


def counts_steadily(values: Floats) -> bool:
    """Whether a column runs one way, mostly by one step."""
    steps = np.diff(values[np.isfinite(values)])
    moves = abs(steps[steps != 0])
    if not moves.size or not ((steps >= 0).all() or (steps <= 0).all()):
        return False
    if steps.size == 1:
        return bool(moves[0] == 1)
    return bool(2 * (moves < 1.1 * moves.min()).sum() >= len(steps))


def _date_column(columns: Columns, dated: list[int], roles: list[str | None]) -> int | None:
    """The first that varies, unless another time varies far more: it then dates a release."""
    cells = columns.body.cells
    years = [at for at in columns.numeric if roles[at] in ("year", "time")] if dated else []
    rivals = dated + [at for at in years if _repeats_calendar(columns.rough(at))]
    counts = {}
    for at in rivals:
        rows = cells.take(cells.column_kinds(at) == (Kind.TIME if at in dated else Kind.NUMBER))
        counts[at] = len(rows.take(spread(len(rows), 2003)).column(at).unique())
    most = max(counts.values(), default=0)
    return next((at for at in dated if counts[at] > 1 and 3 * counts[at] > most), None)


def _written_as(columns: Columns, position: int) -> str | None:
    """Whether a column is mostly dates, clock times, month names or quarters."""
    cells = columns.body.cells
    kinds = cells.column_kinds(position)
    if 2 * (kinds == Kind.TIME).sum() <= (kinds >= Kind.NUMBER).sum():
        return None
    rows = np.flatnonzero(kinds == Kind.TIME)
    sample = cells.take(rows[spread(len(rows), 200)]).column(position)
    if matches(sample, _DOTTED_CLOCK).all() and matches(sample, r"\d+\.00\..*").any():
        return "clock"
    return max(_WRITTEN, key=lambda form: matches(sample, _WRITTEN[form]).sum())


def _holds_years(values: Floats, *, named: bool) -> bool:
    years = values[~np.isnan(values)]
    in_range = (years == np.floor(years)) & (years >= (1 if named else 1000)) & (years <= 2500)
    return bool(years.size and in_range.all() and (named or np.unique(years).size < years.size))


def _holds_day_codes(values: Floats) -> bool:
    distinct = np.unique(values[np.isfinite(values)])
    return holds_calendar(distinct) and bool(1e7 < distinct[0] < 1e8)


def _holds_clock_codes(columns: Columns, position: int) -> bool:
    """Times of day such as 930 or 143000. Without a name that says so, it takes a whole day's."""
    values = columns.rough(position)
    if not (values.min() >= 0 and 100 <= values.max() <= 240_000) or (values % 1).any():
        return False
    hours, minutes = np.divmod(np.unique(values // 100 if values.max() > 2400 else values), 100)
    named = _CLOCK_NAME.search(words(columns.body.names[position]))
    enough = np.unique(hours).size >= (3 if named else 24)
    return bool(enough and hours.max() <= 24 and minutes.max() < 60)


def _with_finer_parts(columns: Columns, parts: Parts, roles: list[str | None]) -> Parts:
    """Add the month to a year, the day to a month and so on, while they tell rows apart."""
    part = next(iter(parts))
    while (found := _finer_part(columns, parts, part, roles)) is not None:
        part = found[0]
        parts = parts | {part: found[1]}
    return parts


def _finer_part(
    columns: Columns, parts: Parts, coarser: str, roles: list[str | None]
) -> tuple[str, int] | None:
    if coarser == "date" and _tells_the_hour(columns, parts["date"]):
        return None
    finer = _FINER.get(coarser, ())
    free = [at for at in range(len(roles)) if at not in parts.values()]
    if len([at for at in columns.numeric if at in free]) <= 1:  # the last column of numbers is data
        free = [at for at in free if at not in columns.numeric]
    for part in finer:
        for position in free:
            if roles[position] == part and fits_part(columns, position, part):
                return part, position
    # An unnamed column counts if it comes next, and the time so far repeats.
    position = parts[coarser] + 1
    if position in free and position in columns.numeric and _mostly_repeats(columns, parts):
        name = words(columns.body.names[position])
        if coarser == "hour" and name in _MINUTE_NAMES and fits_part(columns, position, "minute"):
            return "minute", position
        if "clock" in finer and _holds_clock_codes(columns, position):
            return "clock", position
    if coarser == "month" and position == parts["year"]:  # as in 31 Jan 1990
        position -= 2
    if "year" not in parts or position not in free or position not in columns.numeric:
        return None
    if roles[position] not in (None, "time", "date") or not _mostly_repeats(columns, parts):
        return None
    fitting = [part for part in finer if part in _RANGES and fits_part(columns, position, part)]
    if columns.body.has_header and np.nanmin(columns.rough(parts["year"])) < np.nanmax(
        columns.rough(parts["year"])
    ):  # under a name that is not known, a few small numbers are as likely those of shops
        top = np.nanmax(columns.rough(position))
        fitting = [part for part in fitting if 0.9 <= top / _RANGES[part][1] < 1.1]
    if "quarter" in fitting and _is_quarterly(columns.rough(position)):
        return "quarter", position
    return next(((part, position) for part in fitting if part != "week"), None)


def _tells_the_hour(columns: Columns, position: int) -> bool:
    """Whether dates have their own hours. Those in another column may be of another zone."""
    cells = columns.body.cells
    sample = cells.take(spread(len(cells), 199)).column(position)
    hours = dates.date_fields(sample).get("hour", np.zeros(0))
    return np.unique(hours[~np.isnan(hours)]).size > 2  # a midnight in UTC has two in a year


def fits_part(columns: Columns, position: int, part: str) -> bool:
    if _written_as(columns, position) == part:
        return True
    if part not in _RANGES or position not in columns.numeric:
        return False
    values = columns.rough(position)
    values = values[~np.isnan(values)]
    low, high = _RANGES[part]
    # A few slips are allowed here, so that they are reported with their line later on.
    return bool(((values >= low) & (values <= high) & (values == np.floor(values))).mean() > 0.9)


def _is_quarterly(values: Floats) -> bool:
    return bool(np.nanmax(values) == 4 and (values == 1).sum() > 1)


def _mostly_repeats(columns: Columns, parts: Parts) -> bool:
    head = columns.body.cells.take(slice(0, 2000))
    times = zip(*(head.column(position).to_pylist() for position in parts.values()), strict=True)
    return len(set(times)) < 0.7 * len(head)


def _number_column(columns: Columns, roles: list[str | None]) -> int | None:
    """A numeric column that is the time, by its values; a name counts only if they bear it out."""
    numeric, values = columns.numeric, columns.rough
    if len(numeric) < 2:
        dates_only = [at for at in numeric if roles[at] in ("date", "year")]
        return next((at for at in dates_only if _may_be_dates(values(at))), None)
    names = columns.body.names
    ages = [at for at in numeric if names_age(names[at]) and _mostly_one_way(values(at))]

    def varying(positions: Iterable[int]) -> Iterator[int]:
        return (at for at in positions if np.fmax.reduce(values(at)) > np.fmin.reduce(values(at)))

    def named(*wanted: str) -> Iterator[int]:
        return varying(at for part in wanted for at in numeric if roles[at] == part)

    leading = [at for at in islice(varying(numeric), 2) if at != numeric[-1]]
    first = [at for at in leading[:1] if _looks_like_time(values(at))]
    counters = [at for at in first if np.nanmin(values(at)) in (0, 1) or roles[at] == "counter"]
    candidates = chain(
        (at for at in named("date", "year") if holds_calendar(values(at))),
        (at for at in named(*TIME_ROLES) if _repeats_calendar(values(at))),
        (at for at in varying(ages) if says_before_present(names[at])),
        (at for at in varying(numeric[:20]) if holds_unix_times(values(at), names[at])),
        (at for at in named("date", "year", *TIME_ROLES) if _looks_like_time(values(at))),
        (at for at in first if at not in counters and holds_calendar(values(at))),
        (at for at in named("date", "year", *TIME_ROLES) if runs_one_way(values(at))),
        varying(ages),
        (at for at in named(*TIME_ROLES) if _starts_again(columns, at)),
        (at for at in numeric[:20] if _repeats_calendar(values(at)) and _starts_again(columns, at)),
        (at for at in first if at not in counters),
        (at for at in leading[1:] if counters and _may_be_years(values(at))),
        (at for at in named("date", "year") if _may_be_dates(values(at))),
        (at for at in numeric[:20] if _counts_years(values(at))),
        counters,
    )
    # Months and days without a year, or days and hours, tell no time by either alone.
    divided = [at for at in numeric if roles[at] in ("month", "day")]
    divided = [at for at in divided if set(_FINER[str(roles[at])]) & set(roles)]
    repeating = [at for at in divided if np.unique(values(at)).size < len(values(at))]
    partial = {at for at in numeric if repeating and roles[at] in _RANGES}
    return next((at for at in candidates if at not in partial), None)


def _any_calendar(values: Floats) -> bool:
    return holds_calendar(values) or _repeats_calendar(values)


def _repeats_calendar(values: Floats) -> bool:
    """Years or date codes that come several times, as they do in a stack of series."""
    distinct = np.unique(values[np.isfinite(values)])
    return 3 * distinct.size <= 2 * len(values) and holds_calendar(distinct)


def _starts_again(columns: Columns, position: int) -> bool:
    """Whether a column counts on, and goes back only where another changes: at the next series."""
    head = columns.body.cells.take(slice(0, 20_000))
    steps = np.diff(columns.rough(position)[: len(head)])
    sizes, counts = np.unique(steps.round(6), return_counts=True)
    if (
        2 * counts.max(initial=0) < steps.size
        or not (back := steps * sizes[counts.argmax()] < 0).any()
    ):
        return False
    others = (head.column(at) for at in range(len(columns.body.names)) if at != position)
    changes = (np.diff(texts.dictionary_encode().indices.to_numpy()) != 0 for texts in others)
    return any(changed[back].all() and changed.sum() <= 2 * back.sum() for changed in changes)


def _mostly_one_way(values: Floats) -> bool:
    """As measured ages do, of which a few may be out of order."""
    steps = np.diff(values[np.isfinite(values)])
    return bool(steps.size > 1 and max((steps > 0).mean(), (steps < 0).mean()) > 0.9)


def _may_be_dates(values: Floats) -> bool:
    """Whatever their order: whole numbers, or ones as large as years and day counts are."""
    known = values[np.isfinite(values)]
    return runs_one_way(values) or not (known % 1).any() or bool(np.quantile(known, 0.1) >= 1000)


def _may_be_years(values: Floats) -> bool:
    early = 100 <= np.nanmax(abs(values)) < 10_000 and np.ptp(
        values[np.isfinite(values)]
    ) < 2 * len(values)
    return holds_calendar(values) or (bool(early) and _looks_like_time(values))


def _counts_years(values: Floats) -> bool:
    return (
        len(values) >= 5 and holds_calendar(values) and (counts_steadily(values) or values[0] > 1e5)
    )


def runs_one_way(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps >= 0).all() or (steps <= 0).all())


def _looks_like_time(values: Floats) -> bool:
    """Steady steps, which must be exact unless the values may be years with a rounded fraction."""
    known = values[np.isfinite(values)]
    steps = np.diff(known)
    if (known % 1).any() or not steps.any():
        exact = 4 * np.isclose(steps[1:], steps[:-1]).sum() >= 3 * (steps.size - 1)
    else:
        exact = 2 * (abs(steps) == abs(steps[steps != 0]).min()).sum() >= steps.size
    years = ((known > 1000) & (known < 2500)).all()
    return bool(counts_steadily(values) and (exact or years)) or holds_calendar(values)


def holds_calendar(values: Floats) -> bool:
    """Years, 199001 or 19900131: whole numbers that are in order, or close-set and distinct."""
    values = values[np.isfinite(values)]
    if (
        values.size < 3
        or (values != np.floor(values)).any()
        or not 1600 <= values.min() < values.max() < 1e14
    ):
        return False
    if values.max() >= 2200:
        written = pa.array(values[spread(len(values), 200)].astype(np.int64)).cast(pa.string())
        if matches(written, DATE_CODE).mean() < 0.9:
            return False
    distinct = np.unique(values).size == values.size
    return runs_one_way(values) or (distinct and counts_steadily(np.sort(values)))
