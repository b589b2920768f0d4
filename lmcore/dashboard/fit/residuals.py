"""Does the model leave only white noise?"""

import streamlit as st

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, controls, layout, work
from lmcore.dashboard.kit.text import p_value
from lmcore.plots.figures import residuals as figures
from lmcore.results.diagnostics import Diagnostics, diagnose
from lmcore.results.fit import internals
from lmcore.results.summary import lags_to_test


def show(analysis: Analysis) -> None:
    fitted = analysis.fit
    with st.sidebar:
        fewest = len(fitted.spec.arma_names) + 2
        usual = lags_to_test(internals(fitted))
        most = min(max(100, usual), len(fitted.series) // 2)
        explanation = "How many autocorrelations are drawn and tested."
        lags = controls.slider("lags", "Lags", fewest, most, usual, help=explanation)
    found = work.compute("Checking the residuals…", diagnose, fitted, lags)
    test = found.ljung_box.iloc[-1]
    reading = (
        "no sign of structure left"
        if test["p_value"] >= 0.05
        else "structure is left: raise p or q"
    )
    st.markdown(
        f"Ljung-Box Q({lags}) = {test['statistic']:.2f} on {test['df']:.0f} degrees of freedom, "
        f"{p_value(test['p_value'])}: **{reading}**."
    )

    caption = "One-step errors over their standard errors. About 1 in 20 should cross the lines."
    charts.show(figures.through_time(found), "Residuals", caption, zoom=True)

    left, right = st.columns(2)
    with left:
        _correlations(found, "acf", "Bars beyond the lines are memory missed.")
        caption = "Ends that leave the line are tails heavier than the intervals assume."
        charts.show(figures.quantiles(found, internals(fitted).params.shocks), "Q-Q plot", caption)
    with right:
        _correlations(found, "pacf", "A long bar at lag k suggests p = k.")
        caption = "Points below the line reject white noise."
        charts.show(figures.p_values(found), "Ljung-Box tests", caption)
    layout.download_table(found.residuals.to_frame("Standardised residual"), "residuals")
    layout.show_code(
        analysis.code,
        "print(fit.residuals)",
        f"print(fit.ljung_box({lags}))",
        charts.code(f"residuals(fit, {lags})"),
    )


def _correlations(found: Diagnostics, column: str, caption: str) -> None:
    if found.correlations[column].hasnans:
        caption += " The gaps leave some lags without an estimate."
    charts.show(figures.correlations(found, column), figures.CORRELATIONS[column], caption)
