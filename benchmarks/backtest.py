"""The speed of a walk-forward backtest, and what it earns on prices that cannot be predicted."""

import statistics
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import lmcore
from lmcore.applications.montecarlo import replicate

MONTHS, SECONDS = 284, 3.0
WALKS = 200


def seconds(work: Callable[[], object]) -> float:
    """The median of five runs, after one that compiles."""
    work()
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def one_walk(rng: np.random.Generator) -> dict[tuple[str, str], float]:
    """ARFIMA(0,d,0), refitted yearly, on the month ends and the monthly averages of one walk."""
    daily = lmcore.strategy.random_walk_prices(24, seed=rng)
    averages = lmcore.backtest(lmcore.strategy.period_averages(daily), p=0, q=0)
    results = {
        "month-end prices": lmcore.backtest(daily.resample("ME").last(), p=0, q=0),
        "monthly averages": averages,
        "averages, traded at month ends": averages.retrade(trade_prices=daily),
    }
    figures = {}
    for name, result in results.items():
        lower, upper = result.excess_interval()
        figures[name, "excess"] = result.excess_return
        figures[name, "hits"] = result.hit_rate
        figures[name, "covers"] = float(lower <= 0 <= upper)
    return figures


def print_speed() -> None:
    name = "franc" if lmcore.datasets.is_available("franc") else "swiss_franc_monthly"
    prices = lmcore.datasets.load(name).iloc[:MONTHS]
    taken = seconds(lambda: lmcore.backtest(prices, p=1, q=1, refit=12).summary())
    print("| work | measured | target | met |")
    print("| --- | --- | --- | --- |")
    print(
        f"| walk-forward (1,d,1) with its benchmarks, {MONTHS} months of `{name}`, yearly refits | "
        f"{taken:.2f} s | {SECONDS:g} s | {'yes' if taken <= SECONDS else 'no'} |"
    )


def print_random_walks() -> None:
    study = replicate(one_walk, WALKS)
    walks = pd.DataFrame(list(study.results.values()))
    print(
        f"| {len(walks)} random walks | excess return, % a year (se) | hit rate | "
        "intervals that hold 0 | target | met |"
    )
    print("| --- | --- | --- | --- | --- | --- |")
    for name in dict.fromkeys(name for name, _ in walks.columns):
        excess, hits = walks[name, "excess"], walks[name, "hits"]
        if name == "monthly averages":
            target, met = "hit rate above 50%", hits.mean() > 50 + 2 * hits.sem()
        else:
            target, met = "excess within 2 se of 0", abs(excess.mean()) < 2 * excess.sem()
        print(
            f"| {name} | {excess.mean():.2f} ({excess.sem():.2f}) | {hits.mean():.1f}% | "
            f"{walks[name, 'covers'].mean():.1%} | {target} | {'yes' if met else 'no'} |"
        )


def main() -> None:
    print_speed()
    print()
    print_random_walks()


if __name__ == "__main__":
    main()
