"""The dashboard's slider. Unlike Streamlit's it tells the page's scene of each position crossed.

The server hears only of the release. Pages reach all this through `controls`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from lmcore.dashboard.kit import settings
from lmcore.scenes.browser import source
from lmcore.scenes.kit.slider import Slider

_slider = st.components.v2.component(
    "slider",
    html=source("slider.html"),
    css=source("slider.css"),
    js=source("slider.js", "page-slider.js"),
)


def draw(key: str, slider: Slider, *, follow: bool, on_move: Callable[[Any], None]) -> None:
    """Draw a slider.

    Parameters
    ----------
    key : str
        Unique on the page.
    slider : Slider
        Its words and positions.
    follow : bool
        Whether it belongs to the page's scene, and has a play button.
    on_move : callable
        Called with a new value, before the run that the release starts.
    """
    # Apart from Streamlit's widgets, which may have the same key on another page.
    name, page = f"slider-{key}", settings.current().page

    def last_move() -> dict[str, Any]:
        return st.session_state.get(name, {}).get("move") or {}

    def moved() -> None:
        # A move can arrive after the visitor has left for a page with a slider of the same key.
        if last_move() and settings.current().page == page:
            on_move(slider.value_at(last_move()["value"]))

    own = {"key": key, "follow": follow, "serial": last_move().get("serial", 0)}
    _slider(key=name, data=slider.described() | own, on_move_change=moved)
