"""What `auto_fit`'s hedges cost when a Gaussian ARFIMA model is true, and none is needed."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import lmcore
from benchmarks.measuring import print_table
from lmcore.studies import replicate

SAMPLES = 200
HORIZONS = {30: 6, 120: 18}  # by length
TRUTHS = {
    "d = 0": lmcore.Arfima(0.0),
    "d = 0.3": lmcore.Arfima(0.3),
    "d = 0.7": lmcore.Arfima(0.7),
    "random walk": lmcore.Arfima(1.0),
    "the same with a drift of σ/2": lmcore.Arfima(1.0, mean=0.5),
    "d = 1.3": lmcore.Arfima(1.3),
}


def coverage(model: lmcore.Arfima, n: int, rng: np.random.Generator) -> list[float]:
    """With the hedges, and of the chosen model alone."""
    past, future = np.split(model.simulate(n + HORIZONS[n], rng), [n])
    fit = lmcore.auto_fit(past, transform="none")
    tables = (one.forecast(len(future)) for one in (fit, fit.refit()))
    return [((table["lower"] < future) & (future < table["upper"])).mean() for table in tables]


def main() -> None:
    rows = []
    with ProcessPoolExecutor() as executor:
        for name, model in TRUTHS.items():
            cells = []
            for n in HORIZONS:
                found = replicate(partial(coverage, model, n), SAMPLES, seed=n, executor=executor)
                assert not found.failures, found.failures
                hedged, alone = 100 * np.mean(list(found.results.values()), axis=0)
                cells.append(f"{hedged:.0f} ({alone:.0f})")
            rows.append((name, *cells))
    print_table(["truth", *(f"{n} values, {h} steps" for n, h in HORIZONS.items())], rows)


if __name__ == "__main__":
    main()
