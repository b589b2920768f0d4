"""The filter and the fit against statsmodels, dense Cholesky, Durbin-Levinson and R's fracdiff."""

import shutil
import statistics
import subprocess
import tempfile
import warnings
from collections.abc import Iterator

import numba
import numpy as np
from scipy import linalg
from statsmodels.tsa.statespace.sarimax import SARIMAX

import lmcore
from benchmarks.measuring import MODEL, peak_megabytes, print_table, sample, seconds

Row = tuple[str, str, str, bool | str]
SEEDS = range(1, 10)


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
        partial = (acvf[k] - explained) / variance
        predicted = partial * y[0]
        for j in range(k - 1):
            near[j], far[j] = near[j] - partial * far[j], far[j] - partial * near[j]
            predicted += far[j] * past[j]
        forward[k - 1] = backward[n - k] = partial
        variance *= 1 - partial**2
        total += np.log(variance) + (y[k] - predicted) ** 2 / variance
    return -(total + n * np.log(2 * np.pi)) / 2


def against_statsmodels() -> Iterator[Row]:
    for n in (1_000, 10_000):
        pairs = [
            (seconds(fit_exactly, y, repeats=3), seconds(fit_sarimax, y, repeats=3))
            for y in (sample(n, seed) for seed in SEEDS)
        ]
        ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
        worst = min(rival / own for own, rival in pairs)
        measured = f"{ours * 1e3:.0f} ms against {theirs * 1e3:.0f} ms: {theirs / ours:.1f}×"
        work = f"(1,d,1) fit against SARIMAX's ARMA(1,1), n = {n:,}"
        yield work, f"{measured} (worst series {worst:.1f}×)", "2×", theirs >= 2 * ours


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
    once <- function(x) system.time(for (i in 1:10) fracdiff(x, 1, 1, drange = c(0, 0.5)))[[3]] / 10
    cat(median(apply(y, 1, once)))"""
    for n in (1_000, 10_000):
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
        yield work, f"{ours * 1e3:.0f} ms against {float(run.stdout) * 1e3:.0f} ms", "none", ""


def main() -> None:
    fit_exactly(sample(300))
    fit_exactly(sample(300, missing=0))
    parts = (against_statsmodels, against_exact_methods, scaling, memory, against_fracdiff)
    print_table(("work", "measured", "target", "met"), (row for part in parts for row in part()))


if __name__ == "__main__":
    main()
