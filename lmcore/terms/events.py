"""Things that happened at a time: a lasting shift in the level, and values that are out of line."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lmcore.base.arrays import Flags, Floats
from lmcore.base.errors import InputError
from lmcore.base.wording import time_label
from lmcore.terms.term import Frame, Term
from lmcore.timeline.labels import plain_label


@dataclass(frozen=True, repr=False)
class Shift(Term):
    """A lasting change in the level, for the `terms` of `lmcore.fit`.

    Parameters
    ----------
    at : label
        The first time at the new level, as the series' index has it: 1899, or "2020-03". The size
        is the parameter `shift[at]`, on the scale of the model.

    Examples
    --------
    >>> import lmcore
    >>> flow = lmcore.datasets.load("aswan")
    >>> lmcore.fit(flow, terms=[lmcore.Shift(1899)]).events.round()
        kind  start   end   size
    0  shift   1899  1970 -250.0
    """

    kind = "shift"

    at: Any

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", plain_label(self.at))

    def __repr__(self) -> str:
        return f"Shift({self.at!r})"

    @property
    def name(self) -> str:
        """Of its size among the parameters."""
        return f"shift[{self.at}]"

    def times(self, frame: Frame) -> Flags:
        return frame.since(self.at)

    def columns(self, frame: Frame) -> dict[str, Floats]:
        return {self.name: self.times(frame).astype(float)}

    def settled(self, frame: Frame, observed: Flags) -> Shift:
        later = self.times(frame)
        if not later.any() or not frame.between(frame.labels[0], self.at).any():
            raise _outside(self, frame)
        for side, times in (("before", ~later), ("from", later)):
            if not observed[times].any():
                raise InputError(
                    f"{self!r} cannot be estimated: every value {side} that time is missing or an "
                    "outlier."
                )
        for other in frame.earlier:
            if isinstance(other, Shift) and not observed[later != other.times(frame)].any():
                raise InputError(
                    f"{other!r} and {self!r} cannot be told apart: no value is observed between."
                )
        return self

    def label(self) -> str:
        return f" + shift[{self.at}]"

    def words(self, frame: Frame) -> str:
        return f"The level shifts at {self.at}."

    @property
    def component(self) -> str:
        return "shifts"


@dataclass(frozen=True, repr=False)
class Outlier(Term):
    """A value, or a run of them, that the model is not to learn from, for `terms` of `lmcore.fit`.

    It is a gap to the estimator and to the forecasts. It stays in the data, and `Fit.events` gives
    its size.

    Parameters
    ----------
    first : label
        As the series' index has it. Among days, "2020-03" is all of March.
    last : label, optional
        The end of a run, which belongs to it.

    Examples
    --------
    >>> Outlier("2020-03", "2020-06")
    Outlier('2020-03', '2020-06')
    """

    kind = "outlier"

    first: Any
    last: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "first", plain_label(self.first))
        last = self.first if self.last is None else plain_label(self.last)
        object.__setattr__(self, "last", last)

    def __repr__(self) -> str:
        return f"Outlier({', '.join(map(repr, dict.fromkeys((self.first, self.last))))})"

    @property
    def when(self) -> str:
        """Its time or times, for a sentence."""
        return " to ".join(map(str, dict.fromkeys((self.first, self.last))))

    def times(self, frame: Frame) -> Flags:
        return frame.between(self.first, self.last)

    def hides(self, frame: Frame) -> Flags:
        return self.times(frame)

    def settled(self, frame: Frame, observed: Flags) -> Outlier:
        if not self.times(frame).any():
            if frame.between(self.last, self.first).any():
                raise InputError(f"{self!r} ends before it starts.")
            raise _outside(self, frame)
        for other in frame.earlier:
            if isinstance(other, Outlier) and (other.times(frame) & self.times(frame)).any():
                raise InputError(f"{other!r} and {self!r} overlap. Join them in one.")
        return self

    def label(self) -> str:
        return f" + outlier[{self.when}]"

    def words(self, frame: Frame) -> str:
        values = "value at {} is" if self.first == self.last else "values from {} are"
        return f"The {values.format(self.when)} set aside as out of line."


def _outside(event: Term, frame: Frame) -> InputError:
    first, last = (time_label(frame.labels[end]) for end in (0, -1))
    return InputError(f"{event!r} is at no time within the series, from {first} to {last}.")
