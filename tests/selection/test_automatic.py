import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lmcore
from lmcore import Arfima, InputError, Season
from lmcore.estimation.values import Parameters
from lmcore.results.fit import internals
from lmcore.selection.objections import objection_to
from lmcore.selection.rules import RULES
from lmcore.selection.scoring import Scorer
from lmcore.terms.observations import observe
from lmcore.terms.spec import Spec

TIMES = np.arange(144)
WAVE = np.sin(2 * np.pi * TIMES / 12)


def monthly(values):
    return pd.Series(values, pd.date_range("2001-01", periods=len(values), freq="MS"))


def noise(n=144, seed=1, d=0.2):
    return Arfima(d).simulate(n, seed=seed)


@pytest.fixture(scope="module")
def sales():
    y = monthly(np.exp(3 + 0.02 * TIMES + 0.3 * WAVE + 0.05 * noise()))
    y.iloc[[0, 5, 70, 71, 143]] = np.nan
    return y


@pytest.fixture(scope="module")
def auto(sales):
    return lmcore.auto_fit(sales)


def test_the_nile_gets_no_term_but_its_turbulent_first_century():
    fit = lmcore.auto_fit(lmcore.datasets.load("nile"))
    assert fit.spec.arguments() == {"trend": "level", "method": "reml", "shocks": "volatile"}
    assert fit.volatility.iloc[:100].mean() > 1.1 * fit.volatility.iloc[100:].mean()


def test_plain_memory_with_dates_seldom_gets_a_needless_term():
    samples = [monthly(noise(300, seed, d)) for d in (0.3, 1.0) for seed in range(3)]
    labels = [lmcore.auto_fit(y).spec.label() for y in samples]
    assert labels.count("ARFIMA(0,d,0) about a level") >= 5


def test_growth_with_a_season_is_found_through_gaps(sales, auto):
    assert auto.spec.arguments() == {
        "transform": "log",
        "trend": "linear",
        "season": Season(12, harmonics=1),
        "method": "reml",
    }
    ahead = np.arange(144, 156)
    truth = np.exp(3 + 0.02 * ahead + 0.3 * np.sin(2 * np.pi * ahead / 12))
    assert auto.forecast(12)["median"].to_numpy() == pytest.approx(truth, rel=0.06)
    pd.testing.assert_series_equal(auto.series, sales)


@pytest.mark.parametrize("seed", range(2))
def test_steady_growth_gets_the_log_and_the_line_which_gain_only_together(seed):
    y = np.exp(0.03 * TIMES[:120] + np.random.default_rng(seed).normal(0, 0.1, 120))
    spec = lmcore.auto_fit(y).spec
    assert (spec.transform.kind, spec.trend.form, spec.shocks) == ("log", "linear", "normal")


def test_the_choice_needs_no_dates_and_ignores_the_unit(sales, auto):
    assert lmcore.auto_fit(1e6 * sales.to_numpy()).spec == auto.spec


def test_the_stated_model_gives_the_same_fit(sales, auto):
    pd.testing.assert_series_equal(lmcore.fit(sales, **auto.spec.arguments()).params, auto.params)


def test_the_search_and_the_reasons_explain_the_choice(auto):
    search = auto.search
    assert search.index.is_unique
    assert search.iloc[0][["transform", "trend", "behind"]].tolist() == ["log", "linear", 0]
    sound = search[search["ruled_out"] == ""]
    assert sound["behind"].iloc[1:].is_monotonic_increasing
    topics = [reason.partition(":")[0] for reason in auto.reasons]
    assert topics[:4] == ["Transform", "Trend", "Season", "Short memory"]
    assert topics[4:] == ["Events", "Shocks", "Explanations", "Forecasts"]
    lead = sound.loc[sound["season"] == "none", "behind"].min() - sound["behind"].min()
    assert f"{lead:,.1f}" in auto.reasons[2]
    assert all(reason.isascii() for reason in auto.reasons)
    assert "Transform: logs" in str(auto.summary())


def test_it_repeats_and_survives_pickling_and_saving(sales, auto, tmp_path):
    steps = []
    again = lmcore.auto_fit(sales, progress=lambda *step: steps.append(step))
    assert steps == sorted(set(steps))
    assert steps[-1][0] == steps[-1][1] == steps[0][1]
    auto.save(tmp_path / "fit.json")
    for other in (again, pickle.loads(pickle.dumps(auto)), lmcore.load_fit(tmp_path / "fit.json")):
        pd.testing.assert_frame_equal(other.search, auto.search)
        assert other.reasons == auto.reasons
        pd.testing.assert_frame_equal(other.forecast(12), auto.forecast(12), check_exact=True)


@pytest.mark.parametrize(
    "held",
    [
        {"p": [1, 12], "q": 0, "season": []},
        {"d": 1.0, "transform": "none", "trend": "level"},
        {"season": Season(12, q=1, diff=1), "diff": 0, "method": "exact"},
        {"transform": "log_return", "p": np.int64(0)},
        {"shocks": "t", "noise": True, "terms": [lmcore.Shift("2003-02")]},
    ],
)
def test_what_is_passed_is_held(sales, held, tmp_path):
    fit = lmcore.auto_fit(sales[6:70], **held)
    assert fit.spec.updated(**held) == fit.spec
    fit.save(tmp_path / "fit.json")
    assert internals(lmcore.load_fit(tmp_path / "fit.json")).choice.held == held


def test_logs_that_would_run_away_are_ruled_out():
    y = np.exp(0.8 * noise(80, d=1.0))
    fit = lmcore.auto_fit(y)
    assert fit.spec.transform.kind != "log"
    assert "would let far forecasts run away" in fit.reasons[0]
    assert lmcore.auto_fit(y, transform="log").spec.transform.kind == "log"


def test_a_number_is_a_period_to_try():
    y = noise() + 2 * np.sin(2 * np.pi * TIMES / 9.5)
    assert [one.period for one in lmcore.auto_fit(y, season=[9.5, 31]).spec.seasons] == [9.5]


def test_a_wandering_season_gets_a_difference():
    y = np.random.default_rng(1).normal(size=(40, 4)).cumsum(axis=0).ravel()
    y += np.random.default_rng(2).normal(size=160)
    assert lmcore.auto_fit(y, season=4).spec.seasons == (Season(4, q=1, diff=1),)


def test_short_memory_is_not_taken_for_long():
    fit = lmcore.auto_fit(Arfima(0, [1.3, -0.6]).simulate(600, seed=1))
    assert (fit.p, fit.q) == (2, 0)
    assert 0 <= fit.params["d"] < 0.2


def test_a_late_step_and_a_regressor_named_trend_are_kept():
    exog = pd.DataFrame({"law": 1.0 * (TIMES > 120), "trend": TIMES / 100})
    fit = lmcore.auto_fit(noise() + 2 * WAVE - 5 * exog["law"], exog=exog, season=12)
    assert fit.spec.seasons == (Season(12, harmonics=1),)
    assert fit.params["law"] == pytest.approx(-5, abs=1)


AWKWARD = {
    "only 5 observed": [3.0, 4.1, 3.7, 5.2, 5.0],
    "only 12 observed": 10 + noise(12),
    "small counts": np.random.default_rng(1).poisson(4, 144),
    "equal 0": np.maximum(noise() - 1, 0),
    "equal 7": np.where(TIMES == 50, 8.0, 7.0),
    "only 3 different": np.random.default_rng(1).integers(1, 4, 144),
    "is missing": np.where(np.random.default_rng(1).random(144) < 0.7, np.nan, noise()),
}


@pytest.mark.parametrize("words", AWKWARD)
def test_an_awkward_series_gets_a_simple_model_and_a_warning(words):
    y = monthly(AWKWARD[words])
    fit = lmcore.auto_fit(y)
    assert any(words in warning for warning in fit.warnings)
    assert fit.p + fit.q <= 1
    forecast, spread = fit.forecast(6), y.max() - y.min()
    assert np.isfinite(forecast.to_numpy()).all()
    assert forecast["mean"].between(y.min() - 2 * spread, y.max() + 2 * spread).all()


@pytest.mark.parametrize(
    ("y", "keywords", "words"),
    [
        ([1.0, 2.0, 4.0], {}, "has 3, and the simplest model needs 5"),
        (np.ones(50), {}, "constant"),
        (np.full(50, np.nan), {}, "missing"),
        (noise(), {"transform": "log"}, "log"),
        (noise(), {"season": "yes"}, "season must be"),
        (noise(), {"season": 1}, "at least 2"),
        (noise(), {"trend": "cubic"}, "trend"),
        (noise(), {"exog": np.ones(144)}, "collinear"),
    ],
)
def test_bad_input_is_named(y, keywords, words):
    with pytest.raises(InputError, match=words):
        lmcore.auto_fit(y, **keywords)


def test_the_score_is_the_density_of_the_later_values():
    y = np.exp(0.1 * noise(60, d=1.0))
    data = observe(Spec.of(d=1, trend="level", transform="log", method="reml"), y, None)
    changes = np.diff(np.log(y))[9:]
    density = stats.norm.logpdf(changes, scale=np.sqrt(np.mean(changes**2))) - np.log(y[10:])
    assert Scorer(10, RULES)(data, ()).log_density == pytest.approx(density.sum())


@pytest.mark.parametrize(
    ("keywords", "named", "words"),
    [
        ({"p": 1, "q": 1}, {"d": 0.4, "ar1": 0.3, "ma1": -0.999}, "boundary"),
        ({"q": 1}, {"d": 1.4, "ma1": -0.95}, "undoes a difference"),
        ({"p": 1, "q": 1}, {"d": 0.4, "ar1": 0.6, "ma1": 0.3}, ""),
    ],
)
def test_unsound_estimates_are_ruled_out(keywords, named, words):
    params = Parameters.of(Spec.of(**keywords), {"mean": 0.0, "sigma": 1.0, **named})
    objection = objection_to(params, Spec.of(), 100, RULES)
    assert words in objection and bool(objection) == bool(words)


def test_a_root_that_is_ruled_out_does_not_cost_the_season_its_harmonics():
    fit = lmcore.auto_fit(lmcore.datasets.load("co2")[:"1968"])
    assert fit.spec.seasons[0].harmonics >= 2 and fit.warnings == []


def test_a_clear_drift_is_forecast_on():
    for seed in range(4):
        y = lmcore.Arfima(1.0, mean=0.5).simulate(80, seed)
        forecast = lmcore.auto_fit(y - y.min() - 1).forecast(12)["mean"]
        assert 0.5 < forecast.diff().mean() / np.diff(y).mean() < 1.2


def test_a_line_bends_only_if_its_slope_has_changed():
    t, x = np.arange(450), noise(450, seed=2)
    straight = [lmcore.auto_fit(noise(150, seed) + 0.05 * t[:150] - 5) for seed in range(20)]
    assert [fit.spec.trend.form for fit in straight].count("linear") >= 17
    bent = lmcore.auto_fit(x + 0.02 * t + 0.02 * np.maximum(t - 300, 0) - 5)
    assert bent.params[["trend", "bend"]].tolist() == pytest.approx([0.02, 0.02], abs=0.006)
    assert "bends for the last third" in bent.summary()


def test_global_temperature_stays_high_and_no_warning_contradicts_the_choice(paper_data):
    fit = lmcore.auto_fit(lmcore.read_series(paper_data / "downloads" / "giss.csv"))
    own, hedged = (x.forecast(120)["mean"].to_numpy() for x in (fit.refit(), fit))
    assert (np.diff(own.reshape(10, 12).mean(axis=1))[1:] > 0).all()
    assert hedged[-12:].mean() > fit.series.iloc[-120:].mean()
    assert fit.findings == []


def test_a_warning_does_not_urge_the_logs_that_the_search_ruled_out():
    fit = lmcore.auto_fit(np.exp(0.3 * noise(80, d=1.0)))
    assert fit.spec.transform.kind == 0.5 and "would let far forecasts run away" in fit.reasons[0]
    chosen, stated = (
        next(found.sentence for found in x.findings if found.remedy) for x in (fit, fit.refit())
    )
    assert 'ruled out transform="log"' in chosen and "run away" in chosen
    assert stated.endswith('Use transform="log".')
