"""The visitor's own file."""

import io
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from lmcore.dashboard import layout


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    frame: pd.DataFrame  # every numeric column, named by strings, on the regular grid
    default_column: str
    code: str  # a snippet that defines `table` as this frame


def uploaded_table() -> Upload:
    """Call it outside `with st.sidebar`: it draws in the sidebar and on the page itself.

    Until there is a readable file, it ends the page with a request or an InputError.
    """
    if file := st.sidebar.file_uploader("File"):
        st.session_state["_upload"] = (file.name, file.getvalue())
    if "_upload" not in st.session_state:
        layout.wait_for("Choose a file in the sidebar.")
    name, content = st.session_state["_upload"]
    frame = pd.read_csv(io.BytesIO(content), index_col=0)
    code = f"import pandas as pd\ntable = pd.read_csv({name!r}, index_col=0)"
    return Upload(name, frame, frame.columns[0], code)
