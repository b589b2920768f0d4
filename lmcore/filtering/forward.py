"""One pass of the filter over data.

`columns` is (c, n): the series, NaN in its gaps, then any regressors, which get the same
treatment so that their coefficients can be concentrated out. All variances are in units of the
innovation variance of the signal x. What is observed is one of

- x_t itself;
- with `carry`, the y for which y_t = x_t + carry[0] y_{t-1} + ..., whose first values are given
  (see `integration`);
- with `loading` z and `noise`, z_t x_t plus white noise of that variance.

There are two recursions with the same results: the general one, and that of `few_gaps`.
"""

from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel_array
from lmcore.base.errors import InputError
from lmcore.filtering.bridge import Bridge, Crossed
from lmcore.filtering.integration import STATIONARY
from lmcore.filtering.recursions import filter_any, standardise
from lmcore.filtering.statespace import StateSpace

_MOST_GAINS = 100_000_000
# Rounding errors are about 1e-16 γ(0) a step.
_LARGEST_VARIANCE = 1e12
_NO_LOADING, _NO_GAINS = np.zeros(0), np.zeros((0, 0))


class Filtered(NamedTuple):
    predictions: Floats  # (c, n) from the past alone; a given first value predicts itself
    variances: Floats  # (n,) of their errors
    gains: Floats  # (kept, state + L) covariance of those errors with the next state and levels


class Whitened(NamedTuple):
    innovations: Floats  # (c, observed), standardised
    log_determinant: float  # of the covariance matrix of the observed values


def run_filter(
    system: StateSpace,
    columns: Floats,
    *,
    carry: Floats = STATIONARY,
    loading: Floats | None = None,
    noise: float = 0.0,
    keep_gains: int = 0,
) -> Filtered:
    """`keep_gains` is the number of steps, counted from the end, whose gains are wanted."""
    columns = _as_rows(columns)
    if not (keep_gains or noise or loading is not None):
        bridge = Bridge(columns, carry)
        if bridge.is_cheaper(system):
            white, variances, *_ = cross(system, bridge, with_gaps=True)
            predictions = bridge.filled.copy()
            predictions[:, len(carry) :] -= white * np.sqrt(variances)
            variances = np.concatenate((np.zeros(len(carry)), variances))
            return Filtered(predictions, variances, _NO_GAINS)
    return _in_general(system, columns, carry, loading_array(loading), float(noise), keep_gains)


def whiten(
    system: StateSpace,
    columns: Floats,
    *,
    carry: Floats = STATIONARY,
    loading: Floats | None = None,
    noise: float = 0.0,
) -> Whitened:
    """All that a Gaussian likelihood needs."""
    columns = _as_rows(columns)
    if not noise and loading is None:
        return whiten_bridged(system, Bridge(columns, carry))
    return _whiten_in_general(system, columns, carry, loading_array(loading), float(noise), 0)


def whiten_bridged(system: StateSpace, bridge: Bridge, given: int = 0) -> Whitened:
    """For columns that many models are tried on. It is conditional on `given` further times."""
    if not bridge.is_cheaper(system):
        return _whiten_in_general(system, bridge.columns, bridge.carry, _NO_LOADING, 0.0, given)
    crossed = cross(system, bridge, given)
    return Whitened(crossed.innovations, crossed.log_determinant)


def cross(system: StateSpace, bridge: Bridge, start: int = 0, with_gaps: bool = False) -> Crossed:
    crossed = bridge.cross(system, start, with_gaps)
    _require_precision(system, crossed.least_variance)
    return crossed


def is_precise(variance: float, least_variance: float) -> bool:
    """No predictor beats the innovation variance, unless rounding has taken over."""
    return variance < _LARGEST_VARIANCE and least_variance > 0.99


def loading_array(loading: Floats | None) -> Floats:
    """Kernels take an empty array for "all ones", and so are compiled only once."""
    return _NO_LOADING if loading is None else kernel_array(loading)


def _as_rows(columns: Floats) -> Floats:
    rows = kernel_array(columns)
    return rows if rows.ndim == 2 else rows[np.newaxis]


def _in_general(
    system: StateSpace, columns: Floats, carry: Floats, z: Floats, noise: float, keep_gains: int
) -> Filtered:
    n, states = columns.shape[1], len(system.cross) + len(carry)
    if keep_gains * states > _MOST_GAINS:
        raise InputError(
            f"{keep_gains:,} time points with {states} states need too much memory. Use the exact "
            "filter or a smaller m, and harmonics for a long season."
        )
    filtered = Filtered(*filter_any(*system[:4], columns, carry, z, noise, n - keep_gains))
    _require_precision(system, filtered.variances[len(carry) :].min(initial=1.0))
    return filtered


def _whiten_in_general(
    system: StateSpace, columns: Floats, carry: Floats, z: Floats, noise: float, given: int
) -> Whitened:
    predictions, variances, _ = _in_general(system, columns, carry, z, noise, 0)
    return Whitened(*standardise(columns, predictions, variances, z, noise, len(carry) + given))


def _require_precision(system: StateSpace, least_variance: float) -> None:
    if not is_precise(system.variance, least_variance):
        raise InputError(
            "The model is too close to nonstationary to filter in double precision. "
            "Move d away from 0.5, or the AR roots away from the unit circle."
        )
