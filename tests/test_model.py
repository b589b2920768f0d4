import dataclasses

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, linalg, special
from statsmodels.tsa import arima_process

import lmcore
from lmcore import Arfima, InputError
from lmcore.process import simulation
from lmcore.process.levinson import coefficients_from_partials, partials_from_coefficients
from tests import dense

MIXED = Arfima(0.3, [0.5, -0.2], [0.4], sigma=1.5)


@pytest.mark.parametrize("model", [MIXED, Arfima(-0.4, [0.9]), Arfima(0.45, [], [-0.7, 0.2])])
@pytest.mark.parametrize("lag", [0, 1, 7])
def test_autocovariance_is_the_transform_of_the_spectrum(model, lag):
    def smooth_part(w):
        w = max(w, 1e-12)
        return 2 * model.spectrum(w) * np.cos(lag * w) * w ** (2 * model.d)

    integral, _ = integrate.quad(smooth_part, 0, np.pi, weight="alg", wvar=(-2 * model.d, 0))
    assert model.acvf(8)[lag] == pytest.approx(integral, rel=1e-7)


def test_arma_agrees_with_statsmodels():
    model, ar, ma = Arfima(0, [0.5, -0.2], [0.4], sigma=2), [1, -0.5, 0.2], [1, 0.4]
    assert_allclose(model.acvf(20), arima_process.arma_acovf(ar, ma, 20, sigma2=4), atol=1e-13)
    assert_allclose(model.psi(20), arima_process.arma2ma(ar, ma, 20), atol=1e-14)
    assert_allclose(model.pi(20), arima_process.arma2ar(ar, ma, 20), atol=1e-14)
    assert_allclose(model.pacf(20), arima_process.arma_pacf(ar, ma, 20), atol=1e-13)


@pytest.mark.parametrize("d", [0, 1e-300])  # the ARMA shortcut, and the general way
def test_a_root_near_the_circle_loses_no_digits(d):
    assert_allclose(Arfima(d, [0.999]).acvf(3), 0.999 ** np.arange(3) / (1 - 0.999**2), rtol=1e-12)


def test_fractional_noise_has_its_closed_forms():
    d, k = 0.35, np.arange(1, 50)
    assert_allclose(Arfima(d).pacf(50)[1:], d / (k - d))
    assert_allclose(Arfima(d).psi(50)[1:], special.binom(k + d - 1, k))


def test_psi_and_pi_are_inverses():
    assert_allclose(np.convolve(MIXED.psi(60), MIXED.pi(60))[:60], np.eye(60)[0], atol=1e-14)


def test_partial_autocorrelations_round_trip():
    partials = np.array([0.9, -0.5, 0.3, 0.7, -0.2])
    coefficients = coefficients_from_partials(partials)
    assert_allclose(Arfima(0, coefficients).pacf(6)[1:], partials)
    assert_allclose(partials_from_coefficients(coefficients), partials)


class Impulse:
    """Stands in for a generator, to read off the linear map from noise to path."""

    def __init__(self, position):
        self.position = position

    def standard_normal(self, size):
        self.size = size
        return np.eye(1, size, self.position)[0]


@pytest.mark.parametrize(
    ("model", "embeds"), [(Arfima(0.3, [0.5], [0.3]), True), (Arfima(0.45, [0.8], [0.999]), False)]
)
def test_simulation_has_exactly_the_models_covariance(model, embeds):
    n, probe = 12, Impulse(0)
    circle = simulation._half_circle(n + simulation._SPARE_LAGS)
    assert (simulation._embed(model.acvf(circle)).min() >= 0) == embeds
    simulation.simulate(model.d, model.ar, model.ma, n, probe)
    rows = np.array(
        [simulation.simulate(model.d, model.ar, model.ma, n, Impulse(k)) for k in range(probe.size)]
    )
    assert_allclose(rows.T @ rows, linalg.toeplitz(model.acvf(n)), rtol=1e-11)


def test_simulation_is_seeded_and_carries_the_mean_and_scale():
    unit = Arfima(0.2).simulate(30, seed=1)
    assert_allclose(Arfima(0.2, sigma=3, mean=10).simulate(30, seed=1), 10 + 3 * unit)
    assert_allclose(Arfima(1.2).simulate(30, seed=1), unit.cumsum())


@pytest.mark.parametrize("d", [-0.45, 0.0, 0.3, 0.5, 1.0, 1.4])
def test_fractional_difference_round_trips_and_keeps_the_mean(d):
    y = pd.Series(Arfima(0.3, mean=5).simulate(3000, seed=2), range(100, 3100))
    differenced = lmcore.fractional_difference(y, d)
    assert_allclose(differenced, np.convolve(y, Arfima(d).pi(3000))[:3000], atol=1e-11)
    pd.testing.assert_series_equal(
        lmcore.fractional_integrate(differenced, d), y, atol=1e-10, rtol=0
    )


def test_gap_mspe_is_the_limit_of_a_long_past():
    model, past = Arfima(0.1, [0.5], [0.3], sigma=2), 1500
    y = np.zeros(past + 200)
    y[past : past + 7] = np.nan
    _, variance = dense.moments(model, y, past_only=True)
    assert_allclose(model.gap_mspe(7, 200), variance[past:], rtol=1e-4)


@pytest.mark.parametrize(
    ("index", "following"),
    [
        (pd.date_range("2020-01-01", periods=4, freq="MS"), pd.Timestamp("2020-05-01")),
        (pd.to_datetime([f"2020-0{k}-15" for k in range(1, 5)]), pd.Timestamp("2020-05-15")),
        (pd.bdate_range("2024-01-02", periods=4), pd.Timestamp("2024-01-08")),
        (pd.period_range("2020Q1", periods=4, freq="Q"), pd.Period("2021Q1")),
        (pd.Index([1900, 1910, 1920, 1930]), 1940),
    ],
)
def test_forecasts_continue_the_index(index, following):
    assert MIXED.forecast(pd.Series([1.0, 2, np.nan, 3], index), 2).index[0] == following


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Arfima(0.2, [1.01]), "not stationary"),
        (lambda: Arfima(0.2, [0.5, 0.5]), "not stationary"),
        (lambda: Arfima(0.2, [], [-1.0]), "not invertible"),
        (lambda: Arfima(1.5), "between -0.5 and 1.5"),
        (lambda: Arfima(np.nan), "finite"),
        (lambda: Arfima(0.2, sigma=0), "positive"),
        (lambda: Arfima(0.2, sigma=1e200), "cannot be squared"),
        (lambda: MIXED.loglike([1.0, 1e200]), "too many sigmas"),
        (lambda: Arfima(0.7).acvf(5), "not stationary"),
        (lambda: MIXED.loglike([1.0, np.inf]), "infinite at 1"),
        (lambda: MIXED.loglike([np.nan, np.nan]), "missing"),
        (lambda: MIXED.loglike(["a", "b"]), "real numbers"),
        (lambda: MIXED.loglike(pd.Series([1.0, 2, 3], [1, 2, 5])), "skips after 2"),
        (lambda: MIXED.loglike(pd.Series([1.0, 2, 3], [3, 2, 1])), "ascending"),
        (lambda: MIXED.forecast([1.0], 10**6), "at most 10,000"),
        (lambda: MIXED.one_step([1.0], level=95), "between 0 and 1"),
        (lambda: MIXED.one_step([1.0], m=0), "at least 1"),
        (lambda: lmcore.fractional_difference([1, np.nan], 0.3), "at 1 is missing"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_model_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        MIXED.d = 0.1


@pytest.mark.parametrize("gaps", [0, 2])
def test_a_prediction_with_no_data_before_it_is_exactly_the_mean(gaps):
    model = Arfima(0.2, ma=[0.3])
    for seed in range(10):
        y = np.append([np.nan] * gaps, model.simulate(60, seed=seed))
        assert (model.one_step(y)["mean"].iloc[: gaps + 1] == 0).all()
        fitted = lmcore.fit(y, diff=0, trend="zero").one_step()["mean"]
        assert (fitted.iloc[: gaps + 1] == 0).all()
        assert fitted.iloc[gaps + 1] != 0
