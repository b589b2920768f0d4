"""The values that a control allows, and how an address writes them."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

_LONGEST_TEXT = 2_000


@dataclass(frozen=True)
class Kind(Generic[Value]):
    allowed: str  # in words
    parse: Callable[[str], Value]  # from a link; ValueError if it is not allowed
    adapt: Callable[[Value], Value]  # an earlier choice, to limits that have since moved
    write: Callable[[Value], str] = str


def between(low: Any, high: Any) -> Kind[Any]:
    """The numbers or dates from `low` to `high`, both included."""
    is_date = isinstance(low, datetime.date)
    convert: Any = datetime.date.fromisoformat if is_date else int if type(low) is int else float

    def parse(text: str) -> Any:
        value = convert(text)
        if not low <= value <= high:
            raise ValueError(text)
        return value

    def adapt(value: Any) -> Any:
        value = min(max(value, low), high)
        return value if is_date else round(convert(value), 10)

    return Kind(f"from {low} to {high}", parse, adapt)


def among(values: list[Value], default: Value) -> Kind[Value]:
    """One of `values`; `default` replaces a choice that has left them."""
    names = [str(value) for value in values]
    return Kind(
        f"one of {', '.join(names)}",
        lambda name: values[names.index(name)],
        lambda value: value if value in values else default,
    )


def labelled(options: Mapping[Value, str] | Sequence[Value]) -> dict[Value, str]:
    """{value: label}, also from the values alone."""
    return dict(options) if isinstance(options, Mapping) else {v: str(v) for v in options}


def _is_true(text: str) -> bool:
    return bool(["false", "true"].index(text.lower()))


def _short(text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        raise ValueError(text)
    return text


SWITCH = Kind("true or false", _is_true, bool, lambda on: str(on).lower())
TEXT = Kind(f"at most {_LONGEST_TEXT:,} characters", _short, str)
