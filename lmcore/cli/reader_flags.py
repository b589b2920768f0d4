"""The reader's options as flags."""

import argparse
import sys
from dataclasses import fields
from typing import Literal

from lmcore.base.errors import InputError
from lmcore.base.wording import either
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.options import AGGREGATES, DATE_ORDERS, DECIMALS, Options, rename_options
from lmcore.reading.reader import Reader
from lmcore.reading.source import read_content
from lmcore.timeline.calendars import FREQUENCIES

FILE_HELP = "CSV, text, xlsx, xls or ods, or a zip or gzip of one; - reads standard input"


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (decided from the file unless given)").add_argument
    add("--sheet", help="name or number of a workbook's sheet")
    add("--encoding", help="such as cp1251")
    add("--separator", help="one character, or tab, space or none")
    add("--decimal", choices=DECIMALS, metavar="MARK", help="the decimal mark: . or ,")
    add("--header", type=line_or_none, metavar="LINE", help="line of the column names, or none")
    add("--first-line", type=int, metavar="LINE", help="first line of data")
    add("--last-line", type=int, metavar="LINE", help="last line of data")
    add("--time", action="append", metavar="COLUMN", help="time column, or none; repeat for parts")
    add("--wide", action=argparse.BooleanOptionalAction, help="time runs across the columns")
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


def open_file(file: str, args: argparse.Namespace) -> Reader:
    given = {field.name: getattr(args, field.name) for field in fields(Options)}
    if given["time"] == ["none"]:
        given["time"] = False
    return Reader(read_content(sys.stdin.buffer if file == "-" else file), Options(**given))


def describe(decision: Decision) -> str:
    text = rename_options(decision.text, _flag)
    if not decision.caution:
        return text
    flag = _flag(decision.option)
    return f"Warning: {text}" if flag in text else f"Warning: {text} (see {flag})"


def explain(error: InputError) -> str:
    """The error's sentence, naming a flag where the library would name an argument."""
    if isinstance(error, ChoiceNeeded):
        return f"{error.problem} Choose with {_flag(error.option)} {either(error.choices)}."
    return rename_options(str(error), _flag)


def _flag(option: str, value: str = "") -> str:
    if option == "sentinels" or (option, value) == ("wide", "False"):
        return f"--no-{option}"
    flag = "--column" if option == "columns" else f"--{option.replace('_', '-')}"
    return f"{flag} {({'False': 'none', 'True': ''}).get(value, value)}".rstrip()
