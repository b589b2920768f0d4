"""Widgets that have a help text, keep their value, and appear in the page's address.

They draw where they are called, so use them inside `with st.sidebar:`. A key is part of the
address, and so public: never rename one. With `shared=True` a value follows the visitor to the
other pages.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lmcore.dashboard.kit import settings
from lmcore.dashboard.kit.binding import bind, remember, resolve
from lmcore.dashboard.kit.slider import draw as draw_slider
from lmcore.dashboard.kit.text import plain
from lmcore.scenes.kit.kinds import SWITCH, TEXT, Kind, among, between, labelled
from lmcore.scenes.kit.slider import Slider

Value = TypeVar("Value")
Number = TypeVar("Number", int, float)
Bound = TypeVar("Bound", int, float, datetime.date)


def slider(
    key: str,
    label: str,
    low: Number,
    high: Number,
    default: Number,
    step: Number | None = None,
    *,
    help: str,
    format: str | None = None,
    shared: bool = False,
    follow: bool = False,
) -> Number:
    """A number on a slider. The page reruns when it is released.

    Parameters
    ----------
    key : str
        Its name in the address.
    label, help : str
        Plain text.
    low, high, default : int or float
        The ends, whose type is that of the result, and the first value.
    step : int or float, optional
        1 or 0.01 if left out.
    format : str, optional
        How to show the value, printf-style.
    shared : bool
        Whether the value follows the visitor to other pages.
    follow : bool
        Whether the page's scene follows the drag. It is true of the sliders that a scene asks for.

    Returns
    -------
    int or float
        The value; `low`, without a slider, if there is nothing to choose.
    """
    if low >= high:
        return low
    value = resolve(key, default, between(low, high), shared)
    drawn = Slider.of_numbers(label, help, (low, high), step, value, format)
    draw_slider(key, drawn, follow=follow, on_move=partial(remember, key, shared=shared))
    return value


def number(
    key: str,
    label: str,
    low: Number,
    high: Number,
    default: Number,
    step: Number | None = None,
    *,
    help: str,
    format: str | None = None,
    shared: bool = False,
) -> Number:
    """A number that is typed.

    Parameters
    ----------
    key, label, help, shared
        As for `slider`, but the label and the help are Markdown.
    low, high, default, step, format
        As for `slider`.

    Returns
    -------
    int or float
        The value.
    """
    widget = partial(st.number_input, label, low, high, step=step, format=format, help=help)
    return bind(key, default, between(low, high), widget, shared)


def span(
    key: str, label: str, low: Bound, high: Bound, *, help: str, shared: bool = False
) -> tuple[Bound, Bound]:
    """A two-ended slider that starts wide open, and waits for the release.

    Parameters
    ----------
    key, label, help, shared
        As for `slider`, but the label and the help are Markdown.
    low, high : int, float or date
        The ends.

    Returns
    -------
    tuple
        The first and the last value chosen.
    """
    if low >= high:
        return low, high
    end = between(low, high)

    def parse(text: str) -> tuple[Bound, Bound]:
        first, last = sorted(end.parse(part) for part in text.split(".."))
        return first, last

    kind: Kind[tuple[Bound, Bound]] = Kind(
        f"two values {end.allowed}",
        parse,
        lambda ends: (end.adapt(ends[0]), end.adapt(ends[1])),
        lambda ends: f"{ends[0]}..{ends[1]}",
    )
    shown = "YYYY-MM-DD" if isinstance(low, datetime.date) else None
    widget = partial(st.slider, label, low, high, format=shown, help=help)
    return bind(key, (low, high), kind, widget, shared)


def choice(
    key: str,
    label: str,
    options: Mapping[Value, str] | Sequence[Value],
    default: Value | None = None,
    *,
    help: str,
    style: str = "menu",
    shared: bool = False,
    follow: bool = False,
    on_pick: Callable[[], None] | None = None,
) -> Value:
    """One of several options.

    Parameters
    ----------
    key, label, help, shared, follow
        As for `slider`. Except on a slider, the label and the help are Markdown.
    options : mapping or sequence
        {value: label}, or the values alone.
    default : object, optional
        The first option if left out.
    style : {"menu", "buttons", "slider"}
        How it is drawn.
    on_pick : callable, optional
        Called when the visitor uses the menu or buttons, but not for a link or a preset.

    Returns
    -------
    object
        The value chosen.
    """
    labels = labelled(options)
    values = list(labels)
    first = values[0] if default is None else default
    if style == "slider" and len(values) > 1:
        chosen = resolve(key, first, among(values, first), shared)
        drawn = Slider.of_options(label, help, labels, chosen)
        draw_slider(key, drawn, follow=follow, on_move=partial(remember, key, shared=shared))
        return chosen

    def widget(value: Value, key: str, on_change: Callable[[], None]) -> object:
        def picked() -> None:
            on_change()
            if on_pick is not None:
                on_pick()

        common: dict[str, Any] = {"key": key, "on_change": picked, "help": help}
        common["format_func"] = _namer(labels)
        if style == "buttons":
            return st.segmented_control(
                label, values, default=value, required=True, width="stretch", **common
            )
        return st.selectbox(label, values, index=values.index(value), **common)

    return bind(key, first, among(values, first), widget, shared)


def choices(
    key: str,
    label: str,
    options: Mapping[Value, str] | Sequence[Value],
    default: Sequence[Value] = (),
    *,
    help: str,
    shared: bool = False,
) -> list[Value]:
    """Any number of options.

    Parameters
    ----------
    key, label, help, shared
        As for `slider`, but the label and the help are Markdown.
    options : mapping or sequence
        {value: label}, or the values alone.
    default : sequence
        Those chosen at first.

    Returns
    -------
    list
        The values chosen.
    """
    labels = labelled(options)
    one: Kind[Any] = among(list(labels), None)
    kind: Kind[list[Value]] = Kind(
        f"a list, each {one.allowed}",
        lambda text: list(dict.fromkeys(one.parse(part) for part in text.split("|") if part)),
        lambda chosen: [value for value in chosen if value in labels],
        lambda chosen: "|".join(map(str, chosen)),
    )

    def widget(value: list[Value], **binding: Any) -> object:
        return st.multiselect(label, list(labels), value, _namer(labels), help=help, **binding)

    return bind(key, list(default), kind, widget, shared)


def toggle(key: str, label: str, default: bool = False, *, help: str, shared: bool = False) -> bool:
    """A switch.

    Parameters
    ----------
    key, label, help, shared
        As for `slider`, but the label and the help are Markdown.
    default : bool
        Whether it starts on.

    Returns
    -------
    bool
        Whether it is on.
    """
    return bind(key, default, SWITCH, partial(st.toggle, label, help=help), shared)


def text(
    key: str,
    label: str,
    default: str = "",
    *,
    help: str,
    placeholder: str | None = None,
    shared: bool = False,
) -> str:
    """A line of text.

    Parameters
    ----------
    key, label, help, shared
        As for `slider`, but the label and the help are Markdown.
    default, placeholder : str
        The first text, and the hint shown while there is none.

    Returns
    -------
    str
        What was typed.
    """
    widget = partial(st.text_input, label, help=help, placeholder=placeholder)
    return bind(key, default, TEXT, widget, shared)


def tabs(labels: Mapping[str, str], key: str = "tab") -> tuple[str, DeltaGenerator]:
    """Tabs, of which only the open one is to be drawn, and so computed.

    Parameters
    ----------
    labels : mapping
        {name: title}. The first is open at the start.
    key : str
        Their name in the address.

    Returns
    -------
    str, container
        The name and the container of the open tab.
    """
    names, titles = list(labels), list(labels.values())
    drawn: list[DeltaGenerator] = []

    def widget(value: str, **binding: Any) -> None:
        drawn.extend(st.tabs(titles, **binding))

    name = bind(key, names[0], among(names, names[0]), widget, False, labels)
    return name, drawn[names.index(name)]


@dataclass(frozen=True)
class Preset:
    label: str
    settings: Mapping[str, Any]  # by control key; "tab" opens a tab


def presets(options: Mapping[str, Preset]) -> str | None:
    """The sidebar's menu of ready views. Draw it before the controls that they set.

    Parameters
    ----------
    options : mapping
        {name: Preset}. A link opens one with `?preset=name`.

    Returns
    -------
    str or None
        The name of the one in force.
    """
    state = settings.current()

    def apply(name: str | None, overrides: Mapping[str, Any]) -> None:
        if name is not None:
            values = options[name].settings
            state.load({**values, **overrides}, shared_too=bool({"series", "source"} & set(values)))
        state.preset = name

    def picked() -> None:
        state.touched = True
        apply(st.session_state["preset"], {})

    if (linked := state.pending.pop("preset", None)) in options:
        apply(linked, state.pending)
    elif linked is not None:
        state.refusals.append(f"This page has no preset called {plain(linked[:40])}.")
    active = state.preset if state.preset in options else None
    if st.session_state.get("preset") != active:
        st.session_state["preset"] = active
    st.sidebar.selectbox(
        "Preset",
        list(options),
        index=None,
        format_func=lambda name: options[name].label,
        key="preset",
        on_change=picked,
        placeholder="Open a ready-made view",
        help="Sets every control on this page for one example or one figure from the papers.",
    )
    return active


def open_on(values: Mapping[str, Any]) -> None:
    """Settings for a visitor who has chosen nothing yet. Unlike a new default, they alter no link.

    Parameters
    ----------
    values : mapping
        By control key. Call it after `presets`, and before those controls are drawn.
    """
    state = settings.current()
    scopes = {state.slot("", shared)[0] for shared in (False, True)}
    if not (state.written or state.pending or any(slot[0] in scopes for slot in state.chosen)):
        state.pending.update(values)


def set_values(values: Mapping[str, Any]) -> None:
    """Move controls from a callback, or before they are drawn.

    Parameters
    ----------
    values : mapping
        By control key.
    """
    state = settings.current()
    state.pending.update(values)
    state.touched = True


def reset_when(token: object, *keys: str, shared: bool = False) -> None:
    """Return controls to their defaults whenever something changes, such as the series.

    Parameters
    ----------
    token : object
        Stands for that thing.
    *keys : str
        The controls.
    shared : bool
        As they were drawn.
    """
    state = settings.current()
    for key in keys:
        slot = state.slot(key, shared)
        if state.tokens.setdefault(slot, token) != token:
            state.tokens[slot] = token
            state.chosen.pop(slot, None)


def _namer(labels: Mapping[Any, str]) -> Callable[[Any], str]:
    # Streamlit also asks for the name of a value that has just left the options.
    return lambda option: labels.get(option, str(option))
