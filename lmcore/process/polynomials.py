"""The lag polynomials 1 - φ1 B - ... and 1 + θ1 B + ..., and their roots."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError

_LONGEST_TRANSIENT = 20_000_000


def ar_polynomial(ar: ArrayLike) -> Floats:
    return np.concatenate(([1.0], -np.asarray(ar, dtype=float)))


def ma_polynomial(ma: ArrayLike) -> Floats:
    return np.concatenate(([1.0], np.asarray(ma, dtype=float)))


def inverse_roots(polynomial: Floats) -> NDArray[np.complex128]:
    """Reciprocals of the roots: inside the unit circle when stationary, or invertible."""
    if len(polynomial) < 3:
        return (-polynomial[1:] / polynomial[0]).astype(complex)
    companion = np.eye(len(polynomial) - 1, k=-1)
    companion[0] = -polynomial[1:] / polynomial[0]
    return np.linalg.eigvals(companion).astype(complex)


def root_radius(polynomial: Floats) -> float:
    """The largest modulus of an inverse root, which is the rate of exponential decay."""
    return float(np.abs(inverse_roots(polynomial)).max(initial=0.0))


def transient_length(ar: ArrayLike) -> int:
    """Steps after which the AR filter has forgotten its start, to machine precision."""
    polynomial = ar_polynomial(ar)
    radius = root_radius(polynomial)
    if radius == 0:
        return 0
    # The factor allows for repeated roots, which decay like a power of k times radius^k.
    length = 1.5 * math.log(np.finfo(float).eps) / math.log(radius) if radius < 1 else math.inf
    if length > _LONGEST_TRANSIENT:
        raise InputError(
            f"An AR root lies within {1 - radius:.0e} of the unit circle, too close to compute "
            "with. Model the unit root by adding 1 to d instead."
        )
    return math.ceil(length) + len(polynomial)
