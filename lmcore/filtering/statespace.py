"""A model's autocovariance in the form γ(h) = e'A^(h-1) g that the filter runs on.

The state is r lags followed by K exponentials, and e picks its first entry. A shifts the lags;
the new last lag is the AR recursion over the lags plus the sum of the exponentials; and each
exponential is multiplied by its decay.

Once p values are known, the AR part can be applied to the data. What is left, φ(B) x, needs only
the lags of the MA part: the reduced state.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import uint64 as uint
from numpy.typing import ArrayLike

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel, kernel_array
from lmcore.filtering.quadrature import exponential_sum
from lmcore.process.levinson import raise_order
from lmcore.process.weights import psi_weights


class StateSpace(NamedTuple):
    """For unit innovation variance."""

    variance: float  # γ(0)
    cross: Floats  # (r + K,) g, the covariance of the next state with the present value
    ar: Floats  # (p,) with p ≤ r
    decays: Floats  # (K,) with K a multiple of `lanes.WIDTH`
    reduced: Floats  # g of the reduced state; empty unless that is much the shorter


_FEWEST_SPARED = 8  # lags

NOTHING = np.zeros(0)
WHITE_NOISE = StateSpace(1.0, np.zeros(1), NOTHING, NOTHING, NOTHING)


def state_space(
    d: float, ar: ArrayLike, ma: ArrayLike, n: int, m: int | None = None, added: Floats = NOTHING
) -> StateSpace:
    """The exact model for a span of n time points (forecasts included), or its MA(m) truncation.

    `added` are the autocovariances, from lag 0, of a moving average that is added to the process.
    """
    if m is None:
        ar, ma = kernel_array(ar), kernel_array(ma)
        decays, weights = exponential_sum(float(d), ar, n)
        variance, cross, reduced = arma_part(float(d), ar, ma, added, decays, weights)
        return StateSpace(variance, cross, ar, decays, reduced)
    psi = psi_weights(d, ar, ma, m + 1)
    acvf = np.pad(np.correlate(psi, psi, "full")[m:], (0, max(len(added) - m - 1, 0)))
    acvf[: len(added)] += added
    return StateSpace(float(acvf[0]), acvf[1:].copy(), NOTHING, NOTHING, NOTHING)


@kernel
def arma_part(
    d: float, ar: Floats, ma: Floats, added: Floats, decays: Floats, weights: Floats
) -> tuple[float, Floats, Floats]:
    """γ(0) and both g once the MA filter is applied. No roots are sought, so any are safe."""
    q, count = len(ma), len(decays)
    # The AR recursion must start from lags beyond those that `added` touches.
    lags, fewer = max(len(ar) + max(len(added) - 1, 0), q, 1), max(q, 1)
    inner, acvf = _autoregressive_acvf(d, ar, decays, weights, lags + q), np.zeros(lags + 1)
    for h in range(len(added)):
        acvf[h] = added[h]
    reduced, powers = np.zeros(fewer + count), weights.copy()
    for j in range(-fewer, q + 1):
        ma_covariance = 1.0 if j == 0 else ma[abs(j) - 1] if q else 0.0
        for i in range(q - abs(j)):
            ma_covariance += ma[i] * ma[uint(i + abs(j))]
        for h in range(lags + 1 if ma_covariance else 0):  # most are 0 under seasonal lags
            acvf[h] += ma_covariance * inner[abs(h + j)]
        for k in range(count):
            reduced[fewer + k] += ma_covariance * powers[k]
            powers[k] *= decays[k]

    cross = np.zeros(lags + count)
    for h in range(lags):
        cross[h] = acvf[h + 1]
    for k in range(count):
        further = math.pow(decays[k], float(lags - fewer)) if lags > fewer else 1.0
        cross[lags + k] = reduced[fewer + k] * further
    if len(added) or lags - fewer < _FEWEST_SPARED:
        return acvf[0], cross, reduced[:0]
    for h in range(1, fewer + 1):
        reduced[h - 1] = acvf[h]
        for i in range(len(ar)):
            reduced[h - 1] -= ar[i] * acvf[abs(h - 1 - i)]
    return acvf[0], cross, reduced


@kernel
def _autoregressive_acvf(
    d: float, ar: Floats, decays: Floats, weights: Floats, last: int
) -> Floats:
    """Autocovariances 0..last of v, where φ(B) v is fractional noise: Yule-Walker with a source.

    Equations h and p - h combine into those of order p - 1, as in Levinson's recursion backwards.
    """
    p = len(ar)
    acvf = np.zeros(last + 1)
    terms = weights.copy()
    for h in range(1, last + 1):
        total = 0.0
        for k in range(len(decays)):
            total += terms[k]
            terms[k] *= decays[k]
        acvf[h] = total
    acvf[0] = math.gamma(1 - 2 * d) / math.pow(math.gamma(1 - d), 2.0)
    for i in range(1, p + 1):
        acvf[0] += ar[i - 1] * acvf[i]

    coefficients = ar.copy()
    for order in range(p, 0, -1):
        partial = coefficients[order - 1]
        if partial == 0:
            continue
        highest, stretch = acvf[order], 1 / (1 - partial * partial)
        raise_order(coefficients, order, -partial)
        raise_order(acvf[1:], order, -partial)
        acvf[0] += partial * highest
        for i in range(order):
            coefficients[i] *= stretch
            acvf[i] *= stretch
        coefficients[order - 1], acvf[order] = partial, highest
    for h in range(1, last + 1):
        if h <= p:
            raise_order(coefficients, h, coefficients[h - 1])
        total = acvf[h]
        for i in range(min(h, p)):
            total += coefficients[i] * acvf[uint(h - 1 - i)]
        acvf[h] = total
    return acvf
