"""The comparison with a constant coefficient."""

import streamlit as st

from lmcore.dashboard.kit import charts, controls, layout, work
from lmcore.dashboard.kit.text import SIGMA_OMEGA
from lmcore.plots.figures import spr as figures
from lmcore.scenes.spr.analysis import Analysis, arguments
from lmcore.spr.comparison import Comparison, compare_with_constant
from lmcore.spr.fitting import fit_spr

_LIVE_POINTS = 100_000  # time points in all the simulated samples together
_NAMES = {"varying": "Varying β", "constant": "Constant β (OLS)"}


def show(analysis: Analysis) -> None:
    with st.sidebar:
        samples = controls.choice(
            "samples",
            "Bootstrap samples",
            (19, 99, 199, 499, 999),
            99,
            help="The smallest p-value that the test can give is 1 / (samples + 1).",
            style="slider",
        )
    source = analysis.source
    data, order = (source.y, source.z, source.exog), {"p": analysis.fit.p, "q": analysis.fit.q}
    live = samples * len(source.y) <= _LIVE_POINTS and not any(order.values())
    comparison = work.study(
        "Run the bootstrap", compare_with_constant, *data, **order, replications=samples, live=live
    )
    if comparison is None:
        samples, varying = 0, analysis.fit
        if not analysis.options["beta_mean"]:
            varying = work.compute("Fitting…", fit_spr, *data, **order, beta_mean=True)
        comparison = Comparison(varying, analysis.constant)
    st.markdown(comparison.verdict())
    if samples:
        _null_distribution(comparison)
    table = comparison.table.rename(index=_NAMES).rename_axis("Model")
    layout.show_table(table.set_axis(["Log-likelihood", "AIC", "BIC"], axis=1), "criteria", "%.2f")
    st.caption(
        "Lower AIC is better. Both models estimate the mean of β here, so that one is a special "
        "case of the other. The constant model has independent errors of one size: correlated or "
        "uneven errors count against it too."
    )
    call = (
        f"lmcore.spr.compare_with_constant(y, z, exog, {arguments(order)}, replications={samples})"
    )
    layout.show_code(
        source.code,
        f"test = {call}",
        "print(test.verdict())",
        "print(test.table)",
        charts.code("spr(test)"),
    )


def _null_distribution(comparison: Comparison) -> None:
    caption = (
        f"{SIGMA_OMEGA} cannot fall below zero, so many samples give a ratio of exactly 0, and the "
        "χ² curve does not apply. The p-value is the bootstrap curve's height at the observed "
        "ratio."
    )
    figure = figures.null_distribution(comparison)
    charts.show(figure, "What a constant coefficient would produce", caption)
