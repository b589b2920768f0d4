"""What the strategy did: its capital, its years and its positions."""

import pandas as pd
import streamlit as st

from lmcore.dashboard.backtest import wording
from lmcore.dashboard.backtest.setup import Setup
from lmcore.dashboard.kit import charts, layout
from lmcore.dashboard.kit.text import equation, plain
from lmcore.plots.figures import strategy as figures
from lmcore.strategy.result import Backtest
from lmcore.timeline.series import time_label


def show_equity(setup: Setup) -> None:
    result = setup.run(setup.plan.as_ma1())
    summary = result.summary()
    _headline(setup, result, summary.iloc[0])
    figure = figures.equity(result)
    caption = "Raise the cost and watch the frequent traders sink. The scale is logarithmic."
    charts.show(figure, f"What 100 became: {plain(setup.quotes.title)}", caption, zoom=True)
    wording.show_statistics(summary, "backtest_summary")
    st.caption(wording.KEY)
    _show_model(setup, result)
    setup.show_code("print(result.summary().round(2).to_string())", charts.code("backtest(result)"))


def show_years(setup: Setup) -> None:
    result = setup.run(setup.plan.as_ma1())
    ma1, years = result.benchmarks["ma1"], result.years
    _headline(setup, result, result.statistics())
    whole, figure = years[~years["partial"]], figures.years(result)
    caption = "A bar that passes the dashed line beat the money market."
    if len(whole) > 1:
        caption = (
            f"Over {len(whole)} whole years the mean is {result.mean_return:.2f}% (SD "
            f"{result.sd_return:.2f}), against {ma1.mean_return:.2f}% for MA(1). "
            f"{result.years_above} of them pass the dashed line."
        )
    charts.show(figure, f"Annual returns: {plain(setup.quotes.title)}", caption)
    columns = {
        f"{result.label}, %": years["return"],
        f"{ma1.label}, %": ma1.annual_returns,
        "Home money market, %": years["benchmark"],
        "Part year": years["partial"],
    }
    table = pd.DataFrame(columns).set_axis(years.index.astype(str).rename("Year"))
    layout.show_table(table, "annual_returns", "%.2f")
    setup.show_code("print(result.years.round(2))", charts.code("backtest(result, 'years')"))


def show_positions(setup: Setup) -> None:
    result = setup.run()
    _headline(setup, result, result.statistics())
    figure = figures.positions(result, setup.quotes.unit)
    good = "falls" if setup.terms.quote == "foreign_per_home" else "rises"
    caption = (
        f"The strategy gains where the price {good} in a tinted stretch. It switches "
        f"{result.turnover:,.1f} times a year: raise the threshold and the stretches merge."
    )
    charts.show(figure, f"Positions: {plain(setup.quotes.title)}", caption, zoom=True)
    layout.show_table(_readable(result.ledger), "ledger", "%.5g")
    st.caption(
        "A row is the period that ends at its date. The forecast is of the log price change. "
        "Cost, interest, currency gain and return are percentages of the capital, in that period."
    )
    setup.show_code("print(result.ledger)", charts.code("backtest(result, 'positions')"))


def _readable(ledger: pd.DataFrame) -> pd.DataFrame:
    names = {"forecast": "Forecast", "cost": "Cost", "interest": "Interest"}
    names |= {"currency": "Currency gain", "return": "Return"}
    columns = {
        "Price": ledger["price"],
        "Held": ledger["position"].map({0: "Home", 1: "Foreign"}),
        "Switched": ledger["switched"],
        **{f"{name}, %": 100 * ledger[key] for key, name in names.items()},
        "Capital": ledger["equity"],
    }
    return pd.DataFrame(columns)


def _headline(setup: Setup, result: Backtest, statistics: pd.Series) -> None:
    first, last = (wording.when(result.equity.index[end]) for end in (0, -1))
    sentence = f"**From {first} to {last} the rule earned {wording.excess(statistics)}.**"
    if setup.quotes.averaged and setup.terms.trade_prices is None:
        sentence += (
            f" But these are {setup.quotes.averaged}ly averages, at which nobody can trade: see "
            "*Would this have made money?*"
        )
    st.markdown(sentence)
    layout.show_warnings(note for note in result.warnings if note not in result.signal.warnings)


def _show_model(setup: Setup, result: Backtest) -> None:
    when, model = list(result.models.items())[-1]
    plan = setup.plan
    if plan.walks_forward:
        about = (
            f"The last of {len(result.models)} fits, made at {time_label(when)}. They come every "
            f"{plan.refit:,} periods, after {plan.warmup:,} of warm-up."
        )
    else:
        about = "One fit to all the prices (look-ahead)." if plan.look_ahead else "Set by hand."
    st.latex(equation(model, r"\Delta\log P").partition(r", \quad")[0])
    st.caption(" ".join([about, *map(plain, result.signal.warnings)]))
