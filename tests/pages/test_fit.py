from pathlib import Path

import numpy as np
import pytest

import lmcore
from lmcore.dashboard import APP_FOLDER
from lmcore.dashboard.fit import report
from lmcore.dashboard.kit import cache
from lmcore.forecasting.predictor import Predictor
from tests.pages.harness import charts, layer, open_page, run, run_snippet, text, validate_charts

VIEWS = [
    "components",
    "estimates",
    "memory",
    "order",
    "likelihood",
    "residuals",
    "accuracy",
    "autoregression",
]
FORECAST = "Forecast: 50, 80, 95%"
OZONE, CO2 = (lmcore.datasets.load(name) for name in ("ozone", "co2"))
# Ten years of monthly values, with every kind of term.
TERMS = (
    "series=us_cpi&range=2000-01-01..2010-01-01&transform=power&power=0.5&trend=linear&p_lags=3"
    "&seasons=year|7.5&harmonics_year=1&sma_year=1&harmonics_7.5=1&omit=2004-03 to 2004-05"
)
TERMS_FIT = {"p": [3], "transform": 0.5, "trend": "linear"} | {
    "season": [lmcore.Season(12, harmonics=1, q=1), lmcore.Season(7.5, harmonics=1)]
}


def press(app, label):
    (button,) = (button for button in app.button if label in button.label)
    return run(button.click())


def last_part_drawn(app):
    (stack,) = charts(app).values()
    return [data for data in stack.values() if "y" in data and len(data) == len(OZONE)][-1]


def address(app):
    return {key: "".join(value) for key, value in app.query_params.items()}


def test_opens_on_the_nile_with_its_forecast():
    app = open_page("fit")
    assert "d = 0.40, 95% interval 0.34 to 0.47: stationary long memory" in text(app)
    assert "too narrow" not in text(app)
    expected = lmcore.fit(lmcore.datasets.load("nile"), method="reml").forecast(80)
    drawn = layer(app, "Nile", FORECAST)
    np.testing.assert_allclose(drawn["y"], expected["mean"])
    assert drawn["x"].iloc[0] == 1285
    validate_charts(app)


def test_a_log_return_fit_is_forecast_in_prices():
    app = open_page("fit", "series=yen_monthly&horizon=12")
    prices = lmcore.datasets.load("yen_monthly")
    assert layer(app, "", FORECAST)["y"].iloc[0] == pytest.approx(prices.iloc[-1], rel=0.02)


def test_what_if_starts_at_the_estimates_and_each_slider_moves_the_forecast():
    app = open_page("fit", "what_if=true")
    assert "Log-likelihood lost: 0.00" in text(app)
    before = layer(app, "Nile", "What if")["y"]
    np.testing.assert_allclose(before, layer(app, "Nile", FORECAST)["y"])
    for key, value in (("if_d", 0.2), ("if_phi", 0.5), ("if_theta", -0.4), ("if_m", 5)):
        slider = app.slider(key=key)
        moved = slider.choose(str(value)) if key == "if_m" else slider.set_value(value)
        after = layer(run(moved), "Nile", "What if")["y"]
        assert np.abs(after - before).max() > 0.5, key
        before = after
    assert "the data prefer the fit" in text(app)


@pytest.mark.parametrize(
    ("tab", "number"),
    [
        ("forecast", lambda app: layer(app, "ozone", FORECAST)["y"].iloc[0]),
        ("estimates", lambda app: app.dataframe[0].value["Estimate"].iloc[0]),
        ("order", lambda app: app.dataframe[0].value["d"].max()),
        ("likelihood", lambda app: layer(app, "each d", "Profile likelihood")["x"].iloc[20]),
        ("residuals", lambda app: layer(app, "Residuals", "Residual")["y"].iloc[0]),
        ("accuracy", lambda app: app.dataframe[0].value["MAE"].iloc[0]),
        ("components", lambda app: last_part_drawn(app)["y"].iloc[0]),
    ],
)
def test_the_code_of_each_view_prints_what_is_on_screen(tab, number):
    app = open_page("fit", f"series=ozone&tab={tab}&max_order=1")
    assert charts(app)
    assert not app.error
    printed = run_snippet(app)["output"].replace(",", " ").split()
    numbers = [float(word) for word in printed if word.lstrip("-").replace(".", "", 1).isdigit()]
    assert np.isclose(numbers, number(app), rtol=0, atol=2e-6).any()
    validate_charts(app)


def test_bad_input_is_a_sentence_and_the_settings_survive():
    app = open_page("fit", "source=simulate&p=1&transform=log")
    assert "The log needs positive values" in app.error[0].value
    run(app.selectbox(key="transform").set_value("none"))
    assert not app.error
    assert app.selectbox(key="p").value == 1


def test_the_address_follows_the_controls_and_a_link_past_a_limit_is_refused():
    app = open_page("fit", "horizon=99999&q=1")
    assert "horizon = 99999 was not used: it must be from 1 to 500" in text(app)
    run(app.slider(key="horizon").set_value(7))
    assert len(layer(app, "Nile", FORECAST)) == 7
    assert address(app) == {"q": "1", "horizon": "7"}


def test_a_misspelt_key_is_not_ignored_in_silence():
    app = open_page("fit", "season=400&bandwidth=20&utm_source=mail")
    assert [note.value for note in app.warning] == [
        "The link's season was not used. Did you mean seasons?"
    ]
    assert not run(app).warning


def test_a_preset_sets_the_page(paper_data):
    app = open_page("fit", "p=3")
    run(app.selectbox(key="preset").set_value("franc"))
    assert "d = 0.14" in text(app)
    assert app.dataframe[0].value.loc["θ1", "Estimate"] == pytest.approx(0.688, abs=1e-3)


def test_the_chosen_order_can_be_adopted():
    app = open_page(
        "fit", "source=simulate&true_d=0&true_phi=0.7&tab=order&criterion=bic&max_order=1"
    )
    (button,) = (button for button in app.button if button.label == "Use ARMA(1,0)")
    assert "d is held at 0" in text(run(button.click()))


def test_a_saved_fit_opens_as_it_was_saved_and_a_damaged_one_is_refused():
    fit = lmcore.fit(OZONE, 1, method="mpl", transform="log", season=lmcore.Season(7, harmonics=1))
    app = open_page("fit")
    run(app.file_uploader(key="saved fit").set_value(("bad.json", b"{", "application/json")))
    assert "JSON" in app.error[0].value
    saved = ("ozone.json", fit.to_json().encode(), "application/json")
    run(app.file_uploader(key="saved fit").set_value(saved))
    assert fit.verdict() in text(app)
    drawn = layer(app, "ozone.json", FORECAST)["y"]
    np.testing.assert_allclose(drawn, fit.forecast(len(drawn))["median"])
    assert "d = 0.40" in text(press(app, "Close it"))


def test_a_fit_saved_by_the_release_opens_with_its_regressors():
    path = Path(__file__).parents[1] / "release" / "recorded" / "version-1" / "regressors.json"
    saved, fit = (path.name, path.read_bytes(), "application/json"), lmcore.load_fit(path)
    app = run(open_page("fit").file_uploader(key="saved fit").set_value(saved))
    expected = fit.forecast(10, exog=fit.exog.to_numpy()[[-1] * 10])["mean"]
    np.testing.assert_allclose(layer(app, path.name, FORECAST)["y"], expected)


def test_the_verdict_and_the_equation_name_a_transform_that_the_chart_undoes():
    app = open_page("fit", "series=ozone")
    assert "For the logs, d = 0.36" in text(app)
    assert "logyt" in text(app)


def test_the_nonstationary_preset_has_d_above_a_half():
    assert "d = 0.93" in text(open_page("fit", "preset=nonstationary"))


def test_going_back_restores_the_series_and_adds_nothing_to_the_history():
    app = open_page("fit", "series=ozone")
    app.query_params.clear()
    app.query_params["preset"] = "no_memory"
    assert "Log-likelihood lost: 23" in text(run(app))
    assert list(app.query_params) == ["preset"]


def test_a_long_series_is_drawn_from_near_its_end_unless_all_is_asked_for():
    app = open_page("fit", "source=simulate&true_n=5000")
    assert layer(app, "the last 2,000", "Observed")["x"].iloc[0] == 3000
    assert layer(run(app.toggle(key="whole").set_value(True)), "", "Observed")["x"].iloc[0] == 0


def test_one_pass_of_the_filter_gives_every_band(monkeypatch):
    passes, forecast = [], Predictor.forecast
    monkeypatch.setattr(Predictor, "forecast", lambda *args: passes.append(1) or forecast(*args))
    monkeypatch.setattr(cache, "_small", cache.Shelf(10**8, 100))
    app = open_page("fit", "series=ozone")
    assert len(passes) == 1
    (layers,) = charts(app).values()
    widths = [(data["y2"] - data["y"]).iloc[0] for data in layers.values() if "y2" in data]
    fit = lmcore.fit(OZONE, transform="log")
    tables = [fit.forecast(1, level=level) for level in (0.5, 0.8, 0.95)]
    np.testing.assert_allclose(widths, [(t["upper"] - t["lower"]).iloc[0] for t in tables])


def test_every_view_takes_every_term():
    app = open_page("fit", f"{TERMS}&what_if=true&max_order=1")
    y = lmcore.datasets.load("us_cpi")["2000-01":"2010-01"]
    y["2004-03":"2004-05"] = np.nan
    expected = lmcore.fit(y, **TERMS_FIT)
    drawn = layer(app, "consumer", FORECAST)["y"]
    np.testing.assert_allclose(drawn, expected.forecast(24)["median"])
    np.testing.assert_allclose(layer(app, "consumer", "What if")["y"], drawn, rtol=1e-4)
    assert "B12" in text(app)
    for tab in VIEWS:
        app.query_params["tab"] = tab
        run(app)
        assert charts(app) and not app.error, tab
        if tab in ("estimates", "order"):  # whose code restates the model
            assert run_snippet(app)["fit"].spec == expected.spec, tab
    assert "takes no stated trend, season or further lags" in text(app)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("seasons=often", "a number of steps, not 'often'"),
        ("seasons=700", "Too few cycles"),
        ("p_lags=x", "whole numbers"),
        ("p_lags=12&method=ar", "Use method='exact' or 'reml'"),
        ("omit=2001", "“Treat as missing” cannot be used"),
    ],
)
def test_a_term_that_cannot_be_used_is_a_sentence_beside_its_control(query, cause):
    app = open_page("fit", query)
    assert cause in text(app)
    assert query.partition("=")[0] in app.session_state


def test_a_picked_series_gets_the_automatic_model_and_one_click_hands_it_over():
    app = open_page("fit", "series=tbill&q=1")
    assert run_snippet(app)["fit"].spec.code() == "q=1, transform='difference'"
    run(app.selectbox(key="series").set_value("ozone"))
    auto = lmcore.auto_fit(OZONE)
    assert address(app) == {"series": "ozone", "model": "auto"}
    assert all(reason in text(app) for reason in auto.reasons)
    np.testing.assert_allclose(layer(app, "ozone", FORECAST)["y"], auto.forecast(10)["median"])

    press(app, "Adjust by hand")
    assert app.selectbox(key="method").value == "reml"
    link = "&".join(f"{key}={value}" for key, value in address(app).items())
    assert run_snippet(open_page("fit", link))["fit"].spec == auto.spec


def test_the_switch_hands_a_season_over_and_missing_data_keeps_the_model():
    app = open_page("fit", "series=co2&range=1960-01-01..1963-01-01&model=auto")
    auto = lmcore.auto_fit(CO2["1960-01-01":"1963-01-01"])
    assert auto.spec.seasons
    run(app.button_group(key="model").set_value("manual"))
    assert app.multiselect(key="seasons").value
    app.query_params.clear()
    run(app.switch_page(str(APP_FOLDER / "pages" / "missing_data.py")))
    assert run_snippet(app)["fit"].spec == auto.spec


def test_narrow_intervals_are_owned_up_to_and_reml_is_offered():
    app = open_page("fit", "range=700..900")
    assert "known to be too narrow" in text(app)
    press(app, "Use reml")
    assert lmcore.fit(lmcore.datasets.load("nile").loc[700:900], method="reml").verdict() in text(
        app
    )
    assert "too narrow" not in text(app)


def test_the_likelihood_view_gives_each_piece_of_the_region():
    query = "source=simulate&true_d=0&true_phi=0.9&true_n=200&true_seed=4&p=1&method=reml"
    app = open_page("fit", f"{query}&tab=likelihood")
    pieces = run_snippet(app)["fit"].d_region()
    assert len(pieces) == 2
    assert all(f"from {low:.2f} to {high:.2f}" in text(app) for low, high in pieces)
    tinted = layer(app, "each d", "95% region").dropna()
    np.testing.assert_allclose(tinted["x"], np.ravel(pieces))


def test_the_report_is_built_only_when_asked_for(monkeypatch):
    offered, offer, write, built = [], report.offer, report.report, []
    monkeypatch.setattr(report, "offer", lambda found: offered.append(found) or offer(found))
    monkeypatch.setattr(report, "report", lambda *given: built.append(1) or write(*given))
    monkeypatch.setattr(
        "lmcore.plots.report.document.as_svg", lambda chart, _: chart.to_json(validate=False)
    )
    open_page("fit", "series=ozone")
    assert not built
    document = report.document(offered[0], 5)
    assert "parts per billion" in document and "1973-10-05" in document
    assert "<h1>New York ozone, summer 1973</h1>" in document
