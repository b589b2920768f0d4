"""Hyperbolic against exponential decay, seen in seven ways."""

import pandas as pd

from lmcore.plots.figures import decay as figures
from lmcore.plots.figures.decay import LAGS, LARGEST_SAMPLE
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Notice,
    Parts,
    Row,
    Table,
    chart_code,
)
from lmcore.scenes.theory.setup import Setup, choose_setup
from lmcore.theory.decay import decay_curves, equivalent_sample_size, mean_variance

Pair = tuple[pd.Series, pd.Series]  # of the model, and of its twin


def correlation(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    curves = _curves(setup)
    acf = (curves[0]["acf"], curves[1]["acf"])
    caption = (
        f"The ARMA {setup.twin_caption}. At lag 50 it has {acf[1][50]:z.3f} left, and this "
        f"model {acf[0][50]:z.3f}."
    )
    left = Chart(figures.acf(*acf, setup.twin), "Autocorrelation", caption)
    slope = _slope_caption(setup, "2d − 1", 2 * setup.model.d - 1)
    yield Row([left, _log_log(setup, acf, "ACF", "Autocorrelation on log-log axes", slope)])
    yield Row([_pacf(setup, (curves[0]["pacf"], curves[1]["pacf"])), _spectrum(setup)])
    yield _numbers(curves, ["acf", "pacf"])
    yield Code(
        setup.code,
        "for each in (model, twin):",
        f"    print(lmcore.theory.decay_curves(each, {LAGS})[['acf', 'pacf']])",
        "    print(each.spectrum([0.001, 0.01, 0.1, 1.0]))",
        chart_code("decay(model)"),
    )


def weights(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    curves, d = _curves(setup), setup.model.d
    caption = "The effect of a shock after so many steps. " + _slope_caption(setup, "d − 1", d - 1)
    psi = (curves[0]["psi"], curves[1]["psi"])
    left = _log_log(setup, psi, "ψ", "ψ weights: how a shock fades", caption)
    caption = "The weight of a past value in a prediction. " + _slope_caption(
        setup, "−d − 1", -d - 1
    )
    pi = (curves[0]["pi"], curves[1]["pi"])
    yield Row([left, _log_log(setup, pi, "π", "π weights: how much the past counts", caption)])
    yield _mean_variance(setup)
    yield _numbers(curves, ["psi", "pi"])
    yield Code(
        setup.code,
        "for each in (model, twin):",
        f"    print(lmcore.theory.decay_curves(each, {LAGS})[['psi', 'pi']])",
        f"    print(lmcore.theory.mean_variance(each, {LARGEST_SAMPLE}))",
        "    print(lmcore.theory.equivalent_sample_size(each, 1000))",
        chart_code("decay(model)"),
    )


def _curves(setup: Setup) -> list[pd.DataFrame]:
    models = (setup.model, setup.twin)
    return [decay_curves(model, LAGS) for model in models]


def _slope_caption(setup: Setup, formula: str, slope: float) -> str:
    if setup.model.d == 0:
        return "With d = 0 there is no power law: the curve bends down. Move d to straighten it."
    return f"A power law ends as a straight line, here of slope {formula} = {slope:.2f}."


def _log_log(setup: Setup, pair: Pair, name: str, title: str, caption: str) -> Chart | Notice:
    if (pair[0].abs() > figures.FLOORS[name]).sum() < 2:
        words = f"Past lag 1, {name} is zero or nearly so: a log axis has nothing to show. Move d."
        return Notice(words, title)
    return Chart(figures.log_log(*pair, setup.twin, name), title, caption)


def _pacf(setup: Setup, pair: Pair) -> Chart:
    caption = "What a value adds once the nearer ones are known. It fades like d / lag."
    return Chart(figures.pacf(*pair, setup.twin), "Partial autocorrelation", caption)


def _spectrum(setup: Setup) -> Chart:
    caption = (
        "Slow swings are on the left. There an ARMA levels off, while this model has slope "
        f"−2d = {0 - 2 * setup.model.d:.2f}."
    )
    return Chart(figures.spectrum(setup.model, setup.twin), "Spectrum", caption)


def _mean_variance(setup: Setup) -> Chart:
    long, short = (mean_variance(model, LARGEST_SAMPLE) for model in (setup.model, setup.twin))
    worth = equivalent_sample_size(setup.model, 1000)
    caption = (
        f"**1,000 values fix the mean as well as {worth:,.0f} independent ones would.** The slope "
        f"ends at 2d − 1 = {2 * setup.model.d - 1:.2f}; for any ARMA, at −1."
    )
    figure = figures.variance_of_mean(long, short, setup.twin)
    return Chart(figure, "Variance of the sample mean", caption)


def _numbers(curves: list[pd.DataFrame], names: list[str]) -> Table:
    table = curves[0][names].join(curves[1][names].add_suffix(" of the ARMA"))
    return Table(table, "-".join(names), folded="The numbers")
