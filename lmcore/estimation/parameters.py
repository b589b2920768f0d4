"""Unconstrained coordinates for d and the coefficients of the AR and MA factors.

Each coordinate is an angle. Its sine gives d, or one partial autocorrelation of a factor, so every
point is stationary and invertible. Unlike with tanh, a maximum on the boundary lies at a finite
angle, where the optimiser stops as it does anywhere else.

A factor with chosen lags has no free partial autocorrelations. There the sine gives the
coefficient itself, and a polynomial with a root past the circle is reflected back inside.

`values` are d, that of the stationary series, followed by the coefficients factor by factor.
With added noise, the last is its share of the variance of a noise and a shock together.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats, Integers
from lmcore.base.compiled import inlined, kernel
from lmcore.filtering.integration import carry_weights
from lmcore.filtering.statespace import NOTHING, StateSpace, state_space
from lmcore.process.levinson import partials_from_coefficients, raise_order
from lmcore.terms.lags import Lags
from lmcore.terms.term import Factor

LARGEST_D = 0.4999
LARGEST_PARTIAL = 0.9999

# Columns of a space's `layout`, which has a row for each of the values.
LAG, STOP, SIGN, BOUND = range(4)


class ArfimaParams(NamedTuple):
    """With the factors multiplied out."""

    d: float
    ar: Floats
    ma: Floats
    added: Floats = NOTHING  # the autocovariances of the differenced noise

    def system(self, n: int, m: int | None = None) -> StateSpace:
        return state_space(self.d, self.ar, self.ma, n, m, self.added)


@dataclass(frozen=True)
class ParameterSpace:
    factors: tuple[Factor, ...]
    fixed_d: float | None = None
    noise: tuple[int, ...] | None = None  # the differences that any added noise goes through

    @classmethod
    def of_order(cls, p: int, q: int, fixed_d: float | None = None) -> "ParameterSpace":
        return cls(Lags(p, q).factors(), fixed_d)

    @cached_property
    def layout(self) -> Integers:
        """For kernels: each lag, where its factor stops, -1 for AR or 1 for MA, and a bound.

        The bound is on the coefficients of chosen lags, and 0 for any other. Noise has sign 0.
        """
        rows = [(0, 1, 0, 0)]
        for factor in self.factors:
            stop, sign = len(rows) + len(factor.lags), 1 if factor.side == "ma" else -1
            bound = 0 if factor.step else 2 * len(factor.lags)
            rows += [(lag, stop, sign, bound) for lag in factor.lags]
        return np.array(rows + [(0, len(rows) + 1, 0, 0)] * self.has_noise, dtype=np.int64)

    @property
    def has_noise(self) -> bool:
        return self.noise is not None

    @cached_property
    def noise_autocovariances(self) -> Floats:
        """Of white noise of variance 1, once differenced."""
        weights = np.append(1.0, -carry_weights(self.noise or ()))
        return np.correlate(weights, weights, "full")[len(weights) - 1 :]

    @property
    def names(self) -> list[str]:
        arma = (name for factor in self.factors for name in factor.names)
        return ["d", *arma, *["noise"] * self.has_noise]

    @property
    def first_free(self) -> int:
        return int(self.fixed_d is not None)

    @cached_property
    def size(self) -> int:
        return len(self.layout) - self.first_free

    @cached_property
    def d_or_nan(self) -> float:
        """`fixed_d` as kernels take it."""
        return math.nan if self.fixed_d is None else float(self.fixed_d)

    @cached_property
    def p(self) -> int:
        """The order of the AR factor that begins at lag 1."""
        return self._order("ar")

    @cached_property
    def q(self) -> int:
        return self._order("ma")

    def values(self, angles: Floats) -> Floats:
        return values_at(angles, self.layout, self.d_or_nan)

    def expand(self, values: Floats) -> ArfimaParams:
        added = NOTHING
        if self.has_noise:
            added = values[-1] / (1 - values[-1]) * self.noise_autocovariances
        return ArfimaParams(float(values[0]), *multiply_out(values, self.layout), added)

    def params(self, angles: Floats) -> ArfimaParams:
        return self.expand(self.values(angles))

    def by_factor(self, values: Floats) -> list[tuple[Factor, Floats]]:
        stops = list(accumulate((len(factor.lags) for factor in self.factors), initial=1))
        return [(f, values[a:b]) for f, a, b in zip(self.factors, stops, stops[1:], strict=False)]

    def angles(self, values: Floats) -> Floats:
        sines = [values[0] / LARGEST_D] if self.fixed_d is None else []
        for factor, coefficients in self.by_factor(values):
            signed = coefficients if factor.side == "ar" else -coefficients
            if factor.step:
                sines.extend(partials_from_coefficients(signed) / LARGEST_PARTIAL)
            else:
                sines.extend(signed / (2 * len(signed)))
        if self.has_noise:
            sines.append(2 * values[-1] / LARGEST_PARTIAL - 1)
        return np.arcsin(np.clip(sines, -1, 1))

    def start(self, d: float, phi: float, theta: float, noise: float = 0.3) -> Floats:
        """The coordinates of ARFIMA(1, d, 1), less the terms that this space lacks."""
        return _start(self, d, phi, theta, noise).copy()

    def jacobian(self, angles: Floats) -> Floats:
        return values_jacobian(angles.copy(), self.layout)

    def _order(self, side: str) -> int:
        return sum(len(f.lags) for f in self.factors if f.side == side and f.lags[0] == 1)


@lru_cache(maxsize=1024)
def _start(space: ParameterSpace, d: float, phi: float, theta: float, noise: float) -> Floats:
    lag, sign = space.layout[:, LAG], space.layout[:, SIGN]
    values = np.where(lag == 1, np.where(sign < 0, phi, theta), 0.0)
    values[sign == 0], values[0] = noise, d
    return space.angles(values)


def on_boundary(angles: Floats) -> bool:
    return bool((np.abs(np.cos(angles)) < 0.01).any())


@kernel
def values_at(angles: Floats, layout: Integers, fixed_d: float) -> Floats:
    count = len(layout)
    values, skipped = np.zeros(count), count - len(angles)
    values[0] = fixed_d if skipped else LARGEST_D * math.sin(angles[0])
    first = layout[0, STOP]
    while first < count:
        stop, bound = layout[first, STOP], layout[first, BOUND]
        if not layout[first, SIGN]:
            values[first] = LARGEST_PARTIAL * (1 + math.sin(angles[first - skipped])) / 2
            break
        for i in range(first, stop):
            sine = math.sin(angles[i - skipped])
            if bound:
                values[i] = bound * sine
            else:
                raise_order(values[first:stop], i - first + 1, LARGEST_PARTIAL * sine)
        radius = _radius_if_outside(values, layout, first) if bound else LARGEST_PARTIAL
        for i in range(first, stop):
            values[i] *= -layout[i, SIGN]
            if radius > LARGEST_PARTIAL:
                values[i] *= math.pow(LARGEST_PARTIAL / radius, 2.0 * layout[i, LAG])
        first = stop
    return values


@inlined
def _radius_if_outside(values: Floats, layout: Integers, first: int) -> float:
    """Of the largest inverse root, but no less than the limit: Schur-Cohn tests and bisection."""
    stop = layout[first, STOP]
    degree = layout[stop - 1, LAG]
    scaled = np.zeros(degree)
    low, high, radius = LARGEST_PARTIAL, 2.0 + layout[first, BOUND], LARGEST_PARTIAL
    for _ in range(55):
        for k in range(degree):
            scaled[k] = 0.0
        for i in range(first, stop):
            scaled[layout[i, LAG] - 1] = values[i] / math.pow(radius, 1.0 * layout[i, LAG])
        order = degree
        while order and abs(scaled[order - 1]) < 1:
            partial = scaled[order - 1]
            raise_order(scaled, order, -partial)
            order -= 1
            for k in range(order):
                scaled[k] /= 1 - partial * partial
        if order:
            low = radius
        else:
            high = radius
        if high <= low:
            break
        radius = (low + high) / 2
    return high


@kernel
def values_jacobian(angles: Floats, layout: Integers) -> Floats:
    """Derivatives of the free values (rows) by the angles (columns), by central differences."""
    size = len(angles)
    jacobian = np.zeros((size, size))
    for j in range(size):
        angle = angles[j]
        for step in (1e-5, -1e-5):
            angles[j] = angle + step
            values = values_at(angles, layout, 0.0)
            for i in range(size):
                jacobian[i, j] += values[len(values) - size + i] / (2 * step)
        angles[j] = angle
    return jacobian


@kernel
def multiply_out(values: Floats, layout: Integers) -> tuple[Floats, Floats]:
    """The coefficients of the whole AR and MA polynomials."""
    longest = 1
    for i in range(len(layout)):
        longest += layout[i, LAG]
    ar, ma, ar_degree, ma_degree = np.zeros(longest), np.zeros(longest), 0, 0
    ar[0] = ma[0] = 1.0
    first = 1
    while first < len(layout) and layout[first, SIGN]:
        stop, sign = layout[first, STOP], layout[first, SIGN]
        if sign < 0:
            ar_degree += layout[stop - 1, LAG]
        else:
            ma_degree += layout[stop - 1, LAG]
        product = ar if sign < 0 else ma
        for power in range(ar_degree if sign < 0 else ma_degree, 0, -1):
            for i in range(first, stop):
                if layout[i, LAG] <= power:
                    product[power] += sign * values[i] * product[power - layout[i, LAG]]
        first = stop
    for power in range(longest):
        ar[power] = -ar[power]
    return ar[1 : 1 + ar_degree], ma[1 : 1 + ma_degree]
