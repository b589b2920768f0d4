"""Shifts, outliers, shocks, noise, bounds and holidays, and the explanations."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore.dashboard.fit import marking
from lmcore.dashboard.kit import controls
from tests.pages.harness import charts, layer, open_page, run, run_snippet, text, validate_charts
from tests.pages.test_fit import OZONE, VIEWS, address, press

ASWAN = lmcore.datasets.load("aswan")
PARTS = (
    "series=ozone&range=1973-06-25..1973-09-30&shifts=1973-09-05&outliers=1973-08-24 to 1973-08-25"
    "&shocks=volatile&noise=true&lower=0&upper=200&transform=logit&holidays=US&memory=stationary"
)
TERMS = [lmcore.Shift("1973-09-05"), lmcore.Outlier("1973-08-24", "1973-08-25")]


@pytest.fixture(scope="module")
def with_parts():
    parts = {"shocks": "volatile", "noise": True, "bounds": (0, 200), "transform": "logit"}
    return lmcore.fit(OZONE["1973-06-25":], diff=0, terms=[*TERMS, lmcore.Holidays("US")], **parts)


def test_every_view_of_fit_takes_every_part(with_parts):
    app = open_page("fit", f"{PARTS}&levels=80, 99&total=true&what_if=true&max_order=1")
    ran, total = run_snippet(app), with_parts.forecast_total(10, level=0.99)
    assert ran["fit"].spec == with_parts.spec and str(total) in ran["output"]
    assert f"99% interval from {total['lower']:.0f} to {total['upper']:.0f}" in text(app)
    upper = app.dataframe[0].value.filter(like="Upper 80%").iloc[:, 0]
    np.testing.assert_allclose(upper, with_parts.forecast(10, level=0.8)["upper"])
    np.testing.assert_allclose(
        layer(app, "ozone", "Outlier")["y"], OZONE["1973-08-24":"1973-08-25"]
    )
    assert all(words in text(app) for words in ("ηt", "λt", "≥1973-09-05", "0≤yt≤200"))
    for tab in set(VIEWS) - {"order"}:
        app.query_params["tab"] = tab
        assert charts(run(app)) or tab == "estimates", tab
        assert not app.error, tab


def test_every_view_of_missing_data_takes_every_part(with_parts):
    app = open_page("missing_data", PARTS)
    assert len(layer(app, "ozone", "Shift")) == 1
    for tab in ("imputation", "estimates", "forecasts", "periods"):
        app.query_params["tab"] = tab
        assert charts(run(app)) and not app.error, tab
    assert run_snippet(app)["fit"].spec == with_parts.spec
    assert app.dataframe[0].value["Shift at 1973-09-05"].isna().tolist() == [True, False, False]


def test_an_explanation_is_adopted_and_its_shift_taken_out_by_a_click_each():
    app, auto = open_page("fit", "preset=aswan"), lmcore.auto_fit(ASWAN)
    assert [title.lower() for title in charts(app)] == list(auto.explanations["explanation"])
    validate_charts(app)
    run(app.button(key="adopt shifts").click())
    adopted = auto.adopt("shifts")
    np.testing.assert_allclose(
        layer(app, "Aswan", "Forecast: 50, 80, 95%")["y"], adopted.forecast(10)["mean"]
    )
    assert address(app)["shifts"] == "1899"
    app.query_params["tab"] = "explanations"
    assert run(app).button(key="adopt shifts").label == "In use" and auto.verdict() in text(app)
    assert "shifts" not in address(press(app, "Shift 1899"))


def test_an_automatic_model_holds_bounds_and_can_leave_events_alone():
    app = open_page("fit", "series=aswan&model=auto&events=false&upper=1400&horizon=201")
    assert "auto_fit(y, bounds=(None, 1400.0), events=False)" in app.code[-1].value
    assert "201 steps reach far beyond" in text(app) and "1899" not in app.code[-1].value
    assert address(run(app.selectbox(key="series").set_value("nile"))).get("upper") is None


@pytest.mark.parametrize(
    ("item", "ends", "key", "expected"),
    [(0, (1897.6, 1899.2), "shifts", "1899"), (1, (1911, 1915), "outliers", "1877, 1913"),
     (1, (2100, 2101), "outliers", "1877, 1970"), (1, (1876.9, 1877.1), "outliers", None)],
)  # fmt: skip
def test_a_click_means_the_most_surprising_time_in_reach(monkeypatch, item, ends, key, expected):
    given = {}
    monkeypatch.setattr(controls, "set_values", given.update)
    marking.add(lmcore.fit(ASWAN, terms=[lmcore.Outlier(1877)]), item, *ends)
    assert given.get(key) == expected


def test_a_click_on_hours_of_a_time_zone_means_that_hour(monkeypatch):
    times = pd.date_range("2021-03-26", periods=90, freq="h", tz="Europe/Paris")
    fit, given = lmcore.fit(pd.Series(ASWAN.to_numpy()[:90], times)), {}
    monkeypatch.setattr(controls, "set_values", given.update)
    marking.add(fit, 1, *[pd.Timestamp("2021-03-29 00:00").value / 1e6] * 2)
    assert given["outliers"] == "2021-03-29 00:00:00+02:00"


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("shifts=2001", "no time within the series"),
        ("outliers=700..", "two ends of a run"),
        ("lower=x", "A bound is a number"),
        ("transform=logit", "needs both bounds"),
        ("shocks=t&method=mpl", "Use method='exact' or 'reml'"),
        ("levels=120", "percentages from 1 to 99.99"),
    ],
)
def test_a_part_that_cannot_be_used_is_a_sentence_beside_its_control(query, cause):
    app = open_page("fit", query)
    assert cause in text(app)
    assert query.partition("=")[0] in app.session_state


@pytest.mark.parametrize("kind", ["shifts", "outliers"])
def test_the_button_beside_a_warning_puts_its_remedy_into_the_controls(kind):
    y = pd.Series(
        lmcore.Arfima(0.1).simulate(120, 3), pd.date_range("2001", periods=120, freq="MS")
    )
    y.iloc[60 : None if kind == "shifts" else 61] += 12
    app = open_page("fit", "source=upload&method=reml")
    run(app.file_uploader[0].set_value(("y.csv", y.rename("y").to_csv().encode(), "text/csv")))
    run(app.button(key="remedy 0").click())
    assert address(app)[kind] == "2006-01" and not app.warning
    np.testing.assert_allclose(layer(app, "y.csv", "Observed")["y"], y)  # an outlier stays


def test_the_likelihood_of_an_automatic_model_is_tinted_where_it_passes_the_cut_off():
    app = open_page("fit", "series=aswan&model=auto&tab=likelihood")
    curve, tint = (layer(app, "How well", name) for name in ("Profile likelihood", "95% region"))
    heights = np.interp(tint["x"].iloc[:2], curve["x"], curve["y"])
    np.testing.assert_allclose(heights, -1.92, atol=0.05)


def test_recurring_days_stay_in_the_code_unnamed_and_are_not_dropped_in_silence(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    days = pd.date_range("2020", periods=250)
    y = pd.Series(np.random.default_rng(1).normal(size=250) + 8 * (days.day == 1), days, name="y")
    app = open_page("fit", "source=upload&tab=order&max_order=1")
    run(app.file_uploader[0].set_value(("y.csv", y.to_csv().encode(), "text/csv")))
    Path("y.csv").write_text(y.to_csv())
    assert "Recurring" not in app.code[-1].value
    np.testing.assert_allclose(run_snippet(app)["table"]["aic"], app.dataframe[-1].value["AIC"])
    assert "Only the automatic model has the effects of day 1" in text(press(app, "Adjust by hand"))
