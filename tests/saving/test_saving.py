import dataclasses
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore.results.loading import from_json
from lmcore.timeline.series import as_series, future_index

VERSION_1 = Path(__file__).parent / "fixtures" / "fit-version-1.json"
VERSION_2 = VERSION_1.with_name("fit-version-2.json")
VERSION_3 = VERSION_1.with_name("fit-version-3.json")
N = 40
HOLIDAYS = pd.offsets.CustomBusinessDay(holidays=["2020-01-06", "2020-03-02"])

INDEXES = {
    "range": pd.RangeIndex(-3435, -3435 + 5 * N, 5, name="year"),
    "integers": pd.Index(np.arange(622, 622 + N)),
    "decimals": pd.Index(1990 + np.arange(N) / 12),
    "months": pd.date_range("1990", periods=N, freq="MS", name="date"),
    "early years": pd.date_range("0622-01-01", periods=N, freq="YS", unit="s"),
    "mid-month": pd.date_range("1990-01-15", periods=N, freq=pd.DateOffset(months=1)),
    "weeks": pd.date_range("1990", periods=N, freq="2W-FRI"),
    "own holidays": pd.date_range("2020", periods=N, freq=HOLIDAYS),
    "summer time": pd.date_range("2021-10-30", periods=N, freq="h", tz="Europe/Paris"),
    "fixed offset": pd.date_range("2021-01-01T00:00+05:30", periods=N, freq="D"),
    "durations": pd.timedelta_range("1h", periods=N, freq="15min"),
    "periods": pd.period_range("1990Q1", periods=N, freq="Q-NOV"),
    "text": pd.Index([f"day {i}" for i in range(N)]),
    "levels": pd.MultiIndex.from_product(
        [list(range(1990, 2000)), ["Q1", "Q2", "Q3", "Q4"]], names=["year", None]
    ),
}


@pytest.fixture(scope="module")
def fitted():
    y = pd.Series(lmcore.Arfima(0.3).simulate(N, seed=1), name="Höhe")
    y[[5, 6, 20]] = np.nan
    exog = pd.DataFrame({"x [m]": np.cos(np.arange(N))})
    return lmcore.fit(y, p=1, method="truncated", m=10, exog=exog)


def test_a_fit_comes_back_to_the_last_digit(fitted, tmp_path):
    fitted.save(tmp_path / "fit.json")
    loaded = lmcore.load_fit(tmp_path / "fit.json")
    for name in ("series", "exog", "spec", "params", "cov", "loglike", "notes", "warnings"):
        ours, theirs = getattr(fitted, name), getattr(loaded, name)
        assert ours.equals(theirs) if hasattr(ours, "equals") else ours == theirs
    assert loaded.summary() == fitted.summary()
    assert loaded.forecast(2, exog=[1, 2]).equals(fitted.forecast(2, exog=[1, 2]))


@pytest.mark.parametrize("kind", INDEXES)
def test_every_kind_of_index_comes_back_and_goes_on(fitted, kind):
    index = INDEXES[kind]
    series, exog = as_series(fitted.series.set_axis(index)), fitted.exog.set_axis(index)
    loaded = from_json(dataclasses.replace(fitted, series=series, exog=exog).to_json())
    pd.testing.assert_series_equal(loaded.series, series, check_exact=True, check_index_type=True)
    assert future_index(loaded.series.index, 9).equals(future_index(index, 9))


def test_a_calendar_that_would_not_load_is_refused_when_saving(fitted):
    hours = pd.date_range("2020", periods=N, freq=pd.offsets.BusinessHour(start="07:00"))
    with pytest.raises(lmcore.InputError, match="cannot be saved"):
        dataclasses.replace(fitted, series=fitted.series.set_axis(hours)).to_json()


def test_an_unknown_covariance_is_strict_json(fitted):
    cov = fitted.cov.copy()
    cov.iloc[0, :2] = [np.inf, np.nan]
    text = dataclasses.replace(fitted, cov=cov, warnings=["Singular."]).to_json()
    assert json.loads(text, parse_constant=pytest.fail)["cov"][0][:2] == ["inf", None]
    assert from_json(text).cov.equals(cov)
    assert from_json(text).warnings == ["Singular."]


def test_version_1_still_loads():
    fit = lmcore.load_fit(VERSION_1)
    assert (fit.p, fit.q, list(fit.exog), fit.series.index.freqstr) == (1, 0, ["season"], "MS")
    assert fit.series.isna().sum() == 3
    errors = fit.series - fit.params["season"] * fit.exog["season"]
    assert fit.model.loglike(errors) == pytest.approx(fit.loglike, abs=1e-6)
    assert fit.forecast(1, exog=[1.0]).index[0] == pd.Timestamp("1995-01-01")


def test_keys_may_be_sorted_by_another_program():
    text = json.dumps(json.loads(VERSION_1.read_text()), sort_keys=True)
    assert from_json(text).params.equals(lmcore.load_fit(VERSION_1).params)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "other"}, "not a saved fit"),
        ({"version": 4}, "version 4.*Upgrade"),
        ({"version": "1"}, "version must be a whole number"),
        ({"p": 2}, "params must have exactly d, ar1, ar2"),
        ({"p": 10**9}, "at most 24"),
        ({"method": "guess"}, "method must be one of"),
        ({"cov": [[1.0]]}, "cov must have 5 rows"),
        ({"values": [1.0, "two"]}, "values must be a list of numbers"),
        ({"values": [1.0, 2.0]}, "regressors have 60 rows"),
        ({"index": {"kind": "dates"}}, "'name' is missing"),
        ({"loglike": float("nan")}, "not valid JSON"),
        ({"params": {"d": 0.1, "ar1": 2, "mean": 0, "season": 0, "sigma": 1}}, "damaged.*station"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_in_words(change, message):
    with pytest.raises(lmcore.InputError, match=message):
        from_json(json.dumps(json.loads(VERSION_1.read_text()) | change))


def test_any_field_may_be_absent_or_of_the_wrong_kind():
    whole = json.loads(VERSION_1.read_text())
    for key in whole.keys() - {"name", "m"}:
        without = {other: value for other, value in whole.items() if other != key}
        for document in (without, whole | {key: "x"}, whole | {key: {"x": [[]]}}):
            with pytest.raises(lmcore.InputError):
                from_json(json.dumps(document))


@pytest.mark.parametrize("content", [b"", b"[1]", b"\xff\x00\x01", VERSION_1.name.encode()])
def test_other_files_are_not_fits(content, tmp_path):
    (tmp_path / "other").write_bytes(content)
    with pytest.raises(lmcore.InputError, match="not a saved fit"):
        lmcore.load_fit(tmp_path / "other")


def test_an_automatic_fit_of_version_2_forecasts_as_when_it_was_saved():
    fit = lmcore.load_fit(VERSION_2)
    assert fit.spec.label() == "ARFIMA(0,d,0) about a level + 2 harmonics[4]"
    assert fit.search.shape == (22, 11) and len(fit.reasons) == 6
    last = fit.forecast(6).iloc[-1][["mean", "lower", "upper"]]
    assert list(last) == pytest.approx([33.028463, 25.23361, 42.260129])


@pytest.fixture(scope="module")
def automatic():
    y = 20 + lmcore.Arfima(0.2).simulate(90, seed=3) + 6 * (np.arange(90) >= 50)
    y[[20, 70]] = 40, np.nan
    return lmcore.auto_fit(pd.Series(y, pd.period_range("2000-01", periods=90, freq="M")))


def test_an_automatic_fit_with_events_comes_back_whole(automatic):
    loaded = from_json(text := automatic.to_json())
    assert loaded.to_json() == text
    assert list(loaded.events["kind"]) == ["outlier", "shift"]
    for ask in (
        lambda fit: fit.events,
        lambda fit: fit.explanations,
        lambda fit: fit.table(),
        lambda fit: fit.forecast(6),
        lambda fit: fit.forecast_total(6),
        lambda fit: fit.simulate(3, paths=5, seed=1),
        lambda fit: fit.append([26.0]).forecast(2),
        lambda fit: fit.adopt("shifts").params,
    ):
        assert ask(loaded).equals(ask(automatic))
    assert loaded.summary() == automatic.summary()


def test_any_part_of_a_choice_may_be_absent_or_of_the_wrong_kind(automatic):
    whole = json.loads(automatic.to_json())
    for key in whole["choice"]:
        without = {other: value for other, value in whole["choice"].items() if other != key}
        for choice in (without, whole["choice"] | {key: "x"}):
            with pytest.raises(lmcore.InputError, match="damaged"):
                from_json(json.dumps(whole | {"choice": choice}))


def test_version_3_forecasts_as_when_it_was_saved():
    fit = lmcore.load_fit(VERSION_3)
    assert fit.spec.events == (lmcore.Outlier("2016-09"), lmcore.Shift("2018-05"))
    assert (fit.spec.shocks, fit.spec.noise, fit.spec.transform.kind) == ("volatile", True, "logit")
    assert (fit.spec.transform.bounds, fit.conclusion) == ((0, 100), "whole")
    assert list(fit.events["size"]) == pytest.approx([0.61959188, 0.3306795])
    last = fit.forecast(6).iloc[-1][["mean", "lower", "upper"]]
    assert list(last) == pytest.approx([47.62188, 39.912574, 55.430761])
