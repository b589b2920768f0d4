"""Predictions through gaps, their filling, and what they cost."""

from collections.abc import Mapping

import pandas as pd

from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, Stack, marks, time_axis
from lmcore.plots.drawing.layer import Layers
from lmcore.plots.figures import events
from lmcore.plots.figures.forecast import filled_gaps, with_neighbours
from lmcore.results.fit import Fit


def value_axis(values: pd.Series, unit: str) -> Axis:
    """Give it the series before any gaps are added, so that moving them leaves it still."""
    margin = 0.15 * (values.max() - values.min())
    return Axis(unit, (values.min() - margin, values.max() + margin) if margin > 0 else None)


def overview(complete: pd.Series, gappy: pd.Series, unit: str) -> Figure:
    line = marks.curve(complete, "", palette.DATA, width=1)
    return _shaded(gappy, Axis(unit), line, height=90, label="")


def predictions(table: pd.DataFrame, y: Axis, fit: Fit) -> Stack:
    """From `gaps.one_step_errors`: the predictions, their residuals and their standard error."""
    series = table["value"]
    levels = _shaded(
        series,
        y,
        marks.band(table, "95% band", palette.LONG_MEMORY),
        marks.curve(series, "Observed", palette.DATA, width=1.1),
        marks.curve(table["mean"], "One-step prediction", palette.LONG_MEMORY, width=1.4),
        events.marked(fit, series),
        height=190,
    )
    stems = marks.stems(table["residual"], "", palette.DATA, width=1)
    residuals = _shaded(series, Axis("Residual"), marks.level(0.0), stems, height=75, label="")
    return Stack(levels, residuals, prediction_error(table, fit, height=95))


def prediction_error(
    table: pd.DataFrame, fit: Fit, *, height: int = 150, dots: bool = False
) -> Figure:
    floor = marks.level(fit.params["sigma"], "σ, its floor")
    if fit.spec.shocks == "volatile":
        scale = fit.volatility.reindex(table.index)
        floor = marks.curve(scale, "The moving scale", palette.REFERENCE, dashed=True)
    return _shaded(
        table["value"],
        Axis("RMSPE"),
        floor,
        marks.curve(table["se"], "RMSPE", palette.LONG_MEMORY, width=1.5, dots=dots),
        height=height,
        label="",
    )


def imputation(
    filled: pd.DataFrame,
    y: Axis,
    truth: pd.Series | None,
    rivals: Mapping[str, pd.Series],
    fit: Fit,
) -> Figure:
    """From `gaps.filled_series`, with the values removed and up to two named simple fills."""
    gap = filled["imputed"]
    layers = [
        filled_gaps(filled[["value", "lower", "upper"]].rename(columns={"value": "mean"}), gap),
        marks.curve(filled["value"].mask(gap), "Observed", palette.DATA, width=1.3),
    ]
    if truth is not None:
        hidden = truth.where(gap)
        layers.append(marks.points(hidden.index, hidden, "Removed value", palette.TRUTH, size=16))
    colours = (palette.SHORT_MEMORY, palette.TRUNCATED)
    for (name, fill), colour in zip(rivals.items(), colours, strict=False):
        layers.append(marks.curve(fill.where(with_neighbours(gap)), name, colour, width=1.3))
    return _shaded(filled["value"], y, *layers, events.marked(fit, filled["value"]), height=235)


def prediction_change(series: pd.Series, change: pd.Series, unit: str) -> Figure:
    line = marks.curve(change, "Change", palette.LONG_MEMORY, width=1.3)
    return _shaded(series, Axis(f"Change ({unit})"), marks.level(0.0), line, height=170)


def forecast_change(future: pd.DataFrame, unit: str, label: str, colour: str) -> Figure:
    """The future rows of `gaps.forecast_changes`. The label and colour are the complete data's."""
    few = len(future) < 10
    return Figure(
        time_axis(future.index),
        Axis(unit),
        marks.curve(future["complete"], label, colour, dots=few),
        marks.curve(future["with_gaps"], "With the gaps", palette.LONG_MEMORY, dots=few),
        height=130,
    )


def precision_lost(series: pd.Series, rise: pd.Series) -> Figure:
    line = marks.curve(rise, "Rise", palette.LONG_MEMORY, width=1.5)
    return _shaded(series, Axis("Rise in RMSPE (%)", zero=True), line, height=300)


def _shaded(
    series: pd.Series, y: Axis, *layers: Layers, height: int, label: str = "Missing"
) -> Figure:
    return Figure(time_axis(series.index), y, marks.gaps(series, label), *layers, height=height)
