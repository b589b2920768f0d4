"""The cycles of the calendar, in steps of a series."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats

_DAY = pd.Timedelta(days=1)
_YEAR_DAYS = 365.25


@dataclass(frozen=True)
class Cycle:
    """A period worth trying.

    Attributes
    ----------
    period : float
        In steps. It need not be whole.
    name : str
        "day", "week" or "year"; empty if it was found in the data.
    """

    period: float
    name: str = ""

    def __str__(self) -> str:
        steps = f"{round(self.period, 2):g} steps"
        return f"the {self.name} ({steps})" if self.name else f"a cycle of {steps}"


def calendar_cycles(index: pd.Index) -> list[Cycle]:
    """The day, week and year in steps of the index, where they last two steps or more.

    Parameters
    ----------
    index : Index
        Regular dates, periods or elapsed times. Any other has no calendar.

    Returns
    -------
    list of Cycle
        Shortest first.

    Examples
    --------
    >>> [str(cycle) for cycle in calendar_cycles(pd.bdate_range("2020", periods=600))]
    ['the week (5 steps)', 'the year (260.89 steps)']
    """
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.TimedeltaIndex):
        index = pd.Timestamp(0) + index
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3:
        return []
    day, week = _steps_in(index, days=1), _steps_in(index, days=7)
    periods = {"day": day, "week": week, "year": _steps_in_year(index, week)}
    return [Cycle(period, name) for name, period in periods.items() if period >= 2]


def local_days(index: pd.Index) -> np.ndarray | None:
    """The date of each time on the local clock. None for an index without dates."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if len(index) and not isinstance(index, pd.DatetimeIndex):
        return None
    return pd.DatetimeIndex(index).tz_localize(None).to_numpy().astype("datetime64[D]")


def has_days(index: pd.Index) -> bool:
    """Whether the index has dates, a day or less apart but for weekends."""
    days = local_days(index[:8])
    return days is not None and bool((np.diff(days).astype(int) <= 1).any())


def clock_step(index: pd.Index, period: float) -> pd.Timedelta | None:
    """The step of zoned times that a change of the clocks moves within a daily or weekly cycle."""
    if getattr(index, "tz", None) is None:
        return None
    if isinstance(index.freq, pd.offsets.Tick):
        step = pd.Timedelta(index.freq)
    elif index.freq is None and len(steps := (index[1:] - index[:-1]).unique()) == 1:
        step = steps[0]
    else:  # the grid itself keeps to the clock
        return None
    in_a_day = _DAY / step / period
    divides_day_or_is_week = abs(in_a_day - (round(in_a_day) or 1 / 7)) < 1e-9
    return step if step < _DAY and divides_day_or_is_week else None


def on_the_clock(times: Floats, index: pd.Index, period: float) -> Floats:
    """Times in steps from time 0. For a daily or weekly cycle, as the local clock counts them."""
    if not len(times) or (step := clock_step(index, period)) is None:
        return times
    start = index[0] - int(times[0]) * step
    return np.asarray((index.tz_localize(None) - start.tz_localize(None)) / step)


def _steps_in(index: pd.DatetimeIndex, days: int) -> float:
    """0 if the grid does not repeat so, as with business days that leave out holidays."""
    spacing = (index[1:] - index[:-1]).unique()
    if len(spacing) == 1:
        return days * _DAY / spacing[0]
    clock = index.tz_localize(None)
    phase = (clock - clock[0]) % (days * _DAY)
    lag = int(np.argmax(phase[1:] == phase[0])) + 1
    repeats = phase[lag:].equals(phase[:-lag]) and (clock[lag:] - clock[:-lag]).min() == days * _DAY
    return float(lag) if repeats else 0.0


def _steps_in_year(index: pd.DatetimeIndex, week: float) -> float:
    if week:
        return week * _YEAR_DAYS / 7
    steps = _YEAR_DAYS * (len(index) - 1) / ((index[-1] - index[0]) / _DAY)
    if steps > 25:
        return steps
    # Months are of unequal length, but a year has twelve.
    return 24.0 if steps > 18 else 12 / round(12 / steps)
