"""The faults that are prevented by rules which gain nothing in benchmarks/rules.py."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import lmcore
from lmcore import Arfima
from lmcore.selection.automatic import choose
from lmcore.selection.rules import RULES
from lmcore.terms.observations import observe
from lmcore.terms.spec import Spec


def monthly(values):
    return pd.Series(values, pd.date_range("2001", periods=len(values), freq="MS"))


def with_an_incomplete_last_month():
    t = np.arange(60)
    logs = 0.005 * t + 0.15 * np.sin(t * np.pi / 6) + np.random.default_rng(0).normal(0, 0.03, 60)
    return monthly(np.exp(logs) * np.where(t == 59, 0.1, 1))


FAULTS = {
    "a needless transform": (
        {"transform": 0.0},
        monthly(5 + Arfima(0.2).simulate(60, 0)),
        lambda fit: fit.spec.transform,
    ),
    "a season in a random walk": (
        {"season": 0.0},
        monthly(Arfima(1.0).simulate(48, 1)),
        lambda fit: fit.spec.seasons,
    ),
    "a season in adjusted prices": (
        {"least_echo": -math.inf},
        lmcore.datasets.load("us_inflation").iloc[-400:],
        lambda fit: fit.spec.seasons,
    ),
    "one freak value taken for heavy tails": (
        {"wild_tails": 0.0},
        with_an_incomplete_last_month(),
        lambda fit: not fit.spec.events,
    ),
    "an MA term that cannot be inverted": (
        {"boundary_root": math.inf},
        np.diff(np.random.default_rng(2).normal(size=100)),
        lambda fit: fit.params.named.get("ma1", 0) < -0.99,
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_rule_prevents(fault):
    off, y, has_fault = FAULTS[fault]
    data = observe(Spec.of(trend="level", method="reml"), y, None)
    usual, without = (
        choose(data, {}, None, lambda *step: None, rules)
        for rules in (RULES, replace(RULES, **off))
    )
    assert has_fault(without) and not has_fault(usual)


@pytest.mark.parametrize("seed", [3, 7])
def test_a_line_is_not_left_to_a_second_difference_that_an_ma_root_undoes(seed):
    fit = lmcore.auto_fit(Arfima(0, [0.5]).simulate(100, seed) + 0.1 * np.arange(100))
    assert fit.spec.trend.is_sloped and fit.params["d"] < 1


def test_floods_are_no_shifts_and_do_not_drag_the_forecast_down_to_the_dry_days():
    rng = np.random.default_rng(0)
    floods = (rng.random(1_500) < 0.1) * rng.exponential(5, 1_500) + rng.normal(0, 0.2, 1_500)
    y = signal.lfilter([1], [1, -0.8], floods) - 10
    fit = lmcore.auto_fit(y, season=[])
    own, hedged = (x.forecast(200)["mean"].iloc[-1] for x in (fit.refit(), fit))
    assert fit.spec.shocks != "normal" and "skewed" in " ".join(fit.warnings)
    assert own < y.mean() - 1.5 and hedged == pytest.approx(y.mean(), abs=0.5)
