"""Whether this run is a frame of a drag, and what must stay as it was before the drag."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

if TYPE_CHECKING:
    from lmcore.plots.drawing import Axis

Value = TypeVar("Value")


@dataclass
class Drag:
    """One visitor's state.

    Attributes
    ----------
    active : bool
        This run was started by a slider that is still held.
    possible : bool
        This run has drawn a slider that follows the drag.
    asides : list of str
        Markdown for the page's corner, where it moves nothing.
    """

    active: bool = False
    possible: bool = False
    asides: list[str] = field(default_factory=list)
    held: bool = False  # from a slider's callback, for the run that follows it
    serial: int = 0  # of the last move of any slider
    axes: dict[tuple[str, int], Axis] = field(default_factory=dict)  # by chart and panel
    boxes: list[bool] = field(default_factory=list)  # which places for warnings have any
    boxes_before: list[bool] = field(default_factory=list)  # the same, before the drag
    kept: dict[str, Any] = field(default_factory=dict)  # by `frozen`


def current() -> Drag:
    """This visitor's `Drag`."""
    return st.session_state.setdefault("_drag", Drag())


def is_active() -> bool:
    """Whether this run is a frame of a drag, in which a view may leave out what nobody sees."""
    return current().active


def frozen(name: str, value: Value) -> Value:
    """Hold something still during a drag, so that the browser has nothing of it to redraw.

    Parameters
    ----------
    name : str
        Unique on the page.
    value : object
        What it is in this run.

    Returns
    -------
    object
        `value`, or during a drag the one from its first frame.
    """
    return current().kept.setdefault(name, value) if is_active() else value


def begin_run() -> None:
    """Call it before the page runs."""
    drag = current()
    drag.active, drag.held, drag.possible = drag.held, False, False
    drag.asides, drag.boxes = [], []
    if not drag.active:
        drag.axes, drag.kept, drag.boxes_before = {}, {}, drag.boxes
