"""`lmcore.fit`: from a series to a fitted model."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

from lmcore.base.progress import shows_progress
from lmcore.results.fit import Fit, fit_spec
from lmcore.terms.ar_options import ArOptions
from lmcore.terms.lags import Order
from lmcore.terms.regressor_table import Regressors
from lmcore.terms.spec import DEFAULT_TRUNCATION, Diff, Seasons, Spec
from lmcore.terms.term import Term
from lmcore.terms.transforms import Bounds
from lmcore.timeline.series import SeriesLike


@shows_progress("Fitting")
def fit(
    y: SeriesLike,
    p: Order = 0,
    q: Order = 0,
    d: float | None = None,
    diff: Diff = "auto",
    method: str = "exact",
    m: int = DEFAULT_TRUNCATION,
    exog: Regressors | None = None,
    *,
    ar_options: ArOptions | None = None,
    transform: str | float | None = None,
    trend: str | None = None,
    season: Seasons = None,
    terms: Sequence[Term] = (),
    shocks: str = "normal",
    noise: bool = False,
    bounds: Bounds | None = None,
) -> Fit:
    """Fit ARFIMA(p, d, q), with any trend, seasons and regressors, to a series with gaps.

    Parameters
    ----------
    y : Series or array
        On a regular time grid, with NaN in its gaps.
    p, q : int or list of int
        The AR and MA orders. A list, such as [1, 12], gives only those lags.
    d : float, optional
        Hold d at this value: 0 gives ARMA, 1 ARIMA.
    diff : "auto", 0 or 1
        0 keeps d in (-0.5, 0.5), 1 in [0.5, 1.5). "auto" chooses by the restricted likelihood.
    method : str
        "exact" maximum likelihood; "reml", the restricted likelihood, whose intervals allow for
        estimation; "truncated", the likelihood of the MA(m) model; "mpl", the modified profile
        likelihood; "whittle"; or "ar" and "sparse_ar", by way of a long autoregression.
    m : int
        The lags that "truncated" keeps.
    exog : table, optional
        Regressors, a row for each time point. Where one is missing, that time is a gap.
    ar_options : lmcore.autoregression.ArOptions, optional
        Settings of "ar" and "sparse_ar".
    transform : str or float, optional
        Model the "log", "log1p", "difference", "log_return" or a Box-Cox power of the series,
        or its "logit" between `bounds`. Predictions come back in its own units.
    trend : str, optional
        "zero"; "level", with no drift at any d; "linear"; or "bent", a line with a new slope for
        the last third. By default the model has a mean, which is a drift once the series is
        differenced.
    season : Season or list of Season, optional
    terms : list, optional
        Any of `Shift`, `Outlier`, or a `Term` of your own.
    shocks : "normal", "t" or "volatile"
        Student's t has heavy tails. "volatile" gives it a scale that moves, in `Fit.volatility`.
        Both need the method "exact" or "reml".
    noise : bool
        Whether white noise is added to the series, as by errors of measurement.
    bounds : (lower, upper), optional
        Limits that the series cannot pass, either of which may be None. Predictions stop at them.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import lmcore
    >>> lmcore.fit(lmcore.datasets.load("nile")).verdict()
    'd = 0.39, 95% interval 0.33 to 0.45: stationary long memory.'
    """
    spec = Spec.of(
        p,
        q,
        d,
        diff,
        method,
        m,
        ar_options=ar_options,
        transform=transform,
        trend=trend,
        season=season,
        terms=terms,
        shocks=shocks,
        noise=noise,
        bounds=bounds,
    )
    warn_of_unused_m(method, m)
    return fit_spec(spec, y, exog)


def warn_of_unused_m(method: str, m: object) -> None:
    if method != "truncated" and m is not None and m != DEFAULT_TRUNCATION:
        warnings.warn(
            f"m={m!r} is ignored by method={method!r}. It applies only to method='truncated'.",
            stacklevel=4,
        )
