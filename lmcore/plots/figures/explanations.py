"""The explanations of a series, each drawn on it, on axes that they all share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lmcore.forecasting.choice import FRACTIONAL
from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks, time_axis
from lmcore.plots.figures import events
from lmcore.plots.figures.forecast import fan
from lmcore.results.sketches import Sketch

_ROOM = 0.3  # beyond the data, as a share of their range; a random walk's fan may run off it
KEY = (
    "The thin line is what each expected of the next value, the thick one any level that the "
    "series returns to, and the band its 95% forecast, with the estimates taken as known."
)


def standing(sketch: Sketch) -> str:
    d, behind = sketch.explanation.params.d, sketch.explanation.behind
    value = f"{d:z.2f}" if sketch.explanation.kind == FRACTIONAL else f"{d:g}"
    return f"d = {value}, " + (
        f"{behind:,.{behind < 100:d}f} behind" if behind else "the best score"
    )


def panels(sketches: Sequence[Sketch], unit: str) -> list[Figure]:
    series = sketches[0].fit.series
    y = Axis(unit, _limits(series, [one.forecast for one in sketches if one.forecast is not None]))
    return [_panel(one, series, y) for one in sketches]


def _panel(sketch: Sketch, series: pd.Series, y: Axis) -> Figure:
    colour = palette.LONG_MEMORY if sketch.explanation.kind == FRACTIONAL else palette.SHORT_MEMORY
    layers = [
        marks.curve(series, "Observed", palette.DATA, width=0.8),
        marks.curve(sketch.one_step, "Expected", colour, width=0.9),
    ]
    if sketch.level is not None:
        layers.append(marks.curve(sketch.level, "Level", colour, width=2.5))
    if sketch.forecast is not None:
        layers.append(fan({0.95: sketch.forecast}, colour))
    layers.append(events.marked(sketch.fit, series))
    return Figure(time_axis(series.index), y, *layers, height=135, legend=False)


def _limits(series: pd.Series, forecasts: list[pd.DataFrame]) -> tuple[float, float]:
    seen = pd.concat([series, *map(marks.centre, forecasts)])
    seen = seen[np.isfinite(seen)]
    low, high = seen.min(), seen.max()
    lowest = min([low, *(table["lower"].min() for table in forecasts)])
    highest = max([high, *(table["upper"].max() for table in forecasts)])
    room = _ROOM * (high - low)
    return max(lowest, low - room) - room / 10, min(highest, high + room) + room / 10
