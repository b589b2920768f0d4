"""Simulated prices for the backtest's tests."""

import numpy as np
import pandas as pd

from lmcore import Arfima


def dated(values, start="2000-01-01", freq="MS"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq), dtype=float)


def random_walk(n, seed=1, sd=0.03, **dates):
    return dated(np.exp(np.random.default_rng(seed).normal(0, sd, n).cumsum()), **dates)


def trending(n, seed=1, **dates):
    changes = Arfima(0.2, ma=[0.3], sigma=0.02).simulate(n, seed=seed)
    return dated(5 * np.exp(changes.cumsum()), **dates)
