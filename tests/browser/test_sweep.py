"""The pages as a new user without a network meets them.

test_drawing.py draws every tab and preset, and tests/scenes and tests/pages take every slider to
its ends. LMCORE_FULL_SWEEP=FOLDER repeats that here on every screen, and leaves screenshots.
"""

import re
from pathlib import Path

import pytest

from tests.browser.harness import (
    CHART,
    LAPTOP,
    SCREENS,
    SHOTS,
    SLIDER,
    clipped_labels,
    problems,
    settle,
    visit,
)

pytestmark = pytest.mark.browser
for_screenshots = pytest.mark.skipif(not SHOTS, reason="for screenshots: set LMCORE_FULL_SWEEP")

PAGES = ["theory", "fit", "missing-data", "spr", "backtest", "lab"]


@pytest.fixture
def open_on(new_tab, dashboard):
    outside = []

    def open_page(screen, address):
        page = new_tab(screen)
        page.on("request", lambda request: outside.append(request.url))
        visit(page, f"{dashboard}/{address}")
        return page

    yield open_page
    assert [url for url in outside if not url.startswith((dashboard, "data:", "blob:"))] == []


def flaws(page, name):
    if SHOTS:
        page.screenshot(path=Path(SHOTS) / f"{re.sub(r'[^A-Za-z0-9]+', '-', name)}.png")
    errors = page.locator('[data-testid="stAlertContentError"]').all_inner_texts()
    return [f"{name}: {flaw}" for flaw in problems(page) + errors + clipped_labels(page)]


def flaws_on_opening(page, screen, name):
    box = page.locator(CHART).first.bounding_box()
    is_hidden = (
        screen.startswith("laptop") and box["y"] + min(box["height"], 300) > LAPTOP["height"]
    )
    return flaws(page, f"{screen} {name}") + [f"{name}: no chart on the first screen"] * is_hidden


@for_screenshots
@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("address", ["", *PAGES])
def test_every_tab(open_on, address, screen):
    page = open_on(screen, address)
    found = flaws_on_opening(page, screen, address)
    seen = set(page.get_by_role("tab", selected=True).all_inner_texts())
    while titles := [x for x in page.get_by_role("tab").all_inner_texts() if x not in seen]:
        page.get_by_role("tab", name=titles[-1], exact=True).click()  # an inner row comes first
        settle(page)
        seen |= {titles[-1], *page.get_by_role("tab", selected=True).all_inner_texts()}
        found += flaws(page, f"{screen} {address} tab {titles[-1]}")
    assert found == []


def test_every_page_opens_from_the_menu(open_on):
    page = open_on("laptop-light", "")
    found = flaws_on_opening(page, "laptop-light", "home")
    for title in (
        "Theory explorer",
        "Fit",
        "Missing data",
        "SPR regression",
        "Strategy backtest",
        "Estimator lab",
    ):
        page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        page.get_by_role("heading", name=title, exact=True).wait_for()
        settle(page)
        found += flaws_on_opening(page, "laptop-light", title)
    assert found == []


def open_presets(page):
    """Their names. A menu that is opened while the sidebar slides in closes again."""
    for _ in range(20):
        if not page.get_by_role("option").count():
            page.locator(".st-key-preset").get_by_role("combobox").click()
        page.wait_for_timeout(400)
        if names := page.get_by_role("option").all_inner_texts():
            return names
    raise TimeoutError("the menu of presets does not open")


@pytest.mark.parametrize("screen", SCREENS if SHOTS else ["phone-dark"])
@pytest.mark.parametrize("address", PAGES if SHOTS else ["fit"])
def test_every_preset(open_on, address, screen):
    page = open_on(screen, address)
    if screen.startswith("phone"):
        page.get_by_test_id("stExpandSidebarButton").click()
        settle(page)
    presets, found = open_presets(page), []
    for preset in presets if SHOTS else presets[-1:]:
        open_presets(page)
        page.get_by_role("option", name=preset, exact=True).click()
        settle(page)
        found += flaws(page, f"{screen} {address} preset {preset}")
    assert len(presets) > 1
    assert found == []


@for_screenshots
@pytest.mark.parametrize("address", ["fit?what_if=true", *PAGES])
def test_every_slider_at_both_ends(open_on, address):
    page, found = open_on("laptop-light", address), []
    sliders = page.locator(f"{SLIDER}:visible")
    labels = [slider.locator("label").first.inner_text() for slider in sliders.all()]
    for label in reversed(labels):  # an extreme may end the page before the later sliders
        for key in ("Home", "End"):
            sliders.filter(has_text=label).get_by_role("slider").last.press(key)
            settle(page)
            found += [f"{label} {key}: {problem}" for problem in problems(page)]
    assert labels
    assert found == []


def test_a_link_reopens_the_view_and_the_series_follows_to_other_pages(open_on):
    page = open_on("laptop-light", "fit?series=ozone&p=1&tab=residuals")
    assert page.get_by_role("tab", name="Residuals").get_attribute("aria-selected") == "true"
    for link, words in (("Missing data", "ozone"), ("Fit", "on 18 degrees of freedom")):
        page.get_by_test_id("stTopNavLink").filter(has_text=link).click()
        page.get_by_test_id("stMain").get_by_text(words).first.wait_for()
        settle(page)
    assert page.url.endswith("/fit?series=ozone&p=1&tab=residuals")
    page.get_by_role("tab", name="Forecast").click()
    page.get_by_text("Forecast for 1973-10").wait_for()
    settle(page)
    assert flaws(page, "ozone") == []
