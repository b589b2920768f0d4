"""Automatic forecasts of series as people have them: bounded, mostly zero, on a local clock."""

import numpy as np
import pandas as pd
import pytest

import lmcore


def point(forecast):
    return forecast["median" if "median" in forecast else "mean"]


def test_a_share_that_saturates_stays_within_its_bounds():
    logits = (np.arange(84) - 25) / 12 + np.random.default_rng(1).normal(0, 0.08, 84)
    share = pd.Series(100 / (1 + np.exp(-logits)), pd.date_range("2017", periods=84, freq="MS"))
    fit = lmcore.auto_fit(share[:60], bounds=(0, 100))
    ahead = fit.forecast(24)
    assert max(ahead.upper.max(), fit.simulate(24, seed=1).max(axis=None)) < 100
    assert point(ahead).iloc[-1] == pytest.approx(share.iloc[-1], abs=0.5)


def test_a_series_that_was_never_negative_is_not_forecast_below_zero_unless_allowed():
    falling = np.linspace(60, 3, 60) + np.random.default_rng(1).normal(0, 1, 60)
    with pytest.warns(UserWarning, match="bound 0"):
        assert lmcore.auto_fit(falling).forecast(24).min(axis=None) == 0
    assert point(lmcore.auto_fit(falling, bounds=(None, None)).forecast(24)).iloc[-1] < -10


def test_intermittent_demand_keeps_its_mean_and_seldom_passes_its_upper_limit():
    rng, ratios = np.random.default_rng(1), []
    for demand in 1.0 * (rng.random((6, 400)) < 0.15) * rng.poisson(6, (6, 400)):
        ahead = (fit := lmcore.auto_fit(demand)).forecast(28)
        assert "transform=" not in " ".join(fit.warnings)
        ratios.append(ahead["mean"].mean() / demand.mean())
        assert (demand > ahead.upper.mean()).mean() <= 0.05
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


def test_a_morning_peak_stays_at_its_hour_when_the_clocks_change():
    hours = pd.date_range("2024-03-02", "2024-04-06", freq="h", tz="Europe/Berlin")
    day = 20 + 80 * np.exp(-((hours.hour - 8) ** 2) / 3)
    y = pd.Series(day + np.random.default_rng(1).normal(0, 2, len(hours)), hours)
    ahead = lmcore.auto_fit(y[:"2024-03-30"]).forecast(120)
    assert point(ahead).iloc[24:48].idxmax().hour == 8
    assert y[ahead.index].between(ahead.lower, ahead.upper).mean() > 0.9


def test_one_missing_hour_does_not_cost_the_weekly_pattern():
    hours = pd.date_range("2023-01-02", periods=168 * 7, freq="h")
    peak = np.where(hours.day_of_week < 5, 8, 13)
    week = 50 + 60 * np.exp(-((hours.hour - peak) ** 2) / 3)
    y = pd.Series(week + np.random.default_rng(1).normal(0, 3, len(hours)), hours)
    ahead = lmcore.auto_fit(y[:-168].mask(hours[:-168] == hours[700])).forecast(168)
    assert abs(point(ahead) - y[-168:]).mean() < 3  # the noise alone gives 2.4


def test_noise_hides_the_memory_of_squared_returns():
    prices = pytest.importorskip("arch.data.sp500").load()["Adj Close"].to_numpy()
    returns = np.diff(np.log(prices))
    logs = np.log((returns - returns.mean()) ** 2)
    found = [lmcore.fit(logs, noise=noise).params["d"] for noise in (False, True)]
    assert found == pytest.approx([0.14, 0.72], abs=0.02)
