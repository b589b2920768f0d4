"""`lmcore fit --all`: an automatic model for every series, and one table of them."""

import argparse
import warnings
from functools import partial

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.base.export import to_csv
from lmcore.base.files import write_text
from lmcore.cli import fit_model, reader_flags
from lmcore.cli.streams import tell
from lmcore.many.fitting import fit_each
from lmcore.many.sources import Named, series_read_by
from lmcore.reading.decisions import Decision
from lmcore.results.fit import Fit
from lmcore.terms.transforms import repeats_as_missing

_FOR_SINGLE_FITS = ("json", "save", "report", "filled_csv", "regressor", "total", "all_columns")
_REPORTS = 20  # lines of progress


def check(args: argparse.Namespace) -> None:
    if args.table_csv and not args.all:
        raise InputError("--table-csv needs --all.")
    if not args.all:
        return
    for name in _FOR_SINGLE_FITS:
        if getattr(args, name):
            flag = name.replace("_", "-")
            raise InputError(f"--all does not take --{flag}. Leave out one of the two.")
    if args.forecast and not args.forecast_csv:
        raise InputError("With --all, --forecast needs --forecast-csv PATH to write to.")


def run(args: argparse.Namespace) -> int:
    """Returns 1 if any series was refused."""
    many = fit_each(_read(args), partial(_fit, args), workers=args.workers, progress=_report)
    for name, reason in many.refusals.items():
        tell(f"lmcore: {name}: {reason}")
    if args.table_csv:
        write_text(args.table_csv, to_csv(many.table()))
    else:
        print(to_csv(many.table()), end="")
    if args.forecast and many:
        level = args.level if len(args.level) > 1 else args.level[0]
        with warnings.catch_warnings(record=True) as caveats:
            write_text(args.forecast_csv, to_csv(many.forecast(args.forecast, level=level)))
        for caveat in caveats:
            tell(f"Warning: {caveat.message}")
    tell(many.summary())
    return int(bool(many.refusals))


def _read(args: argparse.Namespace) -> Named:
    named: Named = {}
    columns, several = args.column or (), len(args.files) > 1
    for file in args.files:
        try:
            found = series_read_by(reader_flags.open_file(file, args, columns), columns, _mention)
        except InputError as error:
            if not several:
                raise
            named[file] = error
        else:
            named |= {f"{file}: {name}" if several else name: y for name, y in found.items()}
    return {
        name: InputError(reader_flags.explain(y)) if isinstance(y, InputError) else y
        for name, y in named.items()
    }


def _fit(args: argparse.Namespace, series: pd.Series) -> Fit:
    try:
        series = repeats_as_missing(series) if args.repeats_as_missing else series
        return fit_model.fit_as_asked(series, None, args)
    except InputError as error:
        raise InputError(fit_model.with_flags(str(error))) from None


def _mention(decision: Decision) -> None:
    """Not each series' gaps, which the table counts."""
    if decision.caution or decision.option in reader_flags.SHAPING - {"missing", "aggregate"}:
        tell(reader_flags.describe(decision))


def _report(done: int, total: int) -> None:
    if done and _REPORTS * done // total > _REPORTS * (done - 1) // total:
        tell(f"[fitted {done}/{total}]")
