"""Hyperbolic against exponential decay, seen in seven ways."""

import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import charts, layout, work
from lmcore.dashboard.theory.setup import Setup
from lmcore.plots.figures import decay as figures
from lmcore.plots.figures.decay import LAGS, LARGEST_SAMPLE
from lmcore.theory.decay import decay_curves, equivalent_sample_size, mean_variance

Pair = tuple[pd.Series, pd.Series]  # of the model, and of its twin


def show_correlation(setup: Setup) -> None:
    curves = _curves(setup)
    acf = (curves[0]["acf"], curves[1]["acf"])
    (first, second), (third, fourth) = st.columns(2), st.columns(2)
    with first:
        caption = (
            f"The ARMA {setup.twin_caption}. At lag 50 it has {acf[1][50]:z.3f} left, and this "
            f"model {acf[0][50]:z.3f}."
        )
        charts.show(figures.acf(*acf, setup.twin), "Autocorrelation", caption)
    with second:
        slope = _slope_caption(setup, "2d − 1", 2 * setup.model.d - 1)
        _show_log_log(setup, acf, "ACF", "Autocorrelation on log-log axes", slope)
    with third:
        _show_pacf(setup, (curves[0]["pacf"], curves[1]["pacf"]))
    with fourth:
        _show_spectrum(setup)
    _show_numbers(curves, ["acf", "pacf"])
    layout.show_code(
        setup.code,
        "for each in (model, twin):",
        f"    print(lmcore.theory.decay_curves(each, {LAGS})[['acf', 'pacf']])",
        "    print(each.spectrum([0.001, 0.01, 0.1, 1.0]))",
        charts.code("decay(model)"),
    )


def show_weights(setup: Setup) -> None:
    curves, d = _curves(setup), setup.model.d
    left, right = st.columns(2)
    with left:
        caption = "The effect of a shock after so many steps. " + _slope_caption(
            setup, "d − 1", d - 1
        )
        psi = (curves[0]["psi"], curves[1]["psi"])
        _show_log_log(setup, psi, "ψ", "ψ weights: how a shock fades", caption)
    with right:
        caption = "The weight of a past value in a prediction. " + _slope_caption(
            setup, "−d − 1", -d - 1
        )
        pi = (curves[0]["pi"], curves[1]["pi"])
        _show_log_log(setup, pi, "π", "π weights: how much the past counts", caption)
    _show_mean_variance(setup)
    _show_numbers(curves, ["psi", "pi"])
    layout.show_code(
        setup.code,
        "for each in (model, twin):",
        f"    print(lmcore.theory.decay_curves(each, {LAGS})[['psi', 'pi']])",
        f"    print(lmcore.theory.mean_variance(each, {LARGEST_SAMPLE}))",
        "    print(lmcore.theory.equivalent_sample_size(each, 1000))",
        charts.code("decay(model)"),
    )


def _curves(setup: Setup) -> list[pd.DataFrame]:
    models = (setup.model, setup.twin)
    return [work.compute("Computing…", decay_curves, model, LAGS) for model in models]


def _slope_caption(setup: Setup, formula: str, slope: float) -> str:
    if setup.model.d == 0:
        return "With d = 0 there is no power law: the curve bends down. Move d to straighten it."
    return f"A power law ends as a straight line, here of slope {formula} = {slope:.2f}."


def _show_log_log(setup: Setup, pair: Pair, name: str, title: str, caption: str) -> None:
    if (pair[0].abs() > figures.FLOORS[name]).sum() < 2:
        st.markdown(f"**{title}**")
        st.info(f"Past lag 1, {name} is zero or nearly so: a log axis has nothing to show. Move d.")
        return
    charts.show(figures.log_log(*pair, setup.twin, name), title, caption)


def _show_pacf(setup: Setup, pair: Pair) -> None:
    caption = "What a value adds once the nearer ones are known. It fades like d / lag."
    charts.show(figures.pacf(*pair, setup.twin), "Partial autocorrelation", caption)


def _show_spectrum(setup: Setup) -> None:
    caption = (
        "Slow swings are on the left. There an ARMA levels off, while this model has slope "
        f"−2d = {0 - 2 * setup.model.d:.2f}."
    )
    charts.show(figures.spectrum(setup.model, setup.twin), "Spectrum", caption)


def _show_mean_variance(setup: Setup) -> None:
    long, short = (mean_variance(model, LARGEST_SAMPLE) for model in (setup.model, setup.twin))
    worth = equivalent_sample_size(setup.model, 1000)
    caption = (
        f"**1,000 values fix the mean as well as {worth:,.0f} independent ones would.** The slope "
        f"ends at 2d − 1 = {2 * setup.model.d - 1:.2f}; for any ARMA, at −1."
    )
    figure = figures.variance_of_mean(long, short, setup.twin)
    charts.show(figure, "Variance of the sample mean", caption)


def _show_numbers(curves: list[pd.DataFrame], names: list[str]) -> None:
    with layout.folded("The numbers") as wanted:
        if wanted:
            table = curves[0][names].join(curves[1][names].add_suffix(" of the ARMA"))
            layout.show_table(table, "-".join(names))
