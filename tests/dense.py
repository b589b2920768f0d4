"""The plain O(n³) answers that the fast paths are tested against.

Only the autocovariance comes from lmcore; test_model.py checks that against its definition.
"""

from dataclasses import replace

import numpy as np
from scipy import linalg


def covariance(model, n, m=None):
    """Of the series itself, or of the increments of an integrated one."""
    stationary = replace(model, d=max(model.d - model.diff, -0.5 + 1e-15))
    if m is None:
        return linalg.toeplitz(stationary.acvf(n))
    psi = stationary.psi(m + 1)
    acvf = [psi[h:] @ psi[: m + 1 - h] if h <= m else 0.0 for h in range(n)]
    return model.sigma**2 * linalg.toeplitz(acvf)


def gaussian(model, y, m=None):
    """Mean, covariance and usable observations; if integrated, given the first observation."""
    n, observed = len(y), np.flatnonzero(~np.isnan(y))
    if not model.diff:
        return np.full(n, model.mean), covariance(model, n, m), observed
    first = observed[0]
    sums = np.tri(n) - np.tri(n)[first]
    mean = y[first] + model.mean * (np.arange(n) - first)
    return mean, sums @ covariance(model, n, m) @ sums.T, observed[1:]


def loglike(model, y, m=None):
    observed = np.flatnonzero(~np.isnan(y))
    if model.diff:
        # Changes between observations: far better conditioned than the levels.
        sums = np.diff(np.tri(len(y))[observed], axis=0)
        centred = np.diff(y[observed]) - model.mean * np.diff(observed)
        matrix = sums @ covariance(model, len(y), m) @ sums.T
    else:
        centred = y[observed] - model.mean
        matrix = covariance(model, len(y), m)[np.ix_(observed, observed)]
    factor = linalg.cholesky(matrix, lower=True)
    white = linalg.solve_triangular(factor, centred, lower=True)
    return -np.log(np.diag(factor)).sum() - (white @ white + len(white) * np.log(2 * np.pi)) / 2


def condition(model, y, m=None, past_only=False):
    """Mean vector and error covariance of every value, from all observations or earlier ones."""
    mean, matrix, observed = gaussian(model, y, m)
    factor = linalg.cholesky(matrix[np.ix_(observed, observed)], lower=True)
    white = linalg.solve_triangular(factor, (y - mean)[observed], lower=True)
    loadings = linalg.solve_triangular(factor, matrix[observed], lower=True)
    if past_only:
        loadings *= observed[:, None] < np.arange(len(y))
    return mean + white @ loadings, matrix - loadings.T @ loadings


def moments(model, y, m=None, past_only=False):
    mean, matrix = condition(model, y, m, past_only)
    return mean, np.diag(matrix)
