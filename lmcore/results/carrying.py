"""Other or longer data for a fit whose estimates stay as they are."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError, warn
from lmcore.base.limits import MAX_POINTS
from lmcore.base.wording import counted
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.predictor import Predictor
from lmcore.terms.regressor_table import Regressors, future_regressors
from lmcore.timeline.series import (
    SeriesLike,
    as_series,
    future_index,
    is_labelled,
    steps_between,
    time_label,
)

_AS_GAPS = "It treats such values as gaps: call auto_fit again if they are real."


def to_other_data(fit: Fitted, y: SeriesLike, exog: Regressors | None) -> Fitted:
    """`y` in phase with the fit's trend and harmonics. Unlabelled values start where it did."""
    series, shift, own = as_series(y), 0, fit.data.series.index
    if not series.count():
        raise InputError("Every value of the series is missing.")
    table = _regressors(fit, series.index, exog)
    if is_labelled(series.index) and any(term.dated for term in fit.spec.terms):
        shift = _place(fit, series, "The fit's trend or season cannot be lined up with it")
    elif not is_labelled(series.index) and fit.spec.further_terms:  # they may sit at labels
        index = own.append(future_index(own, max(len(series) - len(own), 1)))[: len(series)]
        series = as_series(series.set_axis(index))
        table = None if table is None else table.set_axis(series.index)
    return _carried(fit, series, table, shift)


def to_longer_data(fit: Fitted, more: SeriesLike, exog: Regressors | None) -> Fitted:
    """The fit's series followed by `more`. Times absent between the two become gaps."""
    added = as_series([more] if np.isscalar(more) else more, "The new data")
    known = fit.data.series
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
        table = pd.concat([fit.data.exog, table]).reindex(index).set_axis(series.index)
    return _carried(fit, series, table, 0)


def _carried(fit: Fitted, series: pd.Series, exog: pd.DataFrame | None, shift: int) -> Fitted:
    """A transform that the user did not choose is no reason to refuse a value."""
    lenient = fit.choice is not None and "transform" not in fit.choice.held
    origin = fit.data.origin + shift
    data = replace(fit.data, series=series, exog=exog, origin=origin, lenient=lenient)
    notes = [note for note in fit.notes if not note.endswith(_AS_GAPS)]
    if (refused := data.usable.isna() & series.notna()).any():
        notes.append(
            f"The automatic model cannot take {counted(int(refused.sum()), 'value')} on its scale, "
            f"the last {series[refused].iloc[-1]:g} at {time_label(series[refused].index[-1])}. "
            + _AS_GAPS
        )
        warn(notes[-1])
    loglike = Predictor(data, fit.params).loglike()
    return replace(fit, data=data, loglike=loglike, notes=tuple(notes), has_old_choice=True)


def _place(fit: Fitted, series: pd.Series, consequence: str) -> int:
    shift = steps_between(fit.data.series.index, series.index)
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
