"""Processor time of the same statements under this code and under a release, in turns.

Run as a script, this file answers one request a line, in JSON, with the lmcore on its path.
"""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

from numba.core import event

RELEASE = "fb482cb"
_ROOT = Path(__file__).parent.parent


class Timer(Protocol):
    def __call__(self, statements: str) -> tuple[float, Any]:
        """Their processor seconds, and what they left in `result`. Their names persist."""


@contextmanager
def timers(release: Path | None = None) -> Iterator[tuple[Timer, Timer]]:
    """For this code and for the release, which git unpacks unless its folder is given."""
    with tempfile.TemporaryDirectory() as folder:
        if release is None:
            archive = Path(folder, "release.tar")
            subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=_ROOT, check=True)
            with tarfile.open(archive) as files:
                files.extractall(folder, filter="data")
        with _timer(_ROOT) as ours, _timer(release or Path(folder)) as theirs:
            yield ours, theirs


@contextmanager
def _timer(root: Path) -> Iterator[Timer]:
    environment = os.environ | {"PYTHONPATH": str(root), "OPENBLAS_NUM_THREADS": "1"}
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment) as server:

        def ask(statements: str) -> tuple[float, Any]:
            assert server.stdin and server.stdout
            print(json.dumps(statements), file=server.stdin, flush=True)
            seconds, result = json.loads(server.stdout.readline())
            return seconds, result

        yield ask


class _Clock(event.Listener):
    """Processor time, less that spent compiling kernels or loading them."""

    depth, stopped = 0, 0.0

    def __call__(self) -> float:
        return time.process_time() - self.stopped

    def on_start(self, _: object) -> None:
        self.stopped -= 0 if self.depth else time.process_time()
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        self.stopped += 0 if self.depth else time.process_time()


def _serve() -> None:
    event.register("numba:compiler_lock", clock := _Clock())
    warnings.simplefilter("ignore")
    names: dict[str, Any] = {}
    exec("import lmcore, numpy as np, pandas as pd", names)
    for line in sys.stdin:
        code, start = compile(json.loads(line), "request", "exec"), clock()
        exec(code, names)
        print(json.dumps([clock() - start, names.pop("result", None)]), flush=True)


if __name__ == "__main__":
    _serve()
