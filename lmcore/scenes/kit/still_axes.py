"""Limits for a frame's axes. The browser holds those of y through a drag.

Limits also make a redraw cheaper: while Vega finds a range itself, any change moves every mark.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lmcore.plots.drawing import Axis, Figure, Stack, steady
from lmcore.plots.drawing.layer import Layer

Limits = tuple[float, float]

_MARGIN = 0.01  # of the range of x, which keeps a dot at either end whole


def settled(figure: Figure | Stack) -> Stack:
    """A copy in which each plain linear axis has limits."""
    panels = figure.figures if isinstance(figure, Stack) else (figure,)
    # A shaded gap reaches half a step past the data, and would shift the axis as it came and went.
    across = [layer for panel in panels for layer in panel.layers if "tint" not in layer.data]
    x_extent = _extent(figure.x, "x", across)

    def with_limits(panel: Figure) -> Figure:
        x, y = panel.x, panel.y
        if x_extent and (margin := _MARGIN * (x_extent[1] - x_extent[0])):
            x = replace(x, limits=(x_extent[0] - margin, x_extent[1] + margin))
        if y.kind == "number" and (y_extent := _extent(y, "y", panel.layers)):
            y = replace(y, limits=_rounded(*y_extent))
        return Figure(x, y, panel.layers, height=panel.height)

    return Stack(*map(with_limits, panels))


def _rounded(low: float, high: float) -> Limits:
    step = steady((high - low or abs(high) or 1.0) / 12)
    first, last = math.floor(low / step), math.ceil(high / step)
    return step * (first - (first == last)), step * (last + (first == last))


def _extent(axis: Axis, name: str, layers: Sequence[Layer]) -> Limits | None:
    """None for an axis that has limits, is not a plain linear one, or carries bars."""
    if axis.limits is not None or axis.log or axis.kind == "category":
        return None
    if any(layer.symbol == "bar" for layer in layers):
        return None
    ends = [layer.data[end] for layer in layers for end in (name, f"{name}2") if end in layer.data]
    values = np.concatenate([np.zeros(int(axis.zero)), *ends])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else None
