"""A series with its predictions and forecast, and the parts that a fit sees in it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, Stack, marks, steady, time_axis
from lmcore.plots.drawing.layer import Layers
from lmcore.plots.figures import events
from lmcore.results.fit import Fit

LEVELS = (0.5, 0.8, 0.95)
_MARGIN = 0.2
_PARTS = {
    "trend": palette.TRUNCATED,
    "shifts": palette.EVENT,
    "outliers": palette.EVENT,
    "noise": palette.REFERENCE,
    "long_memory": palette.LONG_MEMORY,
    "season": palette.SHORT_MEMORY,
}


def usual_horizon(n: int) -> int:
    """About an eighth of a series of n values."""
    return min(max(n // 80 * 10, 10), 100)


def fan_chart(
    history: pd.Series,
    bands: Mapping[float, pd.DataFrame],
    unit: str,
    *,
    one_step: pd.Series | None = None,
    filled: pd.DataFrame | None = None,
    level: float = 0.95,
    expected: pd.DataFrame | None = None,
    what_if: pd.DataFrame | None = None,
    marked: Fit | None = None,
) -> Figure:
    """`bands` has a forecast table for each level, or is empty. The other tables are at `level`.

    Beside a `what_if` forecast the axis stays still, until that forecast needs more room. The
    events of the `marked` fit are drawn on the history.
    """
    layers = [marks.gaps(history) if filled is None else filled_gaps(filled, history.isna(), level)]
    if expected is not None:
        layers.append(
            marks.band(expected, f"One step ahead: {100 * level:g}%", palette.ALTERNATIVE)
        )
    if one_step is not None:  # beneath the data, which it would hide in a smooth series
        layers.append(marks.curve(one_step, "One-step prediction", palette.ALTERNATIVE, width=1.6))
    layers.append(marks.curve(history, "Observed", palette.DATA, width=1.1))
    if bands:
        layers.append(fan(bands))
    if marked is not None:
        layers.append(events.marked(marked, history))
    limits = None
    if what_if is not None:
        limits = _limits(history, bands[max(bands)], what_if)
        layers.append(marks.curve(marks.centre(what_if), "What if", palette.TRUNCATED, width=2.5))
        layers += [
            marks.curve(what_if[edge], f"What if: {100 * level:g}%", palette.TRUNCATED, dashed=True)
            for edge in ("lower", "upper")
        ]
    return Figure(time_axis(history.index), Axis(unit, limits), *layers, height=300)


def components(fit: Fit, parts: pd.DataFrame, unit: str) -> Stack:
    """The series on the model's scale, above a panel for each part, at the times of `parts`."""
    series = fit.transformed.loc[parts.index]
    time, spread = time_axis(series.index), series.std()
    data = marks.curve(series, "", palette.DATA, width=1.1)
    panels = [Figure(time, Axis(unit), data, events.marked(fit, series), height=130)]
    for name, part in parts.items():
        flat = part.min() == part.max()  # which would leave its axis without a length
        limits = (part.iloc[0] - spread, part.iloc[0] + spread) if flat else None
        y = Axis(str(name).replace("_", " ").capitalize(), limits)
        line = marks.curve(part, "", _PARTS.get(name, palette.TRUTH), width=1.3)
        panels.append(Figure(time, y, line, height=50 if flat else 100))
    return Stack(*panels, *events.moving_scale(fit, series.index))


def filled_gaps(filled: pd.DataFrame, missing: pd.Series, level: float = 0.95) -> Layers:
    bridged = filled.where(with_neighbours(missing), axis=0)
    return [
        *marks.band(bridged, f"Imputed: {100 * level:g}%", palette.GAP, opacity=0.3),
        *marks.curve(marks.centre(bridged), "Imputed", palette.GAP),
    ]


def with_neighbours(missing: pd.Series) -> pd.Series:
    """Each gap with the observed value on either side, so that a fill joins the series."""
    return missing | missing.shift(1, fill_value=False) | missing.shift(-1, fill_value=False)


def fan(bands: Mapping[float, pd.DataFrame], colour: str = palette.LONG_MEMORY) -> Layers:
    widest = bands[max(bands)]
    levels = sorted(bands) if len(widest) > 1 else [max(bands)]
    label = f"Forecast: {', '.join(f'{100 * level:g}' for level in levels)}%"
    if len(widest) == 1:  # a band over one time point has no width
        ends = widest["lower"], widest["upper"]
        return marks.intervals(widest.index, marks.centre(widest), *ends, label, colour)
    inner = [layer for level in levels[:-1] for layer in marks.band(bands[level], "", colour)]
    return [*inner, *marks.fan(widest, label, colour)]


def _limits(history: pd.Series, own: pd.DataFrame, other: pd.DataFrame) -> tuple[float, float]:
    values = pd.concat([history, own["lower"], own["upper"]])
    values = values[np.isfinite(values)]
    low, high = values.min(), values.max()
    beyond = (low - other["lower"].min(), other["upper"].max() - high)
    below, above = (steady(max(1.05 * excess / (high - low), _MARGIN)) for excess in beyond)
    return low - below * (high - low), high + above * (high - low)
