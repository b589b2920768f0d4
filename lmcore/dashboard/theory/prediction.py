"""The first screen: prediction error through the gaps, and a path with its forecast."""

import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import charts, controls, gap_controls, layout, work
from lmcore.dashboard.theory.setup import Setup
from lmcore.plots.figures import prediction as figures
from lmcore.theory.paths import sample_forecast
from lmcore.theory.prediction_error import mspe_curves


def show(setup: Setup) -> None:
    with st.sidebar:
        explanation = "Off, the axis stays still while a slider moves. On, small effects show."
        close_up = controls.toggle("close_up", "Fit the error axis to the curves", help=explanation)
    curves = work.compute("Filtering…", mspe_curves, setup.model, setup.gaps, setup.n, m=setup.m)
    _show_errors(setup, curves, close_up)
    _show_forecasts(setup)
    st.markdown(
        "- **Exact** is the best prediction from the values seen since time 0. It starts at "
        "$\\sigma_y^2$ = Var(y), the variance of the series, and falls towards "
        "$\\sigma_\\varepsilon^2$ = Var(ε), that of one new shock.\n"
        "- **Infinite past** is the theory: it also knows everything before time 0.\n"
        f"- The **truncated** filter remembers only m = {setup.m} shocks. It **claims** the error "
        "that it would have if that were the whole model, which is often close to the theory. "
        "What it **achieves** under the true model is never better than exact."
    )
    with layout.folded("The numbers") as wanted:
        if wanted:
            table = curves.rename(columns=figures.CURVES | {"missing": "Missing"})
            layout.show_table(table, "mspe", "%.6f")
    path = f"{setup.n}, {setup.steps}, gaps=gaps, seed={setup.seed}"
    layout.show_code(
        setup.code,
        f"gaps = {gap_controls.code(setup.gaps)}",
        f"print(lmcore.theory.mspe_curves(model, gaps, {setup.n}, m={setup.m}))",
        f"for each in (model, twin):\n    print(lmcore.theory.sample_forecast(each, {path}))",
        charts.code(f"mspe(model, gaps, {setup.n}, m={setup.m})"),
    )


def _show_errors(setup: Setup, curves: pd.DataFrame, close_up: bool) -> None:
    figure = figures.mspe(curves, setup.variance, close_up=close_up)
    title = "Mean square error of the one-step prediction (MSPE)"
    gap_controls.show_with_brush(figure, title, _reading(setup, curves), pd.RangeIndex(setup.n))


def _reading(setup: Setup, curves: pd.DataFrame) -> str:
    missing, hint = curves["missing"], "Move d or m, or drag on the chart to place the gap."
    after_gap = curves[missing.shift(fill_value=False)]
    if missing.all():
        return f"Nothing is observed, so the exact error stays at Var(y). {hint}"
    if after_gap.empty:
        cause = "Only the last value is" if missing.any() else "Nothing is"
        return f"{cause} missing, so the curves show the start-up alone. {hint}"
    if missing.iloc[0] and not missing[missing.cummin().sum() :].any():
        return f"A gap at the start only delays the start-up: there is no past to lose. {hint}"
    worst = after_gap.loc[after_gap["infinite_past"].idxmax()]
    if missing.mean() > 0.9:
        hint = f"With so little observed, most steps are long forecasts. {hint}"
    elif missing.iloc[-1]:
        hint = f"A gap at the end is a forecast. {hint}"
    return (
        f"**Missing values take the MSPE to {worst['exact']:,.2f}.** Truncated at m = {setup.m}, "
        f"the filter claims {worst['claimed']:,.2f} there but achieves {worst['achieved']:,.2f}."
        f" {hint}"
    )


def _show_forecasts(setup: Setup) -> None:
    n, steps = setup.n, setup.steps
    long, short = (
        work.compute(
            "Forecasting…", sample_forecast, each, n, steps, gaps=setup.gaps, seed=setup.seed
        )
        for each in (setup.model, setup.twin)
    )
    cut = setup.model.forecast(long["value"].iloc[:n], steps, m=setup.m)
    own, twin = figures.paths(long, short, cut)
    left, right = st.columns(2)
    with left:
        caption = (
            "Raise d, and the forecast takes longer to return to the mean 0. The truncated one is "
            f"there after m = {setup.m} steps."
        )
        charts.show(own, "A path of this model, and its forecast", caption)
    with right:
        caption = (
            f"It {setup.twin_caption}, and uses the same random numbers. "
            "Its forecast returns to the mean exponentially."
        )
        charts.show(twin, "For comparison", caption, result=setup.twin_label)
