"""Time and peak memory of reading long files, each in a fresh process."""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from lmcore.reading import read_series

SECONDS, GIGABYTES, GROWTH = 5.0, 1.0, 12.0
ROWS = (100_000, 1_000_000)

# The date format, and how pandas writes the rest.
DIALECTS: dict[str, tuple[str | None, dict[str, object]]] = {
    "ISO times, commas": ("%Y-%m-%d %H:%M:%S", {}),
    "day first, semicolons, decimal commas": ("%d.%m.%Y %H:%M", {"sep": ";", "decimal": ","}),
    "ISO times, spaces": ("%Y-%m-%dT%H:%M", {"sep": " ", "na_rep": "NA"}),
    "one column": (None, {"index": False}),
}


def write(path: Path, rows: int, dialect: str) -> None:
    """Hourly values, of which a tenth are missing."""
    generator = np.random.default_rng(1)
    values = generator.normal(100, 20, rows).round(4)
    values[1:-1][generator.random(rows - 2) < 0.1] = np.nan
    date_format, style = DIALECTS[dialect]
    hours = pd.date_range("1900", periods=rows, freq="h", name="time")
    pd.Series(values, hours, name="level").to_csv(path, date_format=date_format, **style)


def measure(path: Path, rows: int) -> tuple[float, float]:
    """Seconds to read the file, and the process's peak memory in GB."""
    start = time.perf_counter()
    series = read_series(path)
    seconds = time.perf_counter() - start
    assert len(series) == rows
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e9 if sys.platform == "darwin" else 1e6)


def main() -> None:
    print("| file | 10⁵ rows | 10⁶ rows | growth | peak memory | target | met |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    processes = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with processes, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "series.csv"
        for dialect in DIALECTS:
            results = []
            for rows in ROWS:
                processes.apply(write, (path, rows, dialect))
                results.append(processes.apply(measure, (path, rows)))
            (short, _), (long, memory) = results
            met = long <= SECONDS and memory <= GIGABYTES and long / short <= GROWTH
            print(
                f"| {dialect} | {short:.2f} s | {long:.2f} s | {long / short:.1f}× | "
                f"{memory:.2f} GB | {SECONDS:g} s, {GIGABYTES:g} GB, {GROWTH:g}× | "
                f"{'yes' if met else 'no'} |"
            )


if __name__ == "__main__":
    main()
