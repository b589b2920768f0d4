import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import lmcore
from lmcore.many.sources import series_in

HELD = {"p": 0, "q": 0, "trend": "level", "season": [], "events": False, "shocks": "normal"}
DAYS = pd.date_range("2020", periods=60, name="date")
WIDE = pd.DataFrame(
    {name: lmcore.Arfima(d).simulate(60, seed=1) for name, d in (("a", 0.1), ("b", 0.4))}, DAYS
)
STACKED = WIDE.melt(var_name="land", ignore_index=False).reset_index()


@pytest.fixture(scope="module")
def singly():
    return {name: lmcore.auto_fit(y, **HELD) for name, y in WIDE.items()}


@pytest.fixture(scope="module")
def many():
    table = WIDE.assign(flat=3.0, short=WIDE.a[:2], empty=np.nan, words="x")
    return lmcore.fit_many(table, **HELD)


def test_results_equal_those_of_single_calls(many, singly):
    table, ahead = many.table(), many.forecast(3, level=[0.8, 0.95])
    for name, fit in singly.items():
        assert many[name].params.equals(fit.params)
        assert many[name].spec.lags == lmcore.fit(WIDE.a).spec.lags
        row = table.loc[name]
        assert [row.d, row.lower, row.upper] == [fit.params["d"], *fit.conf_int().loc["d"]]
        assert (row.conclusion, row.verdict) == (fit.conclusion, fit.verdict())
        own = fit.forecast(3, level=[0.8, 0.95])
        assert ahead.loc[name].index.equals(own.index)
        np.testing.assert_array_equal(ahead.loc[name][own.columns], own)
    assert ahead.notna().all(axis=None)


def test_a_refused_series_gets_a_row_that_says_why(many):
    assert list(many) == ["a", "b"]
    assert list(many.refusals) == ["flat", "short", "empty", "words"]
    with pytest.raises(lmcore.InputError) as alone:
        lmcore.auto_fit(pd.Series(3.0, DAYS), **HELD)
    assert many.table().refused["flat"] == str(alone.value)
    with pytest.raises(KeyError, match="'flat' was refused"):
        many["flat"]
    assert "2 fitted, 4 refused" in repr(many)


@pytest.mark.parametrize(
    "data",
    [
        WIDE.reset_index(),
        WIDE.reset_index().astype({"date": str}),
        STACKED,
        STACKED.sample(frac=1, random_state=1),
        STACKED.set_index("date"),
        STACKED.set_index(["land", "date"]).value,
        STACKED.astype({"land": "category"}),
        pl.from_pandas(STACKED).lazy(),
        pl.from_pandas(WIDE.reset_index()).with_columns(pl.col("date").cast(pl.Date)),
        pa.table(STACKED),
    ],
)
def test_every_layout_gives_the_same_series_to_the_last_digit(data):
    found = series_in(data, [], {}, lambda decision: None)
    assert sorted(found) == ["a", "b"]
    for name, y in WIDE.items():
        assert found[name].to_dict() == y.to_dict()


def test_each_stacked_series_has_its_own_grid_and_its_own_faults():
    parts = {"day": WIDE.a, "week": WIDE.b[::7], "twice": WIDE.a.iloc[[0, 1, 1, 2]]}
    found = series_in(pd.concat(parts, names=["k"]), [], {}, lambda decision: None)
    assert found["week"].to_dict() == parts["week"].to_dict()
    assert "both fall on 2020-01-02" in str(found["twice"])


@pytest.mark.parametrize("start", ["2021-06-01", "2021-10-30"])
def test_a_stack_of_hours_keeps_its_zone(start):
    hours = WIDE.set_axis(pd.date_range(start, periods=60, freq="h", tz="Europe/Paris"))
    stack = hours.melt(ignore_index=False)
    for data in (stack, stack.reset_index()):
        found = series_in(data, [], {}, lambda decision: None)["b"]
        assert (found.to_dict(), found.index.tz) == (hours.b.to_dict(), hours.index.tz)


def test_rows_are_the_series_where_years_head_the_columns():
    years = WIDE.set_axis(range(1961, 2021))
    for data in (years.T, years.T.rename(columns=str).reset_index(names="land")):
        found = series_in(data, [], {}, lambda decision: None)
        assert {name: y.to_dict() for name, y in found.items()} == years.to_dict()
    shops = WIDE.set_axis([2001, 2002], axis=1).rename(index=str)
    assert list(series_in(shops, [], {}, lambda decision: None)) == [2001, 2002]


def test_a_misspelt_keyword_fails_at_once():
    with pytest.raises(TypeError, match="seasons"):
        lmcore.fit_many(WIDE, seasons=12)


def test_a_dask_cluster_gives_the_same_with_progress(many):
    distributed = pytest.importorskip("distributed")
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = {"host": "127.0.0.1", "worker_dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    cluster = distributed.LocalCluster(
        n_workers=2, processes=False, dashboard_address=None, scheduler_kwargs=scheduler, **local
    )
    seen = []
    with cluster, distributed.Client(cluster) as client:
        found = lmcore.fit_many(
            STACKED, executor=client.get_executor(), progress=lambda *n: seen.append(n), **HELD
        )
    assert seen == [(0, 2), (1, 2), (2, 2)]
    assert found.table().equals(many.table()[:2])
    assert found.forecast(2).equals(many.forecast(2))


@pytest.mark.parametrize("copies", [1, 20])
def test_the_chart_is_sorted_by_d(many, copies):
    from lmcore.plots.figures.many import all_memories

    table = pd.concat([many.table().add_suffix(str(n), axis=0) for n in range(copies)])
    figure = all_memories(table)
    order = figure.layers[-1].data["series"]
    assert list(table.d[order]) == sorted(table.d.dropna(), reverse=True)
    assert figure.chart().to_dict()["layer"]
