"""How the time and memory of `fit_many` grow from 100 series to 1,000."""

import os
import pickle
import resource
import sys
import time

import numpy as np
import pandas as pd
import psutil

import lmcore
from benchmarks.measuring import print_table

COUNTS, LENGTH = (100, 1_000), 60
# The orders and the rest are held, so that the run is short. The search only lengthens each fit.
HELD = {"p": 0, "q": 0, "trend": "level", "transform": "none", "shocks": "normal"}
HELD |= {"noise": False, "events": False}


def stack(count: int) -> pd.DataFrame:
    years = pd.RangeIndex(1961, 1961 + LENGTH, name="year")
    memories = np.linspace(0, 0.45, count)
    wide = {f"s{n}": lmcore.Arfima(d).simulate(LENGTH, seed=n) for n, d in enumerate(memories)}
    return pd.DataFrame(wide, years).melt(var_name="name", ignore_index=False).reset_index()


def processor_seconds() -> float:
    """Of this process, and of the workers that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def measure(count: int, kept: list[object]) -> list[object]:
    """Results are `kept`, so that later ones cannot reuse their memory."""
    table, process = stack(count), psutil.Process()
    sizes = [process.memory_info().rss]
    began, used = time.perf_counter(), processor_seconds()
    many = lmcore.fit_many(
        table, progress=lambda done, total: sizes.append(process.memory_info().rss), **HELD
    )
    wall, used = time.perf_counter() - began, processor_seconds() - used
    kept.append(many)
    assert len(many) == count
    growth, stored = max(sizes) - sizes[0], len(pickle.dumps(many))
    return [
        f"{count:,}",
        f"{wall:.0f} s",
        f"{used:.0f} s",
        f"{used / count:.3f} s",
        f"{growth / 1e6:.0f} MB",
        f"{stored / 1e6:.1f} MB",
    ]


def main() -> None:
    kept: list[object] = [lmcore.fit_many(stack(2), **HELD)]  # loads the kernels
    print(f"Load average before the run: {os.getloadavg()[0]:.1f}\n")
    header = ["series", "wall time", "processor time", "each", "memory growth", "fits, pickled"]
    print_table(header, (measure(count, kept) for count in map(int, sys.argv[1:] or COUNTS)))


if __name__ == "__main__":
    main()
