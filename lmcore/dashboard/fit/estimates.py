"""The parameter table, the covariance matrix, and the exact fit beside the truncated one."""

import time

import pandas as pd
import streamlit as st

from lmcore.base.wording import time_label
from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, fit_text, layout, model_controls, modelling, work
from lmcore.dashboard.kit.text import EQUATION_KEY, plain
from lmcore.plots.figures import estimates as figures
from lmcore.results.fit import Fit, internals

_LIVE_EFFORT = 100_000
_COLUMNS = {
    "estimate": "Estimate",
    "std_err": "Standard error",
    "t": "t",
    "p_value": "p-value",
    "lower": "Lower 95%",
    "upper": "Upper 95%",
}


def show(analysis: Analysis) -> None:
    fitted = analysis.fit
    labels = fit_text.parameter_titles(fitted, analysis.scale_unit)
    fit_text.show_equation(fitted, fitted.spec.transform)
    table = fitted.table().rename(index=labels, columns=_COLUMNS).rename_axis("Parameter")
    layout.show_table(
        table, "parameters", dict.fromkeys(table, "%.5g") | {"t": "%.2f", "p-value": "%.4f"}
    )
    used = internals(fitted).data.count
    st.caption(
        f"Log-likelihood {fitted.loglike:,.2f}, AIC {fitted.aic:,.2f}, BIC {fitted.bic:,.2f}, from "
        f"{used:,} values and {len(fitted.transformed) - used:,} missing"
        f"{' or set aside' * bool(fitted.spec.events)}. "
        f"{plain(' '.join(fitted.spec.words(fitted.diff)))} {EQUATION_KEY}"
    )
    if fitted.spec.events:
        titles = {
            "kind": "Event",
            "start": "From",
            "end": "To",
            "size": f"Size ({analysis.scale_unit})",
        }
        times = {end: fitted.events[end].map(time_label) for end in ("start", "end")}
        layout.show_table(fitted.events.assign(**times).rename(columns=titles), "events")
    comparison = ""
    with layout.refusals():
        comparison = _exact_beside_truncated(analysis, labels, _truncation(fitted))
    with st.expander("Covariance of the estimates"):
        covariance = fitted.cov.rename(index=labels, columns=labels).rename_axis("Parameter")
        layout.show_table(covariance, "covariance", "%.3g")
    layout.show_code(
        analysis.code,
        "print(fit.table())",
        "print(fit.cov)",
        "print(fit.events)" * bool(fitted.spec.events),
        comparison,
        f"rows = fit.table().loc[{_shape(fitted) or ['sigma']}]",
        charts.code("curves(rows[['estimate', 'lower', 'upper']])"),
    )


def _exact_beside_truncated(analysis: Analysis, labels: dict[str, str], m: int) -> str:
    """Draw the comparison, and return its code."""
    fitted = analysis.fit
    longest = max(
        (factor.lags[-1] for factor in fitted.spec.factors if factor.step != 1), default=0
    )
    if m < longest:
        st.caption(f"A filter truncated at m = {m} cannot reach lag {longest}. Raise m to compare.")
        return ""
    if fitted.spec.shocks != "normal":
        st.caption("The truncated fit takes normal shocks only, so it is not set beside this one.")
        return ""
    live = modelling.effort(fitted) <= _LIVE_EFFORT
    refits = work.study("Compare with the truncated fit", _timed_refits, fitted, m, live=live)
    if refits is None:
        return ""
    rows, tables = {}, []
    for name, (result, seconds) in zip(("Exact", f"Truncated, m = {m}"), refits, strict=True):
        tables.append(result.table())
        extras = {"Log-likelihood": result.loglike, "Run time (ms)": 1000 * seconds}
        rows[name] = result.params.rename(labels).to_dict() | extras

    shape = _shape(fitted)
    if shape:
        exact, truncated = (table.loc[shape].rename(index=labels) for table in tables)
        figure = figures.exact_and_truncated(exact, truncated, analysis.true_d)
        caption = (
            "Move m in the sidebar: the truncated estimates approach the exact ones as it grows."
        )
        charts.show(figure, "Exact against truncated", caption)
    layout.show_table(
        pd.DataFrame(rows).T.rename_axis("Method"),
        "exact-and-truncated",
        {"Log-likelihood": "%.2f", "Run time (ms)": "%.0f"},
    )
    return (
        "print(fit.refit(diff=fit.diff, method='exact').params)\n"
        f"print(fit.refit(diff=fit.diff, method='truncated', m={m}).params)"
    )


def _shape(fitted: Fit) -> list[str]:
    """Those of d, φ and θ that are estimated."""
    return ["d"] * (not fitted.d_fixed) + fitted.spec.arma_names


def _truncation(fitted: Fit) -> int:
    if fitted.m is not None:
        return fitted.m
    with st.sidebar:
        return model_controls.m_slider(key="compare_m")


def _timed_refits(fitted: Fit, m: int) -> list[tuple[Fit, float]]:
    """The exact fit and the truncated one, each with its seconds."""
    refits = []
    for method in ("exact", "truncated"):
        start = time.perf_counter()
        refit = fitted.refit(diff=fitted.diff, method=method, m=m)
        refits.append((refit, time.perf_counter() - start))
    return refits
