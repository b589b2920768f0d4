"""What trading earns and costs, and the ledger of a sequence of positions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number, one_of
from lmcore.base.errors import InputError
from lmcore.strategy.averaging import period_ends
from lmcore.strategy.prices import closing_dates, dates_of, years_of
from lmcore.strategy.rates import Rate, rates_at
from lmcore.timeline.series import time_label

QUOTES = ("foreign_per_home", "home_per_foreign")
CAPITAL = 100.0
_LARGEST_LOG = 700.0  # of a float


@dataclass(frozen=True, kw_only=True, eq=False)
class Terms:
    """Everything that can change without a refit. See `backtest` for the fields."""

    rate: Rate = 0.08
    foreign_rate: Rate | None = None
    cost: float = 0.0
    threshold: float = 0.0
    quote: str = "foreign_per_home"
    trade_prices: pd.Series | None = None
    periods_per_year: float | None = None

    def __post_init__(self) -> None:
        one_of("quote", self.quote, QUOTES)
        if not 0 <= finite_number("cost", self.cost) < 1:
            raise InputError(
                f"cost is the share of capital lost at each switch, so it must be at least 0 and "
                f"below 1, not {self.cost:g}. Write 0.1% as 0.001."
            )
        if finite_number("threshold", self.threshold) < 0:
            raise InputError(f"threshold must not be negative, and is {self.threshold:g}.")


@dataclass(frozen=True, eq=False)
class Market:
    """The periods traded. With n of them there are n + 1 prices and times."""

    terms: Terms
    span: slice  # of the prices that the signal came from
    prices: pd.Series  # to trade at, NaN where there is none
    years: Floats
    home_growth: Floats
    foreign_growth: Floats

    @property
    def direction(self) -> int:
        """1 if a rising price is a rising foreign currency, else -1."""
        return 1 if self.terms.quote == "home_per_foreign" else -1

    @cached_property
    def currency_growth(self) -> Floats:
        """The home value of foreign money, end over start. A gap's move comes when it closes."""
        marks = self.prices.ffill().to_numpy()
        return (marks[1:] / marks[:-1]) ** self.direction

    def positions(self, forecast: Floats) -> Floats:
        """The rule: 1 for the foreign currency, 0 for home. Without a reason to move, stay."""
        gain = self.direction * forecast[self.span][1:]
        can_trade = self.prices.notna().to_numpy()[:-1]
        buy, sell = gain > self.terms.threshold, gain <= -self.terms.threshold
        orders = np.where(can_trade & (buy | sell), buy, np.nan)
        return pd.Series(orders).ffill().fillna(0.0).to_numpy()

    def ledger(self, positions: Floats, forecast: Floats | None = None) -> pd.DataFrame:
        """A row for each period, labelled by its end. Costs fall at its start."""
        abroad = positions == 1
        switched = np.diff(positions, prepend=0.0) != 0
        cost = np.where(switched, self.terms.cost, 0.0)
        interest = np.where(abroad, self.foreign_growth, self.home_growth)
        currency = np.where(abroad, self.currency_growth, 1.0)
        growth = (1 - cost) * interest * currency
        columns = {
            "price": self.prices.to_numpy()[1:],
            **({} if forecast is None else {"forecast": forecast[self.span][1:]}),
            "position": positions.astype(int),
            "switched": switched,
            "cost": cost,
            "interest": interest - 1,
            "currency": currency - 1,
            "return": growth - 1,
            "equity": self._equity(growth),
        }
        return pd.DataFrame(columns, index=self.prices.index[1:])

    def _equity(self, growth: Floats) -> Floats:
        logs = np.cumsum(np.log(growth))
        if logs.max() > _LARGEST_LOG:
            when = time_label(self.prices.index[1:][(logs > _LARGEST_LOG).argmax()])
            raise InputError(
                f"By {when} the capital is too large for a floating-point number. Check the "
                "rates and the number of periods in a year, or use a shorter history."
            )
        return CAPITAL * np.exp(logs)


def open_market(prices: pd.Series, terms: Terms, start: int, stop: int | None = None) -> Market:
    """From the first price to trade at, number `start` or later, to the last before `stop`."""
    at_close = terms.trade_prices is not None
    traded = period_ends(prices, terms.trade_prices) if at_close else prices
    quoted = start + np.flatnonzero(traded.iloc[start:stop].notna())
    if len(quoted) < 3:
        raise InputError(
            f"Trading can begin at {time_label(prices.index[start])}, but from then on there are "
            f"only {len(quoted)} prices to trade at; a backtest needs at least 3."
        )
    span = slice(quoted[0], quoted[-1] + 1)
    years = years_of(prices.index, terms.periods_per_year, closing=at_close)[span]
    starts = (closing_dates(dates_of(prices.index)) if at_close else prices.index)[span][:-1]
    home = foreign = rates_at(starts, terms.rate, "rate")
    if terms.foreign_rate is not None:
        foreign = rates_at(starts, terms.foreign_rate, "foreign_rate")
    elapsed = np.diff(years)
    growth = (1 + home) ** elapsed, (1 + foreign) ** elapsed
    return Market(terms, span, traded.iloc[span], years, *growth)
