import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore.checks.periodicity import _Spectrum, exact_period, repeating_periods
from lmcore.selection.periods import candidate_cycles


@pytest.mark.parametrize("periods", [[4], [12], [19], [29.53], [7, 365.25]])
def test_periods_are_found_through_gaps_a_trend_and_long_memory(periods):
    n = int(20 * max(periods) ** 0.8) + 200
    times = np.arange(n)
    y = lmcore.Arfima(0.4).simulate(n, seed=1) + 0.02 * times
    y += sum(3 * np.sin(2 * np.pi * times / period) for period in periods)
    y[np.random.default_rng(2).random(n) < 0.2] = np.nan
    found = [cycle.period for cycle in candidate_cycles(pd.Series(y))]
    assert found == pytest.approx(periods, rel=0.005)


def test_long_memory_trends_and_drifting_cycles_raise_few_alarms():
    models = [lmcore.Arfima(0.45), lmcore.Arfima(1.0), lmcore.Arfima(0, [1.4, -0.7])]
    samples = [model.simulate(120, seed=seed) for model in models for seed in range(15)]
    assert sum(bool(repeating_periods(y + 0.1 * np.arange(120))) for y in samples) <= 3
    assert repeating_periods(lmcore.datasets.load("nile").to_numpy()) == []


def test_values_without_noise():
    times = np.arange(200.0)
    assert repeating_periods(times % 7) == [7]
    for values in (times, times**2, 0 * times, 1.0 * (times == 50), times[:5]):
        assert repeating_periods(values) == []


@pytest.mark.parametrize("pattern", [[500, 200], [100, 100, 200], [1, 2, 3, 4, 5], [1] * 11 + [3]])
@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("n", [24, 120])
def test_an_exact_repetition_gives_its_period(pattern, dated, n):
    index = pd.date_range("2010", periods=n, freq="MS") if dated else None
    y = pd.Series(np.resize(pattern, n), index, dtype=float)
    y.iloc[3] = np.nan if n > 24 else y.iloc[3]
    (cycle,) = candidate_cycles(y)
    assert (cycle.period, cycle.name) == (len(pattern), "year" * (dated and len(pattern) == 12))


def test_an_exact_repetition_keeps_shorter_cycles_and_needs_every_phase_twice():
    fortnight = pd.Series(np.arange(60.0) % 14, pd.date_range("2010", periods=60))
    assert [cycle.period for cycle in candidate_cycles(fortnight)] == [7, 14]
    for values in ([1, 2, 3, 1, 2], [1, 2, 1, 2, 1, 2.01], [0, 0, 0, np.nan, 0, 0, 0, 5, 0, 0]):
        assert exact_period(np.array(values, dtype=float)) is None


@pytest.mark.parametrize("seed", range(3))
def test_two_decembers_in_24_months(seed):
    y = np.resize([100] * 11 + [250], 24) + np.random.default_rng(seed).normal(0, 3, 24)
    assert repeating_periods(y) == [12]


def test_a_strong_wave_a_sharp_pattern_and_a_day_within_a_week():
    times = np.arange(1000)
    noise = lmcore.Arfima(0.3).simulate(1000, seed=1)
    assert repeating_periods((noise + 50 * np.sin(2 * np.pi * times / 9.6))[:300]) == [9.6]
    assert repeating_periods(noise + 5 * (times % 45 == 7)) == [45]
    hours = noise + 3 * np.sin(2 * np.pi * times / 24) + 2 * (times % 168 >= 120)
    assert repeating_periods(hours) == [24, 168]


def test_each_harmonic_gains_what_least_squares_gives_it():
    rng, times = np.random.default_rng(0), np.arange(90)
    values = np.where(rng.random(90) < 0.2, np.nan, rng.normal(size=90))
    # The first harmonic's cosine is already among the columns.
    columns = np.column_stack([np.ones(90), rng.normal(size=90), np.cos(times * np.pi / 3)])
    gains, df = _Spectrum(values, columns)._gains(6)
    seen, squares = ~np.isnan(values), []
    for count in range(4):
        angles = np.outer(times, np.arange(1, count + 1)) * np.pi / 3
        design = np.column_stack([columns, np.cos(angles), np.sin(angles)])[seen]
        fitted = design @ np.linalg.lstsq(design, values[seen], rcond=1e-9)[0]
        squares.append(np.sum((values[seen] - fitted) ** 2))
    assert gains == pytest.approx(-np.diff(squares))
    assert list(df) == [1, 2, 1]
