"""Yule-Walker estimates of an AR(p) (Brockwell and Davis, 8.1)."""

from __future__ import annotations

import numpy as np
from scipy import linalg

from lmcore.base.checks import whole_number
from lmcore.base.limits import MAX_TRUNCATION
from lmcore.classical.moments import complete_values, sample_acvf
from lmcore.classical.recursions import durbin_levinson
from lmcore.classical.result import ArmaEstimate, labelled
from lmcore.timeline.series import SeriesLike


def yule_walker(y: SeriesLike, p: int) -> ArmaEstimate:
    """Estimate an AR(p) by matching the first p sample autocovariances.

    Parameters
    ----------
    y : Series or array
        Without gaps.
    p : int

    Returns
    -------
    ArmaEstimate
        Always stationary.

    Examples
    --------
    >>> import lmcore
    >>> list(yule_walker(lmcore.datasets.load("nile"), 2).table().index)
    ['ar1', 'ar2']
    """
    p = whole_number("p", p, 1, MAX_TRUNCATION)
    values = complete_values(y, f"Yule-Walker of order {p}", p)
    acvf = sample_acvf(values, p)
    predictor = durbin_levinson(acvf)
    variance = predictor.mspe[-1]
    cov = variance * np.linalg.inv(linalg.toeplitz(acvf[:p])) / values.size
    return ArmaEstimate(
        predictor.coefficients,
        np.zeros(0),
        float(np.sqrt(variance)),
        float(values.mean()),
        labelled(cov, p, 0),
    )
