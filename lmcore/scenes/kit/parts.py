"""What a scene yields. All words are Markdown with $LaTeX$: pass any name through `text.plain`.

A frame ends at the first `Table`, `Download` or `Code`. Only a page draws those, and what follows
them, so it costs a drag nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import pandas as pd

from lmcore.plots.drawing import Figure, Stack


@dataclass(frozen=True)
class Text:
    words: str
    help: str = ""  # plain text, behind a question mark


@dataclass(frozen=True)
class Lead:
    """What holds for every tab of a page, and stands above them."""

    words: str
    help: str = ""
    warnings: Sequence[str] = ()  # the library's, as plain text


@dataclass(frozen=True)
class Caption:
    words: str


@dataclass(frozen=True)
class Notice:
    """Why there is nothing to draw."""

    words: str
    title: str = ""


@dataclass(frozen=True)
class Chart:
    figure: Figure | Stack
    title: str
    caption: str  # what to watch
    _: KW_ONLY
    hint: str = ""  # ends the caption on a page, whose other controls it may name
    result: str = ""  # stands beside the title
    zoom: bool = False
    # From the ends of a range dragged along x to the values that controls then take, by key.
    brush: Callable[[Any, Any], Mapping[str, Any]] | None = None
    menu: Sequence[str] = ()  # plain text that a click offers on a page; see `Stage`


@dataclass(frozen=True)
class Row:
    """Side by side, unless the screen is narrow."""

    cells: Sequence[Chart | Notice]
    widths: Sequence[int] = ()


@dataclass(frozen=True)
class Table:
    frame: pd.DataFrame
    name: str  # of its download
    formats: Mapping[str, str] | str = "%.4g"
    folded: str = ""  # under this heading


@dataclass(frozen=True)
class Download:
    frame: pd.DataFrame
    name: str
    label: str = "Download as CSV"


class Code:
    """The lines of "Show the code"."""

    def __init__(self, *lines: str) -> None:
        self.lines = lines


Live = Text | Lead | Caption | Notice | Chart | Row
Part = Live | Table | Download | Code
Parts = Iterator[Part]


def with_unit(frame: pd.DataFrame, unit: str, *unitless: str) -> pd.DataFrame:
    """A library table for download, with `unit` in every column name but those listed."""
    return frame.rename(columns=lambda name: name if name in unitless else f"{name} ({unit})")


def chart_code(call: str) -> str:
    """The end of "Show the code", for a call of a function in `lmcore.plots`."""
    hint = 'a notebook draws it; elsewhere, chart.save("chart.html")'
    return f"chart = lmcore.plots.{call}\nchart  # {hint}"
