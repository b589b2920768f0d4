"""Ties one widget to its stored value and its place in the address."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

from lmcore.dashboard.kit import settings
from lmcore.dashboard.kit.text import plain
from lmcore.scenes.kit.kinds import Kind

Value = TypeVar("Value")


def resolve(key: str, default: Value, kind: Kind[Value], shared: bool) -> Value:
    """A control's value for this run, which also goes into the address.

    Parameters
    ----------
    key : str
        The control's name in the address.
    default : object
        Its value until a link, a preset or the visitor gives another.
    kind : Kind
        The values that it allows.
    shared : bool
        Whether the value follows the visitor to other pages.

    Returns
    -------
    object
        An allowed value.
    """
    state = settings.current()
    slot = state.slot(key, shared)
    state.drawn.add(key)
    if shared:
        state.shared_keys.setdefault(state.page, set()).add(key)
    if key in state.pending:
        given = state.pending.pop(key)
        try:
            state.chosen[slot] = kind.parse(given) if isinstance(given, str) else given
        except ValueError:
            state.refusals.append(
                f"The link's {plain(key)} = {plain(given[:40])} was not used: "
                f"it must be {plain(kind.allowed)}."
            )
    default = kind.adapt(default)
    value = kind.adapt(state.chosen.get(slot, default))
    if value != default:
        state.address[key] = kind.write(value)
    return value


def remember(key: str, value: object, shared: bool, *, ends_preset: bool = True) -> None:
    """Keep the visitor's choice. Call it from the control's callback.

    Parameters
    ----------
    key, shared
        As for `resolve`.
    value : object
        What was chosen.
    ends_preset : bool
        Whether the page thereby stops showing its preset.
    """
    state = settings.current()
    state.chosen[state.slot(key, shared)] = value
    state.touched = True
    if ends_preset:
        state.preset = None


def bind(
    key: str,
    default: Value,
    kind: Kind[Value],
    widget: Callable[..., object],
    shared: bool,
    shown_as: Mapping[Any, str] | None = None,
) -> Value:
    """Draw one of Streamlit's widgets at the value from `resolve`.

    Parameters
    ----------
    key, default, kind, shared
        As for `resolve`.
    widget : callable
        Draws it, given `value`, `key` and `on_change`.
    shown_as : mapping, optional
        The title of each value, for tabs, whose state is a title.

    Returns
    -------
    object
        The control's value.
    """
    state, value = settings.current(), resolve(key, default, kind, shared)

    def keep() -> None:
        held = st.session_state[key]
        chosen = {v: k for k, v in shown_as.items()}[held] if shown_as else held
        remember(key, chosen, shared, ends_preset=shown_as is None)

    # Only when it is out of step: writing on every run would snatch a slider in mid-drag.
    shown, form = shown_as[value] if shown_as else value, (state.page, kind.allowed)
    if st.session_state.get(key) != shown or state.forms.get(key) != form:
        st.session_state[key], state.forms[key] = shown, form
    widget(value=value, key=key, on_change=keep)
    return value
