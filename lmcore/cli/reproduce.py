"""`lmcore reproduce`: the published tables beside their recomputation."""

import argparse

from lmcore.reproduction.texts import TEXTS, reproduce

_QUICK = "Quick mode: simulations use few replications, so their values are rough."


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "reproduce",
        help="recompute the tables of the five source texts",
        description="Print each published value beside lmcore's, as Markdown. "
        "A text whose data file is absent says where to get it.",
    )
    parser.add_argument(
        "name", nargs="?", choices=list(TEXTS), metavar="NAME",
        help=f"one of {', '.join(TEXTS)}; all of them by default",
    )  # fmt: skip
    parser.add_argument("--quick", action="store_true", help="use few replications")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Returns 1 if absent data left nothing to compute."""
    if args.quick:
        print(_QUICK, end="\n\n")
    computed = False
    for name in [args.name] if args.name else TEXTS:
        result = reproduce(name, quick=args.quick)
        print(result.to_markdown(), end="\n\n", flush=True)
        computed |= any(table.rows for table in result.tables)
    return 0 if computed else 1
