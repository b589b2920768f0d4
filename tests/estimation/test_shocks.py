"""t shocks and their moving scale, against plain SciPy and against the model's own paths."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize, special, stats

import lmcore
from lmcore.estimation import shocks as fitting
from lmcore.estimation.shock_descent import PULL, objective

TRUTH = {"df": 5.0, "persistence": 0.95, "reaction": 0.08}


def driven(shape, rng, df, persistence=0.0, reaction=0.0, log_scale=0.0):
    """Shocks by (time, path), straight from the model's equations."""
    z = rng.standard_t(df, shape)
    shocks = np.empty(shape)
    for t in range(shape[0]):
        shocks[t] = np.exp(log_scale) * z[t]
        log_scale = persistence * log_scale + reaction * ((df + 1) / (df / z[t] ** 2 + 1) - 1)
    return shocks


def series(n, seed, d=0.3):
    return 4 + lmcore.fractional_integrate(driven((n,), np.random.default_rng(seed), **TRUTH), d)


def scales(shocks, elapsed, sigma, df, persistence=0.0, reaction=0.0):
    logs = [0.0]
    for shock, steps in zip(shocks.tolist(), elapsed, strict=True):
        square = (shock / sigma) ** 2 * np.exp(-2 * logs[-1])
        log = persistence * logs[-1] + reaction * ((df + 1) * square / (df + square) - 1)
        logs.append(log * persistence ** (steps - 1))
    return sigma * np.exp(logs)


@pytest.mark.parametrize("free", [1, 3])
@pytest.mark.parametrize("integrated", [0.0, 2.0])
def test_the_objective_and_its_gradient(free, integrated):
    rng = np.random.default_rng(free)
    residuals, elapsed = rng.standard_t(4, 60), rng.choice([1.0, 1.0, 2.0, 5.0], 60)
    basis, (low, high, usual) = linalg.orth(rng.normal(size=(60, 2))).T.copy(), fitting._RANGES

    def plain(point):
        shocks, logits = residuals - point[:2] @ basis, point[3:]
        inverse_df, *rest = low[:free] + (high - low)[:free] * special.expit(logits)
        scale = scales(shocks, elapsed, np.exp(point[2]), 1 / inverse_df, *rest)[:-1]
        return (
            -stats.t.logpdf(shocks, 1 / inverse_df, scale=scale).sum()
            + integrated * np.log(np.mean(scale**-2.0)) / 2
            + PULL * np.sum((logits - usual[:free]) ** 2) / 2
        )

    point = rng.normal(0, 0.7, 3 + free)
    value, gradient = objective(point, residuals, basis, elapsed, fitting._RANGES, integrated)
    assert value == pytest.approx(plain(point), abs=1e-9)
    slopes = [(plain(point + h) - plain(point - h)) / 2e-5 for h in 1e-5 * np.eye(len(point))]
    assert_allclose(gradient, slopes, atol=1e-5)


@pytest.mark.parametrize("kind", ["t", "volatile"])
def test_the_maximum_and_its_errors_are_those_of_a_plain_search(kind):
    y = series(300, seed=3)
    y[[20, 21, 22, 150]] = np.nan
    fit, seen = lmcore.fit(y, shocks=kind, diff=0), np.flatnonzero(~np.isnan(y))
    start, sizes = fit.params.to_numpy(), fit.std_err.to_numpy()

    def loss(moves):
        d, mean, *rest = start + sizes * moves
        factor = linalg.cholesky(lmcore.Arfima(d).acvf(300)[abs(seen - seen[:, None])], lower=True)
        white = linalg.solve_triangular(factor, y[seen] - mean, lower=True)
        scale = scales(white, np.diff(seen, append=300), *rest)[:-1]
        return np.log(np.diag(factor)).sum() - stats.t.logpdf(white, rest[1], scale=scale).sum()

    size = len(start)
    assert fit.loglike == pytest.approx(-loss(np.zeros(size)), abs=1e-6)
    best = optimize.minimize(loss, np.full(size, 0.2), bounds=[(-0.5, 0.5)] * size, tol=1e-6)
    assert -best.fun - fit.loglike < 0.01
    assert np.abs(best.x).max() < 0.15
    steps = 0.01 * np.eye(size)
    hessian = [
        [loss(a + b) - loss(a - b) - loss(b - a) + loss(-a - b) for a in steps] for b in steps
    ]
    assert_allclose(np.sqrt(np.diag(np.linalg.inv(np.array(hessian) / 4e-4))), 1, atol=0.1)


@pytest.fixture(scope="module")
def volatile():
    return lmcore.fit(series(3000, seed=1), shocks="volatile")


def test_the_parameters_are_recovered(volatile):
    for name, value in (TRUTH | {"d": 0.3, "sigma": 1.0}).items():
        assert abs(volatile.params[name] - value) < 3 * volatile.std_err[name]


@pytest.mark.parametrize(("kind", "d"), [("t", 0.3), ("volatile", 0.3), ("volatile", 1.0)])
@pytest.mark.parametrize("ending", [0.0, 9.0])
def test_intervals_hold_their_share_of_the_models_own_paths(kind, d, ending):
    y = series(1000, seed=2, d=d)
    fit = lmcore.fit(y, d=d, shocks=kind)
    for sign in (1, -1) * 3:  # a calm ending, or a wild one
        fit = fit.append([fit.forecast(1)["mean"].iloc[0] + sign * ending])
    steps, named = 60, fit.params.filter(list(TRUTH)).to_dict()
    forecast = fit.forecast(steps, level=[0.5, 0.8, 0.95, 0.99])
    now = fit.append([np.nan]).volatility.iloc[-1] / fit.params["sigma"]
    shocks = driven((steps, 30_000), np.random.default_rng(5), **named, log_scale=np.log(now))
    weights = np.tril(linalg.toeplitz(fit.model.psi(steps)))
    errors = np.abs(fit.params["sigma"] * weights @ shocks)
    for level, margin in {50: 0.025, 80: 0.015, 95: 0.007, 99: 0.004}.items():
        reach = (forecast[f"upper_{level}"] - forecast["mean"]).to_numpy()
        assert_allclose((errors < reach[:, None]).mean(axis=1), level / 100, atol=margin)


def test_append_carries_the_scale_on_without_looking_ahead(volatile):
    y = volatile.series
    early = volatile.apply(y[:2000])
    assert early.append(y[2000:]).volatility.equals(volatile.volatility)
    assert_allclose(early.volatility, volatile.volatility[:2000], rtol=1e-6)
    stormy = volatile.append([30, -30, 30, -30])
    assert stormy.volatility.iloc[-1] > 2 * stormy.volatility.iloc[-4]
    assert stormy.forecast(1)["se"].iloc[0] > 2 * volatile.forecast(1)["se"].iloc[0]


def test_a_fill_is_as_wide_as_its_neighbourhood_is_wild():
    y = np.random.default_rng(1).normal(size=600) * np.repeat([1, 5, 1], 200)
    y[[100, 300]] = np.nan
    widths = lmcore.fit(y, shocks="volatile").impute()["se"][[100, 300]]
    assert_allclose(widths, [1, 5], rtol=0.35)


def test_under_a_log_the_mean_is_that_of_a_lognormal_with_the_same_interval():
    fit = lmcore.fit(np.exp(series(300, seed=1) / 5), transform="log", shocks="t")
    row = fit.forecast(3).iloc[-1]
    law = stats.lognorm(np.log(row["upper"] / row["median"]) / special.ndtri(0.975))
    assert_allclose(row[["mean", "se"]], row["median"] * np.array([law.mean(), law.std()]))
    assert "have no mean" in fit.summary()
    total = fit.forecast_total(3)
    assert total["se"] == pytest.approx((total["upper"] - total["lower"]) / 3.92, rel=1e-3)


@pytest.mark.parametrize("d", [0.3, 0.9])
def test_noise_no_longer_hides_d(d):
    y = lmcore.Arfima(d).simulate(4000, seed=1)
    noisy = y + np.random.default_rng(9).normal(0, 1.5, 4000)
    fit = lmcore.fit(noisy, noise=True)
    assert lmcore.fit(noisy).params["d"] < d - 0.12
    for name, value in {"d": d, "noise": 1.5, "sigma": 1.0}.items():
        assert abs(fit.params[name] - value) < 3 * fit.std_err[name]
    assert np.std(noisy - fit.components()["noise"] - y) < 0.95


def test_noise_that_cannot_be_told_from_the_signal_is_no_larger_than_both():
    y = np.random.default_rng(3).normal(size=200)
    lower, upper = lmcore.fit(y, noise=True, method="reml").conf_int().loc["noise"]
    assert lower == 0
    assert 0.9 < upper / y.std() < 1.15


@pytest.mark.parametrize(
    ("method", "part"),
    [
        *((method, {"shocks": "t"}) for method in ("truncated", "mpl", "whittle", "ar")),
        ("sparse_ar", {"noise": True}),
    ],
)
def test_a_method_that_cannot_take_a_part_names_one_that_can(method, part):
    with pytest.raises(lmcore.InputError, match=f"{method}' cannot take .* Use method='exact'"):
        lmcore.fit(series(100, seed=1), method=method, **part)


def test_shocks_that_are_mostly_the_same_are_refused():
    y = 5.0 * (np.random.default_rng(1).random(200) < 0.1)
    for tied in (y, y.cumsum()):
        with pytest.raises(lmcore.InputError, match="most of its values or changes are the same"):
            lmcore.fit(tied, shocks="t")


def test_a_reaction_at_its_limit_is_noted():
    rates, prices = (lmcore.datasets.load(name) for name in ("tbill", "us_cpi"))
    wild, tame = (lmcore.fit(y, d=1, trend="level", shocks="volatile") for y in (rates, prices))
    assert wild.notes[-1].startswith("reaction is at its limit of 0.25") and not tame.notes


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", ["exact", "reml"])
def test_noise_on_white_noise_has_a_huge_error_and_a_note(method):
    fit = lmcore.fit(series(100, seed=1), d=0, noise=True, method=method)
    assert np.isfinite(fit.cov.to_numpy()).all() and fit.std_err["noise"] > 100 * fit.series.std()
    assert [note[:23] for note in fit.notes] == ["The Hessian is singular"]


def test_df_leaves_normal_shocks_open_and_says_when_it_is_at_its_limit():
    rng = np.random.default_rng(3)
    normal, cauchy = (lmcore.fit(rng.standard_t(df, 300), shocks="t") for df in (1e6, 1))
    lower, upper = normal.conf_int().loc["df"]
    assert (lower > 4, upper, normal.notes) == (True, 200, ())
    assert "df is at its limit" in cauchy.notes[-1]
