"""A slider that can rerun the page while it is dragged, which Streamlit's own cannot.

The browser sends a move: a value, whether the thumb is still held, and a serial number. At the
end of the run `acknowledge` returns that number. At most two moves are under way, one being
computed while the other is drawn; positions that the thumb passes meanwhile are skipped. Pages
reach all this through `controls`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files

import streamlit as st

from lmcore.dashboard.kit import drag, settings

# Not in the session's state, which an interrupted run shares with its successor as it unwinds.
FOLLOWING = ContextVar("following", default=False)


def _read(suffix: str) -> str:
    return files(__name__).joinpath(f"slider.{suffix}").read_text(encoding="utf-8")


_SCRIPT = _read("js")
_slider = st.components.v2.component("slider", html=_read("html"), css=_read("css"), js=_SCRIPT)
# The same script, so that the browser loads one module for both.
_receipt = st.components.v2.component("receipt", js=_SCRIPT, isolate_styles=False)


@dataclass(frozen=True)
class Track:
    """The positions of a slider.

    Attributes
    ----------
    low, high, step : float
        The ends, and the distance between neighbouring positions.
    names : sequence of str, optional
        What to show at each position, in place of its number.
    """

    low: float
    high: float
    step: float
    names: Sequence[str] | None = None

    @property
    def decimals(self) -> int:
        """As many as tell the positions apart."""
        exponent = Decimal(f"{self.step:.10g}").as_tuple().exponent
        return max(0, -int(exponent))


def draw(
    key: str,
    label: str,
    track: Track,
    value: float,
    *,
    text: str,
    help: str,
    on_move: Callable[[float], None],
) -> None:
    """Draw a slider.

    Parameters
    ----------
    key : str
        Unique on the page.
    label, help : str
        Plain text.
    track : Track
        Its positions.
    value : float
        Where it stands, unless the visitor is holding it. It may lie between two positions.
    text : str
        That value as it is shown.
    on_move : callable
        Called with a new position, before the run that the move starts.
    """
    # Apart from Streamlit's widgets, which may have the same key on another page.
    state, key = drag.current(), f"slider-{key}"
    state.possible |= FOLLOWING.get()
    page = settings.current().page

    def moved() -> None:
        # A move can arrive after the visitor has left for a page with a slider of the same key.
        move = st.session_state.get(key, {}).get("move")
        if move and settings.current().page == page:
            state.serial = max(state.serial, move["serial"])
            state.held = bool(move["held"])
            on_move(min(max(move["value"], track.low), track.high))

    # Its own last move only: data that stay the same spare the browser a redraw.
    last_move = st.session_state.get(key, {}).get("move") or {}
    data = vars(track) | {
        "decimals": track.decimals,
        "label": label,
        "help": help,
        "value": value,
        "text": text,
        "follow": FOLLOWING.get(),
        "serial": last_move.get("serial", 0),
    }
    if last_move.get("held"):  # the browser knows better where it is
        data = drag.frozen(key, data)
    _slider(key=key, data=data, on_move_change=moved)


def acknowledge() -> None:
    """Tell the browser that its last move is drawn. Call it last in every run."""
    _receipt(key="receipt", data={"drawn": drag.current().serial})
