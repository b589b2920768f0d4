"""What gaps and truncation do to a model's prediction error."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks, steady

CURVES = {
    "exact": "Exact",
    "infinite_past": "Infinite past",
    "claimed": "Truncated: claims",
    "achieved": "Truncated: achieves",
}
_USUAL_TOP = 2.5  # holds fractional noise up to d = 0.42
_M = Axis("Truncation m (log scale)", (0.9, 220), "integer", log=True)


def mspe(
    curves: pd.DataFrame, variance: float, shock: float = 1.0, *, close_up: bool = False
) -> Figure:
    """From `theory.mspe_curves`, the variance of the series and that of one shock."""
    times = pd.RangeIndex(len(curves))
    styles: dict[str, dict] = {
        "exact": {"colour": palette.LONG_MEMORY, "width": 3.5},
        "infinite_past": {"colour": palette.TRUTH},
        "claimed": {"colour": palette.TRUNCATED, "dashed": True},
        "achieved": {"colour": palette.TRUNCATED, "width": 1.7},
    }
    drawn = [name for name in CURVES if name in curves]
    top = max(variance, curves[drawn].to_numpy().max()) / shock
    return Figure(
        Axis("Time", (-0.5, len(times) - 0.5), "integer"),
        _error_axis(top, shock, close_up),
        marks.shade(times, curves["missing"], "Missing"),
        *(marks.line(times, curves[name], CURVES[name], **styles[name]) for name in drawn),
        marks.level([variance, shock]),
        marks.note(times[-1], variance, f"Var(y) = {variance:,.2f}"),
        marks.note(times[-1], shock, f"Var(ε) = {shock:,.4g}", dy=9),
        height=180,
    )


def paths(
    long: pd.DataFrame, short: pd.DataFrame, truncated: pd.DataFrame
) -> tuple[Figure, Figure]:
    """Two of `theory.sample_forecast` on equal axes, the first with its `truncated` forecast."""
    steps = len(truncated)
    reach = np.nanmax(
        np.abs([table[name] for table in (long, short) for name in ("value", "lower", "upper")])
    )
    limit = 6 if reach < 6 else steady(reach)

    def path(table: pd.DataFrame, colour: str, *more: list) -> Figure:
        past = table["value"].iloc[:-steps]
        return Figure(
            Axis("Time", (0, len(table)), "integer"),
            Axis("Value", (-limit, limit)),
            marks.gaps(past, ""),
            marks.level(0.0),
            marks.curve(past, "Path", palette.DATA, width=1.2, dots=past.count() < len(past) / 5),
            marks.fan(table.iloc[-steps:], "Forecast, 95%", colour, dots=steps == 1),
            *more,
            height=135,
        )

    cut = marks.curve(truncated["mean"], "Truncated", palette.TRUNCATED, width=1.5)
    return path(long, palette.LONG_MEMORY, cut), path(short, palette.SHORT_MEMORY)


def variance_captured(captured: pd.Series, m: int) -> Figure:
    return Figure(
        _M,
        Axis("Share of the variance", (0, 1.03), format=".0%"),
        marks.curve(captured, "Kept by the MA(m)", palette.TRUNCATED, dots=True),
        marks.level(1.0, "Exact", palette.LONG_MEMORY),
        marks.marker(m, "Your m"),
        height=320,
    )


def error_added(costs: Mapping[int, pd.DataFrame], m: int) -> Figure:
    """From `theory.truncation_cost` by horizon: 1, and at most one more."""
    top = max(0.5, steady(max(cost["excess"].max() for cost in costs.values()) + 1e-9))
    return Figure(
        _M,
        Axis("Excess over the exact MSPE", (-0.03 * top, top), format=".1~%"),
        *(
            marks.curve(
                cost["excess"],
                "One step ahead" if h == 1 else "At the horizon",
                palette.TRUNCATED,
                dashed=h > 1,
                legend=f"{h} steps ahead" * (h > 1),
            )
            for h, cost in costs.items()
        ),
        marks.level(0.0, "Exact", palette.LONG_MEMORY),
        marks.marker(m, "Your m"),
        height=320,
    )


def _error_axis(top: float, shock: float, close_up: bool) -> Axis:
    """`top` is in units of the shocks' variance."""
    margin = 0.14 * (top - 1)
    if close_up and top > 1.000001 and margin < 1:
        return Axis("MSPE", (shock * (1 - margin), shock * (top + margin)))
    if top < 0.93 * _USUAL_TOP:
        return Axis("MSPE", (0.8 * shock, _USUAL_TOP * shock))
    limit = steady(top**1.15)
    return Axis("MSPE (log scale)", (shock * limit**-0.13, shock * limit), log=True)
