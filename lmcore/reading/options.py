"""The overrides of the reader's decisions. None always means: decide from the file."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Literal

from lmcore.base.checks import one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.timeline.time_labels import DATE_ORDERS

Column = str | int

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
DECIMALS = (".", ",")
AGGREGATES = ("mean", "sum", "first", "last", "median", "min", "max")


@dataclass(frozen=True, kw_only=True)
class Options:
    """See `read_table` for the meaning of each."""

    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | Literal[False] | None = None
    first_line: int | None = None
    last_line: int | None = None
    time: Column | Sequence[Column] | Literal[False] | None = None
    wide: bool | None = None
    date_order: str | None = None
    frequency: str | float | None = None
    aggregate: str | None = None
    missing: str | float | Sequence[str | float] = ()
    sentinels: bool = True
    where: Mapping[str, object] | str | None = None
    keys: Column | Sequence[Column] | Literal[False] | None = None
    member: str | int | None = None
    before_present: bool | None = None

    def __post_init__(self) -> None:
        choices = {"decimal": DECIMALS, "date_order": DATE_ORDERS, "aggregate": AGGREGATES}
        for name, allowed in choices.items():
            if getattr(self, name) is not None:
                one_of(name, getattr(self, name), allowed)
        for name in ("header", "first_line", "last_line"):
            line = getattr(self, name)
            if line is not None and not (name == "header" and line is False):
                whole_number(f"{name}, a line number,", line, 1)
        if not isinstance(self.where, Mapping | str | None):
            raise InputError(
                f"where must be a mapping such as {{'country': 'France'}}, not {self.where!r}."
            )
        mark = self.separator_mark
        if mark is not None and (
            not isinstance(mark, str) or len(mark) > 1 or mark in list('"\r\n')
        ):
            raise InputError(
                f"separator must be one character or one of {', '.join(SEPARATORS)}, "
                f"not {self.separator!r}."
            )

    @property
    def separator_mark(self) -> str | None:
        if self.separator is None:
            return None
        return {**SEPARATORS, r"\t": "\t"}.get(self.separator, self.separator)


def rename_options(message: str, spell: Callable[[str, str], str]) -> str:
    """Messages name an option as `time=` or `time=False`; `spell(option, value)` says it anew."""
    names = "|".join(["columns?", *(field.name for field in fields(Options))])
    keyword = rf"(?<= )({names})=(\w+|'\w+'|)(?=[ .,;)])"
    return re.sub(keyword, lambda found: spell(found[1], found[2].strip("'")), message)


def several(given: object) -> list:
    """One name or many, as a list."""
    return [given] if isinstance(given, str) or not hasattr(given, "__iter__") else list(given)
