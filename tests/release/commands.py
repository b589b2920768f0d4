"""The command's flags, and what it prints and writes for some released command lines."""

import argparse
import contextlib
import io
import json
import shlex
from pathlib import Path
from unittest import mock

import pandas as pd

import lmcore
from lmcore.cli import main
from tests.release.programs import KINDS, estimates, evaluate

_OUTPUTS = "--forecast 3 --forecast-csv ahead.csv --filled-csv filled.csv"
LINES = [
    *(
        f"fit yen.csv --transform {kind} --diff {int(kind in KINDS[:2])} {_OUTPUTS} {output}"
        for kind in KINDS
        for output in ("--json --level 0.9 --save fit.json", "")
    ),
    "fit ozone.csv",
    f"fit ozone.csv --transform log --regressor weekend --diff 0 {_OUTPUTS} --save fit.json",
    "fit ozone.csv --column 2 -p 1 -q 1 -d 0 --transform log --json",
    "fit nile.csv --method truncated -m 10 --repeats-as-missing --diff 0 --json",
    "fit nile.csv --method whittle",
    f"fit nile.csv ozone.csv absent.csv --diff 0 --json {_OUTPUTS}",
    "fit ozone.csv --all-columns --diff 0",
    "fit nile.csv -m 5",
    "fit nile.csv --method unknown",
    "read small.csv",
    "read small.csv --csv --separator ; --decimal , --date-order dmy --missing 8 --column b",
    "read small.csv --csv --time none --header 1 --first-line 3 --last-line 5 --column a",
    "read small.csv --csv --frequency monthly --aggregate sum",
    "datasets ozone",
]


def flags():
    """{command: {flag: its default, its choices and whether it takes a value}}."""
    parsers = []

    def note(parser, *_):
        parsers.append(parser)
        raise SystemExit

    with mock.patch.object(argparse.ArgumentParser, "print_help", note):
        for command in ([], ["fit"], ["read"], ["datasets"], ["reproduce"]):
            with contextlib.suppress(SystemExit):
                main([*command, "--help"])
    return {
        parser.prog: {
            flag: {
                "default": str(action.default),
                "takes_value": action.nargs != 0,
                "choices": dict.fromkeys(map(str, action.choices or ()), True),
            }
            for action in parser._actions
            for flag in action.option_strings
        }
        for parser in parsers
    }


def run(line, folder):
    """The exit status, the output and the files of `lmcore LINE`, run in an empty `folder`."""
    printed = io.StringIO()
    with contextlib.chdir(folder):
        _write_inputs()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
            try:
                status = main(shlex.split(line))
            except SystemExit as stop:
                status = stop.code
        result = {"status": status, "printed": _parsed(line, printed.getvalue())}
        for path in filter(Path.exists, map(Path, ("ahead.csv", "filled.csv"))):
            result[path.name] = _csv(path.read_text(encoding="utf-8"))
        if Path("report.html").exists():
            result["report has charts"] = "<svg" in Path("report.html").read_text(encoding="utf-8")
        if Path("fit.json").exists():
            fit = lmcore.load_fit("fit.json")
            future = {} if fit.exog is None else {"exog": {"weekend": [0, 1, 1]}}
            result["saved"] = estimates(fit, **future) | {"series": fit.series}
    return result


def _write_inputs():
    evaluate("nile[:200]").to_csv("nile.csv")
    evaluate("yen_gaps[:120]").to_csv("yen.csv")
    # The last three days have the regressor alone, for a forecast.
    ozone = evaluate("pd.concat([ozone[:150], weekend], axis=1)")
    ozone.to_csv("ozone.csv")
    rows = ["day;a;b", "30.01.2020;1,5;7", "31.01.2020;2;9", "02.02.2020;3,5;8", "03.02.2020;1;6"]
    Path("small.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")


def _parsed(line, text):
    if "--json" in line:
        documents = json.loads(text)
        for document in documents if isinstance(documents, list) else [documents]:
            # The reader's sentences may be reworded; what it decided may not.
            if "reading" in document:
                document["reading"] = {
                    decision["option"]: dict.fromkeys(decision, True)
                    for decision in document["reading"]
                }
            if "error" in document:
                document["error"] = bool(document["error"])
        return documents
    if "--csv" in line or line.startswith("datasets"):
        return _csv(text)
    return text[text.index("The default column") :] if line.startswith("read") else text


def _csv(text):
    return {"header": text.partition("\n")[0], "rows": pd.read_csv(io.StringIO(text))}
