"""The warnings of misfit: how often they are false, what they catch, and what they cost."""

import sys
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import lmcore
from benchmarks.measuring import print_table
from lmcore import Arfima, Season

MOST_FALSE_ALARMS = 0.07
LENGTHS = (50, 100, 200, 500, 2000)
MEMORIES = (-0.3, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3)
KINDS = ("season", "skew", "trend", "outliers", "variance", "correlation")

Rng = np.random.Generator
Sample = tuple[Any, dict[str, Any]]  # the series, and the keywords of its fit


def wave(n: int, period: float = 12) -> np.ndarray:
    return np.sin(2 * np.pi * np.arange(n) / period)


def monthly(values: np.ndarray) -> pd.Series:
    return pd.Series(values, pd.period_range("1850-01", periods=len(values), freq="M"))


def with_gaps(values: np.ndarray, rng: Rng) -> np.ndarray:
    return np.where(rng.random(len(values)) < 0.15, np.nan, values)


def standardised(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / values.std()


def noise(d: float, n: int, rng: Rng, ar: tuple = (), ma: tuple = ()) -> np.ndarray:
    return Arfima(d, ar, ma).simulate(n, seed=rng)


WELL_SPECIFIED: dict[str, Callable[[float, int, Rng], Sample]] = {
    "(0,d,0)": lambda d, n, rng: (noise(d, n, rng), {}),
    "positive, reml": lambda d, n, rng: (4 + standardised(noise(d, n, rng)), {"method": "reml"}),
    "φ = 0.5, monthly": lambda d, n, rng: (monthly(noise(d, n, rng, ar=(0.5,))), {"p": 1}),
    "θ = 0.4, gaps": lambda d, n, rng: (with_gaps(noise(d, n, rng, ma=(0.4,)), rng), {"q": 1}),
    "harmonic, trend": lambda d, n, rng: (
        monthly(noise(d, n, rng) + 3 * wave(n) + 0.1 * np.arange(n)),
        {"season": Season(12, harmonics=1), "trend": "linear"},
    ),
    "φ = -0.3, drift": lambda d, n, rng: (
        noise(d, n, rng, ar=(-0.3,)) + 0.5 * np.arange(n) * (d > 0.5),
        {"p": 1},
    ),
    "seasonal AR": lambda d, n, rng: (
        noise(d, n, rng, ar=(0, 0, 0, 0.5)),
        {"season": Season(4, p=1)},
    ),
    "log, gaps": lambda d, n, rng: (
        with_gaps(np.exp(standardised(noise(d, n, rng)) / 2), rng),
        {"transform": "log"},
    ),
}


def spiked(values: np.ndarray, size: float) -> np.ndarray:
    return values + size * (np.arange(len(values)) == len(values) // 3)


def in_spells(n: int, rng: Rng) -> np.ndarray:
    return rng.standard_normal(n) * np.exp(0.6 * standardised(noise(0, n, rng, ar=(0.95,))))


# What is wrong, the kind of finding that names it, and a series of length n.
MISSPECIFIED: list[tuple[str, str, Callable[[int, Rng], Any]]] = [
    ("10 + 8 sin(2πt/12) + noise", "season", lambda n, r: 10 + 8 * wave(n) + noise(0, n, r)),
    ("0.7 sin(2πt/12), d = 0.3", "season", lambda n, r: monthly(0.7 * wave(n) + noise(0.3, n, r))),
    ("100 + 0.5t + noise", "trend", lambda n, r: 100 + 0.5 * np.arange(n) + noise(0, n, r)),
    ("a rise of 3 σ, d = 0.1", "trend", lambda n, r: np.linspace(0, 3, n) + noise(0.1, n, r)),
    ("one value of 30, d = 0.35", "outliers", lambda n, r: spiked(noise(0.35, n, r), 30)),
    ("one value of 15, d = 1", "outliers", lambda n, r: spiked(noise(1, n, r), 15)),
    ("a jump of 15, d = 1", "outliers", lambda n, r: spiked(noise(0, n, r), 15).cumsum()),
    ("t(2.5) shocks, d = 1", "outliers", lambda n, r: r.standard_t(2.5, n).cumsum()),
    ("lognormal, d = 0.3", "skew", lambda n, r: np.exp(0.6 * noise(0.3, n, r))),
    ("σ doubles halfway", "variance", lambda n, r: noise(0, n, r) * np.repeat([1, 2], n // 2)),
    ("volatility in spells", "variance", in_spells),
    ("φ = -0.5 left out", "correlation", lambda n, r: noise(0.3, n, r, ar=(-0.5,))),
]


def false_alarms(replications: int) -> None:
    rows, by_kind, by_memory, rng = [], Counter(), Counter(), np.random.default_rng(1)
    for name, draw in WELL_SPECIFIED.items():
        alarms = Counter()
        for n in LENGTHS:
            for d in MEMORIES * replications:
                y, keywords = draw(d, n, rng)
                findings = lmcore.fit(y, **keywords).findings
                by_kind.update(finding.kind for finding in findings)
                alarms[n] += bool(findings)
                by_memory[d] += bool(findings)
        shares = [alarms[n] / len(MEMORIES) / replications for n in LENGTHS]
        met = bool(np.mean(shares) <= MOST_FALSE_ALARMS)
        rows.append([name, *(f"{share:.1%}" for share in (*shares, np.mean(shares))), met])
    target = f"at most {MOST_FALSE_ALARMS:.0%}"
    print_table(["well specified", *(f"n = {n:,}" for n in LENGTHS), "all", target], rows)
    each = len(WELL_SPECIFIED) * len(LENGTHS) * replications
    print_table(
        [f"d = {d:g}" for d in MEMORIES], [[f"{by_memory[d] / each:.1%}" for d in MEMORIES]]
    )
    total = each * len(MEMORIES)
    shares = [by_kind[kind] / total for kind in KINDS] + [by_memory.total() / total]
    print_table([*KINDS, f"any, of {total:,}"], [[f"{share:.1%}" for share in shares]])


def power(replications: int) -> None:
    rows, rng, lengths = [], np.random.default_rng(2), (80, 240, 1000)
    for name, kind, draw in MISSPECIFIED:
        named, tried, mended = Counter(), 0, 0
        for n in lengths * replications:
            fit = lmcore.fit(draw(n, rng))
            if fit.findings and (first := fit.findings[0]).kind == kind:
                named[n] += 1
                if first.remedy is not None:
                    tried += 1
                    mended += all(left.kind != kind for left in first.remedy.apply(fit).findings)
        shares = [f"{named[n] / replications:.0%}" for n in lengths]
        rows.append([name, kind, *shares, f"{mended / tried:.0%}" if tried else ""])
    print_table(["fault", "named first", *(f"n = {n:,}" for n in lengths), "remedy ends it"], rows)


def cost() -> None:
    rows, rng = [], np.random.default_rng(3)
    for n in (1000, 1_000_000):
        clean = noise(0.3, n, rng, ar=(0.5,))
        faulty = {"season": clean + wave(n), "outlier": spiked(clean, n**0.5)}
        for name, y in {"none": clean, **faulty, "trend": clean + np.linspace(0, 20, n)}.items():
            start = time.process_time()
            fit = lmcore.fit(y, p=1)
            fitted = time.process_time()
            kinds = ", ".join(finding.kind for finding in fit.findings)
            times = (fitted - start, time.process_time() - fitted)
            rows.append([f"{n:,}", name, kinds, *(f"{seconds:.3f} s" for seconds in times)])
    print_table(["n", "fault", "found", "(1,d,0) fit, CPU", "its findings"], rows)


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    false_alarms(count)
    power(4 * count)
    cost()
