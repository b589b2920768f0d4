"""The reader's options as flags."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, Literal

from lmcore.base.errors import InputError
from lmcore.base.wording import either
from lmcore.reading.contents import open_table
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.options import AGGREGATES, DATE_ORDERS, DECIMALS, Options, rename_options
from lmcore.reading.reader import Reader
from lmcore.reading.source import read_content
from lmcore.reading.stacked import SeriesNeeded
from lmcore.timeline.calendars import FREQUENCIES

FILE_HELP = "CSV, text, JSON, xlsx, xls, ods, Parquet or Stata, even zipped; - is standard input"
# The decisions that shape the series, which a fit reports; `lmcore read` shows the rest.
SHAPING = {"member", "sheet", "where", "time", "before_present", "wide", "date_order"}
SHAPING |= {"frequency", "aggregate", "missing"}


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (decided from the file unless given)").add_argument
    add("--where", action="append", metavar="KEY=VALUE", help="rows of a stacked file; repeatable")
    add("--keys", action="append", metavar="COLUMN", help="tells series apart, or none; repeatable")
    add("--member", help="name or number of a file in a zip archive")
    add("--sheet", help="name or number of a workbook's sheet")
    add("--encoding", help="such as cp1251")
    add("--separator", help="one character, or tab, space or none")
    add("--decimal", choices=DECIMALS, metavar="MARK", help="the decimal mark: . or ,")
    add("--header", type=line_or_none, metavar="LINE", help="line of the column names, or none")
    add("--first-line", type=int, metavar="LINE", help="first line of data")
    add("--last-line", type=int, metavar="LINE", help="last line of data")
    add("--time", action="append", metavar="COLUMN", help="time column, or none; repeat for parts")
    add("--wide", action=argparse.BooleanOptionalAction, help="time runs across the columns")
    add("--before-present", action=argparse.BooleanOptionalAction, help="the times are ages")
    add("--date-order", choices=DATE_ORDERS, help="order of day, month and year")
    add("--frequency", help=f"{', '.join(FREQUENCIES)}, or a step such as 15min")
    add("--aggregate", choices=AGGREGATES, help="how rows in one period are combined")
    add("--missing", action="append", default=[], metavar="TEXT", help="marks a gap; repeatable")
    add(
        "--no-sentinels",
        dest="sentinels",
        action="store_false",
        help="keep values such as -99.99 that lie far outside the data",
    )


def line_or_none(text: str) -> int | Literal[False]:
    return False if text == "none" else int(text)


def open_file(file: str, args: argparse.Namespace, wanted: Sequence[str] = ()) -> Reader:
    content = read_content(sys.stdin.buffer if file == "-" else file)
    return open_table(content, Options(**keywords(args)), wanted)


def keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keywords of `read_table`."""
    flags = {field.name: (getattr(args, field.name), field.default) for field in fields(Options)}
    given = {name: value for name, (value, default) in flags.items() if value not in (default, [])}
    given |= {name: False for name in ("time", "keys") if given.get(name) == ["none"]}
    return given | ({"where": _where(args.where)} if args.where else {})


def _where(pairs: list[str]) -> dict[str, list[str]] | str:
    """A key that is given twice has either value. A lone word is the name of a series."""
    if len(pairs) == 1 and "=" not in pairs[0]:
        return pairs[0]
    where: dict[str, list[str]] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--where takes KEY=VALUE, such as country=France, not {pair!r}.")
        where.setdefault(key, []).append(value)
    return where


def describe(decision: Decision) -> str:
    text = rename_options(decision.text, _flag)
    if not decision.caution:
        return text
    flag = _flag(decision.option)
    return f"Warning: {text}" if flag in text else f"Warning: {text} (see {flag})"


def explain(error: InputError) -> str:
    """The error's sentence, naming a flag where the library would name an argument."""
    if isinstance(error, SeriesNeeded):
        pairs = (shlex.quote(f"{key}={value}") for key, value in error.example.items())
        return (
            f"{error.problem} Choose one, as with --where {' --where '.join(pairs)}; fit each "
            "with --all; or combine them with --aggregate."
        )
    if isinstance(error, ChoiceNeeded):
        problem = rename_options(error.problem, _flag)
        return f"{problem} Choose with {_flag(error.option)} {either(error.choices)}."
    return rename_options(str(error), _flag)


def _flag(option: str, value: str = "") -> str:
    if option == "sentinels" or (option in ("wide", "before_present") and value == "False"):
        return f"--no-{option.replace('_', '-')}"
    flag = "--column" if option == "columns" else f"--{option.replace('_', '-')}"
    return f"{flag} {({'False': 'none', 'True': ''}).get(value, value)}".rstrip()
