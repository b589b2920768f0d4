"""A way into each page."""

import streamlit as st

from lmcore.dashboard import APP_FOLDER

# script in pages/: title, what it is for
_PAGES = {
    "theory": ("Theory explorer", "Move d and the gaps; watch errors and forecasts answer."),
    "fit": (
        "Fit",
        "Is it really long memory? Ask of an example or your own file, and forecast it.",
    ),
    "missing_data": ("Missing data", "Fill gaps with honest errors, and see shortcuts go wrong."),
    "spr": ("SPR regression", "Track a regression coefficient that drifts with long memory."),
    "backtest": ("Strategy backtest", "Would currency forecasts have earned anything?"),
    "lab": ("Estimator lab", "Race the estimators on series whose truth is known."),
}


def show() -> None:
    for script, (title, purpose) in _PAGES.items():
        with st.container(border=True, gap=None):
            path = APP_FOLDER / "pages" / f"{script}.py"
            st.page_link(path, label=f"**{title}**", icon=":material/arrow_forward:")
            st.caption(purpose)
