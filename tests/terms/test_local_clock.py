import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore
from lmcore import Season


def pattern(index):
    hours = index.hour + index.minute / 60
    week = np.cos(2 * np.pi * (24 * index.day_of_week + hours) / 168)
    return pd.Series(10 * np.sin(2 * np.pi * hours / 24) + 5 * week, index)


def noisy(index):
    return pattern(index) + np.random.default_rng(0).normal(0, 0.01, len(index))


@pytest.mark.parametrize(
    ("zone", "start", "step", "per_day"),
    [
        ("Europe/Berlin", "2024-03-20", "h", 24),
        ("America/New_York", "2024-10-23", "2h", 12),
        ("Australia/Lord_Howe", "2024-03-27", "30min", 48),  # by half an hour
        ("Europe/Moscow", "2014-10-15", "h", 24),  # for good
        ("Europe/Berlin", "2024-03-20", pd.DateOffset(hours=6), 4),
    ],
)
def test_harmonics_follow_the_clock_through_a_change(zone, start, step, per_day):
    index = pd.date_range(start, periods=21 * per_day, freq=step, tz=zone)
    if not isinstance(step, str):
        index = pd.date_range(start, periods=len(index), freq=step).tz_localize(zone)
    y, seasons = noisy(index), [Season(per_day, 1), Season(7 * per_day, 1)]
    before = lmcore.fit(y[: 9 * per_day], d=0, season=seasons)
    across = lmcore.fit(y[: 15 * per_day], d=0, season=seasons)
    later = before.apply(y[12 * per_day : 18 * per_day])
    for fit in (before, across, later, before.append(y[9 * per_day : 15 * per_day])):
        mean = fit.forecast(4 * per_day)["mean"]
        assert_allclose(mean, pattern(mean.index), atol=0.02)


def test_a_cycle_that_is_no_day_or_week_keeps_elapsed_time():
    y = noisy(pd.date_range("2024-03-28", periods=150, freq="h", tz="Europe/Berlin"))
    zoned, plain = (lmcore.fit(x, d=0, season=Season(12.42, 1)) for x in (y, y.to_numpy()))
    assert_allclose(zoned.params, plain.params)


def test_a_fit_of_format_2_keeps_elapsed_time_until_it_is_refitted(tmp_path):
    y = noisy(pd.date_range("2024-03-28", periods=150, freq="h", tz="Europe/Berlin"))
    elapsed, path = lmcore.fit(y.tz_convert("UTC"), d=0, season=Season(24, 1)), tmp_path / "fit"
    saved = json.loads(elapsed.to_json().replace('"UTC"', '"Europe/Berlin"'))
    path.write_text(json.dumps(saved | {"version": 2, "other_reading": None}))
    lmcore.load_fit(path).save(path)
    opened = lmcore.load_fit(path)
    assert_allclose(opened.forecast(24), elapsed.forecast(24))
    assert_allclose(opened.refit().params, lmcore.fit(y, d=0, season=Season(24, 1)).params)
