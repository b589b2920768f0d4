"""Hyperbolic against exponential decay. Each figure takes a curve of a model and of its twin."""

import numpy as np
import pandas as pd

from lmcore.model import Arfima
from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks, steady
from lmcore.plots.drawing.axes import lag_axis
from lmcore.plots.drawing.columns import log_spaced
from lmcore.plots.drawing.layer import Layers

LAGS, LARGEST_SAMPLE = 1_000, 10_000
FLOORS = {"ACF": 1e-4, "ψ": 1e-6, "π": 1e-6}  # of the log axes
_NEAR_LAGS, _PACF_LAGS, _HEIGHT = 60, 20, 170
_FREQUENCIES = np.geomspace(0.001, np.pi, 200)


def twin_label(twin: Arfima) -> str:
    return f"Short-memory {'ARMA(1,1)' if twin.ma else 'AR(1)'}"


def acf(long: pd.Series, short: pd.Series, twin: Arfima) -> Figure:
    return Figure(
        Axis("Lag", (0, _NEAR_LAGS), "integer"),
        _signed("ACF", long, short),
        marks.level(0.0),
        _overlay(long.iloc[:_NEAR_LAGS], short.iloc[:_NEAR_LAGS], twin),
        height=_HEIGHT,
    )


def pacf(long: pd.Series, short: pd.Series, twin: Arfima) -> Figure:
    near = short.iloc[:_PACF_LAGS]
    return Figure(
        lag_axis(_PACF_LAGS),
        _signed("PACF", long, short),
        marks.level(0.0),
        marks.stems(long.iloc[:_PACF_LAGS], "This model", palette.LONG_MEMORY, width=6),
        marks.points(near.index, near, "Short memory", palette.SHORT_MEMORY, size=40),
        height=_HEIGHT,
    )


def log_log(long: pd.Series, short: pd.Series, twin: Arfima, name: str) -> Figure:
    long, short = log_spaced(long.abs()), log_spaced(short.abs())
    return Figure(
        Axis("Lag (log scale)", (1, LAGS), "integer", log=True),
        Axis(f"|{name}| (log scale)", (FLOORS[name], max(steady(long.max()), 1)), log=True),
        _overlay(long, short, twin),
        height=_HEIGHT,
    )


def spectrum(model: Arfima, twin: Arfima) -> Figure:
    long, short = (pd.Series(each.spectrum(_FREQUENCIES), _FREQUENCIES) for each in (model, twin))
    return Figure(
        Axis("Frequency, radians a step (log scale)", (_FREQUENCIES[0], np.pi), log=True),
        Axis("Density (log scale)", _decades(long, short, 0.01, 100), log=True),
        _overlay(long, short, twin),
        height=_HEIGHT,
    )


def variance_of_mean(long: pd.Series, short: pd.Series, twin: Arfima) -> Figure:
    long, short = log_spaced(long), log_spaced(short)
    independent = long.iloc[0] / long.index
    return Figure(
        Axis("Sample size n (log scale)", (1, LARGEST_SAMPLE), "integer", log=True),
        Axis("Variance (log scale)", _decades(long, short, 1e-4, 10), log=True),
        _overlay(long, short, twin),
        marks.line(long.index, independent, "Independent", palette.REFERENCE, dashed=True),
        height=_HEIGHT,
    )


def _overlay(long: pd.Series, short: pd.Series, twin: Arfima) -> Layers:
    return [
        *marks.curve(long, "This model", palette.LONG_MEMORY, width=3),
        *marks.curve(short, "Short memory", palette.SHORT_MEMORY, legend=twin_label(twin)),
    ]


def _signed(title: str, long: pd.Series, short: pd.Series) -> Axis:
    return Axis(title, (-1 if min(long.min(), short.min()) < -0.1 else -0.1, 1))


def _decades(long: pd.Series, short: pd.Series, low: float, high: float) -> tuple[float, float]:
    """The usual limits of a log axis, widened by whole decades where the values need it."""
    values = np.append(long, short)
    logs = np.log10(values[values > 0])
    return min(low, 10 ** np.floor(logs.min())), max(high, 10 ** np.ceil(logs.max()))
