"""What stands below the empty drop zone: a sample file, and what will happen to a file."""

from functools import cache

import streamlit as st

from lmcore import datasets
from lmcore.dashboard.kit import controls, upload

_SAMPLE = "mauna-loa-co2.csv"
_STEPS = {
    ":material/table_view: 1. The file is read": "Dates, separators, decimal commas and codes for "
    "missing values are recognised. You see each decision, and can overrule it.",
    ":material/auto_awesome: 2. A model is chosen": "With its transform, trend, seasons and "
    "memory, and a reason for each. One click lets you adjust it by hand.",
    ":material/show_chart: 3. You get the answers": "A forecast with intervals, the gaps filled, "
    "a test on data that the model has not seen, and a report to take away.",
}


def show() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.button("Try a sample file", on_click=upload.hold, args=(_SAMPLE, _sample()))
        st.download_button(
            "Download it",
            _sample(),
            _SAMPLE,
            "text/csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
        st.caption("Weekly CO2 at Mauna Loa (Keeling and Whorf): a date and a value on each line.")
        st.button("Try a file of several series", on_click=_hold_several)
    st.markdown("**What will happen**")
    for column, (title, words) in zip(st.columns(3, border=True), _STEPS.items(), strict=True):
        column.markdown(title)
        column.caption(words)


def _hold_several() -> None:
    upload.hold("rates.csv", datasets.load_stacked().to_csv(index=False).encode())
    controls.set_values({"tab": "all"})


@cache
def _sample() -> bytes:
    return datasets.load("co2").rename("CO2 (ppm)").to_csv().encode()
