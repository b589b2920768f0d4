"""How well a model's parameters and orders are determined."""

from collections.abc import Mapping

import pandas as pd

from lmcore.base.intervals import interval_table
from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks
from lmcore.plots.drawing.axes import category_axis
from lmcore.plots.drawing.layer import Layers
from lmcore.results.profile import likelihood_region

_DEPTH = 12
_MODELS_DRAWN = 10


def profile(loglike: pd.Series, fitted_d: float, true_d: float | None = None) -> Figure:
    drop = loglike - loglike.max()
    visible = drop.index[drop > -2 * _DEPTH]
    return Figure(
        Axis("Memory d", (visible.min() - 0.01, visible.max() + 0.01)),
        Axis("Log-likelihood below its maximum", (-_DEPTH, 0.5)),
        marks.level(likelihood_region(loglike)[0], "95% cut-off"),
        marks.curve(drop, "Profile likelihood", palette.LONG_MEMORY, dots=True),
        marks.marker(fitted_d, "Fitted d", palette.LONG_MEMORY),
        marks.marker(true_d, "True d", palette.TRUTH),
        height=320,
    )


def exact_and_truncated(
    exact: pd.DataFrame, truncated: pd.DataFrame, true_d: float | None = None
) -> Figure:
    """From the same rows of two fits' tables."""
    order = [f"{name}, {method}" for name in exact.index for method in ("exact", "truncated")]
    return Figure(
        Axis("Estimate, with its 95% interval"),
        category_axis(order),
        marks.marker(true_d, "True d", palette.TRUTH),
        whiskers(exact.set_axis(order[::2]), "estimate", "Exact", palette.LONG_MEMORY),
        whiskers(truncated.set_axis(order[1::2]), "estimate", "Truncated", palette.TRUNCATED),
        height=48 * len(exact) + 20,
    )


def orders(table: pd.DataFrame, criterion: str, diff: int) -> Figure:
    """From `OrderSelection.table` and its `diff`."""
    top = table.iloc[:_MODELS_DRAWN]
    behind = top[criterion] - top[criterion].min()
    free, held = behind[~top["d_fixed"]], behind[top["d_fixed"]]
    return Figure(
        Axis(f"{criterion.upper()} above the best (lower is better)", zero=True),
        category_axis(top.index),
        marks.points(free, free.index, "d estimated", palette.LONG_MEMORY, size=110),
        marks.points(held, held.index, f"d held at {diff}", palette.SHORT_MEMORY, size=110),
        height=24 * len(top),
    )


def d_of_fits(
    groups: Mapping[tuple[str, str], pd.DataFrame],
    order: list[str],
    *,
    reference: float | None = None,
    true_d: float | None = None,
) -> Figure:
    """Tables with the columns d and d_se, by label and colour. The axis moves in quarters."""
    tables = {
        key: interval_table(fits["d"].to_numpy(), fits["d_se"].to_numpy(), fits.index, 0.95)
        for key, fits in groups.items()
    }
    every = pd.concat(tables.values())
    low = min(every["mean"].min() - 0.05, every["lower"].min()) // 0.25 * 0.25
    high = -(-max(every["mean"].max() + 0.05, every["upper"].max()) // 0.25) * 0.25
    return Figure(
        Axis("Memory d", (low, high)),
        category_axis(order),
        *(whiskers(table, "mean", *key) for key, table in tables.items() if len(table)),
        marks.marker(reference, "", palette.LONG_MEMORY),
        marks.marker(true_d, "True d", palette.TRUTH),
        height=26 * len(order),
    )


def whiskers(table: pd.DataFrame, column: str, label: str, colour: str) -> Layers:
    """A dot at `column` for each named row, between its `lower` and `upper`."""
    ends = table["lower"], table["upper"]
    return marks.intervals(table.index, table[column], *ends, label, colour)
