"""Palma and Chan's (1997) currency strategy, with and without the advantages it had in print."""

from lmcore.applications.backtest.account import Account
from lmcore.applications.backtest.advantages import remove_advantages
from lmcore.applications.backtest.averaging import (
    period_averages,
    random_walk_prices,
    working_effect,
)
from lmcore.applications.backtest.missing import hide_at_random, hide_changes
from lmcore.applications.backtest.result import Backtest, backtest

__all__ = [
    "Account",
    "Backtest",
    "backtest",
    "hide_at_random",
    "hide_changes",
    "period_averages",
    "random_walk_prices",
    "remove_advantages",
    "working_effect",
]
