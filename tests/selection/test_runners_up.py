import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lmcore
from lmcore import Arfima, InputError, Season
from lmcore.evaluation.rivals import with_whole_d
from lmcore.results.loading import from_json


@pytest.fixture(scope="module")
def walk():
    return lmcore.auto_fit(Arfima(1.0, mean=0.25).simulate(40, seed=3) - 20)


def test_the_forecast_is_the_weighted_mean_of_separate_fits(walk):
    parts = [walk.refit().forecast(8)["mean"]]
    for other in walk.choice.runners_up:
        stated = lmcore.fit(walk.series, **other.spec.arguments() | {"d": other.values[0]})
        parts.append(stated.forecast(8)["mean"])
    weights = walk.search["weight"][walk.search["weight"] > 0]
    assert len(weights) == len(parts) > 2 and weights.sum() == pytest.approx(1)
    assert weights.idxmax() == walk.search.index[0] and f"{weights.max():.0%}" in walk.reasons[-1]
    blind = (
        walk.refit(d=walk.params["d"]).apply(walk.series[:-1]).forecast(9)["mean"].to_numpy()[1:]
    )
    fluke = walk.choice.hedges.fluke
    shares = [weights.iloc[0], *(other.weight for other in walk.choice.runners_up)]
    assert sorted(shares) == sorted(weights)
    expected = np.array(shares) @ np.array(parts) + fluke * (blind - parts[0].to_numpy())
    assert fluke > 0.2 and walk.forecast(8)["mean"].to_numpy() == pytest.approx(expected, abs=0.01)
    assert abs(walk.forecast(8)["mean"] - parts[0]).max() > 0.1


def test_simulated_paths_and_evaluations_have_the_same_distribution(walk):
    last, paths = walk.forecast(8).iloc[-1], walk.simulate(8, paths=20_000, seed=1).iloc[-1]
    shares = stats.percentileofscore(paths, last[["lower", "upper"]])
    assert shares == pytest.approx([2.5, 97.5], abs=0.4)
    held_out = lmcore.hold_out(walk, 6).from_origin.iloc[:, 0]
    expected = lmcore.auto_fit(walk.series.iloc[:-6]).forecast(6)["mean"]
    assert held_out.to_numpy() == pytest.approx(expected.to_numpy())


def test_a_stationary_series_is_joined_by_no_random_walk_and_no_season():
    fit = lmcore.auto_fit(lmcore.datasets.load("ozone"))
    assert fit.choice.runners_up
    assert all(one.spec.d != 1 and not one.spec.seasons for one in fit.choice.runners_up)
    assert fit.forecast(200)["upper"].iloc[-1] < 1.5 * fit.series.max()


@pytest.mark.parametrize("held", [{"trend": "level"}, {"d": 0.8}, {"q": 0}, {"season": []}])
def test_what_is_passed_is_held_in_every_runner_up(walk, held):
    others = lmcore.auto_fit(walk.series, **held).choice.runners_up
    assert others and all(one.spec.updated(**held) == one.spec for one in others)


def test_other_methods_and_long_series_have_one_model(walk):
    assert not lmcore.auto_fit(walk.series, method="exact").choice.runners_up
    assert not lmcore.auto_fit(Arfima(0.3).simulate(1000, seed=1)).choice.runners_up


def test_a_runner_up_that_new_data_cannot_start_is_left_out():
    values = np.tile([3.0, -1, 0, -2], 12) + Arfima(0.2).simulate(48, seed=1)
    y = pd.Series(np.asarray(values), pd.date_range("2001", periods=48, freq="QS"))
    fit = lmcore.auto_fit(y)
    assert (Season(4, q=1, diff=1),) in [one.spec.seasons for one in fit.choice.runners_up]
    assert np.isfinite(fit.apply(y.iloc[:3]).forecast(4)).all(axis=None)


def test_saved_weights_that_leave_the_model_none_are_refused(walk):
    document = json.loads(walk.to_json())
    document["choice"]["runners_up"][0]["weight"] = 1.0
    with pytest.raises(InputError, match="weights of the runners-up"):
        from_json(json.dumps(document))


def test_growth_that_has_faded_is_not_carried_on():
    changes = 700 * 0.75 ** np.arange(18) * np.exp(0.1 * np.random.default_rng(1).normal(size=18))
    fit = lmcore.auto_fit(5000 + np.cumsum(changes))
    assert (fit.spec.d, fit.p) == (1, 1) and "runs into its limit" in " ".join(fit.reasons)
    alone, fractional = fit.refit(), fit.refit(d=None, p=0)
    rises = [x.forecast(6)["mean"].iloc[-1] - fit.series.iloc[-1] for x in (alone, fit, fractional)]
    assert 0 < rises[0] < 6 * changes[-1] and rises[1] < rises[2] / 2


def test_only_a_series_that_leaves_its_levels_gets_square_roots_on_weak_evidence():
    noise = Arfima(0.2).simulate(40, seed=0)
    assert not lmcore.auto_fit(6 + noise).spec.transform
    rising = lmcore.auto_fit(20 + 0.6 * np.arange(40) + noise)
    assert rising.spec.transform.kind == 0.5 and "leaves its past levels" in rising.reasons[0]


def test_the_rival_with_a_whole_d_has_the_same_runners_up(walk):
    trained = lmcore.auto_fit(walk.series.iloc[:34])
    found = lmcore.evaluate(walk, horizons=[6], holdout=6).forecasts.set_index("forecaster")
    model, rival = found.loc[["Model", "Whole-number d"], "forecast"]
    alike = replace(with_whole_d(trained), choice=trained.choice)
    expected = [x.forecast(6)["mean"].iloc[-1] for x in (trained, alike, with_whole_d(trained))]
    assert [model, rival] == pytest.approx(expected[:2]) and abs(rival - expected[2]) > 0.1
