"""Tabs in two rows: groups, and the views of the open one. The address names only the view."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from lmcore.dashboard.kit import layout
from lmcore.dashboard.kit.binding import remember, resolve
from lmcore.scenes.kit.kinds import among

Views = Mapping[str, tuple[str, Callable[..., None]]]

_STYLE = """<style>
.st-key-tab-view [role="tablist"] { gap: 0.4rem; box-shadow: none; border: 0; }
.st-key-tab-view [role="tablist"]::after, .st-key-tab-view [role="tab"] > :not(:first-child) {
    display: none; }
.st-key-tab-view [role="tab"] { height: 1.8rem; padding: 0 0.8rem; border-radius: 1rem;
    background: #8881; }
.st-key-tab-view [role="tab"][aria-selected="true"] {
    background: color-mix(in srgb, currentColor 14%, transparent); }
.st-key-tab-group [role="tabpanel"] { padding-top: 0.5rem; }
</style>"""


def show_groups(groups: Mapping[str, Views], *shared: object) -> None:
    """As `layout.show_views`, for {title: views}. A group opens on its first view."""
    names = [name for views in groups.values() for name in views]
    name = resolve("tab", names[0], among(names, names[0]), False)
    group, views = next(item for item in groups.items() if name in item[1])
    st.html(_STYLE)
    place = _tabs("tab-group", {title: next(iter(own)) for title, own in groups.items()}, group)
    if len(views) > 1:
        with place:
            opens = {title: view for view, (title, _) in views.items()}
            place = _tabs("tab-view", opens, views[name][0])
    with place, layout.refusals():
        views[name][1](*shared)


def _tabs(key: str, opens: Mapping[str, str], title: str) -> Any:
    """The open tab of a row. `opens` has the view that each title leads to."""

    def picked() -> None:
        remember("tab", opens[st.session_state[key]], False, ends_preset=False)

    if st.session_state.get(key) != title:
        st.session_state[key] = title
    return st.tabs(list(opens), key=key, on_change=picked)[list(opens).index(title)]
