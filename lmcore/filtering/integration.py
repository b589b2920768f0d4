"""Series whose differences are stationary: δ(B) y = x, with δ(B) = 1 - c1 B - ... - cL B^L.

The weights c are called `carry`. Such a series has no distribution until L starting values are
known. Those that are observed are conditioned on. Each missing one is filled with a stand-in and
gets a regressor, an impulse at its time, whose coefficient has a flat prior.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel
from lmcore.base.errors import InputError

STATIONARY = np.zeros(0)

_UNDETERMINED = 1e-8


class Anchored(NamedTuple):
    start: int  # time points dropped before the first observation
    columns: Floats  # the series, the impulses, then the other columns
    unknowns: int  # the number of impulses


def carry_weights(lags: Iterable[int]) -> Floats:
    """For the product of the differences 1 - B^lag."""
    polynomial = np.ones(1)
    for lag in lags:
        polynomial = np.append(polynomial, np.zeros(lag)) - np.append(np.zeros(lag), polynomial)
    return -polynomial[1:]


def differenced(columns: Floats, carry: Floats) -> Floats:
    """δ(B) along the last axis, less the first L values; NaN where a value it needs is."""
    reach, n = len(carry), columns.shape[-1]
    result = columns[..., reach:].copy()
    for lag in np.flatnonzero(carry) + 1:
        weight, earlier = carry[lag - 1], columns[..., reach - lag : n - lag]
        # A product would be one more large array, which costs more than the arithmetic.
        result -= earlier if weight == 1 else weight * earlier
    return result


def anchor(columns: Floats, carry: Floats) -> Anchored:
    """Columns that begin with L known values, as the filter needs."""
    if not len(carry):
        return Anchored(0, columns, 0)
    observed = ~np.isnan(columns[0])
    if observed.sum() < len(carry):
        raise InputError(
            f"The model's differences need {len(carry)} observed values to start from, and the "
            f"series has {observed.sum()}."
        )
    start = int(observed.argmax())
    unknown = np.flatnonzero(~observed[start : start + len(carry)])
    if not len(unknown):
        return Anchored(start, np.ascontiguousarray(columns[:, start:]), 0)
    impulses = np.zeros((len(unknown), columns.shape[1] - start))
    impulses[np.arange(len(unknown)), unknown] = 1.0
    anchored = np.vstack([columns[:1, start:], impulses, columns[1:, start:]])
    anchored[0, unknown] = anchored[0, 0]
    return Anchored(start, anchored, len(unknown))


@kernel
def absorb_unknowns(
    innovations: Floats, means: Floats, mspe: Floats, variances: Floats, unknowns: int, start: int
) -> None:
    """Correct predictions in place for the unknown starting values, as far as the past tells them.

    This is recursive least squares from a flat prior (Durbin and Koopman 2012, section 5.2).
    `innovations` and their `mspe` inform it; `means` and `variances` are corrected. A prediction
    that rests on a value about which nothing is known yet gets an infinite variance.
    """
    count, n = innovations.shape
    estimates = np.zeros((unknowns, count))
    flat, proper = np.zeros((unknowns, unknowns)), np.zeros((unknowns, unknowns))
    flat_gain, proper_gain, gain = np.zeros(unknowns), np.zeros(unknowns), np.zeros(unknowns)
    for i in range(unknowns):
        flat[i, i] = 1.0

    for t in range(start, n):
        doubt = 0.0
        for i in range(unknowns):
            for j in range(unknowns):
                doubt += means[1 + i, t] * flat[i, j] * means[1 + j, t]
                variances[t] += means[1 + i, t] * proper[i, j] * means[1 + j, t]
            for c in range(count):
                if not 0 < c <= unknowns:
                    means[c, t] -= means[1 + i, t] * estimates[i, c]
        if doubt > _UNDETERMINED:
            variances[t] = np.inf
        if math.isnan(innovations[0, t]):
            continue

        doubt, total = 0.0, mspe[t]
        for i in range(unknowns):
            flat_gain[i] = proper_gain[i] = 0.0
            for j in range(unknowns):
                flat_gain[i] += flat[i, j] * innovations[1 + j, t]
                proper_gain[i] += proper[i, j] * innovations[1 + j, t]
            doubt += flat_gain[i] * innovations[1 + i, t]
            total += proper_gain[i] * innovations[1 + i, t]
        for i in range(unknowns):
            gain[i] = flat_gain[i] / doubt if doubt > _UNDETERMINED else proper_gain[i] / total
        for c in range(count):
            residual = innovations[c, t]
            for i in range(unknowns):
                residual -= innovations[1 + i, t] * estimates[i, c]
            for i in range(unknowns):
                estimates[i, c] += gain[i] * residual
        for i in range(unknowns):
            for j in range(unknowns):
                proper[i, j] += gain[i] * (gain[j] * total - proper_gain[j])
                proper[i, j] -= proper_gain[i] * gain[j]
                if doubt > _UNDETERMINED:
                    flat[i, j] -= gain[i] * flat_gain[j]
