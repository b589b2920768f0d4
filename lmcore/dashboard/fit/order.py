"""Which p and q, and is d needed at all?"""

import pandas as pd
import streamlit as st

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, controls, layout, modelling, spec_controls, work
from lmcore.estimation.estimators import METHODS
from lmcore.plots.figures import estimates as figures
from lmcore.results.fit import Fit
from lmcore.selection.order import search_orders


def show(analysis: Analysis) -> None:
    fitted = analysis.fit
    with st.sidebar:
        largest = controls.slider(
            "max_order", "Largest p and q", 1, 3, 2, help="Every order up to this one is fitted."
        )
        criterion = controls.choice(
            "criterion",
            "Criterion",
            {"aic": "AIC", "bic": "BIC"},
            help="Both reward fit and charge for each parameter. BIC charges more.",
            style="buttons",
        )
    method = "reml" if fitted.method == "reml" else "exact"
    # A range of d that the data chose is chosen anew: too few lags can make it the wrong one.
    diff = fitted.diff if fitted.d_fixed else fitted.spec.diff
    terms = fitted.spec.updated(p=0, q=0, d=None, diff=diff, method=method)
    per_order = modelling.effort(fitted) // (1 + len(fitted.spec.lags.ar + fitted.spec.lags.ma))
    selected = work.study(
        "Compare the orders",
        search_orders,
        terms.updated(p=largest, q=largest),
        fitted.series,
        fitted.exog,
        live=per_order * (largest + 1) ** 2 <= 30_000,
        criterion=criterion,
    )
    if selected is None:
        return
    # The terms after the orders are the same in all, and can fill a line.
    table = selected.table.rename(index=lambda label: label[: label.index(")") + 1])
    name, best = criterion.upper(), selected.best
    behind = table[criterion] - table[criterion].min()
    other = behind[table["d_fixed"] != best.d_fixed]
    st.markdown(
        f"**{name} picks {table.index[0]}.** The best model "
        f"{'with' if best.d_fixed else 'without'} long memory, {other.index[0]}, is "
        f"{other.iloc[0]:.1f} behind; less than 2 is a near tie."
    )
    sound = table.index[table["warnings"] == ""]
    if best.warnings:
        advice = f"The best model without a warning is {sound[0]}." if len(sound) else ""
        layout.show_warnings([f"{table.index[0]} may be overfitted. {advice}", *best.warnings])
    if not analysis.is_saved:
        _offer(table.loc[[table.index[0], *sound[:1]]].drop_duplicates(), fitted)

    caption = f"All are fitted by {METHODS[method]}. Watch whether blue leads amber."
    if not table.index.equals(selected.table.index):
        caption += " Each keeps the model's other terms."
    if not isinstance(fitted.spec.lags.p, int) or not isinstance(fitted.spec.lags.q, int):
        caption += " The search tries whole orders only, so the further lags are left out."
    charts.show(figures.orders(table, criterion, selected.diff), "The leading models", caption)
    columns = {"d": "d", "loglike": "Log-likelihood", "aic": "AIC", "bic": "BIC"}
    columns |= {"warnings": "Warnings"}
    shown = table[list(columns)].rename(columns=columns).rename_axis("Model")
    layout.show_table(shown, "orders", dict.fromkeys(shown, "%.2f") | {"d": "%.3f"})
    arguments = (
        f"{largest}, {largest}, criterion={criterion!r}{modelling.keywords(terms, fitted.exog)}"
    )
    layout.show_code(
        analysis.code,
        f"table = lmcore.select_order(y, {arguments}).table",
        "print(table)",
        charts.code(f"curves(table[{criterion!r}])"),
    )


def _offer(models: pd.DataFrame, fitted: Fit) -> None:
    """A button for each row, which sets the sidebar to that model."""
    with st.container(horizontal=True):
        for name, row in models.iterrows():
            spec = fitted.spec.updated(p=int(row["p"]), q=int(row["q"]), d=None)
            if row["d_fixed"]:
                spec = spec.updated(d=float(row["d"]), diff="auto")
            settings = spec_controls.settings_of(spec, fitted.series.index) | {"tab": "forecast"}
            st.button(f"Use {name}", on_click=controls.set_values, args=(settings,))
