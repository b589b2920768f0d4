"""The regression of a whitened series on its whitened regressors."""

import math
from typing import TypeAlias

import numpy as np
from numpy import uint64 as uint
from scipy.linalg import blas, lapack

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel

Regressed: TypeAlias = tuple[float, float, float, Floats, Floats]

FEW_COLUMNS = 8


def regress(white: Floats, unknowns: int, orthogonalise: bool) -> Regressed:
    """As `by_gram_schmidt`, but it may spare itself making the regressors orthonormal."""
    found = len(white) > FEW_COLUMNS and _by_products(white, unknowns, orthogonalise)
    return found or by_gram_schmidt(white, unknowns)


def _by_products(white: Floats, unknowns: int, orthogonalise: bool) -> Regressed | None:
    """Many times faster for many regressors. None if it would lose digits."""
    products = white @ white.T
    factor, failed = lapack.dpotrf(products[1:, 1:], lower=True)
    squares = factor.diagonal() ** 2
    if failed or not (squares > 1e-5 * products.diagonal()[1:] + 1e-20).all():
        return None
    coefficients = lapack.dpotrs(factor, products[0, 1:], lower=True)[0]
    white[0] -= coefficients @ white[1:]
    if orthogonalise:
        inverse = lapack.dtrtri(factor, lower=True)[0]
        blas.dtrmm(1.0, inverse, white[1:].T, side=1, lower=True, trans_a=1, overwrite_b=True)
    logs, rest = np.log(squares), slice(unknowns, None)
    starts, others = float(logs[:unknowns].sum()), float(logs[rest].sum())
    return float(white[0] @ white[0]), starts, others, coefficients[rest], factor[rest, rest]


@kernel
def by_gram_schmidt(white: Floats, unknowns: int) -> Regressed:
    """The first row on the others, by modified Gram-Schmidt, which leaves its residuals there.

    Returns the sum of squares; the log determinants of the information on the `unknowns` first
    regressors and on the rest, NaN if singular; and the rest's coefficients and Cholesky factor.
    """
    count, n = white.shape
    k = count - 1 - unknowns
    factor, coefficients, logs = np.zeros((k, k)), np.zeros(k), np.zeros(2)
    removed = np.zeros(count)  # from each row's sum of squares
    squares = 0.0
    for i in range(1, count + 1):
        squares, row, place = 0.0, uint(i % count), i - 1 - unknowns
        for t in range(n):
            squares += white[row, t] * white[row, t]
        if i == count:
            break
        distinct = squares > 1e-16 * (removed[i] + 1e-4)  # the regressors are of unit size
        logs[int(place >= 0)] += math.log(squares) if distinct else math.nan
        root = math.sqrt(squares)
        for j in range(i + 1, count + 1):
            product, other = 0.0, uint(j % count)
            for t in range(n):
                product += white[row, t] * white[other, t]
            share = product / squares
            for t in range(n):
                white[other, t] -= share * white[row, t]
            removed[other] += share * product
            if place >= 0 and j < count:
                factor[j - 1 - unknowns, place] = product / root
            elif place >= 0:
                factor[place, place], coefficients[place] = root, product / root
        scale = math.sqrt(1 / squares)
        for t in range(n):
            white[row, t] *= scale
    for i in range(k - 1, -1, -1):
        for j in range(i + 1, k):
            coefficients[i] -= factor[j, i] * coefficients[j]
        coefficients[i] /= factor[i, i]
    return squares, logs[0], logs[1], coefficients, factor
