"""Is it really long memory? The rates are in benchmarks/explanations.py; these pin the cases."""

import re

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import macrodata

import lmcore
from lmcore import Arfima, InputError

TIMES = np.arange(400)


def covers(fit, d):
    return any(low <= d <= high for low, high in fit.d_region())


def point(forecast):
    return forecast.get("median", forecast["mean"])


def stepped(seed):
    return np.random.default_rng(seed).normal(size=500) + 2 * (np.arange(500) >= 300)


@pytest.fixture(scope="module")
def aswan():
    return lmcore.auto_fit(lmcore.datasets.load("aswan"))


def test_the_flow_at_aswan_has_a_shift_and_no_memory(aswan):
    assert aswan.conclusion == "whole" and covers(aswan, 0) and not covers(aswan, -0.4)
    assert aswan.verdict().startswith("Long memory is not needed: a shift in 1899 explains")
    step = aswan.series.iloc[28:].mean() - aswan.series.iloc[:28].mean()
    assert aswan.adopt("shifts").events["size"].tolist() == pytest.approx([step])
    table = aswan.explanations
    assert table["explanation"].iloc[0] == "shifts" and table["behind"].iloc[0] == 0
    assert table["behind"].is_monotonic_increasing and len(set(table["explanation"])) == 5


def test_the_minima_of_the_nile_have_long_memory():
    fit = lmcore.auto_fit(lmcore.datasets.load("nile"))
    assert fit.conclusion == "fractional" and covers(fit, 0.4) and not covers(fit, 0)
    assert fit.explanations["d"].iloc[0] == fit.params["d"]


def test_another_explanation_can_be_adopted(aswan):
    walk = aswan.adopt("unit root")
    assert walk.params["d"] == 1 and walk.conclusion is None
    with pytest.raises(InputError, match="shifts"):
        aswan.adopt("sunspots")
    with pytest.raises(InputError, match="auto_fit"):
        walk.adopt("shifts")


def test_no_events_are_sought_if_that_is_asked(aswan):
    fit = lmcore.auto_fit(aswan.series, events=False)
    assert fit.events.empty and "shifts" not in set(fit.explanations["explanation"])
    assert fit.params["d"] > 0.25


def test_a_held_d_leaves_nothing_to_conclude(aswan):
    fit = lmcore.auto_fit(aswan.series, d=0)
    assert fit.conclusion is None and fit.explanations is None and len(fit.events) == 1


@pytest.mark.parametrize("gaps", [0, 0.1])
@pytest.mark.parametrize(
    ("d", "added", "kinds"),
    [
        (0.0, 1.5 * (TIMES >= 200), ["shift"]),
        (0.3, 4.0 * (TIMES >= 200), ["shift"]),
        (0.4, np.bincount([40, 130, 222, 350], [12, -12, 12, 12], 400), ["outlier"] * 4),
    ],
    ids=["small shift", "large shift", "outliers"],
)
def test_events_are_found_and_leave_d_as_it_was(d, added, kinds, gaps):
    missing = (np.random.default_rng(1).random(400) < gaps) & (np.diff(added, prepend=0) == 0)
    clean = pd.Series(Arfima(d).simulate(400, seed=0)).mask(missing)
    fit = lmcore.auto_fit(clean + added)
    assert fit.events["kind"].tolist() == kinds and covers(fit, d)
    assert fit.params["d"] == pytest.approx(lmcore.fit(clean, method="reml").params["d"], abs=0.03)
    assert fit.series.equals(clean + added)


def test_outliers_do_not_use_up_the_values_that_a_short_series_needs():
    y = np.arange(11) + np.random.default_rng(0).normal(0, 0.1, 11)
    y[[4, 7]] += [30, -20]
    fit = lmcore.auto_fit(y)
    assert np.isfinite(fit.forecast(4)).all(axis=None)
    assert fit.search["ruled_out"].str.contains("besides its outliers").any()


@pytest.mark.parametrize("place", [0, 5])
def test_a_freak_value_before_the_score_starts_is_an_outlier_like_any_other(place):
    y = 3 * np.sin(TIMES[:200] * np.pi / 6) + np.random.default_rng(3).normal(size=200)
    fit = lmcore.auto_fit(y + 15 * (TIMES[:200] == place), season=12)
    assert fit.events["start"].tolist() == [place] and fit.spec.shocks == "normal"
    assert lmcore.auto_fit(y, season=12).events.empty


def test_a_shift_on_a_line_needs_no_memory_and_noise_does_not_blur_d():
    y = 0.05 * TIMES[:200] + 5 * (TIMES[:200] > 120) + np.random.default_rng(0).normal(size=200)
    fit = lmcore.auto_fit(y)
    assert fit.verdict().startswith("Long memory is not needed: a trend that shifts at 121")
    assert fit.conf_int().loc["d"].abs().max() < 0.4


def test_a_change_of_spread_is_volatility_and_no_event():
    shocks = np.random.default_rng(1).normal(size=400) * np.where(TIMES < 300, 1, 4)
    fit = lmcore.auto_fit(lmcore.fractional_integrate(shocks, 0.3))
    assert fit.spec.shocks == "volatile" and fit.events.empty and covers(fit, 0.3)


def test_noise_is_found_and_allowed_for():
    y = Arfima(0.4).simulate(3_000, seed=2) + 1.5 * np.random.default_rng(0).normal(size=3_000)
    assert lmcore.fit(y).conf_int().loc["d"].max() < 0.35
    assert covers(lmcore.auto_fit(y), 0.4)


@pytest.mark.parametrize("model", [Arfima(0, [0.2]), Arfima(0, [0.9]), Arfima(1, ma=[-0.5])])
def test_a_whole_d_is_not_called_fractional(model):
    assert "fractional" not in [lmcore.auto_fit(model.simulate(400, k)).conclusion for k in (2, 3)]


def test_a_persistent_autoregression_gets_a_fair_score():
    rate = macrodata.load_pandas().data["unemp"].iloc[1:].to_numpy()
    fit = lmcore.auto_fit(rate, season=[])
    assert fit.conclusion == "whole" and covers(fit, 0)
    assert fit.explanations.set_index("explanation")["behind"]["short memory"] < 4


@pytest.mark.parametrize("events", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_summary_of_a_step_does_not_contradict_itself(seed, events):
    fit = lmcore.auto_fit(stepped(seed), events=events)
    lower, upper = fit.conf_int().to_numpy().T
    assert ((lower <= fit.params) & (fit.params <= upper)).all()
    assert "standard errors" not in " ".join(fit.reasons)
    assert "long memory in the changes" not in fit.verdict()
    assert not re.search(r"diff=|d is (\S+) instead of \1", " ".join(fit.warnings))
    assert (fit.params["d"] < 0.15) == events


def test_an_incomplete_last_month_may_be_an_outlier_or_a_shift():
    rng, t = np.random.default_rng(0), np.arange(72)
    logs = 0.005 * t + 0.15 * np.sin(t * np.pi / 6) + rng.normal(0, 0.01, 72).cumsum()
    y = pd.Series(1000 * np.exp(logs + rng.normal(0, 0.02, 72)))
    y.index = pd.date_range("2018", periods=72, freq="MS")
    fit = lmcore.auto_fit(y[:60] * np.where(t[:60] == 59, 0.1, 1))
    forecast = fit.forecast(12)
    assert point(forecast).iloc[-1] == pytest.approx(y.iloc[-1], rel=0.2)
    assert (
        0 <= forecast["lower"].iloc[0] < 0.2 * y.iloc[60] < y.iloc[60] < forecast["upper"].iloc[0]
    )
    assert "may be an outlier or the start of a shift" in fit.summary()
    assert "narrower" not in fit.summary()


def test_a_year_of_collapse_spoils_neither_the_forecasts_in_it_nor_the_season_after_it():
    t, index = np.arange(156), pd.date_range("2012", periods=156, freq="MS")
    logs = 0.003 * t + 0.2 * np.sin(t * np.pi / 6) + np.random.default_rng(2).normal(0, 0.02, 156)
    y = pd.Series(1000 * np.exp(logs), index)
    y["2020-03":"2021-02"] *= [0.5, 0.04, 0.08, 0.2, 0.35, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9]
    during = point(lmcore.auto_fit(y[:"2020-04"]).forecast(12)).iloc[-1]
    assert during == pytest.approx(y["2021-04-01"], rel=0.2)
    masked = y.mask((index >= "2020-03") & (index <= "2021-02"))
    own, ideal = (
        (point(lmcore.auto_fit(x[:"2023"]).forecast(12)) - y["2024":]).abs().mean()
        for x in (y, masked)
    )
    assert own < 1.2 * ideal
