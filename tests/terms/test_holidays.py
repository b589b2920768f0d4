import json

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore import Holidays

CHRISTMAS, THANKSGIVING = "holiday[Christmas Day]", "holiday[Thanksgiving Day]"


def noise(index):
    return pd.Series(100 + np.random.default_rng(0).standard_normal(len(index)), index)


@pytest.fixture(scope="module")
def fit():
    y = noise(pd.date_range("2018", "2019-12-31"))
    y[["2018-11-22", "2019-11-28"]] -= 30
    y[["2018-12-25", "2019-12-25"]] -= 50
    y[["2018-07-04", "2019-07-04"]] -= 20
    y[["2018-09-03", "2019-09-02"]] = np.nan
    return lmcore.fit(y, d=0, terms=[Holidays("us")])


def test_each_observed_holiday_has_its_own_mean(fit):
    y = fit.series
    assert fit.params["mean"] + fit.params[CHRISTMAS] == pytest.approx(
        y[["2018-12-25", "2019-12-25"]].mean()
    )
    assert fit.params[THANKSGIVING] == pytest.approx(-30, abs=2)
    assert "holiday[Labor Day]" not in fit.params
    assert "holiday[Labor Day]" in fit.refit(y.fillna(100)).params
    assert fit.components()["holidays"]["2019-12-25"] == fit.params[CHRISTMAS]


def test_forecasts_dip_on_the_moved_dates_and_on_a_day_in_lieu(fit):
    mean = fit.forecast(366)["mean"]
    assert list(mean.index[mean < 90].strftime("%m-%d")) == ["07-03", "07-04", "11-26", "12-25"]


def test_a_saved_fit_keeps_its_forecasts_though_a_holiday_is_renamed(fit, tmp_path):
    text = fit.to_json()
    assert json.loads(text)["spec"]["terms"][0]["country"] == "US"
    for saved in (text, text.replace("Thanksgiving Day", "An older name")):
        (tmp_path / "fit.json").write_text(saved)
        opened = lmcore.load_fit(tmp_path / "fit.json")
        pd.testing.assert_frame_equal(opened.forecast(366), fit.forecast(366))
    assert "terms=[lmcore.Holidays('US')]" in fit.spec.code()


def test_hours_take_the_local_day():
    y = noise(pd.date_range("2023-12-20", "2023-12-29", freq="h", tz="Pacific/Auckland"))
    y["2023-12-25"] -= 50
    effect = lmcore.fit(y, d=0, terms=[Holidays("NZ")]).components()["holidays"]
    assert effect.index[effect < -40].equals(y["2023-12-25"].index)


def test_holidays_that_always_coincide_and_sundays_get_no_parameter():
    y = noise(pd.period_range("2008-04-01", "2008-05-10", freq="D"))  # Ascension fell on 1 May
    for country in ("DE-BY", "SE"):
        names = lmcore.fit(y, d=0, terms=[Holidays(country)]).params.index
        assert names.str.startswith("holiday").sum() == 1


@pytest.mark.parametrize(
    ("country", "index", "cause"),
    [
        ("Atlantis", None, "No holidays are known for 'ATLANTIS'"),
        ("utils", None, "No holidays are known"),
        (44, None, "must be a code"),
        ("DE-XX", None, "no region 'XX'. Its regions are BB"),
        ("US", pd.RangeIndex(40), "needs a series with dates"),
        ("US", pd.date_range("2020", periods=40, freq="W"), "a day or less apart"),
        ("US", pd.date_range("2020-03", periods=40), "no value on any of these holidays"),
    ],
)
def test_refusals_name_the_cause(country, index, cause):
    with pytest.raises(lmcore.InputError, match=cause):
        lmcore.fit(terms=[Holidays(country)], y=noise(index))


def test_the_search_of_a_long_series_may_leave_an_early_holiday_behind(monkeypatch):
    monkeypatch.setattr("lmcore.selection.search._MOST_SCORED", 90)
    y = noise(pd.date_range("2023-05", "2023-12-31"))
    fit = lmcore.auto_fit(y, p=0, q=0, d=0, season=[], events=False, terms=[Holidays("US")])
    assert "chosen on the last 90 values" in fit.summary()
    assert {"holiday[Independence Day]", CHRISTMAS} <= set(fit.params.index)
