import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.stattools import acf, pacf

import lmcore
from lmcore import Arfima, InputError
from lmcore.estimation.maximum import Maximum
from lmcore.estimation.notes import notes_on
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.sample import sample_acf, sample_pacf
from lmcore.results.profile import likelihood_region
from tests import dense


def sample(model, n, missing=0.0, seed=1):
    y = model.simulate(n, seed=seed)
    y[np.random.default_rng(seed + 1000).random(n) < missing] = np.nan
    return y


def warned(fit, words):
    return any(words in sentence for sentence in fit.warnings)


@pytest.mark.parametrize(("p", "q"), [(1, 0), (0, 1), (2, 1)])
def test_arma_with_gaps_agrees_with_statsmodels(p, q):
    y = sample(Arfima(0, [0.9, -0.4], [0.4], mean=3), 400, 0.15)
    ours = lmcore.fit(y, p, q, d=0)
    theirs = ARIMA(y, order=(p, 0, q)).fit(cov_type="approx")
    assert ours.loglike == pytest.approx(theirs.llf, abs=1e-4)
    assert (ours.aic, ours.params["mean"]) == pytest.approx(
        (theirs.aic, theirs.params[0]), abs=1e-3
    )
    assert_allclose(ours.params.iloc[1:-2], theirs.params[1:-1], atol=5e-4)
    assert_allclose(ours.std_err.iloc[1:-2], theirs.bse[1:-1], rtol=5e-3)
    forecast = theirs.get_forecast(5)
    assert_allclose(ours.forecast(5)["mean"], forecast.predicted_mean, atol=2e-3)
    assert_allclose(ours.forecast(5)["se"], forecast.se_mean, atol=2e-3)


@pytest.mark.parametrize("missing", [0.0, 0.2])
@pytest.mark.parametrize("d", [-0.25, 0.8, 1.3])
def test_defaults_recover_d(d, missing):
    fit = lmcore.fit(sample(Arfima(d), 2000, missing))
    assert fit.params["d"] == pytest.approx(d, abs=3 * fit.std_err["d"])
    assert fit.params["d"] == pytest.approx(d, abs=0.06)
    assert warned(fit, "ran into 0.5") == (d > 0.5)


@pytest.mark.parametrize("d", [0.2, 1.1])
def test_regression_maximises_the_dense_likelihood_and_inverts_its_hessian(d):
    n = 150
    x = pd.DataFrame({"price": np.random.default_rng(0).normal(size=n)})
    y = sample(Arfima(d, [-0.5], sigma=0.5, mean=0.3), n, 0.1) + 2 * x["price"].to_numpy()
    fit = lmcore.fit(y, p=1, diff=int(d > 0.5), exog=x)
    assert list(fit.params.index) == ["d", "ar1", "mean", "price", "sigma"]

    def loss(v):
        return -dense.loglike(
            Arfima(v[0], [v[1]], sigma=v[4], mean=v[2]), y - v[3] * x["price"].values
        )

    best = fit.params.to_numpy()
    assert -loss(best) == pytest.approx(fit.loglike, abs=1e-6)
    assert_allclose(optimize.approx_fprime(best, loss, 1e-7) * fit.std_err, 0, atol=1e-3)
    scale = np.outer(fit.std_err, fit.std_err)
    assert_allclose(fit.cov / scale, linalg.inv(approx_hess3(best, loss)) / scale, atol=5e-3)

    future = fit.forecast(2, exog=[[0.0], [0.0]])["mean"]
    assert_allclose(
        fit.forecast(2, exog=[[1.0], [2.0]])["mean"] - future, best[3] * np.array([1, 2])
    )
    assert_allclose(fit.impute()["mean"][~np.isnan(y)], y[~np.isnan(y)], rtol=0)


def test_modified_profile_likelihood_maximises_its_dense_formula():
    y, n = sample(Arfima(0.3), 120), 120

    def loss(d):
        matrix = dense.covariance(Arfima(d), n)
        weights = linalg.solve(matrix, np.ones(n))
        centred = y - weights @ y / weights.sum()
        squares = centred @ linalg.solve(matrix, centred)
        log_determinant = np.linalg.slogdet(matrix)[1]
        return (1 - 2 / n) * log_determinant + (n - 3) * np.log(squares) + np.log(weights.sum())

    expected = optimize.minimize_scalar(loss, bounds=(-0.49, 0.49), options={"xatol": 1e-8}).x
    assert lmcore.fit(y, method="mpl", diff=0).params["d"] == pytest.approx(expected, abs=1e-5)


def test_whittle_minimises_its_plain_formula_and_says_what_it_did_with_gaps():
    y = sample(Arfima(0.2, [0.4]), 1001)
    frequencies = 2 * np.pi * np.arange(1, 501) / 1001
    power = np.abs(np.fft.fft(y)[1:501]) ** 2
    expected = optimize.minimize(
        lambda v: np.log(np.sum(power / Arfima(v[0], [v[1]]).spectrum(frequencies))),
        [0.2, 0.4],
        method="Nelder-Mead",
        options={"xatol": 1e-7},
    ).x
    assert_allclose(lmcore.fit(y, 1, method="whittle").params[:2], expected, atol=1e-4)
    y[5] = np.nan
    assert warned(lmcore.fit(y, 1, method="whittle"), "straight lines")


@pytest.mark.parametrize(
    ("n", "missing", "seed"), [*((284, 0, s) for s in range(4)), (200, 0.4, 9)]
)
def test_the_best_mode_is_found(n, missing, seed):
    y = sample(Arfima(0.3, [0.5], [0.3]), n, missing, seed)
    fit = lmcore.fit(y, 1, 1, diff=0)

    def loss(v):
        return -lmcore.what_if(fit, v[0], [v[1]], [v[2]]).loglike

    for start in ([0.4, 0.2, 0.3], [-0.4, 0.95, 0.3]):
        rival = optimize.minimize(
            loss, start, bounds=[(-0.499, 0.499), (-0.999, 0.999), (-0.9, 0.9)]
        )
        assert fit.loglike >= -rival.fun - 1e-4


def test_a_climb_goes_on_along_a_flat_ridge():
    """The preferred peak is at d = 0.1. Stopping short of it left roots that cancel at -1."""
    fit = lmcore.fit(Arfima(0.2064, [0.6105], [-0.4904]).simulate(284, seed=138), 1, 1)
    assert fit.loglike == pytest.approx(lmcore.fit(fit.series, 1, 1, diff=0).loglike)


def test_a_long_series_full_of_gaps():
    fit = lmcore.fit(sample(Arfima(0.2, [-0.6], [0.3]), 5000, 0.4), 1, 1)
    assert_allclose((fit.params[:3] - [0.2, -0.6, 0.3]) / fit.std_err[:3], 0, atol=3)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_results_do_not_depend_on_units(factor):
    y, x = sample(Arfima(0.2, [0.5], [0.3], mean=50), 300, 0.1), np.cos(np.arange(300))
    plain, scaled = lmcore.fit(y, 1, 1, exog=x), lmcore.fit(y * factor, 1, 1, exog=x / factor)
    units = [1, 1, 1, factor, factor**2, factor]
    assert_allclose(scaled.params / units, plain.params, rtol=1e-6)
    assert_allclose(scaled.std_err / units, plain.std_err, rtol=1e-4)
    assert scaled.loglike + plain.nobs * np.log(factor) == pytest.approx(plain.loglike, abs=1e-7)
    assert lmcore.fit(y, 1, 1, exog=x).params.equals(plain.params)


def test_warnings_name_what_is_wrong():
    noise = sample(Arfima(0), 400)
    assert warned(lmcore.fit(np.diff(noise)), "boundary -0.5")
    assert warned(lmcore.fit(np.diff(noise), q=1, d=0), "boundary of invertibility")
    assert warned(lmcore.fit(noise.cumsum(), p=1, d=0), "try diff=1")
    assert warned(lmcore.fit(sample(Arfima(0, [0.9], [-0.85]), 3000), 1, 1, d=0), "nearly cancel")
    fits = [lmcore.fit(sample(Arfima(0.3, [0.5], [0.3]), 284, seed=s), 1, 1) for s in range(8)]
    assert any(warned(fit, "second mode") for fit in fits)
    assert all(np.isfinite(fit.std_err).all() for fit in fits)


def test_an_unidentified_model_has_a_singular_hessian():
    y = sample(Arfima(0), 300)
    y[1::2] = np.nan  # MA(1) then shows in the variance alone, which σ absorbs
    fit = lmcore.fit(y, q=1, d=0)
    assert warned(fit, "Hessian is singular")
    assert np.isfinite(fit.std_err).all()


def test_non_convergence_is_reported():
    stalled = Maximum(np.array([0.1]), np.eye(1) / 100, converged=False)
    assert "did not converge" in notes_on(stalled, ParameterSpace.of_order(0, 0), 0, 100)[0]


def test_order_selection_keeps_one_diff_and_never_fits_a_larger_model_worse():
    chosen = lmcore.select_order(sample(Arfima(0.3, [-0.6]), 600, 0.05), 1, 1, criterion="bic")
    assert (chosen.best.p, chosen.best.q, chosen.best.d_fixed) == (1, 0, False)
    assert chosen.table["loglike"].idxmax() == "ARFIMA(1,d,1)"
    integrated = lmcore.select_order(sample(Arfima(1.3), 300), 0, 1)
    assert integrated.diff == 1
    assert (integrated.table["d"] >= 0.5).all()


def test_the_profile_peaks_at_the_fit_and_gives_the_likelihood_interval():
    y = sample(Arfima(0.2, [-0.4]), 500)
    fit = lmcore.fit(y, 1)
    profile = lmcore.profile_likelihood(fit)
    assert (profile.idxmax(), profile.max()) == pytest.approx((fit.model.d, fit.loglike))
    _, (ends,) = likelihood_region(profile)
    for d in ends:
        assert fit.loglike - lmcore.fit(y, 1, d=d).loglike == pytest.approx(1.92, abs=0.02)


def test_sample_statistics_agree_with_statsmodels():
    y = sample(Arfima(0.2), 200)
    assert_allclose(sample_acf(y, 10), acf(y, nlags=10))
    assert_allclose(sample_pacf(y, 10), pacf(y, 10, method="ldb"))
    fit = lmcore.fit(y, 1)
    expected = acorr_ljungbox(fit.residuals, [15], model_df=2).iloc[0]
    assert fit.ljung_box(15) == pytest.approx((expected["lb_stat"], 13, expected["lb_pvalue"]))


def test_ljung_box_holds_its_size_with_gaps():
    tests = [lmcore.fit(sample(Arfima(0), 300, 0.3, s), d=0).ljung_box(10) for s in range(300)]
    assert 0.02 < np.mean([test.p_value < 0.05 for test in tests]) < 0.09


Y = sample(Arfima(0.2), 50)
X = np.arange(50.0)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"y": np.ones(50)}, "constant"),
        ({"y": np.full(50, np.nan)}, "missing"),
        ({"y": Y[:6]}, "has 6, and this model needs 10"),
        ({"y": np.append(Y, np.inf)}, "infinite at 50"),
        ({"exog": pd.DataFrame({"a": X, "b": 2 * X + 1})}, "'b' is collinear with the mean, a"),
        ({"exog": np.ones(50)}, "collinear with the mean"),
        ({"exog": X, "diff": 1}, "collinear with the drift"),
        ({"exog": X[:-1]}, "49 rows"),
        ({"exog": np.where(X > 3, np.nan, X)}, "with all its regressors known"),
        ({"exog": pd.DataFrame({"mean": X})}, "already in use"),
        ({"y": pd.Series(Y, X + 1), "exog": pd.Series(X, X + 2)}, "not aligned"),
        ({"y": 3 * X, "exog": X}, "explained exactly"),
        ({"d": 0.7, "diff": 0}, "outside the range"),
        ({"d": 2}, "between -0.5 and 1.5"),
        ({"p": 100}, "at most 24"),
        ({"p": 1.5}, "whole number"),
        ({"method": "best"}, "one of 'exact'"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        lmcore.fit(**{"y": Y} | arguments)


@pytest.mark.parametrize(("y_unit", "x_unit"), [(1, 1e200), (1, 1e-200), (1e100, 1e-100)])
def test_regressors_whose_variance_would_overflow_are_refused(y_unit, x_unit):
    y, x = np.random.default_rng(1).normal(size=(2, 30))
    with pytest.raises(InputError, match="unit"):
        lmcore.fit(y * y_unit, exog=x * x_unit)
