"""The compiled objective of `shocks`, and its descent, which runs inside every likelihood.

A point holds the shifts of the coefficients along an orthonormal basis, log σ, and the logits of
the shocks' free parameters. `ranges` has a row for the least value of each, its largest, and the
logit of its usual one. ν stands there as its inverse, in which the likelihood is more regular.
"""

import math

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel
from lmcore.process.shocks import log_height

# A pull towards the usual values, as by a normal prior of sd 5 on their logits. It keeps ρ defined
# where κ is 0, and moves an estimate that the data do define by next to nothing.
PULL = 1 / 25
_SETTLED = 1e-7  # twice a gain in log-likelihood
_MOST_STEPS = 200


@kernel
def descend(
    point: Floats,
    inverse: Floats,
    residuals: Floats,
    basis: Floats,
    elapsed: Floats,
    ranges: Floats,
    integrated: float,
) -> float:
    """BFGS, with the point and the inverse Hessian updated in place. Returns the least value."""
    size = len(point)
    move, trial, turned = np.zeros(size), np.zeros(size), np.zeros(size)
    value, gradient = objective(point, residuals, basis, elapsed, ranges, integrated)
    for _ in range(_MOST_STEPS):
        slope, longest = 0.0, 1.0
        for i in range(size):
            move[i] = 0.0
            for j in range(size):
                move[i] -= inverse[i, j] * gradient[j]
            slope += gradient[i] * move[i]
            longest = max(longest, abs(move[i]) * (i >= len(basis)))
        if not -slope > _SETTLED:  # so small a step need not be checked
            for i in range(size):
                point[i] += move[i]
            return value + slope / 2
        length, reached, slopes = 3 / longest, math.inf, gradient
        while length > 1e-5 and not reached <= value + 1e-4 * length * slope:
            length /= 3
            for i in range(size):
                trial[i] = point[i] + length * move[i]
            reached, slopes = objective(trial, residuals, basis, elapsed, ranges, integrated)
        if not reached < value:
            break
        bend, stretch = 0.0, 1.0
        for i in range(size):
            move[i], point[i] = length * move[i], trial[i]
            bend += move[i] * (slopes[i] - gradient[i])
        for i in range(size if bend > 0 else 0):
            turned[i] = 0.0
            for j in range(size):
                turned[i] += inverse[i, j] * (slopes[j] - gradient[j]) / bend
            stretch += turned[i] * (slopes[i] - gradient[i])
        for i in range(size if bend > 0 else 0):
            for j in range(size):
                inverse[i, j] += (
                    move[i] * (move[j] * stretch / bend - turned[j]) - turned[i] * move[j]
                )
        value, gradient = reached, slopes
    return value


@kernel
def objective(
    point: Floats,
    residuals: Floats,
    basis: Floats,
    elapsed: Floats,
    ranges: Floats,
    integrated: float,
) -> tuple[float, Floats]:
    """Minus the log-likelihood with `integrated` coefficients integrated out, and its gradient."""
    k, n = basis.shape
    shocks, gradient = residuals.copy(), np.zeros(len(point))
    for i in range(k):
        for t in range(n):
            shocks[t] -= point[i] * basis[i, t]
    values, slopes, value = np.zeros(3), np.zeros(3), 0.0
    for i in range(len(point) - k - 1):
        share, away = 1 / (1 + math.exp(-point[k + 1 + i])), point[k + 1 + i] - ranges[2, i]
        values[i] = ranges[0, i] + (ranges[1, i] - ranges[0, i]) * share
        slopes[i] = (ranges[1, i] - ranges[0, i]) * share * (1 - share)
        value, gradient[k + 1 + i] = value + PULL * away * away / 2, PULL * away
    df = 1 / values[0]
    slopes[0] *= -df * df

    log_sigma = float(point[k])
    loss, by_rest = _loss(shocks, elapsed, log_sigma, df, values[1], values[2], integrated)
    by_rest[1] -= n * (log_height(df * 1.0001) - log_height(df * 0.9999)) / (2e-4 * df)
    gradient[k] = by_rest[0]
    for i in range(len(point) - k - 1):
        gradient[k + 1 + i] += by_rest[1 + i] * slopes[i]
    for i in range(k):
        product = 0.0
        for t in range(n):
            product += basis[i, t] * shocks[t]
        gradient[i] = -product
    return value + loss - n * log_height(df), gradient


@kernel
def _loss(
    shocks: Floats,
    elapsed: Floats,
    log_sigma: float,
    df: float,
    persistence: float,
    reaction: float,
    integrated: float,
) -> tuple[float, Floats]:
    """Minus the log density but for its constant, and its derivatives by log σ, ν, ρ and κ.

    Each shock is overwritten with the derivative by it. They come from one backward pass. Each
    coefficient that is integrated out adds half the log of the mean precision, as in Laplace's
    approximation for a regressor that is spread evenly over time.
    """
    n = len(shocks)
    logs, shares, weights, gradient = np.zeros(n + 1), np.zeros(n), np.zeros(n), np.zeros(4)
    value, product, total, precision = 0.0, 1.0, 0.0, math.exp(-2 * log_sigma) / df
    for t in range(n):
        weight = precision * math.exp(-2 * logs[t]) if reaction else precision
        weights[t], total = weight, total + weight
        size = 1 + shocks[t] * shocks[t] * weight
        shares[t] = 1 - 1 / size
        shocks[t] *= weight / size
        product *= size
        if product > 1e100:  # a log at every step would double the cost
            gradient[1], product = gradient[1] + math.log(product) / 2, 1.0
        value += log_sigma + logs[t]
        logs[t + 1] = persistence * logs[t] + reaction * ((df + 1) * shares[t] - 1)
        if elapsed[t] > 1:
            logs[t + 1] *= math.pow(persistence, elapsed[t] - 1)
    gradient[1] += math.log(product) / 2
    value += (df + 1) * gradient[1] + integrated * math.log(total * df / n) / 2

    by_next = 0.0  # the derivative by the next λ
    for t in range(n - 1, -1, -1):
        if elapsed[t] > 1 and reaction:
            gradient[2] += by_next * logs[t + 1] * (elapsed[t] - 1) / persistence
            by_next *= math.pow(persistence, elapsed[t] - 1)
        share = shares[t]
        pull = (df + 1) * (1 + 2 * by_next * reaction * (1 - share))
        by_scale = 1 - pull * share - integrated * weights[t] / total
        shocks[t] *= pull
        gradient[0] += by_scale
        gradient[1] += by_next * reaction * share - pull * share / (2 * df)
        gradient[2] += by_next * logs[t]
        gradient[3] += by_next * ((df + 1) * share - 1)
        by_next = by_scale + persistence * by_next
    return value, gradient
