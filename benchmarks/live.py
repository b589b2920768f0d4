"""How the dashboard feels in Chromium: starts, dragged sliders, and a class at once."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from urllib.parse import urlparse

import psutil
from playwright.sync_api import Browser, BrowserContext

from benchmarks.crowd import gather, share_at
from benchmarks.measuring import print_table
from tests.browser import harness
from tests.browser.sliding import HOME, LIVE, Hand, seen, watch

Row = tuple[str, str, str, bool]

DRAGS, DRAG_SECONDS = 3, 6
VISITORS, CROWD_SECONDS = 30, 90
LESSON = "m=5"  # an overconfident filter
# A key that makes every frame new to the server, and the targets for a first and a later drag.
VIEWS = {
    "theory": ("seed", 0.8, 0.8),
    "what if": ("horizon", 0.8, 0.8),
    "missing data": ("gap_seed", 0.5, 0.8),
    "SPR": ("seed", 0.5, 0.8),
}


def hand_on(context: BrowserContext, address: str, label: str) -> Hand:
    harness.visit(page := context.new_page(), address)
    return Hand(page, label)


def redraw_rate(hand: Hand) -> float:
    """Frames a second in which the first chart has changed, from the moment of pressing."""
    hand.page.bring_to_front()
    watch(hand.page)
    start = time.perf_counter()
    hand.press(share_at(0))
    while (elapsed := time.perf_counter() - start) < DRAG_SECONDS:
        hand.move(share_at(elapsed))
        time.sleep(1 / 60)
    redraws = seen(hand.page)["redraws"]
    hand.release()
    harness.settle(hand.page)
    return redraws / elapsed


def see_all(hand: Hand) -> None:
    """Hold the slider until the browser has stopped asking for frames."""
    requests: list[object] = [None]
    hand.page.bring_to_front()
    hand.page.on("requestfinished", lambda request: requests.append(request))
    hand.press(0.5)
    while requests:
        requests.clear()
        hand.page.wait_for_timeout(1_500)
    hand.release()
    harness.settle(hand.page)


def ratio_row(work: str, pairs: list[tuple[float, float]], target: float) -> Row:
    ratios = sorted(rate / beside for rate, beside in pairs)
    ratio, (rate, beside) = (
        statistics.median(ratios),
        map(statistics.median, zip(*pairs, strict=True)),
    )
    measured = f"{ratio:.2f} ({ratios[0]:.2f}-{ratios[-1]:.2f}); {rate:.1f} against {beside:.1f}"
    return work, measured, str(target), ratio >= target


def redraw_rates(context: BrowserContext, url: str) -> Iterator[Row]:
    """Each drag is set against one of Home's next to it, so that other load falls on both."""
    home = hand_on(context, url, HOME)
    redraw_rate(home)
    for name, (key, *targets) in VIEWS.items():
        (address, label), first, later = LIVE[name], [], []
        for number in range(81, 81 + DRAGS):
            hand = hand_on(context, f"{url}/{address}{'?&'['?' in address]}{key}={number}", label)
            first.append((redraw_rate(hand), redraw_rate(home)))
            see_all(hand)
            later.append((redraw_rate(hand), redraw_rate(home)))
            hand.page.close()
        yield ratio_row(f"redraws against Home's, {name}, first drag", first, targets[0])
        yield ratio_row("the same over positions already seen", later, targets[1])
    home.page.close()


def release_delay(context: BrowserContext, url: str) -> Iterator[Row]:
    """For a slider that waits for the release. No value repeats, so the cache does not answer."""
    hand, delays = hand_on(context, f"{url}/backtest", "Cost of a switch, %"), []
    watch(page := hand.page)
    page.evaluate('addEventListener("pointerup", () => { seen.released = performance.now() })')
    for move in range(15):
        hand.press(0.25 + 0.05 * move)  # a press on the thumb itself would move nothing
        hand.release()
        page.wait_for_function("seen.painted > seen.released")
        harness.settle(page)
        delays.append(page.evaluate("seen.painted - seen.released") / 1000)
    page.close()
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


def crowd(context: BrowserContext, url: str, server: psutil.Process) -> Iterator[Row]:
    """Each drag of the browser is a new visitor's first. The class starts on an empty cache."""

    def new_drag(query: str) -> float:
        hand = hand_on(context, f"{url}/theory?{query}", "Memory d")
        rate = redraw_rate(hand)
        problems.extend(harness.problems(hand.page))
        hand.page.close()
        return rate

    problems: list[str] = []
    alone, rates, megabytes = [new_drag("m=6"), new_drag("m=6")], [], []
    with ProcessPoolExecutor(1, get_context("spawn")) as apart:
        visitors = apart.submit(gather, urlparse(url).port, LESSON, VISITORS, CROWD_SECONDS)
        time.sleep(10)  # until all have come
        while True:
            megabytes.append(server.memory_info().rss / 1e6)
            rate = new_drag(LESSON)
            if visitors.done():
                break
            rates.append(rate)
        tally = visitors.result()
    usual = statistics.median([*alone, new_drag("m=6")])
    work = f"redraws beside {VISITORS} dragging visitors, against alone"
    yield ratio_row(work, [(rate, usual) for rate in rates], 0.5)
    errors = tally["errors"] + len(problems)
    work = f"errors in their {tally['frames']:,} frames and {tally['runs']} runs of the page"
    yield work, str(errors), "none", not errors
    middle, end = megabytes[len(megabytes) // 2], megabytes[-1]
    measured = f"{megabytes[0]:.0f}, {middle:.0f}, {end:.0f} MB"
    yield "server memory at their start, middle and end", measured, "level", end < 1.05 * middle


def rows() -> Iterator[Row]:
    with harness.chromium() as browser:
        with harness.serve() as (url, process):
            context = harness.new_context(browser)
            yield from redraw_rates(context, url)
            yield from release_delay(context, url)
            yield from crowd(context, url, psutil.Process(process.pid))
        context.close()
        yield from starts(browser)


def main() -> None:
    if harness.CHROMIUM is None:
        print("Not run: no chromium on PATH.")
        return
    print_table(("work", "measured", "target", "met"), rows())


if __name__ == "__main__":
    main()
