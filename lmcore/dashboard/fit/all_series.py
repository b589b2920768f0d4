"""Every series of the visitor's file at once: its d, its interval and its conclusion."""

import io
from typing import Any

import pandas as pd
import streamlit as st

from lmcore.base.montecarlo import Progress
from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import controls, layout, upload, work
from lmcore.dashboard.kit.tab_groups import Views
from lmcore.many.fitting import fit_each
from lmcore.many.sources import series_in
from lmcore.plots.figures.many import STRIPS, all_memories
from lmcore.selection.automatic import auto_fit

_TITLE, _CHART = "The memory of each series", "_all_series"
_MOST_UNASKED = 8  # series that are fitted without a press of the button


def group(analysis: Analysis) -> dict[str, Views]:
    """The tab, if the series on show is one of several in a file."""
    return {} if _siblings(analysis) is None else {"All series": {"all": ("All series", show)}}


def show(analysis: Analysis) -> None:
    if (file := _siblings(analysis)) is None:
        return
    label, live = f"Fit all {file.count:,} series", file.count <= _MOST_UNASKED
    found = work.study(label, _fit_all, file.content, file.columns, file.reading, live=live)
    if found is None:
        st.caption("Each gets its own automatic model, which takes about as long as this one did.")
        return
    table, summary = found
    with st.container(gap="xxsmall"), layout.refusals():
        st.markdown(f"**{_TITLE}** &emsp; {summary}")
        _draw(table)
        st.caption(
            "Click a series to open it. Each has its own automatic model, on all its dates. Where "
            "a whole d will do, short memory, a unit root or a shift explains the series as well."
        )
    layout.show_table(table, "all-series", "%.2f")
    arguments = [file.source, repr(file.columns)] if file.columns else [file.source]
    arguments += [f"reading={file.reading!r}"] if file.reading else []
    call = f"many = lmcore.fit_many({', '.join(arguments)})"
    layout.show_code(file.opening, call, "print(many.table())", "chart = many.plot()")


def _siblings(analysis: Analysis) -> upload.AllSeries | None:
    source = analysis.selection.source
    return upload.all_series(source.unit) if source.name == "upload" else None


def _fit_all(
    content: bytes | str,
    columns: list[str],
    reading: dict[str, Any],
    progress: Progress | None = None,
) -> tuple[pd.DataFrame, str]:
    """Without the fits, which would crowd the cache, or the reader's doubts, shown already."""
    file = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
    named = series_in(file, columns, reading, lambda decision: None)
    many = fit_each(named, auto_fit, progress=progress)
    return many.table(), many.summary()


def _draw(table: pd.DataFrame) -> None:
    spec, data = all_memories(table).spec()
    pick = {"name": "pick", "select": {"type": "point", "fields": ["series"]}, "views": [STRIPS]}
    datasets = {name: pd.DataFrame(columns) for name, columns in data.items()}
    fitting = {"type": "fit-x", "contains": "padding"}
    spec = spec | {"params": [pick], "datasets": datasets, "autosize": fitting}
    st.vega_lite_chart(spec=spec, width="stretch", alt=_TITLE, key=_CHART, on_select=_open)


def _open() -> None:
    for picked in st.session_state[_CHART]["selection"].get("pick", [])[:1]:
        upload.open_series(picked["series"])
        controls.set_values({"tab": "forecast"})
