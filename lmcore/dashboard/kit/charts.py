"""Putting the figures of `lmcore.plots` on a page, outside a scene."""

import pyarrow as pa
import streamlit as st

from lmcore.plots.drawing import Figure, Stack
from lmcore.scenes.kit.parts import chart_code
from lmcore.scenes.kit.text import ZOOM_HINT

_FRAME = {
    # The height is that of the plot, however many rows the legend takes.
    "autosize": {"type": "fit-x", "contains": "padding"},
    "padding": {"left": 2, "right": 6, "top": 2, "bottom": 4},
}

code = chart_code


def show(
    figure: Figure | Stack, title: str, caption: str, *, zoom: bool = False, result: str = ""
) -> None:
    """`caption` says what to move and what to watch, and a `result` stands beside the title.

    All three are Markdown: pass names via `plain`.
    """
    spec, data = figure.spec("zoom" if zoom else None)
    datasets = {
        name: pa.table({field: pa.array(values, from_pandas=True) for field, values in own.items()})
        for name, own in data.items()
    }
    with st.container(gap="xxsmall"):
        st.markdown(f"**{title}**" + f" &emsp; {result}" * bool(result))
        spec = spec | _FRAME | {"datasets": datasets}
        st.vega_lite_chart(spec=spec, width="stretch", alt=title)
        if caption or zoom:
            st.caption(caption + ZOOM_HINT * zoom)
