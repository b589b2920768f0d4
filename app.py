"""Entry point: `streamlit run app.py`."""

import os

import streamlit as st

from lmcore.dashboard import SHELL, warmup
from lmcore.dashboard.routes import ROUTES

# Before NumPy loads. The matrices are small, and idle BLAS threads spin between the frames of a
# drag, on the processors that the browser needs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Navigation lives in the shell: declared here, beside pages/, it would break deep links.
app = st.App(str(SHELL), lifespan=warmup.lifespan, routes=ROUTES)
