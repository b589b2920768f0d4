"""Plain fits, and `auto_fit` on hourly load, beside the release and statsforecast's MSTL."""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import lmcore
from benchmarks import forecasting_rivals
from benchmarks.measuring import print_table
from benchmarks.releases import Timer, timers

WEEK, YEAR = 168, 8_760
# Lengths, and where they end as a share of the file. None of these lacks an hour.
STRETCHES = ((700, 0.22), (850, 0.53), (1_000, 0.87))
_MODELS = 200
_WORK = f"""found = lmcore.auto_fit(y).forecast({WEEK})
result = {{name: found[name].tolist() for name in ("mean", "lower", "upper")}}"""
_SAMPLE = """y = lmcore.Arfima({model}).simulate({n}, seed={seed})
gappy = np.where(np.random.default_rng({seed}).random({n}) < 0.1, np.nan, y)"""
_WARM_UP = "lmcore.auto_fit(y.iloc[:40]).forecast(5)"  # for the late imports


class Case(NamedTuple):
    name: str
    past: pd.Series
    future: pd.Series
    on_release: bool = True


def cases(load: pd.Series) -> Iterator[Case]:
    past, future = load.iloc[:-WEEK], load.iloc[-WEEK:]
    for length, share in STRETCHES:
        end = int(share * len(load))
        yield Case(f"{length:,} hours", load.iloc[end - length : end], load.iloc[end : end + WEEK])
    year = past.iloc[-YEAR:]
    yield Case("the last year", year, future)
    yield Case("that year, filled", year.interpolate(), future, on_release=False)
    yield Case("the whole file", past, future, on_release=False)


def automatic(timer: Timer, files: list[Path]) -> list[dict]:
    answers = []
    for number, file in enumerate(files):
        timer(f"y = pd.read_pickle({str(file)!r})\n{'' if number else _WARM_UP}")
        seconds, answer = timer(_WORK)
        answers.append(answer | {"seconds": seconds})
        print(f"{file.stem}: {seconds:.1f} s", file=sys.stderr)
    return answers


def by_mstl(every: list[Case], folder: Path) -> list[dict]:
    requests = []
    for case in every:
        asked = json.loads(forecasting_rivals.request("MSTL", case.past, WEEK, 24))
        requests.append(json.dumps(asked | {"options": {"season_length": [24, WEEK]}}))
    return list(forecasting_rivals.answers(requests, folder, anew=True))


def describe(answer: dict | None, future: pd.Series) -> str:
    if answer is None:
        return "not run"
    error = (future - answer["mean"]).abs().mean()
    covered = future.between(np.array(answer["lower"]), np.array(answer["upper"])).mean()
    return f"{answer['seconds']:.1f} s; {error:,.0f}; {covered:.0%}"


def hourly(load: pd.Series, ours: Timer, release: Timer, folder: Path) -> Iterator[list[object]]:
    every = list(cases(load))
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as threads:
        files = [Path(scratch, f"{case.name}.pickle") for case in every]
        for case, file in zip(every, files, strict=True):
            case.past.to_pickle(file)
        # Side by side, so that both meet the same load on the machine.
        shared = [file for case, file in zip(every, files, strict=True) if case.on_release]
        released, rival = (
            threads.submit(automatic, release, shared),
            threads.submit(by_mstl, every, folder),
        )
        own, earlier = automatic(ours, files), iter(released.result())
    for case, new, other in zip(every, own, rival.result(), strict=True):
        answers = (new, next(earlier) if case.on_release else None, other)
        yield [case.name, case.past.isna().sum(), *(describe(x, case.future) for x in answers)]


def plain_fits(ours: Timer, release: Timer) -> Iterator[list[object]]:
    """The least of six runs in turns, and the median of nine series."""
    fits = (
        ("(1,d,1)", 284, "fit(y, 1, 1).std_err"),
        ("(1,d,1)", 1_000, "fit(y, 1, 1).std_err"),
        ("(1,d,1)", 10_000, "fit(y, 1, 1).std_err"),
        ("(1,d,1), 10% missing", 1_000, "fit(gappy, 1, 1).std_err"),
        ("(0,d,0)", 1_000, "fit(y).std_err"),
        ("(1,d,0) by reml, with a forecast", 1_000, "fit(y, 1, method='reml').forecast(50)"),
    )
    for name, n, call in fits:
        least, work = [], f"lmcore.{call}"
        for seed in range(1, 10):
            for timer in (ours, release):
                timer(_SAMPLE.format(model="0.3, [0.5], [0.3]", n=n, seed=seed))
            least.append(np.min([[ours(work)[0], release(work)[0]] for _ in range(6)], axis=0))
        new, old = np.median(least, axis=0)
        yield [name, f"{n:,}", f"{new / old:.2f}"]


def modes(ours: Timer, release: Timer) -> Iterator[list[object]]:
    """How often each ends higher than the other by 0.01, on random (1,d,1) models.

    The likelihoods of a d below 0.5 and of one above cannot be compared, so those are set apart.
    """
    rng = np.random.default_rng(5)
    work = "fit = lmcore.fit(y, 1, 1)\nresult = fit.loglike, fit.model.diff"
    for n in (284, 1_000):
        gains, totals = [], np.zeros(2)
        for seed in range(_MODELS):
            d, phi, theta = rng.uniform(-1, 1, 3) * (0.45, 0.9, 0.9)
            for timer in (ours, release):
                timer(_SAMPLE.format(model=f"{d}, [{phi}], [{theta}]", n=n, seed=seed))
            seconds, (new, old) = zip(ours(work), release(work), strict=True)
            gains += [new[0] - old[0]] * (new[1] == old[1])
            totals += seconds
        higher, lower = (sum(sign * gain > 0.01 for gain in gains) for sign in (1, -1))
        yield [f"{n:,}", higher, lower, _MODELS - len(gains), f"{totals[0] / totals[1]:.2f}"]


def five_gaps(ours: Timer) -> Iterator[list[object]]:
    """The least of three runs in turns, and the median of three series."""
    models = {
        "(0,d,0)": "",
        "(1,d,1)": "1, 1",
        "(1,d,0) with t shocks": "1, shocks='t'",
        "(1,d,0) with 12 harmonics": "1, season=lmcore.Season(24, 12)",
        "(1,d,0) with an AR lag of 168": "1, season=lmcore.Season(168, p=1)",
    }
    simulate = """y = lmcore.Arfima(0.2, [0.5], [0.3]).simulate({}, seed={})
spread, early = y.copy(), y.copy()
spread[np.arange(1, 6) * len(y) // 6] = early[10:60:10] = np.nan"""
    for name, arguments in models.items():
        row: list[object] = [name]
        for n in (1_000, YEAR):
            ratios = []
            for seed in (1, 2, 3):
                ours(simulate.format(n, seed))
                calls = [
                    f"lmcore.fit({series}, {arguments})" for series in ("spread", "early", "y")
                ]
                least = np.min([[ours(x)[0] for x in calls] for _ in range(3)], axis=0)
                ratios.append(least[:2] / least[2])
            row.append("; ".join(f"{ratio:.1f}" for ratio in np.median(ratios, axis=0)))
        yield row


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.hourly", description=__doc__)
    parser.add_argument("--only", choices=["fits", "gaps", "hourly"])
    parser.add_argument("--release", type=Path, metavar="FOLDER", help="in place of git's copy")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="reuse the rivals' environment")
    asked = parser.parse_args()
    path = Path(os.environ.get("LMCORE_DATA", ""), "hourly_load.csv.gz")
    with timers(asked.release) as (ours, release), tempfile.TemporaryDirectory() as scratch:
        if asked.only in (None, "fits"):
            print_table(("fit", "n", "time / the release's"), plain_fits(ours, release))
            header = (
                "n",
                "higher",
                "lower",
                "in the other range of d",
                "total time / the release's",
            )
            print_table(header, modes(ours, release))
        if asked.only in (None, "gaps"):
            print("Time with five gaps, spread evenly; all near the start / time without.\n")
            print_table(("fit", "n = 1,000", "n = 8,760"), five_gaps(ours))
        if asked.only in (None, "hourly") and not path.exists():
            print(f"Not run: set LMCORE_DATA to a folder that holds PJM's {path.name}.")
        elif asked.only in (None, "hourly"):
            print("Processor time; mean absolute error and 95% coverage over the next week.\n")
            rows = hourly(lmcore.read_series(path), ours, release, asked.keep or Path(scratch))
            print_table(("series", "gaps", "now", "release", "MSTL"), rows)


if __name__ == "__main__":
    main()
