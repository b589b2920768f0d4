"""A whole column of time labels: what one label alone cannot tell."""

from enum import IntEnum

import numpy as np
import pyarrow.compute as pc

from lmcore.base.arrays import Floats, Integers
from lmcore.base.texts import Texts, as_floats, matches, replace, spread
from lmcore.timeline import dates
from lmcore.timeline.calendars import evenness
from lmcore.timeline.dates import Fields, Stamps

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_YEAR, _MONTH, _DAY = r"(?:1[6-9]|2[01])\d\d", "(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
DATE_CODE = rf"{_YEAR}{_MONTH}(?:{_DAY}(?:\d\d){{0,3}})?|{_MONTH}\.{_YEAR}"
_WEEK_CODE = rf"{_YEAR}(?:0[1-9]|[1-4]\d|5[0-3])"
_SPLIT_YEAR = r"\d{4}[-/](?:\d\d){1,2}"


class Grain(IntEnum):
    """The length of the period that a label names."""

    NONE = 0
    ANNUAL = 1
    HALF_YEARLY = 2
    QUARTERLY = 3
    MONTHLY = 4
    WEEKLY = 5
    DAILY = 6


_GRAINS = {
    Grain.ANNUAL: rf"(?:1\d|2[0-4])\d\d|{_YEAR}(?:m?13)",  # month 13 is the year's average
    Grain.HALF_YEARLY: dates.unnamed(*dates.HALF_FORMS),
    Grain.QUARTERLY: dates.unnamed(*dates.QUARTER_FORMS),
    Grain.MONTHLY: dates.unnamed(*dates.MONTH_FORMS, _YEAR + _MONTH),
    Grain.WEEKLY: dates.unnamed(*dates.WEEK_FORMS),
    Grain.DAILY: rf"{dates.DAY}|{_YEAR}{_MONTH}{_DAY}",
}


def grains(texts: Texts) -> Integers:
    """The `Grain` of each label."""
    found = np.zeros(len(texts), dtype=np.int64)
    texts = dates.without_notes(texts)
    for grain, pattern in _GRAINS.items():
        rows = np.flatnonzero(found == Grain.NONE)
        found[rows[matches(texts.take(rows), pattern)]] = grain
    found[matches(texts, r"\d{4}:\d")] = Grain.NONE  # a quarter, or a month without its zero
    return found


def first_years(texts: Texts) -> Floats | None:
    """Of financial years and seasons. Unlike months, 2001-02 and 2002-03 end in the next year."""
    sample = dates.without_notes(texts.take(spread(len(texts), 200)))
    years = sample.filter(matches(sample, _SPLIT_YEAR)).to_pylist()
    follow = all((int(year[:4]) + 1 - int(year[5:])) % 100 == 0 for year in years)
    if not follow or 2 * len(years) <= len(sample):
        return None
    starts = pc.utf8_slice_codeunits(texts, 0, 4)
    return as_floats(pc.if_else(matches(dates.without_notes(texts), _SPLIT_YEAR), starts, ""))


def possible_orders(fields: Fields, texts: Texts) -> tuple[list[str], int]:
    """The orders that suit dates such as 01/02/03, and a row that they read differently.

    An order must make every date real; of several, one that spaces them evenly wins.
    """
    written = ~np.isnan(fields["first"])
    orders = list(DATE_ORDERS)
    readings = {o: dates.assemble(dates.in_order(fields, o), len(texts)) for o in orders}
    failures = {order: np.isnat(stamps[written]).sum() for order, stamps in readings.items()}
    orders = [order for order in orders if failures[order] == min(failures.values())]
    if len(orders) > 1:
        even = {order: evenness(readings[order][~np.isnat(readings[order])]) for order in orders}
        if max(even.values()) >= 0.5:
            orders = [order for order in orders if 3 * even[order] > max(even.values())]
    if len(orders) > 1 and "-" not in str(texts[int(written.argmax())]):
        orders = [order for order in orders if order != "ymd"]  # nobody writes 03/02/01 for 2003
    differs = written & (readings[orders[0]] != readings[orders[-1]])
    return (orders if len(orders) > 1 and differs.any() else orders[:1]), int(differs.argmax())


def numbers_as_dates(texts: Texts, values: Floats) -> Stamps | None:
    """The dates that numbers spell: 19900131, 1990.01, 1990.083, a quarter 19901, a week 199052."""
    known = np.isfinite(values)
    sample = texts.filter(known).take(spread(int(known.sum())))
    if matches(sample, DATE_CODE).mean() > 0.9:
        written = texts
    elif matches(sample, rf"\d{{4}}\.(?:{_MONTH}|1)").all() and matches(sample, r".*\.\d\d").any():
        written = replace(texts, r"\.1$", ".10")  # a spreadsheet drops October's zero
    elif matches(sample, rf"\d{{4}}\.[1-4]|{_YEAR}[1-4]").all() and matches(sample, ".*4").any():
        written = replace(texts, r"^(\d{4})\.?(\d)$", r"\1Q\2")
    elif matches(sample, _WEEK_CODE).all() and np.ptp(values[known] // 100):
        written = replace(texts, r"^(\d{4})", r"\1W")
    else:
        return _decimal_years(values, values[known])
    return dates.assemble(dates.date_fields(written), len(texts))


def _decimal_years(values: Floats, numbers: Floats) -> Stamps | None:
    """Years with a fraction that steps by a month or a quarter, from its start or its middle."""
    if numbers.min() < 1000 or numbers.max() > 2500 or not np.ptp(numbers):
        return None
    steps = np.diff(np.unique(numbers))
    for per_year in (12, 4):
        periods = steps * per_year
        if abs(periods - periods.round()).max() < 0.15 and periods.round().min() == 1:
            period = np.floor(values * per_year + 0.2)
            fields = {"year": period // per_year, "month": period % per_year * (12 // per_year) + 1}
            return dates.assemble(fields, len(values))
    return None
