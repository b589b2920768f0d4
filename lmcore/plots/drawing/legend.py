"""The legend above a figure: an unseen layer, whose data are the legend's words."""

import json
from typing import Any, NamedTuple

import altair as alt

from lmcore.plots.drawing.layer import Symbol

_SMALL_CIRCLE = "M-.5,0a.5,.5 0 1,0 1,0a.5,.5 0 1,0 -1,0"
_LETTER = 5.6  # pixels


class Entry(NamedTuple):
    colour: str
    symbol: Symbol
    letters: int


def legend_layer(entries: tuple[Entry, ...], indent: int, width: int | None) -> alt.Chart:
    """For a plot `width` pixels wide; if None, one that fills its container but for `indent`."""
    colours = [entry.colour for entry in entries]

    def by_entry(values: list[Any]) -> alt.ExprRef:
        return alt.ExprRef(f"{json.dumps(values)}[datum.index]")

    def by_symbol(default: object, **special: object) -> alt.ExprRef:
        return by_entry([special.get(entry.symbol, default) for entry in entries])

    legend = alt.Legend(
        orient="top",
        title=None,
        offset=6,
        padding=0,
        columns=_columns_that_fit(entries, indent, width),
        columnPadding=12 if width is None else 20,  # a file may be shown in a wider font
        rowPadding=2,
        labelFontSize=12,
        labelLimit=320,
        symbolType=by_symbol("stroke", dot=_SMALL_CIRCLE, bar="square", area="square"),
        symbolSize=170,
        symbolDash=by_symbol([1, 0], dashed=[3, 2]),
        symbolOpacity=by_symbol(1, area=0.35),
        symbolStrokeWidth=2,
        symbolFillColor=by_entry(colours),
        symbolStrokeColor=by_entry(colours),
    )
    # Unsorted, words that have changed would join the end, and take another entry's colour.
    order = alt.EncodingSortField("place", op="min")
    key = alt.Color("words:N", sort=order, scale=alt.Scale(range=colours), legend=legend)
    return alt.Chart().mark_circle(opacity=0, size=0, aria=False).encode(key)


def indent_for(names: list[str]) -> int:
    """The pixels that an axis with these labels takes."""
    return round(20 + _LETTER * max(map(len, names), default=0))


def _columns_that_fit(entries: tuple[Entry, ...], indent: int, width: int | None) -> Any:
    """Vega cannot wrap a legend itself, so the widths are estimated."""
    widths = [(32 if width is None else 40) + _LETTER * entry.letters for entry in entries]
    needed = {
        count: sum(max(widths[column::count]) for column in range(count))
        for count in range(2, len(widths) + 1)
    }
    if width is not None:
        return max((count for count, pixels in needed.items() if pixels <= width), default=1)
    expression = "1"
    for count, pixels in needed.items():
        expression = f"containerSize()[0] >= {indent + pixels:.0f} ? {count} : {expression}"
    return alt.ExprRef(expression)
