"""Estimates from both sides: the backward pass that follows the filter."""

import math

import numpy as np
from numpy import uint64 as uint

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel, kernel_array
from lmcore.filtering.bridge import Bridge
from lmcore.filtering.forward import cross, loading_array, run_filter
from lmcore.filtering.integration import STATIONARY
from lmcore.filtering.recursions import advance
from lmcore.filtering.statespace import StateSpace


def smooth(
    system: StateSpace,
    columns: Floats,
    *,
    carry: Floats = STATIONARY,
    loading: Floats | None = None,
    noise: float = 0.0,
) -> tuple[Floats, Floats]:
    """Means, shaped as `columns`, and variances of the signal given all the data; see `forward`."""
    rows = kernel_array(np.atleast_2d(columns))
    bridge = Bridge(rows, carry)
    if not noise and loading is None and bridge.is_cheaper(system):
        filled, doubts, gaps = rows.copy(), np.zeros(rows.shape[1]), len(carry) + bridge.gaps
        filled[:, gaps], doubts[gaps] = bridge.fill(cross(system, bridge))
        return filled.reshape(np.shape(columns)), doubts
    means, variances, gains = run_filter(
        system, rows, carry=carry, loading=loading, noise=noise, keep_gains=rows.shape[1]
    )
    z = loading_array(loading)
    _backward(system.ar, system.decays, carry, rows, z, float(noise), gains, means, variances)
    return means.reshape(np.shape(columns)), np.maximum(variances, 0.0)


@kernel
def _backward(
    ar: Floats,
    decays: Floats,
    carry: Floats,
    columns: Floats,
    loading: Floats,
    noise: float,
    gains: Floats,
    means: Floats,
    variances: Floats,
) -> None:
    """Turn predictions and their variances into smoothed ones, in place.

    The scores and `information` are r and N of Durbin and Koopman (2012, section 4.4), for the
    filter's state followed by the last L levels.
    """
    count, n = columns.shape
    size = gains.shape[1]
    newest = size - len(carry)
    information, shifts = np.zeros((size, size)), np.zeros(count)
    scores = np.zeros((count + 1, size))  # the last row is N times the gain
    seen = np.zeros(size)  # what an observation sees of the state
    seen[0] = 1.0
    for j in range(len(carry)):
        seen[newest + j] = carry[j]

    for t in range(n - 1, len(carry) - 1, -1):
        observed = not math.isnan(columns[0, t])
        if observed and len(carry):  # the level is known, so later data say nothing about it
            for c in range(count):
                scores[c, newest] = 0.0
            for j in range(size):
                information[newest, j] = information[j, newest] = 0.0

        reduction = 0.0
        for i in range(size):
            product = 0.0
            for j in range(size):
                product += information[i, j] * gains[uint(t), j]
            scores[count, i] = product
            reduction += gains[t, i] * product
        for c in range(count):
            shifts[c] = 0.0
            for j in range(size):
                shifts[c] += gains[t, j] * scores[c, j]

        _retreat(scores, ar, decays, carry)
        _retreat(information, ar, decays, carry)
        for i in range(size):
            for j in range(i):
                information[i, j], information[j, i] = information[j, i], information[i, j]
        _retreat(information, ar, decays, carry)

        if not observed:
            for c in range(count):
                means[c, t] += shifts[c]
            variances[t] -= reduction
            continue
        z = loading[t] if len(loading) else 1.0
        precision = 1 / (z * z * variances[t] + noise)
        strength, unexplained = z * z * precision, noise * precision
        for c in range(count):
            innovation = columns[c, t] - z * means[c, t]
            means[c, t] += z * variances[t] * innovation * precision + unexplained * shifts[c]
            for j in range(size):
                scores[c, j] += seen[j] * z * (innovation - z * shifts[c]) * precision
        variances[t] = unexplained * (variances[t] - unexplained * reduction)
        for i in range(size):
            if seen[i] != 0:
                for j in range(size):
                    crossed = seen[i] * strength * scores[count, j]
                    information[i, j] += seen[i] * seen[j] * strength * (1 + strength * reduction)
                    information[i, j] -= crossed
                    information[j, i] -= crossed


@kernel
def transposed(variance: float, cross: Floats, ar: Floats, decays: Floats, scores: Floats) -> None:
    """Apply in place the transpose of the map from a complete series to its innovations."""
    n, size = len(scores), len(cross)
    # The gains over their variances, by the Chandrasekhar recursions of `few_gaps`.
    gains, change, state = np.zeros((n + 1, size)), np.zeros((1, size)), np.zeros((1, size))
    for j in range(size):
        change[0, j], gains[0, j] = cross[j], cross[j] / variance
    for t in range(n):
        partial = change[0, 0] / variance
        advance(change, 0, size, ar, decays)
        weight = partial / (variance * (1 - partial * partial))
        for j in range(size):
            change[0, j] -= partial * variance * gains[t, j]
            gains[t + 1, j] = gains[t, j] - weight * change[0, j]
        variance *= 1 - partial * partial
    for t in range(n - 1, -1, -1):
        for j in range(size):
            scores[t] -= gains[t, j] * state[0, j]
        _retreat(state, ar, decays, decays[:0])
        state[0, 0] += scores[t]


@kernel
def _retreat(rows: Floats, ar: Floats, decays: Floats, carry: Floats) -> None:
    """Multiply each row by the transpose of the transition, levels included."""
    reach = len(carry)
    newest = rows.shape[1] - reach
    lags = newest - len(decays)
    for row in range(len(rows)):
        last, level = rows[row, lags - 1], rows[row, newest] if reach else 0.0
        for k in range(len(decays)):
            rows[row, uint(lags + k)] = decays[k] * rows[row, uint(lags + k)] + last
        for i in range(lags - 1, 0, -1):
            rows[row, i] = rows[row, i - 1]
        rows[row, 0] = level
        for i in range(len(ar)):
            rows[row, lags - 1 - i] += ar[i] * last
        for j in range(reach):
            older = rows[row, uint(newest + j + 1)] if j + 1 < reach else 0.0
            rows[row, uint(newest + j)] = carry[j] * level + older
