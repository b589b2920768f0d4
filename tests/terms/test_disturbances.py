"""Seeded combinations of events, noise and shocks with the other terms, against plain algebra."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import lmcore
from lmcore import Outlier, Season, Shift
from lmcore.estimation.problem import Problem
from lmcore.results.fit import internals
from lmcore.results.loading import from_json
from tests.terms.dense_terms import Dense

N, STEPS = 90, 8
SEASONS = [None, Season(12, harmonics=1), Season(4, p=1), Season(4, q=1, diff=1), None]
# There and back, and the log of the slope.
SCALES = {
    None: (lambda y: y, lambda z: z, lambda y: 0 * y),
    "log": (np.log, np.exp, lambda y: -np.log(y)),
    0.5: (lambda y: 2 * np.sqrt(y) - 2, lambda z: (1 + z / 2) ** 2, lambda y: -np.log(y) / 2),
    "logit": (special.logit, special.expit, lambda y: -np.log(y * (1 - y))),
}


class Case:
    def __init__(self, seed, **stated):
        rng = np.random.default_rng([7, seed])

        def pick(*options):
            return options[rng.integers(len(options))]

        self.season, diff, t = SEASONS[seed % len(SEASONS)], pick(0, 1), np.arange(N)
        shocks = rng.standard_t(4, N) * np.exp(0.6 * np.sin(t / 9))
        z = lmcore.fractional_integrate(shocks, 0.3 + 0.6 * diff) + rng.normal(size=N)
        if self.season is not None and self.season.diff:
            z += np.cumsum(rng.normal(0, 0.7, (N // 4 + 1, 4)), axis=0).ravel()[:N]
        shifts = pick([], [30], [22, 67])
        self.runs = pick([], [(50, 50)], [(10, 12), (N - 1, N - 1)], [(0, 0), (67, 67)])
        self.hidden = np.isin(t, [i for a, b in self.runs for i in range(a, b + 1)])
        z = (z + 6 * np.searchsorted(shifts, t, "right") + 12 * self.hidden) / 30 + 1
        z[(rng.random(N) < pick(0, 0, 0.15)) & ~self.hidden] = np.nan
        z[pick([], [], [1, 2], list(range(36, 46)), [N - 3, N - 2])] = np.nan
        self.z, self.x = z, pick(None, rng.normal(size=N + STEPS))
        self.future = None if self.x is None else {"x": self.x[N:]}
        keywords = {
            "p": pick(0, 0, 1),
            "q": pick(0, 0, 0, 1),
            "diff": diff,
            "trend": pick(None, "level", "linear"),
            "season": self.season,
            "exog": None if self.x is None else {"x": self.x[:N]},
            "terms": [*map(Shift, shifts), *(Outlier(*run) for run in self.runs)],
            "noise": pick(False, True),
            "transform": pick(None, None, "log", 0.5, "logit"),
        } | stated
        _, self.back, self.log_slope = SCALES[keywords["transform"]]
        bounds = (0, 1) if keywords["transform"] == "logit" else None
        self.fit = lmcore.fit(self.back(z), bounds=bounds, **keywords)
        self.dense = self.dense_at(self.fit.params)

    def dense_at(self, params):
        return Dense(params, np.where(self.hidden, np.nan, self.z), self.season, self.x, STEPS)

    def same(self, table, centre, reach):
        """`reach` is half the 95% interval on the model's scale."""
        assert_allclose(table.get("median", table["mean"]), self.back(centre), atol=1e-6)
        assert_allclose(table["upper"], self.back(centre + reach), rtol=1e-5)


def log_scales(shocks, params):
    """The recursion of the manual, at each time and the next."""
    logs, df = [0.0], params["df"]
    for shock in shocks:
        square = (shock / np.exp(logs[-1])) ** 2
        score = 0.0 if np.isnan(shock) else (df + 1) * square / (df + square) - 1
        logs.append(params.get("persistence", 0) * logs[-1] + params.get("reaction", 0) * score)
    return np.array(logs)


@pytest.mark.parametrize("seed", range(30))
def test_likelihood_predictions_components_and_events(seed):
    case = Case(seed, shocks=("normal", "t", "volatile")[seed % 3])
    fit, dense = case.fit, case.dense
    mean, sd = dense.one_step()[:, :N]
    shocks = (dense.y[:N] - mean) / sd
    seen, expected = ~np.isnan(shocks), dense.loglike()
    law, scales = stats.norm, np.ones(N + 1)
    if fit.spec.shocks != "normal":
        law, scales = stats.t(fit.params["df"]), np.exp(log_scales(shocks, fit.params))
        densities = law.logpdf(shocks / scales[:N]) - np.log(scales[:N])
        expected += (densities - stats.norm.logpdf(shocks))[seen].sum()
    expected += case.log_slope(fit.series.to_numpy())[seen].sum()
    assert fit.loglike == pytest.approx(expected, abs=1e-6 if dense.variance < 1e4 else 1e-3)
    assert_allclose(fit.volatility, fit.params["sigma"] * scales[:N], rtol=1e-6)
    assert_allclose(fit.residuals, shocks / scales[:N] / law.std(), atol=1e-6)
    known, quantile = ~np.isnan(mean), law.ppf(0.975)
    case.same(fit.one_step()[known], mean[known], (quantile * sd * scales[:N])[known])

    forecast = fit.forecast(STEPS, exog=case.future)
    mean, cov = dense.condition(np.arange(N, N + STEPS))
    reach = quantile * scales[N] * np.sqrt(np.diag(cov))
    exact = slice(None if fit.spec.shocks == "normal" else 1)  # later ones are sums of t shocks
    case.same(forecast[exact], mean[exact], reach[exact])
    assert_allclose(forecast.get("median", forecast["mean"]), case.back(mean), atol=1e-6)
    assert from_json(fit.to_json()).forecast(STEPS, exog=case.future).equals(forecast)

    filled, gaps = fit.impute(), np.isnan(case.z)
    mean, cov = dense.condition(np.arange(N))
    assert filled["mean"][~gaps].equals(fit.series[~gaps])
    assert_allclose(filled.get("median", filled["mean"])[gaps], case.back(mean[gaps]), atol=1e-6)
    if fit.spec.shocks != "volatile":
        case.same(filled[gaps], mean[gaps], quantile * np.sqrt(np.diag(cov)[gaps]))

    parts, misses = fit.components(), np.where(case.hidden, case.z - mean, 0)
    assert_allclose(parts.sum(axis=1), np.where(gaps, mean, case.z), atol=1e-6)
    assert_allclose(parts.get("outliers", 0), misses, atol=1e-6)
    assert_allclose(parts.get("noise", 0), dense.smoothed_noise()[:N], atol=1e-6)
    shifts = fit.params.filter(like="shift")
    events = [("shift", int(name[6:-1]), N - 1, size) for name, size in shifts.items()]
    events += [("outlier", a, b, max(misses[a : b + 1], key=abs)) for a, b in case.runs]
    events = pd.DataFrame(events, columns=fit.events.columns).sort_values("start", kind="stable")
    pd.testing.assert_frame_equal(fit.events, events.reset_index(drop=True), atol=1e-6)

    table = fit.table()
    assert (table["lower"] <= table["estimate"]).all()
    assert (table["estimate"] <= table["upper"]).all()


@pytest.mark.parametrize("seed", range(100, 110))
def test_the_restricted_likelihood_and_a_total_that_allows_for_the_coefficients(seed):
    case = Case(seed, method="reml", transform=None, noise=seed % 3 > 0)
    fit, fitted = case.fit, internals(case.fit)
    likelihood = Problem(fitted.data).surface(fit.diff, "restricted").likelihood
    found = likelihood.restricted_loglike(likelihood.loss(fitted.params.process))
    assert found == pytest.approx(case.dense.loglike(restricted=True), abs=1e-6)

    member = max(fitted.alone.members, key=lambda one: one.weight).predictor
    dense = case.dense_at(pd.Series(member.params.named))
    mean, cov = dense.condition(np.arange(N, N + STEPS), restricted=True)
    future = fitted.future(STEPS, case.future)
    forecast, total = member.forecast(future), member.total(future)
    assert_allclose([forecast.mean, forecast.sd], [mean, np.sqrt(np.diag(cov))], atol=1e-6)
    assert_allclose([*total.mean, *total.sd], [mean.sum(), np.sqrt(cov.sum())], atol=1e-6)


@pytest.mark.parametrize("seed", range(200, 205))
def test_a_total_has_the_variance_of_the_sum(seed):
    case = Case(seed, transform=None)
    mean, cov = case.dense.condition(np.arange(N, N + STEPS))
    law = stats.norm(mean.sum(), np.sqrt(cov.sum()))
    expected = [law.mean(), law.std(), *law.interval(0.8), *law.interval(0.95)]
    total = case.fit.forecast_total(STEPS, level=[0.95, 0.8], exog=case.future)
    assert list(total.index) == ["mean", "se", "lower_80", "upper_80", "lower_95", "upper_95"]
    assert_allclose(total, expected, atol=1e-6)


@pytest.mark.parametrize("seed", range(300, 312))
def test_paths_agree_with_forecasts_and_totals_and_estimates_with_their_intervals(seed):
    shocks, method = ("normal", "t", "volatile")[seed % 3], ("exact", "reml")[seed % 2]
    case = Case(seed, shocks=shocks, method=method)
    fit, future = case.fit, case.future
    paths = fit.simulate(STEPS, paths=20_000, seed=1, exog=future)
    forecast = fit.forecast(STEPS, level=[0.8, 0.95], exog=future)
    total = fit.forecast_total(STEPS, level=[0.8, 0.95], exog=future)
    for name, share in {"lower_95": 0.025, "upper_80": 0.9, "upper_95": 0.975}.items():
        margin = 0.04 * np.sqrt(share * (1 - share))  # 5.7 standard errors of the paths
        assert_allclose(paths.lt(forecast[name], axis=0).mean(axis=1), share, atol=margin)
        assert (paths.sum() < total[name]).mean() == pytest.approx(share, abs=margin)
    for level in (0.5, 0.95):
        table = fit.table(level)
        assert table["estimate"].between(table["lower"], table["upper"]).all()
    assert from_json(fit.to_json()).table().equals(fit.table())
