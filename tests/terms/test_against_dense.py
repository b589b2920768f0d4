"""Seeded combinations of terms and gap patterns, against dense algebra."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lmcore
from lmcore import Season
from lmcore.estimation.conditional import conditional_loglike
from lmcore.estimation.problem import Problem
from lmcore.results.fit import internals
from lmcore.results.loading import from_json
from tests.terms.dense_terms import Dense

N, STEPS = 110, 15
SEASONS = [
    None,
    Season(12, harmonics=2),
    Season(7.3, harmonics=1),
    Season(4, p=1, q=1),
    Season(4, q=1, diff=1),
    Season(7, p=1, diff=1),
    Season(12, q=1, diff=1),
    Season(6, harmonics=3, p=1),
]


def case(seed, **stated):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    season, diff, t = SEASONS[seed % len(SEASONS)], pick(0, 1), np.arange(N)
    y = lmcore.Arfima(0.2 + 0.7 * diff, [0.3]).simulate(N, rng) + 50 + 0.02 * t
    if season is not None:
        y += 2 * np.cos(2 * np.pi * t / season.period)
        if season.diff:
            cycles = rng.normal(0, 0.7, (N // season.period + 1, season.period))
            y += np.cumsum(cycles, axis=0).ravel()[:N]
    y[rng.random(N) < pick(0, 0.1, 0.25)] = np.nan
    y[pick([], [1, 2], [0, 1, 2, 5], list(range(40, 58)), [N - 2, N - 1, 3])] = np.nan
    x = pick(None, None, rng.normal(size=N + STEPS))
    if x is not None:
        x[pick([], [4, 70])] = np.nan
    keywords = {
        "p": pick(0, 1, [1, 5], [3]),
        "q": pick(0, 0, 1, [2, 3]),
        "diff": diff,
        "trend": pick(None, "zero", "level", "linear"),
        "season": season,
        "exog": None if x is None else {"x": x[:N]},
    }
    fit = lmcore.fit(y - 50 * (keywords["trend"] == "zero"), **keywords | stated)
    return fit, season, x, None if x is None else {"x": x[N:]}


def same(table, mean, cov):
    assert_allclose(table["mean"], mean, atol=1e-6, rtol=0)
    assert_allclose(table["se"], np.sqrt(np.diag(cov)), atol=1e-6, rtol=0)


@pytest.mark.parametrize("seed", range(48))
def test_likelihood_and_predictions(seed):
    fit, season, x, future = case(seed)
    dense = Dense(fit.params, fit.series, season, x, STEPS)
    if dense.variance > 1e4:  # where rounding limits both, as docs/methods.md states
        assert fit.loglike == pytest.approx(dense.loglike(), abs=1e-3)
        return
    assert fit.loglike == pytest.approx(dense.loglike(), abs=1e-6)
    assert fit.apply(fit.series, fit.exog).loglike == pytest.approx(fit.loglike, abs=1e-6)
    same(fit.forecast(STEPS, exog=future), *dense.condition(np.arange(N, N + STEPS)))

    gaps = np.flatnonzero(fit.series.isna() & ~np.isnan(dense.mean[:N]))
    same(fit.impute().iloc[gaps], *dense.condition(gaps))
    one_step = fit.one_step()
    for t in np.flatnonzero(np.isfinite(one_step["se"]))[[1, 2, 5, 30, -1]]:
        same(one_step.iloc[[t]], *dense.condition([t], before=t))
    assert fit.residuals.count() == fit.nobs

    total = fit.components().sum(axis="columns", skipna=False)
    known = ~np.isnan(dense.mean[:N])
    assert_allclose(total[known], fit.impute()["mean"][known], atol=1e-6)
    assert (
        from_json(fit.to_json())
        .forecast(3, exog=future and {"x": x[N : N + 3]})
        .equals(fit.forecast(3, exog=future and {"x": x[N : N + 3]}))
    )


@pytest.mark.parametrize("seed", range(100, 116))
def test_restricted_likelihood_and_the_error_of_the_coefficients(seed):
    fit, season, x, future = case(seed, method="reml")
    dense = Dense(fit.params, fit.series, season, x, STEPS)
    fitted = internals(fit)
    problem, values = Problem(fitted.data), fitted.params.shape
    surface = problem.surface(fit.diff, "restricted")
    loss = surface.likelihood.loss(surface.space.expand(values))
    expected = dense.loglike(restricted=True)
    assert surface.likelihood.restricted_loglike(loss) == pytest.approx(expected, abs=1e-6)

    def conditional(scale):
        params = fit.params.copy()
        params["sigma"] *= scale
        scaled = Dense(params, fit.series, season, x)
        return scaled.loglike(True) - scaled.loglike(True, before=66)

    opening = dense.flat(restricted=True)[dense.seen[dense.seen < 66]]
    if np.linalg.matrix_rank(opening) < opening.shape[1]:
        with pytest.raises(lmcore.InputError):
            conditional_loglike(problem, fit.diff, values, 66)
        return
    found = conditional_loglike(problem, fit.diff, values, 66).loglike
    # In the precision w = 1/scale², it is a + b log w - c w, which three values determine.
    w = np.array([0.5, 1, 2])
    a, b, c = np.linalg.solve(np.c_[np.ones(3), np.log(w), -w], [conditional(v**-0.5) for v in w])
    assert found == pytest.approx(a + b * np.log(b / c) - b, abs=1e-6)

    members = [member.predictor for member in fitted.alone.members]
    member = min(members, key=lambda one: abs(one.params.d - fit.params["d"]))
    params = fit.params * 0 + member.params.values
    mean, cov = Dense(params, fit.series, season, x, STEPS).condition(
        np.arange(N, N + STEPS), restricted=True
    )
    forecast = member.forecast(fitted.future(STEPS, future))
    same({"mean": forecast.mean, "se": forecast.sd}, mean, cov)


@pytest.mark.parametrize("seed", [0, 3, 4, 6, 13, 14, 22])
def test_simulated_paths_have_the_joint_distribution(seed):
    fit, season, x, future = case(seed)
    dense = Dense(fit.params, fit.series, season, x, STEPS)
    mean, cov = dense.condition(np.arange(N, N + STEPS))
    paths = fit.simulate(STEPS, paths=40_000, seed=1, exog=future).to_numpy()
    white = np.linalg.solve(np.linalg.cholesky(cov), paths - mean[:, None])
    assert np.abs(white.mean(axis=1)).max() < 0.02
    assert_allclose(np.cov(white), np.eye(STEPS), atol=0.03)
