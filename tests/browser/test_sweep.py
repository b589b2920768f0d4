"""Screenshots of every tab and preset on every screen, collected if LMCORE_FULL_SWEEP is a folder.

The usual tests make the same checks: test_drawing.py draws every tab and preset, and tests/scenes
and tests/pages take every slider to its ends.
"""

import pytest

from tests.browser.harness import SCREENS, SLIDER, problems, settle, visit
from tests.browser.looking import flaws, flaws_on_opening, open_presets

pytestmark = pytest.mark.browser

PAGES = ["theory", "fit", "missing-data", "spr", "backtest", "lab"]


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("address", ["", *PAGES])
def test_every_tab(new_tab, dashboard, address, screen):
    visit(page := new_tab(screen), f"{dashboard}/{address}")
    found = flaws_on_opening(page, screen, address)
    seen = set(page.get_by_role("tab", selected=True).all_inner_texts())
    while titles := [x for x in page.get_by_role("tab").all_inner_texts() if x not in seen]:
        page.get_by_role("tab", name=titles[-1], exact=True).click()  # an inner row comes first
        settle(page)
        seen |= {titles[-1], *page.get_by_role("tab", selected=True).all_inner_texts()}
        found += flaws(page, f"{screen} {address} tab {titles[-1]}")
    assert found == []


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("address", PAGES)
def test_every_preset(new_tab, dashboard, address, screen):
    visit(page := new_tab(screen), f"{dashboard}/{address}")
    if screen.startswith("phone"):
        page.get_by_test_id("stExpandSidebarButton").click()
        settle(page)
    presets, found = open_presets(page), []
    for preset in presets:
        open_presets(page)
        page.get_by_role("option", name=preset, exact=True).click()
        settle(page)
        found += flaws(page, f"{screen} {address} preset {preset}")
    assert len(presets) > 1
    assert found == []


@pytest.mark.parametrize("address", ["fit?what_if=true", *PAGES])
def test_every_slider_at_both_ends(new_tab, dashboard, address):
    visit(page := new_tab(), f"{dashboard}/{address}")
    found = []
    sliders = page.locator(f"{SLIDER}:visible")
    labels = [slider.locator("label").first.inner_text() for slider in sliders.all()]
    for label in reversed(labels):  # an extreme may end the page before the later sliders
        for key in ("Home", "End"):
            sliders.filter(has_text=label).get_by_role("slider").last.press(key)
            settle(page)
            found += [f"{label} {key}: {problem}" for problem in problems(page)]
    assert labels
    assert found == []
