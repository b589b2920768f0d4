"""What `lmcore fit` prints and writes. The JSON keys and CSV columns are public."""

import argparse
import json
import math
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from lmcore.base.export import to_csv
from lmcore.base.files import write_text
from lmcore.base.wording import counted
from lmcore.cli import reader_flags
from lmcore.cli.fit_series import Failure, Outcome
from lmcore.timeline.series import time_label


def as_text(outcome: Outcome, args: argparse.Namespace, many: bool) -> str:
    lines = [f"== {outcome.file}, {outcome.column} =="] if many else []
    if outcome.shown is not outcome.fit:
        lines.append(f"The model is of the {outcome.fit.spec.transform.name} of the series.")
    lines.append(outcome.summary)
    if (explanations := outcome.fit.explanations) is not None:
        lines.append("\nExplanations, best first. Less than 2 behind is a near tie")
        lines.append(_printed(explanations.set_index("explanation").round({"d": 2, "behind": 1})))
    if len(events := outcome.fit.events):
        lines.append("\nShifts and outliers, with sizes on the scale of the model")
        times = {end: events[end].map(time_label) for end in ("start", "end")}
        lines.append(_printed(events.assign(**times).set_index("kind")))
    if outcome.forecast is not None:
        levels = " and ".join(f"{100 * level:g}%" for level in args.level)
        lines.append(f"\nForecast in the original units, with {levels} intervals")
        lines += [_printed(outcome.forecast), *outcome.remarks]
    if outcome.total is not None:
        lines += [
            f"\nSum of the {counted(args.forecast, 'step')}",
            _printed(outcome.total.to_frame().T),
        ]
    return "\n".join(lines) + "\n" * many


def as_json(results: Sequence[Outcome | Failure], args: argparse.Namespace, many: bool) -> str:
    documents = [_document(result, args) for result in results]
    return json.dumps(documents if many else documents[0], indent=2, allow_nan=False)


def write_files(outcomes: Sequence[Outcome], args: argparse.Namespace, many: bool) -> None:
    if args.forecast_csv:
        write_text(args.forecast_csv, _stacked(outcomes, [o.forecast for o in outcomes], many))
    if args.filled_csv:
        write_text(args.filled_csv, _stacked(outcomes, [o.filled for o in outcomes], many))
    if args.save:
        outcomes[0].shown.save(args.save)
    if args.report:
        (one,) = outcomes
        code = _loading_code(one, args)
        one.fit.to_html(
            args.report, steps=args.forecast, exog=one.future, reading=one.decisions, code=code
        )


def _printed(table: pd.DataFrame) -> str:
    return str(table.to_string(float_format="{:.6g}".format, index_names=False))


def _document(result: Outcome | Failure, args: argparse.Namespace) -> dict[str, object]:
    source: dict[str, object] = {"file": result.file, "column": result.column}
    if isinstance(result, Failure):
        return source | {"error": result.message}
    fit, forecast, spec = result.shown, result.forecast, result.fit.spec
    level, explanations = max(args.level), result.fit.explanations
    document = source | {
        "model": spec.label(),
        "transform": spec.transform.kind,
        "p": fit.p,
        "q": fit.q,
        "ar_lags": spec.lags.ar,
        "ma_lags": spec.lags.ma,
        "trend": spec.trend.form,
        "seasons": [asdict(season) for season in spec.seasons],
        "shocks": spec.shocks,
        "noise": spec.noise,
        "bounds": spec.transform.bounds,
        "events": [
            {"kind": kind, "start": _time(start), "end": _time(end)} | _numbers({"size": size})
            for kind, start, end, size in result.fit.events.itertuples(index=False)
        ],
        "diff": int(fit.diff),
        "d_fixed": fit.d_fixed,
        "method": fit.method,
        "m": fit.m,
        "first": _time(fit.series.index[0]),
        "last": _time(fit.series.index[-1]),
        "observed": int(fit.series.count()),
        "missing": int(fit.series.isna().sum()),
        "params": _numbers(fit.params),
        "std_err": _numbers(fit.std_err),
        "level": level,
        "levels": args.level,
        "conf_int": {name: _numbers(ends) for name, ends in fit.conf_int(level).iterrows()},
        "loglike": fit.loglike,
        "aic": fit.aic,
        "bic": fit.bic,
        "loglike_of": "original" if fit is result.fit else "transformed",
        "auto": args.auto,
        "reasons": fit.reasons,
        "verdict": fit.verdict(),
        "conclusion": result.fit.conclusion,
        "explanations": [] if explanations is None else explanations.to_dict("records"),
        "warnings": fit.warnings,
        "reading": [asdict(decision) for decision in result.decisions],
    }
    if forecast is not None:
        rows = forecast.iterrows()
        document["forecast"] = [{"time": _time(time)} | _numbers(row) for time, row in rows]
        document["remarks"] = result.remarks
    if result.total is not None:
        document["total"] = _numbers(result.total)
    return document


def _numbers(values: pd.Series | dict[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def _time(label: object) -> object:
    return (
        time_label(label)
        if isinstance(label, pd.Timestamp | pd.Timedelta)
        else pd.Index([label]).item()
    )


def _stacked(outcomes: Sequence[Outcome], tables: Sequence[pd.DataFrame], many: bool) -> str:
    """One series as it is; several one below the other, each with its file and column."""
    if not many:
        return to_csv(tables[0].rename_axis(tables[0].index.name or "time"))
    dated = [table.set_axis(table.index.astype(str)) for table in tables]
    keys = [(outcome.file, outcome.column) for outcome in outcomes]
    return to_csv(pd.concat(dated, keys=keys, names=["file", "column", "time"]))


def _loading_code(outcome: Outcome, args: argparse.Namespace) -> list[str]:
    """Lines that read the file as the command did."""
    regressors = list(outcome.fit.spec.regressors)
    options: dict[str, object] = {"columns": [outcome.column, *regressors]}
    options |= reader_flags.keywords(args)
    stated = ", ".join(f"{name}={value!r}" for name, value in options.items())
    series = f"table.series({outcome.column!r})"
    lines = [
        f"table = lmcore.read_table({outcome.file!r}, {stated})",
        f"y = lmcore.repeats_as_missing({series})" if args.repeats_as_missing else f"y = {series}",
    ]
    return lines + [f"exog = table.frame.loc[y.index, {regressors!r}]"] * bool(regressors)
