import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore
from tests.pages.harness import layer, open_page, run, run_snippet, text, validate_charts

BETA, SMOOTHED = "effect of z on y", "Smoothed β, 95% band"


def table(app, index):
    (found,) = (frame.value for frame in app.dataframe if frame.value.index.name == index)
    return found


def upload(frame, query=""):
    app = open_page("spr", f"data=upload&{query}")
    (chooser,) = (widget for widget in app.file_uploader if widget.label == "File")
    return run(chooser.set_value(("mine.csv", frame.to_csv().encode(), "text/csv")))


def test_it_opens_on_beta_against_the_truth_and_the_snippet_gives_the_same():
    app = open_page("spr", "gaps=block&beta_mean=2")
    validate_charts(app)
    shown = run_snippet(app)
    fit = shown["fit"]
    assert fit.verdict() in text(app)
    assert fit.nobs == 250 and "beta_mean" in fit.params
    assert_allclose(layer(app, BETA, SMOOTHED)["y"], fit.beta["mean"])
    assert_allclose(layer(app, BETA, "OLS constant")["y"], shown["constant"].params["beta_mean"])
    truth = layer(app, BETA, "True β")["y"]
    assert np.corrcoef(truth, fit.beta["mean"])[0, 1] > 0.6

    run(app.slider(key="d").set_value(0.35))
    assert np.corrcoef(truth, layer(app, BETA, "True β")["y"])[0, 1] > 0.95  # the same draw


def test_the_methods_table():
    app = open_page("spr", "tab=methods&n=50&m=10")
    methods, shown = table(app, "Method"), run_snippet(app)
    assert len(methods) == 6 and (methods["Run time (ms)"] > 0).all()
    full = methods.loc[["Exact filter", "Full Kalman", "Full innovations"], "Log-likelihood"]
    assert_allclose(full, shown["fit"].loglike, atol=1e-6)
    assert np.isnan(methods.loc["Truncated innovations", "Log-likelihood"])
    truncated = lmcore.fit_spr(shown["y"], shown["z"], shown["exog"], "truncated_kalman", m=10)
    assert methods.loc["Truncated Kalman", "d"] == truncated.params["d"]


def test_real_data_get_a_mean_and_say_which_methods_wait_or_refuse():
    app = open_page("spr", "preset=tbill&tab=methods")
    assert "Mean of β" in table(app, "Parameter").index
    assert "divides by z, which is zero at 1947-04-01" in text(app)
    assert any("Full Kalman, Full innovations" in button.label for button in app.button)


def test_the_residuals_of_the_constant_model_fan_out():
    app = open_page("spr", "tab=residuals&n=1000")
    assert_allclose(layer(app, "Spread", "Varying β")["y"], 1, atol=0.25)
    constant = layer(app, "Spread", "Constant β (OLS)")["y"]
    assert constant.iloc[-1] > 1.5 * constant.iloc[0]


def test_the_bootstrap_rejects_a_constant_coefficient_only_when_it_moves():
    app = open_page("spr", "tab=constant&samples=19&n=100&covariate=4")
    assert run_snippet(app)["test"].verdict() in text(app)
    assert "which rejects" in text(app)
    assert "does not reject" in text(open_page("spr", "preset=constant&samples=19"))


def test_aic_is_shown_while_a_long_bootstrap_waits_for_its_button():
    app = open_page("spr", "tab=constant&samples=999")
    assert any(button.label == "Run the bootstrap" for button in app.button)
    assert_allclose(table(app, "Model"), run_snippet(app)["test"].table)


def test_a_forecast_for_typed_values_of_z():
    app = open_page("spr", "tab=forecast&horizon=3&future_z=1, 4")
    expected = run_snippet(app)["fit"].forecast([1, 4, 4], exog=[301, 302, 303])
    assert_allclose(table(app, "Time")["Forecast (y)"], expected["mean"])
    run(app.text_input(key="future_z").set_value("high"))
    assert "must be numbers" in text(app)


def test_the_study_stands_beside_the_printed_values():
    app = open_page("spr", "tab=study&replications=10&n=50&all_models=true&m=100")
    assert table(app, "Model and method").loc["1: OLS", "d printed"] == 0.3056
    app = open_page("spr", "tab=study&replications=10&n=50")
    validate_charts(app)
    row = table(app, "Model and method").loc["3: Exact filter"]
    assert row["d printed"] == 0.3671
    assert row["d"] == run_snippet(app)["study"].summary().loc[(3, "exact", "d"), "mean"]


def test_y_z_and_inputs_come_from_an_upload(tmp_path, monkeypatch):
    model = lmcore.spr.Spr(d=0.3, beta_mean=2, alpha=[3])
    z, price = np.random.default_rng(1).normal(size=(2, 120))
    frame = pd.DataFrame({"sales": model.simulate(z, price, seed=2)["y"], "ads": z, "z": price})
    frame.index = pd.date_range("2000", periods=120, freq="MS", name="month")
    frame.iloc[:3, 1:] = frame.iloc[50, 0] = np.nan
    app = upload(frame)
    run(app.selectbox(key="y").set_value("sales"))
    run(app.selectbox(key="z").set_value("ads"))
    run(app.multiselect(key="inputs").set_value(["z"]))
    assert "overlap from 2000-04-01" in text(app)
    used = frame.iloc[3:]
    fit = lmcore.fit_spr(used["sales"], used["ads"], used[["z"]], beta_mean=True)
    assert_allclose(layer(app, BETA, SMOOTHED)["y"], fit.beta["mean"], atol=1e-5)
    monkeypatch.chdir(tmp_path)
    frame.to_csv("mine.csv")
    assert_allclose(run_snippet(app)["fit"].params, fit.params, atol=1e-5)
    assert "needs two columns" in text(upload(frame[["sales"]]))


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("gaps=random&gap_percent=99", "Too few observations"),
        ("d=-0.49&sigma_omega=0&sigma_eps=0.05&n=50&tab=methods", "Estimates by"),
        ("d=0.49&sigma_omega=3&phi=0.99&theta=0.99&n=50&estimate=filtered", "effect of z"),
    ],
)
def test_the_ends_of_the_controls(query, words):
    assert words in text(open_page("spr", query))
