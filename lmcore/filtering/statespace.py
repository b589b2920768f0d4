"""A model's autocovariance in the form γ(h) = e'A^(h-1) g that the filter runs on.

The state is r lags followed by K exponentials, and e picks its first entry. A shifts the lags;
the new last lag is the AR recursion over the lags plus the sum of the exponentials; and each
exponential is multiplied by its decay.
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


NOTHING = np.zeros(0)
WHITE_NOISE = StateSpace(1.0, np.zeros(1), NOTHING, NOTHING)


def state_space(
    d: float, ar: ArrayLike, ma: ArrayLike, n: int, m: int | None = None, added: Floats = NOTHING
) -> StateSpace:
    """The exact model for a span of n time points (forecasts included), or its MA(m) truncation.

    `added` are the autocovariances, from lag 0, of a moving average that is added to the process.
    """
    if m is None:
        ar, ma = kernel_array(ar), kernel_array(ma)
        decays, weights = exponential_sum(float(d), ar, n)
        return StateSpace(*arma_part(float(d), ar, ma, added, decays, weights), ar, decays)
    psi = psi_weights(d, ar, ma, m + 1)
    acvf = np.pad(np.correlate(psi, psi, "full")[m:], (0, max(len(added) - m - 1, 0)))
    acvf[: len(added)] += added
    return StateSpace(float(acvf[0]), acvf[1:].copy(), NOTHING, NOTHING)


@kernel
def arma_part(
    d: float, ar: Floats, ma: Floats, added: Floats, decays: Floats, weights: Floats
) -> tuple[float, Floats]:
    """γ(0) and g once the MA filter is applied. No roots are sought, so any roots are safe."""
    q = len(ma)
    # The AR recursion must start from lags beyond those that `added` touches.
    lags = max(len(ar) + max(len(added) - 1, 0), q, 1)
    acvf = _autoregressive_acvf(d, ar, decays, weights, lags + q)
    variance, cross = 0.0, np.zeros(lags + len(decays))
    for h in range(len(added)):
        if h:
            cross[h - 1] = added[h]
        else:
            variance = added[0]
    powers = np.zeros(len(decays))  # the weights times the decays to the power lags + j
    for k in range(len(decays)):
        powers[k] = weights[k] * math.pow(decays[k], float(lags - q)) if lags > q else weights[k]
    for j in range(-q, q + 1):
        for k in range(len(decays) if j > -q else 0):
            powers[k] *= decays[k]
        ma_covariance = 1.0 if j == 0 else ma[abs(j) - 1]
        for i in range(q - abs(j)):
            ma_covariance += ma[i] * ma[uint(i + abs(j))]
        if ma_covariance == 0:  # as most are under seasonal lags
            continue
        variance += ma_covariance * acvf[abs(j)]
        for h in range(1, lags + 1):
            cross[h - 1] += ma_covariance * acvf[abs(h + j)]
        for k in range(len(decays)):
            cross[lags + k] += ma_covariance * powers[k]
    return variance, cross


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
