"""What the benchmarks share."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable

import numpy as np

import lmcore

MODEL = lmcore.Arfima(0.3, [0.5], [0.3])


def sample(n: int, seed: int = 1, missing: float = 0.1, model: lmcore.Arfima = MODEL) -> np.ndarray:
    y = model.simulate(n, seed=seed)
    y[np.random.default_rng([seed, 1]).random(n) < missing] = np.nan
    return y


def seconds(work: Callable[..., object], *args: object, repeats: int = 5) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work(*args)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes(statements: str) -> float:
    """Peak resident memory of a fresh interpreter that runs `statements` (Linux)."""
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    command = [sys.executable, "-c", f"{statements}\n{report}"]
    return int(subprocess.check_output(command).split()[-1]) * 1024 / 1e6


def print_table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    names = list(header)
    print(f"| {' | '.join(names)} |\n|{' --- |' * len(names)}")
    for row in rows:
        cells = [{True: "yes", False: "NO"}[c] if type(c) is bool else str(c) for c in row]
        print(f"| {' | '.join(cells)} |", flush=True)
    print()
