"""Forecasts beside what then happened."""

import pandas as pd

from lmcore.evaluation import rivals
from lmcore.evaluation.holdout import HoldOut
from lmcore.evaluation.result import Evaluation
from lmcore.evaluation.scores import fair_loss
from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks, time_axis
from lmcore.plots.drawing.axes import category_axis
from lmcore.plots.drawing.layer import Layers
from lmcore.studies.rolling import RANDOM_WALK, RollingOrigin, forecaster_name

FORECASTERS = {
    rivals.MODEL: palette.LONG_MEMORY,
    rivals.WHOLE_D: palette.SHORT_MEMORY,
    rivals.FRACTIONAL_D: palette.ALTERNATIVE,
    rivals.HAR: palette.TRUNCATED,
    rivals.SEASONAL_NAIVE: palette.TRUTH,
    rivals.NAIVE: palette.REFERENCE,
}
_ERRORS = {
    "absolute": ("mae", "Mean absolute error"),
    "squared": ("rmse", "Root mean square error"),
}
_TIMES_DRAWN = 40
_HORIZON_COLOURS = (palette.LONG_MEMORY, palette.TRUNCATED, palette.GAP, palette.TRUTH)


def errors_by_horizon(result: Evaluation) -> Figure:
    """In the loss that the verdict rests on."""
    score, title = _ERRORS[fair_loss(result.series)]
    y = Axis(title, zero=True)
    return Figure(_horizons(result), y, *_by_horizon(result, score), height=200)


def coverage_by_horizon(result: Evaluation) -> Figure:
    floor = min(result.level - 0.15, result.scores["coverage"].min() - 0.03)
    return Figure(
        _horizons(result),
        Axis("Share inside the interval", (floor, 1.015), format=".0%"),
        *_by_horizon(result, "coverage"),
        marks.level(result.level, "Claimed"),
        height=150,
    )


def held_out(held: HoldOut, observed: pd.Series, unit: str) -> Figure:
    recent = observed.iloc[-2 * len(held.actual) :]
    *models, naive = held.from_origin.columns
    colours = [palette.LONG_MEMORY, palette.SHORT_MEMORY][-len(models) :]
    return Figure(
        time_axis(recent.index),
        Axis(unit),
        marks.curve(recent, "Observed", palette.DATA, width=1.1),
        *(
            marks.curve(held.from_origin[name], name, colour)
            for name, colour in zip(models, colours, strict=True)
        ),
        marks.curve(held.from_origin[naive], naive, palette.REFERENCE, dashed=True),
        height=240,
    )


def predicted_against_actual(predicted: pd.Series, actual: pd.Series, unit: str) -> Figure:
    ends = [actual.min(), actual.max()]
    colour = palette.LONG_MEMORY
    return Figure(
        Axis(f"Predicted ({unit})"),
        Axis(f"Actual ({unit})"),
        marks.line(ends, ends, "Perfect", palette.TRUTH, dashed=True),
        marks.points(predicted, actual, "Time point", colour, size=14, opacity=0.5, cloud=True),
        height=240,
    )


def error_ratios(result: RollingOrigin) -> Figure:
    ratios = result.errors["ratio"].unstack("horizon").loc[result.one_step.columns]
    ratios = ratios.drop(RANDOM_WALK)
    colours = palette.cycle(len(ratios.columns), _HORIZON_COLOURS)
    return Figure(
        Axis("RMSE ÷ the random walk's"),
        category_axis(ratios.index),
        *(
            marks.points(column, column.index, f"{k} ahead", colour, size=60)
            for (k, column), colour in zip(ratios.items(), colours, strict=True)
        ),
        marks.marker(1),
        height=max(200, 18 * len(ratios)),
    )


def one_step_autoregressions(result: RollingOrigin, unit: str) -> Figure:
    actual, predicted = result.actual.iloc[-_TIMES_DRAWN:], result.one_step.iloc[-_TIMES_DRAWN:]
    long, sparse = (forecaster_name(method, None) for method in ("ar", "sparse_ar"))
    return Figure(
        time_axis(actual.index),
        Axis(unit),
        marks.curve(actual, "Observed", palette.DATA, dots=True),
        marks.curve(predicted[long], long, palette.SHORT_MEMORY, dashed=True),
        marks.curve(predicted[sparse], sparse, palette.LONG_MEMORY),
        height=200,
    )


def _horizons(result: Evaluation) -> Axis:
    return Axis("Steps ahead", (0, result.horizons[-1] * 1.03 + 0.5), "integer")


def _by_horizon(result: Evaluation, score: str) -> list[Layers]:
    table = result.scores[score].unstack("forecaster").dropna(axis=1, how="all")
    return [
        marks.curve(table[name], name, colour, width=3 if name == rivals.MODEL else 1.5, dots=True)
        for name, colour in FORECASTERS.items()
        if name in table
    ]
