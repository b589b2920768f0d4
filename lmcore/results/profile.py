"""The likelihood away from its maximum."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.intervals import normal_quantile
from lmcore.base.progress import shows_progress
from lmcore.base.threads import one_blas_thread
from lmcore.estimation.estimate import complete
from lmcore.estimation.maximum import Maximum
from lmcore.estimation.problem import Problem
from lmcore.estimation.ranges import RestrictedRange
from lmcore.estimation.values import Parameters
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.regions import Pieces, stretches_below
from lmcore.model import Arfima
from lmcore.results.fit import Fit, as_fit, internals


@shows_progress("Profiling")
@one_blas_thread()
def profile_likelihood(
    fit: Fit, *, points: int = 41, progress: Callable[[int, int], None] | None = None
) -> pd.Series:
    """The log-likelihood against d, with all other parameters refitted at each d.

    Parameters
    ----------
    fit : Fit
    points : int
        Half cover the whole range, to show any second mode, and half lie around the estimate.
    progress : callable, optional
        Called with the points done and their total.

    Returns
    -------
    Series
        By d. It is the plain likelihood (truncated if the fit is) over the range of the fit's
        `diff`. For "reml" it is the restricted one, over all the values that d was free to take.
    """
    points = whole_number("points", points, 5, 1_000)
    spec, d = replace(fit.spec, d=None, diff=fit.diff), fit.params["d"]
    fitted = internals(fit)
    ensemble = fitted.ensemble
    low, high = (fit.diff - 0.5, fit.diff + 0.5) if ensemble is None else ensemble.limits
    near = d + fit.std_err["d"] * np.linspace(-4, 4, 2 * (points // 4) + 1)
    grid = np.union1d(np.linspace(low + 0.005, high - 0.005, points // 2), near)
    grid = grid[(low + 5e-4 < grid) & (grid < high - 5e-4) & (np.abs(grid - 0.5) > 5e-4)]

    problem = Problem(fitted.data.under(spec if ensemble is None else ensemble.spec))
    sides = [RestrictedRange(problem, diff, shared=high - low > 1) for diff in (0, 1)]
    plain = problem.surface(fit.diff) if ensemble is None else None
    guesses = [fitted.params.shape[1:]]
    if fitted.other_peak is not None:
        guesses.append(Parameters.of(fit.spec, fitted.params.named | fitted.other_peak).shape[1:])
    values = []
    for at in grid:
        side = sides[int(at >= 0.5)]
        surface = (plain or side.surface).holding(at - side.diff)
        best = surface.maximum(surface.search([np.append(0.0, guess) for guess in guesses]))
        point = surface.likelihood.at(surface.space.expand(best.values))
        values.append(point.loglike if plain else side.loglike(point.loss))
        if progress is not None:
            progress(len(values), len(grid))
    loglikes = np.array(values) + problem.log_jacobian(fit.diff)
    return pd.Series(loglikes, pd.Index(grid, name="d"), name="loglike")


def likelihood_region(profile: pd.Series) -> tuple[float, Pieces]:
    """The 95% likelihood-ratio cut-off below the maximum, and the stretches of d that pass it."""
    quantile = normal_quantile(0.95)
    deviates = np.sqrt(2 * (profile.max() - profile.to_numpy()))
    return -(quantile**2) / 2, stretches_below(profile.index.to_numpy(), deviates, quantile)


@one_blas_thread()
def what_if(
    fit: Fit, d: float, ar: Sequence[float] = (), ma: Sequence[float] = (), *, m: int | None = None
) -> Fit:
    """The same data with d, φ and θ set by hand, and the regression and σ refitted.

    Parameters
    ----------
    fit : Fit
        Its transform, trend, seasons, events and regressors stay. Seasonal coefficients, and the
        share of any noise, keep their estimates.
    d : float
        On the same side of 0.5 as the fit's.
    ar, ma : list of float
        The coefficients at lags 1, 2, ...
    m : int, optional
        Truncate the filter at this lag. The shocks are then normal.

    Returns
    -------
    Fit
        Its `loglike` shows what the guess loses.
    """
    model = Arfima(d, ar, ma)
    if model.diff != fit.diff:
        raise InputError(
            f"d = {d:g} is on the other side of 0.5 from the fit, where the likelihood is of "
            "different data and cannot be compared."
        )
    method: dict[str, Any] = {"method": "exact"} if m is None else {"method": "truncated", "m": m}
    if m is not None:
        method["shocks"] = "normal"
    spec = fit.spec.updated(p=len(model.ar), q=len(model.ma), d=model.d, diff="auto", **method)
    kept = internals(fit).params.shape[1 + len(fit.spec.lags.ar + fit.spec.lags.ma) :]
    values = np.array([model.d - model.diff, *model.ar, *model.ma, *kept])
    given = Maximum(values, np.zeros((len(values) - 1,) * 2))
    found = complete(Problem(internals(fit).data.under(spec)), model.diff, given)
    note = "d, φ and θ were set by hand, not estimated."
    return as_fit(Fitted.of(replace(found, notes=[note])), [note])
