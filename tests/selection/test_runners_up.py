import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lmcore
from lmcore import Arfima, InputError, Season
from lmcore.evaluation.rivals import with_whole_d
from lmcore.results.fit import internals
from lmcore.results.loading import from_json


def runners_up(fit):
    return [one for one in internals(fit).hedges.rivals if not one.skips_latest]


def specs(fit):
    return [one.params.spec for one in runners_up(fit)]


@pytest.fixture(scope="module")
def walk():
    return lmcore.auto_fit(Arfima(1.0, mean=0.25).simulate(40, seed=3) - 20)


def test_the_forecast_is_the_weighted_mean_of_separate_fits(walk):
    parts = [walk.refit().forecast(8)["mean"]]
    for other in runners_up(walk):
        stated = lmcore.fit(walk.series, **other.params.spec.arguments())
        held = replace(stated, params=pd.Series(other.params.named), _source=None)
        parts.append(held.forecast(8)["mean"])
    weights = walk.search["weight"][walk.search["weight"] > 0]
    assert len(weights) == len(parts) > 2 and weights.sum() == pytest.approx(1)
    assert f"this model ({weights.iloc[0]:.0%})" in " ".join(walk.reasons)
    blind = (
        walk.refit(d=walk.params["d"]).apply(walk.series[:-1]).forecast(9)["mean"].to_numpy()[1:]
    )
    fluke = internals(walk).hedges.rivals[-1].weight
    shares = [weights.iloc[0], *(other.weight for other in runners_up(walk))]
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


def test_a_stationary_series_is_joined_by_no_season_and_keeps_its_range():
    fit = lmcore.auto_fit(lmcore.datasets.load("ozone"))
    assert specs(fit) and not any(one.seasons for one in specs(fit))
    assert fit.forecast(150)["upper"].iloc[-1] < 1.5 * fit.series.max()


@pytest.mark.parametrize("held", [{"trend": "level"}, {"d": 0.8}, {"q": 0}, {"season": []}])
def test_what_is_passed_is_held_in_every_runner_up(walk, held):
    others = specs(lmcore.auto_fit(walk.series, **held))
    assert others and all(one.updated(**held) == one for one in others)


def test_other_methods_have_one_model(walk):
    assert not runners_up(lmcore.auto_fit(walk.series, method="exact"))


def test_the_runners_up_keep_their_share_from_999_values_to_1000():
    y = lmcore.datasets.load("tbill")
    fits = [lmcore.auto_fit(y.iloc[-n:]) for n in (999, 1000)]
    shares = [sum(one.weight for one in runners_up(fit)) for fit in fits]
    assert shares[0] > 0.1 and shares[1] == pytest.approx(shares[0], abs=0.02)


def test_a_runner_up_that_new_data_cannot_start_is_left_out():
    values = np.tile([3.0, -1, 0, -2], 12) + Arfima(0.2).simulate(48, seed=1)
    y = pd.Series(np.asarray(values), pd.date_range("2001", periods=48, freq="QS"))
    fit = lmcore.auto_fit(y)
    assert (Season(4, q=1, diff=1),) in [one.seasons for one in specs(fit)]
    assert np.isfinite(fit.apply(y.iloc[:3]).forecast(4)).all(axis=None)


def test_saved_weights_that_leave_the_model_none_are_refused(walk):
    document = json.loads(walk.to_json())
    document["choice"]["hedges"]["rivals"][0]["weight"] = 1.0
    with pytest.raises(InputError, match="weight"):
        from_json(json.dumps(document))


def test_growth_that_has_faded_is_not_carried_on():
    changes = 700 * 0.75 ** np.arange(18) * np.exp(0.1 * np.random.default_rng(1).normal(size=18))
    fit = lmcore.auto_fit(5000 + np.cumsum(changes))
    fractional = fit.refit(d=None, p=0, diff="auto")
    rises = [x.forecast(6)["mean"].iloc[-1] - fit.series.iloc[-1] for x in (fit, fractional)]
    assert fit.p == 1 and 0 < rises[0] < rises[1] / 2


def test_the_rival_with_a_whole_d_has_no_fractional_runner_up(walk):
    trained = lmcore.auto_fit(walk.series.iloc[:34])
    alike = with_whole_d(trained)
    assert None in {one.d for one in specs(trained)}
    assert specs(alike) == [one for one in specs(trained) if one.d in (0, 1)] != []
    found = lmcore.evaluate(walk, horizons=[6], holdout=6).forecasts.set_index("forecaster")
    expected = [x.forecast(6)["mean"].iloc[-1] for x in (trained, alike)]
    assert list(found.loc[["Model", "Whole-number d"], "forecast"]) == pytest.approx(expected)
