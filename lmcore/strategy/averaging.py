"""Period averages, which cannot be traded, and period-end prices, which can."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Seed
from lmcore.base.checks import generator, one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.progress import shows_progress
from lmcore.estimation.sample import sample_acf
from lmcore.strategy.prices import as_prices, closing_dates, dates_of
from lmcore.timeline.series import SeriesLike, time_label

_RULES = {"month": "MS", "week": "W-FRI"}
_DAILY_SD = 0.006  # about 10% a year
_FURTHEST_FROM_AVERAGE = 0.2  # in logs, for the median period


class WorkingEffect(NamedTuple):
    """Lag-1 correlations of log price changes.

    Attributes
    ----------
    averages : float
        Of the changes in period averages.
    period_ends : float
        Of the changes in each period's last price.
    first, last : label
        The ends of the stretch that both cover.
    """

    averages: float
    period_ends: float
    first: object
    last: object


def period_averages(daily: pd.Series, *, period: str = "month") -> pd.Series:
    """The mean price of each month or week.

    Parameters
    ----------
    daily : Series
        Positive prices with dates.
    period : {"month", "week"}, default "month"
        A month is labelled by its first day, and a week by its Friday.

    Returns
    -------
    Series
    """
    one_of("period", period, _RULES)
    return _dated(as_prices(daily), "The price series").resample(_RULES[period]).mean()


def random_walk_prices(years: int, *, seed: Seed = None) -> pd.Series:
    """Unpredictable prices, as volatile as a major currency.

    Parameters
    ----------
    years : int
        How many years, from 1990 on.
    seed : int or numpy.random.Generator, optional
        Fixes the random numbers. By default they are fresh.

    Returns
    -------
    Series
        A price for each business day, starting near 100.
    """
    years = whole_number("years", years, 1, 250)
    days = pd.bdate_range("1990-01-01", f"{1989 + years}-12-31", name="date")
    steps = generator(seed).normal(0.0, _DAILY_SD, len(days))
    return pd.Series(100 * np.exp(steps.cumsum()), days, name="price")


@shows_progress("Comparing averages")
def working_effect(averages: pd.Series, daily: pd.Series) -> WorkingEffect:
    """How much of the correlation between successive changes is made by averaging.

    Averages of a pure random walk have changes with a lag-1 correlation near 0.25 (Working 1960).

    Parameters
    ----------
    averages : Series
        Period averages of a price, with dates.
    daily : Series
        The daily prices behind them, quoted in the same direction.

    Returns
    -------
    WorkingEffect

    Examples
    --------
    >>> import lmcore
    >>> daily = lmcore.strategy.random_walk_prices(50, seed=1)
    >>> effect = lmcore.strategy.working_effect(lmcore.strategy.period_averages(daily), daily)
    >>> print(f"{effect.averages:.2f} {effect.period_ends:.2f}")
    0.22 -0.07
    """
    averages = as_prices(averages)
    ends = as_prices(period_ends(averages, daily), "trade_prices")
    shared = averages.loc[ends.index[0] : ends.index[-1]]
    return WorkingEffect(
        change_correlation(shared), change_correlation(ends), ends.index[0], ends.index[-1]
    )


def change_correlation(prices: pd.Series) -> float:
    return float(sample_acf(np.log(prices).diff().iloc[1:], 1)[1])


def period_ends(averages: pd.Series, daily: SeriesLike) -> pd.Series:
    """The last of the `daily` prices within each period of `averages`; NaN where there is none."""
    quotes = _dated(as_prices(daily, "trade_prices"), "trade_prices").dropna()
    closes = closing_dates(_dated(averages, "The price series").index)
    step = closes[1] - closes[0]
    edges = closes.insert(0, closes[0] - step)
    if step >= pd.Timedelta(days=1):  # a closing day counts up to its midnight
        edges, quotes.index = edges.normalize(), quotes.index.normalize()
    counts = np.searchsorted(quotes.index.as_unit("us"), edges.as_unit("us"), side="right")
    last = np.where(np.diff(counts) > 0, quotes.to_numpy()[counts[1:] - 1], np.nan)
    ends = pd.Series(last, index=averages.index, name=averages.name)
    _require_same_market(averages, ends)
    return ends


def _require_same_market(averages: pd.Series, ends: pd.Series) -> None:
    distance = np.log(ends / averages).abs().dropna()
    if len(distance) < 3:
        raise InputError(
            f"trade_prices cover {len(distance)} of the periods from "
            f"{time_label(averages.index[0])} to {time_label(averages.index[-1])}; "
            "a backtest needs at least 3."
        )
    if distance.median() > _FURTHEST_FROM_AVERAGE:
        when = distance.idxmax()
        raise InputError(
            f"At {time_label(when)} the price is {averages[when]:g} but the trade price is "
            f"{ends[when]:g}. Both must quote the same currency in the same direction."
        )


def _dated(prices: pd.Series, name: str) -> pd.Series:
    dates = dates_of(prices.index)
    if dates is None:
        raise InputError(f"{name} must have dates, to tell where each period ends.")
    return prices.set_axis(dates)
