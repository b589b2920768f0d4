"""Times that are counted from an origin: Unix times, a spreadsheet's days, ages before now."""

import re

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.reading.headings import words
from lmcore.timeline.dates import Stamps

_UNIX_RANGE = 3e8, 4e9  # seconds: from 1979 to 2096
_CLOCK_NAME = re.compile(r"time|date|stamp|epoch|unix|\b(ts?|dt|utc)\b| at$")
_BEFORE_PRESENT = re.compile(
    r"(age|years?|yrs?|ky|ka|cal|time|\b[ay]) ?b ?p\b|b2k|before (present|1950|2000)|\bago\b"
    r"|^((\w+ )?age |time )?(ka|kyrs?|myrs?)$|(age|time) ma$"
)
_AGE = re.compile(r"(?!.*\b(ad|ce)\b)(\w+ )?age( .*)?")
_DEPTH = re.compile(r"(\w+ )?depth( .*)?|(top|bottom|bot|mbsf|mcd)( \w{1,2})?")


def unix_seconds(values: Floats, name: str) -> Floats | None:
    """A column of Unix times in seconds, or in any mix of thousandths of them; else None.

    Large numbers may also be people or money. So unless the name speaks of time, they must fall on
    quarter hours, mostly step by a clock's unit, or only ever creep on.
    """
    (low, high), filled = _UNIX_RANGE, np.isfinite(values)
    if not filled.any() or (values < low).any() or np.isinf(values).any():
        return None
    seconds = values / 1000.0 ** np.minimum(np.floor(np.log10(values / low) / 3), 3)
    known = seconds[filled]
    if known.max() >= high:
        return None
    if _CLOCK_NAME.search(words(name)):
        return seconds
    millis = np.unique(np.round(1000 * known))
    if millis.size < 4:
        return None
    steps, counts = np.unique(np.diff(millis), return_counts=True)
    step, day = steps[counts.argmax()], 86_400_000
    ticks = 2 * counts.max() >= millis.size and not (day % step and step % day)
    creeps = millis.size >= 10 and np.ptp(millis) < 0.01 * millis[0] and (np.diff(known) > 0).all()
    return seconds if ticks or creeps or not (millis % 900_000).any() else None


def holds_unix_times(values: Floats, name: str) -> bool:
    return unix_seconds(values, name) is not None


def stamps_from(origin: str, values: Floats, micros: float) -> Stamps:
    """For units of so many microseconds: days to the nearest second, others to the millisecond."""
    known = np.isfinite(values)
    grain = 10**6 if micros > 1e6 else 10**3
    elapsed = np.round(np.where(known, values, 0) * (micros / grain)).astype(np.int64) * grain
    return np.where(known, np.datetime64(origin, "us") + elapsed, np.datetime64("NaT", "us"))


def says_before_present(name: str) -> bool:
    return bool(_BEFORE_PRESENT.search(words(name)))


def names_age(name: str) -> bool:
    return says_before_present(name) or bool(_AGE.fullmatch(words(name)))


def names_depth(name: str) -> bool:
    return bool(_DEPTH.fullmatch(words(name)))
