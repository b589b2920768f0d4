import re

import numpy as np
import pytest

import lmcore
from lmcore.dashboard.theory.setup import PRESETS
from tests.pages.harness import charts, layer, open_page, run, run_snippet, text, validate_charts

CURVES = {
    "exact": ("MSPE", "Exact"),
    "infinite_past": ("MSPE", "Infinite past"),
    "claimed": ("MSPE", "Truncated: claims"),
    "achieved": ("MSPE", "Truncated: achieves"),
    "path": ("A path", "Path"),
    "forecast": ("A path", "Forecast, 95%"),
    "cut forecast": ("A path", "Truncated"),
    "twin": ("For comparison", "Forecast, 95%"),
}
VIEWS = [
    *(f"tab={tab}" for tab in ("prediction", "correlation", "weights", "truncation")),
    *(f"tab=theorems&theorem={number}" for number in (1, 2, 3, 4)),
]


def drawn(app):
    return {name: layer(app, *place)["y"] for name, place in CURVES.items()}


def test_the_first_screen_draws_the_librarys_curves():
    app = open_page("theory", "gap_length=10")
    assert layer(app, "MSPE", "Infinite past")["y"][[50, 51]].tolist() == pytest.approx(
        [1.437601, 1.054121], abs=5e-7
    )
    expected = lmcore.theory.mspe_curves(lmcore.Arfima(0.4), lmcore.gaps.Block(40, 10), 120)
    for name in ("exact", "claimed", "achieved"):
        np.testing.assert_allclose(drawn(app)[name], expected[name])
    assert f"achieves {expected['achieved'][50]:.2f}" in text(app)


def test_each_control_moves_the_curves_that_depend_on_it_and_no_others():
    app, everything = open_page("theory"), set(CURVES)
    for kind, key, value, moved in [
        ("slider", "d", 0.2, everything),
        ("slider", "phi", 0.5, everything),
        ("slider", "theta", 0.3, everything),
        ("text_input", "more_ar", "-0.2, 0.1", everything),
        ("slider", "m", 5, {"claimed", "achieved", "cut forecast"}),
        ("slider", "gap_start", 100, everything),
        ("selectbox", "gaps", "periodic", everything),
        ("number_input", "seed", 2, {"path", "forecast", "cut forecast", "twin"}),
    ]:
        before = drawn(app)
        after = drawn(run(getattr(app, kind)(key=key).set_value(value)))
        assert {name for name in CURVES if not before[name].equals(after[name])} == moved, key


@pytest.mark.parametrize("view", VIEWS)
def test_every_chart_follows_d_and_the_code_prints_its_numbers(view):
    app = open_page("theory", view)
    before = charts(app)
    after = charts(run(app.slider(key="d").set_value(0.25)))
    for title, layers in before.items():
        assert any(not data.equals(after[title].get(name)) for name, data in layers.items()), title
    curve = next(data for data in next(iter(after.values())).values() if len(data) > 10)
    printed = list(map(float, re.findall(r"-?\d+\.\d+(?:e-\d+)?", run_snippet(app)["output"])))
    assert np.isclose(printed, curve["y"].iloc[3], rtol=1e-5, atol=1e-6).any()
    validate_charts(app)


@pytest.mark.parametrize(
    ("setting", "explanation"),
    [
        ("d=0", "White noise"),
        ("d=0&phi=0.6&gaps=none", "Short memory"),
        ("phi=0.5&theta=-0.5&gap_start=0", "the two cancel"),
        ("d=0.49&phi=0.9&theta=0.99&m=1&gaps=random&gap_percent=99&n=20", "without limit"),
        ("d=-0.49&phi=-0.99&theta=-0.99&m=200&gap_start=119&horizon=1", "barely invertible"),
    ],
)
def test_extreme_settings_draw_or_explain_themselves_in_every_view(setting, explanation):
    app = open_page("theory", setting)
    for view in VIEWS:
        app.query_params.update(pair.split("=") for pair in view.split("&"))
        run(app)
        assert explanation in text(app)
        assert not app.error and not app.warning, view
        assert charts(app) or "Move d" in app.info[0].value, view


@pytest.mark.parametrize(
    ("gaps", "explanation"),
    [
        ("gap_start=0", "only delays the start-up"),
        ("gap_start=110", "A gap at the end is a forecast"),
        ("gaps=single&gap_start=119", "Only the last value is missing"),
        ("gaps=bursts&gap_percent=95", "so little observed"),
        ("gaps=ranges&gap_ranges=0-119", "Nothing is observed"),
        ("gaps=ranges&gap_ranges=100-200", "goes outside the series"),
        ("more_ar=x", "is not a list of numbers"),
        ("phi=0.9&more_ar=0.5", "not stationary"),
    ],
)
def test_odd_gaps_and_bad_typing_get_a_sentence(gaps, explanation):
    assert explanation in text(open_page("theory", gaps))


def test_figure_1_and_the_button_that_removes_the_jump():
    app = open_page("theory", "preset=figure_1")
    for d in (0.1, 0.4, 0.49):
        assert layer(app, "Figure 1", f"d = {d:.2f}")["y"][1] == pytest.approx(1 + d**2)
    run(app.button(key="no jump").click())
    assert app.slider(key="theta").value == -0.4
    assert layer(app, "one missing value", "Computed")["y"][1] == pytest.approx(1)


def test_a_preset_sets_all_that_it_names():
    app = open_page("theory")
    for name, preset in PRESETS.items():
        run(app.selectbox(key="preset").set_value(name))
        assert charts(app) and not app.error
        assert set(preset.settings) == set(app.query_params), name
