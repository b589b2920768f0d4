"""How the dashboard feels in Chromium: starts, slider moves, and ten visitors at once."""

import statistics
import tempfile
import time
from collections.abc import Iterator

import psutil
from playwright.sync_api import Browser, Page

from benchmarks.measuring import print_table
from tests.browser import harness

Row = tuple[str, str, str, bool]

# The page's address, and the key of a slider on it.
SLIDERS = {
    "theory": ("theory", "d"),
    "missing data": ("missing-data?gaps=random", "gap_percent"),
    "what if": ("fit?what_if=true", "if_d"),
    "backtest": ("backtest", "rate"),
}
VISITORS = 10
CROWD_SECONDS = 60

# From the release of the pointer to the frame after the last change to any chart.
_WATCH = """() => {
    window.timing = {};
    addEventListener("pointerup", () => { timing = {released: performance.now()} }, true);
    const inChart = change => change.target.closest?.('[data-testid="stVegaLiteChart"]');
    const painted = () => setTimeout(() => { timing.painted = performance.now() });
    const watched = {subtree: true, childList: true, attributeFilter: ["d", "transform"]};
    new MutationObserver(changes => changes.some(inChart) && requestAnimationFrame(painted))
        .observe(document.body, watched);
}"""


def drag(page: Page, key: str, share: float) -> None:
    box = (
        page.locator(f".st-key-{key} [data-testid=stSliderThumbValue]").locator("..").bounding_box()
    )
    track = page.locator(f".st-key-{key}").bounding_box()
    assert box and track
    y = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], y)
    page.mouse.up()


def position(move: int) -> float:
    """Spread over the track without repeats, so that the cache does not answer."""
    return 0.1 + 0.8 * ((0.05 + move * 0.618) % 1)


def slider_delays(browser: Browser, url: str) -> Iterator[Row]:
    for name, (address, key) in SLIDERS.items():
        page = harness.new_page(browser)
        harness.visit(page, f"{url}/{address}")
        page.evaluate(_WATCH)
        page.locator(f".st-key-{key}").scroll_into_view_if_needed()
        delays = []
        for move in range(15):
            drag(page, key, position(move))
            page.wait_for_function("timing.painted")
            harness.settle(page)
            delays.append(page.evaluate("timing.painted - timing.released") / 1000)
        page.context.close()
        median = statistics.median(delays)
        measured = f"{median:.2f} s (slowest {max(delays):.2f} s)"
        yield f"slider release to repaint, {name}", measured, "0.5 s", median <= 0.5


def first_chart(browser: Browser, address: str, **environment: str) -> tuple[float, bool]:
    """Seconds from the command to a chart, and whether the compilation was announced."""
    page = harness.new_page(browser)
    start = time.perf_counter()
    with harness.serve(**environment) as (url, _):
        page.goto(f"{url}/{address}")
        chart, message = page.locator("svg.marks"), page.get_by_text("Compiling the filter")
        chart.or_(message).first.wait_for()
        announced = message.is_visible()
        chart.first.wait_for(timeout=180_000)
        elapsed = time.perf_counter() - start
    page.context.close()
    return elapsed, announced


def starts(browser: Browser) -> Iterator[Row]:
    for name, address in (("Home", ""), ("Fit", "fit")):
        elapsed = statistics.median(first_chart(browser, address)[0] for _ in range(3))
        yield f"start to first chart, {name}, warm caches", f"{elapsed:.1f} s", "5 s", elapsed <= 5
    with tempfile.TemporaryDirectory() as empty:
        elapsed, announced = first_chart(browser, "fit", NUMBA_CACHE_DIR=empty)
    yield "the same for Fit, compiling", f"{elapsed:.0f} s", "a visible message", announced


def crowd(browser: Browser, url: str, server: psutil.Process) -> Iterator[Row]:
    visitors = []
    for number in range(VISITORS):
        address, key = list(SLIDERS.values())[number % len(SLIDERS)]
        page = harness.new_page(browser)
        harness.visit(page, f"{url}/{address}")
        page.locator(f".st-key-{key}").scroll_into_view_if_needed()
        visitors.append((page, key))
    start, moves, errors, megabytes = time.perf_counter(), 0, [], []
    while time.perf_counter() - start < CROWD_SECONDS:
        for page, key in visitors:
            moves += 1
            drag(page, key, position(moves))
            errors += page.get_by_test_id("stException").all_inner_texts()
        megabytes.append(server.memory_info().rss / 1e6)
    for page, _ in visitors:
        harness.settle(page)
        errors += harness.problems(page)
    work = f"{VISITORS} visitors, {moves} slider moves in {CROWD_SECONDS} s"
    yield work, f"{len(errors)} errors", "none", not errors
    middle, end = megabytes[len(megabytes) // 2], megabytes[-1]
    measured = f"{megabytes[0]:.0f}, {middle:.0f}, {end:.0f} MB"
    yield "server memory at their start, middle and end", measured, "level", end < 1.05 * middle


def rows() -> Iterator[Row]:
    with harness.chromium() as browser:
        with harness.serve() as (url, process):
            yield from slider_delays(browser, url)
            yield from crowd(browser, url, psutil.Process(process.pid))
        for context in browser.contexts:
            context.close()
        yield from starts(browser)


def main() -> None:
    if harness.CHROMIUM is None:
        print("Not run: no chromium on PATH.")
        return
    print_table(("work", "measured", "target", "met"), rows())


if __name__ == "__main__":
    main()
