"""Ocker's simulation study, beside the values that the thesis prints."""

from typing import Any

import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import charts, controls, layout, model_controls, work
from lmcore.dashboard.kit.text import plain
from lmcore.dashboard.kit.widgets import Widgets
from lmcore.plots.figures import spr as figures
from lmcore.scenes.spr.analysis import Analysis, arguments
from lmcore.scenes.spr.sources import choose_covariate, model_code
from lmcore.spr.covariates import COVARIATE_MODELS
from lmcore.spr.methods import METHODS
from lmcore.spr.study import THESIS_METHODS, THESIS_MODEL, Study, printed_means, run_study

_LIVE_WORK = 30 * 300 * 30**2  # replications × n × m²: the view that the tab opens on
# Axes and tables cannot draw a subscript.
_SYMBOLS = {"alpha": "α", "d": "d", "sigma_eps": "noise σ", "sigma_omega": "shock σ"}
_TITLES = {
    "d": "Memory d",
    "alpha": "Trend α",
    "sigma_eps": "Noise in y",
    "sigma_omega": "Shocks to β",
}


def show(analysis: Analysis) -> None:
    simulation = analysis.source.truth
    truth, n = (simulation.model, len(simulation.beta)) if simulation else (THESIS_MODEL, 300)
    with st.sidebar:
        shown = simulation.covariate if simulation else choose_covariate(Widgets())
        design: dict[str, Any] = _choose_design(shown) | {"n": n}
    size = design["replications"] * len(design["covariates"]) * n * max(design["m"], 30) ** 2
    live = size <= _LIVE_WORK and not (truth.ar or truth.ma)
    seed = simulation.seed if simulation else 1

    study = work.study("Run the study", run_study, truth, **design, seed=seed, live=live)
    if study is None:
        st.markdown("**The means that the thesis prints (Tables 6.2 and 6.3)**")
        layout.show_table(_wide(printed_means().to_frame("printed")), "printed", "%.4f")
        return
    summary = study.summary()
    st.caption(_description(study, design, shown))
    for pair in (("d", "alpha"), ("sigma_eps", "sigma_omega")):
        for column, parameter in zip(st.columns(2), pair, strict=True):
            with column:
                _boxes(study, summary, shown, parameter)
    _tables(study, summary)
    call = f"lmcore.spr.run_study(truth, {arguments(design)}, seed={seed})"
    layout.show_code(
        f"truth = {model_code(truth)}",
        f"study = {call}",
        "print(study.summary())",
        "d = study.summary().xs('d', level='parameter')",
        charts.code("curves(d[['mean', 'true']], title='d')"),
    )


def _choose_design(shown: int) -> dict[str, Any]:
    replications = controls.choice(
        "replications",
        "Replications",
        (10, 30, 100, 300, 1000),
        30,
        help="Samples for each covariate model. The thesis has 1,000.",
        style="slider",
    )
    explanation = "Fills the whole of Tables 6.2 and 6.3. The box plots follow the chosen model."
    every = controls.toggle("all_models", "All five covariate models", help=explanation)
    covariates = list(COVARIATE_MODELS) if every else [shown]
    return {"covariates": covariates, "replications": replications, "m": model_controls.m_slider()}


def _description(study: Study, design: dict[str, Any], shown: int) -> str:
    words = (
        f"{design['replications']:,} complete samples of n = {design['n']:,} from covariate model "
        f"{shown}, with m = {design['m']}. The exact filter has the likelihood of the thesis's "
        "full innovations."
    )
    if study.truth == THESIS_MODEL:
        return f"{words} The thesis states neither n nor m."
    return f"{words} The model in the sidebar is not the thesis's, so no printed values are shown."


def _boxes(study: Study, summary: pd.DataFrame, model: int, parameter: str) -> None:
    chosen = study.estimates.query("covariate == @model and parameter == @parameter")
    if chosen.empty:
        return
    cells = summary.xs((model, parameter), level=("covariate", "parameter"))
    figure = figures.sampling_distributions(chosen, cells, _SYMBOLS[parameter])
    best = cells.loc["exact"] if "exact" in cells.index else cells.iloc[0]
    caption = f"{METHODS[best.name]}: mean {best['mean']:.3g}, sd {best['sd']:.2g}."
    charts.show(figure, _TITLES[parameter], caption)


def _tables(study: Study, summary: pd.DataFrame) -> None:
    values = summary.rename(columns={"mean": "computed", "mc_error": "Monte Carlo error"})
    st.markdown("**Mean estimates (Tables 6.2 and 6.3), ± their Monte Carlo errors**")
    layout.show_table(_wide(values[["printed", "computed", "Monte Carlo error"]]), "study", "%.4f")
    if study.truth == THESIS_MODEL:
        st.caption(
            "Not every printed value reproduces. The largest difference is d by OLS under model 1: "
            "that z keeps changing sign, which hides the memory of β from the residuals."
        )
    if len(study.failures):
        first = plain(study.failures["error"].iloc[0])
        st.warning(f"{len(study.failures):,} fits failed and are left out. The first: {first}")


def _wide(values: pd.DataFrame) -> pd.DataFrame:
    """A row for each covariate model and method; the columns of `values` under each parameter."""
    wide = values.dropna(axis=1, how="all").unstack("parameter")
    rows = [(model, method) for model in COVARIATE_MODELS for method in THESIS_METHODS]
    columns = [(kind, name) for name in _SYMBOLS for kind in values.columns]
    wide = wide.loc[[r for r in rows if r in wide.index], [c for c in columns if c in wide]]
    signs = {"printed": "{} printed", "computed": "{}", "Monte Carlo error": "{} ±"}
    wide.columns = [signs[kind].format(_SYMBOLS[name]) for kind, name in wide.columns]
    labels = [f"{model}: {METHODS[method]}" for model, method in wide.index]
    return wide.set_axis(pd.Index(labels, name="Model and method"))
