"""What truncation costs as m grows."""

import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import charts, layout, work
from lmcore.dashboard.theory.setup import Setup
from lmcore.plots.figures import prediction as figures
from lmcore.theory.truncation import truncation_cost

_ORDERS = (1, 2, 3, 4, 5, 7, 10, 14, 20, 30, 45, 70, 100, 140, 200)
_PAST = 500


def show(setup: Setup) -> None:
    orders = sorted({*_ORDERS, setup.m})
    horizons = sorted({1, setup.steps})
    costs = {
        h: work.compute("Computing…", truncation_cost, setup.model, orders, n=_PAST, horizon=h)
        for h in horizons
    }
    losses = " and ".join(
        f"**{cost['excess'][setup.m]:.1%}** ({_ahead(h)})" for h, cost in costs.items()
    )
    captured = costs[1]["captured"]
    st.markdown(
        f"At m = {setup.m} the truncated model keeps **{captured[setup.m]:.1%}** of the variance, "
        f"and adds {losses} to the MSPE."
    )
    left, right = st.columns(2)
    with left:
        _show_captured(setup, captured)
    with right:
        _show_excess(setup, costs)
    with layout.folded("The numbers") as wanted:
        if wanted:
            layout.show_table(pd.concat(costs, names=["steps ahead"]).reset_index(), "truncation")
    layout.show_code(
        setup.code,
        f"orders = {orders}",
        f"for horizon in {horizons}:",
        f"    cost = lmcore.theory.truncation_cost(model, orders, n={_PAST}, horizon=horizon)",
        "    print(cost)",
        charts.code("curves(cost[['captured', 'excess']], log='x')"),
    )


def _ahead(horizon: int) -> str:
    return "one step ahead" if horizon == 1 else f"{horizon} steps ahead"


def _show_captured(setup: Setup, captured: pd.Series) -> None:
    caption = "Raise d towards 0.5: ever more of the variance lies in shocks older than any m."
    charts.show(figures.variance_captured(captured, setup.m), "Variance captured", caption)


def _show_excess(setup: Setup, costs: dict[int, pd.DataFrame]) -> None:
    caption = (
        f"Under the true model, from {_PAST} values without gaps. Past m steps the truncated "
        "forecast is just the mean. The horizon is set under *Sample path*."
    )
    charts.show(figures.error_added(costs, setup.m), "Forecast error added", caption)
