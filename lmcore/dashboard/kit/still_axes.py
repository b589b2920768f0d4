"""During a drag a y axis stays as it was, so that only the slider's effect moves."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from lmcore.dashboard.kit import drag
from lmcore.plots.drawing import Axis, Figure, Stack, steady
from lmcore.plots.drawing.columns import rows
from lmcore.plots.drawing.layer import Layer

Limits = tuple[float, float]

_HEADROOM = 0.15  # of the data's range, added on a side where they have outgrown the axis
# The shares that may run off the chart before the axis gives way: of any curve, and of most.
_MOST_OF_ONE, _MOST_OF_EACH = 1 / 3, 0.1
_FEWEST_IN_CURVE = 3  # fewer values are reference lines or labels


def hold(figure: Figure | Stack, name: str) -> Figure | Stack:
    """Settle the y axes, if the page has a slider that follows the drag.

    Parameters
    ----------
    figure : Figure or Stack
        It is not changed.
    name : str
        Tells it from the page's other figures, from run to run.

    Returns
    -------
    Figure or Stack
        With limits that fit the data, or during a drag with the axes of the run before.
    """
    state = drag.current()
    if not state.possible:
        return figure

    def held(panel: Figure, row: int) -> Figure:
        y = state.axes[name, row] = axis_for(panel, state.axes.get((name, row)))
        layers = [_without_stray_words(layer, y) for layer in panel.layers]
        return Figure(panel.x, y, layers, height=panel.height)

    if isinstance(figure, Stack):
        return Stack(*(held(panel, row) for row, panel in enumerate(figure.figures)))
    return held(figure, 0)


def axis_for(figure: Figure, before: Axis | None) -> Axis:
    """The y axis of the frame before, unless that would hide much of a curve.

    Parameters
    ----------
    figure : Figure
    before : Axis or None
        None outside a drag.

    Returns
    -------
    Axis
        A plain linear one has round limits, even if the figure gave it none.
    """
    y, limits = figure.y, _numeric_limits(before)
    if before is not None and limits and not _hides_much(figure, limits):
        return before
    extent = _extent(figure)
    return y if extent is None else replace(y, limits=_round_limits(extent, limits))


def _numeric_limits(axis: Axis | None) -> Limits | None:
    if axis is None or axis.limits is None or axis.kind != "number":
        return None
    return axis.limits[0], axis.limits[1]


def _outside(layer: Layer, limits: Limits) -> np.ndarray:
    heights = np.array([layer.data[end] for end in ("y", "y2") if end in layer.data], ndmin=2)
    return np.asarray(((heights < limits[0]) | (heights > limits[1])).any(axis=0))


def _hides_much(figure: Figure, limits: Limits) -> bool:
    shares = [
        _outside(layer, limits).sum() / drawn
        for layer in figure.layers
        if (drawn := np.isfinite(layer.data.get("y", [])).sum()) >= _FEWEST_IN_CURVE
    ]
    return bool(shares and (max(shares) > _MOST_OF_ONE or np.median(shares) > _MOST_OF_EACH))


def _without_stray_words(layer: Layer, y: Axis) -> Layer:
    """Words are not clipped, so off the axis they would stretch the chart."""
    if "words" not in layer.data or (limits := _numeric_limits(y)) is None:
        return layer
    return layer._replace(data=rows(layer.data, ~_outside(layer, limits)))


def _round_limits(extent: Limits, before: Limits | None) -> Limits:
    low, high = extent
    span = high - low or abs(high) or 1.0
    if before is not None:
        low = before[0] if before[0] <= low else low - _HEADROOM * span
        high = before[1] if high <= before[1] else high + _HEADROOM * span
    step = steady(span / 12)
    first, last = math.floor(low / step), math.ceil(high / step)
    return step * (first - (first == last)), step * (last + (first == last))


def _extent(figure: Figure) -> Limits | None:
    """None for an axis that has limits, is not a plain linear one, or carries bars."""
    y, layers = figure.y, figure.layers
    if y.limits is not None or y.log or y.kind != "number":
        return None
    if any(layer.symbol == "bar" for layer in layers):
        return None
    heights = [layer.data[end] for layer in layers for end in ("y", "y2") if end in layer.data]
    values = np.concatenate([np.zeros(int(y.zero)), *heights])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else None
