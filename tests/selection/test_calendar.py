import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore
from lmcore import Season
from lmcore.results.fit import internals
from lmcore.selection import calendar

QUICK = {"p": 0, "q": 0, "d": 0, "transform": "none", "trend": "level", "noise": False}
PLAIN = QUICK | {"shocks": "normal", "events": False}


def noise(index, seed=0):
    return pd.Series(100 + np.random.default_rng(seed).standard_normal(len(index)), index)


def proposed(y, discrete=False, **model):
    predictor = internals(lmcore.fit(y, **model)).predictor
    return next((terms[-1].days for terms in calendar.proposals(predictor, discrete) if terms), ())


def test_recurring_days_are_a_pattern_and_a_single_day_is_an_outlier(tmp_path):
    days = pd.date_range("2020", "2022-12-31")
    effect = 6.0 * (days.day == 1) - 20 * (days.strftime("%m-%d") == "12-25")
    y = (noise(days) + effect + 20 * (days == "2020-06-10"))[:"2021"]
    fit = lmcore.auto_fit(y, season=[7], **QUICK)
    assert "Calendar: an effect that returns on day 1 of each month, 25 Dec" in fit.summary()
    assert fit.events["start"].tolist() == [pd.Timestamp("2020-06-10")]
    forecast = fit.forecast(365)
    assert_allclose(forecast["mean"], 100 + effect[-365:], atol=1.5)
    fit.save(tmp_path / "fit")
    assert_allclose(lmcore.load_fit(tmp_path / "fit").forecast(365), forecast)
    assert eval(f"lmcore.fit(y, {fit.spec.code()})").spec == fit.spec
    assert list(fit.refit(y[:"2020-11"]).params.filter(like="day").index) == ["day[01]"]


def test_a_day_is_found_without_its_neighbours_through_memory_and_gaps():
    days = pd.date_range("2020", "2022-12-31")
    y = pd.Series(lmcore.Arfima(0.9).simulate(len(days), 1), days) + 3 * days.is_month_end
    y[days.strftime("%m-%d") == "07-04"] -= 30
    assert proposed(y.mask(np.arange(len(y)) % 11 == 3), d=0.9) == ("07-04", "last")


def test_hours_have_recurring_days_too():
    hours = pd.date_range("2023-02-10", "2023-05-20", freq="4h", tz="Asia/Tokyo")
    assert proposed(noise(hours) + 3 * (hours.day == 15), d=0) == ("15",)


def test_nothing_is_proposed_without_a_pattern():
    days = pd.date_range("2020", periods=800)
    for seed in range(5):
        rng = np.random.default_rng(seed)
        demand = pd.Series((rng.random(800) < 0.1) * rng.poisson(6, 800), days)
        assert proposed(noise(days, seed), d=0) == proposed(demand, True, d=0) == ()
    assert proposed(demand + 20 * (days.day == 5), True, d=0) == ("05",)


def test_recurring_days_are_sought_only_among_days():
    def sought(index, **held):
        return calendar.may_recur(internals(lmcore.fit(noise(index), d=0)).data, held)

    assert sought(pd.bdate_range("2020", periods=100))
    assert not sought(pd.bdate_range("2020", periods=100), season=[])
    assert not sought(pd.date_range("2020", periods=100, freq="MS"))
    assert not sought(pd.RangeIndex(100))


@pytest.mark.parametrize(
    ("end", "zone", "moves"),
    [
        ("2024-03-30", "Europe/Berlin", False),
        ("2024-04-03", "Europe/Berlin", False),
        ("2024-07-01", "Europe/Berlin", True),
        ("2024-03-30", "Asia/Tokyo", True),
    ],
)
def test_no_season_of_lags_alone_is_tried_near_a_change_of_the_clocks(end, zone, moves):
    hours = pd.date_range(end=end, periods=80, freq="3h", tz=zone)
    fit = lmcore.auto_fit(noise(hours) + 20 * np.sin(hours.hour * np.pi / 12), **PLAIN)
    tried = set(fit.search["season"])
    assert {"Season(8, p=1)" in tried, "Season(8, q=1, diff=1)" in tried} == {moves}


@pytest.mark.parametrize(("months", "season"), [(22, None), (22, [365.25]), (14, [365.25])])
def test_a_year_is_fitted_on_under_two_cycles(months, season):
    days = pd.date_range("2021-03", periods=30 * months + 365)
    wave = 5 * np.sin(2 * np.pi * days.day_of_year / 365.25)
    y = (noise(days) + wave)[:-365]
    for fit in (
        lmcore.auto_fit(y, season=season, **PLAIN),
        lmcore.fit(y, d=0, season=Season(365.25, 1)),
    ):
        assert_allclose(fit.forecast(365)["mean"], 100 + wave[-365:], atol=0.4)


@pytest.mark.parametrize(
    ("length", "season", "warns"), [(200, None, True), (200, [7], False), (400, None, False)]
)
def test_under_one_cycle_the_year_is_said_to_be_unseen(length, season, warns):
    fit = lmcore.auto_fit(noise(pd.date_range("2021", periods=length)), season=season, **PLAIN)
    assert any("shorter than the year" in warning for warning in fit.warnings) == warns
    assert any("Naming its period" in reason for reason in fit.reasons) == (length == 400)


MONTHS = pd.date_range("2020", periods=36, freq="MS")


@pytest.mark.parametrize("pattern", [[500, 200], [100, 100, 200], [100] * 11 + [250]])
def test_an_exact_pattern_is_carried_on(pattern):
    fit = lmcore.auto_fit(pd.Series(np.resize(pattern, 36), MONTHS))
    assert_allclose(fit.forecast(12)["mean"], np.resize(pattern, 12), rtol=1e-6)


def test_two_decembers_make_a_season():
    fit = lmcore.auto_fit(3 * noise(MONTHS[:24]) - 200 + 150 * (MONTHS[:24].month == 12))
    assert_allclose(fit.forecast(12)["mean"], [100] * 11 + [250], atol=10)
