"""Time and peak memory of reading long files."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import peak_megabytes, print_table, seconds
from lmcore.reading import read_series, read_table

SECONDS, MEGABYTES, GROWTH = 5, 1_000, 12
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


def measure(path: Path, dialect: str) -> list[object]:
    times = []
    for rows in ROWS:
        write(path, rows, dialect)
        assert len(read_series(path)) == rows
        times.append(seconds(read_series, path, repeats=3))
    return row(dialect, times, f"read_series({str(path)!r})")


def row(name: str, times: list[float], call: str) -> list[object]:
    short, long = times
    memory = peak_megabytes(f"import lmcore; lmcore.{call}")
    return [
        name,
        f"{short:.2f} s",
        f"{long:.2f} s",
        f"{long / short:.1f}×",
        f"{memory:,.0f} MB",
        f"{SECONDS} s, {GROWTH}×, {MEGABYTES:,} MB",
        long <= SECONDS and long / short <= GROWTH and memory <= MEGABYTES,
    ]


def measure_stack(path: Path) -> list[object]:
    """500 daily series, under two numeric keys that have to be found."""
    times = []
    for rows in ROWS:
        levels = {
            "date": pd.date_range("2015", periods=rows // 500),
            "a": range(10),
            "b": range(50),
        }
        index = pd.MultiIndex.from_product(levels.values(), names=levels)
        pd.Series(np.random.default_rng(1).poisson(40, rows), index, name="sales").to_csv(path)
        assert read_table(path).frame.size == rows
        times.append(seconds(read_table, path, repeats=3))
    return row("stacked, 500 series", times, f"read_table({str(path)!r})")


def main() -> None:
    header = ["file", "10⁵ rows", "10⁶ rows", "growth", "peak memory", "target", "met"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "series.csv"
        print_table(header, [*(measure(path, name) for name in DIALECTS), measure_stack(path)])


if __name__ == "__main__":
    main()
