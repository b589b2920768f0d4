"""A real server on loopback, and Chromium to look at it."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

from lmcore.datasets.sources import cache_folder

CHROMIUM = os.environ.get("LMCORE_CHROMIUM") or shutil.which("chromium")
SHOTS = os.environ.get("LMCORE_FULL_SWEEP")  # a folder, for the sweep's screenshots
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
SCREENS = {
    f"{device}-{scheme}": (viewport, scheme)
    for device, viewport in (("laptop", LAPTOP), ("phone", PHONE))
    for scheme in ("light", "dark")
}
CHART = ':is([data-testid="stVegaLiteChart"], .scene-plot:not([hidden]))'
SLIDER = ':is([data-testid="stSlider"], [data-testid="stBidiComponentIsolated"])'

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# An action is over when the server has answered, and it and the keyboard have gone quiet.
_LISTEN = """
window.traffic = {sent: 0, unanswered: 0, quietFrom: 0};
const hush = ms => { traffic.quietFrom = Math.max(traffic.quietFrom, performance.now() + ms) };
traffic.hush = hush;
addEventListener("keyup", () => hush(500), true);  // a slider waits for further keys
window.WebSocket = class extends WebSocket {
    constructor(...address) {
        super(...address);
        this.addEventListener("message", () => { traffic.unanswered = 0; hush(100) });
    }
    send(message) { traffic.sent++; traffic.unanswered = performance.now(); super.send(message) }
};"""
_IDLE = """() => performance.now() > traffic.quietFrom
    && (!traffic.unanswered || performance.now() > traffic.unanswered + 10000)
    && document.querySelector('[data-testid="stApp"]')?.dataset.testScriptState
        === "notRunning"
    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
    && !document.querySelector('.scene[aria-busy="true"], .st-key-scene .scene-root:empty')
    && !!document.querySelector('[data-testid="stMain"] [data-testid="stHeading"]')
    && [...document.querySelectorAll('CHART')]
        .every(chart => !chart.offsetParent || chart.querySelector(".marks"))""".replace(
    "CHART", CHART
)
# Marks of the data itself: an empty chart still has its axes and legend. Streamlit draws
# thousands of dots on a canvas, which cannot be looked into.
_EMPTY_CHARTS = """() => [...document.querySelectorAll('CHART')]
    .filter(chart => chart.offsetParent && !chart.querySelector("canvas.marks"))
    .filter(chart => ![...chart.querySelectorAll(".role-mark > *")].some(m => {
        const box = m.getBoundingClientRect();
        return m.getAttribute("opacity") !== "0" && box.width + box.height > 1;
    })).map(chart => chart.closest('.scene-cell, [data-testid="stVerticalBlock"]').innerText)
    .map(words => words.slice(0, 60))""".replace("CHART", CHART)
_CLIPPED_LABELS = """() => [...document.querySelectorAll("svg.marks")].flatMap(svg => {
    const frame = svg.getBoundingClientRect();
    const labels = ".role-axis-title text, .role-axis-label text, .role-legend-label text";
    return [...svg.querySelectorAll(labels)].filter(text => {
        const box = text.getBoundingClientRect();
        return box.width && text.getAttribute("opacity") !== "0" && (
            box.left < frame.left - 2 || box.right > Math.min(frame.right, innerWidth) + 2
            || box.top < frame.top - 2 || box.bottom > frame.bottom + 2);
    }).map(text => "clipped label: " + text.textContent);
})"""


@contextlib.contextmanager
def serve(port=None, **environment):
    """Yields the address and the process of a dashboard that runs until the block ends."""
    if port is None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
    command = [sys.executable, "-m", "lmcore", f"--port={port}", "--no-browser"]
    url = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryDirectory() as folder:
        # No series in the cache: the pages must open as they do for a new user who is offline.
        (Path(folder) / "lmcore").mkdir()
        for script in cache_folder().glob("vega-*.js"):  # which would take seconds to bundle again
            shutil.copy(script, Path(folder) / "lmcore")
        env = os.environ | {"XDG_CACHE_HOME": folder, "PYTHONDONTWRITEBYTECODE": ""} | environment
        process = subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.DEVNULL)
        try:
            _wait_for_health(url, process)
            yield url, process
        finally:
            process.kill()
            process.wait()


def _wait_for_health(url, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(1200):
        assert process.poll() is None, "the dashboard exited"
        with contextlib.suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=2):
            return
        time.sleep(0.05)
    raise TimeoutError("the dashboard did not start")


@contextlib.contextmanager
def chromium(*flags):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[*_QUIET, *flags])
        try:
            yield browser
        finally:
            browser.close()


def new_context(browser, viewport=LAPTOP, scheme="light", **options):
    """Its pages are separate visitors to the server, but share the downloaded scripts."""
    context = browser.new_context(viewport=viewport, color_scheme=scheme, **options)
    context.set_default_timeout(30_000)
    context.add_init_script(_LISTEN)
    return context


def new_page(browser, viewport=LAPTOP, scheme="light", **options):
    return new_context(browser, viewport, scheme, **options).new_page()


def visit(page, url):
    page.goto(url)
    settle(page)


def settle(page):
    """Wait until the rerun that an action starts has ended and its charts are drawn."""
    for pause in (100, 0):  # twice, for drawing may start something more
        page.evaluate("pause => traffic.hush(pause)", pause)
        page.wait_for_function(_IDLE, polling=40, timeout=180_000)  # it may have to compile first


def problems(page):
    """Exceptions, and charts that drew nothing."""
    failures = page.locator('[data-testid="stException"]').all_inner_texts()
    return failures + [f"empty chart: {title}" for title in page.evaluate(_EMPTY_CHARTS)]


def clipped_labels(page):
    return page.evaluate(_CLIPPED_LABELS)
