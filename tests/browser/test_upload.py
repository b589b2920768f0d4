import pytest

import lmcore
from lmcore import datasets
from tests.browser.harness import CHART, LAPTOP, problems, settle

pytestmark = pytest.mark.browser


def test_a_file_with_holes_gets_a_forecast_and_survives_a_change_of_page(go, tmp_path):
    series = datasets.load("ozone").rename("O3 [ppb.day]")
    path = tmp_path / "ozone.csv"
    series.dropna().to_csv(path, sep=";", decimal=",", date_format="%d.%m.%Y")

    page = go("fit?source=upload")
    verdict = page.get_by_text(lmcore.auto_fit(series).verdict())
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(path)
    verdict.wait_for()
    settle(page)
    assert page.get_by_text("Automatic model:").is_visible()
    assert page.get_by_text("Forecast for 1973-10").is_visible()
    chart = page.locator(CHART).first.bounding_box()
    assert chart["y"] + chart["height"] <= LAPTOP["height"]
    assert not problems(page)

    for title in ("Home", "Fit"):
        page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        settle(page)
    verdict.wait_for()
    assert page.get_by_text("O3 [ppb.day] has 116 values from 1973").is_visible()
    assert not problems(page)
