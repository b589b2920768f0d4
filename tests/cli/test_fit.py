import html
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore import datasets
from lmcore.results.fit import internals


@pytest.fixture(autouse=True)
def files(command):
    for name in ("nile", "ozone"):
        datasets.load(name).to_csv(f"{name}.csv")
    nile = datasets.load("nile").iloc[:200]
    columns = {"a": nile, "short": nile.iloc[:4], "=b": nile[::-1].to_numpy()}
    pd.DataFrame(columns).to_csv("many.csv")


def test_the_summary_is_the_librarys(command):
    result = command("fit nile.csv --forecast 2")
    assert result.status == 0
    assert lmcore.fit(datasets.load("nile")).summary() in result.out
    assert "\n1286 " in result.out
    assert "663 values from 622 to 1284" in result.err


def test_json_has_the_reference_fit(command):
    document = json.loads(command("fit ozone.csv --transform log --forecast 1 --json").out)
    assert document["params"]["d"] == pytest.approx(0.3635, abs=5e-4)
    assert document["loglike"] == pytest.approx(-128.252, abs=2e-3)
    assert (document["observed"], document["missing"]) == (116, 37)
    logged = lmcore.fit(np.log(datasets.load("ozone"))).forecast(1).iloc[0]
    (step,) = document["forecast"]
    assert step["time"] == "1973-10-01"
    assert step["upper"] == pytest.approx(np.exp(logged["upper"]))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("-p 1 -q 1 -d 0", {"p": 1, "q": 1, "d": 0}),
        ("-d -0.2", {"d": -0.2}),
        ("--method truncated -m 12", {"method": "truncated", "m": 12}),
        ("--diff 1", {"diff": 1}),
        ("-p 1,12 -q 3, --diff 0", {"p": [1, 12], "q": [3], "diff": 0}),
        ("--trend linear --method reml", {"trend": "linear", "method": "reml"}),
        ("--transform -0.5", {"transform": -0.5}),
        (
            "--season 18.6,harmonics=1 --season 4,p=1 --diff 0",
            {"season": [lmcore.Season(18.6, 1), lmcore.Season(4, p=1)], "diff": 0},
        ),
    ],
)
def test_model_flags_reach_the_fit(command, flags, options):
    document = json.loads(command(f"fit nile.csv --json {flags}").out)
    assert document["params"] == lmcore.fit(datasets.load("nile"), **options).params.to_dict()


def test_repeats_as_missing(command):
    document = json.loads(command("fit nile.csv --json --repeats-as-missing").out)
    assert (document["missing"], round(document["params"]["d"], 3)) == (45, 0.372)


def test_forecasts_filled_series_and_the_fit_are_written(command):
    command("fit ozone.csv --forecast 3 --forecast-csv f.csv --filled-csv g.csv --save fit.json")
    fit = lmcore.load_fit("fit.json")
    forecast, filled = (
        pd.read_csv(f, index_col="date", parse_dates=True) for f in ("f.csv", "g.csv")
    )
    pd.testing.assert_frame_equal(forecast, fit.forecast(3), check_freq=False)
    assert (~filled.pop("observed")).sum() == 37
    pd.testing.assert_frame_equal(filled, fit.impute(), check_freq=False)


def test_regressors_take_their_future_from_the_rows_below(command):
    x = pd.Series(np.random.default_rng(1).normal(size=103), range(1900, 2003), name="x")
    y = (2 * x.iloc[:100] + lmcore.Arfima(0.2).simulate(100, seed=2)).rename("y")
    pd.concat([x, y], axis=1).rename_axis("year").to_csv("xy.csv")
    document = json.loads(command("fit xy.csv --regressor x --forecast 3 --json").out)
    expected = lmcore.fit(y, exog=x.iloc[:100]).forecast(3, exog=x.iloc[100:])
    assert [step["time"] for step in document["forecast"]] == [2000, 2001, 2002]
    np.testing.assert_allclose([step["mean"] for step in document["forecast"]], expected["mean"])
    assert "the file has 3" in command("fit xy.csv --regressor x --forecast 4").err


def test_a_missing_regressor_makes_a_gap(command):
    x = pd.Series(np.random.default_rng(1).normal(size=60), range(1900, 1960), name="x")
    y = (2 * x + lmcore.Arfima(0.2).simulate(60, seed=2)).rename("y")
    pd.concat([x.drop([1900, 1930]), y], axis=1).sort_index().rename_axis("year").to_csv("xy.csv")
    document = json.loads(command("fit xy.csv --regressor x --json").out)
    expected = lmcore.fit(y.mask(y.index.isin([1900, 1930])), exog=x)
    assert document["params"] == pytest.approx(expected.params.to_dict())
    assert "missing at 2 time points" in document["warnings"][0]


def test_a_new_transform_stays_with_the_fit(command, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    line = "fit ozone.csv --transform log1p --forecast 1 --json --save ~/fit.json"
    document, saved = json.loads(command(line).out), lmcore.load_fit("fit.json")
    expected = lmcore.fit(datasets.load("ozone"), transform="log1p")
    assert document["loglike"] == pytest.approx(expected.loglike)
    assert document["loglike_of"] == "original"
    assert document["forecast"][0]["median"] == pytest.approx(saved.forecast(1)["median"].iloc[0])


def test_auto_gives_its_reasons_and_saves_its_transform(command):
    result = command("fit ozone.csv --auto --json --save fit.json")
    document, expected = json.loads(result.out), lmcore.auto_fit(datasets.load("ozone"))
    assert (document["model"], document["method"]) == (expected.spec.label(), "reml")
    assert document["reasons"] == list(expected.reasons)
    assert document["transform"] == lmcore.load_fit("fit.json").spec.transform.kind != "none"


def test_auto_holds_what_is_passed_even_if_it_is_a_default(command):
    flags = "--auto -p 0 -q 0 --season none --transform log --method exact --save fit.json"
    text, saved = command(f"fit ozone.csv {flags}").out, lmcore.load_fit("fit.json")
    assert internals(saved).choice.held == {"p": 0, "q": 0, "season": [], "method": "exact"} | {
        "transform": "none"  # the saved series is the log already
    }
    np.testing.assert_allclose(saved.series, np.log(datasets.load("ozone")))
    assert text.count("The model is of the log") == 1
    assert saved.reasons[0] in text


def test_the_report_has_the_reading_and_code_that_loads_the_series(command):
    flags = "--column a --last-line 100 --transform log --forecast 2 --report r.html"
    assert command(f"fit many.csv {flags}").status == 0
    page = html.unescape(Path("r.html").read_text(encoding="utf-8"))
    assert "99 values from 622 to 720" in page
    variables = {"lmcore": lmcore}
    exec(re.search(r"table = lmcore.read_table.*\ny = .*", page)[0], variables)
    assert variables["y"].tolist() == datasets.load("nile").iloc[:99].tolist()


@pytest.mark.parametrize(
    "flags", ["-p one", "--season 12,waves=2", "--season 12,2", "--transform 9", "--trend up"]
)
def test_a_malformed_term_is_a_mistake_in_the_flags(command, flags):
    with pytest.raises(SystemExit, match="2"):
        command(f"fit nile.csv {flags}")


def test_one_bad_series_does_not_stop_the_rest(command):
    flags = "--all-columns --json --forecast 1 --forecast-csv f.csv"
    result = command(f"fit many.csv absent.csv ozone.csv {flags}")
    documents = json.loads(result.out)
    assert result.status == 1
    assert [d["column"] for d in documents if "params" in d] == ["a", "=b", "ozone"]
    assert [d["column"] for d in documents if "error" in d] == ["short", None]
    for line in ("[file 1/3, column 2/3]", "many.csv, short: Too few", "3 fitted, 2 refused"):
        assert line in result.err
    written = pd.read_csv("f.csv")
    assert list(written["column"]) == ["a", "'=b", "ozone"]
    assert list(written["time"]) == ["822", "822", "1973-10-01"]


@pytest.mark.parametrize(
    ("line", "sentence"),
    [
        ("absent.csv", "absent.csv cannot be opened"),
        ("nile.csv --column flow", "no column 'flow'"),
        ("constant.txt", "constant"),
        ("signed.txt --transform log", "positive"),
        ("nile.csv -p 99", "at most 24"),
        ("nile.csv -d 7", "d"),
        ("nile.csv -m 10", "only with --method truncated"),
        ("nile.csv --forecast 99999", "at most 10,000"),
        ("nile.csv --forecast-csv f.csv", "needs --forecast"),
        ("nile.csv --filled-csv nile.csv", "would be overwritten"),
        ("nile.csv --save nowhere/fit.json", "no folder nowhere"),
        ("many.csv --all-columns --save fit.json", "one series"),
        ("many.csv --all-columns --report r.html", "--report takes one series"),
        ("nile.csv --shocks t --method whittle", "Use --method exact or reml."),
        ("nile.csv -p 1,1", "a lag twice"),
        ("nile.csv -p 1,365", "--season 365,harmonics=3"),
        ("nile.csv --season 12", "needs terms"),
        ("nile.csv --season 365.25,diff=1", "Use harmonics: --season 365.25,harmonics=3"),
        ("nile.csv --season 900,harmonics=1", "Too few cycles for --season 900,harmonics=1"),
        ("nile.csv --auto --season none --season 12", "beside another"),
        ("nile.csv --auto --method truncated -m 5", "does not take -m"),
        ("many.csv --column a --regressor a", "its own regressor"),
    ],
)
def test_bad_input_is_a_sentence_and_a_failure(command, line, sentence):
    Path("constant.txt").write_text("5\n" * 30)
    Path("signed.txt").write_text("5\n-2\n" * 30)
    result = command(f"fit {line} --json")
    assert (result.status, result.out) == (1, "")
    assert sentence in result.err.splitlines()[-1]


def test_every_new_part_has_a_flag_and_a_place_in_the_json(command):
    flags = "--shift 1973-07-01 --outlier 1973-08-24..1973-08-25 --holidays US --shocks t --noise"
    flags += " --bounds 0 200 --transform logit --forecast 3 --total --level 0.95,0.8"
    document = json.loads(command(f"fit ozone.csv {flags} --json").out)
    terms = [lmcore.Shift("1973-07-01"), lmcore.Outlier("1973-08-24", "1973-08-25")]
    parts = {"shocks": "t", "noise": True, "bounds": (0, 200), "transform": "logit"}
    fit = lmcore.fit(datasets.load("ozone"), terms=[*terms, lmcore.Holidays("US")], **parts)
    assert document["params"] == pytest.approx(fit.params.to_dict())
    assert [event["size"] for event in document["events"]] == pytest.approx(
        list(fit.events["size"])
    )
    assert (document["events"][1]["end"], document["levels"]) == ("1973-08-25", [0.8, 0.95])
    assert document["total"] == pytest.approx(fit.forecast_total(3, level=[0.8, 0.95]).to_dict())
    assert document["forecast"][2]["lower_80"] == pytest.approx(
        fit.forecast(3, level=0.8)["lower"].iloc[2]
    )


def test_auto_prints_events_explanations_and_remarks_unless_told_to_seek_no_events(command):
    datasets.load("aswan").to_csv("aswan.csv")
    printed = command("fit aswan.csv --auto --forecast 201").out
    assert re.search(r"\nshift +1899 +1970 +-2", printed)
    assert re.search(r"\nshifts +0 +0 ", printed)
    assert "201 steps reach far beyond the 100" in printed
    document = json.loads(command("fit aswan.csv --auto --no-events --json").out)
    assert document["events"] == []
    assert "fractional memory" in [one["explanation"] for one in document["explanations"]]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--shift 1899", "--shift 1899 is at no time within the series"),
        ("--outlier 710..700", "--outlier 710..700 ends before it starts"),
        ("--outlier 700..", "two ends of a run"),
        ("--transform logit", "such as --bounds 0 100"),
        ("--shocks t --method mpl", "--method mpl cannot take --shocks t"),
        ("--holidays Narnia", "No holidays are known"),
        ("--no-events", "only with --auto"),
        ("--total", "--total needs --forecast"),
    ],
)
def test_a_part_that_cannot_be_used_is_refused_in_flags(command, flags, cause):
    result = command(f"fit nile.csv {flags}")
    assert result.status == 1 and cause in result.err
