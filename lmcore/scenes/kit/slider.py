"""A slider as the browser sees it: numbered positions, each of which stands for a value."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from lmcore.scenes.kit.kinds import between


@dataclass(frozen=True)
class Slider:
    label: str  # plain text, as is the help
    help: str
    low: float
    high: float
    step: float
    position: float  # it may lie between two steps
    format: str | None = None  # printf-style
    options: Mapping[Any, str] | None = None  # {value: label}, at positions 0, 1, ...

    @classmethod
    def of_numbers(
        cls,
        label: str,
        help: str,
        ends: tuple[float, float],
        step: float | None,
        value: float,
        format: str | None,
    ) -> Slider:
        # Rounded, since a step that is a hair too long would put the upper end out of reach.
        stride = float(f"{step or (1 if type(ends[0]) is int else 0.01):.10g}")
        return cls(label, help, *ends, stride, value, format)

    @classmethod
    def of_options(cls, label: str, help: str, options: Mapping[Any, str], value: Any) -> Slider:
        return cls(label, help, 0, len(options) - 1, 1, list(options).index(value), None, options)

    @property
    def positions(self) -> Sequence[float]:
        count = round((self.high - self.low) / self.step) + 1
        return [self.low + k * self.step for k in range(count)]

    def value_at(self, position: float) -> Any:
        within = between(self.low, self.high).adapt(position)
        return within if self.options is None else list(self.options)[within]

    def position_of(self, value: Any) -> float | None:
        if self.options is None:
            return float(value)
        return list(self.options).index(value) if value in self.options else None

    def text_at(self, position: float) -> str:
        value = self.value_at(position)
        if self.options is not None:
            return self.options[value]
        return self.format % value if self.format else f"{value:.{self._decimals}f}"

    def described(self) -> dict[str, Any]:
        """For `browser/slider.js`."""
        named = self.format or self.options
        return {
            **{name: getattr(self, name) for name in ("label", "help", "low", "high", "step")},
            "names": [self.text_at(position) for position in self.positions] if named else None,
            "decimals": self._decimals,
            "value": self.position,
            "text": self.text_at(self.position),
        }

    @property
    def _decimals(self) -> int:
        """As many as tell the positions apart."""
        return max(0, -int(Decimal(f"{self.step:.10g}").as_tuple().exponent))
