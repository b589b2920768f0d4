"""Every y axis of a frame gets limits, which the browser can then hold through a drag."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from lmcore.plots.drawing import Figure, Stack, steady


def settled(figure: Figure | Stack) -> Stack:
    """A copy in which each plain linear y axis without limits has round ones."""
    return Stack(*map(_with_limits, figure.figures if isinstance(figure, Stack) else [figure]))


def _with_limits(figure: Figure) -> Figure:
    if (extent := _extent(figure)) is None:
        return figure
    low, high = extent
    step = steady((high - low or abs(high) or 1.0) / 12)
    first, last = math.floor(low / step), math.ceil(high / step)
    limits = step * (first - (first == last)), step * (last + (first == last))
    return Figure(figure.x, replace(figure.y, limits=limits), figure.layers, height=figure.height)


def _extent(figure: Figure) -> tuple[float, float] | None:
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
