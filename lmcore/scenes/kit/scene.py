"""A scene with all that it needs to be drawn again at other positions of its sliders."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from lmcore.base.errors import InputError
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.frame import Frame, frame_of, is_live
from lmcore.scenes.kit.parts import Parts
from lmcore.scenes.kit.slider import Slider

Draw = Callable[..., Parts]  # takes `Controls`, and then the subject


@dataclass(frozen=True, eq=False)
class Scene:
    draw: Draw
    subject: tuple[Any, ...]  # what no slider changes, such as a series or a fit
    values: Mapping[str, Any]  # of the controls that are off their defaults
    sliders: Mapping[str, Slider]  # as they stand at those values

    @classmethod
    def of(cls, draw: Draw, /, *subject: Any, **values: Any) -> Scene:
        """At values that are checked as those of an address are."""
        ask = Controls(values, strict=True)
        list(takewhile(is_live, draw(ask, *subject)))
        if unknown := sorted(set(values) - ask.asked):
            raise InputError(
                f"This view has no control called {unknown[0]!r}. At these settings it has: "
                f"{', '.join(sorted(ask.asked))}."
            )
        return cls(draw, subject, ask.values, ask.sliders)

    def moved(self, positions: Mapping[str, Any]) -> dict[str, Any]:
        """The values with sliders at these positions, which may come from anyone."""
        values = dict(self.values)
        for key, position in positions.items():
            if (slider := self.sliders.get(key)) is None:
                raise InputError(f"This view has no slider called {key[:40]!r}.")
            margin = slider.step / 1e6
            is_number = type(position) in (int, float)
            if not (is_number and slider.low - margin <= position <= slider.high + margin):
                raise InputError(f"{key} must be from {slider.low} to {slider.high}.")
            values[key] = slider.value_at(position)
        return values

    def frame(self, ask: Controls, *, on_page: bool = True) -> Frame:
        return frame_of(self.draw(ask, *self.subject), on_page=on_page)
