"""Runs before every page: navigation, style, the address, and the last guard against errors."""

import logging

import streamlit as st

from lmcore.dashboard import APP_FOLDER, warmup
from lmcore.dashboard.kit import settings

warmup.wait_for_imports()

from lmcore.dashboard.kit import layout  # noqa: E402
from lmcore.dashboard.kit.text import plain  # noqa: E402

# (script in pages/, address, title, icon)
PAGES = (
    ("home", "", "Home", "home"),
    ("theory", "theory", "Theory explorer", "school"),
    ("fit", "fit", "Fit", "show_chart"),
    ("missing_data", "missing-data", "Missing data", "more_horiz"),
    ("spr", "spr", "SPR regression", "scatter_plot"),
    ("backtest", "backtest", "Strategy backtest", "payments"),
    ("lab", "lab", "Estimator lab", "science"),
)

_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.9rem min(2.5rem, 4vw) 3rem; }
[data-testid="stMainBlockContainer"] [data-testid="stVerticalBlock"],
[data-testid="stSidebar"] [data-testid="stVerticalBlock"] { gap: 0.55rem; }
[data-testid="stSidebarHeader"] { height: 2.2rem; margin-bottom: 0; }
[data-testid="stCaptionContainer"] { opacity: 0.8; }
[data-testid="stAlertContainer"] { padding: 0.5rem 0.8rem; }
[data-testid="stSidebar"] [data-testid="stButtonGroup"] button { padding-inline: 0.4rem; }
.katex-display { overflow-x: auto; overflow-y: hidden; }
.st-key-corner { position: fixed; right: 1.5rem; bottom: 1rem; width: min(26rem, 85vw);
    z-index: 1000; }
.st-key-corner:has([data-testid="stSpinner"], [data-testid="stProgress"], p) {
    padding: 0.7rem 1rem; border-radius: 0.5rem; background: Canvas;
    box-shadow: 0 1px 8px #8888; }
/* On a phone the sidebar covers the charts, so all of it but a moving slider gives way. */
@media (max-width: 767px) {
    [data-testid="stSidebar"]:has([data-moving]),
    [data-testid="stSidebar"]:has([data-moving]) :not([data-moving]) { visibility: hidden; }
    [data-moving] { visibility: visible; border-radius: 0.3rem; background: Canvas;
        box-shadow: 0 0 0 0.4rem Canvas, 0 1px 8px 0.4rem #8888; }
    [data-testid="stExpandSidebarButton"] { width: auto; padding-right: 0.5rem; }
    [data-testid="stExpandSidebarButton"]::after { content: "Pages and controls";
        margin-left: 0.3rem; font-size: 0.875rem; white-space: nowrap; }
}
/* Streamlit greys out a page while it reruns, which hides what a slider has changed. */
[data-stale="true"] { transition-delay: 1s !important; }
</style>"""

# The controls set a widget's state and its default alike on purpose.
logging.getLogger("streamlit.elements.lib.policies").disabled = True

st.set_page_config(page_icon="🌊", layout="wide")
page = st.navigation(
    [
        st.Page(
            APP_FOLDER / "pages" / f"{script}.py",
            title=title,
            icon=f":material/{icon}:",
            url_path=address or None,
            default=not address,
        )
        for script, address, title, icon in PAGES
    ],
    position="top",
)
st.set_page_config(page_title=f"{page.title} · lmcore")
st.html(_STYLE)
st.session_state["_corner"] = st.container(key="corner").empty()

settings.begin_run(page.url_path)
notices = st.container()
if page.url_path:
    warmup.wait_for_filter()
with layout.refusals():
    page.run()
st.session_state["_corner"].empty()
for key, meant in settings.misspelt().items():
    refusal = f"The link's {plain(key)} was not used. Did you mean {plain(meant)}?"
    settings.current().refusals.append(refusal)
for refusal in settings.current().refusals:
    notices.warning(refusal, icon=":material/link_off:")
settings.end_run()
