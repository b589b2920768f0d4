"""`lmcore.fit_spr`: from y and z to a fitted model."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_ORDER
from lmcore.base.progress import shows_progress
from lmcore.estimation.parameters import ParameterSpace
from lmcore.spr.baseline import fit_ols
from lmcore.spr.data import Sample, as_sample
from lmcore.spr.dynamics import Dynamics
from lmcore.spr.likelihood import make_likelihood
from lmcore.spr.methods import EXACT, METHODS, TRUNCATED, choose_method
from lmcore.spr.notes import notes_on, remarks, uncertain_noise, unused_values
from lmcore.spr.result import SprFit, parameter_names
from lmcore.spr.search import NO_NOISE, covariance, maximise
from lmcore.terms.regressor_table import Regressors
from lmcore.timeline.series import SeriesLike


@shows_progress("Fitting")
def fit_spr(
    y: SeriesLike,
    z: SeriesLike,
    exog: Regressors | None = None,
    method: str = "exact",
    *,
    m: int = 30,
    beta_mean: bool = False,
    p: int = 0,
    q: int = 0,
) -> SprFit:
    """Fit y_t = μ + α'a_t + β_t z_t + ε_t, where β_t is ARFIMA(p, d, q), by maximum likelihood.

    Parameters
    ----------
    y, z : Series or array
        The response and the covariate, with NaN in their gaps.
    exog : table, optional
        The known inputs, without gaps.
    method : str
        "exact", in near-linear time; "kalman" or "innovations", the same likelihood in O(n³);
        "truncated_kalman" or "truncated_innovations", which cut the changes of β to an MA(m); or
        "ols", a constant coefficient with d estimated from the residuals.
    m : int
        The lags that a truncated method keeps.
    beta_mean : bool
        Estimate the mean of β. Otherwise it is zero, as in Ocker (2014), which suits few real
        regressions. "ols" always estimates it.
    p, q : int
        The AR and MA orders of β.

    Returns
    -------
    SprFit

    Examples
    --------
    >>> import lmcore
    >>> data = lmcore.spr.Spr(d=0.3).simulate(lmcore.spr.covariate(1, 200, seed=1), seed=1)
    >>> list(lmcore.fit_spr(data["y"], data["z"]).params.index)
    ['d', 'sigma_eps', 'sigma_omega', 'mean']
    """
    one_of("method", method, METHODS)
    if not isinstance(beta_mean, bool | np.bool_):
        raise InputError(
            f"beta_mean says whether to estimate the mean of β: True or False, not {beta_mean!r}."
        )
    sample, space = checked_request(y, z, exog, p, q)
    if method != "ols":
        return _maximum_likelihood(sample, space, method, m, bool(beta_mean))
    if p or q:
        raise InputError('method="ols" holds β constant, so p and q must be 0.')
    return fit_ols(sample)


def checked_request(
    y: SeriesLike, z: SeriesLike, exog: Regressors | None, p: int, q: int
) -> tuple[Sample, ParameterSpace]:
    """The data and the order, if such a model can be estimated from them."""
    space = ParameterSpace.of_order(
        whole_number("p", p, 0, MAX_ORDER), whole_number("q", q, 0, MAX_ORDER)
    )
    names = parameter_names(space.p, space.q, [], True)
    sample = as_sample(y, z, exog, names)
    usable, needed = sample.usable, 2 * (len(names) + sample.exog.shape[1])
    if usable.sum() < needed:
        raise InputError(
            f"Too few observations: y and z are both observed at {usable.sum()} time points, and "
            f"this model needs {needed}."
        )
    response, covariate = sample.response[usable], sample.loading[usable]
    if response.min() == response.max():
        raise InputError(f"y is constant: every observed value is {response[0]:g}.")
    if not covariate.any():
        raise InputError("z is zero wherever y is observed, so the data say nothing about β.")
    if covariate.min() == covariate.max():
        raise InputError(
            f"z is constant ({covariate[0]:g} wherever y is observed), so its coefficient cannot "
            "be told from the mean. For long memory in y itself, use lmcore.fit."
        )
    if not 1e-100 < (size := np.abs(covariate).max()) < 1e100:
        raise InputError(f"Values of z of size {size:.0e} are out of range: change their unit.")
    return sample, space


def _maximum_likelihood(
    sample: Sample, space: ParameterSpace, name: str, m: int, beta_mean: bool
) -> SprFit:
    method = choose_method(name, m, sample)
    likelihood = make_likelihood(sample, method, space, beta_mean)
    maximum = maximise(likelihood)
    point = likelihood.at(maximum.angles)
    estimates = likelihood.estimates(point)
    cov, singular = covariance(likelihood, maximum, point)
    warnings = [*unused_values(sample), *notes_on(likelihood, maximum, singular)]
    if method.differences and beta_mean:
        estimates, cov = _append_beta_mean(sample, space, estimates, cov)
    if maximum.balance == NO_NOISE:
        estimates[space.size] = 0.0
    warnings += uncertain_noise(estimates[space.size], cov[space.size, space.size])

    names = parameter_names(space.p, space.q, list(sample.exog.columns), beta_mean)
    without_std_err = remarks(maximum, space.p, space.q)
    kept = [i for i, parameter in enumerate(names) if parameter not in without_std_err]
    labels = pd.Index(names)
    estimated = labels[kept] if without_std_err else labels
    return SprFit(
        _sample=sample,
        method=name,
        m=method.m if name in TRUNCATED else None,
        p=space.p,
        q=space.q,
        params=pd.Series(estimates, labels),
        cov=pd.DataFrame(cov[np.ix_(kept, kept)], estimated, estimated),
        remarks=without_std_err,
        loglike=likelihood.loglike(point),
        nobs=likelihood.nobs,
        warnings=warnings,
    )


def _append_beta_mean(
    sample: Sample, space: ParameterSpace, estimates: Floats, cov: Floats
) -> tuple[Floats, Floats]:
    """The mean of β cancels from the differences: find it by GLS, given the other estimates."""
    d, *shape, sigma_eps, sigma_omega = estimates[: space.size + 2]
    ar, ma = np.split(np.array(shape), [space.p])
    columns = np.vstack([sample.response, sample.design])
    dynamics = Dynamics(d, ar, ma, sigma_eps, sigma_omega)
    white = EXACT.whiten(dynamics, columns, sample.loading).innovations
    information = white[-1] @ white[-1]
    on_z = white[:-1] @ white[-1] / information
    slopes = np.append(np.zeros(space.size + 2), -on_z[1:])
    spread = np.vstack([np.eye(len(estimates)), slopes])
    extended = spread @ cov @ spread.T
    extended[-1, -1] += 1 / information  # the part of the data that the differences leave out
    return np.append(estimates, on_z[0] + slopes @ estimates), extended
