"""Where y, z and the known inputs come from, unless the scene simulates them."""

import numpy as np
import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import controls, picker
from lmcore.dashboard.kit.text import plain
from lmcore.dashboard.kit.upload import columns_held, uploaded_table
from lmcore.scenes.spr.sources import Source
from lmcore.timeline.series import time_label

_ORIGINS = {"simulate": "Simulate", "tbill": "T-bill", "upload": "Upload"}


def choose_source() -> Source | None:
    """None for a simulation."""
    with st.sidebar:
        origin = controls.choice(
            "data",
            "Data",
            _ORIGINS,
            "upload" if picker.is_upload_chosen() and columns_held() > 1 else "simulate",
            help="Draw from the model, regress the US Treasury-bill rate on inflation, or take y "
            "and z from the columns of your own file.",
            style="buttons",
        )
    return None if origin == "simulate" else _tbill() if origin == "tbill" else _upload()


def _tbill() -> Source:
    z = picker.load_example("us_inflation")
    y = picker.load_example("tbill").reindex(z.index)
    st.sidebar.caption(
        f"The 3-month Treasury-bill rate (y) on the same month's US inflation (z), "
        f"{z.index[0].year} to {z.index[-1].year}. Federal Reserve Board; Bureau of Labor "
        "Statistics."
    )
    code = (
        'z = lmcore.datasets.load("us_inflation")\n'
        'y = lmcore.datasets.load("tbill").reindex(z.index)\n'
        "exog = None"
    )
    return Source(y, z, None, "T-bill rate, %", "Inflation, %", code)


def _upload() -> Source:
    upload = uploaded_table()
    table, columns = upload.frame, list(upload.frame.columns)
    if len(columns) < 2:
        raise InputError(
            f"A regression needs two columns of numbers, y and z, and {upload.name} has one."
        )
    with st.sidebar:
        explanation = "The column to be explained."
        y = controls.choice("y", "Response y", columns, upload.default_column, help=explanation)
        columns.remove(y)
        z = controls.choice("z", "Covariate z", columns, help="The column whose effect may drift.")
        columns.remove(z)
        explanation = "Further columns, each with a constant coefficient. They must have no gaps."
        inputs = controls.choices("inputs", "Known inputs", columns, help=explanation)
    code = [upload.code]
    both = np.flatnonzero(table[y].notna() & table[z].notna())
    if len(both) and both[-1] + 1 - both[0] < len(table):
        table = table.iloc[both[0] : both[-1] + 1]
        code.append(f"table = table.iloc[{both[0]}:{both[-1] + 1}]")
        first, last = (plain(time_label(table.index[end])) for end in (0, -1))
        st.sidebar.caption(f"y and z overlap from {first} to {last}, which is the part used.")
    exog_code = f"table[{inputs!r}]" if inputs else None
    code.append(f"y, z, exog = table[{y!r}], table[{z!r}], {exog_code}")
    return Source(table[y], table[z], table[inputs] if inputs else None, y, z, "\n".join(code))
