import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore import gaps
from tests.pages.harness import charts, layer, open_page, run, run_snippet, text, validate_charts

TABS = ("predictions", "imputation", "estimates", "forecasts", "periods")
NILE = lmcore.datasets.load("nile")


@pytest.fixture
def offline(monkeypatch, tmp_path):
    monkeypatch.setenv("LMCORE_DATA", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def open_tab(app, tab):
    app.query_params["tab"] = tab
    return run(app)


def test_it_opens_without_an_apology_and_a_link_keeps_its_method():
    app = open_page("missing_data")
    fit = lmcore.fit(gaps.Bursts(0.2, 8).apply(NILE), method="reml")
    assert fit.verdict() in text(app) and dict(app.query_params) == {"method": "reml"}
    assert "too narrow" not in text(app) and not app.warning
    validate_charts(app)
    linked = run_snippet(open_page("missing_data", "gaps=block&gap_start=1280&gap_length=30"))
    assert linked["fit"].method == "exact"
    assert linked["gappy"].equals(gaps.Block(658, 5).apply(NILE))


@pytest.mark.parametrize(
    ("tab", "title", "label", "channel"),
    [
        ("imputation", "filled in", "Imputed", "y"),
        ("estimates", "Estimates of d", "Shortcuts", "x"),
        ("forecasts", "Change in the one-step", "Change", "y"),
        ("periods", "by period", "Gaps handled exactly", "x"),
    ],
)
def test_each_view_follows_the_gaps_and_its_code_prints_its_numbers(tab, title, label, channel):
    app = open_page("missing_data", f"tab={tab}")
    before = layer(app, title, label)[channel]
    after = layer(run(app.slider(key="gap_percent").set_value(35)), title, label)[channel]
    assert not after.equals(before)
    words = run_snippet(app)["output"].split()
    printed = [float(word) for word in words if word.lstrip("-").replace(".", "", 1).isdigit()]
    assert np.isclose(printed, after.dropna().iloc[1], rtol=0, atol=1e-6).any()
    validate_charts(app)


def test_real_gaps_are_filled_in_the_original_units_and_not_scored():
    app = open_page("missing_data", "preset=ozone")
    assert "37 of 153 values missing" in text(app) and not app.dataframe
    ozone = lmcore.datasets.load("ozone")
    expected = lmcore.fit(ozone, transform="log", method="reml").impute()["median"]
    assert run_snippet(app)["filled"]["value"].tolist() == expected.tolist()
    drawn = layer(app, "filled in", "Imputed")["y"].to_numpy()
    np.testing.assert_allclose(drawn[ozone.isna()], expected[ozone.isna()])
    assert layer(open_tab(app, "forecasts"), "What the gaps cost", "Rise")["y"].max() > 5


def test_offline_the_nile_preset_runs_on_the_shipped_values_and_offers_the_rest(offline):
    app = open_page("missing_data", "preset=nile")
    assert app.dataframe[0].value["d"].iloc[-1] == pytest.approx(0.3724, abs=1e-4)
    assert app.dataframe[1].value["d"].tolist() == [0.3712, 0.4385, 0.4141]
    assert app.button(key="fetch nile_long").label.startswith("Download")


def test_the_long_nile_gives_table_1_and_the_figures(paper_data):
    app = open_page("missing_data", "series=nile&gaps=repeats&memory=stationary&tab=periods")
    run(next(button for button in app.button if "long record" in button.label).click())
    table = app.dataframe[0].value
    assert table["d"].tolist() == pytest.approx([0.3711, 0.4385, 0.4138], abs=1e-4)
    kept = layer(app, "by period", "Repeats kept")["x"]
    assert kept[1:].tolist() == pytest.approx([0.4964, 0.4893], abs=1e-4)

    app = open_page("missing_data", "preset=nile_figures")
    single, longest = (layer(app, title, "RMSPE") for title in ("shortest gap", "longest gap"))
    assert single["x"].iloc[[0, -1]].tolist() == [781, 801]
    assert single["y"].max() == pytest.approx(0.794, abs=1e-3)
    assert longest["x"].iloc[[0, -1]].tolist() == [1529, 1588]


def test_a_preset_whose_series_is_absent_offers_it(offline):
    assert open_page("missing_data", "preset=franc").button(key="fetch franc")


@pytest.mark.parametrize(
    "query",
    [
        "gaps=none",
        "gaps=random&gap_percent=98",
        "series=mark_daily_1980s",
        "series=tbill&transform=none&gaps=block&gap_start=0",
        "series=yen_monthly&gaps=ranges&gap_ranges=1980 to 1985-06&view=1981-01-01..1982-01-01",
    ],
)
def test_awkward_cases_draw_or_explain_themselves_in_every_tab(query):
    app = open_page("missing_data", query)
    for tab in TABS:
        open_tab(app, tab)
        assert not app.error, tab
        assert charts(app) or "Nothing is missing" in text(app), tab
        assert "nan" not in text(app).lower().replace("*", " ").replace("%", " ").split(), tab


def test_too_few_values_is_a_sentence():
    app = open_page("missing_data", "gaps=random&gap_percent=99")
    assert "Too few observations" in app.error[0].value


def test_a_long_upload_is_thinned_and_a_window_restores_its_detail():
    y = gaps.Random(0.1).apply(lmcore.Arfima(0.3).simulate(12_000, seed=1))
    content = pd.DataFrame({"time": y.index, "flow": y}).to_csv(index=False).encode()
    app = open_page("missing_data", "source=upload&p=0")
    run(app.file_uploader[0].set_value(("flow.csv", content, "text/csv")))
    assert lmcore.fit(y).verdict() in text(app)
    for tab in ("predictions", "imputation"):
        sizes = [
            len(data) for chart in charts(open_tab(app, tab)).values() for data in chart.values()
        ]
        assert 1_000 < max(sizes) < 3_100
    run(app.slider(key="view").set_value((5_000, 5_499)))
    np.testing.assert_allclose(layer(app, "filled in", "Observed")["y"], y[5_000:5_500])


def test_a_gap_in_co2_is_filled_with_its_season():
    gap = "gaps=ranges&gap_ranges=1980-02 to 1980-11"
    query = f"series=co2&range=1974-01-01..1984-01-01&model=auto&tab=imputation&{gap}"
    app = open_page("missing_data", query)
    errors = next(t.value for t in app.dataframe if t.value.index.name == "Fill").iloc[:, 0]
    assert errors.iloc[0] < 0.6 < 1.5 < errors["Linear interpolation"]
    assert f"{errors.iloc[0]:.6f}" in run_snippet(app)["output"]


def test_every_view_takes_every_term_and_follows_a_slider():
    terms = "transform=log&q_lags=3&seasons=year&sma_year=1&sdiff_year=true&method=reml"
    app = open_page("missing_data", f"series=us_cpi&range=2000-01-01..2010-01-01&{terms}")
    assert run_snippet(app)["fit"].spec.seasons == (lmcore.Season(12, q=1, diff=1),)
    for tab in TABS[1:]:
        open_tab(app, tab)
        assert charts(app) and not app.error, tab
    assert "sma12" in run_snippet(app)["fits"]
    before = layer(open_tab(app, "imputation"), "filled in", "Observed")["y"].count()
    run(app.slider(key="gap_percent").set_value(40))
    assert layer(app, "filled in", "Observed")["y"].count() < before
