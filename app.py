"""Entry point: `streamlit run app.py`."""

import streamlit as st

from lmcore.dashboard import SHELL, warmup

# Navigation lives in the shell: declared here, beside pages/, it would break deep links.
app = st.App(str(SHELL), lifespan=warmup.lifespan)
