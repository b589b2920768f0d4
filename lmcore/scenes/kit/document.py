"""A scene as one HTML file, with a frame for each position of one or two of its sliders."""

from __future__ import annotations

import base64
import gzip
import itertools
import math
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from lmcore.base.errors import InputError
from lmcore.scenes import browser
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.frame import Frame, as_json
from lmcore.scenes.kit.markup import as_html
from lmcore.scenes.kit.scene import Scene
from lmcore.scenes.kit.slider import Slider

MOST_BYTES = 5_000_000
MOST_SLIDERS = 2
_MOST_FRAMES = 400
_FEWEST_POSITIONS = 3  # a slider's ends, and where it stands

Place = tuple[int, ...]  # a position for each slider, counted from its lower end


def as_document(
    scene: Scene,
    keys: Sequence[str],
    title: str,
    *,
    seconds: float = math.inf,
    around: Mapping[str, Any] = {},
) -> str:
    """The file's text. Its sliders take longer steps where that is needed to keep its size.

    Parameters
    ----------
    scene : Scene
    keys : sequence of str
        Of its sliders. The other controls stay as they are.
    title : str
        Plain text.
    seconds : float
        Roughly the most processor time to spend, which also lengthens the steps.
    around : mapping
        `question` and `answer` in Markdown, and `links` as {address: plain text}.
    """
    sliders = _chosen(scene, keys)
    positions = [slider.positions for slider in sliders]
    start = tuple(round((each.position - each.low) / each.step) for each in sliders)

    @cache
    def frame(place: Place) -> Frame:
        # The view opens as it was, even with a slider that stood between two steps.
        steps = zip(keys, positions, place, start, strict=True)
        moved = scene.moved({key: along[k] for key, along, k, first in steps if k != first})
        return scene.frame(Controls(moved), on_page=False)

    def page(grid: Sequence[Sequence[int]]) -> str:
        described = [_thinned(*each) for each in zip(sliders, grid, start, strict=True)]
        packed = _packed(described, [frame(place) for place in itertools.product(*grid)])
        return render("view.html", title=title, packed=packed, **around)

    if "refusal" in frame(start):
        raise InputError(Markup(frame(start)["refusal"]).striptags())
    count = _affordable(frame, start, [len(along) for along in positions], seconds)
    while True:
        grid = _grid([len(along) for along in positions], start, count)
        text = page(grid)
        if (size := len(text.encode())) <= MOST_BYTES:
            return text
        if count <= _FEWEST_POSITIONS ** len(sliders):
            raise InputError(
                f"This view would take {size / 1e6:.1f} MB, and the limit is "
                f"{MOST_BYTES / 1e6:g} MB. Show less of the series, or take fewer sliders."
            )
        count = min(count, math.prod(map(len, grid))) // 2


def render(template: str, **values: Any) -> str:
    """A template of `browser/`. Whatever it is given is escaped."""
    return _templates().get_template(template).render(values)


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(loader=jinja2.FunctionLoader(browser.source), autoescape=True)
    templates.filters["markdown"] = lambda words: Markup(as_html(words))
    templates.globals["source"] = lambda *names: Markup(browser.source(*names))
    templates.globals["vega"] = lambda: Markup(browser.vega())
    return templates


def _chosen(scene: Scene, keys: Sequence[str]) -> list[Slider]:
    if len(set(keys)) != len(keys) or len(keys) > MOST_SLIDERS:
        raise InputError(f"A view takes at most {MOST_SLIDERS} different sliders, not {keys}.")
    for key in keys:
        if key not in scene.sliders:
            raise InputError(
                f"This view has no slider called {key!r}. At these settings it has: "
                f"{', '.join(scene.sliders) or 'none'}."
            )
    return [scene.sliders[key] for key in keys]


def _affordable(
    frame: Callable[[Place], Frame], start: Place, lengths: Sequence[int], seconds: float
) -> int:
    """How many frames there are room and time for, going by what a second one adds."""
    beside = tuple(k - 1 if k else min(1, n - 1) for k, n in zip(start, lengths, strict=True))
    began = time.thread_time()
    frames = [frame(start), frame(beside)]
    taken = max(time.thread_time() - began, 1e-6)
    one, two = (len(_packed([], frames[:count])) for count in (1, 2))
    room = 0.9 * (MOST_BYTES - len(browser.vega()) - one)
    return int(min(_MOST_FRAMES, room / max(two - one, 1), seconds / taken))


def _grid(lengths: Sequence[int], start: Place, count: int) -> list[list[int]]:
    """At most `count` places, if that allows each slider its ends and its start."""
    strides = [1] * len(lengths)
    while True:
        grid = [
            sorted({0, n - 1, *range(first % stride, n, stride)})
            for n, first, stride in zip(lengths, start, strides, strict=True)
        ]
        sizes = [len(along) for along in grid]
        if math.prod(sizes) <= count or max(sizes, default=0) <= _FEWEST_POSITIONS:
            return grid
        strides[sizes.index(max(sizes))] += 1


def _thinned(slider: Slider, along: Sequence[int], start: int) -> dict[str, Any]:
    positions = slider.positions
    names = {k: slider.text_at(positions[k]) for k in along}
    return Slider.of_options(slider.label, slider.help, names, start).described() | {"follow": True}


def _packed(sliders: list[dict[str, Any]], frames: Sequence[Frame]) -> str:
    """In base64, where no text of a user's can be read as markup."""
    pieces = {name: piece for frame in frames for name, piece in frame.get("pieces", {}).items()}
    bare = [{key: value for key, value in frame.items() if key != "pieces"} for frame in frames]
    content = as_json({"sliders": sliders, "frames": bare, "pieces": pieces}).encode()
    return base64.b64encode(gzip.compress(content, 6, mtime=0)).decode()
