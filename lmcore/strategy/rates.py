"""The interest rate in force at the start of each period."""

from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number
from lmcore.base.errors import InputError
from lmcore.strategy.prices import dates_of
from lmcore.timeline.series import as_series, future_index, time_label

Rate: TypeAlias = float | pd.Series

_LONGEST_HOLIDAY = 5  # days over which a daily rate is carried
_AS_FRACTION = "Rates are fractions a year: write 8% as 0.08."


def rates_at(starts: pd.Index, rate: Rate, name: str) -> Floats:
    """One effective annual rate for each period that starts at `starts`."""
    if isinstance(rate, Real):
        rate = finite_number(name, rate)
        if not -1 < rate <= 1:
            raise InputError(f"{name} must lie between -1 and 1, not {rate:g}. {_AS_FRACTION}")
        return np.full(len(starts), rate)
    if not isinstance(rate, pd.Series):
        raise InputError(f"{name} must be a number or a pandas Series, not {type(rate).__name__}.")
    values = _look_up(starts, as_series(rate, name), name)
    # One crisis may pass 100% a year; a series that mostly does is in percent.
    implausible = (values <= -1) | ((values > 1) & (np.median(values) > 1))
    if implausible.any():
        first = implausible.argmax()
        raise InputError(
            f"{name} is {values[first]:g} at {time_label(starts[first])}. {_AS_FRACTION}"
        )
    return values


def _look_up(starts: pd.Index, rates: pd.Series, name: str) -> Floats:
    """Each rate holds from its own label to the next one on its grid."""
    wanted, edges = dates_of(starts), rates.index.append(future_index(rates.index, 1))
    dates = dates_of(edges)
    if (wanted is None) != (dates is None):
        raise InputError(f"Either {name} and the prices both have dates, or neither has.")
    if dates is None or wanted is None:
        slots = np.searchsorted(edges, starts, side="right")
    else:
        slots = np.searchsorted(dates.as_unit("us"), wanted.as_unit("us"), side="right")
        if (dates[1:] - dates[:-1]).min() <= pd.Timedelta(days=1):
            rates = rates.ffill(limit=_LONGEST_HOLIDAY)
    values = np.concatenate(([np.nan], rates, [np.nan]))[slots]
    uncovered = np.isnan(values)
    if uncovered.any():
        raise InputError(
            f"{name} has no value for {time_label(starts[uncovered.argmax()])}. It must cover "
            f"every period traded, from {time_label(starts[0])} to {time_label(starts[-1])}."
        )
    return values
