"""Price series and their calendar."""

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number
from lmcore.base.errors import InputError
from lmcore.timeline.series import SeriesLike, as_series, time_label

UNDATED_PERIODS_PER_YEAR = 12


def as_prices(prices: SeriesLike, name: str = "The price series") -> pd.Series:
    """Positive prices on a regular grid, from the first that is observed to the last."""
    series = as_series(prices, name)
    not_positive = series[series <= 0]
    if len(not_positive):
        raise InputError(
            f"{name} is {not_positive.iloc[0]:g} at {time_label(not_positive.index[0])}, but a "
            "price must be positive. Pass prices, not returns, and mark a missing one with NaN."
        )
    observed = np.flatnonzero(series.notna())
    if len(observed) < 3:
        raise InputError(
            f"{name} has {len(observed)} prices up to {time_label(series.index[-1])}; "
            "a backtest needs at least 3."
        )
    return series.iloc[observed[0] : observed[-1] + 1]


def dates_of(index: pd.Index) -> pd.DatetimeIndex | None:
    """The index as local dates and times, or None if it holds none."""
    if isinstance(index, pd.PeriodIndex):
        by_day = index.freqstr.startswith("W")
        return index.to_timestamp(how="end").normalize() if by_day else index.to_timestamp()
    return index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else None


def months_per_period(dates: pd.DatetimeIndex) -> int:
    """1 for monthly dates, 3 for quarterly ones, and 0 for steps that are not whole months."""
    steps = np.unique(np.diff(12 * dates.year + dates.month))
    return int(steps[0]) if len(steps) == 1 else 0


def closing_dates(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The last day of each period. A week or a day is taken to end on its label."""
    months = months_per_period(dates)
    if not months:
        return dates
    ahead = 0 if _at_month_end(dates) else months - 1
    return (dates.to_period("M") + ahead).to_timestamp(how="end").normalize()


def years_of(index: pd.Index, periods_per_year: float | None, *, closing: bool = False) -> Floats:
    """The time of each price in years: 1971.5 is the middle of 1971. Undated ones start at 1."""
    dates = dates_of(index)
    if dates is None:
        return 1 + np.arange(len(index)) / _checked_frequency(periods_per_year)
    if periods_per_year is not None:
        raise InputError("periods_per_year is for prices without dates, and these have dates.")
    if months_per_period(dates):
        dates = closing_dates(dates) if closing else dates
        return np.asarray(dates.year + (dates.month - 1 + _at_month_end(dates)) / 12)
    if isinstance(index, pd.DatetimeIndex) and not dates.is_unique:  # clocks went back
        dates = index.tz_convert(None)
    days = dates.day_of_year - 1 + (dates - dates.normalize()) / pd.Timedelta(days=1)
    return np.asarray(dates.year + days / (365 + dates.is_leap_year))


def _at_month_end(dates: pd.DatetimeIndex) -> bool:
    """Also true of the last business day."""
    return bool((dates.days_in_month - dates.day <= 3).all())


def _checked_frequency(periods_per_year: float | None) -> float:
    if periods_per_year is None:
        return UNDATED_PERIODS_PER_YEAR
    if finite_number("periods_per_year", periods_per_year) < 1:
        raise InputError(f"periods_per_year must be at least 1, not {periods_per_year:g}.")
    return periods_per_year
