"""Days that stand out every month or every year, as `auto_fit` finds them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats
from lmcore.base.errors import InputError
from lmcore.terms.term import Frame, Term
from lmcore.timeline.cycles import local_days

_MONTHS = "January February March April May June July August September October November December"


@dataclass(frozen=True, repr=False)
class RecurringDays(Term):
    """Each is a date of the year, "12-25"; a day of the month, "01"; or its "last"."""

    kind = "recurring_days"

    days: tuple[str, ...]

    def __repr__(self) -> str:
        return f"{__name__}.RecurringDays({self.days!r})"

    def columns(self, frame: Frame) -> dict[str, Floats]:
        if (dates := local_days(frame.labels)) is None:
            raise InputError(f"The effects of {self.listed} need a series with dates.")
        codes = day_codes(dates)
        return {f"day[{day}]": 1.0 * (codes == _code(day)).any(axis=0) for day in self.days}

    def settled(self, frame: Frame, observed: Flags) -> RecurringDays:
        marks = (column[observed] for column in self.columns(frame).values())
        seen = (day for day, own in zip(self.days, marks, strict=True) if own.min() < own.max())
        return replace(self, days=tuple(seen))

    @property
    def listed(self) -> str:
        return ", ".join(map(_in_words, self.days))

    def label(self) -> str:
        return f" + days[{', '.join(self.days)}]" * bool(self.days)

    def words(self, frame: Frame) -> str:
        return f"These days have effects of their own: {self.listed}." * bool(self.days)

    @property
    def component(self) -> str:
        return "calendar"


def day_codes(dates: np.ndarray) -> np.ndarray:
    """(3, n): the date of the year as 1225, the day of the month, and 32 for its last, else 0."""
    index = pd.DatetimeIndex(dates)
    return np.array([100 * index.month + index.day, index.day, 32 * index.is_month_end])


def day_name(code: int) -> str:
    month, day = divmod(code, 100)
    return "last" if code == 32 else f"{month:02}-" * bool(month) + f"{day:02}"


def _code(day: str) -> int:
    return 32 if day == "last" else int(day.replace("-", ""))


def _in_words(day: str) -> str:
    month, number = divmod(_code(day), 100)
    if month:
        return f"{number} {_MONTHS.split()[month - 1]}"
    return f"{'the last day' if day == 'last' else f'day {number}'} of each month"
