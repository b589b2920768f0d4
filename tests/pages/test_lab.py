import numpy as np
import pytest

import lmcore
from lmcore.dashboard.lab import setup
from tests.pages.harness import charts, layer, open_page, run, run_snippet, text, validate_charts


def test_opens_on_a_live_study_that_states_the_bias_of_rs():
    app = open_page("lab", "replications=20")
    assert len(layer(app, "Sampling", "20 samples")) == 100
    assert "has the smallest RMSE" in text(app)
    assert "on white noise, where d is 0" in text(app)
    validate_charts(app)


def test_the_code_reruns_the_study_on_screen():
    query = "d=0.2&df=5&gaps=random&estimators=ar|gph&replications=20&ar_order=5&seed=3"
    app = open_page("lab", query)
    summary = run_snippet(app)["study"].summary()
    np.testing.assert_allclose(app.dataframe[0].value["RMSE"], summary["rmse"])


def test_a_long_study_shows_a_preview_and_waits_for_its_button(monkeypatch):
    monkeypatch.setattr(setup, "_LIVE_MILLISECONDS", 60)
    app = open_page("lab", "estimators=gph&replications=2000")
    assert "A preview from the first 30" in text(app)
    assert app.button[0].label == "Run all 2,000 replications"


def test_failed_fits_are_shown_with_their_reason():
    app = open_page("lab", "n=50&estimators=dfa|gph&replications=20")
    assert "DFA failed 20 of 20 times. DFA needs at least 64" in text(app)
    assert list(app.dataframe[0].value["Estimator"]) == ["GPH"]


def test_a_papers_design_shows_its_printed_values():
    table = open_page("lab", "preset=sun_1&replications=20").dataframe[0].value
    assert list(table["RMSE, printed"][:3]) == [0.0921, 0.09, 0.0897]


def test_intervals_are_split_into_hits_and_misses():
    app = open_page("lab", "tab=intervals&estimators=gph|dfa&replications=50")
    ((title, _),) = charts(app).items()
    hits, misses = (len(layer(app, "GPH", label)) for label in ("Covers", "Misses"))
    assert hits + misses == 50
    assert f"{hits / 50:.1%}" in title


def test_the_reml_preset_states_both_coverages():
    app = open_page("lab", "preset=reml&replications=20")
    exact, reml = (len(layer(app, name, "Covers")) / 20 for name in ("Exact ML", "Restricted ML"))
    assert exact < reml
    assert f"{exact:.0%} by Exact ML, {reml:.0%} by Restricted ML" in text(app)


def test_a_published_table_runs_from_its_button():
    app = open_page("lab", "tab=published&table_replications=20")
    assert list(layer(app, "in print", "Exact ML")["x"][:2]) == [0.0921, 0.0789]
    app = run(app.button[0].click())
    assert len(layer(app, "against printed", "Sparse AR")) == 6


def test_innovations_estimates_against_m():
    app = open_page("lab", "preset=innovations")
    by_m = lmcore.classical.innovations_by_m(run_snippet(app)["y"], 1, 1)
    np.testing.assert_allclose(layer(app, "against m", "θ1")["y"], by_m["ma1"])


def test_without_suns_series_the_yen_view_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(lmcore.datasets, "is_available", lambda name: name != "yen_weekly")
    app = open_page("lab", "preset=yen")
    assert "Download" in app.button[0].label
    assert "yen_monthly" in app.code[-1].value
    assert len(layer(app, "out of sample", "20 ahead")) == 15


@pytest.mark.parametrize(
    ("query", "message"),
    [("phi=0.9&phi2=0.9", "not stationary"), ("estimators=yule_walker", "has none")],
)
def test_an_impossible_design_is_refused_in_words(query, message):
    assert message in text(open_page("lab", query))


def test_a_shift_reaches_the_study_and_its_code():
    app = open_page("lab", "preset=shift&replications=20&estimators=informed|gph")
    study = run_snippet(app)["study"]
    assert study.design.disturbance.shift == 1.5 and "plus a shift of 1.5σ" in text(app)
    np.testing.assert_allclose(app.dataframe[0].value["Bias"], study.summary()["bias"])
