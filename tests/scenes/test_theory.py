import re

import numpy as np
import pytest

import lmcore
from tests.pages.harness import execute
from tests.scenes.reading import charts, code, frame, layer, layer_in, parts, specs, validate, words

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
VIEWS = ["prediction", "correlation", "weights", "truncation"]
VIEWS += ["gap_growth", "gap_rates", "start_up", "one_missing"]


def drawn(**values):
    found = charts(frame("prediction", **values))
    return {name: layer_in(found, *place)["y"] for name, place in CURVES.items()}


def settings(query):
    return dict(pair.split("=") for pair in query.split("&"))


def test_the_first_screen_draws_the_librarys_curves():
    shown = frame("prediction", gap_length=10)
    assert layer(shown, "MSPE", "Infinite past")["y"][[50, 51]].tolist() == pytest.approx(
        [1.437601, 1.054121], abs=5e-7
    )
    expected = lmcore.theory.mspe_curves(lmcore.Arfima(0.4), lmcore.gaps.Block(40, 10), 120)
    for name in ("exact", "claimed", "achieved"):
        np.testing.assert_allclose(layer(shown, *CURVES[name])["y"], expected[name])
    assert f"achieves {expected['achieved'][50]:.2f}" in words(shown)


def test_each_control_moves_the_curves_that_depend_on_it_and_no_others():
    values, everything, after = {}, set(CURVES), drawn()
    for key, value, moved in [
        ("d", 0.2, everything),
        ("phi", 0.5, everything),
        ("theta", 0.3, everything),
        ("more_ar", "-0.2, 0.1", everything),
        ("m", 5, {"claimed", "achieved", "cut forecast"}),
        ("gap_start", 100, everything),
        ("gaps", "periodic", everything),
        ("seed", 2, {"path", "forecast", "cut forecast", "twin"}),
    ]:
        values[key] = value
        before, after = after, drawn(**values)
        assert {name for name in CURVES if not before[name].equals(after[name])} == moved, key


def test_no_chart_is_rebuilt_as_d_crosses_zero():
    assert specs(frame("prediction", d=0.2)) == specs(frame("prediction", d=-0.2))


@pytest.mark.parametrize("view", VIEWS)
def test_every_chart_follows_d_and_the_code_prints_its_numbers(view):
    before, after = charts(frame(view)), charts(shown := frame(view, d=0.25))
    for title, layers in before.items():
        assert any(not data.equals(after[title].get(name)) for name, data in layers.items()), title
    curve = next(data for data in next(iter(after.values())).values() if len(data) > 10)
    output = execute(code(parts(view, d=0.25)))["output"]
    printed = list(map(float, re.findall(r"-?\d+\.\d+(?:e-\d+)?", output)))
    assert np.isclose(printed, curve["y"].iloc[3], rtol=1e-5, atol=1e-6).any()
    for spec in specs(shown):
        validate(spec)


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
    for view in VIEWS:
        shown = frame(view, **settings(setting))
        assert explanation in words(shown), view
        assert specs(shown) or "Move d" in words(shown), view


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
    assert explanation in words(frame("prediction", **settings(gaps)))
