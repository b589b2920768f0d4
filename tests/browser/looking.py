"""Looking over a page as a whole."""

import re
from pathlib import Path

from tests.browser.harness import CHART, LAPTOP, SHOTS, clipped_labels, problems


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
    warnings = page.locator('[data-testid="stAlertContentWarning"]').all_inner_texts()
    found = warnings + ["no chart on the first screen"] * is_hidden
    return flaws(page, f"{screen} {name}") + [f"{name}: {flaw}" for flaw in found]


def open_presets(page):
    """Their names. A menu that is opened while the sidebar slides in closes again."""
    for _ in range(20):
        if not page.get_by_role("option").count():
            page.locator(".st-key-preset").get_by_role("combobox").click()
        page.wait_for_timeout(400)
        if names := page.get_by_role("option").all_inner_texts():
            return names
    raise TimeoutError("the menu of presets does not open")
