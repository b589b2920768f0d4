"""What holds for every scene, and the machinery under them."""

import numpy as np
import pytest

from lmcore import InputError
from lmcore.plots.drawing import Axis, Figure, marks
from lmcore.scenes.catalogue import SCENES
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.frame import as_json, frame_of
from lmcore.scenes.kit.markup import as_html
from lmcore.scenes.kit.parts import Chart, Code, Text
from lmcore.scenes.kit.scene import Scene
from lmcore.scenes.kit.text import plain
from tests.scenes.reading import charts, layer, subject_of, words

# Views of one page share their sliders, so the first takes all and the others their own.
WITH_ALL = {"prediction": {}, "forecast": {"what_if": True}, "gap_predictions": {}, "spr": {}}


def line(values):
    figure = Figure(Axis("x"), Axis("y"), marks.line(range(len(values)), values, "Line", "red"))
    return [Chart(figure, "Title", "")]


@pytest.mark.parametrize("name", SCENES)
def test_at_the_ends_of_its_sliders_a_scene_draws_or_says_why_not(name):
    scene = Scene.of(SCENES[name].draw, *subject_of(name), **WITH_ALL.get(name, {}))
    own = {SCENES[name].slider, "horizon", "parts"}
    assert SCENES[name].slider in scene.sliders
    for key, slider in scene.sliders.items():
        assert slider.help, key
        for end in (slider.low, slider.high) if name in WITH_ALL or key in own else ():
            shown = scene.frame(Controls(scene.moved({key: end})))
            assert as_json(shown) and words(shown).strip(), (key, end)
            assert "nan" not in words(shown).lower().replace("%", " ").split(), (key, end)


@pytest.mark.parametrize(
    ("values", "limits"),
    [([0.4, 5, 9.3], [0, 10]), ([4.05, 4.5, 5.05], [4, 5.1]), ([0, 0, 0], [-0.1, 0.1])],
)
def test_a_free_axis_gets_round_limits(values, limits):
    assert list(charts(frame_of(line(values)))["Title"]["y"]["y"]) == pytest.approx(limits)


@pytest.mark.parametrize(
    "values", [[1 / 3, np.nan, 2.7], [1e9, 1e9 + 0.1], [1e300, -1e300], [1, 1e-60]]
)
def test_a_page_gets_the_exact_numbers_and_a_file_all_that_can_be_seen(values):
    np.testing.assert_array_equal(layer(frame_of(line(values)), "", "Line")["y"], values)
    drawn = layer(frame_of(line(values), on_page=False), "", "Line")["y"]
    spread = np.nanmax(values) - np.nanmin(values)
    np.testing.assert_allclose(drawn, values, rtol=0, atol=1e-6 * spread)
    np.testing.assert_allclose(drawn, values, rtol=1e-6)


def test_a_frame_computes_nothing_past_the_first_table_or_code():
    def scene():
        yield Text("live")
        yield Code("print()")
        raise AssertionError("computed for a frame")

    assert words(frame_of(scene())).strip() == "live"


def test_a_name_stays_text_even_if_it_was_not_escaped():
    name = "<img src=x onerror=f()> [a](b) ![c](d) *e* $f$ &amp;"
    assert words(frame_of([Text(plain(name))])).strip() == name
    assert "<img" not in as_html(name) and "<a" not in as_html(name)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"d": 0.7}, "d must be from -0.49 to 0.49, not 0.7"),
        ({"d": float("nan")}, "d must be from"),
        ({"gaps": "some"}, "gaps must be one of none, single"),
        ({"gap_percent": 5}, "no control called 'gap_percent'.*gap_length"),
    ],
)
def test_values_are_checked_as_an_addresss_are(values, cause):
    with pytest.raises(InputError, match=cause):
        Scene.of(SCENES["prediction"].draw, **values)
