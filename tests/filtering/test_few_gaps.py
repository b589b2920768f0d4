"""The O(nK) recursion against the general one, and both against dense algebra."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg

from lmcore import Arfima, Season
from lmcore.estimation import least_squares
from lmcore.estimation.conditional import conditional_loglike
from lmcore.estimation.likelihood import Likelihood
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.problem import Problem
from lmcore.estimation.regression import prepare
from lmcore.filtering import prediction
from lmcore.filtering.bridge import Bridge
from lmcore.filtering.few_gaps import wave_bends
from lmcore.filtering.integration import carry_weights
from lmcore.filtering.statespace import state_space
from lmcore.terms.observations import observe
from lmcore.terms.spec import Spec

N = 140
TIMES = np.arange(N)
GAPS = {
    "none": [],
    "one": [70],
    "a run, and both ends": [0, 40, 41, 42, 90, N - 2, N - 1],
    "among the starting values": [1, 3, 7, 9, 15, 60],
    "a horizon": [30, *range(N - 20, N)],
}
SEASONAL = Spec.of(p=1, q=1, season=Season(6, p=1, q=1)).factors
SHAPE = [0.3, 0.4, 0.2, 0.5, -0.3]


def regressors():
    angles = np.outer([2 * np.pi / 7.3, 2 * np.pi / 150, 2.9], TIMES)
    others = [TIMES**3 / N**3, TIMES > 80, np.random.default_rng(1).normal(size=N)]
    return np.vstack([np.cos(angles), np.sin(angles), *others])


def series(gaps):
    y = 50 + Arfima(0.7).simulate(N, seed=2)
    y[gaps] = np.nan
    return y


def prepared(y, design, carry):
    return prepare(y, design, ["x"] * len(design), carry, keeps_waves=True)


def by_each_filter(monkeypatch, work):
    found = []
    for is_fast in (True, False):
        monkeypatch.setattr(Bridge, "is_cheaper", lambda *_, answer=is_fast: answer)
        found.append(work())
    return found


def model(lags, noise):
    space = ParameterSpace(SEASONAL, None, lags if noise else None)
    return space.expand(np.array(SHAPE + [0.4] * noise))


@pytest.mark.parametrize("lags", [(), (1,), (1, 6)])
@pytest.mark.parametrize("gaps", GAPS)
def test_predictions_and_fills_are_those_of_the_general_filter(monkeypatch, gaps, lags):
    columns = np.vstack([series(GAPS[gaps]), np.ones(N), TIMES, regressors()])
    system, carry = model(lags, noise=True).system(N), carry_weights(lags)
    for rule in (prediction.predict, prediction.impute):
        fast, general = by_each_filter(monkeypatch, lambda f=rule: f(system, columns, carry))
        assert_allclose(fast.means, general.means, atol=1e-7)
        assert_allclose(fast.variance, general.variance, rtol=1e-8, atol=1e-9)


@pytest.mark.parametrize("lags", [(), (1, 6)])
@pytest.mark.parametrize("ma", [[], [0.4, 0.0, -0.3]])
@pytest.mark.parametrize("gaps", GAPS)
def test_the_reduced_state_takes_over_from_a_long_ar_polynomial(monkeypatch, gaps, ma, lags):
    columns = np.vstack([series(GAPS[gaps]), regressors()])
    system = state_space(0.4, [0.6, *[0.0] * 11, 0.7, -0.42], ma, N)
    assert len(system.reduced) == len(system.decays) + max(len(ma), 1)
    fast, general = by_each_filter(
        monkeypatch, lambda: prediction.predict(system, columns, carry_weights(lags))
    )
    assert_allclose(fast.means, general.means, atol=1e-7)
    assert_allclose(fast.variance, general.variance, rtol=1e-8)


@pytest.mark.parametrize("noise", [False, True])
@pytest.mark.parametrize("lags", [(), (1,), (1, 6)])
@pytest.mark.parametrize("gaps", GAPS)
def test_the_restricted_likelihood_is_the_dense_one(monkeypatch, gaps, lags, noise):
    y, design, carry = series(GAPS[gaps]), regressors(), carry_weights(lags)
    params, seen, reach = model(lags, noise), ~np.isnan(y), len(carry)
    acvf = Arfima(params.d, params.ar, params.ma).acvf(N - reach)
    acvf[: len(params.added)] += params.added
    # Every missing value, and every coefficient, has a flat prior.
    difference = linalg.toeplitz(np.pad([1.0, *-carry], (0, N - reach - 1)), np.eye(N)[0])[reach:]
    factor = linalg.cholesky(linalg.toeplitz(acvf), lower=True)
    stacked = difference @ np.vstack([np.eye(N)[~seen], design, np.nan_to_num(y)]).T
    triangle = np.linalg.qr(linalg.solve_triangular(factor, stacked, lower=True), "r")
    *roots, residual = np.abs(np.diag(triangle))
    free = N - reach - len(roots)
    expected = -np.log(np.diag(factor)).sum() - np.log(roots).sum()
    expected -= free * (1 + np.log(2 * np.pi * residual**2 / free)) / 2
    coefficients = np.linalg.solve(triangle[:-1, :-1], triangle[:-1, -1])[-len(design) :]

    def work():
        restricted = Likelihood(prepared(y, design, carry), None, "restricted")
        point = restricted.at(params)
        return restricted.restricted_loglike(point.loss), point.estimates[:-1]

    for loglike, estimates in by_each_filter(monkeypatch, work):
        assert loglike == pytest.approx(expected, abs=1e-6)
        assert_allclose(estimates, coefficients, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize("shocks", ["normal", "t", "volatile"])
@pytest.mark.parametrize("given", [0, 2, 45])
def test_any_shocks_and_any_given_stretch(monkeypatch, shocks, given):
    design = regressors()[[0, 2, 3, 5, 8] if given else slice(None)]
    data = prepared(series([2, 40, 41, 90]), design, carry_weights([1]))

    def work():
        return Likelihood(data, None, "restricted", given, shocks).at(model((), noise=False))

    fast, general = by_each_filter(monkeypatch, work)
    monkeypatch.setattr(least_squares, "_by_products", lambda *_: None)
    for other in (general, work()):
        assert fast.loss == pytest.approx(other.loss, abs=1e-7)
        assert_allclose(fast.estimates, other.estimates, rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("diff", [0, 1])
@pytest.mark.parametrize("gaps", GAPS)
def test_the_density_of_later_values(monkeypatch, gaps, diff):
    spec = Spec.of(p=1, trend="level", season=[Season(6, q=1, diff=1), Season(15.5, 4)])
    problem = Problem(observe(spec, series(GAPS[gaps]), None))
    shape = np.array([0.2, 0.4, -0.5])
    fast, general = by_each_filter(
        monkeypatch, lambda: conditional_loglike(problem, diff, shape, 42).loglike
    )
    assert fast == pytest.approx(general, abs=1e-7)


@pytest.mark.parametrize("criterion", ["plain", "restricted", "modified"])
@pytest.mark.parametrize("noise", [None, (1, 6)])
@pytest.mark.parametrize("gaps", ["none", "among the starting values"])
def test_the_one_compiled_call_is_the_same_loss(gaps, noise, criterion):
    data = prepared(series(GAPS[gaps]), regressors()[[0, 8]], carry_weights([1, 6]))
    space, found = ParameterSpace(SEASONAL, None, noise), Likelihood(data, None, criterion, 2)
    objective, angles = found.objective(space), np.linspace(-0.6, 0.9, space.size)
    assert objective.__name__ == "directly"
    assert objective(angles) == pytest.approx(found.loss(space.params(angles)), abs=1e-10)
    assert objective(np.pi / 2 * np.array([1, 1, -1, 1, -1, 0][: space.size])) > 1e3


def test_only_waves_are_taken_for_waves():
    times = np.arange(9_000)
    waves = [times**0, times, np.cos(times * 2 * np.pi / 8766), np.sin(times * 2.0), (-1) ** times]
    others = [times**2, times > 8_998, np.sin(times) + 1e-6 * (times == 77), 1.0001**times]
    bends = wave_bends(np.array([times, *waves, *others], dtype=float))
    frequencies = np.array([0, 0, 2 * np.pi / 8766, 2, np.pi])
    assert_allclose(bends[1:6], 4 * np.sin(frequencies / 2) ** 2, rtol=1e-9, atol=1e-20)
    assert np.isnan(bends[[0, 6, 7, 8, 9]]).all()


def test_the_filter_is_chosen_by_cost():
    def is_fast(gaps, lag):
        values = np.zeros((1, 8_760))
        values[0, np.linspace(10, 8_700, gaps).astype(int)] = np.nan
        system = state_space(0.3, [0.0] * (lag - 1) + [0.5], [], 8_760)
        return Bridge(values, np.zeros(0)).is_cheaper(system)

    assert is_fast(5, 1) and is_fast(100, 168)
    assert not is_fast(100, 1) and not is_fast(2_500, 168)


@pytest.mark.parametrize("gaps", ["none", "a run, and both ends"])
def test_the_precision_times_the_values(gaps):
    y, params = series(GAPS[gaps]) - 50, model((), noise=False)
    seen, acvf = ~np.isnan(y), Arfima(params.d, params.ar, params.ma).acvf(N)
    expected = linalg.solve(linalg.toeplitz(acvf)[np.ix_(seen, seen)], y[seen])
    found = prediction.precision_times(params.system(N), y, np.zeros(0))
    assert_allclose(found[seen], expected, atol=1e-7)
