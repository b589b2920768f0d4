"""Fit a model to a series, check it, and forecast."""

import streamlit as st

from lmcore.dashboard.fit import (
    accuracy,
    all_series,
    autoregression,
    components,
    estimates,
    explanations,
    forecast,
    likelihood,
    marking,
    memory,
    order,
    report,
    residuals,
    saved,
)
from lmcore.dashboard.fit.analysis import PRESETS, choose_analysis
from lmcore.dashboard.kit import controls, findings, fit_text, layout, modelling, tab_groups

GROUPS: dict[str, tab_groups.Views] = {
    "Forecast": {"forecast": ("Forecast", forecast.show)},
    "Is it long memory?": {
        "explanations": ("Explanations", explanations.show),
        "memory": ("Without a model", memory.show),
        "likelihood": ("Likelihood", likelihood.show),
    },
    "The model": {
        "components": ("Components", components.show),
        "estimates": ("Estimates", estimates.show),
        "order": ("Order", order.show),
        "autoregression": ("Autoregression", autoregression.show),
    },
    "Checks": {
        "residuals": ("Residuals", residuals.show),
        "accuracy": ("Accuracy", accuracy.show),
    },
}

layout.tighten()
title, corner = st.columns([7, 2], vertical_alignment="center")
with title:
    layout.heading("Fit", "Estimate the memory of a series, gaps and all, and forecast it.")
if (analysis := saved.opened()) is None:
    controls.presets(PRESETS)
    controls.open_on({"method": "reml"})  # whose intervals allow for the error of the estimates
    analysis = choose_analysis()
st.markdown(f"**{fit_text.qualified(analysis.fit.spec.transform, analysis.fit.verdict())}**")
with modelling.show_choice(analysis.fit, adjustable=not analysis.is_saved):
    if not analysis.is_saved:
        marking.offer_removal(analysis.fit.spec, analysis.fit.series.index)
findings.show(analysis.fit, analysis.fit.spec, None if analysis.is_saved else analysis.selection)
tab_groups.show_groups(GROUPS | all_series.group(analysis), analysis)
with corner.container(horizontal_alignment="right"):
    report.offer(analysis)
saved.offer(analysis)
