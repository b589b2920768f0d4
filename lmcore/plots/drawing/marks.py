"""The marks that figures are made of. Each takes its values, a label and a colour."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from lmcore.plots import palette
from lmcore.plots.drawing.columns import column, columns, complete, in_order, sample, thin
from lmcore.plots.drawing.layer import Layer, Layers, mark

_DASH = [6, 4]
_MOST_STRIPS = 400
# A spoken label for each of thousands of marks slows every redraw; a chart has its own.
_PLAIN: dict[str, Any] = {"clip": True, "aria": False}
# The rows of a line come sorted, which spares every redraw a sort.
_PATH: dict[str, Any] = _PLAIN | {"order": False}


def line(
    x: Any,
    y: Any,
    label: str,
    colour: str,
    *,
    width: float = 2,
    dashed: bool = False,
    step: bool = False,
    dots: bool = False,
    legend: str = "",
) -> Layers:
    """NaN breaks the line. A `legend` may follow a slider, which a `label` must not."""
    data, style = in_order(columns(x=x, y=y)), _line(colour, width, dashed, step)
    drawn = Layer(style, thin(data), label, colour, "dashed" if dashed else "line")
    drawn = drawn._replace(traced=data, legend=legend)
    return [drawn, *(points(x, y, label, colour) if dots else [])]


def curve(values: pd.Series, label: str, colour: str, **style: Any) -> Layers:
    """A `line` of a series against its index."""
    return line(values.index, values, label, colour, **style)


def bundle(table: pd.DataFrame, label: str, colour: str, *, width: float) -> Layers:
    """A line for each of many numbered columns, in one layer: a hundred would be slow to draw."""
    x, which = np.tile(table.index, table.shape[1]), np.repeat(table.columns, len(table))
    data = columns(x=x, y=table.to_numpy().ravel("F"), lag=which)
    return [Layer(_bundle(colour, width), data, label, colour, "line", ("lag", "x", "y"))]


def band(table: pd.DataFrame, label: str, colour: str, *, opacity: float = 0.2) -> Layers:
    """Between the columns `lower` and `upper`."""
    data = thin(in_order(columns(x=table.index, y=table["lower"], y2=table["upper"])))
    return [Layer(_area(colour, opacity), data, label, colour, "area")]


def fan(table: pd.DataFrame, label: str, colour: str, **style: Any) -> Layers:
    """A library table (mean or median, lower, upper) as a line within its band."""
    return [*band(table, "", colour), *curve(centre(table), label, colour, **style)]


def centre(table: pd.DataFrame) -> pd.Series:
    """The middle of a library table's band: after a transform that is not the mean."""
    return table["median" if "median" in table else "mean"]


def points(
    x: Any,
    y: Any,
    label: str,
    colour: str,
    *,
    size: float = 30,
    opacity: float = 0.9,
    cloud: bool = False,
) -> Layers:
    """`cloud` says that the points are in no order along x."""
    data = (sample if cloud else thin)(complete(columns(x=x, y=y)))
    return [Layer(_circle(colour, size, opacity), data, label, colour, "dot", ("x", "y"))]


def stems(values: pd.Series, label: str, colour: str, *, width: float | str = 3) -> Layers:
    """Bars from zero on a numeric x axis, as for an ACF. The width may be a Vega expression."""
    whole = complete(columns(x=values.index, y=values))
    data = thin(whole)
    data = data | {"y2": np.zeros(len(data["y"]))}
    return [Layer(_rule(colour, width, False), data, label, colour, "line", traced=whole)]


def bars(x: Any, y: Any, label: str, colour: str) -> Layers:
    """Bars from zero; one of the axes holds categories."""
    return [Layer(_bar(colour), columns(x=x, y=y), label, colour, "bar", ("x", "y"))]


def boxes(x: Any, y: Any, label: str, colour: str) -> Layers:
    """A box plot for each category on one of the axes."""
    return [Layer(_box(colour), complete(columns(x=x, y=y)), label, colour, "bar")]


def intervals(at: Any, estimate: Any, lower: Any, upper: Any, label: str, colour: str) -> Layers:
    """Dots with whiskers: across if `at` holds names, else upright."""
    if column(at).dtype == object:
        data, dots = columns(x=lower, x2=upper, y=at), (estimate, at)
    else:
        data, dots = thin(columns(x=at, y=lower, y2=upper)), (at, estimate)
    width, size = (2, 70) if len(at) < 40 else (1, 18)
    shown = tuple(name for name, values in data.items() if values.dtype != object)
    whiskers = Layer(_rule(colour, width, False), complete(data), label, colour, "dot", shown)
    return [whiskers, *points(*dots, label, colour, size=size, opacity=1)]


def level(y: Any, label: str = "", colour: str = palette.REFERENCE, *, legend: str = "") -> Layers:
    """Dashed horizontal lines, at one value or several. None draws nothing."""
    return _reference("y", y, label, colour, legend)


def marker(x: Any, label: str = "", colour: str = palette.REFERENCE) -> Layers:
    """As `level`, but vertical."""
    return _reference("x", x, label, colour, "")


def shade(times: Any, where: Any, label: str, colour: str = palette.GAP) -> Layers:
    """Tint those of the regular `times` at which `where` is true."""
    x, flags = column(times), np.asarray(where, dtype=bool)
    if not flags.any():
        return []
    half = (x[-1] - x[0]) / max(len(x) - 1, 1) / 2
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    starts, stops, share = edges[::2], edges[1::2], np.ones(len(edges) // 2)
    if len(starts) > _MOST_STRIPS:  # neighbours merge into strips whose tint is their share
        starts = np.linspace(0, len(x), _MOST_STRIPS, endpoint=False).astype(int)
        stops = np.append(starts[1:], len(x))
        share = np.add.reduceat(flags.astype(float), starts) / (stops - starts)
    data = {"x": x[starts] - half, "x2": x[stops - 1] + half, "tint": 0.25 * share}
    return [Layer(_tint(colour), data, label, colour, "area")]


def gaps(series: pd.Series, label: str = "Missing") -> Layers:
    """Tint the times at which a series has no value."""
    return shade(series.index, series.isna(), label)


def note(
    x: Any, y: Any, words: str, colour: str = palette.DATA, *, dy: int = -8, size: int = 12
) -> Layers:
    """Words that end at a point."""
    data = columns(x=[x], y=[y], words=[words])
    return [Layer(_text(colour, dy, size), data, "", colour, "dot")]


def _reference(channel: str, at: Any, label: str, colour: str, legend: str) -> Layers:
    if at is None:
        return []
    data = complete({channel: column(at if isinstance(at, list) else [at])})
    style = _rule(colour, 1.3, True)
    return [Layer(style, data, label, colour, "dashed", (channel,), legend=legend)]


@mark
def _line(colour: str, width: float, dashed: bool, step: bool) -> alt.Chart:
    # Round caps make a lone value between two gaps visible.
    ends: dict[str, Any] = {"strokeDash": _DASH} if dashed else {"strokeCap": "round"}
    return alt.Chart().mark_line(
        color=colour,
        strokeWidth=width,
        strokeJoin="round",
        interpolate="step-after" if step else "linear",
        **ends | _PATH,
    )


@mark
def _bundle(colour: str, width: float) -> alt.Chart:
    return alt.Chart().mark_line(color=colour, strokeWidth=width, **_PLAIN).encode(detail="lag:N")


@mark
def _area(colour: str, opacity: float) -> alt.Chart:
    return alt.Chart().mark_area(color=colour, opacity=opacity, **_PATH)


@mark
def _circle(colour: str, size: float, opacity: float) -> alt.Chart:
    return alt.Chart().mark_circle(color=colour, size=size, opacity=opacity, **_PLAIN)


@mark
def _rule(colour: str, width: float | str, dashed: bool) -> alt.Chart:
    return alt.Chart().mark_rule(
        color=colour,
        strokeWidth=alt.ExprRef(width) if isinstance(width, str) else width,
        strokeDash=_DASH if dashed else alt.Undefined,
        **_PLAIN,
    )


@mark
def _bar(colour: str) -> alt.Chart:
    return alt.Chart().mark_bar(color=colour, **_PLAIN)


@mark
def _box(colour: str) -> alt.Chart:
    whiskers, outliers = alt.MarkConfig(color=palette.DATA), alt.MarkConfig(size=10, color=colour)
    return alt.Chart().mark_boxplot(
        color=colour, size=16, rule=whiskers, outliers=outliers, clip=True
    )


@mark
def _tint(colour: str) -> alt.Chart:
    strips = alt.Chart().mark_rect(color=colour, **_PLAIN)
    return strips.encode(opacity=alt.Opacity("tint:Q", scale=None))


@mark
def _text(colour: str, dy: int, size: int) -> alt.Chart:
    words = alt.Chart().mark_text(
        color=colour, align="right", dx=-2, dy=dy, fontSize=size, aria=False
    )
    return words.encode(text="words:N")
