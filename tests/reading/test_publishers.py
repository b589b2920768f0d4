"""Layouts that publishers use, filled with invented numbers."""

import json

import numpy as np
import pandas as pd
import pytest

from lmcore.many.sources import series_in
from tests.reading.helpers import cautions, said, table

HOURS = pd.date_range("2021-06-12", periods=72, freq="h")
MINUTES = pd.date_range("2021-06-12", periods=300, freq="10min")
DAYS = pd.date_range("2021-01-01", periods=60)
MONTHS = pd.date_range("2018-01-01", periods=36, freq="MS")
WEEKS = pd.date_range("2021-01-04", periods=60, freq="7D")
LEVELS = np.random.default_rng(2).normal(9, 2, 300).round(2)

LAYOUTS = {
    "day code and hour": ("# STN,YYYYMMDD,HH,T", "260,{t:%Y%m%d},{t.hour},{x}", HOURS),
    "hour ending": ("Date,Hr_End,T", "{t:%m/%d/%Y},{t.hour},{x}", HOURS),
    "clock as a number": ("year,doy,hhmm,T", "{t:%Y,%j},{t.hour}{t:%M},{x}", MINUTES),
    "clock with seconds": ("<DATE>,<TIME>,T", "{t:%Y%m%d,%H%M%S},{x}", MINUTES),
    "clock with dots": ("Date;Time;T", "{t:%d/%m/%Y;%H.%M.%S};{x}", HOURS),
    "span": ("MTU,T", "{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y %H}:59 (CET),{x}", HOURS),
    "bare hour": ("period,T", "{t:%Y-%m-%dT%H},{x}", HOURS),
    "year last": ("when,T", "{t:%a %b %d %H:%M:%S UTC %Y},{x}", HOURS),
    "week like a month": ("year_week,T", "{t:%G-%V},{x}", WEEKS),
    "month code": ("Perioden;T", "{t:%Y}MM{t:%m};{x}", MONTHS),
    "commented units": (
        "#YY MM DD hh mm T\n#yr mo dy hr mn degC",
        "{t:%Y %m %d %H %M} {x}",
        MINUTES,
    ),
    "formats under names": ("Year,Month,Day,T\nYYYY,MM,DD,10^6 km", "{t:%Y,%m,%d},{x}", DAYS),
    "percent comments": ("% Mean: 8.6\n%\n% Year, Month, T\n", " {t.year} {t.month} {x}", MONTHS),
    "quoted hash": (
        '"Title: 7"\n"#","Date Time, GMT","T","Stopped"',
        "{i},{t:%m/%d/%y %I:%M %p},{x},",
        HOURS,
    ),
    "code of the source": ("SOUID,DATE,T", "{code},{t:%Y%m%d},{x}", DAYS),
}


def written(head, row, times):
    rows = (row.format(t=t, x=LEVELS[i], i=i + 1, code=351 + i // 40) for i, t in enumerate(times))
    return "\n".join([head, *rows])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_names_times_and_values(layout):
    times = LAYOUTS[layout][2]
    found = table(written(*LAYOUTS[layout])).series()
    assert found.name == "T"
    assert found.to_dict() == dict(zip(times, LEVELS, strict=False))


def test_shops_numbered_like_clocks_stay_apart():
    text = "date,plant,T\n" + "".join(
        f"{day:%F},{plant},{LEVELS[i] + plant}\n"
        for i, day in enumerate(DAYS)
        for plant in (1000, 1100, 1200)
    )
    assert table(text).frame.shape == (60, 3)


def test_times_in_an_unknown_form_are_pointed_out():
    read = table(written("Quando,T", "giorno {i} del {t.year} d.C.,{x}", DAYS))
    assert read.series().tolist() == LEVELS[:60].tolist()
    assert cautions(read) == ["time"]
    assert "'Quando' seems to hold times" in said(read, "time")


@pytest.mark.parametrize("nested", [False, True])
def test_json_lists_of_one_length_are_columns(nested):
    values = {"close": LEVELS[:60].tolist()}
    document = {"symbol": "A", "timestamp": [int(day.timestamp()) for day in DAYS]}
    document |= {"indicators": {"quote": [values]}} if nested else values
    found = table(json.dumps({"result": [document]})).series()
    assert (found.name, found.to_dict()) == ("close", dict(zip(DAYS, LEVELS, strict=False)))


def test_a_column_that_is_not_fitted_with_the_rest_is_named(tmp_path):
    path, told = tmp_path / "levels.csv", []
    path.write_text(written("station_id,SOUID,DATE,T", "7,{code},{t:%Y%m%d},{x}", DAYS))
    assert list(series_in(path, [], {}, told.append)) == ["T"]
    assert ["'SOUID'" in decision.text for decision in told if decision.caution] == [True]


def test_shares_and_changes_after_the_last_year_are_left_out():
    years = [*map(str, range(2005, 2020)), "2019", "2009-19", "2019"]
    rows = [["Barrels", *years], ["North", *map(str, LEVELS[:18])], ["South", *["1.5"] * 18]]
    read = table("\n".join(map(",".join, rows)), ["North"])
    assert read.series().to_dict() == dict(zip(range(2005, 2020), LEVELS, strict=False))
    assert "after the last year: '2019', '2009-19', '2019'" in said(read, "wide")
