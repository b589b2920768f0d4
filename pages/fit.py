"""Fit a model to a series, check it, and forecast."""

import streamlit as st

from lmcore.dashboard import controls, layout
from lmcore.dashboard.fit import accuracy, estimates, forecast, likelihood, order, residuals
from lmcore.dashboard.fit.analysis import PRESETS, choose_analysis

VIEWS = {
    "forecast": ("Forecast", forecast.show),
    "estimates": ("Estimates", estimates.show),
    "order": ("Order", order.show),
    "likelihood": ("Likelihood", likelihood.show),
    "residuals": ("Residuals", residuals.show),
    "accuracy": ("Accuracy", accuracy.show),
}

layout.heading("Fit", "Estimate the memory of a series, gaps and all, and forecast it.")
with st.sidebar:
    controls.presets(PRESETS)
analysis = choose_analysis()
st.markdown(f"**{analysis.fit.verdict()}**")
layout.show_warnings(analysis.fit.warnings)
name, tab = controls.tabs({name: title for name, (title, _) in VIEWS.items()})
with tab, layout.refusals():
    VIEWS[name][1](analysis)
