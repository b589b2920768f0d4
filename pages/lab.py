"""Try the estimators on samples from a known model."""

import streamlit as st

from lmcore.dashboard import controls, layout
from lmcore.dashboard.lab import innovations, published, results, yen
from lmcore.dashboard.lab.setup import PRESETS

VIEWS = {
    "accuracy": ("Accuracy", results.show_distributions),
    "intervals": ("Intervals", results.show_intervals),
    "published": ("Published tables", published.show),
    "innovations": ("Innovations against m", innovations.show),
    "yen": ("Forecasting the yen", yen.show),
}

layout.heading("Estimator lab", "Choose the truth, draw many samples, and see who finds it.")
with st.sidebar:
    controls.presets(PRESETS)
name, tab = controls.tabs({name: title for name, (title, _) in VIEWS.items()})
with tab, layout.refusals():
    VIEWS[name][1]()
