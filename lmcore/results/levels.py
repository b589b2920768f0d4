"""Predictions in the original units, from a fit to a series that was transformed beforehand."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.results.fit import Fit, as_fit, internals
from lmcore.terms.regressor_table import Regressors
from lmcore.terms.transforms import Transform
from lmcore.timeline.series import SeriesLike, as_series


def in_original_units(
    fit: Fit,
    original: SeriesLike,
    kind: str | float,
    steps: int = 0,
    *,
    level: float = 0.95,
    exog: Regressors | None = None,
) -> pd.DataFrame:
    """Undo a transform that was applied before the fit. `fit(y, transform=kind)` does it itself.

    Parameters
    ----------
    fit : Fit
        Of `lmcore.transform(original, kind)`.
    original : Series or array
    kind : str or float
        The transform.
    steps : int
        How many forecasts follow the one-step predictions.
    level : float
        The coverage of the intervals.
    exog : table, optional
        The future regressors, if the fit has any.

    Returns
    -------
    DataFrame
        mean, se, lower, upper and median. Predicted changes are summed from the last observed
        level; until there is one, a row is NaN with an infinite se.
    """
    owning = owning_transform(fit, original, kind)
    table = owning.one_step(level=level)
    if steps:
        table = pd.concat([table, owning.forecast(steps, level=level, exog=exog)])
    return table if "median" in table else table.assign(median=table["mean"])


def owning_transform(fit: Fit, original: SeriesLike, kind: str | float) -> Fit:
    """The fit as if it had been given `original` and the transform."""
    series, transform = as_series(original, "The original series"), Transform(kind)
    if fit.spec.transform and not transform and _same(series, fit.series):
        return fit
    if not _same(transform.apply(series), fit.transformed):
        raise InputError(f"The fit is not of this series under the transform {kind!r}.")
    # The fit's labels hold where only it has any, and the original's otherwise.
    if not isinstance(original, pd.Series) and not transform.differenced:
        series = series.set_axis(fit.transformed.index)
    return on_scale(fit, transform, series)


def on_scale(fit: Fit, transform: Transform, series: pd.Series) -> Fit:
    """The same estimates, as a fit to `series` under `transform`, which gives the same values."""
    fitted = internals(fit)
    if (exog := fitted.data.regressors) is not None:
        exog = exog.set_axis(series.index[int(transform.differenced) :]).reindex(series.index)
    spec = replace(fit.spec, transform=transform)
    data = replace(fitted.data, spec=spec, series=series, exog=exog)
    differences = spec.differences(fit.diff)
    loglike = fit.loglike + data.log_jacobian(differences) - fitted.data.log_jacobian(differences)
    if choice := fitted.choice:
        choice = replace(choice, held=choice.held | {"transform": transform.kind})
    return as_fit(replace(fitted, data=data, loglike=loglike, choice=choice), fit._stated)


def on_model_scale(fit: Fit) -> Fit:
    """As a fit to the transformed series, which predicts on that scale."""
    return on_scale(fit, Transform(), fit.transformed) if fit.spec.transform else fit


def _same(ours: pd.Series, theirs: pd.Series) -> bool:
    return len(ours) == len(theirs) and bool(np.allclose(ours, theirs, equal_nan=True))
