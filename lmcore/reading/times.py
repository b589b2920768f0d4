"""The time of each row."""

from dataclasses import dataclass

import numpy as np

from lmcore.base.arrays import Flags, Floats
from lmcore.base.errors import InputError
from lmcore.base.texts import Texts, as_floats, matches, replace, spread
from lmcore.base.wording import counted, listed, quoted
from lmcore.reading.cells import Kind
from lmcore.reading.columns import Columns
from lmcore.reading.counted_times import (
    names_age,
    names_depth,
    says_before_present,
    stamps_from,
    unix_seconds,
)
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.headings import role
from lmcore.reading.options import Options
from lmcore.reading.time_columns import Parts
from lmcore.timeline import dates
from lmcore.timeline.dates import Fields, Stamps
from lmcore.timeline.time_labels import DATE_ORDERS, first_years, numbers_as_dates, possible_orders

_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class Times:
    """`values` are datetimes, times of day or numbers: one for each of the body's `rows` in use."""

    values: np.ndarray
    rows: Flags
    title: str  # the columns, as a message names them
    split: bool = False  # whether the years are written as 1990/91
    ages: bool = False  # whether they are ages before the present, with a minus sign


def read_times(
    columns: Columns, parts: Parts, options: Options, decisions: list[Decision]
) -> Times:
    cells, names = columns.body.cells, [columns.body.names[at] for at in parts.values()]
    plural = "s" if len(names) > 1 else ""
    title = "the header" if columns.body.across else f"column{plural} {listed(names)}"
    decisions.append(Decision("time", f"The time is in {title}."))
    values: np.ndarray
    years = None
    if ages := _are_ages(columns, parts, options.before_present, decisions):
        values = 0.0 - columns.rough(parts["number"])
    elif "number" in parts:
        values = _from_numbers(columns, parts["number"], decisions)
    elif list(parts) == ["clock"]:
        values = _times_of_day(cells.column(parts["clock"]))
    elif (
        list(parts) == ["date"] and (years := first_years(cells.column(parts["date"]))) is not None
    ):
        decisions.append(Decision("time", "A year such as 1990/91 is dated by its first part."))
        values = years
    else:
        values = _from_fields(columns, parts, options.date_order, decisions)
    unread = ~np.isfinite(values)
    if unread.any():
        _account_for(unread, columns, parts, title, decisions)
    return Times(values[~unread], ~unread, title, years is not None, ages)


def _are_ages(
    columns: Columns, parts: Parts, given: bool | None, decisions: list[Decision]
) -> bool:
    """A bare "age" may be that of a person or a tree, unless it is great or stands by a depth."""
    if "number" not in parts:
        if given:
            raise InputError("Ages before the present must be plain numbers. Name them with time=.")
        return False
    names = columns.body.names
    name = names[parts["number"]]
    if given is False or not (given or names_age(name)):
        return False
    sure = bool(given) or says_before_present(name)
    ages = sure or any(map(names_depth, names)) or np.nanmax(columns.rough(parts["number"])) > 1000
    text = (
        "The ages were taken as before the present, so the oldest comes first."
        if ages
        else "Time was taken to run on as the age grows."
    )
    if not sure:
        text += f" If that is the wrong way, set before_present={not ages}."
    decisions.append(Decision("before_present", text, caution=not sure))
    return bool(ages)


def _account_for(
    unread: Flags, columns: Columns, parts: Parts, title: str, decisions: list[Decision]
) -> None:
    """Rows without a time are notes or totals, or else a mistake that must not be passed over."""
    rows = columns.body.cells.take(unread)
    texts = [rows.column(position) for position in parts.values()]
    kinds = np.array([rows.column_kinds(position) for position in parts.values()])
    has_values = rows.count(Kind.NUMBER) > (kinds == Kind.NUMBER).sum(axis=0)
    labelled = np.any(
        [matches(text, r"\pL{3,}[^\d]*|(?:total|sum|mean).*") for text in texts], axis=0
    )
    labelled |= matches(rows.column(0), r"(?:grand )?total:?")
    if list(parts)[:2] in (["year", "month"], ["year", "quarter"]):
        labelled |= matches(texts[1], "m13|q05|[as]0[123]")  # averages over the year or its halves
        averages = matches(texts[1], "|13") & (kinds[0] == Kind.NUMBER)
        labelled |= averages & (averages.sum() > 1)
    mistaken = has_values & ~labelled
    if mistaken.any() or unread.all():
        row = int(mistaken.argmax())
        written = " ".join(str(text[row]) for text in texts).strip()
        problem = f"{quoted(written)} is not a date or time" if written else "the time is empty"
        raise InputError(
            f"On line {rows.lines[row]:,}, {problem}, in {title}. Correct it, or name another "
            "column with time=, or none with time=False."
        )
    notes = np.flatnonzero(rows.count(Kind.TEXT, Kind.NUMBER, Kind.TIME))
    if notes.size:
        row = int(has_values.argmax() if has_values.any() else notes[0])
        text = (
            f"Left out as notes, totals or averages: {counted(notes.size, 'line')}, such as line "
            f"{rows.lines[row]:,}, {quoted(' '.join(rows.row(row)).strip())}."
        )
        decisions.append(Decision("time", text, caution=bool(has_values.any())))


def _from_fields(
    columns: Columns, parts: Parts, date_order: str | None, decisions: list[Decision]
) -> Stamps:
    cells = columns.body.cells
    fields: Fields = {}
    unread = np.zeros(len(cells), dtype=bool)
    for part, position in parts.items():
        texts = cells.column(position)
        if part == "date":
            fields |= dates.date_fields(_with_weeks_marked(dates.without_notes(texts)))
        elif part == "clock":
            fields |= _clock_fields(texts)
            unread |= np.isnan(fields.get("hour", np.nan))
        else:
            values = np.fmax(columns.rough(position), dates.month_numbers(texts))
            if part == "year":
                values = _carried_down(values, cells.column_kinds(position) == Kind.EMPTY)
            fields["yy" if part == "year" and np.nanmax(values, initial=0) < 100 else part] = values
            unread |= np.isnan(values)
    if "first" in fields:
        order = date_order or _find_order(fields, columns, parts["date"])
        decisions.append(Decision("date_order", f"Dates have the {DATE_ORDERS[order]}."))
        fields = dates.in_order(fields, order)
    stamps = dates.assemble(fields, len(cells))
    stamps[unread] = np.datetime64("NaT", "us")
    known = stamps[~np.isnat(stamps)]
    if "week" in fields and np.is_busday(known.astype("datetime64[D]"), weekmask="Sun").all():
        text = "The weeks are numbered as US epidemiological weeks, and dated by their Sunday."
        decisions.append(Decision("time", text))
    if "yy" in fields and known.size:
        first, last = (str(stamp.astype("datetime64[Y]")) for stamp in (known.min(), known.max()))
        decisions.append(Decision("time", f"Two-digit years were read as {first} to {last}."))
    stamps, converted = dates.on_one_clock(stamps, fields)
    if converted:
        text = "The offset from UTC changes, so times are given in UTC."
        decisions.append(Decision("time", text))
    return stamps


def _clock_fields(texts: Texts) -> Fields:
    """Also of 14.30.00, 1430 and 143000."""
    if len(texts) and matches(texts, r"\d{1,6}").all():
        codes = as_floats(texts)
        codes = codes if codes.max() > 2400 else 100 * codes
        return {"hour": codes // 10_000, "minute": codes // 100 % 100, "sec": codes % 100}
    return dates.clock_fields(replace(texts, r"^(\d\d?)\.(\d\d)\.", r"\1:\2:"))


def _with_weeks_marked(texts: Texts) -> Texts:
    """2021-07 is a week if the others go well beyond 12: a month 13 may be the year's average."""
    if not matches(texts[:1], r"\d{4}[-/]\d\d?").all():
        return texts
    weekly = matches(texts, r"\d{4}[-/](?:1[4-9]|[2-5]\d)").mean() > 0.2
    return replace(texts, r"^(\d{4})[-/](\d\d?)$", r"\1W\2") if weekly else texts


def _carried_down(years: Floats, empty: Flags) -> Floats:
    """A year written only beside its first month holds for the rows below."""
    return years[np.maximum.accumulate(np.where(empty, 0, np.arange(len(years))))]


def _find_order(fields: Fields, columns: Columns, position: int) -> str:
    cells, name = columns.body.cells, quoted(columns.body.names[position])
    texts = cells.column(position)
    orders, row = possible_orders(fields, texts)
    if len(orders) > 1:
        ways = " or the ".join(DATE_ORDERS[order] for order in orders)
        where = f"{quoted(texts[row])} on line {cells.lines[row]:,}"
        raise ChoiceNeeded(f"In column {name}, {where} may have the {ways}.", "date_order", orders)
    return orders[0]


def _times_of_day(texts: Texts) -> np.ndarray:
    ones = np.ones(len(texts))
    fields = _clock_fields(texts)
    stamps = dates.assemble(fields | {"year": 1970 * ones, "month": ones}, len(texts))
    times = stamps - np.datetime64("1970-01-01")
    times[np.isnan(fields["hour"])] = np.timedelta64("NaT", "us")
    if "days" in fields:  # durations
        return times + np.nan_to_num(fields["days"]).astype(np.int64) * _DAY
    known = ~np.isnat(times)
    steps = np.diff(times[known])
    direction = 1 if 2 * (steps > np.timedelta64(0, "s")).sum() >= len(steps) else -1
    midnights = np.append(0, np.cumsum(direction * steps < -np.timedelta64(12, "h"))) * direction
    times[known] += (midnights - midnights.min())[: known.sum()] * _DAY
    return times


def _from_numbers(columns: Columns, position: int, decisions: list[Decision]) -> np.ndarray:
    """Years and counts as they are; 19900131, 1990.083 and the like as dates."""
    texts, values = columns.body.cells.column(position), columns.rough(position)
    known = np.isfinite(values)
    if not known.any():
        return values
    sample = texts.filter(known).take(spread(int(known.sum())))
    name = columns.body.names[position]
    numbers, named = values[known], role(name)
    if (spelt := numbers_as_dates(dates.without_notes(texts), values)) is not None:
        return spelt
    if named == "date" and matches(sample, r"\d\d(?:0[1-9]|1[0-2])[0-3]\d").all():
        pairs = {"yy": values // 10_000, "month": values // 100 % 100, "day": values % 100}
        decisions.append(Decision("time", "Six-digit dates were read as year, month, day.", True))
        return dates.assemble(pairs, len(values))
    if (seconds := unix_seconds(values, name)) is not None:
        text = "The times were read as Unix times, counted from 1970 in UTC."
        decisions.append(Decision("time", text, caution=named == "time"))
        return stamps_from("1970-01-01", seconds, 1e6)
    # Under the name "time", whole numbers are as likely a count of steps.
    may_be_days = named == "date" or (named == "time" and (numbers % 1).any())
    if may_be_days and numbers.min() >= 1e4 and numbers.max() < 8e4:
        text = "The times were read as a spreadsheet's day numbers."
        decisions.append(Decision("time", text, caution=named == "time"))
        return stamps_from("1899-12-30", values, 86_400e6)
    return values
