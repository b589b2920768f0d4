"""Axes, and limits that stay still while a slider moves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lmcore.plots.drawing.words import drawable

_DATE_LABELS = {"quarter": "%b %Y", "month": "%b %Y", "week": "%d %b", "date": "%d %b"}
_DATE_LABELS |= {"hours": "%H:%M", "minutes": "%H:%M"}


@dataclass(frozen=True)
class Axis:
    """Axes that differ only in their limits are equal, and share a spec."""

    title: str
    limits: Sequence[Any] | None = field(default=None, compare=False)  # or the categories in order
    kind: Literal["number", "integer", "date", "category"] = "number"
    log: bool = False
    zero: bool = False  # without limits: always include 0
    format: str | None = None  # d3-format, e.g. ".0%"

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", drawable(self.title))

    @property
    def type(self) -> Any:
        return {"date": "temporal", "category": "nominal"}.get(self.kind, "quantitative")

    def scale(self, domain: Any, *, across: bool, utc: bool) -> alt.Scale:
        free = domain is alt.Undefined
        if self.kind == "category":
            return alt.Scale(domain=domain)
        if self.kind == "date":
            return alt.Scale(domain=domain, type="utc" if utc else "time", padding=0)
        if self.log:
            return alt.Scale(domain=domain, type="log", nice=False, padding=0)
        # The padding keeps a dot at either end whole.
        padding = 8 * (free and across)
        return alt.Scale(
            domain=domain, zero=self.zero and free, nice=free and not across, padding=padding
        )

    def guide(self, ticks: Any, *, across: bool, **style: Any) -> alt.Axis:
        options: dict[str, Any] = {"title": self.title or None}
        if self.kind == "category":
            options |= {"labelAngle": 0, "labelLimit": 240, "labelFlush": False}
        else:
            options |= {"labelOverlap": True, "labelSeparation": 6, "labelFlush": across}
            options |= {"tickCount": 5, "format": "~g"} if self.log else {"tickCount": ticks}
        if self.kind == "date":
            options["format"] = _DATE_LABELS
        if self.kind == "integer" and not self.log:
            options |= {"format": "d", "tickMinStep": 1}
        if self.format:
            options["format"] = self.format
        return alt.Axis(labelFontSize=12, titleFontSize=12.5, titlePadding=8, **options | style)

    def written(self, name: str, *, utc: bool) -> str:
        """A Vega expression that writes the field `name` for a tooltip."""
        value = f"datum.{name}"
        if self.kind == "category":
            return value
        if self.kind == "date":
            full = f"{'utc' if utc else 'time'}Format(toDate({value}), '%Y-%m-%d %H:%M:%S')"
            return f"replace({full}, ' 00:00:00', '')"
        pattern = self.format or ("d" if self.kind == "integer" else ".5~g")
        return f"isValid({value}) ? format({value}, '{pattern}') : '–'"


def time_axis(index: pd.Index, limits: Sequence[Any] | None = None) -> Axis:
    """For a series' own dates, years or positions."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return Axis("Date", limits, "date")
    title = "Time" if index.name is None else str(index.name)
    kind: Literal["integer", "number"] = "integer" if index.dtype.kind in "iu" else "number"
    return Axis(title[:1].upper() + title[1:], limits, kind)


def category_axis(names: Any = None) -> Axis:
    """Left out, the names stand in the order in which they are drawn."""
    return Axis("", None if names is None else list(names), "category")


def lag_axis(lags: int) -> Axis:
    return Axis("Lag", (0, lags + 1), "integer")


def log_axis(title: str, values: ArrayLike) -> Axis:
    """With a margin, so that the outermost dots are whole."""
    numbers = np.asarray(values)
    low, high = numbers[numbers > 0].min(), np.nanmax(numbers)
    margin = (high / low) ** 0.03
    return Axis(title, (low / margin, high * margin), log=True)


def steady(limit: float) -> float:
    """The next of 1, 2, 5, 10, ... away from zero: an axis limit that rarely has to move."""
    if limit == 0 or not math.isfinite(limit):
        return 1.0
    decade = 10.0 ** math.floor(math.log10(abs(limit)))
    return math.copysign(next(k * decade for k in (1, 2, 5, 10) if k * decade >= abs(limit)), limit)
