"""`auto_fit` beside AutoARIMA and AutoETS: errors and intervals out of sample, and speed."""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import lmcore
from benchmarks import forecasting_rivals as rivals
from benchmarks import forecasting_series as series
from benchmarks.forecasting_series import Case
from benchmarks.measuring import print_table

ERROR, INTERVAL_SCORE, COVERAGE = 0.97, 0.92, (0.92, 0.97)
WILD = 3.0  # times the error of the worse rival
USGS_SECONDS = 10.0
RIVALS = ("AutoARIMA", "AutoETS")
SAMPLES = {
    "development": {
        "M3 and Tourism, development": partial(series.competition_cases, "development"),
        "long series, development": partial(series.long_cases, "development"),
        "US monthly, development": partial(series.us_cases, "development"),
    },
    "report": {
        "M3 and Tourism, report": partial(series.competition_cases, "report"),
        "M3 and Tourism, first reserve": partial(series.reserved_cases, 1),
        "M3 and Tourism, second reserve": partial(series.reserved_cases, 2),
        "M1": series.m1_cases,
        "long series, report": partial(series.long_cases, "report"),
        "US monthly, report": partial(series.us_cases, "report"),
    },
    "pool": {"M3 and Tourism, pool": series.pool_cases},
}


def our_forecast(case: Case) -> dict:
    start = time.process_time()
    forecast = lmcore.auto_fit(case.past).forecast(len(case.future))
    columns = {name: forecast[name].to_numpy() for name in ("mean", "lower", "upper")}
    columns["point"] = forecast.get("median", forecast["mean"]).to_numpy()
    return {**columns, "seconds": time.process_time() - start}


def rival_forecasts(
    model: str, cases: list[Case], folder: Path, *, anew: bool = False
) -> list[dict]:
    """AutoARIMA approximates its likelihood during the search wherever R's auto.arima would."""
    requests = []
    for case in cases:
        approximate = model == "AutoARIMA" and (len(case.past) > 150 or case.period > 12)
        options = {"approximation": True} if approximate else {}
        requests.append(rivals.request(model, case.past, len(case.future), case.period, **options))
    return list(rivals.answers(requests, folder, anew))


def scores(cases: list[Case], forecasts: list[dict]) -> pd.DataFrame:
    """Each series' mean absolute error, and the interval score and coverage at 95%.

    After a transform the point forecast is the median; the mean's error is given too.
    """
    steps = []
    for case, forecast in zip(cases, forecasts, strict=True):
        mean, lower, upper = (np.asarray(forecast[name]) for name in ("mean", "lower", "upper"))
        outside = np.maximum(lower - case.future, 0) + np.maximum(case.future - upper, 0)
        columns = {
            "series": case.name,
            "error": np.abs(case.future - forecast.get("point", mean)),
            "error of mean": np.abs(case.future - mean),
            "interval": upper - lower + 2 / 0.05 * outside,
            "coverage": outside == 0,
        }
        steps.append(pd.DataFrame(columns)[~np.isnan(case.future)])
    return pd.concat(steps).groupby("series", sort=False).mean(skipna=False)


def accuracy_rows(sample: str, cases: list[Case], folder: Path) -> list[tuple]:
    found = {"auto_fit": scores(cases, [our_forecast(case) for case in cases])}
    found |= {model: scores(cases, rival_forecasts(model, cases, folder)) for model in RIVALS}
    rows = []
    for model, own in found.items():
        ratios = (own / found["AutoARIMA"])[["error", "error of mean", "interval"]]
        error, of_mean, interval = np.exp(np.log(ratios).mean(skipna=False))
        coverage = own["coverage"].mean()
        others = np.max([found[other]["error"] for other in found if other != model], axis=0)
        wild = int((own[["error", "error of mean"]].max(axis=1) > WILD * others).sum())
        targets = {
            "error": error <= ERROR,
            "interval score": interval <= INTERVAL_SCORE,
            "coverage": COVERAGE[0] <= coverage <= COVERAGE[1],
            "wild": wild == 0,
        }
        missed = ", ".join(name for name, met in targets.items() if not met) or "none"
        figures = [f"{ratio:.3f}" for ratio in (error, of_mean, interval)]
        figures += [f"{coverage:.1%}", f"{ratios['error'].max():.1f}"]
        label = f"{sample} ({len(own)})"
        rows.append((label, model, *figures, wild, missed if model == "auto_fit" else ""))
    return rows


def print_accuracy(parts: list[str], folder: Path) -> None:
    header = ["series", "model", "error", "of the mean", "interval score", "coverage"]
    header += ["worst", "wild", "missed"]
    samples = [sample for part in parts for sample in SAMPLES[part].items()]
    rows = (row for name, cases in samples for row in accuracy_rows(name, list(cases()), folder))
    print_table(header, rows)


def print_speed(folder: Path) -> None:
    """Processor seconds to choose a model and forecast with intervals, once compiled.

    AutoARIMA approximates its likelihood, as it does in the comparison of accuracy.
    """
    cases = list(series.timed_cases())
    our_forecast(cases[0])
    found = [our_forecast(case) for case in cases]
    theirs = rival_forecasts("AutoARIMA", cases, folder, anew=True)
    seconds = np.array([[answer["seconds"] for answer in each] for each in (found, theirs)]).T
    labels = [f"`{case.name}`, {len(case.past)} months" for case in cases]
    times = [*seconds, np.exp(np.log(seconds).mean(axis=0))]
    rows = (
        (label, f"{own:.2f} s", f"{rival:.2f} s", f"{rival / own:.1f}")
        for label, (own, rival) in zip([*labels, "geometric mean"], times, strict=True)
    )
    print_table(["series", "auto_fit", "AutoARIMA", "times faster"], rows)
    if (flow := series.load("usgs.txt")) is not None:
        taken = our_forecast(Case("usgs.txt", flow, np.empty(365), 7))["seconds"]
        row = (f"`usgs.txt`, {len(flow):,} days", f"{taken:.1f} s", f"{USGS_SECONDS:g} s")
        print_table(["series", "auto_fit", "target", "met"], [(*row, taken <= USGS_SECONDS)])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.forecasting", description=__doc__)
    parser.add_argument("--only", choices=[*SAMPLES, "speed"], help="pool runs only when named")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="reuse the rivals' environment and forecasts"
    )
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = asked.keep or Path(temporary)
        if asked.only != "speed":
            print_accuracy([asked.only] if asked.only else list(series.HALVES), folder)
        if asked.only in (None, "speed"):
            print_speed(folder)


if __name__ == "__main__":
    main()
