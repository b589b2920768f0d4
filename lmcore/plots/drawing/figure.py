"""A figure parts its layers into a template, which is built once, and data, which change."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from lmcore.plots.drawing.axes import Axis
from lmcore.plots.drawing.columns import Columns, column
from lmcore.plots.drawing.layer import Layer, Layers, mark
from lmcore.plots.drawing.legend import Entry, indent_for
from lmcore.plots.drawing.template import (
    Gesture,
    Slot,
    Template,
    dataset_name,
    layered,
    page_spec,
    stacked,
)
from lmcore.plots.drawing.words import drawable

WIDTH = 640
_GUTTER = 76  # the space between two charts in a row, with the second one's axis
_HOVER_STRIPS = 250


class Figure:
    """Layers from `marks` on a pair of axes, the first lowest."""

    def __init__(
        self, x: Axis, y: Axis, *layers: Layers, height: int = 280, legend: bool = True
    ) -> None:
        self.x, self.y, self.height = x, y, height
        self.layers = [layer for group in layers for layer in group]
        self.has_legend = legend

    def chart(self, title: str = "", width: int = WIDTH, *, labelled: bool = True) -> Any:
        """An ordinary Altair chart that holds its data."""
        template, datasets = self.parts()
        data = {name: self._frame(columns) for name, columns in datasets.items()}
        domains = {name: _literal(data[name][name]) for name in template.fixed}
        return titled(layered(template, data, domains, width=width, labelled=labelled), title)

    def spec(self, gesture: Gesture = None) -> tuple[dict[str, Any], dict[str, Columns]]:
        """For a page: the shared Vega-Lite spec, not to be changed, and the data that it names."""
        return Stack(self).spec(gesture)

    def parts(self) -> tuple[Template, dict[str, Columns]]:
        slots, datasets = [], {}
        for number, layer in enumerate(self.layers):
            name = f"{number} {layer.label}".strip()
            datasets[name] = {c: self._on_axis(c, values) for c, values in layer.data.items()}
            slots.append(Slot(name, layer.mark, tuple(layer.data), self._tooltip(layer)))
        datasets |= {name: {name: self._extent(name, datasets)} for name in "xy"}
        if lines := [k for k, layer in enumerate(self.layers) if layer.traced]:
            # Above lines and bands, but below the marks that have tooltips of their own.
            above = (k for k, slot in enumerate(slots) if k > lines[-1] and slot.tooltip)
            hover, datasets["hover"] = self._hover()
            slots.insert(next(above, len(slots)), hover)
        entries, words = self._legend()
        if entries:
            datasets["legend"] = {"words": column(words), "place": column(range(len(words)))}
        indent = 95 if self.y.log else 70
        if self.y.kind == "category":
            indent = indent_for(list(datasets["y"]["y"]))
        fixed = "".join(name for name in "xy" if _is_fixed(self._axis(name)))
        template = Template(self.x, self.y, fixed, self.height, tuple(slots), entries, indent)
        return template, datasets

    def _axis(self, field: str) -> Axis:
        """That of x, x2, x_at and so on; a mark's own columns are counts."""
        return {"x": self.x, "y": self.y}.get(field[0]) or Axis(field.title(), kind="integer")

    def _on_axis(self, field: str, values: np.ndarray) -> np.ndarray:
        return np.where(values > 0, values, np.nan) if self._axis(field).log else values

    def _extent(self, name: str, datasets: dict[str, Columns]) -> np.ndarray:
        axis = self._axis(name)
        if axis.limits is not None:
            return column(list(axis.limits))
        each = [data[name] for data in datasets.values() if name in data]
        drawn = np.concatenate([np.empty(0), *each])
        drawn = drawn[pd.notna(drawn)]
        # Without limits Vega finds the range, and any one value that is drawn leaves it alone.
        return pd.unique(drawn) if axis.kind == "category" else drawn[:1]

    def _tooltip(self, layer: Layer) -> tuple[tuple[str, str, Axis], ...]:
        fields = []
        for field in layer.tooltip:
            axis = self._axis(field)
            title = (axis.title or "Name") + ", to" * field.endswith("2")
            if layer.label and field == layer.tooltip[-1]:
                title += f" ({layer.label})"
            fields.append((field, title, axis))
        return tuple(fields)

    def _hover(self) -> tuple[Slot, Columns]:
        """Unseen strips, each with the values of all lines at its x."""
        lines = {each.label or self.y.title: each.traced for each in self.layers if each.traced}
        x = np.unique(self._on_axis("x", np.concatenate([line["x"] for line in lines.values()])))
        x = x[np.isfinite(x)]
        x = x[:: max(1, -(-len(x) // _HOVER_STRIPS))]
        edges = np.concatenate([x[:1], (x[:-1] + x[1:]) / 2, x[-1:]])
        data, tooltip = {"x": edges[:-1], "x2": edges[1:], "x_at": x}, []
        for k, (label, line) in enumerate(lines.items()):
            _, here, there = np.intersect1d(x, line["x"], return_indices=True)
            data[f"y_{k}"] = np.full(len(x), np.nan)
            data[f"y_{k}"][here] = line["y"][there]
            tooltip.append((f"y_{k}", label, self.y))
        return Slot(
            "hover", _strip(), ("x", "x2"), (("x_at", self.x.title, self.x), *tooltip)
        ), data

    def _legend(self) -> tuple[tuple[Entry, ...], list[str]]:
        first: dict[str, Layer] = {}
        for layer in self.layers:
            if layer.label and self.has_legend:
                first.setdefault(layer.label, layer)
        words = [layer.legend or label for label, layer in first.items()]
        # Room for a number that moves is rounded up, so that one more digit is no new template.
        entries = tuple(
            Entry(layer.colour, layer.symbol, -(-len(layer.legend) // 8) * 8 or len(label))
            for label, layer in first.items()
        )
        return entries, words

    def _frame(self, data: Columns) -> pd.DataFrame:
        dated = [field for field in data if self._axis(field).kind == "date"]
        dates = {field: data[field].astype("int64").astype("datetime64[ms]") for field in dated}
        return pd.DataFrame(data | dates)


class Stack:
    """Figures above one another on one x axis."""

    def __init__(self, *figures: Figure) -> None:
        self.figures, self.x = figures, figures[-1].x

    def chart(self, title: str = "", width: int = WIDTH) -> Any:
        last = self.figures[-1]
        panels = [figure.chart("", width, labelled=figure is last) for figure in self.figures]
        return titled(stacked(panels), title)

    def spec(self, gesture: Gesture = None) -> tuple[dict[str, Any], dict[str, Columns]]:
        templates, data = zip(*(figure.parts() for figure in self.figures), strict=True)
        datasets = {
            dataset_name(name, row, len(data)): columns
            for row, own in enumerate(data)
            for name, columns in own.items()
        }
        return page_spec(templates, gesture), datasets


def grid(*rows: Mapping[str, Figure], columns: int = 1) -> alt.VConcatChart:
    """Figures by their titles, in rows of equal width that have room for at least `columns`."""
    charts = []
    for row in rows:
        width = (WIDTH + _GUTTER) // max(len(row), columns) - _GUTTER
        charts.append(alt.hconcat(*(figure.chart(title, width) for title, figure in row.items())))
    return alt.vconcat(*charts)


def titled(chart: Any, title: str) -> Any:
    if title:
        chart.title = alt.TitleParams(drawable(title), anchor="start", frame="group", fontSize=13)
    return chart


def _is_fixed(axis: Axis) -> bool:
    return axis.limits is not None or axis.kind == "category"


def _literal(values: pd.Series) -> list[Any]:
    return [time.isoformat() for time in values] if values.dtype.kind == "M" else values.tolist()


@mark
def _strip() -> alt.Chart:
    return alt.Chart().mark_rect(opacity=0, clip=True, aria=False)
