"""Compiles the kernels in the background while the first page is read."""

import threading

import numpy as np
import streamlit as st

from lmcore.applications.spr.fitting import fit_spr
from lmcore.estimation.fitting import fit
from lmcore.model import Arfima


def start() -> None:
    _compilation()


def wait() -> None:
    """Hold a page that needs the filter, and say why."""
    ready = _compilation()
    if not ready.is_set():
        message = "Compiling the filter. The first start takes about 20 seconds; later ones do not."
        with st.session_state["_corner"], st.spinner(message, show_time=True):
            ready.wait()


@st.cache_resource(show_spinner=False)
def _compilation() -> threading.Event:
    ready = threading.Event()
    threading.Thread(target=_exercise_kernels, args=(ready,), daemon=True).start()
    return ready


def _exercise_kernels(ready: threading.Event) -> None:
    try:
        model = Arfima(0.2)
        y = model.simulate(100, seed=1)
        model.loglike(y)
        y[7] = np.nan
        fitted = fit(y, diff=0)
    finally:
        ready.set()
    # No page needs these for its first chart.
    fitted.impute()
    model.pacf(3)
    fit(y, diff=0, method="sparse_ar")
    fit_spr(y, np.cos(np.arange(100.0)))
