"""The offer to download the scene on a page as one file."""

from functools import partial

import streamlit as st

from lmcore.dashboard.kit import settings
from lmcore.scenes.kit.document import MOST_BYTES, MOST_SLIDERS, as_document
from lmcore.scenes.kit.scene import Scene

_SECONDS = 10  # of the server's processor, for one file


def offer(scene: Scene) -> None:
    sliders, page = scene.sliders, settings.current().page
    with st.popover("Download this view", icon=":material/present_to_all:", type="tertiary"):
        keys = st.multiselect(
            "Sliders to keep",
            list(sliders),
            list(sliders)[:1],
            lambda key: sliders[key].label,
            key=f"take away {page} {list(sliders)}",
            max_selections=MOST_SLIDERS,
            help="The other controls stay as they are now. Two sliders take longer steps.",
        )
        st.caption(
            f"One HTML file of at most {MOST_BYTES / 1e6:g} MB, with these charts and sentences, "
            "and so with the data that they draw. It works offline and in an iframe, and takes "
            "some seconds to make."
        )
        st.download_button(
            "Download as HTML",
            partial(as_document, scene, keys, f"lmcore: {page}", seconds=_SECONDS),
            file_name=f"{page}.html",
            mime="text/html",
            key="download view",
            on_click="ignore",
            type="primary",
        )
