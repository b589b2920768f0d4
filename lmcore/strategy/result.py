"""The backtest: a strategy's account, beside its benchmarks."""

from __future__ import annotations

from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of
from lmcore.base.html_tables import result_html
from lmcore.base.montecarlo import Progress
from lmcore.base.progress import shows_progress
from lmcore.model import Arfima
from lmcore.strategy.account import Account, side_by_side
from lmcore.strategy.market import Terms, open_market
from lmcore.strategy.prices import UNDATED_PERIODS_PER_YEAR, as_prices, dates_of
from lmcore.strategy.rates import Rate
from lmcore.strategy.signal import Plan, Signal, forecast_changes, require_history
from lmcore.timeline.series import SeriesLike

LOOK_AHEAD = (
    "Look-ahead: the model was fitted to all the prices, including those it then forecast. "
    "Nobody could have traded this way."
)
_GIVEN = "The parameters were given. If they were chosen in view of these prices, it is look-ahead."


@shows_progress("Backtesting")
def backtest(
    prices: SeriesLike,
    p: int = 1,
    q: int = 1,
    refit: int | None = 12,
    rate: Rate = 0.08,
    *,
    d: float | None = None,
    select: str | None = None,
    model: Arfima | None = None,
    m: int | None = None,
    drift: bool = False,
    warmup: int = 60,
    window: int | None = None,
    foreign_rate: Rate | None = None,
    cost: float = 0.0,
    threshold: float = 0.0,
    quote: str = "foreign_per_home",
    trade_prices: pd.Series | None = None,
    periods_per_year: float | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Each period, hold the currency that the one-step forecast favours (Palma and Chan 1997).

    The model is an ARFIMA(p, d, q) of the log price changes. `Backtest.retrade` changes `rate`, and
    the terms from `foreign_rate` to `periods_per_year`, without a refit.

    Parameters
    ----------
    prices : Series or array-like
        An exchange rate on a regular time grid, with NaN in the gaps.
    p, q : int, default 1
        The AR and MA orders.
    refit : int or None, default 12
        Periods between fits, each to the past alone. None is one fit to all the prices, as in the
        paper, which is look-ahead.
    rate : float or Series, default 0.08
        The home currency's effective annual interest, as a fraction.
    d : float, optional
        Hold d fixed; 0 gives a plain ARMA.
    select : {"aic", "bic"}, optional
        Choose the orders anew at each fit, up to p and q.
    model : Arfima, optional
        Use these parameters from the first price on, and fit nothing.
    m : int, optional
        Cut the MA(∞) form after this many lags. The default is exact.
    drift : bool, default False
        Add the fitted mean change to the forecasts. The paper does not.
    warmup : int, default 60
        Periods before the first fit and the first trade, when there are refits.
    window : int, optional
        Fit to this many latest periods, and not to the whole past.
    foreign_rate : float or Series, optional
        The foreign currency's interest; by default `rate`.
    cost : float, default 0
        The share of the capital lost at each switch.
    threshold : float, default 0
        Switch only for a forecast log change beyond this.
    quote : {"foreign_per_home", "home_per_foreign"}, default "foreign_per_home"
        The first is as in francs per dollar, with the dollar as home.
    trade_prices : Series, optional
        Daily or period-end prices. `prices` then only give the signal, and trades are made at the
        last of these in each period.
    periods_per_year : float, optional
        For prices without dates; 12 if not given.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.

    Returns
    -------
    Backtest

    Examples
    --------
    >>> import lmcore
    >>> yen = lmcore.datasets.load("yen_monthly").loc[:"1990"]
    >>> result = lmcore.backtest(yen, p=1, q=0, d=0.0, refit=60)
    >>> print(f"{result.excess_return:.1f}% a year, {result.turnover:.1f} switches a year")
    8.0% a year, 4.2 switches a year
    >>> print(f"{result.retrade(cost=0.005).excess_return:.1f}%")
    5.9%
    """
    plan = Plan(
        p=p, q=q, d=d, select=select, model=model, m=m, drift=drift,
        refit=refit, warmup=warmup, window=window,
    )  # fmt: skip
    terms = Terms(
        rate=rate, foreign_rate=foreign_rate, cost=cost, threshold=threshold, quote=quote,
        trade_prices=trade_prices, periods_per_year=periods_per_year,
    )  # fmt: skip
    series = as_prices(prices)
    require_history(series, plan)
    open_market(series, terms, plan.first_trade)  # refuses bad terms before the slow part
    return Backtest(forecast_changes(series, plan, progress=progress), terms)


class Backtest(Account):
    """What `lmcore.backtest` returns: an `Account`, with its fits and its benchmarks.

    Attributes
    ----------
    signal : Signal
        The prices, the forecasts and the models that made them.
    terms : Terms
        Interest, costs and all else that `retrade` can change.
    """

    def __init__(self, signal: Signal, terms: Terms) -> None:
        market = open_market(signal.prices, terms, signal.plan.first_trade)
        positions = market.positions(signal.forecast)
        super().__init__(signal.plan.label, market, positions, signal.forecast)
        self.signal, self.terms = signal, terms

    @property
    def look_ahead(self) -> bool:
        """Whether the model was fitted to prices that it then forecast."""
        return self.signal.plan.look_ahead

    @property
    def models(self) -> dict[Any, Arfima]:
        """Each model of the log changes, by the last date that it was fitted to."""
        return dict(self.signal.models)

    @property
    def warnings(self) -> list[str]:
        """Plain sentences; empty when all is well."""
        undated = dates_of(self.signal.prices.index) is None
        notes = {
            LOOK_AHEAD: self.look_ahead,
            _GIVEN: self.signal.plan.model is not None,
            f"The prices have no dates, so {UNDATED_PERIODS_PER_YEAR} periods were taken as a "
            "year. Set periods_per_year.": undated and not self.terms.periods_per_year,
            "Fewer than two whole years were traded: too few for the mean and sd of annual "
            "returns.": len(self._whole_years) < 2,
        }
        return [note for note, applies in notes.items() if applies] + list(self.signal.warnings)

    @cached_property
    def benchmarks(self) -> dict[str, Account]:
        """The accounts "ma1", "last_move", "foreign" and "home", on the same periods and terms.

        MA(1) is fitted on first use, on the strategy's schedule.
        """
        market, periods = self._market, len(self.ledger)
        ma1 = self.signal.under(self.signal.plan.as_ma1())
        last_move = _last_move(self.signal.prices)
        return {
            "ma1": Account.following(ma1.plan.label, market, ma1.forecast),
            "last_move": Account.following("Follow the last move", market, last_move),
            "foreign": Account("Hold the foreign currency", market, np.ones(periods)),
            "home": Account("Home money market", market, np.zeros(periods)),
        }

    def summary(self) -> pd.DataFrame:
        """The strategy beside its benchmarks.

        Returns
        -------
        DataFrame
            A row of `statistics` for each.
        """
        accounts = [self, *self.benchmarks.values()]
        labels = [f"Strategy: {self.label}", *(account.label for account in accounts[1:])]
        return side_by_side(dict(zip(labels, accounts, strict=True)), "account")

    def retrade(self, **terms: Any) -> Backtest:
        """The same forecasts under other terms, such as ``cost=0.001``. Nothing is refitted.

        Parameters
        ----------
        **terms
            Any of `rate`, `foreign_rate`, `cost`, `threshold`, `quote`, `trade_prices` and
            `periods_per_year`, as in `lmcore.backtest`. The others stay as they are.

        Returns
        -------
        Backtest
        """
        for name in terms:
            one_of("A term of retrade", name, [field.name for field in fields(Terms)])
        return Backtest(self.signal, replace(self.terms, **terms))

    def plot(self, view: str = "equity") -> Any:
        """Draw what the rule did; see `lmcore.plots.backtest`.

        Parameters
        ----------
        view : {"equity", "years", "positions"}

        Returns
        -------
        Altair chart
        """
        from lmcore.plots import backtest

        return backtest(self, view)

    def _repr_html_(self) -> str:
        return result_html([f"Backtest: {self.label}"], self.summary(), warnings=self.warnings)


def _last_move(prices: pd.Series) -> Floats:
    """The latest change between observed prices, as a forecast of the next."""
    moves = np.log(prices.ffill()).diff().where(prices.notna())
    return moves.shift().to_numpy()
