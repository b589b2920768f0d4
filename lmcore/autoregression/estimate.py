"""`fit_ar`: a long or sparse autoregression as a result of its own."""

from __future__ import annotations

import pandas as pd

from lmcore.autoregression.result import ArFit
from lmcore.estimation.long_ar.autoregression import autoregress
from lmcore.estimation.long_ar.loss import Student
from lmcore.terms.ar_options import ArOptions
from lmcore.timeline.series import SeriesLike, as_series


def fit_ar(y: SeriesLike, *, sparse: bool = False, options: ArOptions | None = None) -> ArFit:
    """Fit a long or sparse autoregression about the sample mean, by conditional likelihood.

    Parameters
    ----------
    y : Series or array
        With NaN in its gaps.
    sparse : bool
        Penalise the coefficients, so that most are zero.
    options : ArOptions, optional
        The order, loss, penalty and tuning.

    Returns
    -------
    ArFit

    Examples
    --------
    >>> import lmcore
    >>> lmcore.autoregression.fit_ar(lmcore.datasets.load("nile")).order
    13
    """
    series = as_series(y)
    found = autoregress(series.to_numpy(), sparse=sparse, options=options)
    path, lags = found.path, pd.RangeIndex(1, len(found.coefficients) + 1, name="lag")
    strengths = None if path is None else pd.Index(path.strengths, name="strength")
    return ArFit(
        coefficients=pd.Series(found.coefficients, lags, name="coefficient"),
        mean=found.mean,
        sigma=found.sigma,
        df=found.loss.df if isinstance(found.loss, Student) else None,
        strength=None if path is None else float(path.strengths[path.chosen]),
        path=None if path is None else pd.DataFrame(path.coefficients + 0.0, strengths, lags),
        criterion=None if path is None else pd.Series(path.criterion, strengths, name="criterion"),
        warnings=found.warnings,
        _series=series,
        _moments=found.moments,
        _information=found.information,
    )
