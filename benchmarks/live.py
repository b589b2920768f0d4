"""How the dashboard feels in Chromium: starts, dragged sliders, and ten visitors at once."""

import statistics
import tempfile
import time
from collections.abc import Iterator

import psutil
from playwright.sync_api import Browser

from benchmarks.measuring import print_table
from tests.browser import harness
from tests.browser.sliding import LIVE, Hand, seen, watch

Row = tuple[str, str, str, bool]

DRAGS, DRAG_SECONDS = 5, 6
VISITORS = 10
CROWD_SECONDS = 60


def position(seconds: float) -> float:
    """To and fro over the middle four fifths of the track, in three seconds each way."""
    return 0.1 + 0.8 * abs(seconds / 3 % 2 - 1)


def take_hold(browser: Browser, url: str, address: str, label: str) -> Hand:
    page = harness.new_page(browser)
    harness.visit(page, f"{url}/{address}")
    hand = Hand(page, label)
    hand.press(position(0))
    harness.settle(page)
    watch(page)
    return hand


def redraw_rate(hand: Hand) -> float:
    watch(hand.page)
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < DRAG_SECONDS:
        hand.move(position(elapsed))
        time.sleep(1 / 60)
    return seen(hand.page)["redraws"] / elapsed


def redraw_rates(browser: Browser, url: str) -> Iterator[Row]:
    """Frames in which the first chart has changed, while the pointer is down and moving."""
    for name, view in LIVE.items():
        hand = take_hold(browser, url, *view)
        rates = sorted(redraw_rate(hand) for _ in range(DRAGS))
        rate, target = statistics.median(rates), 8 if name == "theory" else 4
        hand.page.context.close()
        measured = f"{rate:.1f} ({rates[0]:.1f}-{rates[-1]:.1f})"
        yield f"redraws a second in a drag, {name}", measured, str(target), rate >= target


def release_delay(browser: Browser, url: str) -> Iterator[Row]:
    """For a slider that waits for the release. No value repeats, so the cache does not answer."""
    hand, delays = take_hold(browser, url, "backtest", "Cost of a switch, %"), []
    page = hand.page
    page.evaluate('addEventListener("pointerup", () => { seen.released = performance.now() })')
    for move in range(15):
        hand.press(0.1 + 0.05 * move)
        hand.release()
        page.wait_for_function("seen.painted > seen.released")
        harness.settle(page)
        delays.append(page.evaluate("seen.painted - seen.released") / 1000)
    page.context.close()
    median = statistics.median(delays)
    measured = f"{median:.2f} s (slowest {max(delays):.2f} s)"
    yield "slider release to repaint, backtest", measured, "0.5 s", median <= 0.5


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
    """Every visitor holds a slider down for the whole time."""
    views = list(LIVE.values())
    hands = [take_hold(browser, url, *views[k % len(views)]) for k in range(VISITORS)]
    start, errors, megabytes = time.perf_counter(), [], []
    while (elapsed := time.perf_counter() - start) < CROWD_SECONDS:
        for number, hand in enumerate(hands):
            hand.move(position(elapsed + number))
            errors += hand.page.get_by_test_id("stException").all_inner_texts()
        megabytes.append(server.memory_info().rss / 1e6)
    redraws = [seen(hand.page)["redraws"] for hand in hands]
    for hand in hands:
        hand.release()
    for hand in hands:
        harness.settle(hand.page)
        errors += harness.problems(hand.page)
    work = f"{VISITORS} visitors dragging for {CROWD_SECONDS} s, {min(redraws)}+ redraws each"
    yield work, f"{len(errors)} errors", "none", not errors
    middle, end = megabytes[len(megabytes) // 2], megabytes[-1]
    measured = f"{megabytes[0]:.0f}, {middle:.0f}, {end:.0f} MB"
    yield "server memory at their start, middle and end", measured, "level", end < 1.05 * middle


def rows() -> Iterator[Row]:
    with harness.chromium() as browser:
        with harness.serve() as (url, process):
            yield from redraw_rates(browser, url)
            yield from release_delay(browser, url)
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
