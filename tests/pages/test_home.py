import numpy as np

import lmcore
from lmcore.dashboard.home.memory_chart import TITLE
from tests.pages.harness import charts, open_page, validate_charts


def test_the_grid_holds_one_draw_and_its_correlations_for_every_d():
    app = open_page("home")
    grid = charts(app)[TITLE]
    for hundredths in (-49, 0, 40, 49):
        model, column = lmcore.Arfima(hundredths / 100), f"d{hundredths}"
        np.testing.assert_allclose(grid["acf"][column], model.acf(51)[1:], atol=1e-6)
        np.testing.assert_allclose(grid["twin_acf"][column][:2], model.acf(3)[1:], atol=1e-6)
    assert grid["path"]["d40"].corr(grid["path"]["d41"]) > 0.999
    validate_charts(app)


def test_there_is_a_way_into_every_other_page():
    links = {link.proto.page for link in open_page("home").get("page_link")}
    assert links == {"theory", "fit", "missing-data", "spr", "backtest", "lab"}
