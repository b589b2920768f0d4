"""The Altair side of a figure: everything but its numbers, built once and kept."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import altair as alt

from lmcore.plots.drawing.axes import Axis
from lmcore.plots.drawing.layer import Mark
from lmcore.plots.drawing.legend import Entry, legend_layer
from lmcore.plots.drawing.words import tooltip_title

Gesture = Literal["zoom", "brush"] | None

_CHANNELS = {"x": alt.X, "y": alt.Y}
_SECOND_ENDS = {"x2": alt.X2, "y2": alt.Y2}
# A page's theme styles the axes; elsewhere Vega's own heavy ones would be used.
_LIGHT = {"gridColor": "#E8EAED", "domainColor": "#BDC1C6", "tickColor": "#BDC1C6"}
_LIGHT |= {"titleFontWeight": "normal"}
# A legend's colours are its own, whatever the chart is later combined with.
_OWN_COLOURS: dict[str, Any] = {"color": "independent"}
_SPACING = 8  # between the panels of a stack


class Slot(NamedTuple):
    """A mark, and the name and shape of the data that it expects."""

    name: str
    mark: Mark
    channels: tuple[str, ...]
    tooltip: tuple[tuple[str, str, Axis], ...]  # field, title, and how to write its value


class Template(NamedTuple):
    x: Axis
    y: Axis
    fixed: str  # which of the axes "x" and "y" have limits
    height: int
    slots: tuple[Slot, ...]
    legend: tuple[Entry, ...]
    indent: int


def layered(
    template: Template,
    data: Mapping[str, Any],
    domains: Mapping[str, Any],
    *,
    width: int,
    labelled: bool = True,
) -> alt.LayerChart:
    """The template's layers, each with its entry of `data`."""
    layers = []
    for name, (build, *arguments) in _recipes(template, domains, width, labelled).items():
        layers.append(build(*arguments).copy(deep=False))
        layers[-1].data = data[name]
    chart = alt.LayerChart(layer=layers, height=template.height, width=width)
    chart.resolve = alt.Resolve(scale=alt.ScaleResolveMap(**_OWN_COLOURS))
    return chart


def stacked(panels: Sequence[alt.LayerChart]) -> alt.VConcatChart:
    return alt.vconcat(*panels, spacing=_SPACING).resolve_scale(x="shared", **_OWN_COLOURS)


@lru_cache(maxsize=512)
def page_spec(templates: tuple[Template, ...], gesture: Gesture) -> dict[str, Any]:
    """Vega-Lite over named data sets. Even the limits are data, so a browser keeps its view.

    The layers are joined as dictionaries, for Altair would copy each of them several times.
    """
    panels = [_page_panel(each, row, len(templates)) for row, each in enumerate(templates)]
    resolve = {"scale": {"x": "shared", **_OWN_COLOURS}}
    stack = {"vconcat": panels, "spacing": _SPACING, "resolve": resolve}
    spec = {"$schema": alt.SCHEMA_URL, **(stack if len(panels) > 1 else panels[0])}
    if gesture:
        views = [panel["layer"][0]["name"] for panel in panels]
        spec["params"] = [_selection(gesture, views).to_dict(validate=False)]
    return spec


def dataset_name(name: str, row: int, rows: int) -> str:
    return name if rows == 1 else f"{row}/{name}"


def _recipes(
    template: Template, domains: Mapping[str, Any], width: int | None, labelled: bool
) -> dict[str, tuple[Any, ...]]:
    """By the name of its data, the function that builds each layer and then its arguments.

    A page gives no `width`. It also keeps dates in UTC, so that a brushed range means the same to
    the server. Elsewhere they are local, as Altair has them in any layer that a user adds.
    """
    x, y = template.x, template.y
    recipes: dict[str, tuple[Any, ...]] = {
        name: (_axis_layer, name, axis, domains.get(name), template.height, width, labelled)
        for name, axis in (("x", x), ("y", y))
    }
    recipes |= {slot.name: (_placed, slot, x, y, width is None) for slot in template.slots}
    if template.legend:
        recipes["legend"] = legend_layer, template.legend, template.indent, width
    return recipes


def _page_panel(template: Template, row: int, rows: int) -> dict[str, Any]:
    domains = {c: f"pluck(data('{dataset_name(c, row, rows)}'), '{c}')" for c in template.fixed}
    layers = [
        _page_layer(*recipe) | {"data": {"name": dataset_name(name, row, rows)}}
        for name, recipe in _recipes(template, domains, None, row == rows - 1).items()
    ]
    layers[0]["name"] = f"panel{row}"
    return {"layer": layers, "height": template.height, "resolve": {"scale": _OWN_COLOURS}}


@lru_cache(maxsize=2_048)
def _page_layer(build: Callable[..., alt.Chart], *arguments: Any) -> dict[str, Any]:
    # The tests validate every spec, which costs more than building it.
    context = {"pre_transform": False, "top_level": False, "data": None}
    return build(*arguments).to_dict(validate=False, context=context)


def _selection(gesture: str, views: list[str]) -> alt.TopLevelSelectionParameter:
    select = alt.IntervalSelectionConfig(type="interval", encodings=["x"])
    parameter = alt.TopLevelSelectionParameter(name=gesture, select=select, views=views)
    if gesture == "zoom":
        select.zoom = "wheel![event.ctrlKey]"  # a bare wheel must go on scrolling the page
        parameter.bind = "scales"
    return parameter


def _axis_layer(
    name: str, axis: Axis, domain: Any, height: int, width: int | None, labelled: bool
) -> alt.Chart:
    """An unseen layer that alone describes an axis. `domain` is values, an expression or None."""
    across = name == "x"
    domain = alt.ExprRef(domain) if isinstance(domain, str) else domain
    ticks: Any = max(3, -(-height // 50))
    if across:
        ticks = alt.ExprRef("ceil(width / 90)") if width is None else -(-width // 90)
    style: dict[str, Any] = {}
    if width is not None:
        style = _LIGHT | {"titleLimit": width if across else height + 30}
    if across and not labelled:
        style |= {"title": None, "labels": False}
    channel = _CHANNELS[name](
        field=name,
        type=axis.type,
        scale=axis.scale(
            alt.Undefined if domain is None else domain, across=across, utc=width is None
        ),
        axis=axis.guide(ticks, across=across, **style),
    )
    return _unseen_rule().encode(channel)


@lru_cache(maxsize=1)
def _unseen_rule() -> alt.Chart:
    return alt.Chart().mark_rule(opacity=0, strokeWidth=0, clip=True, aria=False)


@lru_cache(maxsize=2_048)
def _placed(slot: Slot, x: Axis, y: Axis, utc: bool) -> alt.Chart:
    # A box plot adds its own title to the axis's, unless the two are the same.
    on = {"x": {"type": x.type, "title": x.title or None}}
    on["y"] = {"type": y.type, "title": y.title or None}
    chart = slot.mark.chart.encode(
        *(_CHANNELS[c](field=c, **on[c]) for c in slot.channels if c in _CHANNELS),
        *(_SECOND_ENDS[c](field=c) for c in slot.channels if c in _SECOND_ENDS),
    )
    if not slot.tooltip:
        return chart
    texts: Any = {f"{field}_text": axis.written(field, utc=utc) for field, _, axis in slot.tooltip}
    tooltip = [
        alt.Tooltip(field=f"{field}_text", type="nominal", title=tooltip_title(title))
        for field, title, _ in slot.tooltip
    ]
    return chart.transform_calculate(**texts).encode(tooltip=tooltip)
