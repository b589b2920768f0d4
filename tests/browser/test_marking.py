import pytest

from tests.browser.harness import CHART, problems, settle

pytestmark = pytest.mark.browser

LINE = """svg => [...svg.querySelectorAll(".mark-line path")][0].getBoundingClientRect().toJSON()"""


def test_a_click_on_the_chart_adds_a_shift_there_and_a_button_removes_it(go):
    page = go("fit?series=aswan&method=reml")
    line = page.locator(CHART).evaluate(LINE)  # from 1871 to 1970
    page.mouse.click(line["x"] + line["width"] * 28 / 99, line["y"] + 20)
    page.get_by_role("menuitem", name="Add a shift here").click()
    settle(page)
    assert "shifts=1899" in page.url and not problems(page)
    page.get_by_role("button", name="Shift 1899").click()
    settle(page)
    assert "shifts" not in page.url
