"""How exact "exact" is, and how often the fit misses the best mode."""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy import optimize

import lmcore
from benchmarks.engine import levinson_loglike
from benchmarks.measuring import print_table, sample
from lmcore import Arfima
from lmcore.estimation.parameters import ArfimaParams
from lmcore.estimation.problem import Problem
from lmcore.results.fit import internals
from tests import dense

MEMORIES = (-0.49, -0.25, 0.0, 0.25, 0.45, 0.499)
AR_PARTS = ([], [0.99], [-0.99], [1.6, -0.64], [1.4, -0.98])
MA_PARTS = ([], [0.9], [-0.9])


def against_dense() -> Iterator[tuple[str, int, str]]:
    errors: dict[bool, list[float]] = {False: [], True: []}
    for d, ar, ma, missing in itertools.product(MEMORIES, AR_PARTS, MA_PARTS, (0, 0.25)):
        model = Arfima(d, ar, ma)
        y = sample(2_000, missing=missing, model=model)
        errors[model.acvf(1)[0] > 1e4].append(abs(model.loglike(y) - dense.loglike(model, y)))
    for huge, found in errors.items():
        case = f"n = 2,000, γ(0)/σ² {'above' if huge else 'up to'} 10⁴, against dense Cholesky"
        yield case, len(found), f"{max(found):.0e}"


def against_levinson() -> Iterator[tuple[str, int, str]]:
    for d in (-0.49, 0.3, 0.49):
        model = Arfima(d)
        y = sample(100_000, missing=0, model=model)
        error = abs(model.loglike(y) - levinson_loglike(model.acvf(len(y)), y))
        yield f"n = 100,000, d = {d}, no gaps, against Durbin-Levinson", 1, f"{error:.0e}"


def shortfall(y: np.ndarray, rng: np.random.Generator) -> float:
    """Log-likelihood by which the fit falls short of twelve plain searches from random starts."""
    fit, limits = lmcore.fit(y, 1, 1, diff=0), np.array([0.4999, 0.9999, 0.9999])

    def loss(point: np.ndarray) -> float:
        try:
            return -likelihood.at(ArfimaParams(point[0], point[1:2], point[2:])).loglike
        except lmcore.InputError:
            return 1e9

    likelihood, bounds = (
        Problem(internals(fit).data).surface(0).likelihood,
        optimize.Bounds(-limits, limits),
    )
    starts = rng.uniform(-1, 1, (12, 3)) * limits
    return -min(optimize.minimize(loss, x, bounds=bounds).fun for x in starts) - fit.loglike


def modes() -> Iterator[tuple[str, int, int, str]]:
    rng = np.random.default_rng(3)
    for n, missing, count in ((100, 0, 60), (284, 0.1, 60), (300, 0.4, 40), (1_000, 0.1, 40)):
        lost = []
        for seed in range(count):
            d, phi, theta = rng.uniform(-1, 1, 3) * (0.45, 0.9, 0.9)
            lost.append(shortfall(sample(n, 100 + seed, missing, Arfima(d, [phi], [theta])), rng))
        missed = sum(value > 0.01 for value in lost)
        yield f"n = {n:,}, {missing:.0%} missing", count, missed, f"{max(0, *lost):.2f}"


def main() -> None:
    header = ("log-likelihood", "cases", "largest error")
    print_table(header, itertools.chain(against_dense(), against_levinson()))
    print_table(("random (1,d,1) models", "series", "best mode missed", "largest loss"), modes())


if __name__ == "__main__":
    main()
