"""The values of the controls: kept across pages, written to the address, read from links.

Streamlit's own binding puts display labels in the address, drops a bad value without a word, and
does not reach a component such as the slider. Here addresses hold stable names, and a link that
asks for too much is told so.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import streamlit as st

_SHARED = ""  # the scope of settings that follow the visitor from page to page
_ALIKE = 0.9  # a letter more or less in a word of five


@dataclass
class Settings:
    page: str | None = None
    chosen: dict[tuple[str, str], Any] = field(default_factory=dict)  # by (scope, key)
    # From a link (as text) or a preset, waiting for their control to be drawn.
    pending: dict[str, Any] = field(default_factory=dict)
    tokens: dict[tuple[str, str], object] = field(default_factory=dict)
    forms: dict[str, object] = field(default_factory=dict)  # each widget's page, limits, options
    address: dict[str, str] = field(default_factory=dict)  # built up during a run
    drawn: set[str] = field(default_factory=set)  # the keys of this run's controls
    written: dict[str, str] = field(default_factory=dict)
    refusals: list[str] = field(default_factory=list)
    shared_keys: dict[str | None, set[str]] = field(default_factory=dict)  # that each page draws
    preset: str | None = None
    went_back: bool = False
    touched: bool = False  # a control, not the browser's history, caused this run

    def slot(self, key: str, shared: bool) -> tuple[str, str]:
        return (_SHARED if shared else self.page or "home", key)

    def load(self, values: Mapping[str, Any], *, shared_too: bool = False) -> None:
        """Return this page to its defaults, then apply `values`."""
        scopes = {self.slot("", False)[0], *([_SHARED] if shared_too else [])}
        self.chosen = {slot: v for slot, v in self.chosen.items() if slot[0] not in scopes}
        self.pending, self.preset = dict(values), None

    def open_address(self, query: Mapping[str, str]) -> None:
        """An address speaks for the shared controls on its own page, and for no others."""
        self.load(query)
        for key in self.shared_keys.get(self.page, ()):
            self.chosen.pop(self.slot(key, shared=True), None)


def current() -> Settings:
    """This visitor's `Settings`."""
    if "_settings" not in st.session_state:
        st.session_state["_settings"] = Settings()
    return st.session_state["_settings"]


def begin_run(page: str) -> None:
    """Take in the address, if the visitor has just arrived on `page` or has gone back."""
    settings, query = current(), st.query_params.to_dict()
    arrived = page != settings.page
    settings.went_back = not arrived and not settings.touched and query != settings.written
    settings.page = page
    if arrived:
        settings.pending, settings.preset = {}, None
        if not query:  # the page before may have written its address after the visitor left
            st.query_params.clear()
    if settings.went_back or (arrived and query):
        settings.open_address(query)
    settings.written, settings.address, settings.refusals = query, {}, []
    settings.touched, settings.drawn = False, set()


def misspelt() -> dict[str, str]:
    """Takes out the link's keys that nearly name a control. Others may await another tab's."""
    settings = current()
    found = {
        key: meant
        for key in settings.pending.keys() & settings.written.keys()
        for meant in get_close_matches(key.lower(), settings.drawn, 1, _ALIKE)
    }
    settings.pending = {key: value for key, value in settings.pending.items() if key not in found}
    return found


def end_run() -> None:
    """Write the controls that this run drew to the address."""
    settings = current()
    # Each write adds to the browser's history, so one made after Back would trap that button.
    if settings.address != settings.written and not settings.went_back:
        st.query_params.from_dict(settings.address)
        settings.written = settings.address
