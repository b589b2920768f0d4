"""Shifts and outliers as people type them, after a flag or into a control."""

import re
from collections.abc import Iterable

from lmcore.base.errors import InputError
from lmcore.base.wording import quoted
from lmcore.terms.events import Outlier, Shift


def typed_events(shifts: Iterable[str], outliers: Iterable[str]) -> list[Shift | Outlier]:
    """Each text may list several times, parted by commas. A run is "A to B" or "A..B"."""
    events: list[Shift | Outlier] = [Shift(_label(time)) for time in _listed(shifts)]
    for run in _listed(outliers):
        ends = re.split(r"\s+to\s+|\s*\.\.\s*", run)
        if len(ends) > 2 or not all(ends):
            raise InputError(
                f"An outlier is a time, or the two ends of a run as in 2020-03..2020-06, not "
                f"{quoted(run)}."
            )
        events.append(Outlier(*map(_label, ends)))
    return events


def _listed(texts: Iterable[str]) -> list[str]:
    parts = (part.strip() for text in texts for part in re.split("[,;]", text))
    return list(dict.fromkeys(filter(None, parts)))


def _label(text: str) -> str | int:
    return int(text) if re.fullmatch(r"-?[0-9]{1,18}", text) else text
