"""Volatile shocks beside the arch package's GARCH, d under noise, and what the parts cost.

Given the folder of an earlier release, it also times plain fits against that.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from arch import arch_model
from arch.data import nasdaq, sp500, wti
from scipy import stats

import lmcore
from benchmarks.measuring import print_table

MOST_SCORE = 1.02  # against GARCH(1,1) with t shocks
COVERAGE = (0.92, 0.98)
FITTED_SHARE = 3_000 / 5_030
RECENT_DAYS = 22

PLAIN_FITS = """
import time, numpy as np, lmcore
for n, gaps, keywords in [
    (300, 0, {}), (1000, 0, {"p": 1, "q": 1}), (1000, 0.1, {"p": 1, "q": 1}),
    (1000, 0, {"p": 1, "method": "reml"}), (20000, 0, {"p": 1}),
]:
    y = lmcore.Arfima(0.3, [0.5], [0.3]).simulate(n, seed=1)
    y[np.random.default_rng(1).random(n) < gaps] = np.nan
    times = []
    for _ in range(12):
        start = time.process_time()
        lmcore.fit(y, **keywords).forecast(10)
        times.append(time.process_time() - start)
    print(f"n = {n:,}, {gaps:.0%} missing, {keywords};{min(times)}")
"""


def daily_returns() -> Iterator[tuple[str, np.ndarray]]:
    prices = {"S&P 500": sp500.load()["Adj Close"], "NASDAQ": nasdaq.load()["Adj Close"]}
    prices["WTI oil"] = wti.load().iloc[:, 0]
    for name in ("mark", "pound", "canadian_dollar", "yen", "swiss_franc"):
        prices[name.replace("_", " ")] = lmcore.datasets.load(f"{name}_daily_1980s")
    for name, price in prices.items():
        yield name, 100 * np.diff(np.log(price.dropna().to_numpy()))


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[Any, float]:
    """The result, and the least processor time."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, min(times)


def judged(y: np.ndarray, start: int, lower: np.ndarray, upper: np.ndarray) -> list[float]:
    """The interval score, and the coverage on the calmest and the most turbulent fifth of days.

    Days are ranked by the squared returns of the month before, which favours neither model.
    """
    recent = pd.Series(y**2).rolling(RECENT_DAYS).mean().shift()[start:].rank(pct=True).to_numpy()
    misses = np.maximum(lower - y, 0)[start:] + np.maximum(y - upper, 0)[start:]
    score = np.mean((upper - lower)[start:] + 2 / 0.05 * misses)
    return [score, np.mean(misses[recent <= 0.2] == 0), np.mean(misses[recent > 0.8] == 0)]


def beside_garch() -> None:
    rows = []
    for name, y in daily_returns():
        start = round(FITTED_SHARE * len(y))
        fit, ours_took = timed(partial(lmcore.fit, y[:start], shocks="volatile"))
        ours, plain = (
            judged(y, start, *one.append(y[start:]).one_step()[["lower", "upper"]].to_numpy().T)
            for one in (fit, fit.refit(shocks="normal"))
        )
        garch, theirs_took = timed(
            partial(arch_model(y[:start], dist="t", rescale=False).fit, disp="off")
        )
        df, mean = garch.params["nu"], garch.params["mu"]
        sd = arch_model(y, dist="t", rescale=False).fix(garch.params).conditional_volatility
        reach = stats.t.ppf(0.975, df) * np.sqrt(1 - 2 / df) * sd
        theirs = judged(y, start, mean - reach, mean + reach)
        ratio = ours[0] / theirs[0]
        covers = all(COVERAGE[0] <= share <= COVERAGE[1] for share in ours[1:])
        rows.append(
            [
                name,
                f"{len(y) - start:,}",
                *(f"{x[0]:.3f}; {x[1]:.1%}; {x[2]:.1%}" for x in (plain, ours, theirs)),
                f"{ratio:.3f}",
                bool(ratio <= MOST_SCORE and covers),
                f"{1e3 * ours_took:.0f}; {1e3 * theirs_took:.0f}",
            ]
        )
    print("Interval score; coverage on calm days; on turbulent ones. One step, out of sample.\n")
    models = ["normal", "volatile", "GARCH(1,1), t"]
    print_table(["returns", "days", *models, "ratio", "targets met", "fit, ms: ours; arch"], rows)


def memory_of_volatility() -> None:
    rows = []
    for name, y in list(daily_returns())[:3]:
        logs = np.log((y - y.mean()) ** 2)
        fits = [lmcore.fit(logs, noise=noise) for noise in (False, True)]
        cells = [f"{fit.params['d']:.2f} ± {fit.std_err['d']:.2f}" for fit in fits]
        rows.append([name, *cells, f"{fits[1].params['noise']:.2f}"])
    print_table(["log squared returns", "d", "d with noise", "noise"], rows)


def cost() -> None:
    lengths, rng, rows = (1_000, 10_000, 100_000), np.random.default_rng(1), []
    y = lmcore.fractional_integrate(rng.standard_t(5, lengths[-1]), 0.3)
    y += rng.normal(size=len(y))
    parts: list[dict[str, Any]] = [{}, {"noise": True}, {"shocks": "t"}, {"shocks": "volatile"}]
    parts += [{"terms": [lmcore.Shift(500)]}, {"terms": [lmcore.Outlier(500)]}]
    for part in parts:
        took = [timed(partial(lmcore.fit, y[:n], diff=0, **part), 2)[1] for n in lengths]
        rows.append([part or "none", *(f"{1e3 * seconds:,.0f} ms" for seconds in took)])
    print_table(["(0,d,0) fit with", *(f"n = {n:,}" for n in lengths)], rows)

    rows = []
    for diff, series in enumerate((y[:10_000], y[:10_000].cumsum())):
        gappy = np.where(rng.random(len(series)) < 0.1, np.nan, series)
        fits = [lmcore.fit(series, p=1, diff=diff, noise=noise) for noise in (False, True)]
        took = [timed(partial(fit.apply, x), 9)[1] for x in (series, gappy) for fit in fits]
        rows.append([diff, *(f"{1e3 * seconds:.1f} ms" for seconds in took)])
    header = ["complete", "with noise", "10% missing", "with noise"]
    print_table(["apply at n = 10,000, diff", *header], rows)


def against_release(folder: str) -> None:
    def times(root: str) -> pd.Series:
        command, env = [sys.executable, "-c", PLAIN_FITS], os.environ | {"PYTHONPATH": "."}
        lines = subprocess.check_output(command, cwd=root, env=env, text=True).splitlines()
        return pd.Series(dict(line.split(";") for line in lines)).astype(float)

    runs = [times(root) for root in (".", folder) * 2]
    now, then = np.minimum(*runs[::2]), np.minimum(*runs[1::2])
    rows = [
        [name, f"{1e3 * now[name]:.1f}", f"{1e3 * then[name]:.1f}", f"{now[name] / then[name]:.2f}"]
        for name in now.index
    ]
    print_table(["plain fit and forecast", "now, ms", "the release, ms", "ratio"], rows)


if __name__ == "__main__":
    beside_garch()
    memory_of_volatility()
    cost()
    for release in sys.argv[1:]:
        against_release(release)
