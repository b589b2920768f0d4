"""Palma and Chan's experiment: hide some changes from the model, and trade all the same."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import probability, whole_number
from lmcore.base.errors import InputError
from lmcore.base.montecarlo import Progress, replicate
from lmcore.base.progress import shows_progress
from lmcore.gaps.patterns import Random
from lmcore.strategy.account import Account
from lmcore.strategy.market import open_market
from lmcore.strategy.result import Backtest
from lmcore.strategy.signal import Plan, forecast_changes
from lmcore.timeline.series import time_label

_MOST_FORECASTS = 20_000_000  # kept in memory, over all sets


@shows_progress("Hiding changes")
def hide_changes(result: Backtest, labels: Iterable[Any]) -> Backtest:
    """Refit and forecast without some price changes, and trade at the true prices.

    The model then sees single changes only, and no longer the move across a gap in the prices. For
    prices with gaps, compare with ``hide_changes(result, [])``.

    Parameters
    ----------
    result : Backtest
        The backtest to repeat.
    labels : iterable
        The times at which the hidden changes end, such as "1974-10".

    Returns
    -------
    Backtest
    """
    prices = result.signal.prices
    hidden = np.zeros(len(prices), dtype=bool)
    for label in [labels] if isinstance(labels, str) else labels:
        hidden[_place(prices.index, label)] = True
    return Backtest(forecast_changes(prices, result.signal.plan, hidden=hidden), result.terms)


@dataclass(frozen=True, eq=False)
class RandomGaps:
    """The strategy under many random sets of hidden changes. Returns are in percent.

    Attributes
    ----------
    complete : Backtest
        The strategy with nothing hidden.
    failures : dict
        Why a set has no result, by its number.
    """

    complete: Backtest
    failures: dict[int, str]  # why a set has no result, by its number
    _forecasts: dict[int, Floats]

    @cached_property
    def annual_returns(self) -> pd.DataFrame:
        """A row for each set and a column for each year."""
        signal = self.complete.signal
        market = open_market(signal.prices, self.complete.terms, signal.plan.first_trade)
        rows = [Account.following("", market, f).annual_returns for f in self._forecasts.values()]
        return pd.DataFrame(rows, index=pd.Index(list(self._forecasts), name="set"))

    @property
    def mean_returns(self) -> pd.Series:
        """Each set's mean over the whole years."""
        return self.annual_returns.loc[:, ~self.complete.years["partial"]].mean(axis=1)

    def band(self, *, level: float = 0.95) -> pd.DataFrame:
        """The spread of each year's return over the sets.

        Parameters
        ----------
        level : float, default 0.95
            The share of the sets that the band holds.

        Returns
        -------
        DataFrame
            By year: `mean`, `lower` and `upper`.
        """
        tail = (1 - probability("level", level)) / 2
        returns = self.annual_returns
        lower, upper = returns.quantile(tail), returns.quantile(1 - tail)
        return pd.DataFrame({"mean": returns.mean(), "lower": lower, "upper": upper})

    def retrade(self, **terms: Any) -> RandomGaps:
        """The same forecasts under other terms. Nothing is refitted.

        Parameters
        ----------
        **terms
            Any of `rate`, `foreign_rate`, `cost`, `threshold`, `quote`, `trade_prices` and
            `periods_per_year`, as in `lmcore.backtest`. The others stay as they are.

        Returns
        -------
        RandomGaps
        """
        return replace(self, complete=self.complete.retrade(**terms))


@shows_progress("Hiding changes")
def hide_at_random(
    result: Backtest,
    *,
    size: int = 10,
    sets: int = 84,
    seed: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> RandomGaps:
    """`hide_changes` for many random choices of changes (Palma and Chan's Figure 12).

    Parameters
    ----------
    result : Backtest
        The backtest to repeat.
    size : int, default 10
        The number of changes hidden in each set.
    sets : int, default 84
        The number of sets.
    seed : int, default 1
        Fixes the random numbers.
    executor : concurrent.futures.Executor, optional
        Shares out the work, with the same results. By default it is done in this thread.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.

    Returns
    -------
    RandomGaps
    """
    prices = result.signal.prices
    size = whole_number("size", size, 1, len(prices) - 2)
    sets = whole_number("sets", sets, 1, _MOST_FORECASTS // len(prices))
    task = partial(_forecast_with_gaps, prices, result.signal.plan, size)
    study = replicate(task, sets, seed=seed, executor=executor, progress=progress)
    if not study.results:
        raise InputError(f"No set could be fitted. {study.failures[0]}")
    complete = hide_changes(result, []) if prices.hasnans else result
    return RandomGaps(complete, study.failures, study.results)


def _forecast_with_gaps(
    prices: pd.Series, plan: Plan, size: int, rng: np.random.Generator
) -> Floats:
    changes = len(prices) - 1
    hidden = np.append(False, Random(size / changes).mask(changes, seed=rng))
    return forecast_changes(prices, plan, hidden=hidden).forecast


def _place(index: pd.Index, label: Any) -> int:
    try:
        places = np.atleast_1d(np.arange(len(index))[index.get_loc(label)])
    except (KeyError, TypeError, pd.errors.InvalidIndexError):
        places = np.array([], dtype=int)
    if len(places) != 1 or places[0] == 0:
        raise InputError(
            f"{time_label(label)} does not name one change. They end at the labels from "
            f"{time_label(index[1])} to {time_label(index[-1])}."
        )
    return int(places[0])
