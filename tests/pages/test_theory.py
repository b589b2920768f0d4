"""The page around the scenes of tests/scenes/test_theory.py."""

import pytest

from lmcore.dashboard.theory import PRESETS
from tests.pages.harness import charts, layer, open_page, run, run_snippet, scene, text


def test_a_link_and_a_release_reach_the_scene_its_code_and_the_address():
    app = run(open_page("theory", "phi=0.5&gap_length=10").slider(key="d").set_value(0.137))
    assert dict(app.query_params) == {"d": "0.137", "phi": "0.5", "gap_length": "10"}
    assert scene(app)["positions"] == {"d": 0.137, "phi": 0.5, "gap_length": 10}
    assert layer(app, "MSPE", "Exact")["y"][0] == pytest.approx(
        run_snippet(app)["model"].acvf(1)[0]
    )


def test_bad_typing_gets_a_sentence_and_keeps_its_control():
    app = open_page("theory", "gaps=ranges&gap_ranges=100-200")
    assert "goes outside the series" in app.sidebar.error[0].value and charts(app)
    assert "is not a list of numbers" in text(run(app.text_input(key="more_ar").set_value("x")))
    assert charts(run(app.text_input(key="more_ar").set_value("0.1")))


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
