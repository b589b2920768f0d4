import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lmcore
from lmcore import Arfima, InputError, Season
from lmcore.forecasting.choice import Hedges
from lmcore.forecasting.spread import recent_size
from lmcore.results.fit import as_fit, internals
from lmcore.results.loading import from_json


def hedges(fit):
    return internals(fit).hedges


def only(fit, **kept):
    inner = internals(fit)
    return as_fit(replace(inner, choice=replace(inner.choice, hedges=Hedges(**kept))))


def widths(fit, steps=6):
    table = fit.forecast(steps)
    return (table["upper"] - table["lower"]).to_numpy()


def rising(n):
    return np.asarray(Arfima(1.0, mean=1.5).simulate(n, seed=2)) - 1000


@pytest.fixture(scope="module")
def quarterly():
    values = rising(64) + np.tile([9.0, -3, 0, -6], 16)
    values[[20, 55, 56]] = np.nan
    return lmcore.auto_fit(pd.Series(values, pd.date_range("2001", periods=64, freq="QS")))


def test_normal_residuals_have_a_recent_size_of_one():
    rows = np.random.default_rng(0).normal(size=(400, 200))
    assert np.mean([recent_size(7 * row) for row in rows]) == pytest.approx(1, abs=0.01)


def test_recent_size_follows_the_latest_residuals_and_not_one_outlier():
    signs = np.resize([1.0, -1], 100)
    growing = signs * np.repeat([1, 2], [70, 30])
    assert recent_size(growing) > 1.15 * recent_size(growing[::-1])
    assert recent_size(np.insert(growing, [3, 100], np.nan)) == recent_size(growing)
    assert recent_size(np.insert(signs, 50, 15)) < 0.7
    assert recent_size(np.insert(signs, 50, 1e6)) == 0.5
    assert recent_size(growing[-9:]) == recent_size(np.zeros(20)) == 1


@pytest.mark.parametrize(("sizes", "word"), [((1, 2), "wider"), ((3, 1), "narrower")])
def test_intervals_follow_the_recent_shocks_by_as_much_as_the_reason_says(sizes, word):
    y = np.random.default_rng(4).normal(size=150) * np.repeat(sizes, [110, 40])
    fit = lmcore.auto_fit(y, shocks="normal", events=False)
    ratio = widths(only(fit, recency=hedges(fit).recency)) / widths(fit.refit())
    assert ratio == pytest.approx(ratio[0]) and (ratio[0] > 1) == (word == "wider")
    assert f"Intervals: {abs(ratio[0] - 1):.0%} {word}" in " ".join(fit.reasons)


def test_rare_events_are_not_discounted_as_outliers():
    fit = lmcore.auto_fit(np.random.default_rng(0).poisson(0.1, 150))
    assert not fit.spec.events and not hedges(fit).recency
    assert (fit.forecast(6)["upper"] >= 0.9).all()


def test_a_jump_in_the_latest_value_may_be_undone():
    y = rising(40)
    before = y[-1]
    y[-1] += 9
    fit = lmcore.auto_fit(y, events=False, shocks="normal")
    hedged = only(fit, rivals=[one for one in hedges(fit).rivals if one.skips_latest])
    assert hedged.forecast(1)["lower"].iloc[0] < before + 1.5 < fit.refit().forecast(1).iloc[0, 2]


def test_the_restraint_on_d_narrows_far_intervals_and_keeps_the_mean():
    fit = lmcore.auto_fit(Arfima(1.3).simulate(50, seed=1) - 1000, trend="level", p=0, q=0)
    hedged, alone = only(fit, restraint=hedges(fit).restraint), fit.refit()
    assert hedged.forecast(6)["mean"].to_numpy() == pytest.approx(alone.forecast(6)["mean"])
    assert 0.6 < widths(hedged)[-1] / widths(alone)[-1] < 0.9


def test_paths_agree_with_forecasts_when_the_restraint_favours_the_other_range_of_d():
    fit = lmcore.auto_fit(Arfima(1.3).simulate(40, seed=10) - 1000, p=1, trend="level")
    last, paths = fit.forecast(6).iloc[-1], fit.simulate(6, paths=20_000, seed=1).iloc[-1]
    shares = stats.percentileofscore(paths, last[["lower", "upper"]])
    assert shares == pytest.approx([2.5, 97.5], abs=0.4)


def test_a_short_trend_may_end_and_a_long_one_hardly():
    short, long = (lmcore.auto_fit(rising(n)) for n in (25, 800))
    last = short.series.iloc[-1]
    assert short.forecast(8)["lower"].iloc[-1] < last < short.refit().forecast(8)["lower"].iloc[-1]
    assert "the series stays where it is" in " ".join(short.reasons)
    assert long.forecast(8)["lower"].iloc[-1] > long.series.iloc[-1] + 3


def test_no_change_repeats_the_last_cycle_of_a_season_that_moves():
    walks = np.random.default_rng(3).normal(0.8, 1, size=(14, 4)).cumsum(axis=0)
    y = pd.Series(
        (walks + np.array([9, -3, 0, -6])).ravel(), pd.date_range("2001", periods=56, freq="QS")
    )
    *_, still = (x.params.spec for x in hedges(lmcore.auto_fit(y)).rivals if not x.skips_latest)
    assert still.seasons == (Season(4, diff=1),)
    forecast = lmcore.fit(y, **still.arguments()).forecast(4)["mean"]
    assert forecast.to_numpy() == pytest.approx(y.iloc[-4:].to_numpy())


def test_one_pass_over_many_origins_hedges_as_a_forecast_from_each_would(quarterly):
    y = quarterly.series
    trained = lmcore.auto_fit(y.iloc[:52])
    assert hedges(trained).rivals[-1].skips_latest and hedges(trained).recency
    found = lmcore.evaluate(quarterly, horizons=[3], holdout=12).forecasts
    found = found[found["forecaster"] == "Model"]
    assert len(found) > 6
    for _, row in found.iterrows():
        expected = trained.apply(y[: row["origin"]]).forecast(3).iloc[-1]
        assert list(row[["forecast", "lower", "upper"]]) == pytest.approx(
            list(expected[["mean", "lower", "upper"]])
        )


def test_the_spread_of_a_differenced_series_does_not_see_the_next_change():
    y = pd.Series(100 * np.exp(0.02 * Arfima(1.0).simulate(70, seed=1)))
    whole, trained = (lmcore.auto_fit(part, transform="log_return") for part in (y, y[:58]))
    found = lmcore.evaluate(whole, horizons=[2], holdout=12).forecasts
    found = found[found["forecaster"] == "Model"]
    each = [
        trained.apply(y.loc[:origin]).forecast(2)["upper"].iloc[-1] for origin in found["origin"]
    ]
    assert len(each) == 11 and list(found["upper"]) == pytest.approx(each)


def test_trailing_gaps_only_move_the_horizon(quarterly):
    later = quarterly.append([np.nan, np.nan]).forecast(2)
    pd.testing.assert_frame_equal(later, quarterly.forecast(4).iloc[2:])


def test_hedges_are_saved_and_checked(quarterly):
    document = json.loads(quarterly.to_json())
    pd.testing.assert_frame_equal(
        from_json(json.dumps(document)).forecast(4), quarterly.forecast(4)
    )
    document["choice"]["hedges"]["recency"] = 1.5
    with pytest.raises(InputError, match="hedge"):
        from_json(json.dumps(document))


@pytest.mark.parametrize("sizes", [{"outliers": (30.0,)}, {"shifts": (30.0,), "recurrence": 0.25}])
def test_events_recur_in_paths_and_intervals_as_often_as_stated(sizes):
    y = np.random.default_rng(0).normal(size=49)
    fit = only(lmcore.auto_fit(y, d=0), **sizes)
    paths = fit.simulate(8, paths=40_000, seed=1).iloc[-1]
    expected = 1 / 50 if "outliers" in sizes else 1 - (1 - 0.25 / 50) ** 8
    assert (paths.abs() > 15).mean() == pytest.approx(expected, rel=0.1)
    limits = fit.forecast(8, level=0.8).iloc[-1][["lower", "upper"]]
    assert stats.percentileofscore(paths, limits) == pytest.approx([10, 90], abs=0.5)


def test_a_forecast_that_is_kept_above_zero_has_the_se_of_its_paths():
    fit = lmcore.auto_fit(np.abs(np.random.default_rng(0).normal(size=80)), transform="none")
    last, paths = fit.forecast(3).iloc[-1], fit.simulate(3, paths=40_000, seed=1).iloc[-1]
    assert last["lower"] == paths.min() == 0
    assert last["se"] == pytest.approx(paths.std(), rel=0.015)
