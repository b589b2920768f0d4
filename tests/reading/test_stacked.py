"""Stacked tables, in the layouts of those who publish them."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

from lmcore import InputError, read_series
from lmcore.reading import ChoiceNeeded, ReadingWarning
from tests.reading.helpers import GAP, assert_values, cautions, said, table

LANDS = {"Arland": "ARL", "Borovia": "BOR", "World": ""}
YEARS, MONTHS = range(2001, 2013), pd.period_range("2020-01", periods=12, freq="M")


def crossed(**levels):
    frame = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)
    return frame.assign(value=np.random.default_rng(1).normal(50, 9, len(frame)).round(1))


def read(frame, *column, **options):
    return read_series(io.StringIO(frame.to_csv(index=False)), *column, **options)


def coded(frame, at, name, source, codes):
    frame.insert(at, name, frame[source].map(codes))
    return frame


def flagged(frame):
    return frame.assign(OBS_FLAG=np.resize(["", "", "p", "", "e"], len(frame)))


def eurostat(times):
    frame = flagged(crossed(sex=["F", "M"], geo=["AR:Arland", "BO:Borovia"], TIME_PERIOD=times))
    updates = {"F": "03/02/24 10:00:00", "M": "05/02/24 11:00:00"}
    return coded(frame, 0, "LAST UPDATE", "sex", updates)


def shops():
    frame = crossed(date=pd.date_range("2020", periods=12), branch=[3, 5, 8], line=[1, 2])
    return frame.assign(value=frame.value.round(), promo=np.resize([0, 0, 1, 0, 1], len(frame)))


def with_dummies(frame, key):
    return pd.get_dummies(frame[key], prefix="is", dtype=int).join(frame)


# The table, its keys, and the rows of one series.
LAYOUTS = {
    "names, codes and years": (
        coded(crossed(Entity=LANDS, Year=YEARS), 1, "Code", "Entity", LANDS),
        {"Entity": "Borovia"},
    ),
    "codes before their labels": (
        flagged(coded(crossed(Area=LANDS, TIME_PERIOD=YEARS), 0, "AREA", "Area", str.upper)),
        {"Area": "World"},
    ),
    "years beside a date of update": (eurostat(YEARS), {"sex": "M", "geo": "BO:Borovia"}),
    "months beside a date of update": (eurostat(MONTHS), {"sex": "F", "geo": "BO:Borovia"}),
    "two unnamed numbers, by date": (shops(), {"branch": 5, "line": 2}),
    "the same, shuffled": (shops().sample(frac=1, random_state=1), {"branch": 5, "line": 2}),
    "a small number after the year": (crossed(year=YEARS, plant=[1, 2, 3]), {"plant": 2}),
    "a number and its dummies": (
        with_dummies(crossed(town=[2, 3, 5, 8, 9], year=YEARS), "town"),
        {"town": 5},
    ),
    "years under another name": (crossed(land=LANDS, vintage=YEARS), {"land": "World"}),
    "counted periods": (crossed(unit=[7, 9], t=range(12)), {"unit": 9}),
    "counted periods, as ds": (crossed(unique_id=["H1", "H2"], ds=range(12)), {"unique_id": "H2"}),
    "year and month": (crossed(site=["a", "b"], year=[2001], month=range(1, 13)), {"site": "b"}),
    "spans that hardly overlap": (
        crossed(land=["A", "B"], year=range(2001, 2023)).query(
            "(land == 'A') == (year < 2011) or 2010 < year < 2013"
        ),
        {"land": "B"},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_keys_are_found_and_one_series_is_picked(layout):
    frame, where = LAYOUTS[layout]
    truth = frame[(frame[list(where)] == pd.Series(where)).all(axis=1)].sort_index().value
    assert_values(read(frame, where=where), truth)
    with pytest.raises(ChoiceNeeded) as question:
        read(frame)
    assert list(pickle.loads(pickle.dumps(question.value)).example) == list(where)
    name = ", ".join(map(str, where.values()))
    assert name in question.value.choices
    side_by_side = table(frame.to_csv(index=False))
    assert list(side_by_side.frame) == list(question.value.choices)
    assert_values(side_by_side.series(name), truth)


def test_a_series_goes_by_any_label_that_only_it_has():
    frame = LAYOUTS["names, codes and years"][0]
    truth = frame.value[frame.Code == "BOR"]
    assert_values(read(frame, "borovia"), truth)
    assert_values(read(frame, "BOR"), truth)
    assert_values(read(frame, where="Borovia"), truth)
    assert list(table(frame.to_csv(), ["World", "ARL"]).frame) == ["Arland", "World"]


def test_an_ambiguous_or_unknown_choice_lists_what_there_is():
    frame = eurostat(MONTHS)
    with pytest.raises(ChoiceNeeded, match=r"2 series, told apart by 'sex' \('F', 'M'\)\. Choose"):
        read(frame, "Borovia")
    with pytest.raises(InputError, match=r"no 'Cestia' where 'sex' is 'F'; it has 'AR:Arland'"):
        read(frame, where={"sex": "F", "geo": "Cestia"})
    with pytest.raises(InputError, match=r"no column 'Cestia'.*stacks 4 series"):
        read(frame, "Cestia")


def test_aggregate_combines_series_unless_their_keys_are_named():
    frame = shops()
    with pytest.warns(ReadingWarning, match="Taken together: 6 series"):
        assert_values(read(frame, aggregate="sum"), frame.groupby("date").value.sum())
    found = table(frame.to_csv(index=False), keys="branch", aggregate="sum").frame
    assert_values(found, frame.pivot_table("value", "date", "branch", "sum"))


def test_several_measurements():
    frame = crossed(land=["A", "B"], year=YEARS)
    frame = frame.assign(area=frame.land.map({"A": 5.5, "B": 7.5}), rain=frame.value[::-1].values)
    text = frame[["land", "year", "area", "value", "rain"]].to_csv(index=False)
    assert "'value' was read. Choose another with column=: 'rain'." in said(table(text), "column")
    both = table(text, ["value", "rain"]).frame
    assert list(both) == ["A: value", "B: value", "A: rain", "B: rain"]
    assert_values(both["B: rain"], frame.rain[12:])


def test_a_series_without_values_is_not_read_from_another_column():
    frame = crossed(land=["A", "B", "C"], year=YEARS)
    frame = frame.assign(rain=frame.value, value=frame.value.where(frame.land != "B", -999))
    with pytest.raises(InputError, match="'value' has no values"):
        read(frame, "B")
    assert list(table(frame.to_csv(index=False)).frame) == ["A", "C"]


def test_the_frequency_is_that_of_the_chosen_series():
    monthly = crossed(freq=["M"], geo=["A", "B"], time=MONTHS.astype(str))
    annual = crossed(freq=["A"], geo=["A", "B"], time=YEARS)
    found = read(pd.concat([annual, monthly]), where={"freq": "A", "geo": "B"})
    assert found.to_dict() == dict(zip(YEARS, annual.value[12:], strict=True))


def test_a_series_of_a_frequency_that_was_left_out_is_pointed_to():
    frame = pd.concat([crossed(geo=["A", "B"], time=MONTHS), crossed(geo=["C"], time=YEARS)])
    with pytest.raises(InputError, match=r"no column 'C'.*Read those with frequency='annual'"):
        read(frame, "C")


def test_blocks_without_times_are_not_joined_in_silence():
    frame = crossed(land=["A", "B"], n=range(12)).drop(columns="n")
    with pytest.warns(ReadingWarning, match="2 blocks, by column 'land'"):
        assert_values(read(frame), frame.value)
    assert_values(read(frame, "B", keys="land"), frame.value[12:])
    assert cautions(table(frame.sample(frac=1, random_state=1).to_csv(index=False))) == []


def test_frequencies_that_alternate_do_not_cut_a_stack_into_tables():
    frame = crossed(geo=["A", "B"], time=[*map(str, YEARS), *MONTHS.astype(str)])
    reading = table(frame.to_csv(index=False))
    assert_values(reading.frame["B"], frame.value[-12:])
    assert cautions(reading) == ["frequency"]


def test_a_blank_line_ends_a_table_only_where_it_ends_the_first_series():
    lines = crossed(geo=["A", "B"], year=YEARS).to_csv(index=False).splitlines()
    stray, between = ("\n".join([*lines[:at], "", *lines[at:]]) for at in (2, 13))
    assert table(stray).frame.count().to_dict() == {"A": 12, "B": 12}
    assert cautions(table(between)) == ["first_line"]
    assert table(between, keys="geo").frame.equals(table(stray).frame)


def test_a_label_spelt_in_two_ways_and_a_row_of_totals_are_pointed_out():
    text = crossed(land=LANDS, year=YEARS).to_csv(index=False).replace("Arland", "ARLAND", 1)
    reading = table(text.replace("World,2001", "Total,,99\nWorld,2001"))
    assert "'ARLAND', 'Arland' were taken for different series" in said(reading, "keys")
    assert cautions(reading) == ["time", "keys"]


def test_a_measurement_that_parts_repeats_by_chance_is_no_key():
    sales = crossed(date=pd.date_range("2020", periods=40), n=range(4)).drop(columns="n")
    sales["items"] = np.random.default_rng(2).integers(1, 9, len(sales))
    with pytest.raises(ChoiceNeeded) as question:
        read(sales)
    assert question.value.option == "aggregate"


def test_stacked_tables_of_years_by_months():
    frame = crossed(site=["a", "b"], year=[2001, 2002], month=MONTHS.strftime("%b"))
    text = frame.set_index(["site", "year", "month"]).value.unstack(sort=False).to_csv()
    assert_values(table(text).frame["b"], frame.value[24:])


@pytest.mark.parametrize("head", ["unit,geo", "unit,geo\\TIME_PERIOD"])
def test_where_picks_a_row_if_time_runs_across(head):
    mark = "\t" if "\\" in head else ","
    rows = [[head, 2001, 2002, 2003], ["PC,AR", 1, 2, 4], ["PC,BO", 5, ":", 8], ["NR,BO", 3, 1, 9]]
    reading = table(
        "\n".join(mark.join(map(str, row)) for row in rows), where={"geo": "BO", "unit": "PC"}
    )
    assert_values(reading.frame, [[5], [GAP], [8]])
    assert cautions(reading) == []
    by_name = table("land,2001,2002,2003\nA,1,2,4\nB,5,:,8", where="B")
    assert_values(by_name.frame, [[5], [GAP], [8]])
