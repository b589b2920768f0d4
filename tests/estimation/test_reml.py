"""The choice between the two ranges of d, and intervals that allow for estimation."""

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import lmcore
from lmcore import Arfima, Season
from lmcore.estimation.problem import Problem
from lmcore.estimation.ranges import RestrictedRange
from lmcore.results.fit import internals
from lmcore.results.loading import from_json
from tests.terms.dense_terms import Dense

MIMICKED = Arfima(0.55).simulate(500, seed=3)


@pytest.mark.parametrize("method", ["exact", "reml", "mpl", "whittle", "ar"])
def test_an_ar_root_does_not_hide_nonstationarity(method):
    fit = lmcore.fit(MIMICKED, p=1, method=method)
    assert fit.diff == 1
    assert_allclose(fit.params, lmcore.fit(MIMICKED, 1, diff=1, method=method).params, atol=1e-3)
    assert "cannot tell this from a second peak of the likelihood, d = -0.4" in fit.verdict()
    assert from_json(fit.to_json()).verdict() == fit.verdict()


@pytest.mark.parametrize("seed", [7, 20, 35])  # Whittle runs into the limit on these
def test_a_long_series_near_one_half_ends_where_a_search_below_it_does(seed):
    y = Arfima(0.49, [0.5], [0.3]).simulate(2_500, seed=seed)
    fit = lmcore.fit(y, 1, 1)
    assert fit.loglike == pytest.approx(lmcore.fit(y, 1, 1, diff=0).loglike, abs=1e-6)


def test_a_stated_range_keeps_its_highest_maximum():
    assert lmcore.fit(MIMICKED, p=1).params["d"] == pytest.approx(0.55, abs=0.1)
    assert lmcore.fit(MIMICKED, p=1, diff=0).params["d"] == pytest.approx(-0.43, abs=0.01)


@pytest.mark.parametrize(
    ("model", "most"), [(Arfima(0.55), 3), (Arfima(1.0, mean=0.1), 3), (Arfima(0, [0.9]), 3)]
)
def test_the_range_is_seldom_misread(model, most):
    estimates = [lmcore.fit(model.simulate(500, seed), p=1).params["d"] for seed in range(25)]
    assert np.count_nonzero(np.abs(np.subtract(estimates, model.d)) > 0.5) <= most


def test_the_yen_is_a_random_walk_to_fit_and_to_order_search():
    yen = np.log(lmcore.datasets.load("yen_monthly"))
    assert "like a random walk" in lmcore.fit(yen, p=1).verdict()
    assert lmcore.select_order(yen, 1, 1).diff == 1
    assert lmcore.select_order(MIMICKED, 1, 1).best.params["d"] == pytest.approx(0.55, abs=0.1)


@pytest.mark.parametrize("trend", ["zero", "level", "linear"])
@pytest.mark.parametrize("season", [None, Season(4, harmonics=1), Season(4, diff=1)])
def test_the_restricted_likelihood_is_continuous_at_one_half(trend, season):
    y = Arfima(0.5).simulate(120, seed=1)
    y[[0, 2, 50]] = np.nan
    fit = lmcore.fit(y, trend=trend, season=season, d=0)
    problem, sides = Problem(internals(fit).data.under(fit.spec.updated(d=None))), []
    for diff, d in ((0, 0.49999), (1, -0.49999)):
        side = RestrictedRange(problem, diff)
        sides.append(side.loglike(side.surface.holding(d).loss(np.zeros(0))))
    assert sides[0] == pytest.approx(sides[1], abs=0.01)


def test_the_interval_for_d_is_the_dense_likelihood_ratio_region_across_one_half():
    y = Arfima(0.45).simulate(120, seed=4)
    y[20:30] = np.nan
    fit = lmcore.fit(y, method="reml", trend="level")

    def profile(d):
        def loss(log_sigma):
            params = fit.params.reindex(["d", "mean", "sigma"]).fillna(0.0)
            params[["d", "sigma"]] = d, np.exp(log_sigma)
            return -Dense(params.drop(["mean"] if d >= 0.5 else []), y).loglike(restricted=True)

        return -scipy.optimize.minimize_scalar(loss, (-0.1, 0.1), tol=1e-4).fun

    lower, upper = fit.conf_int().loc["d"]
    assert lower < 0.5 < upper
    top = profile(fit.params["d"])
    assert [top - profile(lower), top - profile(upper)] == pytest.approx([1.92, 1.92], abs=0.05)
    assert lmcore.profile_likelihood(fit, points=9).max() == pytest.approx(top, abs=1e-3)


def test_with_d_held_at_zero_the_intervals_are_students():
    y = np.random.default_rng(1).normal(5, 2, 15)
    fit = lmcore.fit(y, d=0, method="reml")
    mean = scipy.stats.t(14, y.mean(), scipy.stats.sem(y))
    assert_allclose(fit.conf_int().loc["mean"], mean.interval(0.95))
    following = scipy.stats.t(14, y.mean(), y.std(ddof=1) * np.sqrt(1 + 1 / 15))
    expected = [y.mean(), following.std(), *following.interval(0.95)]
    assert_allclose(fit.forecast(1).iloc[0], expected)
    assert fit.pvalues["mean"] == pytest.approx(scipy.stats.ttest_1samp(y, 0).pvalue)


def test_paths_forecasts_and_filled_values_all_allow_for_estimation():
    y = np.exp(Arfima(0.35, [0.4], sigma=0.2).simulate(80, seed=2))
    y[30:45] = np.nan
    fit, plain = (lmcore.fit(y, p=1, transform="log", method=name) for name in ("reml", "exact"))
    forecast, paths = fit.forecast(30), fit.simulate(30, paths=40_000, seed=1)
    inside = paths.ge(forecast["lower"], axis=0) & paths.le(forecast["upper"], axis=0)
    assert_allclose(inside.mean(axis=1), 0.95, atol=0.005)
    assert forecast["se"].iloc[-1] > 1.1 * plain.forecast(30)["se"].iloc[-1]
    assert (fit.impute()["se"][30:45] > plain.impute()["se"][30:45]).all()
    assert "method='reml'" in plain.summary()
    assert "too narrow" not in fit.summary()


def test_a_region_in_two_pieces_is_shown_in_pieces():
    fit = lmcore.fit(MIMICKED, p=1, method="reml")
    (first, _), (_, last) = fit.d_region()
    assert fit.conf_int().loc["d"].tolist() == [first, last]
    assert "The 95% region for d also holds -0.50 to" in fit.summary()


def test_an_explosive_series_has_one_likelihood_and_a_warning():
    y = scipy.signal.lfilter([1], [1, -1.1], np.random.default_rng(1).normal(size=200))
    for diff in (0, 1):
        fit = lmcore.fit(y, 3, 1, diff=diff)
        assert fit.loglike == pytest.approx(fit.model.loglike(y), abs=0.01)
        assert any("explosive" in note for note in fit.notes)


@pytest.mark.parametrize("seed", range(4))
def test_a_root_on_the_circle_does_not_end_the_search(seed):
    model = Arfima(-0.3, [0.4, -0.85], np.poly([-0.99, -0.8, 0.35])[1:])
    y = model.simulate(400, seed)
    fit = lmcore.fit(y, 2, 3, diff=0)
    surface = Problem(internals(fit).data).surface(0)
    from_truth = surface.climb([surface.space.angles(np.r_[model.d, model.ar, model.ma])])[0]
    assert surface.loss(surface.space.angles(fit.params.to_numpy()[:6])) < from_truth.value + 0.01


def test_roots_that_stand_in_for_a_trend_do_not_blow_up_the_intervals():
    y = lmcore.datasets.load("co2").resample("MS").mean()[:400]
    terms = {"p": 1, "q": 1, "d": 1, "trend": "level", "season": Season(12, harmonics=2)}
    ours, plain = (lmcore.fit(y, method=name, **terms).forecast(12) for name in ("reml", "exact"))
    assert_allclose(ours["se"], plain["se"], rtol=0.1)


def test_a_drift_is_not_left_to_an_ar_root():
    for seed in range(6):
        y = Arfima(0.6, [0.5]).simulate(150, seed) + 0.5 * np.arange(150)
        assert lmcore.fit(y, p=1).diff == 1


@pytest.mark.parametrize("order", [(0, 0), (1, 0), (0, 1)])
def test_an_exact_line_is_said_to_be_one(order):
    assert "explained exactly by the drift" in " ".join(lmcore.fit(np.arange(60.0), *order).notes)
    assert lmcore.fit(np.arange(60.0), *order, diff=1, trend="level").params["d"] > 0.5
