"""`lmcore fit`: its flags, and the run over files and columns."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from lmcore.base.checks import probability, whole_number
from lmcore.base.errors import InputError
from lmcore.base.files import expand
from lmcore.base.limits import MAX_HORIZON
from lmcore.base.parallel import in_order
from lmcore.cli import fit_all, fit_model, fit_output, reader_flags
from lmcore.cli.fit_series import Failure, Outcome, fit_column
from lmcore.cli.streams import tell
from lmcore.reading.decisions import Decision


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "fit",
        help="fit series from files",
        usage="%(prog)s FILE [FILE ...] [--column C] [--auto] [-p N] [--forecast H] [...]",
        description="Fit ARFIMA(p, d, q), with any trend and seasons, and print the summary. "
        "Progress, and how each file was read, go to standard error. One bad series does not "
        "stop the rest.",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help=reader_flags.FILE_HELP)
    columns = parser.add_mutually_exclusive_group().add_argument
    columns("--column", action="append", metavar="C", help="name or number; repeatable")
    columns(
        "--all-columns", action="store_true", help="every column but times, constants and flags"
    )

    explanation = "an automatic model for every series, wide or stacked; prints a CSV table"
    parser.add_argument("--all", action="store_true", help=explanation)

    fit_model.add_flags(parser)

    add = parser.add_argument_group("data").add_argument
    add("--repeats-as-missing", action="store_true", help="a value equal to the last is a gap")
    add("--regressor", action="append", default=[], metavar="C", help="a column; repeatable")

    add = parser.add_argument_group("output").add_argument
    add("--forecast", type=int, metavar="H", help="forecast H steps, in the original units")
    add("--total", action="store_true", help="also forecast the sum of those steps")
    levels = "of all intervals (default 0.95), or several: 0.8,0.95"
    add("--level", type=_levels, default="0.95", metavar="L", help=levels)
    add("--json", action="store_true", help="print JSON: an object, or a list for many series")
    add("--forecast-csv", type=expand, metavar="PATH", help="write the forecasts")
    add("--table-csv", type=expand, metavar="PATH", help="write the table of --all")
    add("--filled-csv", type=expand, metavar="PATH", help="write the series with its gaps filled")
    add("--save", type=expand, metavar="PATH", help="write one fit, for lmcore.load_fit")
    add("--report", type=expand, metavar="PATH", help="write one fit as an HTML report")
    add("--workers", type=int, metavar="N", help="processes for many series (default: all cores)")
    reader_flags.add_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Returns 1 if any series was refused."""
    many = len(args.files) > 1 or len(args.column or ()) > 1 or args.all_columns
    args.auto |= args.all
    _check(args, many)
    if args.all:
        return fit_all.run(args)
    tasks, results = list(_read_files(args, many)), []
    with closing(in_order(tasks, workers=args.workers)) as finished:
        for result in finished:
            results.append(result)
            if isinstance(result, Failure):
                tell(f"lmcore: {result.label + ': ' if many else ''}{result.message}")
                continue
            if many:
                tell(f"[fitted {len(results)}/{len(tasks)}] {result.file}: {result.column}")
            if not args.json:
                print(fit_output.as_text(result, args, many), flush=True)
    outcomes = [result for result in results if isinstance(result, Outcome)]
    if args.json and (many or outcomes):
        print(fit_output.as_json(results, args, many))
    if outcomes:
        fit_output.write_files(outcomes, args, many)
    if many:
        tell(f"{len(outcomes)} fitted, {len(results) - len(outcomes)} refused.")
    return int(len(outcomes) < len(results))


def _check(args: argparse.Namespace, many: bool) -> None:
    """Refuse before the work, and once, what would fail for every series."""
    fit_model.check(args)
    fit_all.check(args)
    for level in args.level:
        probability("--level", level)
    if args.workers is not None:
        whole_number("--workers", args.workers, 1)
    if args.forecast is not None:
        whole_number("--forecast", args.forecast, 1, MAX_HORIZON)
    elif args.forecast_csv or args.total:
        flag = "--total" if args.total else "--forecast-csv"
        raise InputError(f"{flag} needs --forecast H, the number of steps.")
    for name in ("save", "report"):
        if getattr(args, name) and many:
            raise InputError(f"--{name} takes one series: give one file and one column.")
    taken = {expand(file).resolve() for file in args.files}
    written = (args.forecast_csv, args.filled_csv, args.table_csv, args.save, args.report)
    for path in filter(None, written):
        if path.resolve() in taken:
            raise InputError(f"{path} is named twice, and would be overwritten.")
        if not path.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
        taken.add(path.resolve())


def _read_files(args: argparse.Namespace, many: bool) -> Iterator[Callable[[], Outcome | Failure]]:
    """The task of fitting each series, or of saying why it could not be read."""
    for number, file in enumerate(args.files, 1):
        try:
            reader = reader_flags.open_file(file, args, [*(args.column or ()), *args.regressor])
            regressors = [reader.body.name(c) for c in args.regressor]
            columns = args.column or [c for c in reader.series_columns if c not in regressors]
            if not columns:
                raise InputError("No column is left to fit besides the regressors.")
        except InputError as error:
            yield partial(Failure, file, None, reader_flags.explain(error))
            continue
        columns = columns if args.column or args.all_columns else columns[:1]
        told: set[Decision] = set()
        for count, column in enumerate(columns, 1):
            if many:
                place = f"file {number}/{len(args.files)}, column {count}/{len(columns)}"
                tell(f"[{place}] {file}: {column}")
            try:
                named = args.column or args.all_columns
                table = reader.table_of(column if named else None, regressors)
                for decision in table.decisions:
                    if decision not in told and (
                        decision.caution or decision.option in reader_flags.SHAPING
                    ):
                        tell(reader_flags.describe(decision))
                told.update(table.decisions)
                yield partial(fit_column, file, table, regressors, args)
            except InputError as error:
                yield partial(Failure, file, column, reader_flags.explain(error))


def _levels(text: str) -> list[float]:
    try:
        return sorted({float(word) for word in text.split(",")})
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is neither a level, such as 0.9, nor several, such as 0.8,0.95"
        ) from None
