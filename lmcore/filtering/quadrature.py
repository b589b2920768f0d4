"""The autocovariance of fractional noise as a short sum of exponentials.

For unit innovation variance, -0.5 ≤ d < 0.5 and h ≥ 1,

    γ(h) = sin(πd)/π ∫₀^∞ exp(-s(h + d)) (1 - exp(-s))^(-2d) ds.

The trapezoid rule in log s converges geometrically. Its many very slow and very fast nodes are
then merged into two small Gauss rules, which leaves about 8 + 2.5 log n of them.
"""

import math

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel
from lmcore.base.lanes import WIDTH

_STEP = 0.4
_FASTEST_RATE = 70.0
_LOG_SLOWEST_RATE = -32.0  # in units of 1/n
# As NumPy integers: a kernel is compiled anew for each Python constant passed to it.
_SLOW_POINTS = np.int64(5)  # for rates below 2/n
_FAST_POINTS = np.int64(3)  # for rates above 2
_RATES = _FASTEST_RATE * np.exp(-_STEP * np.arange(200))  # enough for any n
_DECAYS, _LOG_GAPS = np.exp(-_RATES), np.log(-np.expm1(-_RATES))


@kernel
def exponential_sum(d: float, ar: Floats, n: int) -> tuple[Floats, Floats]:
    """Decays x and weights c with Cov(u_t, v_{t-l}) = Σ c x^(l-1) for lags l = 1..n.

    u is fractional noise and φ(B) v = u. The number of terms depends on n alone, which keeps the
    likelihood smooth in the parameters, except that d = 0 needs none.
    """
    if d == 0:
        return np.zeros(0), np.zeros(0)
    span = float(max(n, 16))
    fast, slow = _nodes_above(2.0), _nodes_above(2 / span)
    count = _nodes_above(math.exp(_LOG_SLOWEST_RATE) / span)

    nodes, masses = np.zeros(count), np.zeros(count)
    for k in range(count):
        masses[k] = 1.0
    for i in range(len(ar)):
        if ar[i] != 0:
            for k in range(count):
                masses[k] -= ar[i] * (math.exp(-_RATES[k] * (i + 1)) if i else _DECAYS[k])
    for k in range(count):
        rate = _RATES[k]
        masses[k] = _STEP * rate * math.exp(-rate * (1 + d) - 2 * d * _LOG_GAPS[k]) / masses[k]
        # At slow nodes the integrand is nearly a polynomial in the rate, elsewhere in the decay.
        nodes[k] = _DECAYS[k] if k < slow else rate * span
    masses[-1] /= -math.expm1(-_STEP * (1 - 2 * d))  # the geometric tail below the last node

    fast_decays, fast_masses = _gauss_rule(nodes[:fast], masses[:fast], _FAST_POINTS)
    slow_rates, slow_masses = _gauss_rule(nodes[slow:], masses[slow:], _SLOW_POINTS)
    first = fast - _FAST_POINTS
    for k in range(_FAST_POINTS):
        nodes[first + k], masses[first + k] = fast_decays[k], fast_masses[k]
    for k in range(_SLOW_POINTS):
        nodes[slow + k], masses[slow + k] = math.exp(-slow_rates[k] / span), slow_masses[k]
    for k in range(count):
        masses[k] *= math.sin(math.pi * d) / math.pi
    used = slow + _SLOW_POINTS - first
    padded = used + -used % WIDTH  # the filter takes whole lanes, so empty terms are added
    for k in range(first + used, first + padded):
        nodes[k] = masses[k] = 0.0
    return nodes[first : first + padded], masses[first : first + padded]


@kernel
def _nodes_above(rate: float) -> int:
    return int(math.log(_FASTEST_RATE / rate) / _STEP) + 1


@kernel
def _gauss_rule(nodes: Floats, masses: Floats, points: np.int64) -> tuple[Floats, Floats]:
    """The Gauss rule of masses at sorted positive nodes, from their orthogonal polynomials."""
    centres, ratios = np.zeros(points), np.zeros(points)  # of their three-term recurrence
    previous, current = np.zeros(len(nodes)), np.zeros(len(nodes))
    norm = 0.0
    for k in range(len(nodes)):
        norm += masses[k]
        current[k] = 1.0
    ratio = norm
    for degree in range(points):
        centre = 0.0
        for k in range(len(nodes)):
            centre += masses[k] * current[k] * current[k] * nodes[k]
        centre /= norm
        centres[degree], ratios[degree], next_norm = centre, ratio, 0.0
        for k in range(len(nodes)):
            following = (nodes[k] - centre) * current[k] - ratio * previous[k]
            previous[k], current[k] = current[k], following
            next_norm += masses[k] * following * following
        norm, ratio = next_norm, next_norm / norm

    # Newton's method falls straight to the largest root that has not been divided out (Maehly).
    # LAPACK's eigenvalues would take a third of a short likelihood's time.
    abscissae, weights, x = np.zeros(points), np.zeros(points), max(nodes[0], nodes[-1])
    for root in range(points):
        for _ in range(100):
            value, slope, earlier, earlier_slope, norm, christoffel = 1.0, 0.0, 0.0, 0.0, 1.0, 0.0
            for degree in range(points):
                away, ratio = x - centres[degree], ratios[degree]
                norm *= ratio
                christoffel += value * value / norm
                slope, earlier_slope = value + away * slope - ratio * earlier_slope, slope
                value, earlier = away * value - ratio * earlier, value
            for found in range(root):
                slope -= value / (x - abscissae[found])
            abscissae[root], weights[root] = x, 1 / christoffel
            if not abs(value) > 2e-15 * abs(slope) * (centres[0] + x):
                break
            x -= value / slope
        x *= 0.95
    return abscissae, weights
