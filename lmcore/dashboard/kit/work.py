"""Calling the library from a page: cached, with a sign of life, and stoppable."""

from __future__ import annotations

import inspect
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import cache, drag
from lmcore.dashboard.kit.text import plain

Result = TypeVar("Result")

_QUIET_SECONDS = 0.3  # between redraws of a progress bar
_SLOW_SECONDS = 0.15  # of processor time, which other visitors do not lengthen
_BEHIND = "Slow results stand still during the drag. They catch up when you let go."

_loaded: set[str] = set()  # functions whose first call, which also loads kernels, is behind them


@dataclass
class _Recent:
    """One visitor's last results, by function and by the turn of its call in a run."""

    results: dict[tuple[str, int], tuple[str, Any]] = field(default_factory=dict)  # with their keys
    turns: Counter[str] = field(default_factory=Counter)
    slow: dict[str, bool] = field(default_factory=dict)

    def place(self, function: Callable[..., object]) -> tuple[str, int]:
        self.turns[name := _name(function)] += 1
        return name, self.turns[name]

    def reuse(self, place: tuple[str, int], key: str) -> Any:
        its_key, result = self.results[place]
        if its_key != key:
            drag.current().asides.append(_BEHIND)
        return result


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


def compute_or_keep(
    message: str, function: Callable[..., Result], *args: Any, **kwargs: Any
) -> Result:
    """As `compute`, but work that has proved slow waits for a dragged slider's release.

    Nor does a refusal blank the page in the middle of a drag.

    Parameters
    ----------
    message, function, *args, **kwargs
        As for `compute`.

    Returns
    -------
    object
        During a drag this may be the result for earlier arguments, which the page's corner then
        says. The view must bear that, and must not change the result in place.
    """
    recent, key = _recent(), _key(function, args, kwargs)
    place = recent.place(function)
    may_keep = drag.is_active() and place in recent.results
    if may_keep and recent.slow.get(place[0]):
        return recent.reuse(place, key)
    try:
        result = _compute(key, message, function, args, kwargs)
    except InputError as refusal:
        if not may_keep:
            raise
        drag.current().asides.append(f"{plain(refusal)} The last result stands in.")
        return recent.results[place][1]
    recent.results[place] = key, result
    return result


def study(
    label: str, function: Callable[..., Result], *args: Any, live: bool = False, **kwargs: Any
) -> Result | None:
    """Long work behind a button, with a Stop button. It never starts during a drag.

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
        None until it has run. During a drag, the result from before it, as in `compute_or_keep`.
    """
    recent, key, button = _recent(), _key(function, args, kwargs), st.empty()
    place, dragging = recent.place(function), drag.is_active()
    if dragging and place in recent.results:
        return recent.reuse(place, key)
    try:
        result = cache.fetch(key)
    except KeyError:
        if not (live or button.button(label, type="primary", icon=":material/play_arrow:")):
            return None
        if dragging:
            return None
        if not live and _reports_progress(function):
            # Pressing it reruns the page, which ends this run at its next progress report.
            button.button("Stop", icon=":material/stop:", key=f"stop {label}")
        result = _compute(key, "Working…", function, args, kwargs)
        button.empty()
    recent.results[place] = key, result
    return result


def begin_run() -> None:
    """Forget the last run's results, unless a slider is being dragged."""
    recent = _recent()
    recent.turns.clear()
    if not drag.is_active():
        recent.results.clear()


def _compute(
    key: str, message: str, function: Callable[..., Result], args: Any, kwargs: dict[str, Any]
) -> Result:
    with suppress(KeyError):
        return cache.fetch(key)
    dragging, recent, name = drag.is_active(), _recent(), _name(function)

    def call(**progress: object) -> Result:
        start = time.thread_time()
        result = function(*args, **kwargs, **progress)
        slow = time.thread_time() - start > _SLOW_SECONDS
        recent.slow[name] = slow and name in _loaded
        _loaded.add(name)
        # The frames of a drag would push everybody's fits and studies out of the cache in seconds.
        if slow or not dragging:
            cache.store(key, result)
        return result

    if dragging:
        return call()
    # One fixed place, so that the charts below do not shift and redraw when work starts.
    corner = st.session_state["_corner"]
    with corner, st.spinner(message):
        result = call(progress=_progress_bar(corner)) if _reports_progress(function) else call()
    corner.empty()
    return result


def _recent() -> _Recent:
    return st.session_state.setdefault("_recent", _Recent())


def _name(function: Callable[..., object]) -> str:
    return f"{function.__module__}.{function.__qualname__}"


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
