import json

import altair as alt
import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore import InputError, plots
from lmcore.plots.report.svg import as_svg

NILE = lmcore.datasets.load("nile")


def frames(chart):
    """The data of every layer that shows something, in the order drawn."""
    for kind in ("vconcat", "hconcat", "layer"):
        if isinstance(parts := chart._get(kind), list):
            return [frame for part in parts for frame in frames(part)]
    return [] if chart.mark._get("opacity") == 0 else [chart.data]


def draws(chart, values, field="y", atol=1e-8):
    return any(
        field in frame
        and len(frame) == len(values)
        and np.allclose(frame[field], values, atol=atol, equal_nan=True)
        for frame in frames(chart)
    )


def test_a_fit_is_drawn_in_the_datas_units_with_its_gaps_filled(ozone):
    chart = ozone.plot(7, levels=[0.9, 0.6])
    *_, imputed, observed, inner, outer, median = frames(chart)
    np.testing.assert_allclose(observed["y"], ozone.series)
    gaps = ozone.series.isna().to_numpy()
    np.testing.assert_allclose(imputed["y"][gaps], ozone.impute()["median"][gaps])
    for band, level in ((inner, 0.6), (outer, 0.9)):
        expected = ozone.forecast(7, level=level)
        np.testing.assert_allclose(band[["y", "y2"]], expected[["lower", "upper"]])
    np.testing.assert_allclose(median["y"], expected["median"])
    assert median["x"].iloc[0] == pd.Timestamp("1973-10-01")


def test_regressors_are_forecast_as_far_as_they_are_given(marked_up):
    assert len(frames(marked_up.plot())) == 1
    future = np.ones((3, 2))
    assert draws(marked_up.plot(exog=future), marked_up.forecast(3, exog=future)["mean"])
    with pytest.raises(InputError, match="future values"):
        marked_up.plot(3)


def test_charts_combine_with_a_users_own_and_with_each_other(ozone, tmp_path):
    limit = alt.Chart(pd.DataFrame({"ppb": [70], "k": ["limit"]})).mark_rule()
    limit = limit.encode(y="ppb", color="k")
    own = ozone.plot(history=30).properties(width=300, title="Ozone")
    both = ((own + limit) & (limit + plots.curves(ozone.residuals))).configure_axis(grid=False)
    both.save(tmp_path / "both.svg")
    drawn = (tmp_path / "both.svg").read_text(encoding="utf-8")
    assert all(f">{words}</text>" in drawn for words in ("Ozone", "limit", "Observed", "ozone"))


def test_no_name_stops_a_chart_from_being_drawn():
    for name, seen in (("constructor", "constructor\u2060"), ("a\x00b\uffffc", "a b c")):
        names = pd.Index([name, "b"], dtype=object)
        chart = plots.curves(pd.DataFrame([[1, 2], [3, 4]], names, names), title=name)
        assert as_svg(chart, "chart").count(f">{seen}</text>") == 3  # title, row and legend


def test_a_name_cannot_end_the_script_of_a_saved_chart(ozone, marked_up):
    pages = [fit.plot(0).to_html() for fit in (ozone, marked_up)]
    assert pages[0].count("</script>") == pages[1].count("</script>")


def test_a_long_series_keeps_its_extremes_and_changes_no_setting():
    y = pd.Series(lmcore.Arfima(0.2).simulate(30_000, 1))
    y[[777, 20_001, 25_000]] = 9, -9, np.nan
    fit = lmcore.fit(y.iloc[:300]).apply(y)
    settings = alt.data_transformers.active, dict(alt.data_transformers.options), alt.theme.active
    for chart in (fit.plot(6_000), plots.residuals(fit), plots.components(fit)):
        assert max(map(len, chart.to_dict(validate=False)["datasets"].values())) <= 3_000
    assert {9, -9} <= set(frames(plots.components(fit))[0]["y"])
    assert settings == (
        alt.data_transformers.active,
        alt.data_transformers.options,
        alt.theme.active,
    )


def test_the_other_charts_of_a_fit_draw_the_librarys_numbers(ozone):
    assert draws(plots.components(ozone), ozone.components()["long_memory"])
    assert draws(plots.residuals(ozone), ozone.residuals)
    profile = lmcore.profile_likelihood(ozone, points=7)
    assert draws(plots.likelihood(ozone, profile), profile - profile.max())


def test_events_are_marked_and_the_moving_scale_is_drawn():
    terms = [lmcore.Shift(700), lmcore.Outlier(809, 810)]
    fit = lmcore.fit(NILE.loc[:850], terms=terms, shocks="volatile", noise=True)
    whole, parts = fit.plot(0), plots.components(fit)
    for chart in (whole, parts):
        assert draws(chart, [700], "x") and draws(chart, NILE.loc[809:810])
    assert not draws(fit.plot(0, history=100), [700], "x")
    assert draws(whole, fit.one_step()["upper"], "y2") and draws(parts, fit.volatility)
    assert all(draws(parts, fit.components()[name]) for name in ("shifts", "outliers", "noise"))


def test_each_explanation_is_drawn_with_its_own_level_and_forecast(aswan):
    chart, y = plots.explanations(aswan, 7), aswan.series
    panels = {panel.title.text: panel for row in chart.vconcat for panel in row.hconcat}
    assert [name.lower() for name in panels] == list(aswan.explanations["explanation"])
    assert panels["Shifts"].title.subtitle == "d = 0, the best score"
    assert draws(panels["Shifts"], y.groupby(y.index >= 1899).transform("mean"))
    assert draws(panels["Shifts"], [y.loc[1899:].mean()] * 7)
    assert draws(panels["Unit root"], aswan.adopt("unit root").forecast(7)["mean"].round(1), atol=1)


def test_theory_is_drawn_in_the_models_units():
    model, gaps = lmcore.Arfima(0.3, sigma=3), lmcore.gaps.Block(5, 4)
    exact = lmcore.theory.mspe_curves(model, gaps, 20)["exact"]
    chart = plots.mspe(model, gaps, 20)
    low, high = chart.to_dict()["layer"][1]["encoding"]["y"]["scale"]["domain"]
    assert draws(chart, exact) and low < 9 < exact.max() < high
    assert draws(plots.decay(model), model.acf(61)[1:])


def results():
    fit = lmcore.fit(NILE)
    found, estimate = lmcore.memory.assess(NILE), lmcore.estimate_d(NILE)
    held = lmcore.hold_out(fit, 10)
    sample = lmcore.spr.Spr().simulate(np.cos(np.arange(80.0)), seed=1)
    spr = lmcore.fit_spr(sample["y"], sample["z"])
    prices = lmcore.datasets.load("yen_monthly").iloc[:100]
    traded = lmcore.backtest(prices, 0, 0, refit=None)
    yield found, found.table()["d"][::-1], "x", found.verdict[:20]
    yield estimate, estimate.points["line"], "y", f"{estimate.d:.5f}"
    yield held, held.from_origin.iloc[:, 0], "y", "ARMA(1,1)"
    judged = lmcore.evaluate(fit, [1, 3], holdout=30)
    yield judged, judged.scores.loc["Naive", "mae"], "y", "Whole-number d"
    yield spr, spr.beta["mean"], "y", "sigma_omega"
    yield traded, traded.equity, "y", "Look-ahead"


def test_results_draw_themselves_and_show_as_tables():
    for result, values, field, words in results():
        assert draws(result.plot(), values, field), type(result)
        assert "<table" in result._repr_html_() and words in result._repr_html_(), type(result)


def test_a_series_of_mostly_zeros_is_drawn_in_the_loss_of_its_verdict():
    random = np.random.default_rng(0)
    y = pd.Series(random.poisson(6, 150) * (random.random(150) < 0.2))
    judged = lmcore.evaluate(lmcore.fit(y), [1, 3], holdout=40)
    assert draws(judged.plot(), judged.scores.loc["Naive", "rmse"], "y")
    assert "root mean square" in judged.verdict()


def test_any_table_is_drawn_against_its_index():
    table = pd.DataFrame({"mid": [1.0, 2], "lower": [0.0, 1], "upper": [3.0, 4], "note": "a"})
    assert draws(plots.curves(table), [3, 4], "y2")
    assert draws(plots.curves(table.set_axis(["a", "b"])), [3, 4], "x2")
    assert json.loads(plots.curves(table["mid"], log="y").to_json())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda fit: plots.forecast(fit.series), "not a Series"),
        (lambda fit: plots.decay(fit), "fit.model"),
        (plots.explanations, "come from lmcore.auto_fit"),
        (lambda fit: fit.plot(-1), "steps"),
        (lambda fit: fit.plot(history=0), "history"),
        (lambda fit: fit.plot(levels=[95]), "level"),
        (lambda fit: fit.plot(levels=[]), "at least one level"),
        (lambda fit: plots.memory(fit.table()), "d and d_se"),
        (lambda fit: plots.curves(pd.DataFrame({"a": ["b"]})), "no numbers"),
    ],
)
def test_a_bad_argument_is_named(ozone, call, cause):
    with pytest.raises(InputError, match=cause):
        call(ozone)
