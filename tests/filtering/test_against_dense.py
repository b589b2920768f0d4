import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg

from lmcore import Arfima, InputError
from lmcore.filtering.forward import whiten
from lmcore.filtering.smoother import smooth
from lmcore.filtering.statespace import state_space
from tests import dense

MODELS = {
    "noise": Arfima(0.3, sigma=2.0, mean=5.0),
    "white": Arfima(0.0),
    "arma": Arfima(0.0, [0.7, -0.2], [0.4]),
    "antipersistent": Arfima(-0.49, [], [0.3]),
    "near half": Arfima(0.499),
    "near unit root": Arfima(0.2, [0.99]),
    "alternating": Arfima(0.45, [-0.99], [-0.5]),
    "zero roots": Arfima(0.25, [0.5, 0.0], [0.0, 0.0, 0.0]),
    "double root": Arfima(0.3, [1.6, -0.64], [0.3]),
    "complex roots": Arfima(-0.2, [1.4, -0.98], [0.5, 0.4]),
    "seasonal": Arfima(0.35, [0.0] * 11 + [0.8]),
    "huge variance": Arfima(0.499, [0.99], [0.9]),
    "integrated": Arfima(0.8, [0.4], [0.3], sigma=0.5, mean=0.2),
    "integrated at the edge": Arfima(0.5),
    "random walk": Arfima(1.0),
    "very integrated": Arfima(1.3, [], [-0.4]),
}


def sample(model, n, missing, seed=0):
    y = model.simulate(n, seed=seed)
    y[np.random.default_rng(seed + 1).random(n) < missing] = np.nan
    return y


def tolerance(model):
    return 1e-3 if dense.covariance(model, 1)[0, 0] / model.sigma**2 > 1e4 else 1e-6


def assert_moments(table, mean, variance, accuracy):
    assert_allclose(table["mean"], mean, atol=accuracy, rtol=1e-9)
    assert_allclose(table["se"] ** 2, variance, atol=accuracy, rtol=accuracy)


@pytest.mark.parametrize("missing", [0.0, 0.25])
@pytest.mark.parametrize("name", MODELS)
def test_loglike_of_a_long_series(name, missing):
    model = MODELS[name]
    y = sample(model, 800 if model.diff else 2000, missing)
    assert model.loglike(y) == pytest.approx(dense.loglike(model, y), abs=tolerance(model))


@pytest.mark.parametrize("m", [None, 1, 12])
@pytest.mark.parametrize("name", MODELS)
def test_every_output_with_gaps_at_both_ends(name, m):
    model, steps = MODELS[name], 25
    y = sample(model, 150, 0.2)
    y[:3] = y[60:80] = y[-2:] = np.nan
    accuracy = tolerance(model)
    start = np.isnan(y).argmin() + 1 if model.diff else 0

    assert model.loglike(y, m=m) == pytest.approx(dense.loglike(model, y, m), abs=accuracy)
    mean, variance = dense.moments(model, np.append(y, [np.nan] * steps), m, past_only=True)
    one_step = model.one_step(y, m=m)
    assert_moments(one_step[start:], mean[start:-steps], variance[start:-steps], accuracy)
    assert np.isinf(one_step["se"][:start]).all()
    assert_moments(model.forecast(y, steps, m=m), mean[-steps:], variance[-steps:], accuracy)
    assert_moments(model.impute(y, m=m), *dense.moments(model, y, m), accuracy)


def polynomial(roots):
    return np.atleast_1d(np.poly(roots)).real[1:]


real_root = st.floats(-0.99, 0.99) | st.just(0.0)
root_sets = st.one_of(
    st.lists(real_root, max_size=2),
    st.floats(-0.9, 0.9).map(lambda root: [root, root]),
    st.tuples(st.floats(0, 0.99), st.floats(0.2, 3)).map(
        lambda polar: polar[0] * np.exp(1j * polar[1] * np.array([1, -1]))
    ),
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    d=st.floats(-0.49, 0.499) | st.just(0.0),
    ar_roots=root_sets,
    ma_roots=root_sets,
    n=st.integers(1, 300),
    missing=st.sampled_from([0.0, 0.1, 0.5, 0.9]),
    seed=st.integers(0, 10**6),
)
def test_random_models(d, ar_roots, ma_roots, n, missing, seed):
    model = Arfima(d, -polynomial(ar_roots), polynomial(ma_roots))
    y = sample(model, n, missing, seed)
    assume(not np.isnan(y).all())
    accuracy = tolerance(model)
    assert model.loglike(y) == pytest.approx(dense.loglike(model, y), abs=accuracy)
    assert_moments(model.one_step(y), *dense.moments(model, y, past_only=True), accuracy)
    assert_moments(model.impute(y), *dense.moments(model, y), accuracy)


def test_a_signal_seen_through_a_loading_and_noise():
    model, n, noise = Arfima(0.35, [0.4], [0.2]), 120, 0.7
    rng = np.random.default_rng(3)
    z = rng.normal(size=n) * (rng.random(n) > 0.1)
    y = z * model.simulate(n, seed=4) + rng.normal(size=n)
    y[rng.random(n) < 0.2] = np.nan
    seen = ~np.isnan(y)
    signal = dense.covariance(model, n)
    cross = (signal * z)[:, seen]
    matrix = z[seen, None] * cross[seen] + noise * np.eye(seen.sum())

    system = state_space(model.d, model.ar, model.ma, n)
    (white,), log_determinant = whiten(system, y, loading=z, noise=noise)
    assert log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1], abs=1e-7)
    assert white @ white == pytest.approx(y[seen] @ linalg.solve(matrix, y[seen]), abs=1e-7)
    mean, variance = smooth(system, y, loading=z, noise=noise)
    assert_allclose(mean, cross @ linalg.solve(matrix, y[seen]), atol=1e-7)
    assert_allclose(variance, np.diag(signal - cross @ linalg.solve(matrix, cross.T)), atol=1e-7)


def test_a_model_beyond_double_precision_is_refused():
    with pytest.raises(InputError, match="too close to nonstationary"):
        Arfima(0.499999, [1.9998, -0.99980001]).loglike(np.arange(50.0))
