"""Putting a scene on a page: its controls, its first frame, and a ticket for further frames."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

import pandas as pd
import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard import frame_service
from lmcore.dashboard.kit import controls, layout, take_away
from lmcore.dashboard.kit.widgets import Sidebar
from lmcore.scenes.browser import source
from lmcore.scenes.kit.frame import frame_of, is_live
from lmcore.scenes.kit.parts import Caption, Chart, Code, Download, Lead, Part, Row, Table, Text
from lmcore.scenes.kit.scene import Draw, Scene

_TICKETS_KEPT = 3  # a browser may go on with an old one until the next run reaches it

_scene = st.components.v2.component(
    "scene",
    html='<div class="scene-root"></div>',
    css=source("stage.css"),
    js=source("stage.js", "page.js"),
    isolate_styles=False,  # Vega's tooltips and Streamlit's fonts belong to the document
)


class Stage:
    """Make it where the scene's `Lead` belongs on the page, and its controls in the sidebar.

    Parameters
    ----------
    on_pick : callable, optional
        Called with the number of the item picked from a chart's `menu`, and the x at either side of
        the click. Dates are milliseconds.
    """

    def __init__(self, on_pick: Callable[[int, float, float], None] | None = None) -> None:
        self.ask, self._lead, self._on_pick = Sidebar(), st.container(), on_pick

    def show(self, draw: Draw, *subject: Any) -> None:
        """Draw a scene here: one on a page. If it raises, what it has yielded stays.

        Parameters
        ----------
        draw : callable
            A named function of `lmcore.scenes`, which takes `Controls` and the subject.
        *subject
            What no slider changes. Frames are shared by visitors whose subjects are equal.
        """
        parts, live, rest = draw(self.ask, *subject), [], []
        try:
            for part in parts:
                if not is_live(part):
                    rest.append(part)
                    break
                live.append(part)
        except InputError:
            self._mount(draw, subject, live)
            raise
        scene = self._mount(draw, subject, live)
        for part in chain(rest, parts):
            _show_still(part)
        if any(isinstance(cell, Chart) for cell in _cells(live)) and not self.ask.studies:
            take_away.offer(scene)

    def _mount(self, draw: Draw, subject: tuple[Any, ...], live: list[Part]) -> Scene:
        scene = Scene(draw, subject, dict(self.ask.values), dict(self.ask.sliders))
        ticket = frame_service.issue(scene)
        # The service holds a scene only as long as this visitor's session does.
        st.session_state.setdefault("_tickets", deque(maxlen=_TICKETS_KEPT)).append(ticket)
        cells = _cells(live)

        def brushed() -> None:
            dragged = st.session_state["scene"].get("brush")
            if dragged and self._on_pick and "item" in dragged:
                self._on_pick(dragged["item"], *dragged["ends"])
            elif dragged:
                _apply_brush(cells[dragged["cell"]], dragged["ends"])

        if any(isinstance(part, Lead) for part in live):
            with self._lead:
                _scene(key="scene-lead", data={})
        data = ticket.described() | {"frame": frame_of(live)}
        _scene(key="scene", data=data, on_brush_change=brushed)
        return scene


def view_of(draw: Draw) -> Callable[..., None]:
    """A tab that holds one scene, for `layout.show_views(views, stage, *subject)`."""
    return lambda stage, *subject: stage.show(draw, *subject)


def _cells(live: Iterable[Part]) -> list[Part]:
    """In the order in which the browser counts them."""
    rows = (part.cells if isinstance(part, Row) else [part] for part in live)
    return [cell for row in rows for cell in row if not isinstance(cell, Lead)]


def _apply_brush(chart: Part, ends: list[float]) -> None:
    if isinstance(chart, Chart) and chart.brush:
        dated = chart.figure.x.kind == "date"
        times = (pd.Timestamp(int(end), unit="ms") if dated else end for end in sorted(ends))
        controls.set_values(chart.brush(*times))


def _show_still(part: Part) -> None:
    match part:
        case Table(folded=""):
            layout.show_table(part.frame, part.name, part.formats)
        case Table():
            with st.expander(part.folded):
                layout.show_table(part.frame, part.name, part.formats)
        case Download():
            layout.download_table(part.frame, part.name, part.label)
        case Code():
            layout.show_code(*part.lines)
        case Caption():
            st.caption(part.words)
        case Text():
            st.markdown(part.words)
        case _:
            raise TypeError(f"A {type(part).__name__} must come before a scene's tables and code.")
