"""The general forward recursion, as a plain compiled loop.

With f the predicted state and S its covariance, both starting at zero, a step is

    ŷ = e'f     D = γ(0) - e'Se     v = g - ASe
    f <- Af + v (y - ŷ)/D           S <- ASA' + vv'/D

and a missing value drops the two terms in v. See docs/methods.md.

Indices are unsigned (`uint`) where it matters: a signed one may be negative, and the check for
that stops a loop from being vectorised.
"""

import math

import numpy as np
from numpy import uint64 as uint

from lmcore.base.arrays import Floats
from lmcore.base.compiled import inlined, kernel
from lmcore.base.lanes import WIDTH, load, repeat, store, total


@inlined
def advance(rows: Floats, row: int, size: int, ar: Floats, decays: Floats) -> None:
    """Multiply by A the state vector in the first `size` entries of one row."""
    lags = size - len(decays)
    sums, first = repeat(0.0), row * rows.shape[1] + lags
    for k in range(0, len(decays), WIDTH):
        terms = load(rows, first + k)
        sums = sums + terms
        store(rows, first + k, terms * load(decays, k))
    last = total(sums)
    for i in range(len(ar)):
        last += ar[i] * rows[uint(row), uint(lags - 1 - i)]
    for i in range(lags - 1):
        rows[uint(row), i] = rows[uint(row), uint(i + 1)]
    rows[uint(row), uint(lags - 1)] = last


@inlined
def combine(
    target: Floats, to: int, base: Floats, at: int, factor: float, vector: Floats, lags: int
) -> None:
    """A row of `target` becomes a row of `base` plus a multiple of the state `vector`."""
    size = target.shape[1]
    for j in range(lags):
        target[uint(to), j] = base[uint(at), j] + factor * vector[0, j]
    for j in range(lags, size, WIDTH):
        store(target, to * size + j, load(base, at * size + j) + repeat(factor) * load(vector, j))


@kernel
def filter_any(
    variance: float,
    cross: Floats,
    ar: Floats,
    decays: Floats,
    columns: Floats,
    carry: Floats,
    loading: Floats,
    noise: float,
    keep_from: int,
) -> tuple[Floats, Floats, Floats]:
    """Predictions, their error variances and, from `keep_from` on, the gains, in O(n K²).

    With L weights in `carry`, y_t = x_t + carry[0] y_{t-1} + ..., and the first L values are
    given. Only the missing ones among the last L are uncertain, so only they are tracked: W holds
    the covariance of each one's error with the state's, and C that with each other's.
    """
    count, n = columns.shape
    size, exponentials, reach = len(cross), len(decays), len(carry)
    lags = size - exponentials
    predictions, variances = np.zeros((count, n)), np.zeros(n)
    gains = np.zeros((n - keep_from, size + reach))

    states = np.zeros((count, size))
    # S is symmetric, so its rows for the lags and its block for the exponentials hold it all.
    # Under the rows is one for the next last lag, which needs only the block's column sums.
    lag_rows, gain = np.zeros((lags + 1, size)), np.zeros((1, size))
    block, shrinkage = (
        np.zeros((exponentials, exponentials)),
        np.zeros((exponentials, exponentials)),
    )
    covariances = cross.reshape((1, size))
    for i in range(exponentials):
        for k in range(exponentials):
            shrinkage[i, k] = decays[i] * decays[k]

    levels = np.zeros((count, n if reach else 0))
    for c in range(count):
        for t in range(reach):
            levels[c, t] = predictions[c, t] = columns[c, t]
    # The tracked values queue in a ring of slots, whose number is a power of two.
    slots = 1
    while slots <= reach:
        slots *= 2
    ring, oldest, newest = slots - 1, 0, 0
    w, between, with_error = np.zeros((slots, size)), np.zeros((slots, slots)), np.zeros(slots)
    times = np.zeros(slots, np.int64)

    for t in range(reach, n):
        mspe = variance - lag_rows[0, 0]
        for i in range(len(ar)):
            if ar[i] != 0:
                for k in range(lags, size, WIDTH):
                    earlier = repeat(ar[i]) * load(lag_rows, (lags - 1 - i) * size + k)
                    store(lag_rows, lags * size + k, load(lag_rows, lags * size + k) + earlier)
        for i in range(lags + 1):
            advance(lag_rows, i, size, ar, decays)
            if i < lags:
                lag_rows[lags, i] = lag_rows[i, lags - 1]
        combine(gain, 0, covariances, 0, -1.0, lag_rows, lags)

        for queued in range(oldest, newest):
            a = queued & ring
            with_error[a] = w[a, 0]
            for other in range(oldest, newest):
                with_error[a] += between[a, other & ring] * carry[t - 1 - times[other & ring]]
            weight = carry[t - 1 - times[a]]
            mspe += weight * (w[a, 0] + with_error[a])
            advance(w, a, size, ar, decays)
            for j in range(size):
                gain[0, j] += weight * w[uint(a), j]
        if oldest < newest and times[oldest & ring] == t - reach:
            oldest += 1

        variances[t] = mspe
        if t >= keep_from:
            for j in range(size):
                gains[t - keep_from, j] = gain[0, j]
            if reach:
                gains[t - keep_from, size] = mspe
            for queued in range(oldest, newest):
                gains[t - keep_from, size + t - times[queued & ring]] = with_error[queued & ring]

        observed = not math.isnan(columns[0, t])
        z = loading[t] if len(loading) else 1.0
        precision = 1 / (z * z * mspe + noise) if observed else 0.0
        for c in range(count):
            predicted = states[c, 0]
            for j in range(reach):
                predicted += carry[j] * levels[c, uint(t - 1 - j)]
            predictions[c, t] = predicted
            if reach:
                levels[c, t] = columns[c, t] if observed else predicted
            advance(states, c, size, ar, decays)
            if observed:
                step = z * (columns[c, t] - z * predicted) * precision
                combine(states, c, states, c, step, gain, lags)
                for queued in range(oldest, newest):
                    levels[c, times[queued & ring]] += step * with_error[queued & ring]

        if observed:
            for queued in range(oldest, newest):
                a = queued & ring
                scaled = precision * with_error[a]
                combine(w, a, w, a, -scaled, gain, lags)
                for other in range(oldest, newest):
                    between[a, other & ring] -= scaled * with_error[other & ring]
        elif reach:
            a = newest & ring
            newest += 1
            times[a], with_error[a] = t, mspe
            for j in range(size):
                w[uint(a), j] = gain[0, j]
            for other in range(oldest, newest):
                between[a, other & ring] = between[other & ring, a] = with_error[other & ring]

        information = z * z * precision if observed else 0.0
        for i in range(lags):
            combine(lag_rows, i, lag_rows, i + 1, information * gain[0, i], gain, lags)
        for k in range(0, exponentials, WIDTH):
            scaled_gain, sums = repeat(information) * load(gain, lags + k), repeat(0.0)
            for i in range(0, exponentials, 2):  # in pairs, so that no sum waits for the last
                one, two = i * exponentials + k, (i + 1) * exponentials + k
                upper = load(block, one) * load(shrinkage, one)
                lower = load(block, two) * load(shrinkage, two)
                upper = upper + repeat(gain[0, uint(lags + i)]) * scaled_gain
                lower = lower + repeat(gain[0, uint(lags + i + 1)]) * scaled_gain
                store(block, one, upper)
                store(block, two, lower)
                sums = sums + (upper + lower)
            store(lag_rows, lags * size + lags + k, sums)
    return predictions, variances, gains


@kernel
def standardise(
    columns: Floats,
    predictions: Floats,
    variances: Floats,
    loading: Floats,
    noise: float,
    start: int,
) -> tuple[Floats, float]:
    """Innovations of unit variance at the observed times, and the sum of their log variances."""
    count, n = columns.shape
    observed = 0
    for t in range(start, n):
        observed += not math.isnan(columns[0, t])
    innovations = np.zeros((count, observed))
    observed, log_determinant, product = 0, 0.0, 1.0
    for t in range(start, n):
        if not math.isnan(columns[0, t]):
            z = loading[t] if len(loading) else 1.0
            variance = z * z * variances[t] + noise
            product *= variance
            if not 1e-8 < product < 1e8:  # a log at every step would cost as much as the filter
                log_determinant, product = log_determinant + math.log(product), 1.0
            scale = 1 / math.sqrt(variance)
            for c in range(count):
                innovations[c, observed] = (columns[c, t] - z * predictions[c, t]) * scale
            observed += 1
    return innovations, log_determinant + math.log(product)
