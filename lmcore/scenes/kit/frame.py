"""A frame: what a scene shows at one setting, in the form that `browser/stage.js` draws.

Specs and columns are *pieces*, named by their content. The browser can so tell what has changed
between two frames, and a file holds what they share only once.
"""

from __future__ import annotations

import base64
import hashlib
import html
import json
from collections.abc import Callable, Iterable
from itertools import takewhile
from typing import Any

import numpy as np

from lmcore.base.errors import InputError
from lmcore.plots.drawing import Stack
from lmcore.plots.drawing.template import Gesture, dataset_name
from lmcore.scenes.kit import still_axes
from lmcore.scenes.kit.markup import as_html
from lmcore.scenes.kit.parts import Caption, Chart, Lead, Live, Notice, Part, Row, Text
from lmcore.scenes.kit.text import ZOOM_HINT, plain, prose

Frame = dict[str, Any]

_PRECISION = 1e-6  # of a height in a file, as a share of its column's range


def is_live(part: Part) -> bool:
    return isinstance(part, Live)


def frame_of(parts: Iterable[Part], *, on_page: bool = True) -> Frame:
    """The live parts or, if the scene refuses its setting, the reason.

    Away from a page there are no hints or brushes, and heights are rounded to save room.
    """
    builder = _Builder(on_page)
    try:
        for part in takewhile(is_live, parts):
            builder.add(part)
    except InputError as refusal:
        return {"refusal": as_html(plain(refusal))}
    return builder.frame


def as_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


class _Builder:
    def __init__(self, on_page: bool) -> None:
        self.on_page = on_page
        self.frame: Frame = {"lead": "", "warnings": "", "rows": [], "pieces": {}}

    def add(self, part: Part) -> None:
        if isinstance(part, Lead):
            self.frame["lead"] = _with_help(part.words, part.help)
            self.frame["warnings"] = "".join(as_html(prose(each)) for each in part.warnings)
            return
        row = part if isinstance(part, Row) else None
        cells = [self._cell(cell) for cell in (row.cells if row else [part])]
        for cell, width in zip(cells, row.widths if row else (), strict=False):
            cell["width"] = width
        self.frame["rows"].append(cells)

    def _cell(self, part: Part) -> dict[str, Any]:
        match part:
            case Chart():
                return self._chart(part)
            case Text():
                return {"head": _with_help(part.words, part.help)}
            case Caption():
                return {"foot": as_html(part.words)}
            case Notice():
                title = as_html(f"**{part.title}**") if part.title else ""
                return {"head": f'{title}<div class="scene-notice">{as_html(part.words)}</div>'}
        raise TypeError(f"A frame cannot hold {part!r}.")

    def _chart(self, chart: Chart) -> dict[str, Any]:
        gesture: Gesture = "brush" if chart.brush and self.on_page else None
        figure = still_axes.settled(chart.figure)
        spec, datasets = figure.spec("zoom" if chart.zoom else gesture)
        caption = f"{chart.caption} {chart.hint * self.on_page}".strip() + ZOOM_HINT * chart.zoom
        return {
            "head": as_html(f"**{chart.title}**" + f" &emsp; {chart.result}" * bool(chart.result)),
            "foot": as_html(caption),
            "menu": list(chart.menu) * self.on_page,
            "height": sum(panel.height for panel in figure.figures),
            "spec": self._piece(as_json(spec)),
            "data": {
                name: {field: self._column(field, values) for field, values in columns.items()}
                for name, columns in datasets.items()
            },
            "scales": " ".join("log" if panel.y.log else "linear" for panel in figure.figures),
            "still": _panels_with_limits(figure),
        }

    def _column(self, field: str, values: np.ndarray) -> str:
        if values.dtype == object:
            return self._piece(as_json(values.tolist()))
        may_round = not self.on_page and field.startswith("y")
        packed = _packed(values, _close if may_round else _same)
        return self._piece(f"{packed.itemsize}{base64.b64encode(packed.tobytes()).decode()}")

    def _piece(self, content: str) -> str:
        name = hashlib.blake2b(content.encode(), digest_size=8).hexdigest()
        self.frame["pieces"][name] = content
        return name


def _with_help(words: str, help: str) -> str:
    tip = f'<span class="scene-help" tabindex="0">?<span>{html.escape(help)}</span></span>'
    return as_html(words) + tip * bool(help)


def _panels_with_limits(stack: Stack) -> list[str]:
    """How the names of their data sets begin."""
    panels = stack.figures
    return [
        dataset_name("", row, len(panels))
        for row, panel in enumerate(panels)
        if panel.y.kind == "number" and panel.y.limits is not None
    ]


def _packed(values: np.ndarray, agree: Callable[[np.ndarray, np.ndarray], bool]) -> np.ndarray:
    """In four bytes each if that will do, or else in eight."""
    wide = values.astype("<f8")
    with np.errstate(over="ignore"):
        narrow = wide.astype("<f4")
    known = ~np.isnan(wide)
    return narrow if known.any() and agree(narrow[known], wide[known]) else wide


def _same(narrow: np.ndarray, wide: np.ndarray) -> bool:
    return bool((narrow == wide).all())


def _close(narrow: np.ndarray, wide: np.ndarray) -> bool:
    """Also by its own size, for a log axis."""
    return bool((np.abs(narrow - wide) <= _PRECISION * np.minimum(np.ptp(wide), abs(wide))).all())
