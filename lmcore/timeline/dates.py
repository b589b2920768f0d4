"""Dates and times of day as people write them."""

import re
from collections import defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lmcore.base.arrays import Flags, Floats
from lmcore.base.texts import Texts, as_floats, groups, look_up, matches, replace

Stamps = NDArray[np.datetime64]
Fields = dict[str, Floats]

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
MONTHS = {
    spelling: number
    for language in _MONTH_NAMES
    for number, name in enumerate(language.split(), 1)
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"
} | {"mrz": 3}
# Running means of three months, such as DJF, are dated by the middle one.
_SEASONS = {"djfmamjjasondj"[at : at + 3]: at + 1 for at in range(12)}

_NAME = rf"(?P<name>{'|'.join(MONTHS)})\.?"
_YEAR = r"(?P<year>\d{4})"
_ANY_YEAR = r"(?:(?P<year>\d{4})|'?(?P<yy>\d\d))"
_MONTH = r"(?P<month>\d\d?)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_GAP = r"[-/., ]*"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_DAY_FORMS = (
    # A span, as pandas writes a week, is dated by its end.
    rf"(?:\d{{4}}-\d\d-\d\d/)?{_YEAR}[-/.年m] ?{_MONTH}[-/.月d] ?{_DAY}[.日]?",
    rf"{_WEEKDAY}(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?{_ANY_YEAR}",
    rf"{_WEEKDAY}{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_WEEKDAY}{_NAME}{_GAP}{_DAY}[-/., ]+{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",
)
MONTH_FORMS = (
    rf"{_YEAR}(?:[-/年]|[- ]?m){_MONTH}月?",
    rf"{_YEAR}:(?P<month>\d\d)",
    rf"{_MONTH}[-/]{_YEAR}",
    rf"{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAME}",
)
QUARTER_FORMS = (
    rf"{_YEAR}(?:[-/.: ]?[qtk]|:)(?P<quarter>\d)",
    rf"[qt](?P<quarter>\d){_GAP}{_ANY_YEAR}",
    rf"(?P<quarter>\d)q{_GAP}{_ANY_YEAR}",
)
HALF_FORMS = (rf"{_YEAR}[- ]?[hs](?P<half>[12])",)
WEEK_FORMS = (rf"{_YEAR}[- ]?w(?P<week>\d\d?)",)
_PERIOD_FORMS = MONTH_FORMS + QUARTER_FORMS + HALF_FORMS + WEEK_FORMS
# These are numbers too, so they count as dates only in a column already taken for the time.
_DIGIT_FORMS = (
    rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?:t?(?P<hour>\d\d)(?P<minute>\d\d)?(?P<sec>\d\d)?z?)?",
    rf"{_YEAR}\.?(?P<month>\d\d)",
    rf"(?P<month>\d\d)\.{_YEAR}",
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "est": -5, "edt": -4}
_ZONES |= {"cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<sec>\d\d(?:[.,]\d+)?))?\p{Zs}?(?P<noon>[ap]\.?m\.?)?"
    rf" ?(?P<zone>{'|'.join(_ZONES)})? ?(?:(?P<zone_hour>[+-]\d\d):?(?P<zone_minute>\d\d)?)?"
)
_THEN = r"(?:t|,? +|_)"
_ELAPSED_DAYS = r"(?:(?P<days>-?\d+) days?,? \+?)?"
_NOTE = r"(?: ?[*†‡]+| ?\([^()]*\)| ?\[[^\[\]]*\]| [pre])"


def unnamed(*forms: str) -> str:
    return "(?:" + re.sub(r"\?P<\w+>", "?:", "|".join(forms)) + ")"


CLOCK = _ELAPSED_DAYS.replace("?P<days>", "?:") + unnamed(_CLOCK)
DAY = rf"{unnamed(*_DAY_FORMS)}(?:{_THEN}{unnamed(_CLOCK)})?"
DATE = (
    rf"(?:{DAY}|{unnamed(*_PERIOD_FORMS)}"
    rf"|\d{{8}}(?:{_THEN}{unnamed(_CLOCK)}|t\d{{4,6}}z?)|\d{{4}}[-/]\d{{4}})(?:{_NOTE})?"
)
MONTH = rf"{unnamed(_NAME)}|m\d\d?"
SEASON = "|".join(_SEASONS)
QUARTER = r"(?:q|qtr ?|quarter )0?[1-4]"


def without_notes(texts: Texts) -> Texts:
    """Labels without a footnote mark or a remark in brackets: 2020 Q1 (p), 2001 [YR2001]."""
    if not matches(texts, rf".*\d{_NOTE}").any():
        return texts
    return replace(texts, rf"(\d){_NOTE}$", r"\1")


def date_fields(texts: Texts) -> Fields:
    """The year, month and so on that each cell states; NaN where it does not."""
    fields: Fields = defaultdict(lambda: np.full(len(texts), np.nan))
    timed = np.flatnonzero(matches(texts, rf".*\d\.?{_THEN}{unnamed(_CLOCK)}"))
    if timed.size:
        days, clocks = _halves(texts.take(timed))
        _fill(fields, timed, clocks, (_CLOCK,))
        is_timed = np.zeros(len(texts), dtype=bool)
        is_timed[timed] = True
        texts = pc.replace_with_mask(texts, pa.array(is_timed), days)
    _fill(fields, np.arange(len(texts)), texts, _DAY_FORMS + _PERIOD_FORMS + _DIGIT_FORMS)
    return dict(fields)


def clock_fields(texts: Texts) -> Fields:
    fields: Fields = defaultdict(lambda: np.full(len(texts), np.nan))
    _fill(fields, np.arange(len(texts)), texts, (_ELAPSED_DAYS + _CLOCK,))
    return dict(fields)


def month_numbers(texts: Texts) -> Floats:
    """Month names, M01 and Q1 as their numbers; NaN for anything else."""
    marks = ("m", "m0", "q", "q0", "qtr", "qtr ", "quarter ")
    numbers = MONTHS | _SEASONS | {f"{mark}{n}": n for mark in marks for n in range(1, 13)}
    return look_up(pc.utf8_rtrim(texts, "."), numbers)


def in_order(fields: Fields, order: str) -> Fields:
    """The fields with dates such as 01/02/03 read in one order: dmy, mdy or ymd."""
    first, second = fields["first"], fields["second"]
    absent = np.full(len(first), np.nan)
    if order == "ymd":
        read = {"yy": first, "month": second, "day": fields.get("yy", absent), "year": absent}
        read["month"] = np.where(np.isnan(read["day"]), np.nan, second)
    else:
        read = (
            {"day": first, "month": second} if order == "dmy" else {"month": first, "day": second}
        )
    return fields | {
        name: np.where(np.isnan(first), fields.get(name, absent), values)
        for name, values in read.items()
    }


def assemble(fields: Fields, count: int) -> Stamps:
    """Local clock times from their fields; NaT where they name no real date."""

    def field(name: str, default: float | Floats) -> Floats:
        values = fields.get(name, np.full(count, np.nan))
        return np.where(np.isnan(values), default, values)

    year = field("year", _full_years(field("yy", np.nan)))
    first_month = 1 if fields.keys() & {"week", "day_of_year"} else np.nan
    month = field("month", 3 * field("quarter", np.nan) - 2)
    month = np.where(np.isnan(month), 6 * field("half", np.nan) - 5, month)
    month = np.where(np.isnan(month), first_month, month)
    day, hour, minute = field("day", 1), field("hour", 0), field("minute", 0)
    hour = np.where(np.isnan(field("noon", np.nan)), hour, hour % 12 + field("noon", 0))
    week, day_of_year, second = field("week", 1), field("day_of_year", 1), field("sec", 0)
    ranges = [(year, 1, 9999), (month, 1, 12), (day, 1, 31), (hour, 0, 24), (minute, 0, 59)]
    ranges += [(week, 1, 53), (day_of_year, 1, 366), (np.floor(second), 0, 60)]
    real = np.all(
        [(x >= low) & (x <= high) & (x == np.floor(x)) for x, low, high in ranges], axis=0
    )

    def whole(values: Floats) -> NDArray[np.int64]:
        return np.where(real, values, 0).astype(np.int64)

    months = whole(12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days: np.ndarray = months.astype("datetime64[D]") + whole(day - 1)
    real &= days.astype("datetime64[M]") == months
    days = days + whole(day_of_year - 1)
    if "week" in fields:
        days = _week_starts(days, whole(week - 1), real)
    stamps = days.astype("datetime64[us]") + whole(
        np.round(1e6 * (3600 * hour + 60 * minute + second))
    )
    return np.where(real, stamps, np.datetime64("NaT", "us"))


def on_one_clock(stamps: Stamps, fields: Fields) -> tuple[Stamps, bool]:
    """The times as written or, if their offset from UTC changes, in UTC; and whether it did.

    Times at one hour of the local day stay as written.
    """
    if not fields.keys() & {"zone", "zone_hour"}:
        return stamps, False
    hours = np.nan_to_num(fields.get("zone_hour", 0.0)) + np.nan_to_num(fields.get("zone", 0.0))
    minutes = 60 * hours + np.copysign(np.nan_to_num(fields.get("zone_minute", 0.0)), hours)
    known = stamps[~np.isnat(stamps)]
    clocks = known - known.astype("datetime64[D]")
    if not np.ptp(minutes[~np.isnan(fields["hour"])]) or (clocks == clocks[:1]).all():
        return stamps, False
    return stamps - minutes.astype("timedelta64[m]"), True


def _week_starts(new_years: np.ndarray, weeks: NDArray[np.int64], real: Flags) -> np.ndarray:
    """Week 1 holds 4 January. It starts on Monday (ISO), or on Sunday (US epidemiology).

    The two give a 53rd week to different years. ISO holds unless it makes weeks collide, or leaves
    a gap, where the other does not.
    """
    iso, american = (
        np.busday_offset(new_years + 3, weeks, roll="backward", weekmask=day)
        for day in ("Mon", "Sun")
    )
    iso_steps, steps = (np.diff(np.unique(days[real])).astype(np.int64) for days in (iso, american))
    closes_gap = steps.size == iso_steps.size and (steps == 7).all() and (iso_steps > 7).any()
    return american if steps.size > iso_steps.size or closes_gap else iso


def _halves(texts: Texts) -> tuple[Texts, Texts]:
    """The date and the clock of each cell. Slicing is far quicker, where all part at one place."""
    pattern = rf"(?P<date>.*?\d\.?){_THEN}(?P<clock>\d\d?:\d\d.*)"
    width = len(str(groups(texts[:1], pattern)["date"][0]))
    if width < 40 and matches(texts, rf"[^:]{{{width - 1}}}\d[t ]\d\d?:.*").all():
        return pc.utf8_slice_codeunits(texts, 0, width), pc.utf8_slice_codeunits(texts, width + 1)
    found = groups(texts, pattern)
    return found["date"], found["clock"]


def _full_years(short: Floats) -> Floats:
    """Two-digit years as one unbroken span that ends between 1950 and 2049."""
    used = np.unique(short[~np.isnan(short)])
    if not used.size:
        return short
    last = used[np.diff(used, append=used[0] + 100).argmax()]
    return last + (2000 if last < 50 else 1900) - (last - short) % 100


def _fill(fields: Fields, rows: NDArray[np.intp], texts: Texts, forms: tuple[str, ...]) -> None:
    """Give each of `rows` the fields of the first form that its text matches."""
    encoded = texts.dictionary_encode()  # hourly data state each date 24 times
    distinct, codes = encoded.dictionary, encoded.indices.to_numpy()
    unread = np.arange(len(distinct))
    for form in forms:
        hit = matches(distinct.take(unread), unnamed(form))
        if not hit.any():
            continue
        for group, text in groups(distinct.take(unread[hit]), form).items():
            values = np.full(len(distinct), np.nan)
            values[unread[hit]] = _field_values(group, text)
            if not np.isnan(values).all():
                field = fields["month" if group == "name" else group]
                field[rows] = np.fmax(field[rows], values[codes])
        unread = unread[~hit]


def _field_values(group: str, text: Texts) -> Floats:
    if group == "name":
        return month_numbers(text)
    if group == "zone":
        return look_up(text, _ZONES)
    if group == "noon":
        return np.select([matches(text, "a.*"), matches(text, "p.*")], [0.0, 12.0], np.nan)
    return as_floats(pc.replace_substring(text, ",", ".") if group == "sec" else text)
