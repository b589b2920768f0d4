"""What gaps do to a real series, and what to do about them."""

from contextlib import suppress

import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import controls, layout, modelling, picker
from lmcore.dashboard.kit.stage import Stage, view_of
from lmcore.dashboard.missing.around import choose_data, in_window, offer_long_record, show_findings
from lmcore.dashboard.missing.presets import available_presets
from lmcore.scenes.missing import estimates, forecasts, imputation, periods, predictions
from lmcore.scenes.missing.case import choose_case

VIEWS = {
    "predictions": ("Predictions", in_window(predictions.scene)),
    "imputation": ("Fill the gaps", in_window(imputation.scene)),
    "estimates": ("Exact against shortcuts", view_of(estimates.scene)),
    "forecasts": ("Forecast changes", in_window(forecasts.scene)),
    "periods": ("By period", view_of(periods.scene)),
}

layout.tighten()
layout.heading("Missing data", "Predict through gaps, fill them, and see what they cost.")
controls.presets(available_presets())
controls.open_on({"method": "reml"})  # whose intervals allow for the error of the estimates
selection = picker.choose_series()
stage = Stage()
data = choose_data(selection)
modelling.show_choice(data.automatic)
doubts = st.container()
layout.show_views(VIEWS, stage, data)
with suppress(InputError):  # the open tab has shown it
    case = choose_case(stage.ask, data)
    with doubts:
        show_findings(case, selection)
    offer_long_record(case)
