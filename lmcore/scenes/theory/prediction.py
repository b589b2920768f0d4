"""The first screen: prediction error through the gaps, and a path with its forecast."""

import pandas as pd

from lmcore.plots.figures import prediction as figures
from lmcore.scenes.kit import gap_controls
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
from lmcore.theory.paths import sample_forecast
from lmcore.theory.prediction_error import mspe_curves


def scene(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    explanation = "Off, the axis stays still while a slider moves. On, small effects show."
    close_up = ask.toggle("close_up", "Fit the error axis to the curves", help=explanation)
    curves = mspe_curves(setup.model, setup.gaps, setup.n, m=setup.m)
    yield _errors(setup, curves, close_up)
    yield _forecasts(setup)
    yield Text(
        "- **Exact** is the best prediction from the values seen since time 0. It starts at "
        "$\\sigma_y^2$ = Var(y), the variance of the series, and falls towards "
        "$\\sigma_\\varepsilon^2$ = Var(ε), that of one new shock.\n"
        "- **Infinite past** is the theory: it also knows everything before time 0.\n"
        f"- The **truncated** filter remembers only m = {setup.m} shocks. It **claims** the error "
        "that it would have if that were the whole model, which is often close to the theory. "
        "What it **achieves** under the true model is never better than exact."
    )
    table = curves.rename(columns=figures.CURVES | {"missing": "Missing"})
    yield Table(table, "mspe", "%.6f", "The numbers")
    path = f"{setup.n}, {setup.steps}, gaps=gaps, seed={setup.seed}"
    yield Code(
        setup.code,
        f"gaps = {gap_controls.code(setup.gaps)}",
        f"print(lmcore.theory.mspe_curves(model, gaps, {setup.n}, m={setup.m}))",
        f"for each in (model, twin):\n    print(lmcore.theory.sample_forecast(each, {path}))",
        chart_code(f"mspe(model, gaps, {setup.n}, m={setup.m})"),
    )


def _errors(setup: Setup, curves: pd.DataFrame, close_up: bool) -> Chart:
    figure = figures.mspe(curves, setup.variance, close_up=close_up)
    title = "Mean square error of the one-step prediction (MSPE)"
    hint = "Move d or m, or drag on the chart to place the gap."
    brush = gap_controls.brush(pd.RangeIndex(setup.n))
    return Chart(figure, title, _reading(setup, curves), hint=hint, brush=brush)


def _reading(setup: Setup, curves: pd.DataFrame) -> str:
    missing, remark = curves["missing"], ""
    after_gap = curves[missing.shift(fill_value=False)]
    if missing.all():
        return "Nothing is observed, so the exact error stays at Var(y)."
    if after_gap.empty:
        cause = "Only the last value is" if missing.any() else "Nothing is"
        return f"{cause} missing, so the curves show the start-up alone."
    if missing.iloc[0] and not missing[missing.cummin().sum() :].any():
        return "A gap at the start only delays the start-up: there is no past to lose."
    worst = after_gap.loc[after_gap["infinite_past"].idxmax()]
    if missing.mean() > 0.9:
        remark = " With so little observed, most steps are long forecasts."
    elif missing.iloc[-1]:
        remark = " A gap at the end is a forecast."
    return (
        f"**Missing values take the MSPE to {worst['exact']:,.2f}.** Truncated at m = {setup.m}, "
        f"the filter claims {worst['claimed']:,.2f} there but achieves {worst['achieved']:,.2f}."
        f"{remark}"
    )


def _forecasts(setup: Setup) -> Row:
    n, steps = setup.n, setup.steps
    long, short = (
        sample_forecast(each, n, steps, gaps=setup.gaps, seed=setup.seed)
        for each in (setup.model, setup.twin)
    )
    cut = setup.model.forecast(long["value"].iloc[:n], steps, m=setup.m)
    own, twin = figures.paths(long, short, cut)
    caption = (
        "The larger d, the longer the forecast takes to return to the mean 0. The truncated one is "
        f"there after m = {setup.m} steps."
    )
    left = Chart(own, "A path of this model, and its forecast", caption)
    caption = (
        f"It {setup.twin_caption}, and uses the same random numbers. "
        "Its forecast returns to the mean exponentially."
    )
    return Row([left, Chart(twin, "For comparison", caption, result=setup.twin_label)])
