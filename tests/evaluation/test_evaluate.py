from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import lmcore
from lmcore import Arfima, InputError, Season, evaluate
from lmcore.evaluation import training
from lmcore.evaluation.rivals import with_whole_d
from lmcore.results.fit import internals

MONTHS = pd.period_range("2000-01", periods=160, freq="M")
WAVE = np.sin(np.arange(160) * np.pi / 6)
Y = pd.Series(np.exp(3 + 0.1 * Arfima(0.3).simulate(160, 2) + 0.3 * WAVE), MONTHS)
GAPPY = Y.mask(np.isin(np.arange(160), [5, 60, 118, 119, 125, 131, 137]))
X = pd.DataFrame({"x": np.random.default_rng(1).normal(size=160)}, MONTHS)
TERMS = {"transform": "log", "season": Season(12, harmonics=1)}
PREDICTED = ["forecast", "lower", "upper"]


@pytest.fixture(scope="module")
def result():
    return evaluate(lmcore.fit(GAPPY, **TERMS), [1, 14])


def rows(result, forecaster, horizon):
    table = result.forecasts.query("forecaster == @forecaster and horizon == @horizon")
    return table.set_index("origin")


def assert_blind_to_the_future(fitter, first_changed, **options):
    changed = GAPPY.copy()
    changed.iloc[first_changed:] *= np.random.default_rng(1).lognormal(5, 2, 160 - first_changed)
    options |= {"holdout": 40, "workers": 1}
    before, after = (evaluate(fitter(y), [1, 6], **options) for y in (GAPPY, changed))
    early = before.forecasts["origin"] < MONTHS[first_changed]
    pd.testing.assert_frame_equal(
        before.forecasts.loc[early, PREDICTED], after.forecasts.loc[early, PREDICTED], rtol=1e-12
    )
    assert (before.scale, before.period) == (after.scale, after.period)
    assert not np.allclose(before.forecasts["forecast"], after.forecasts["forecast"])


@pytest.mark.parametrize(
    ("model", "refit", "first_changed"),
    [
        (TERMS | {"exog": X}, False, 120),
        (TERMS | {"method": "reml"}, False, 133),
        ({"transform": "log_return"}, 15, 136),
    ],
)
def test_nothing_sees_its_future(model, refit, first_changed):
    assert_blind_to_the_future(lambda y: lmcore.fit(y, **model), first_changed, refit=refit)


def test_an_automatic_choice_is_made_again_without_the_future():
    held = {"p": 0, "q": 0, "trend": "level", "noise": False}
    assert_blind_to_the_future(lambda y: lmcore.auto_fit(y, **held), 120)


def test_a_value_outside_the_chosen_transform_is_scored_but_not_learnt_from():
    y = np.exp(2 * Arfima(0.2).simulate(160, 1))
    y[140] = -1.0
    fit = lmcore.auto_fit(y, p=0, q=0, trend="level", season=[])
    result = evaluate(fit, 1)
    assert fit.spec.transform.kind == "none"
    assert result.fits["transform"].iloc[0] in ("log", "0.5")
    assert set(result.scores["count"]) == {40}
    assert "cannot take 1 later value" in result.warnings[-1]
    assert np.allclose(
        lmcore.hold_out(fit, 40).one_step.iloc[:, 0], rows(result, "Model", 1).forecast
    )


def test_scores_by_hand(result):
    table = rows(result, "Model", 14).dropna()
    errors = table["actual"] - table["forecast"]
    assert table["actual"].tolist() == GAPPY[table["time"]].tolist()
    penalties = [
        upper - lower + 40 * max(lower - actual, actual - upper, 0)
        for actual, lower, upper in table[["actual", "lower", "upper"]].to_numpy()
    ]
    scale = np.nanmean(np.abs(GAPPY.to_numpy()[12:120] - GAPPY.to_numpy()[:108]))
    assert result.scores.loc["Model", 14].to_dict() == pytest.approx(
        {
            "count": 26,
            "mae": errors.abs().mean(),
            "rmse": np.sqrt((errors**2).mean()),
            "mase": errors.abs().mean() / scale,
            "coverage": table["actual"].between(table["lower"], table["upper"]).mean(),
            "interval_score": np.mean(penalties),
        }
    )
    assert set(result.scores["count"].xs(14, level="horizon")) == {26}


def test_the_naive_forecasts_skip_gaps(result):
    assert rows(result, "Naive", 14).loc[MONTHS[119], "forecast"] == Y.iloc[117]
    seasonal = rows(result, "Seasonal naive", 14)["forecast"]
    assert seasonal[MONTHS[130]] == Y.iloc[120]
    assert seasonal[MONTHS[135]] == Y.iloc[113]  # 125 is missing


def test_the_naive_intervals_are_a_random_walks():
    found = evaluate(lmcore.fit(Y, d=0), [13], period=12)
    for name, lag, steps in (("Naive", 1, 13), ("Seasonal naive", 12, 2)):
        sd = np.sqrt(steps * (Y[:120].diff(lag) ** 2).mean())
        table = rows(found, name, 13)
        assert np.allclose(table["upper"] - table["forecast"], 1.959964 * sd)


def test_har_is_least_squares_on_the_models_scale():
    logs = np.log(Y)
    means = sm.add_constant(pd.concat([logs.rolling(k).mean() for k in (1, 3, 12)], axis=1))
    ols = sm.OLS(logs.shift(-3)[:117].to_numpy(), means[:117].to_numpy(), missing="drop").fit()
    expected = ols.predict(means[119:157].to_numpy())
    found = rows(evaluate(lmcore.fit(Y, transform="log"), 3), "HAR", 3)
    assert np.allclose(np.log(found["forecast"]), expected)
    assert np.allclose(np.log(found["upper"]) - expected, 1.959964 * np.sqrt(ols.scale))


def test_the_whole_number_rival_keeps_the_terms(result):
    rival = result.fits.loc["Whole-number d"].iloc[0]
    assert (rival["d"], rival["transform"]) == (0, "log")
    assert "1 harmonic[12]" in rival["model"]


def test_the_verdict_says_only_what_the_test_supports():
    assert evaluate(lmcore.fit(Y.to_numpy()[:60]), 1).verdict().startswith("Long memory makes no")
    short = Arfima(ar=[-0.8]).simulate(1000, 1)
    assert evaluate(lmcore.fit(short, diff=0), [1, 5]).verdict().startswith("Long memory hurts")
    few = evaluate(lmcore.fit(Y), 12, holdout=20)
    assert few.verdict().startswith("Too few forecasts")


def test_a_model_with_whole_d_meets_a_fractional_one():
    result = evaluate(lmcore.fit(Arfima(0.35).simulate(2000, 1), d=0), 1)
    assert result.verdict().startswith("Long memory helps here")
    assert "clearly beaten by HAR at horizon 1" in result.verdict()


def test_a_missing_regressor_is_scored_for_nobody():
    result = evaluate(lmcore.fit(Y, exog=X.drop(MONTHS[140]).reindex(MONTHS)), 1)
    assert set(result.scores["count"]) == {39}
    assert "1 forecast could not be made" in result.warnings[-1]


def test_a_rival_without_enough_data_is_named():
    result = evaluate(lmcore.fit(Y.to_numpy()[:30]))
    assert "HAR" not in result.scores.index
    assert "'HAR' is left out" in result.summary()


def test_a_failed_refit_keeps_the_estimates_before_it(monkeypatch):
    def failing(spec, y, exog):
        if len(y) > 130:
            raise InputError("No luck.")
        return lmcore.fit(y)

    monkeypatch.setattr(training, "fit_spec", failing)
    failed, once = (evaluate(lmcore.fit(Y), 1, refit=k, rivals=False) for k in (20, False))
    assert np.allclose(failed.forecasts[PREDICTED], once.forecasts[PREDICTED])
    assert "1 refit failed" in failed.warnings[0]


def test_any_executor_gives_the_same_with_progress():
    fit, calls = lmcore.fit(GAPPY, d=0, p=1), []
    options = {"horizons": [1, 3], "holdout": 6, "refit": 2}
    with ThreadPoolExecutor(2) as pool:
        shared = evaluate(fit, **options, executor=pool, progress=lambda *done: calls.append(done))
    alone = evaluate(fit, **options, workers=1)
    pd.testing.assert_frame_equal(shared.forecasts, alone.forecasts, check_exact=True)
    assert calls == [(0, 3), (1, 3), (2, 3), (3, 3)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizons": []}, "at least one horizon"),
        ({"horizons": [0]}, "A horizon must be at least 1"),
        ({"horizons": 1.5}, "whole number"),
        ({"horizons": 100}, "longer than the hold-out"),
        ({"holdout": 155}, "cannot be fitted to the 5 time points up to 2000-05"),
        ({"refit": "yes"}, "refit"),
        ({"level": 95}, "level"),
        ({"executor": 2}, "concurrent.futures"),
    ],
)
def test_bad_requests_name_their_cause(options, message):
    with pytest.raises(InputError, match=message):
        evaluate(lmcore.fit(Y), **options)


def test_there_must_be_a_fit_and_something_to_score():
    with pytest.raises(InputError, match="not Series"):
        evaluate(Y)
    with pytest.raises(InputError, match="nothing to score"):
        evaluate(lmcore.fit(Y.mask(MONTHS.year > 2008)), holdout=40)


def test_gaps_at_either_end_change_nothing():
    padded, trimmed = Y.mask((MONTHS.year < 2007) | (MONTHS.year > 2011)), Y["2007":"2011"]
    ours, theirs = (evaluate(lmcore.fit(y, d=0.3)) for y in (padded, trimmed))
    pd.testing.assert_frame_equal(ours.scores, theirs.scores, rtol=1e-5)


def test_the_whole_number_rival_holds_no_fractional_runner_up():
    model = lmcore.auto_fit(Y[:60] + 0.1 * np.arange(60), transform="none", shocks="normal", p=0)
    ours, theirs = internals(model).hedges, internals(rival := with_whole_d(model))
    assert {one.skips_latest for one in ours.rivals if one.params.spec.d is None} == {True, False}
    assert {one.predictor.params.d for one in theirs.forecaster.members} <= {0, 1}
    assert sum(one.weight for one in theirs.forecaster.members) == pytest.approx(1)
    kept = [one.weight for one in ours.rivals if one.skips_latest or one.params.d in (0, 1)]
    assert [one.weight for one in theirs.hedges.rivals] == kept
    assert replace(theirs.hedges, rivals=()) == replace(ours, rivals=())
    assert rival.spec.seasons == model.spec.seasons


def test_independent_intermittent_demand_is_judged_by_squared_errors():
    for seed in (0, 3, 30, 32, 48):
        rng = np.random.default_rng(seed)
        verdict = evaluate(lmcore.fit((rng.random(400) < 0.15) * rng.poisson(6, 400))).verdict()
        assert verdict.startswith("Long memory makes no clear difference here: the root mean sq")
        assert "beaten" not in verdict


def test_a_notebook_shows_the_scores_and_the_verdict(result):
    page = result._repr_html_()
    assert "Seasonal naive" in page
    assert result.verdict()[:40] in page
