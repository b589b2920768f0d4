"""The `lmcore` command. Each subcommand is a module with `add_parser`, which sets `run`."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version

from lmcore.base.errors import InputError
from lmcore.cli import dashboard, streams

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 for success, 1 for refused input, 2 for a mistake in the flags."""
    streams.carry_any_script()
    args = _parse(arguments)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        from lmcore.cli.reader_flags import explain

        print(f"lmcore: {explain(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Starting the dashboard must not wait for the other commands to import the library."""
    bare = argparse.ArgumentParser(prog="lmcore", add_help=False, allow_abbrev=False)
    dashboard.add_flags(bare)
    args, rest = bare.parse_known_args(arguments)
    return _full_parser().parse_args(arguments) if rest else args


def _full_parser() -> argparse.ArgumentParser:
    from lmcore.cli import datasets, fit, lessons, read, reproduce

    parser = argparse.ArgumentParser(
        prog="lmcore",
        description="Long-memory (ARFIMA) models for series with gaps. "
        "Without a command, starts the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lmcore {_version()}")
    dashboard.add_flags(parser)
    subparsers = parser.add_subparsers(title="commands", metavar="[COMMAND]")
    for command in (fit, read, datasets, reproduce, lessons):
        command.add_parser(subparsers)
    for subparser in subparsers.choices.values():
        subparser.allow_abbrev = False  # a later flag would break a script's abbreviation
    return parser


def _version() -> str:
    try:
        return version("lmcore")
    except PackageNotFoundError:
        return "(not installed)"
