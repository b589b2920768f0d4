"""Other or longer data for a fit whose estimates stay as they are."""

from contextlib import suppress

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.results.fitted import Fitted
from lmcore.terms.observations import Observations
from lmcore.terms.regressor_table import Regressors, future_regressors
from lmcore.timeline.series import (
    SeriesLike,
    as_series,
    future_index,
    is_labelled,
    steps_between,
    time_label,
)


def other_data(fit: Fitted, y: SeriesLike, exog: Regressors | None) -> Observations:
    """`y` in phase with the fit's trend and harmonics. Unlabelled values start where it did."""
    series, shift = as_series(y), 0
    if not series.count():
        raise InputError("Every value of the series is missing.")
    if is_labelled(series.index) and any(term.dated for term in fit.spec.terms):
        shift = _place(fit, series, "The fit's trend or season cannot be lined up with it")
    table = _regressors(fit, series.index, exog)
    return Observations(series, table, fit.spec.transform, fit.origin + shift, fit.span)


def longer_data(fit: Fitted, more: SeriesLike, exog: Regressors | None) -> Observations:
    """The fit's series followed by `more`. Times absent between the two become gaps."""
    added, known = as_series([more] if np.isscalar(more) else more, "The new data"), fit.series
    skipped = 0
    if is_labelled(added.index):
        skipped = _place(fit, added, "It cannot be appended") - len(known)
        if skipped < 0:
            raise InputError(
                f"The new data start at {time_label(added.index[0])}, but must come after the "
                f"fit's last time, {time_label(known.index[-1])}. For revised data use apply."
            )
    total = len(known) + skipped + len(added)
    if total > MAX_POINTS:
        raise InputError(f"The series would have {total:,} points; the limit is {MAX_POINTS:,}.")
    following = future_index(known.index, skipped + len(added))
    index = known.index.append(following)
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) and index.freq is None:
        with suppress(ValueError):  # a step that keeps to the clock through a change of it
            index = type(index)(index, freq=known.index.freq)
    values = np.concatenate((known, np.full(skipped, np.nan), added))
    table = _regressors(fit, following[skipped:], exog)
    series = as_series(pd.Series(values, index, name=known.name))
    if table is not None:
        table = pd.concat([fit.exog, table]).reindex(index).set_axis(series.index)
    return Observations(series, table, fit.spec.transform, fit.origin, fit.span)


def _place(fit: Fitted, series: pd.Series, consequence: str) -> int:
    shift = steps_between(fit.series.index, series.index)
    if shift is None:
        raise InputError(
            f"The new series, from {time_label(series.index[0])}, is not on the time grid of the "
            f"fitted one. {consequence}. Reindex it, or pass a plain array."
        )
    return shift


def _regressors(fit: Fitted, index: pd.Index, exog: Regressors | None) -> pd.DataFrame | None:
    names = list(fit.spec.regressors)
    if names and exog is None:
        raise InputError(f"The new data need the values of {', '.join(names)} as exog.")
    table = future_regressors(exog, index, names, gaps=True)
    return table[names] if names else None
