"""Calling the library from a page: cached, with a sign of life, and stoppable."""

from __future__ import annotations

import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from lmcore.dashboard.kit import cache

Result = TypeVar("Result")

_QUIET_SECONDS = 0.3  # between redraws of a progress bar


def compute(message: str, function: Callable[..., Result], *args: Any, **kwargs: Any) -> Result:
    """Call a function, or recall its result.

    Parameters
    ----------
    message : str
        Shown in the page's corner if the work is slow.
    function : callable
        It must depend on its arguments alone and draw nothing. If it takes `progress`, it gets a
        bar, and moving any control interrupts it.
    *args, **kwargs
        Its arguments.

    Returns
    -------
    object
        `function(*args, **kwargs)`.
    """
    return _compute(_key(function, args, kwargs), message, function, args, kwargs)


def recall(function: Callable[..., Result], *args: Any, **kwargs: Any) -> Result:
    """As `compute`, but away from any page, and without adding to the cache."""
    with suppress(KeyError):
        return cache.fetch(_key(function, args, kwargs))
    return function(*args, **kwargs)


def study(
    label: str, function: Callable[..., Result], *args: Any, live: bool = False, **kwargs: Any
) -> Result | None:
    """Long work behind a button, with a Stop button.

    Parameters
    ----------
    label : str
        Of the button.
    function, *args, **kwargs
        As for `compute`.
    live : bool
        Start without the button, for a study small enough to open a page on.

    Returns
    -------
    object or None
        None until it has run.
    """
    key, button = _key(function, args, kwargs), st.empty()
    try:
        result = cache.fetch(key)
    except KeyError:
        if not (live or button.button(label, type="primary", icon=":material/play_arrow:")):
            return None
        if not live and _reports_progress(function):
            # Pressing it reruns the page, which ends this run at its next progress report.
            button.button("Stop", icon=":material/stop:", key=f"stop {label}")
        result = _compute(key, "Working…", function, args, kwargs)
        button.empty()
    return result


def _compute(
    key: str, message: str, function: Callable[..., Result], args: Any, kwargs: dict[str, Any]
) -> Result:
    with suppress(KeyError):
        return cache.fetch(key)
    # One fixed place, so that the charts below do not shift and redraw when work starts.
    corner = st.session_state["_corner"]
    with corner, st.spinner(message):
        progress = {"progress": _progress_bar(corner)} if _reports_progress(function) else {}
        result = function(*args, **kwargs, **progress)
        cache.store(key, result)
    corner.empty()
    return result


def _key(function: Callable[..., object], args: object, kwargs: object) -> str:
    if inspect.ismethod(function):
        return cache.fingerprint(function.__qualname__, function.__self__, args, kwargs)
    if "<" in function.__qualname__:
        raise TypeError("A lambda or closure hides inputs from the cache: pass a named function.")
    return cache.fingerprint(function.__module__, function.__qualname__, args, kwargs)


def _reports_progress(function: Callable[..., object]) -> bool:
    return "progress" in inspect.signature(function).parameters


def _progress_bar(place: Any) -> Callable[[int, int], None]:
    drawn = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal drawn
        if time.monotonic() - drawn > _QUIET_SECONDS:
            share = min(done / max(total, 1), 1.0)
            place.progress(share, f"{share:.0%} done")
            drawn = time.monotonic()

    return report
