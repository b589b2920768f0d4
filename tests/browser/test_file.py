"""A view that was taken away, opened as a student would."""

import html

import pandas as pd
import pytest

import lmcore
from lmcore.scenes.kit import document
from tests.browser.harness import CHART, problems, settle
from tests.browser.sliding import Hand, curves, redrawn

pytestmark = pytest.mark.browser


@pytest.fixture
def offline(page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    yield page
    assert [url for url in requests if not url.startswith("file:")] == []


def test_a_downloaded_view_works_offline(offline, go, tmp_path):
    page = go("theory?tab=theorems&theorem=4&d=0.3")
    page.get_by_role("button", name="Download this view").click()
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as HTML").click()
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    page.keyboard.press("Escape")
    assert path.stat().st_size < document.MOST_BYTES

    (page := offline).goto(path.as_uri())
    page.get_by_text("The jump is π₁² = 0.0900").wait_for()
    page.locator("svg.marks").wait_for()
    hand = Hand(page, "Memory d")
    redrawn(page, hand.press, 0.01)
    page.get_by_text("The jump is π₁² = 0.2401").wait_for()
    hand.release()
    page.locator('.scene[aria-busy="false"]').wait_for()
    page.locator(CHART).hover()
    page.locator("#vg-tooltip-element.visible").wait_for()
    assert all(curves(page)) and not problems(page)


def test_in_a_notebooks_iframe_two_sliders_work_and_a_name_stays_text(offline, monkeypatch):
    monkeypatch.setattr(document, "_MOST_FRAMES", 9)
    name = '</script><img src=x onerror="f()"> **a** $b$ &amp;'
    y = pd.Series(lmcore.Arfima(0.3).simulate(300, seed=1), name=name)
    view = lmcore.scenes.view("forecast", y, sliders=["if_d", "horizon"], what_if=True)
    assert html.escape(name) not in view.to_html() and name not in view.to_html()
    (page := offline).set_content(view._repr_html_())
    inside = page.frame_locator("iframe")
    inside.locator("svg.marks").wait_for()
    title = inside.locator(".scene-head strong", has_text="img").text_content()
    assert title == f"{name}: the last 90 time points"
    for label, words in (("Memory d", "(1−B)0.49"), ("Forecast horizon", "Forecast for 799")):
        inside.get_by_role("slider", name=label).press("End")
        inside.locator(".scene-head", has_text=words).wait_for()
    assert not inside.locator("img").count()
