"""The pages as a new user meets them. It runs first, while `regular` has changed no control."""

import pytest

from tests.browser.harness import settle, visit
from tests.browser.looking import flaws, flaws_on_opening, open_presets
from tests.browser.sliding import Hand, redrawn

pytestmark = pytest.mark.browser

TITLES = ["Theory explorer", "Fit", "Missing data", "SPR regression", "Strategy backtest"]
TITLES += ["Estimator lab"]


def test_every_page_opens_from_the_menu_on_a_chart_and_no_warning(regular):
    (page := regular).bring_to_front()
    found = flaws_on_opening(page, "laptop-light", "home")
    for title in TITLES:
        page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        page.locator("h3", has_text=title).wait_for()
        settle(page)
        found += flaws_on_opening(page, "laptop-light", title)
    assert found == []


def test_the_series_follows_to_other_pages_and_the_address_comes_back(go):
    page = go("fit?series=ozone&p=1&tab=residuals")
    for link, words in (("Missing data", "ozone"), ("Fit", "on 18 degrees of freedom")):
        page.get_by_test_id("stTopNavLink").filter(has_text=link).click()
        page.get_by_test_id("stMain").get_by_text(words).first.wait_for()
        settle(page)
    assert page.url.endswith("/fit?series=ozone&p=1&tab=residuals")
    page.get_by_role("tab", name="Forecast").click()
    page.get_by_text("Forecast for 1973-10").wait_for()
    settle(page)
    assert flaws(page, "ozone") == []


def test_on_a_phone_a_link_and_a_preset_open_and_the_sidebar_gives_way_to_a_drag(
    new_tab, dashboard
):
    visit(page := new_tab("phone-dark"), f"{dashboard}/theory?tab=theorems&theorem=4&d=0.3")
    assert page.get_by_text("The jump is π₁² = 0.0900").is_visible()
    page.get_by_test_id("stExpandSidebarButton").click()
    settle(page)
    hand, sidebar = Hand(page, "Memory d"), page.get_by_test_id("stSidebar")
    redrawn(page, hand.press, 0.2)
    assert hand.slider.is_visible() and not sidebar.is_visible()
    hand.release()
    sidebar.wait_for()
    settle(page)
    assert len(open_presets(page)) > 1
    page.get_by_role("option", name="Short memory: d = 0").click()
    page.wait_for_url("**/theory?d=0.0&phi=0.7")
    settle(page)
    assert flaws(page, "a preset on a phone") == []
