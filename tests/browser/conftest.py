import os

import pytest

from lmcore.scenes.browser import vega
from tests.browser import harness

collect_ignore = [] if harness.SHOTS else ["test_sweep.py"]

# A test's page is gone before optimised code or frequent collections of garbage could pay.
_SHORT_LIVED = [
    "--disable-gpu",
    "--js-flags=--no-turbofan --no-maglev --no-flush-bytecode --min-semi-space-size=64 "
    "--initial-old-space-size=1024",
]
_STILL = """{ const sheet = new CSSStyleSheet();
    sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important }");
    document.adoptedStyleSheets.push(sheet) }"""
_ARRIVE = 'url => { history.pushState({}, "", url); dispatchEvent(new PopStateEvent("popstate")) }'
_LOCAL = ("http://127.0.0.1:", "data:", "blob:", "file:")

_requested = []


@pytest.fixture(autouse=True)
def no_network():
    yield
    outside = [url for url in _requested if not url.startswith(_LOCAL)]
    _requested.clear()
    assert outside == []


@pytest.fixture(scope="session")
def browser():
    if harness.CHROMIUM is None:
        if os.environ.get("CI"):
            pytest.fail("CI must have Chromium")
        pytest.skip("no chromium on PATH; install it or set LMCORE_CHROMIUM")
    with harness.chromium(*_SHORT_LIVED) as launched:
        yield launched


@pytest.fixture(scope="session")
def dashboard(browser):
    """The address of a running dashboard that has only the shipped data."""
    vega()  # once, for the server and the tests alike
    with harness.serve(LMCORE_DATA="") as (url, _):
        yield url


@pytest.fixture(scope="session")
def context(browser):
    """One for every screen, so that the scripts are fetched and compiled only once."""
    # Unless somebody is to look at them, pixels and animations only cost time.
    scale = 1 if harness.SHOTS else 0.25
    made = harness.new_context(browser, reduced_motion="reduce", device_scale_factor=scale)
    made.add_init_script(_STILL)
    made.on("request", lambda request: _requested.append(request.url))
    return made


@pytest.fixture
def new_tab(context):
    """Opens a new visitor's page on the named screen."""
    pages = []

    def open_tab(screen="laptop-light"):
        pages.append(context.new_page())
        viewport, scheme = harness.SCREENS[screen]
        pages[-1].set_viewport_size(viewport)
        pages[-1].emulate_media(color_scheme=scheme)
        # Streamlit notes there whether the sidebar was left open.
        pages[-1].add_init_script("if (window === top) localStorage.clear()")
        return pages[-1]

    yield open_tab
    for opened in pages:
        opened.close()


@pytest.fixture
def page(new_tab):
    return new_tab()


@pytest.fixture(scope="session")
def regular(context, dashboard):
    harness.visit(page := context.new_page(), dashboard)
    return page


@pytest.fixture
def go(regular, dashboard):
    """Takes one visitor to an address as the Back button would, for loading a page takes seconds.

    Give it a query, or the page keeps the settings of the test before.
    """

    def to(address):
        regular.bring_to_front()
        regular.evaluate(_ARRIVE, f"{dashboard}/{address}")
        harness.settle(regular)
        return regular

    yield to
    regular.evaluate("window.seen = null")  # which ends `watch`
    regular.mouse.up()
    regular.unroute_all()
    harness.settle(regular)
