"""The button that downloads the fit as one HTML file."""

import streamlit as st

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import settings
from lmcore.plots.report.document import report
from lmcore.scenes.forecast import horizon


def offer(analysis: Analysis) -> None:
    state = settings.current()
    steps = state.chosen.get(state.slot("horizon", False)) or horizon.usual_steps(analysis.fit)
    st.download_button(
        "Download the report",
        lambda: document(analysis, steps),  # called only when the button is pressed
        "report.html",
        "text/html",
        key="report",
        help="One file that opens offline and prints well: the model and its reasons, forecast, "
        "components, checks and code.",
        on_click="ignore",
        icon=":material/description:",
    )


def document(analysis: Analysis, steps: int) -> str:
    selection, fitted = analysis.selection, analysis.named_fit()
    exog = horizon.future_regressors(fitted, selection.regressors, steps).exog
    return report(fitted, steps, exog, selection.source.reading, selection.code, selection.title)
