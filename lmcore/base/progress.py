"""A sign of life from a slow call, for someone who waits at a terminal or a notebook."""

import multiprocessing
import shutil
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_QUIET_SECONDS = 3.0
_REDRAW_SECONDS = 0.25
_CLOCK = "{desc}: {elapsed}"
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, about {remaining} left"

_in_call = False  # only the main thread reads or sets it


def shows_progress(
    label: str,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Decorate a public function that can be slow. Calls within it show nothing of their own.

    If it has the keyword-only argument `progress` it gets a bar, unless its caller passes a
    callback. Any other gets a clock.
    """

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        counts = "progress" in (function.__kwdefaults__ or ())

        @wraps(function)
        def watched(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            global _in_call
            if _in_call or not _has_audience():
                return function(*args, **kwargs)
            try:
                _in_call = True
                if kwargs.get("progress") is not None:
                    return function(*args, **kwargs)
                with closing(_Display(label)) as display:
                    if counts:
                        kwargs["progress"] = display.report
                    return function(*args, **kwargs)
            finally:
                _in_call = False

        return watched

    return decorate


def _has_audience() -> bool:
    # Streamlit runs its pages in other threads, as a pool of threads does its tasks.
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or multiprocessing.parent_process():
        return False
    try:
        return type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no stream, or it is closed
        return False


class _Display:
    """Drawn by a thread, so that the clock runs during a long step. It leaves nothing behind."""

    def __init__(self, label: str) -> None:
        self._label, self._began, self._steps = label, time.time(), (0, 0)
        self._finished, self._drawing = threading.Event(), threading.Lock()
        threading.Thread(target=self._watch, name="lmcore-progress", daemon=True).start()

    def report(self, done: int, total: int) -> None:
        self._steps = done, total

    def close(self) -> None:
        self._finished.set()
        with self._drawing:  # the line is cleared before the caller prints
            pass

    def _watch(self) -> None:
        if self._finished.wait(_QUIET_SECONDS):
            return
        with self._drawing:
            if not self._finished.is_set():
                self._draw()

    def _draw(self) -> None:
        with _line(self._label, self._began) as line:
            while True:
                line.n, line.total = self._steps
                line.bar_format = _BAR if line.n else _CLOCK
                line.refresh()
                if self._finished.wait(_REDRAW_SECONDS):
                    return


def _line(label: str, began: float) -> Any:
    # As text in a notebook too, where tqdm.auto would warn of any missing widgets.
    from tqdm import tqdm

    class Line(tqdm):
        monitor_interval = 0  # no thread that outlives the call

    # tqdm's own lock would settle how the user's program may start processes.
    Line.set_lock(threading.RLock())
    # A terminal may give its size as 0, where tqdm would draw nothing.
    columns, rows = shutil.get_terminal_size()
    line = Line(
        desc=label, bar_format="{desc}", leave=False, ncols=columns - 1, nrows=rows, smoothing=0
    )
    line.start_t = began
    return line
