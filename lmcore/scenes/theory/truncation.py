"""What truncation costs as m grows."""

import pandas as pd

from lmcore.plots.figures import prediction as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Parts,
    Row,
    Table,
    Text,
    chart_code,
)
from lmcore.scenes.theory.setup import Setup, choose_setup
from lmcore.theory.truncation import truncation_cost

_ORDERS = (1, 2, 3, 4, 5, 7, 10, 14, 20, 30, 45, 70, 100, 140, 200)
_PAST = 500


def scene(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    orders = sorted({*_ORDERS, setup.m})
    horizons = sorted({1, setup.steps})
    costs = {h: truncation_cost(setup.model, orders, n=_PAST, horizon=h) for h in horizons}
    losses = " and ".join(
        f"**{cost['excess'][setup.m]:.1%}** ({_ahead(h)})" for h, cost in costs.items()
    )
    captured = costs[1]["captured"]
    yield Text(
        f"At m = {setup.m} the truncated model keeps **{captured[setup.m]:.1%}** of the variance, "
        f"and adds {losses} to the MSPE."
    )
    yield Row([_captured(setup, captured), _excess(setup, costs)])
    table = pd.concat(costs, names=["steps ahead"]).reset_index()
    yield Table(table, "truncation", folded="The numbers")
    yield Code(
        setup.code,
        f"orders = {orders}",
        f"for horizon in {horizons}:",
        f"    cost = lmcore.theory.truncation_cost(model, orders, n={_PAST}, horizon=horizon)",
        "    print(cost)",
        chart_code("curves(cost[['captured', 'excess']], log='x')"),
    )


def _ahead(horizon: int) -> str:
    return "one step ahead" if horizon == 1 else f"{horizon} steps ahead"


def _captured(setup: Setup, captured: pd.Series) -> Chart:
    caption = "Raise d towards 0.5: ever more of the variance lies in shocks older than any m."
    return Chart(figures.variance_captured(captured, setup.m), "Variance captured", caption)


def _excess(setup: Setup, costs: dict[int, pd.DataFrame]) -> Chart:
    caption = (
        f"Under the true model, from {_PAST} values without gaps. Past m steps the truncated "
        "forecast is just the mean."
    )
    hint = "The horizon is set under *Sample path*."
    return Chart(figures.error_added(costs, setup.m), "Forecast error added", caption, hint=hint)
