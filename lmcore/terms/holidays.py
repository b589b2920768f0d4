"""The public holidays of a country, each with an effect of its own."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from lmcore.base.arrays import Flags, Floats
from lmcore.base.errors import InputError
from lmcore.base.wording import counted, quoted, time_label
from lmcore.terms.term import Frame, Term
from lmcore.timeline.cycles import has_days, local_days


@dataclass(frozen=True, repr=False)
class Holidays(Term):
    """The public holidays of a country, for the `terms` of `lmcore.fit` and `lmcore.auto_fit`.

    The series needs dates, a day or less apart. Each holiday that it has a value on gets a
    parameter, such as `holiday[Christmas Day]`, which is added for the whole of that local day.

    Parameters
    ----------
    country : str
        Its ISO code, such as "US", or that of one of its regions, such as "DE-BY".
    seen : tuple, optional
        The holidays of the fitted series. The fit fills it in.

    Examples
    --------
    >>> Holidays("us")
    Holidays('US')
    """

    kind = "holidays"

    country: str
    # Each holiday of the fitted series with a day of it, which finds it again if it is renamed.
    seen: tuple[tuple[str, str], ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.country, str):
            raise InputError(f"A country must be a code such as 'US', not {self.country!r}.")
        country, dash, region = self.country.strip().partition("-")
        object.__setattr__(self, "country", country.upper() + dash + region)
        _in_year(self.country, 2020)

    def __repr__(self) -> str:
        return f"Holidays({self.country!r})"

    def columns(self, frame: Frame) -> dict[str, Floats]:
        dates, days = self._calendar(frame)
        own = {name: self._renamed(name, day) for name, day in self.seen}
        # A day off in lieu that the fit never saw is taken to be like the holiday itself.
        for name in dates.keys() - own.values():
            dates[name.partition(" (")[0]] += dates[name] * (" (" in name)
        return {
            f"holiday[{name}]": 1.0 * np.isin(days, np.array(dates[now], days.dtype))
            for name, now in own.items()
        }

    def settled(self, frame: Frame, observed: Flags) -> Holidays:
        if not has_days(frame.labels):
            raise _undated(self, frame)
        dates, days = self._calendar(frame)
        days = np.unique(days[observed])
        kept, seen = [np.ones(len(days), dtype=bool)], []
        for name in dates:
            marks = np.isin(days, dates[name])
            if np.linalg.matrix_rank(np.array([*kept, marks], dtype=float)) > len(kept):
                kept.append(marks)
                seen.append((name, str(days[marks][0])))
        if not seen:
            raise InputError(
                f"{self!r} cannot be estimated: the series, from {days[0]} to {days[-1]}, has no "
                "value on any of these holidays."
            )
        return replace(self, seen=tuple(seen))

    def label(self) -> str:
        return f" + holidays[{self.country}]"

    def words(self, frame: Frame) -> str:
        return (
            f"The holidays of {self.country} have {counted(len(self.seen), 'effect')}. A holiday "
            "on which the series has no value has none."
        )

    def _calendar(self, frame: Frame) -> tuple[dict[str, list[np.datetime64]], np.ndarray]:
        """The dates of each holiday in the years of the frame, and the day of each time."""
        days, dates = local_days(frame.labels), defaultdict(list)
        if days is None:
            raise _undated(self, frame)
        for year in np.unique(days.astype("datetime64[Y]")):
            for name, day in _in_year(self.country, int(str(year))):
                dates[name].append(day)
        return dates, days

    def _renamed(self, name: str, day: str) -> str:
        year = _in_year(self.country, int(day[:4]))
        names = [one for one, date in year if date == np.datetime64(day)]
        return names[0] if names and name not in names else name


@lru_cache(maxsize=1024)
def _in_year(code: str, year: int) -> list[tuple[str, np.datetime64]]:
    import holidays

    country, _, region = code.partition("-")
    regions = holidays.list_supported_countries().get(country) if region else None
    if regions is not None and region not in regions:
        known = f"Its regions are {', '.join(regions)}." if regions else f"Use {country!r}."
        raise InputError(f"The holidays of {country} have no region {quoted(region)}. {known}")
    try:
        # Without a language the names would follow the locale of the machine.
        own = holidays.country_holidays(country)
        language = "en_US" if "en_US" in own.supported_languages else own.default_language
        calendar = holidays.country_holidays(country, region or None, year, language=language)
    except (NotImplementedError, TypeError):
        raise InputError(
            f"No holidays are known for {quoted(code)}. Give a country's ISO code, such as 'US', "
            "'GB' or 'DE', or a region's, such as 'DE-BY'."
        ) from None
    return [
        (re.sub(r" \(estimated\)|, estimated", "", name), np.datetime64(day))
        for day in sorted(calendar)
        for name in calendar.get_list(day)
        if name not in ("Sunday", "Sundays")  # some laws list them, but they are the week's pattern
    ]


def _undated(term: Holidays, frame: Frame) -> InputError:
    labels = ", ".join(time_label(label) for label in frame.labels[:2])
    return InputError(
        f"{term!r} needs a series with dates a day or less apart, and this one's times are "
        f"{labels}, ..."
    )
