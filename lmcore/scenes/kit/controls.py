"""How a scene asks for the values of its controls.

Here the answers come from a mapping. The dashboard's subclass also draws each control in the
sidebar, so one function states a view's controls for the page, for its frames and for a file.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self, TypeVar

from lmcore.base.errors import InputError
from lmcore.scenes.kit.kinds import SWITCH, TEXT, Kind, among, between, labelled
from lmcore.scenes.kit.slider import Slider

Value = TypeVar("Value")
Number = TypeVar("Number", int, float)


class Controls:
    """The controls take the arguments of their namesakes in `dashboard/kit/controls.py`.

    Parameters
    ----------
    values : mapping
        By key. A control that is left out stands at its default.
    strict : bool
        Read the values as an address's, and refuse one that its control does not allow. Otherwise
        it is brought within limits, which another control may have moved.
    """

    def __init__(self, values: Mapping[str, Any] = {}, *, strict: bool = False) -> None:
        self.values, self.strict = dict(values), strict
        self.group, self.open = "", False
        self.asked: set[str] = set()
        self.sliders: dict[str, Slider] = {}  # those that follow the drag

    def slider(
        self,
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
        arguments = label, low, high, default, step
        self.draw("slider", key, *arguments, help=help, format=format, shared=shared, follow=True)
        value: Number = self._answer(key, default, between(low, max(low, high)))
        if low < high:
            self.sliders[key] = Slider.of_numbers(label, help, (low, high), step, value, format)
        return value

    def choice(
        self,
        key: str,
        label: str,
        options: Mapping[Value, str] | Sequence[Value],
        default: Value | None = None,
        *,
        help: str,
        style: str = "menu",
        follow: bool = True,
    ) -> Value:
        self.draw("choice", key, label, options, default, help=help, style=style, follow=follow)
        labels = labelled(options)
        first = next(iter(labels)) if default is None else default
        value = self._answer(key, first, among(list(labels), first))
        if style == "slider" and follow and len(labels) > 1:
            self.sliders[key] = Slider.of_options(label, help, labels, value)
        return value

    def number(self, key: str, label: str, low: int, high: int, default: int, *, help: str) -> int:
        self.draw("number", key, label, low, high, default, help=help)
        return int(self._answer(key, default, between(low, high)))

    def toggle(self, key: str, label: str, default: bool = False, *, help: str) -> bool:
        self.draw("toggle", key, label, default, help=help)
        return self._answer(key, default, SWITCH)

    def text(
        self, key: str, label: str, default: str = "", *, help: str, placeholder: str | None = None
    ) -> str:
        self.draw("text", key, label, default, help=help, placeholder=placeholder)
        return self._answer(key, default, TEXT)

    def under(self, heading: str, *, open: bool = False) -> Self:
        """The same, for controls that a page folds under this heading, below the others."""
        grouped = copy.copy(self)
        grouped.group, grouped.open = heading, open
        return grouped

    def compute(
        self, message: str, function: Callable[..., Value], *args: Any, **kwargs: Any
    ) -> Value:
        """Call a function that may be slow. A page caches it, as `work.compute` says."""
        return function(*args, **kwargs)

    def study(
        self, label: str, function: Callable[..., Value], *args: Any, **kwargs: Any
    ) -> Value | None:
        """Work so long that a page puts it behind a button, and gives None until it has run."""
        raise InputError("This view takes too long to follow a slider.")

    def draw(self, control: str, key: str, *args: Any, **kwargs: Any) -> None:
        """A page draws the control, and puts the visitor's choice into `values`."""

    def note(self, markdown: str) -> None:
        """A page writes this under the last control."""

    def complain(self, sentence: str) -> None:
        """The last control's value cannot be used. A page says so, and goes on without it."""
        if self.strict:
            raise InputError(sentence)

    def reset_when(self, token: object, *keys: str) -> None:
        """A page returns these controls to their defaults whenever the token changes."""

    def _answer(self, key: str, default: Value, kind: Kind[Value]) -> Value:
        self.asked.add(key)
        if self.strict and key in self.values:
            given = self.values[key]
            try:
                self.values[key] = kind.parse(str(given))
            except ValueError:
                raise InputError(f"{key} must be {kind.allowed}, not {given!r}.") from None
        return kind.adapt(self.values.get(key, default))
