"""The memory of many series in one chart."""

import altair as alt
import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks
from lmcore.plots.drawing.axes import category_axis
from lmcore.plots.drawing.columns import columns
from lmcore.plots.drawing.layer import Layer, mark

STRIPS = "strips"  # the layer that names the series under the pointer, in its field "series"

_CONCLUSIONS = {
    "fractional": ("Fractional", palette.LONG_MEMORY),
    "undecided": ("Undecided", palette.DATA),
    "whole": ("A whole d will do", palette.SHORT_MEMORY),
    "": ("Not compared", palette.ALTERNATIVE),
}
_MOST_NAMED = 30
_ROW_HEIGHT = 20


def all_memories(table: pd.DataFrame) -> Figure:
    """Of `ManyFits.table`: a named row for each series or, if they are many, a thin column."""
    rows = table[table["d"].notna()].sort_values("d", ascending=False, kind="stable")
    if rows.empty:
        raise InputError("No series was fitted, so there is nothing to draw.")
    names = np.array([str(name) for name in rows.index], dtype=object)
    named = len(rows) <= _MOST_NAMED
    places = names if named else np.arange(1.0, len(rows) + 1)
    layers = []
    for conclusion, (label, colour) in _CONCLUSIONS.items():
        if (own := (rows["conclusion"].fillna("") == conclusion).to_numpy()).any():
            # Masked, not cut: the marks are as thick as their number allows, and must be alike.
            d, lower, upper = (rows[name].where(own) for name in ("d", "lower", "upper"))
            layers.append(marks.intervals(places, d, lower, upper, label, colour))
    about = {"series": names, "verdict": rows["verdict"].to_numpy(dtype=object)}
    extent = {"y": names} if named else {"x": places - 0.5, "x2": places + 0.5}
    layers.append([Layer(_strips(), columns(**extent, **about), "", palette.DATA, "area")])
    ends = rows[["d", "lower", "upper"]].stack()
    memory = Axis(
        "Memory d, with its 95% interval", (min(ends.min(), 0) - 0.05, max(ends.max(), 1) + 0.05)
    )
    if named:
        height = max(160, _ROW_HEIGHT * len(rows))
        return Figure(memory, category_axis(names), marks.marker([0, 1]), *layers, height=height)
    order = Axis("Series, from the largest d to the smallest", (0.5, len(rows) + 0.5), "integer")
    return Figure(order, memory, marks.level([0, 1]), *layers, height=300)


@mark
def _strips() -> alt.Chart:
    strips = alt.Chart(name=STRIPS).mark_rect(opacity=0, clip=True, aria=False, cursor="pointer")
    tooltip = [alt.Tooltip(f"{field}:N", title=field.title()) for field in ("series", "verdict")]
    return strips.encode(tooltip=tooltip)
