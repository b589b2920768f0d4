import numpy as np
import pytest

import lmcore
from tests.pages.harness import charts, layer, open_page, run, run_snippet, text, validate_charts


def test_the_nile_is_judged_to_have_long_memory():
    app = open_page("fit", "tab=memory")
    assert "Long memory: d = 0.41" in text(app)
    assert "on white noise, where d is 0" in text(app)
    drawn = layer(app, "Every estimate", "No model")["x"]
    np.testing.assert_allclose(drawn, run_snippet(app)["found"].table()["d"][::-1])
    app = run(app.slider(key="bandwidth").set_value(30))
    assert len(layer(app, "log-log", "Sample")) == 30


def test_gaps_are_owned_up_to():
    assert "were bridged with straight lines" in text(open_page("fit", "tab=memory&series=ozone"))


def test_a_short_series_still_gets_its_correlations():
    app = open_page("fit", "tab=memory&source=simulate&true_n=50")
    assert "needs at least 64" in text(app)
    assert len(charts(app)) == 3
    assert "pacf" in run_snippet(app)["output"]


def test_the_kept_lags_and_the_evaluation_are_the_librarys():
    app = open_page("fit", "tab=autoregression&ar_penalty=lasso")
    ran = run_snippet(app)
    assert list(layer(app, "Kept lags", "Kept lags")["x"]) == ran["sparse"].kept
    assert f"{app.dataframe[0].value.iloc[2, 0]:.3f}"[:-1] in ran["output"]
    validate_charts(app)


def test_an_integrated_fit_is_examined_in_its_changes():
    app = open_page("fit", "tab=autoregression&series=tbill&transform=none&memory=integrated")
    changes = lmcore.datasets.load("tbill").diff()
    first = lmcore.autoregression.fit_ar(changes).coefficients[1]
    assert layer(app, "Kept lags", "Long AR")["y"][0] == pytest.approx(first)
