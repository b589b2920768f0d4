"""How often `evaluate` finds a difference, real or not, and what its one pass saves."""

import time
from functools import partial

import numpy as np

import lmcore
from benchmarks.measuring import print_table
from lmcore.base.montecarlo import replicate
from lmcore.evaluation.scores import diebold_mariano

PAIRS, SAMPLES, LENGTH = 4_000, 100, 2_000
TRUTHS = {
    "AR(1), φ = 0.6": lmcore.Arfima(ar=[0.6]),
    "random walk": lmcore.Arfima(d=1.0),
    "d = 0.4": lmcore.Arfima(d=0.4),
}


def print_size() -> None:
    """Two equally good forecasters, whose errors sum the shocks since the origin."""
    rng, rows = np.random.default_rng(1), []
    for n, horizon in ((20, 1), (25, 5), (100, 5), (110, 22), (500, 22)):
        sums = rng.standard_normal((2, PAIRS, n + horizon)).cumsum(axis=-1)
        ours, theirs = np.abs(sums[..., horizon:] - sums[..., :-horizon])
        rejected = np.mean([diebold_mariano(row, horizon).p_value < 0.05 for row in ours - theirs])
        rows.append((n, horizon, f"{rejected:.1%}"))
    print_table(["forecasts", "horizon", "rejected at 5%"], rows)


def one_verdict(truth: lmcore.Arfima, rng: np.random.Generator) -> str:
    fit = lmcore.fit(truth.simulate(LENGTH, rng), p=len(truth.ar))
    return lmcore.evaluate(fit, [1, 5, 22]).verdict()


def verdict_on_demand(rng: np.random.Generator) -> str:
    demand = (rng.random(400) < 0.15) * rng.poisson(6, 400)
    return lmcore.evaluate(lmcore.auto_fit(demand, season=[]), [1, 7, 30]).verdict()


def print_verdicts() -> None:
    rows, tasks = [], {name: partial(one_verdict, truth) for name, truth in TRUTHS.items()}
    for name, task in {**tasks, "intermittent demand": verdict_on_demand}.items():
        said = replicate(task, SAMPLES).results.values()
        counts = [sum(f"memory {word}" in text for text in said) for word in ("helps", "hurts")]
        rows.append((name, len(said), *counts))
    print_table(["truth", "samples", "helps", "hurts"], rows)


def print_speed() -> None:
    y = lmcore.datasets.load("campito")
    fit, size = lmcore.fit(y, p=1), len(y) - 500
    lmcore.evaluate(fit, 2, holdout=5, rivals=False)
    began = time.process_time()
    lmcore.evaluate(fit, [1, 5, 22], holdout=500, rivals=False)
    middle, trained = time.process_time(), fit.refit(y.iloc[:size])
    for known in range(size, len(y)):
        trained.apply(y.iloc[:known]).forecast(22)
    row = ("campito, (1,d,0), 500 origins", middle - began, time.process_time() - middle)
    print_table(["work", "evaluate", "a loop"], [(row[0], *(f"{x:.2f} s" for x in row[1:]))])


if __name__ == "__main__":
    print_size()
    print_verdicts()
    print_speed()
