"""A scene's controls, drawn on a page."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Concatenate, ParamSpec, TypeVar

import streamlit as st

from lmcore.dashboard.kit import controls, settings, work
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.text import plain

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")


class Widgets(Controls):
    """Draws each control where it is asked for. Its sliders wait for the release."""

    def draw(self, control: str, key: str, *args: Any, **kwargs: Any) -> None:
        self._show(
            control, key, *args, **kwargs | ({"follow": False} if "follow" in kwargs else {})
        )

    def note(self, markdown: str) -> None:
        with self._place():
            st.caption(markdown)

    def complain(self, sentence: str) -> None:
        with self._place():
            st.error(plain(f"{sentence} Meanwhile it is left out."), icon=":material/error:")

    def reset_when(self, token: object, *keys: str) -> None:
        controls.reset_when(token, *keys)

    def _show(self, control: str, key: str, *args: Any, **kwargs: Any) -> None:
        with self._place():
            getattr(controls, control)(key, *args, **kwargs)
        state = settings.current()
        if (slot := state.slot(key, kwargs.get("shared", False))) in state.chosen:
            self.values[key] = state.chosen[slot]

    def _place(self) -> AbstractContextManager[Any]:
        return nullcontext()


class Sidebar(Widgets):
    """Draws at this point of the sidebar, and each control once however often it is asked for."""

    def __init__(self) -> None:
        super().__init__()
        self._whole = st.sidebar.container()
        self._places = {"": self._whole.container()}
        self._said: set[str] = set()
        self.studies: list[str] = []

    def draw(self, control: str, key: str, *args: Any, **kwargs: Any) -> None:
        if key not in self.asked:
            self._show(control, key, *args, **kwargs)

    def note(self, markdown: str) -> None:
        if self._is_new(markdown):
            super().note(markdown)

    def complain(self, sentence: str) -> None:
        if self._is_new(sentence):
            super().complain(sentence)

    def compute(
        self, message: str, function: Callable[..., Result], *args: Any, **kwargs: Any
    ) -> Result:
        return work.compute(message, function, *args, **kwargs)

    def study(
        self, label: str, function: Callable[..., Result], *args: Any, **kwargs: Any
    ) -> Result | None:
        self.studies.append(label)
        return work.study(label, function, *args, **kwargs)

    def _is_new(self, words: str) -> bool:
        is_new = words not in self._said
        self._said.add(words)
        return is_new

    def _place(self) -> AbstractContextManager[Any]:
        if self.group not in self._places:
            self._places[self.group] = self._whole.expander(self.group, expanded=self.open)
        return self._places[self.group]


def in_place(
    choose: Callable[Concatenate[Controls, Arguments], Result],
) -> Callable[Arguments, Result]:
    """A function that asks a scene's controls, made to draw them where it is called."""
    return lambda *args, **kwargs: choose(Widgets(), *args, **kwargs)
