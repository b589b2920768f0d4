"""Would it have made money? The paper's advantages, taken away one at a time."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.base.progress import shows_progress
from lmcore.strategy.account import Account, side_by_side
from lmcore.strategy.market import open_market
from lmcore.strategy.result import Backtest

IN_SAMPLE = "In-sample (look-ahead)"
WALK_FORWARD = "Walk-forward"
WITH_COSTS = "With costs"
SHARED_PERIODS = "Years with daily prices"
PERIOD_ENDS = "At period-end prices"


@shows_progress("Backtesting")
def remove_advantages(result: Backtest) -> pd.DataFrame:
    """Go from the paper's conditions to those of a real trader, one step at a time.

    Each step differs from the one before in one thing. So the in-sample step covers the same
    periods as the walk-forward one; and if `trade_prices` cover fewer, a step of its own narrows
    them first.

    Parameters
    ----------
    result : Backtest
        A walk-forward backtest, whose terms are those of the last step.

    Returns
    -------
    DataFrame
        A row for each step. The columns are those of `Backtest.summary`, with the labels of the
        `first` and `last` price traded at.
    """
    signal, plan, prices = result.signal, result.signal.plan, result.signal.prices
    if not plan.walks_forward:
        raise InputError(
            "remove_advantages needs a walk-forward backtest: set refit, and no model."
        )
    in_sample = signal.under(plan.in_sample())
    at_signal_prices = replace(result.terms, trade_prices=None)
    free = open_market(prices, replace(at_signal_prices, cost=0.0), plan.first_trade)
    markets = {
        IN_SAMPLE: free,
        WALK_FORWARD: free,
        WITH_COSTS: open_market(prices, at_signal_prices, plan.first_trade),
    }
    if result.terms.trade_prices is not None:
        ends = open_market(prices, result.terms, plan.first_trade)
        if ends.span != free.span:
            start, stop = ends.span.start, ends.span.stop
            markets[SHARED_PERIODS] = open_market(prices, at_signal_prices, start, stop)
        markets[PERIOD_ENDS] = ends
    accounts = {
        step: Account.following(step, market, (in_sample if step == IN_SAMPLE else signal).forecast)
        for step, market in markets.items()
    }
    return side_by_side(accounts, "step").assign(
        first=[market.prices.index[0] for market in markets.values()],
        last=[market.prices.index[-1] for market in markets.values()],
    )
