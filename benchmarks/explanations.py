"""Whether `auto_fit` gets d right on disturbed series, and tells long memory from its rivals."""

import argparse
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import lmcore
from benchmarks.measuring import print_table
from lmcore import Arfima

N, LONGER = 400, 1_500
Draw = Callable[[np.random.Generator], np.ndarray]


def driven(d: float, shocks: np.ndarray) -> np.ndarray:
    """The first third only starts the process."""
    return np.asarray(lmcore.fractional_integrate(shocks, d))[len(shocks) // 3 :]


def garch(rng: np.random.Generator, n: int) -> np.ndarray:
    shocks, variance = rng.standard_t(6, n) / np.sqrt(1.5), 1.0
    for t in range(n):
        shocks[t] *= np.sqrt(variance)
        variance = 0.02 + 0.15 * shocks[t] ** 2 + 0.83 * variance
    return shocks


def step(rng: np.random.Generator, size: float) -> np.ndarray:
    return size * (np.arange(N) >= rng.integers(N // 4, 3 * N // 4))


def pulses(places: np.ndarray, sizes: np.ndarray | list[int]) -> np.ndarray:
    return np.bincount(places, sizes, N)


def plain(*args: object, n: int = N, **keywords: object) -> Draw:
    return lambda rng: Arfima(*args, **keywords).simulate(n, rng)


def three_shifts(rng: np.random.Generator) -> np.ndarray:
    places = np.array([1, 2, 3]) * N // 4 + rng.integers(-30, 30, 3)
    return plain(ar=[0.3])(rng) + pulses(places, 2 * rng.choice([-1, 1], 3)).cumsum()


# The true d, and how to draw.
DISTURBED: dict[str, tuple[float, Draw]] = {
    "d = 0.4, clean": (0.4, plain(0.4)),
    "white noise with a shift of 1.5σ": (0, lambda r: r.standard_normal(N) + step(r, 1.5)),
    "d = 0.3 with a shift of 4σ": (0.3, lambda r: plain(0.3)(r) + step(r, 4)),
    "d = 0.4 with four outliers of 12σ": (
        0.4,
        lambda r: plain(0.4)(r) + pulses(r.choice(N, 4, False), 12 * r.choice([-1, 1], 4)),
    ),
    "d = 0.4 with a burst of -4, -40, 9, 13σ": (
        0.4,
        lambda r: plain(0.4)(r) + pulses(r.integers(50, 350) + np.arange(4), [-4, -40, 9, 13]),
    ),
    "d = 0.4 with t(3) shocks": (0.4, lambda r: driven(0.4, r.standard_t(3, 600))),
    "d = 0.3, four times the spread in the last quarter": (
        0.3,
        lambda r: driven(0.3, r.standard_normal(600) * np.repeat([1, 4], [500, 100])),
    ),
    "d = 0 with GARCH shocks": (0, lambda r: driven(0, garch(r, 3 * LONGER // 2))),
    "d = 0.3 with GARCH shocks": (0.3, lambda r: driven(0.3, garch(r, 3 * LONGER // 2))),
    "d = 0.4 under noise of 1.5σ": (
        0.4,
        lambda r: plain(0.4, n=LONGER)(r) + 1.5 * r.standard_normal(LONGER),
    ),
}
RIVALS: dict[str, tuple[float, Draw]] = {
    **{f"AR(1), {phi}": (0, plain(ar=[phi])) for phi in (0.2, 0.3, 0.9)},
    "ARMA(1,1), 0.8, -0.5": (0, plain(ar=[0.8], ma=[-0.5])),
    "ARMA(1,1), 0.95, -0.7": (0, plain(ar=[0.95], ma=[-0.7])),
    "AR(1), 0.3, with three shifts of 2σ": (0, three_shifts),
    "random walk": (1, plain(1)),
    "ARIMA(0,1,1), -0.5": (1, plain(1, ma=[-0.5])),
    **{f"d = {d}": (d, plain(d)) for d in (0.2, 0.3, 0.7)},
}


def as_observed(values: np.ndarray, variant: str, rng: np.random.Generator) -> pd.Series:
    if variant == "season":
        wave = 2 * np.sin(np.arange(len(values)) * np.pi / 6)
        return pd.Series(values + wave, pd.date_range("1890", periods=len(values), freq="MS"))
    return pd.Series(values).mask(rng.random(len(values)) < 0.1 * (variant == "gaps"))


def row(truth: float, draw: Draw, variant: str, seeds: range) -> Iterator[str]:
    found = []
    for seed in seeds:
        rng = np.random.default_rng(seed)
        fit = lmcore.auto_fit(as_observed(draw(rng), variant, rng))
        covers = any(low <= truth <= high for low, high in fit.d_region())
        has_part = bool(fit.spec.events or fit.spec.noise or fit.spec.shocks != "normal")
        answers = (fit.conclusion == answer for answer in ("fractional", "whole"))
        found.append((fit.params["d"], covers, *answers, has_part))
    d, *shares = np.array(found).T
    yield f"{np.median(d):z.2f}"
    yield from (f"{share.mean():.0%}" for share in shares)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.explanations", description=__doc__)
    parser.add_argument("--samples", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1_000, help="the rules were made on lower ones")
    parser.add_argument("--only", choices=["complete", "gaps", "season"])
    asked = parser.parse_args()
    seeds = range(asked.seed, asked.seed + asked.samples)
    warnings.simplefilter("ignore")
    for variant in [asked.only] if asked.only else ["complete", "gaps", "season"]:
        header = [variant, "median d", "covered", "fractional", "whole", "event, noise or shocks"]
        cases = (DISTURBED | RIVALS).items()
        print_table(header, ((name, *row(*case, variant, seeds)) for name, case in cases))


if __name__ == "__main__":
    main()
