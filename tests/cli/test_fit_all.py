import io
from pathlib import Path

import pandas as pd

import lmcore
from lmcore import datasets

NILE = datasets.load("nile")
PARTS = {"early": NILE[:50], "late": NILE[-40:], "flat": NILE[:50] * 0}


def write_stack():
    pd.concat(PARTS, names=["gauge"]).to_csv("stack.csv")


def test_the_table_and_the_forecasts_are_those_of_the_library(command):
    write_stack()
    held = "-p 0 -q 0 --transform none --trend level --no-events --shocks normal"
    run = command(f"fit stack.csv --all {held} --forecast 2 --forecast-csv ahead.csv")
    table = pd.read_csv(io.StringIO(run.out), index_col="series")
    fit = lmcore.auto_fit(
        PARTS["late"], p=0, q=0, transform="none", trend="level", events=False, shocks="normal"
    )
    assert (run.status, list(table.index)) == (1, list(PARTS))
    assert table.d["late"] == fit.params["d"]
    assert table.refused["flat"] in run.err
    ahead = pd.read_csv("ahead.csv", index_col=["series", "time"])
    assert ahead.loc["late"]["mean"].to_dict() == fit.forecast(2)["mean"].to_dict()


def test_one_stacked_series_is_asked_for_and_picked(command):
    write_stack()
    assert "as with --where gauge=early; fit each with --all" in command("fit stack.csv").err
    for choice in ("--where gauge=late", "--column late"):
        assert lmcore.fit(PARTS["late"]).verdict() in " ".join(
            command(f"fit stack.csv {choice}").out.split()
        )


def test_flags_that_do_not_go_with_it_are_refused_before_the_work(command):
    assert "--all does not take --json" in command("fit absent.csv --all --json").err
    assert "--table-csv needs --all" in command("fit absent.csv --table-csv t.csv").err
    assert not Path("t.csv").exists()
