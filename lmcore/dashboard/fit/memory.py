"""Is it really long memory? The estimators that assume no model, beside the fit."""

import pandas as pd
import streamlit as st

from lmcore import memory
from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, controls, layout, work
from lmcore.dashboard.kit.text import p_value, plain
from lmcore.memory import band
from lmcore.plots.figures import memory as figures
from lmcore.results.fit import Fit

# For each column of an estimate's points: how the slope gives d.
_SLOPES = {
    "periodogram": "−2d",
    "variance_of_means": "2d − 1",
    "rescaled_range": "d + ½",
    "fluctuation": "d + ½",
}
_COLUMNS = {"std_err": "Standard error", "lower": "Lower 95%", "upper": "Upper 95%"}


def show(analysis: Analysis) -> None:
    fitted = analysis.fit
    series = fitted.errors
    n = len(series.loc[series.first_valid_index() : series.last_valid_index()])
    with st.sidebar:
        bandwidth, method = _choose(n)
    lags = min(60, n // 4)
    code = [f"print(lmcore.memory.against_fit(fit, {lags}).correlations)"]
    # A series too short for the estimators can still be set beside its model.
    with layout.refusals():
        _evidence(fitted, series, bandwidth, method)
        code += [
            f"found = lmcore.memory.assess(fit.errors, bandwidth={bandwidth}, gaps='interpolate')",
            "print(found.verdict, found.table(), found.lo, found.qu, sep='\\n')",
            charts.code("memory(found)"),
        ]
    _against_model(fitted, work.compute("Comparing…", memory.against_fit, fitted, lags))
    layout.show_code(analysis.code, *code)


def _choose(n: int) -> tuple[int, str]:
    controls.reset_when(n, "bandwidth")
    bandwidth = controls.slider(
        "bandwidth",
        "Bandwidth",
        band.MIN_BANDWIDTH,
        min(int(n**0.85), band.highest_bandwidth(n)),
        band.default_bandwidth(n),
        help="How many of the lowest frequencies the spectral estimators use. More gives a "
        "narrower interval, but lets short-run dynamics bias it.",
    )
    explanation = "Whose straight line to draw."
    method = controls.choice(
        "log_log", "Log-log plot", memory.METHODS, "local_whittle", help=explanation
    )
    return bandwidth, method


def _evidence(fitted: Fit, series: pd.Series, bandwidth: int, method: str) -> None:
    found = work.compute(
        "Estimating d…", memory.assess, series, bandwidth=bandwidth, gaps="interpolate"
    )
    st.markdown(f"**Without a model.** {plain(found.verdict)}")
    if fitted.spec.events:
        st.caption(
            "The model's shifts and outliers are taken out first. Remove them to "
            "see what they do to these estimates."
        )
    layout.show_warnings(found.warnings)
    curve = work.compute("Trying bandwidths…", memory.d_by_bandwidth, series, gaps="interpolate")
    left, right = st.columns(2)
    with left:
        _all_estimates(found, fitted)
    with right:
        _by_bandwidth(curve, bandwidth, fitted.model.d)
    left, right = st.columns(2)
    with left:
        _log_log(found.estimates[method], memory.METHODS[method])
    with right:
        _qu(found.qu)
    lo = found.lo
    st.markdown(
        f"Lo's modified R/S test **{'rejects' if lo.rejects else 'does not reject'}** short memory "
        f"(V = {lo.statistic:.2f} with {lo.lags} lags, {p_value(lo.p_value)}). It misses much true "
        "long memory, so it has no say in the verdict."
    )
    table = found.table().rename(index=dict(memory.METHODS), columns=_COLUMNS)
    with st.expander("The estimates as a table"):
        layout.show_table(table.drop(columns="note").rename_axis("Method"), "memory", "%.3f")
        for name, note in table["note"][table["note"] != ""].items():
            st.caption(f"**{name}.** {plain(note)}")


def _all_estimates(found: memory.Assessment, fitted: Fit) -> None:
    biases = " ".join(found.estimates[method].warnings[0] for method in ("rs", "modified_rs"))
    caption = f"95% intervals where theory gives one. {biases}"
    charts.show(figures.all_estimates(found, fitted), "Every estimate of d", caption)


def _by_bandwidth(curve: pd.DataFrame, bandwidth: int, fitted_d: float) -> None:
    caption = (
        "True long memory gives a level stretch. A rise to the right is short-run dynamics; a "
        "fall suggests level shifts or a trend."
    )
    charts.show(figures.by_bandwidth(curve, bandwidth, fitted_d), "d against bandwidth", caption)


def _log_log(estimate: memory.MemoryEstimate, name: str) -> None:
    slope = _SLOPES[estimate.points.columns[1]]
    caption = f"The line's slope is {slope}; a bend speaks against one d. The sidebar has others. "
    caption += plain(" ".join(estimate.warnings))
    charts.show(figures.log_log(estimate), f"{name}: log-log plot", caption)


def _qu(test: memory.QuTest) -> None:
    critical = test.critical_values[0.05]
    reading = "**rejects** one power law" if test.rejects else "**finds no sign** of level shifts"
    caption = f"W = {test.statistic:.2f} against {critical}: the test {reading}. "
    caption += " ".join(test.warnings)
    charts.show(figures.qu_score(test), "Qu's test for spurious long memory", caption)


def _against_model(fitted: Fit, comparison: memory.Comparison) -> None:
    of = " of the changes" if fitted.diff else ""
    left, right = st.columns(2)
    with left:
        caption = "Removing the mean removes some memory, so judge the bars by the dashed line."
        charts.show(
            figures.correlogram(comparison, "acf"), f"Sample ACF{of} against the fit", caption
        )
    with right:
        caption = (
            "Under fractional noise it falls like d/lag. Early bars off the line call for p or q."
        )
        charts.show(
            figures.correlogram(comparison, "pacf"), f"Sample PACF{of} against the fit", caption
        )
    caption = "Long memory keeps rising to the left. Crowded frequencies are averaged."
    if fitted.series.hasnans:
        caption += " Gaps are bridged by straight lines, which lowers the right end."
    charts.show(figures.periodogram(comparison), f"Periodogram{of} against the fit", caption)
