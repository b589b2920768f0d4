"""Whittle's approximate likelihood: an estimator itself, and a cheap map of the exact one."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import uint64 as uint

from lmcore.base.arrays import Floats, Integers
from lmcore.base.compiled import inlined, kernel, solve_in_place
from lmcore.estimation.parameters import LAG, SIGN, STOP, ParameterSpace, values_at, values_jacobian
from lmcore.estimation.regression import Regression

_FAR_BEHIND = 50.0
_BLOCK = 256  # bands at a time, which stay in the fastest cache
_TAYLOR = tuple(1 / math.factorial(k) for k in range(12, -1, -1))


class Bands(NamedTuple):
    """A periodogram, perhaps averaged over neighbouring frequencies."""

    power: Floats  # (bands,)
    weights: Floats  # (bands,) summing to half the number of observations
    waves: Floats  # (2, values, bands): cosine and sine of frequency times each lag
    # In place of the first cosine, at lag 0, stands the derivative of the log spectrum by d.
    # In place of the last, with added noise, stands the spectrum of that noise.


def spectral_bands(data: Regression, space: ParameterSpace, *, averaged: bool) -> Bands:
    """Averaging keeps the lowest frequencies apart, and makes the cost independent of n."""
    power, nobs, lags = data.periodogram, data.nobs, tuple(space.layout[:, LAG].tolist())
    starts, sizes, waves = (_averaged_grid if averaged else _grid)(data.span, lags, averaged)
    if space.noise is not None:
        frequencies = 2 * np.pi * (starts + (sizes + 1) / 2) / data.span
        waves = waves.copy()
        waves[0, -1] = (2 - 2 * np.cos(np.outer(space.noise, frequencies))).prod(axis=0)
    return Bands(np.add.reduceat(power, starts) / sizes, sizes * (nobs / 2 / len(power)), waves)


def _grid(n: int, lags: tuple[int, ...], averaged: bool) -> tuple[Integers, Integers, Floats]:
    """Where each band starts among the Fourier frequencies, its size, and `Bands.waves`."""
    count = n // 2
    frequencies, starts = 2 * np.pi * np.arange(1, count + 1) / n, np.arange(count)
    even = 64 * max(min(max(lags), 4), 2, max(lags) // 4)
    if averaged and count > 2 * even:
        widening = np.geomspace(1, count, 64, endpoint=False) - 1
        starts = np.union1d(widening.astype(int), np.arange(even) * count // even)
    sizes = np.diff(starts, append=count)

    def average(column: Floats) -> Floats:
        return np.add.reduceat(column, starts) / sizes

    phases = np.outer(lags, average(frequencies))
    waves = np.array([np.cos(phases), np.sin(phases)])
    waves[0, 0] = average(-2 * np.log(2 * np.sin(frequencies / 2)))
    return starts, sizes, waves


_averaged_grid = lru_cache(maxsize=32)(_grid)


def criterion(bands: Bands, space: ParameterSpace, values: Floats) -> float:
    """Minus the log-likelihood, up to a constant."""
    return _evaluate(*bands, values, space.layout, False)[0]


def information(bands: Bands, space: ParameterSpace, values: Floats) -> Floats:
    """The expected information about the free parameters."""
    free = slice(space.first_free, None)
    return _evaluate(*bands, values, space.layout, True)[2][free, free]


def local_minima(bands: Bands, space: ParameterSpace, starts: list[Floats]) -> list[Floats]:
    """The distinct points that Fisher scoring reaches from `starts`, best first.

    Once there is a minimum well away from the boundary, the approximation is good enough to rule
    out those that lie far behind it.
    """
    ends: list[tuple[float, Floats]] = []
    known, ceiling = np.zeros((len(starts), space.size)), math.inf
    for start in starts:
        value, angles = _descend(
            *bands, start.copy(), space.layout, space.d_or_nan, known[: len(ends)], ceiling
        )
        if value < math.inf:
            known[len(ends)] = np.sin(angles)
            if all(value < other for other, _ in ends):
                is_inside = np.abs(known[len(ends)]).max() < 0.9
                ceiling = value + _FAR_BEHIND if is_inside else math.inf
            ends.append((value, angles))
    ranked = [angles for value, angles in sorted(ends, key=lambda end: end[0]) if value < ceiling]
    return ranked or starts[:1]  # a series whose changes are constant has no periodogram


@kernel
def _evaluate(
    power: Floats,
    weights: Floats,
    waves: Floats,
    values: Floats,
    layout: Integers,
    derivatives: bool,
) -> tuple[float, Floats, Floats]:
    """The criterion, with its gradient and expected Hessian in the values."""
    size = len(values)
    gradient, means, hessian = np.zeros(size), np.zeros(size), np.zeros((size, size))
    slopes, work = np.empty((size, _BLOCK)), np.empty((3, _BLOCK))  # of the log spectrum
    ratios, real, imaginary = work[0], work[1], work[2]
    has_noise = size > 1 and not layout[size - 1, SIGN]
    total, count, logs = 0.0, 0.0, 0.0
    for start in range(0, len(power), _BLOCK):
        bands, d = min(_BLOCK, len(power) - start), values[0]
        for b in range(bands):
            slopes[0, b] = slope = waves[0, 0, uint(start + b)]
            ratios[b] = _exp(-d * slope)  # so far, of 1 to the spectrum
        first = 1
        while first < size - has_noise:
            stop, sign = layout[first, STOP], layout[first, SIGN]
            for i in range(first, stop):
                value, is_first = sign * values[i], i == first
                for b in range(bands):
                    at = uint(start + b)
                    real[b] = (1.0 if is_first else real[b]) + value * waves[0, i, at]
                    imaginary[b] = (0.0 if is_first else imaginary[b]) + value * waves[1, i, at]
            for b in range(bands):
                gain = real[b] * real[b] + imaginary[b] * imaginary[b]
                inverse = 1 / gain
                ratios[b] *= gain if sign < 0 else inverse
                real[b], imaginary[b] = 2 * inverse * real[b], 2 * inverse * imaginary[b]
            for i in range(first, stop):
                for b in range(bands):
                    at = uint(start + b)
                    slopes[i, b] = waves[0, i, at] * real[b] + waves[1, i, at] * imaginary[b]
            first = stop
        for b in range(bands if has_noise else 0):  # the log of the spectrum no longer averages 0
            odds, noise = values[first] / (1 - values[first]), waves[0, first, start + b]
            signal = 1 / (1 + odds * noise * ratios[b])
            ratios[b] *= signal
            logs -= weights[start + b] * math.log(ratios[b])
            for i in range(first):
                slopes[i, b] *= signal
            slopes[first, b] = noise * ratios[b] * (1 + odds) * (1 + odds)
            for i in range(size):
                means[i] += weights[start + b] * slopes[i, b]

        for b in range(bands):
            ratios[b] *= weights[uint(start + b)] * power[uint(start + b)]
            total, count = total + ratios[b], count + weights[uint(start + b)]
        for i in range(size if derivatives else 0):
            product = 0.0
            for b in range(bands):
                product += ratios[b] * slopes[i, b]
                real[b] = weights[uint(start + b)] * slopes[i, b]
            gradient[i] += product
            for j in range(i + 1):
                product = 0.0
                for b in range(bands):
                    product += real[b] * slopes[j, b]
                hessian[i, j] += product

    for i in range(size if derivatives else 0):
        gradient[i] = means[i] - gradient[i] * count / total
        for j in range(i + 1):
            hessian[i, j] = hessian[j, i] = hessian[i, j] - means[i] * means[j] / count
    return count * math.log(total / count) + logs, gradient, hessian


@inlined
def _exp(x: float) -> float:
    """To 1e-12 for the |x| of up to 10⁷ values. Unlike the library's, it is vectorised."""
    x, series = x / 32, 0.0
    for coefficient in _TAYLOR:
        series = series * x + coefficient
    for _ in range(5):
        series *= series
    return series


@kernel
def _descend(
    power: Floats,
    weights: Floats,
    waves: Floats,
    angles: Floats,
    layout: Integers,
    fixed_d: float,
    known: Floats,
    ceiling: float,
) -> tuple[float, Floats]:
    """Fisher scoring with Levenberg-Marquardt damping. Compiled, as it runs from many starts.

    The value is infinite if it comes near one of the `known` minima, given by their sines, or
    has slowed so much that it will not get under the `ceiling`.
    """
    size = len(angles)
    first = len(layout) - size
    trial, step, matrix = np.zeros(size), np.zeros(size), np.zeros((size, size))
    values = values_at(angles, layout, fixed_d)
    value, gradient, hessian = _evaluate(power, weights, waves, values, layout, size > 0)
    damping = 0.02 * hessian[0, 0]
    for _ in range(100):
        jacobian = values_jacobian(angles, layout)
        for i in range(size):
            step[i] = 0.0
            for j in range(size):
                step[i] -= jacobian[j, i] * gradient[first + j]
                matrix[i, j] = damping if i == j else 0.0
            for k in range(size):
                product = 0.0
                for j in range(size):
                    product += jacobian[j, i] * hessian[first + j, first + k]
                for j in range(size):
                    matrix[i, j] += product * jacobian[k, j]
        solve_in_place(matrix, step)
        for i in range(size):
            trial[i] = angles[i] + min(max(step[i], -0.3), 0.3)  # stay in the start's basin
        values = values_at(trial, layout, fixed_d)
        reached = _evaluate(power, weights, waves, values, layout, size > 0)
        gain = value - reached[0]
        if gain > 0:
            value, gradient, hessian = reached
            angles, trial, damping = trial, angles, damping / 3
        else:
            damping *= 8
        if 0 < 100 * gain < value - ceiling:
            return math.inf, angles
        for other in range(len(known)):
            distance = 0.0
            for i in range(size):
                distance = max(distance, abs(math.sin(angles[i]) - known[other, i]))
            if distance < 0.03:
                return math.inf, angles
        if abs(gain) < 1e-5:
            break
    return value, angles
