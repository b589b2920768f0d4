"""The filter and the fit against statsmodels, dense Cholesky, Durbin-Levinson and R's fracdiff.

All in processor time on one thread, which other work on the machine disturbs least.
"""

import itertools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numba
import numpy as np
from scipy import linalg, signal
from statsmodels.tsa.statespace.sarimax import SARIMAX

import lmcore
from benchmarks.measuring import MODEL, peak_megabytes, print_table, sample
from lmcore.base.threads import one_blas_thread

Row = tuple[str, str, str, bool | str]
Work = Callable[[np.ndarray], object]
SEEDS = range(1, 10)


def seconds(work: Callable[..., object], *args: object, repeats: int = 5) -> float:
    call = partial(work, *args)
    return statistics.median(timeit.repeat(call, "gc.enable()", time.process_time, repeats, 1))


def fit_exactly(y: np.ndarray) -> object:
    return lmcore.fit(y, 1, 1).std_err


def fit_sarimax(y: np.ndarray) -> object:
    with warnings.catch_warnings(action="ignore"):
        return SARIMAX(y, order=(1, 0, 1), trend="c").fit(disp=False).bse


def dense_loglike(y: np.ndarray) -> float:
    observed = ~np.isnan(y)
    matrix = linalg.toeplitz(MODEL.acvf(len(y)))[np.ix_(observed, observed)]
    factor = linalg.cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
    white = linalg.solve_triangular(factor, y[observed], lower=True, check_finite=False)
    return -np.log(np.diag(factor)).sum() - (white @ white + len(white) * np.log(2 * np.pi)) / 2


@numba.njit(fastmath=True)
def levinson_loglike(acvf: np.ndarray, y: np.ndarray) -> float:
    """Keeps the coefficients in both orders, so that every inner loop is vectorised."""
    n = len(y)
    forward, backward = np.zeros(n), np.zeros(n)
    variance, total = acvf[0], np.log(acvf[0]) + y[0] ** 2 / acvf[0]
    for k in range(1, n):
        near, far, lags, past = forward[: k - 1], backward[n - k + 1 :], acvf[1:k], y[1:k]
        explained = 0.0
        for j in range(k - 1):
            explained += far[j] * lags[j]
        kappa = (acvf[k] - explained) / variance
        predicted = kappa * y[0]
        for j in range(k - 1):
            near[j], far[j] = near[j] - kappa * far[j], far[j] - kappa * near[j]
            predicted += far[j] * past[j]
        forward[k - 1] = backward[n - k] = kappa
        variance *= 1 - kappa**2
        total += np.log(variance) + (y[k] - predicted) ** 2 / variance
    return -(total + n * np.log(2 * np.pi)) / 2


def side_by_side(work: str, ours: Work, theirs: Work, series: list[np.ndarray], goal: float) -> Row:
    ours(series[0])
    pairs = [(seconds(ours, y, repeats=5), seconds(theirs, y, repeats=3)) for y in series]
    own, rival = (statistics.median(times) for times in zip(*pairs, strict=True))
    worst = min(slow / fast for fast, slow in pairs)
    measured = f"{own * 1e3:.1f} ms against {rival * 1e3:.0f} ms: {rival / own:.1f}×"
    return work, f"{measured} (worst series {worst:.1f}×)", f"{goal}×", rival >= goal * own


def against_statsmodels() -> Iterator[Row]:
    for n, missing in itertools.product((1_000, 10_000), (0, 0.1)):
        work = f"(1,d,1) fit against SARIMAX's ARMA(1,1), n = {n:,}, {missing:.0%} missing"
        series = [sample(n, seed, missing) for seed in SEEDS]
        yield side_by_side(work, fit_exactly, fit_sarimax, series, 2 if missing else 10)


def airline_sample(n: int, seed: int, missing: float) -> np.ndarray:
    ma = np.convolve([1, -0.4], [1, *[0] * 11, -0.6])[1:]
    changes = lmcore.Arfima(1.0, ma=ma).simulate(n, seed)
    y = signal.lfilter([1], [1, *[0] * 11, -1], changes)
    return np.where(np.random.default_rng([seed, 1]).random(n) < missing, np.nan, y)


def fit_airline(y: np.ndarray) -> object:
    return lmcore.fit(y, q=1, season=lmcore.Season(12, q=1, diff=1)).std_err


def fit_sarimax_airline(y: np.ndarray) -> object:
    with warnings.catch_warnings(action="ignore"):
        return SARIMAX(y, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit(disp=False).bse


def seasonal() -> Iterator[Row]:
    for missing, goal in ((0, 5), (0.1, 2)):
        work = f"airline model, d free, against SARIMAX with d = 1, n = 500, {missing:.0%} missing"
        series = [airline_sample(500, seed, missing) for seed in SEEDS[:5]]
        yield side_by_side(work, fit_airline, fit_sarimax_airline, series, goal)
    times = [
        seconds(fit_airline, airline_sample(n, 1, 0.1), repeats=1) for n in (500, 5_000, 50_000)
    ]
    measured = ", ".join(f"{one:.3g} s" for one in times)
    linear = bool(np.divide(times[1:], times[:-1]).max() <= 16)
    yield "the same at n = 500, 5,000, 50,000, 10% missing", measured, "16× a decade", linear


def restricted() -> Iterator[Row]:
    def work(y: np.ndarray) -> object:
        return lmcore.fit(y, p=1, method="reml").forecast(50)

    for missing in (0, 0.1):
        series = [sample(1_000, seed, missing, lmcore.Arfima(0.3, [0.5])) for seed in SEEDS]
        times = [seconds(work, y, repeats=3) for y in series]
        measured = f"{statistics.median(times) * 1e3:.0f} ms (worst {max(times) * 1e3:.0f} ms)"
        about = f"(1,d,0) by reml with its forecast, n = 1,000, {missing:.0%} missing"
        yield about, measured, "150 ms", max(times) <= 0.15


def compiling() -> Iterator[Row]:
    script = """import time, lmcore
y, start = lmcore.datasets.load("ozone"), time.process_time()
fit = lmcore.fit(y, p=1)
first = time.process_time() - start
fit.forecast(7), fit.impute()
print(first, time.process_time() - start)"""
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    first, whole = map(float, run.stdout.split())
    measured = f"{first:.1f} s; {whole:.1f} s"
    yield "first fit after installation; with forecast and imputation", measured, "20 s", whole < 20


def against_exact_methods() -> Iterator[Row]:
    y = sample(10_000)
    assert abs(dense_loglike(y) - MODEL.loglike(y)) < 1e-5
    ours, theirs = seconds(MODEL.loglike, y, repeats=51), seconds(dense_loglike, y, repeats=3)
    measured = f"{ours * 1e3:.1f} ms against {theirs:.1f} s: {theirs / ours:,.0f}×"
    yield "likelihood against dense Cholesky, n = 10,000", measured, "1,000×", theirs >= 1e3 * ours

    complete, acvf = sample(100_000, missing=0), MODEL.acvf(100_000)
    assert abs(levinson_loglike(acvf, complete) - MODEL.loglike(complete)) < 1e-4
    ours = seconds(MODEL.loglike, sample(100_000), repeats=15)
    theirs = seconds(levinson_loglike, acvf, complete, repeats=3)
    measured = f"{ours * 1e3:.0f} ms against {theirs:.1f} s: {theirs / ours:.0f}×"
    work = "likelihood against compiled Durbin-Levinson without gaps, n = 100,000"
    yield work, measured, "30×", theirs >= 30 * ours


def scaling() -> Iterator[Row]:
    for name, work, repeats in (("likelihood", MODEL.loglike, 9), ("fit", fit_exactly, 1)):
        times = [
            statistics.median(seconds(work, sample(n, seed), repeats=repeats) for seed in (1, 2, 3))
            for n in (10**4, 10**5, 10**6)
        ]
        ratios = np.divide(times[1:], times[:-1])
        measured = f"{', '.join(f'{t:.3g} s' for t in times)}: {ratios[0]:.1f}×, {ratios[1]:.1f}×"
        yield f"{name} at n = 10⁴, 10⁵, 10⁶", measured, "16× a decade", bool(ratios.max() <= 16)


def memory() -> Iterator[Row]:
    start = "from benchmarks.measuring import *\n"
    peaks = [peak_megabytes(f"{start}MODEL.loglike(sample({n}))") for n in (10**3, 10**5, 10**6)]
    growth = ", ".join(f"{peak:.0f} MB" for peak in peaks)
    linear = peaks[2] - peaks[0] < 1e3
    yield "peak memory of a likelihood at n = 10³, 10⁵, 10⁶", growth, "under 1 kB a point", linear
    everything = "fit = lmcore.fit(sample(10**6), 1, 1); fit.forecast(100); fit.impute()"
    peak = peak_megabytes(start + everything)
    yield (
        "peak memory of fit, forecast and imputation, n = 10⁶",
        f"{peak:.0f} MB",
        "1 GB",
        peak < 1e3,
    )


def against_fracdiff() -> Iterator[Row]:
    script = """y <- as.matrix(read.table(commandArgs(TRUE)[1])); library(fracdiff)
    once <- function(x) system.time(for (i in 1:10) fracdiff(x, 1, 1, drange = c(0, 0.5)))[[1]] / 10
    cat(median(apply(y, 1, once)))"""
    for n in (284, 1_000, 10_000):
        work = f"(1,d,1) fit against R's approximate fracdiff, no gaps, n = {n:,}"
        series = [sample(n, seed, missing=0) for seed in SEEDS]
        with tempfile.NamedTemporaryFile(suffix=".txt") as file:
            np.savetxt(file.name, series)
            command = ["Rscript", "-e", script.replace("\n", ";"), file.name]
            run = shutil.which("Rscript") and subprocess.run(command, capture_output=True)
        if not run or run.returncode:
            yield work, "not run: install Debian's r-cran-fracdiff", "none", ""
            continue
        ours = statistics.median(seconds(fit_exactly, y) for y in series)
        yield work, f"{ours * 1e3:.1f} ms against {float(run.stdout) * 1e3:.1f} ms", "none", ""


@one_blas_thread()
def main() -> None:
    fit_exactly(sample(300))
    fit_exactly(sample(300, missing=0))
    parts = (
        against_statsmodels,
        seasonal,
        restricted,
        compiling,
        against_exact_methods,
        scaling,
        memory,
        against_fracdiff,
    )
    print_table(("work", "measured", "target", "met"), (row for part in parts for row in part()))


if __name__ == "__main__":
    main()
