"""Innovations estimates of an MA(q), and preliminary ones of an ARMA(p,q).

Brockwell and Davis, 8.3 and 8.4.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy

from lmcore.base.arrays import Floats
from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_ORDER, MAX_TRUNCATION
from lmcore.classical.moments import complete_values, sample_acvf
from lmcore.classical.recursions import Innovations, innovations_algorithm
from lmcore.classical.result import ArmaEstimate, coefficient_names, labelled
from lmcore.process.polynomials import ar_polynomial, ma_polynomial, root_radius
from lmcore.timeline.series import SeriesLike


def innovations_ma(y: SeriesLike, q: int, *, m: int | None = None) -> ArmaEstimate:
    """Estimate an MA(q) by the first q weights of the predictor from m past values.

    Parameters
    ----------
    y : Series or array
        Without gaps.
    q : int
    m : int, optional
        As for `preliminary_arma`.

    Returns
    -------
    ArmaEstimate
    """
    return preliminary_arma(y, 0, whole_number("q", q, 1, MAX_ORDER), m=m)


def preliminary_arma(y: SeriesLike, p: int, q: int, *, m: int | None = None) -> ArmaEstimate:
    """Estimate ψ_1..ψ_{p+q} by the innovations algorithm, and solve for φ and θ.

    Parameters
    ----------
    y : Series or array
        Without gaps.
    p, q : int
    m : int, optional
        The past values in the predictor, p + q + 2 n^(1/3) by default. `innovations_by_m` shows
        where the estimates settle.

    Returns
    -------
    ArmaEstimate
        Its covariance is that of the ψ estimates carried over by the delta method, and is larger
        than that of maximum likelihood.
    """
    values = _values(y, p, q)
    default = min(p + q + round(2 * values.size ** (1 / 3)), values.size // 2)
    theta, mspe = _innovations(values, default if m is None else m, p + q)
    psi = theta[-1, : p + q]
    ar, ma = arma_from_psi(psi, p, q)
    cov = labelled(_covariance(psi, ar) / values.size, p, q)
    warnings = []
    if root_radius(ar_polynomial(ar)) >= 1:
        warnings.append("The estimated AR part is not stationary.")
    if root_radius(ma_polynomial(ma)) >= 1:
        warnings.append("The estimated MA part is not invertible.")
    sigma = float(np.sqrt(mspe[-1]))
    return ArmaEstimate(ar, ma, sigma, float(values.mean()), cov, tuple(warnings))


def innovations_by_m(y: SeriesLike, p: int, q: int, *, max_m: int | None = None) -> pd.DataFrame:
    """The estimates of `preliminary_arma` for each m from p + q on.

    Parameters
    ----------
    y : Series or array
        Without gaps.
    p, q : int
    max_m : int, optional
        By default n/4, up to 100.

    Returns
    -------
    DataFrame
        The coefficients and `sigma`, by m.
    """
    values = _values(y, p, q)
    default = max(p + q, min(values.size // 4, 100))
    theta, mspe = _innovations(values, default if max_m is None else max_m, p + q)
    index = pd.RangeIndex(p + q, len(mspe), name="m")
    rows = [np.concatenate(arma_from_psi(theta[m, : p + q], p, q)) for m in index]
    return pd.DataFrame(rows, index, coefficient_names(p, q)).assign(sigma=np.sqrt(mspe[p + q :]))


def arma_from_psi(psi: Floats, p: int, q: int) -> tuple[Floats, Floats]:
    """Solve ψ_j = θ_j + Σ φ_i ψ_{j-i}, given ψ_1..ψ_{p+q}."""
    try:
        ar = np.linalg.solve(_lagged(psi)[q:, :p], psi[q:]).astype(float)
    except np.linalg.LinAlgError:
        raise InputError(f"These ψ weights determine no ARMA({p},{q}). Lower p or q.") from None
    return ar, psi[:q] - _lagged(psi)[:q, :p] @ ar


def _lagged(psi: Floats) -> Floats:
    """The lower triangular matrix of ψ_{i-j}, with ψ_0 = 1."""
    return scipy.linalg.toeplitz(np.append(1.0, psi[:-1]), np.zeros(len(psi)))


def _covariance(psi: Floats, ar: Floats) -> Floats:
    """Differentiating φ(B)ψ(B) = θ(B) gives φ(B) dψ = ψ(B) dφ + dθ, and Cov ψ is ΨΨ'/n."""
    p, size = len(ar), len(psi)
    sensitivity = np.hstack((_lagged(psi)[:, :p], np.eye(size)[:, : size - p]))
    root = np.linalg.solve(
        sensitivity, scipy.signal.lfilter(ar_polynomial(ar), 1, _lagged(psi), axis=0)
    )
    return root @ root.T


def _values(y: SeriesLike, p: int, q: int) -> Floats:
    count = whole_number("p", p, 0, MAX_ORDER) + whole_number("q", q, 0, MAX_ORDER)
    whole_number("p + q", count, 1)
    return complete_values(y, f"The innovations estimate of an ARMA({p},{q})", count)


def _innovations(values: Floats, m: int, count: int) -> Innovations:
    m = whole_number("m", m, count, min(values.size - 1, MAX_TRUNCATION))
    return innovations_algorithm(sample_acvf(values, m))
