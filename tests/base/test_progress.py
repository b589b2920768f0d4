import io
import os
import select
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit.testing.v1 import AppTest

import lmcore
from lmcore.base import progress as module
from lmcore.base.progress import shows_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.fixture
def watch(monkeypatch):
    """Sets standard error to a new stream, on which a call is slow after 0.01 s."""
    monkeypatch.setattr(module, "_QUIET_SECONDS", 0.01)
    monkeypatch.setattr(module, "_REDRAW_SECONDS", 0.005)
    return lambda kind=Terminal: monkeypatch.setattr(sys, "stderr", kind()) or sys.stderr


def wait_for(text):
    deadline = time.monotonic() + 20
    while text not in sys.stderr.getvalue():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@shows_progress("Counting")
def counting(work, *, progress=None):
    if progress:
        progress(1, 4)
    return work()


@shows_progress("Waiting")
def waiting(work):
    return work()


def is_displayed():
    return any(thread.name == "lmcore-progress" for thread in threading.enumerate())


def slow():
    time.sleep(0.05)
    return counting(lambda: None) or "done"


@pytest.mark.parametrize("kind", [Terminal, Notebook])
def test_a_slow_call_gets_a_bar_or_a_clock_and_clears_it(watch, kind):
    stream = watch(kind)
    counting(lambda: wait_for("Counting:  25%|"))
    waiting(lambda: wait_for("Waiting: 00:0"))
    *_, last, after = stream.getvalue().split("\r")
    assert (last.strip(), after) == ("", "")
    assert "\n" not in stream.getvalue()


def test_only_the_outermost_call_shows_and_an_error_ends_it(watch):
    stream = watch()
    with pytest.raises(ZeroDivisionError):
        waiting(lambda: counting(lambda: wait_for("Waiting") or (slow() and 1 / 0)))
    assert "Counting" not in stream.getvalue()
    assert stream.getvalue().endswith(" \r")
    counting(lambda: wait_for("Counting"))


def test_a_callback_takes_the_place_of_every_display(watch):
    stream, told = watch(), []
    assert counting(lambda: waiting(slow), progress=lambda *steps: told.append(steps)) == "done"
    assert (told, stream.getvalue()) == ([(1, 4)], "")


def test_a_quick_call_shows_nothing_and_leaves_no_thread(watch, monkeypatch):
    stream = watch()
    monkeypatch.setattr(module, "_QUIET_SECONDS", 60)
    assert waiting(is_displayed)
    for thread in threading.enumerate():
        if thread.name == "lmcore-progress":
            thread.join(20)
    assert (is_displayed(), stream.getvalue()) == (False, "")


def test_silence_in_a_log_in_a_thread_under_streamlit_and_without_a_stream(watch):
    log = watch(io.StringIO)
    assert (waiting(slow), log.getvalue()) == ("done", "")
    terminal = watch()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(waiting, slow).result() == "done"
    page = "import time\nfrom lmcore.base.progress import shows_progress\n"
    page += "shows_progress('Waiting')(lambda: time.sleep(0.05))()"
    assert not AppTest.from_string(page, default_timeout=60).run().exception
    assert "Waiting" not in terminal.getvalue()
    watch(lambda: None)
    assert waiting(slow) == "done"


def test_a_study_counts_its_replications(watch):
    watch()
    begun = []

    def task(rng):
        begun.append(True)
        if len(begun) == 2:
            wait_for("Simulating:  50%")
        return len(begun)

    assert lmcore.studies.replicate(task, 2).results == {0: 1, 1: 2}


_SCRIPT = """
import loky, multiprocessing, sys, time
from lmcore.base import progress

def call(label):
    progress._QUIET_SECONDS = 0.01
    def work(*, progress=None):
        if progress:
            progress(1, 2)
        sys.stdin.read() if label == "Parent" else time.sleep(0.2)
    progress.shows_progress(label)(work)()

call("Parent")
multiprocessing.set_start_method("spawn")
with loky.ProcessPoolExecutor(1) as pool:
    pool.submit(call, "Worker").result()
print("the end", file=sys.stderr)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_real_terminal_shows_the_parent_and_not_its_worker():
    ours, theirs = os.openpty()
    shown = b""
    with subprocess.Popen(
        [sys.executable, "-c", _SCRIPT], stdin=subprocess.PIPE, stderr=theirs
    ) as run:
        for awaited in (b"Parent:  50%|", b"the end"):
            while awaited not in shown:
                assert select.select([ours], [], [], 30)[0], shown
                shown += os.read(ours, 4096)
            run.stdin.close()
    os.close(ours)
    os.close(theirs)
    assert run.returncode == 0
    assert b"Worker" not in shown
