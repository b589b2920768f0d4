import os

import pytest

from tests.browser import harness


@pytest.fixture(scope="session")
def browser():
    if harness.CHROMIUM is None:
        if os.environ.get("CI"):
            pytest.fail("CI must have Chromium")
        pytest.skip("no chromium on PATH; install it or set LMCORE_CHROMIUM")
    with harness.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def dashboard(browser):
    """The address of a running dashboard that has only the shipped data."""
    with harness.serve(LMCORE_DATA="") as (url, _):
        yield url


@pytest.fixture
def page(browser):
    opened = harness.new_page(browser)
    yield opened
    opened.context.close()
