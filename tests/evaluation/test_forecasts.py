"""The one pass, against a forecast from each origin in turn."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore import Arfima, Outlier, Season, Shift

RNG = np.random.default_rng(3)
TIMES = np.arange(130)
X = pd.DataFrame({"x": RNG.normal(size=130)})
Y = np.exp(2 + 0.1 * (Arfima(0.4, [0.3]).simulate(130, 1) + np.sin(TIMES * np.pi / 2) + X["x"]))
# In the first cycle, at the first origin, and alone and in a run among the origins.
GAPPY = Y.mask(np.isin(TIMES, [0, 2, 3, 40, 108, 109, 112, 116, 117, 118, 125]))
AIRLINE = {"q": 1, "diff": 1, "season": Season(4, q=1, diff=1)}
MODELS = {
    "plain": {"p": 1, "diff": 0},
    "integrated": {"q": 1, "diff": 1, "transform": 0.5},
    "airline": AIRLINE | {"transform": "log"},
    "truncated": {"method": "truncated", "m": 5, "diff": 0},
    "returns": {"p": [2], "transform": "log_return", "diff": 0, "exog": X},
    "differences of a season": {"transform": "difference", "season": Season(4, diff=1), "diff": 0},
    "reml": {"p": 1, "method": "reml", "trend": "linear", "season": Season(4, 1), "exog": X},
    "reml returns": {"method": "reml", "transform": "log_return"},
}


@pytest.mark.parametrize("y", [Y, GAPPY], ids=["complete", "gaps"])
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_each_forecast_is_that_of_the_trained_fit_on_the_past(y, model):
    def rows(first, stop):
        return X[first:stop] if "exog" in model else None

    fit = lmcore.fit(y, **model)
    found = lmcore.evaluate(fit, [1, 2, 7], holdout=20, level=0.8, rivals=False).forecasts
    trained = fit.refit(y[:110], rows(0, 110))
    assert len(found) == 20 + 19 + 14
    for origin in (109, 111, 112, 117, 119, 128):
        steps, ours = min(7, 129 - origin), found[found["origin"] == origin]
        past = trained.apply(y[: origin + 1], rows(0, origin + 1))
        table = past.forecast(steps, level=0.8, exog=rows(origin + 1, origin + 1 + steps))
        expected = table.loc[ours["time"], ["median" if "median" in table else "mean"]]
        expected = expected.join(table[["lower", "upper"]])
        np.testing.assert_allclose(ours[["forecast", "lower", "upper"]], expected, rtol=1e-7)


def test_a_refit_serves_until_the_next():
    result = lmcore.evaluate(lmcore.fit(GAPPY), 2, holdout=20, step=2, refit=3, rivals=False)
    assert result.fits.loc["Model"].index.tolist() == [109, 115, 121, 127]
    forecasts = result.forecasts.set_index("origin")["forecast"]
    for origin, size in ((115, 116), (119, 116), (121, 122)):
        expected = lmcore.fit(GAPPY[:size]).apply(GAPPY[: origin + 1]).forecast(2)["mean"]
        assert forecasts[origin] == pytest.approx(expected.iloc[-1])


def assert_as_from_the_past(y, fitter, origins, exog=None):
    """`fitter` makes the fit that serves at an origin."""
    whole = fitter(len(y))
    found = lmcore.evaluate(whole, [1, 4], holdout=20, level=0.8, rivals=False, workers=1)
    for origin, size in origins.items():
        trained, ours = fitter(size), found.forecasts.query("origin == @origin")
        rows = exog[list(trained.spec.regressors)] if trained.spec.regressors else None
        before, after = (
            (None, None) if rows is None else (rows[: origin + 1], rows[origin + 1 :][:4])
        )
        table = trained.apply(y[: origin + 1], before).forecast(4, level=0.8, exog=after)
        expected = table[["median" if "median" in table else "mean", "lower", "upper"]]
        np.testing.assert_allclose(
            ours[["forecast", "lower", "upper"]], expected.loc[ours["time"]], rtol=1e-6, atol=1e-9
        )
    return found


WILD = GAPPY + pd.Series(np.where(TIMES % 19 < 4, 3, 0.2) * RNG.standard_t(4, 130)).clip(-4, 9)
EVENTS = [Shift(50), Outlier(108, 110)]
PARTS = {
    "t": {"shocks": "t", "transform": "log", "method": "reml"},
    "volatile": {"shocks": "volatile", "p": 1, "diff": 0},
    "volatile returns": {"shocks": "volatile", "transform": "log_return", "d": 0},
    "noise": {"noise": True, "d": 0.8},
    "events": {"terms": EVENTS, "diff": 1},
    "events among changes": {"terms": EVENTS, "transform": "difference", "diff": 0},
    "bounds": {"bounds": (WILD.min(), WILD.max()), "d": 1},
    "logit": {"bounds": (0, 30), "transform": "logit", "diff": 0},
}


@pytest.mark.parametrize("model", PARTS.values(), ids=PARTS)
def test_shocks_noise_events_and_bounds_carry_to_each_origin(model):
    origins = dict.fromkeys((109, 110, 115, 117, 124), 110)
    assert_as_from_the_past(WILD, lambda size: lmcore.fit(WILD[:size], **model), origins)


DEMAND = pd.Series((RNG.random(130) < 0.2) * RNG.poisson(6, 130), dtype=float)
FALLING = pd.Series(np.abs(11 - 0.1 * TIMES + RNG.normal(0, 0.5, 130))).mask(TIMES == 117, -1)
AUTOMATIC = {
    "held terms": (WILD, {"terms": [Shift(50)], "events": False, "transform": "none"}),
    "found events": (GAPPY + 9 * (TIMES == 30) + 5 * (TIMES > 70), {"shocks": "normal"}),
    "mostly zeros": (DEMAND, {}),
    "a floor that lifts": (FALLING, {"transform": "none", "events": False, "shocks": "normal"}),
}


@pytest.mark.filterwarnings("ignore:The model.s own forecast passes the bound")
@pytest.mark.parametrize(("y", "held"), AUTOMATIC.values(), ids=AUTOMATIC)
def test_an_automatic_fit_keeps_its_hedges_at_each_origin(y, held):
    @cache
    def fitter(size):
        return lmcore.auto_fit(y[:size], p=0, q=0, season=[], noise=False, **held)

    assert_as_from_the_past(y, fitter, dict.fromkeys((109, 116, 117, 124), 110))


@dataclass(frozen=True)
class Pulses(lmcore.Term):
    kind = "pulses"
    places: tuple

    def columns(self, frame):
        return {f"pulse{at}": 1.0 * frame.between(at, at + 3) for at in self.places}


@pytest.mark.parametrize(
    ("before", "after", "first"),
    [
        ([], [Shift(116)], 119),  # 116 to 118 are missing
        ([], [Outlier(114, 115)], 114),
        ([Pulses((60,))], [Pulses((60, 114))], 114),
    ],
)
def test_a_late_term_is_unused_until_it_has_happened(before, after, first):
    def fitter(size):
        return lmcore.fit(GAPPY[:size], d=0.3, terms=after if size > first else before)

    origins = {109: 110, first - 1: 110, first: first + 1, 124: first + 1}
    found = assert_as_from_the_past(GAPPY, fitter, origins)
    assert found.fits.loc["Model"].index.tolist() == [109, first]
    assert found.warnings[0].endswith(f" at {first}.")


@pytest.mark.parametrize("fit", [lmcore.fit, partial(lmcore.auto_fit, season=[], events=False)])
def test_a_late_dummy_is_unused_until_it_has_happened(fit):
    exog = X.assign(promotion=1.0 * (TIMES < 115))
    y = Y - 8 * exog["promotion"]

    @cache
    def fitter(size):
        return fit(y[:size], p=0, q=0, d=0, exog=(exog if size > 115 else X)[:size])

    assert_as_from_the_past(y, fitter, {114: 110, 115: 116, 124: 116}, exog)
    assert lmcore.hold_out(fitter(130), 20).one_step.notna().all(axis=None)


def test_a_holiday_counts_from_the_first_time_that_it_is_seen():
    days = pd.date_range(end="2024-01-05", periods=130)
    fit = lmcore.fit(Y.set_axis(days), d=0, terms=[lmcore.Holidays("US")])
    result = lmcore.evaluate(fit, 1, holdout=20, rivals=False)
    fits = result.fits.loc["Model", "model"]
    assert list(fits.index.strftime("%m-%d")) == ["12-16", "12-25", "01-01"]
    assert fits.str.endswith("holidays[US]").all()
