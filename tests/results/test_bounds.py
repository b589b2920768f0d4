"""Forecasts that make sense: within their bounds, and explained where they mislead."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import lmcore

NOISE = np.random.default_rng(8).normal(size=120)
SHARE = pd.Series(100 * special.expit((np.arange(60) - 25) / 12 + 0.08 * NOISE[:60]))
SHARE[57] = np.nan


@pytest.mark.filterwarnings("ignore:The model's own forecast", "ignore:From .* the mean lies above")
@pytest.mark.parametrize(
    "keywords",
    [{}, {"transform": "logit"}, {"transform": "log"}, {"method": "reml", "shocks": "t"}],
)
def test_nothing_passes_the_bounds(keywords):
    fit = lmcore.fit(SHARE, bounds=(0, 100), trend="linear", **keywords)
    for table in (fit.forecast(60), fit.impute(), fit.one_step(), fit.simulate(60, seed=1)):
        values = table.drop(columns="se", errors="ignore")
        assert values.min(axis=None) >= 0
        assert values.max(axis=None) <= 100
    assert fit.forecast(60)["upper"].iloc[-1] > 99
    total = fit.forecast_total(60)
    assert 0 < total["lower"] <= total["mean"] <= total["upper"] <= 6000


def test_a_bound_changes_no_estimate_and_says_where_it_binds():
    free, bounded = (lmcore.fit(SHARE, d=1, bounds=bounds) for bounds in (None, (None, 100)))
    assert bounded.params.equals(free.params)
    first = (free.forecast(24)["mean"] > 100).idxmax()
    with pytest.warns(UserWarning, match=f"passes the bound 100 at {first}"):
        held = bounded.forecast(24)
    assert held.drop(columns="se").equals(free.forecast(24).drop(columns="se").clip(upper=100))


def test_a_total_at_a_bound_lies_within_its_own_interval():
    fit = lmcore.fit(np.abs(NOISE) ** 4, d=0, bounds=(0, None))
    total, sums = fit.forecast_total(200), fit.simulate(200, paths=4000, seed=1).sum()
    assert_allclose(total, [sums.mean(), sums.std(), *sums.quantile([0.025, 0.975])], rtol=0.03)


def test_the_logit_is_a_fit_to_the_logits_with_moments_by_integration():
    fit = lmcore.fit(SHARE, bounds=(0, 100), transform="logit", trend="linear")
    by_hand = lmcore.fit(special.logit(SHARE / 100), trend="linear")
    assert_allclose(fit.params, by_hand.params, atol=1e-6)
    ours, theirs = fit.forecast(24).iloc[-1], by_hand.forecast(24).iloc[-1]
    assert ours["median"] == pytest.approx(100 * special.expit((83 - 25) / 12), abs=0.1)
    law = stats.norm(theirs["mean"], theirs["se"])
    assert ours["mean"] == pytest.approx(100 * law.expect(special.expit, lb=0, ub=10))
    assert ours["lower"] == pytest.approx(100 * special.expit(theirs["lower"]))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"bounds": (0, 50)}, "The value at 2. is .*outside the bounds"),
        ({"bounds": (0, None), "transform": "logit"}, "needs both bounds"),
        ({"bounds": (0, SHARE.max()), "transform": "logit"}, "on the bounds"),
        ({"bounds": np.array([100, 0])}, "lower bound must be below"),
        ({"bounds": 0}, "must be a pair"),
    ],
)
def test_bad_bounds_are_refused(keywords, message):
    with pytest.raises(lmcore.InputError, match=message):
        lmcore.fit(SHARE, **keywords)


def test_a_far_horizon_and_a_mean_above_its_interval_are_explained(recwarn):
    fit = lmcore.fit(100 * np.exp(np.cumsum(0.3 * NOISE)), d=1, transform="log")
    fit.forecast(100)
    assert not recwarn
    table = fit.forecast(300)
    far, above = (str(warning.message) for warning in recwarn)
    assert far.startswith("300 steps reach far beyond the 120")
    assert above.startswith(f"From {(table['mean'] > table['upper']).idxmax()} the mean lies above")
    with pytest.warns(UserWarning, match="far beyond"):
        fit.forecast_total(300)


def test_a_zero_after_an_automatic_log_is_a_gap_with_a_warning():
    y = np.exp(2 + 0.01 * np.arange(120) + 0.3 * np.sin(np.arange(120) * np.pi / 6) + NOISE / 50)
    fit = lmcore.auto_fit(y, p=0, q=0, season=12, events=False, shocks="normal", noise=False)
    assert fit.spec.transform.kind == "log"
    with pytest.warns(UserWarning, match="cannot take 1 value on its scale, the last 0 at 120"):
        longer = fit.append([0.0])
    assert longer.series.iloc[-1] == 0
    assert longer.forecast(1).equals(fit.append([np.nan]).forecast(1))
    with pytest.raises(lmcore.InputError, match="needs positive values"):
        fit.refit().append([0.0])
