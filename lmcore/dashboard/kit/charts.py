"""Putting the figures of `lmcore.plots` on a page."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import pyarrow as pa
import streamlit as st

from lmcore.dashboard.kit import drag, still_axes
from lmcore.plots.drawing import Figure, Stack
from lmcore.plots.drawing.template import Gesture

_ZOOM_HINT = " Ctrl + scroll or pinch to zoom, drag to move, double-click to reset."
_FRAME = {
    # The height is that of the plot, however many rows the legend takes.
    "autosize": {"type": "fit-x", "contains": "padding"},
    "padding": {"left": 2, "right": 6, "top": 2, "bottom": 4},
}


def show(
    figure: Figure | Stack, title: str, caption: str, *, zoom: bool = False, result: str = ""
) -> None:
    """`caption` says what to move and what to watch, and a `result` stands beside the title.

    All three are Markdown: pass names via `plain`.
    """
    _draw(figure, "zoom" if zoom else None, title, caption + _ZOOM_HINT * zoom, result)


def brush(
    figure: Figure, title: str, caption: str, key: str, on_brush: Callable[[Any, Any], None]
) -> None:
    """A chart on which dragging calls `on_brush(first, last)` with x values, before the rerun."""

    def brushed() -> None:
        ends = st.session_state[key]["selection"].get("brush", {}).get("x")
        if ends:
            dated = figure.x.kind == "date"
            on_brush(*(pd.Timestamp(int(end), unit="ms") if dated else end for end in sorted(ends)))

    _draw(figure, "brush", title, caption, key=key, on_select=brushed)


def code(call: str) -> str:
    """The end of "Show the code", for a call of a function in `lmcore.plots`."""
    hint = 'a notebook draws it; elsewhere, chart.save("chart.html")'
    return f"chart = lmcore.plots.{call}\nchart  # {hint}"


def _draw(
    figure: Figure | Stack,
    gesture: Gesture,
    title: str,
    caption: str,
    result: str = "",
    **events: Any,
) -> None:
    spec, data = still_axes.hold(figure, title).spec(gesture)
    if drag.is_active():
        # The unseen strips that carry the tooltips are most of a chart's marks. One stays, as
        # Vega would log a warning for each empty column.
        for name in [name for name in data if name.rpartition("/")[2] == "hover"]:
            data[name] = {field: values[:1] for field, values in data[name].items()}
    datasets = {
        name: pa.table({field: pa.array(values, from_pandas=True) for field, values in own.items()})
        for name, own in data.items()
    }
    with st.container(gap="xxsmall"):
        st.markdown(f"**{title}**" + f" &emsp; {result}" * bool(result))
        spec = spec | _FRAME | {"datasets": datasets}
        st.vega_lite_chart(spec=spec, width="stretch", alt=title, **events)
        st.caption(caption)
