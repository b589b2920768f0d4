"""Photograph the dashboard in Chromium for the README and the manual.

python -m docs.tools.screens [fit] [drag]
"""

import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import Browser, Page

from docs.tools.outputs import with_palette
from tests.browser import harness
from tests.browser.sliding import Hand, redrawn

DOCS = Path(__file__).parents[1]
ARROW = [(0, 0), (0, 19), (4, 15), (8, 23), (11, 22), (8, 14), (14, 14)]
DRAG = np.linspace(0.89, 0.52, 22)  # shares of the slider's length
FRAME_MS, PAUSE_MS = 110, 900


def photograph(page: Page) -> Image.Image:
    harness.settle(page)
    if problems := harness.problems(page):
        raise RuntimeError("\n".join(problems))
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def fit(browser: Browser, url: str) -> None:
    page = harness.new_page(browser)
    page.goto(f"{url}/fit?preset=aswan")
    with_palette(photograph(page)).save(DOCS / "fit.png", optimize=True)


def drag(browser: Browser, url: str) -> None:
    """A frame for each position of a held slider, so the pace does not depend on the machine."""
    page = harness.new_page(browser, {"width": 1280, "height": 790})
    harness.visit(page, f"{url}/theory")
    hand, frames = Hand(page, "Memory d"), []
    redrawn(page, hand.press, DRAG[-1])
    for share in DRAG:
        redrawn(page, hand.move, share)
        frames.append(with_pointer(photograph(page), *hand.point(share)))
    hand.release()
    save_loop(frames, DOCS / "pictures" / "drag.gif")


def with_pointer(frame: Image.Image, x: float, y: float) -> Image.Image:
    """A screenshot leaves the mouse out."""
    ImageDraw.Draw(frame).polygon([(x + dx, y + dy) for dx, dy in ARROW], "black", "white")
    return frame


def save_loop(frames: list[Image.Image], path: Path) -> None:
    """There and back. With one palette for all, a frame stores only what has changed."""
    width, height = frames[0].size
    strip = with_palette(Image.fromarray(np.vstack(frames)))
    there = [strip.crop((0, top, width, top + height)) for top in range(0, strip.height, height)]
    first, *rest = there + there[-2:0:-1]
    durations = 2 * [PAUSE_MS, *[FRAME_MS] * (len(frames) - 2)]
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


if __name__ == "__main__":
    scenes = {"fit": fit, "drag": drag}
    with harness.serve() as (url, _), harness.chromium() as browser:
        for name in sys.argv[1:] or scenes:
            scenes[name](browser, url)
