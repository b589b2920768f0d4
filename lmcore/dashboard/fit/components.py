"""The series split into its trend, season, events, regressors and long-memory part."""

import pandas as pd
import streamlit as st

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, controls, layout, picker, work
from lmcore.dashboard.kit.text import plain, rounded
from lmcore.plots.figures import forecast as figures

_MOST_CYCLES = 70  # that can be told apart across a page


def show(analysis: Analysis) -> None:
    fitted = analysis.fit
    parts = work.compute("Splitting the series…", fitted.components)
    controls.reset_when((str(parts.index[0]), len(parts)), "view")
    with st.sidebar:
        explanation = "The times to draw in full detail. The fit still uses the whole series."
        start, stop = picker.choose_rows(parts.index, "view", "Show only", help=explanation)
    if start == stop:
        layout.wait_for("No time point lies in *Show only*. Widen it.")

    st.markdown(_sentence(parts, analysis.scale_unit))
    caption = "The parts add up to the series, on the scale of the model and with its gaps filled."
    if fitted.diff:
        caption += " With d above 0.5 the long-memory part wanders, and takes over slow changes."
    if not (fitted.spec.seasons or fitted.spec.trend.form):
        caption += " This model has no stated trend or season: the sidebar can add them."
    if any(stop - start > _MOST_CYCLES * season.period for season in fitted.spec.seasons):
        caption += " Narrow *Show only* to see the season's shape."
    if fitted.spec.shocks == "volatile":
        caption += " The last panel is no part of the sum: it is the scale of the next shock."
    figure = figures.components(fitted, parts.iloc[start:stop], analysis.scale_unit)
    charts.show(figure, f"{plain(analysis.selection.title)}, in parts", caption, zoom=True)
    layout.download_table(layout.with_unit(parts, analysis.scale_unit), "components")
    layout.show_code(analysis.code, "print(fit.components())", charts.code("components(fit)"))


def _sentence(parts: pd.DataFrame, unit: str) -> str:
    spans = parts.max() - parts.min()
    names = {"long_memory": "long-memory part"}
    listed = [
        f"the {names.get(name, plain(name))} **{rounded(span, span)}**"
        for name, span in spans.items()
        if span > 1e-9 * spans.max()
    ]
    return (
        f"How far each part moves from its trough to its peak ({plain(unit)}): {', '.join(listed)}."
    )
