"""Compiles the kernels in the background while the first page is read."""

import threading

import numpy as np
import streamlit as st

from lmcore.estimation.fitting import fit
from lmcore.model import Arfima


def start() -> None:
    _compilation()


def wait() -> None:
    """Hold a page that needs the kernels, and say why."""
    thread = _compilation()
    if thread.is_alive():
        message = "Compiling the filter. The first start takes about 20 seconds; later ones do not."
        with st.session_state["_corner"], st.spinner(message, show_time=True):
            thread.join()


@st.cache_resource(show_spinner=False)
def _compilation() -> threading.Thread:
    thread = threading.Thread(target=_exercise_kernels, daemon=True)
    thread.start()
    return thread


def _exercise_kernels() -> None:
    model = Arfima(0.2)
    y = model.simulate(60, seed=1)
    model.loglike(y)
    model.pacf(3)
    y[7] = np.nan
    fit(y, diff=0).impute()
