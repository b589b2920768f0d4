"""`lmcore read`: how a file is understood, without fitting it."""

import argparse
import sys

from lmcore.base.export import to_csv
from lmcore.cli import reader_flags


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "read",
        help="show how a file is read",
        description="Print every decision about a file and a preview, or the file as clean CSV.",
    )
    parser.add_argument("file", metavar="FILE", help=reader_flags.FILE_HELP)
    parser.add_argument("--column", action="append", help="name or number; repeatable")
    parser.add_argument("--csv", action="store_true", help="print the whole table as CSV")
    reader_flags.add_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    reader = reader_flags.open_file(args.file, args, args.column or ())
    table = reader.table(args.column)
    for decision in table.decisions:
        print(reader_flags.describe(decision), file=sys.stderr if args.csv else sys.stdout)
    if args.csv:
        print(to_csv(table.frame), end="")
    else:
        print(f"The default column is {table.default_column!r}.\n")
        print(table.frame.to_string(max_rows=10, max_cols=8))
    return 0
