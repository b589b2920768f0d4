"""The Fit page's presets, and the fit that its views share."""

from dataclasses import dataclass, replace

import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard.fit import marking
from lmcore.dashboard.kit import fit_text, modelling, picker, spec_controls, work
from lmcore.dashboard.kit.controls import Preset
from lmcore.dashboard.kit.picker import Selection
from lmcore.estimation.estimators import METHODS
from lmcore.results.fit import Fit

PRESETS = {
    "nile": Preset("Nile: the classic long memory", {"series": "nile", "method": "reml"}),
    "aswan": Preset(
        "Aswan: memory, or one shift?", {"series": "aswan", "model": "auto", "tab": "explanations"}
    ),
    "returns": Preset(
        "Daily returns: calm and storm",
        {"series": "pound_daily_1980s", "shocks": "volatile", "method": "reml"},
    ),
    "co2": Preset("CO2: a trend, a season and gaps", spec_controls.CO2),
    "ozone": Preset("Ozone: real gaps, through a log", {"series": "ozone", "method": "reml"}),
    "no_memory": Preset(
        "Nile: what if d were 0?",
        {"series": "nile", "what_if": True, "if_d": 0.0, "if_phi": 0.57, "method": "reml"},
    ),
    "nonstationary": Preset(
        "T-bill rate: d above 0.5",
        {"series": "tbill", "transform": "none", "q": 1, "method": "reml"},
    ),
    "franc": Preset(
        "Franc: Palma and Chan's fit",
        {"series": "franc", "range": "1971-01-01..1994-08-01", "p": 1, "q": 1, "tab": "estimates"},
    ),
}


@dataclass(frozen=True, eq=False)
class Analysis:
    selection: Selection
    fit: Fit
    code: str  # defines `y` and `fit`

    @property
    def unit(self) -> str:
        """Of the data."""
        return self.selection.source.unit

    @property
    def scale_unit(self) -> str:
        """Of the values that the model describes."""
        return fit_text.scale_unit(self.fit.spec.transform, self.unit)

    @property
    def is_saved(self) -> bool:
        """A saved fit has no controls that a button could set."""
        return self.selection.source.name == "saved"

    @property
    def true_d(self) -> float | None:
        truth = self.selection.source.truth
        return truth.d if truth and not self.fit.spec.transform else None

    def named_fit(self) -> Fit:
        """For a file that leaves the page, where only the series' name can give its unit."""
        return replace(self.fit, series=self.fit.series.rename(self.unit))


def choose_analysis() -> Analysis:
    selection = picker.choose_series()
    y, exog = selection.series, selection.exog
    spec, fitted, automatic = modelling.choose_model(selection, list(METHODS))
    call = modelling.fit_call(spec, "y", exog)
    if fitted is not None:
        return Analysis(
            selection, fitted, f"{selection.code}\nfit = {automatic}\n# It chose {call}"
        )
    try:
        fitted = work.compute("Fitting…", modelling.estimate, spec, y, exog)
    except InputError:  # perhaps of an event that a click has added
        with st.container(horizontal=True):
            marking.offer_removal(spec, y.index)
        raise
    return Analysis(selection, fitted, f"{selection.code}\nfit = {call}")
