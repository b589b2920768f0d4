"""Figures that only the Fit page draws."""

import numpy as np
import pandas as pd

from lmcore.forecasting.regions import Pieces
from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks, time_axis


def with_region(profile: Figure, pieces: Pieces) -> Figure:
    """The profile likelihood of d over a tint on each piece of its 95% region."""
    floor, ceiling = profile.y.limits or (0.0, 0.0)
    # One layer for any number of pieces: a NaN after each breaks the band.
    edges = [d for low, high in pieces for d in (low, high, high + 1e-9)]
    rows = [(floor, ceiling), (floor, ceiling), (np.nan, np.nan)] * len(pieces)
    table = pd.DataFrame(rows, edges, ["lower", "upper"])
    region = marks.band(table, "95% region", palette.LONG_MEMORY, opacity=0.12)
    return Figure(profile.x, profile.y, region, profile.layers, height=profile.height)


def rolling_forecasts(forecasts: pd.DataFrame, unit: str) -> Figure:
    """From one forecaster's rows of `Evaluation.forecasts` at one horizon."""
    table = forecasts.set_index("time")
    return Figure(
        time_axis(table.index),
        Axis(unit),
        marks.band(table, "95% interval", palette.LONG_MEMORY),
        marks.curve(table["actual"], "Observed", palette.DATA, width=1.1),
        marks.curve(table["forecast"], "Forecast", palette.LONG_MEMORY, width=1.4),
        height=200,
    )
