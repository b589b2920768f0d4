"""What only a browser shows: the in-chart slider, the brush and the shared zoom."""

from urllib.parse import parse_qs, urlparse

import pytest

from tests.browser.harness import CHART, problems, settle
from tests.browser.sliding import curves

pytestmark = pytest.mark.browser


def drag(page, element, start, end, height=0.5, release=True):
    box = element.bounding_box()
    y = box["y"] + height * box["height"]
    page.mouse.move(box["x"] + start * box["width"], y)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], y, steps=4)
    if release:
        page.mouse.up()
    settle(page)


def test_the_home_chart_follows_the_slider_before_it_is_released(go):
    page = go("")
    before = curves(page)
    drag(page, page.locator(".vega-bind input"), 0.89, 0.2, release=False)
    after = curves(page)
    assert len(after) == 3 and all(old != new for old, new in zip(before, after, strict=True))
    assert all(after) and not problems(page)


@pytest.mark.parametrize(
    ("address", "times"),
    [
        ("theory?d=0.3", ("0", "119")),
        ("missing-data?series=ozone&gaps=brush", ("1973-05", "1973-10")),
    ],
)
def test_each_drag_on_the_chart_moves_the_gap(go, address, times):
    page = go(address)
    typed = []
    for start, end in [(0.2, 0.3), (0.6, 0.7)]:
        drag(page, page.locator(CHART).first, start, end, height=0.4)
        page.wait_for_url(
            lambda url: (
                parse_qs(urlparse(url).query).get("gap_ranges", [None])[0] not in [None, *typed]
            )
        )
        typed.append(page.get_by_role("textbox", name="Missing ranges").input_value())
    ends = [times[0], *" to ".join(typed).split(" to "), times[1]]
    assert ends == sorted(ends, key=lambda time: int(time) if time.isdigit() else time)
    assert len(set(ends)) == 6 and not problems(page)


def test_the_three_prediction_panels_move_together(go):
    page = go("missing-data?series=nile")
    before = curves(page)
    drag(page, page.locator(CHART).first, 0.5, 0.3, height=0.2)
    assert all(old != new for old, new in zip(before, curves(page), strict=True))
    assert len(before) == 3 and not problems(page)
