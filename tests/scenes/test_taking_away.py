"""Files, notebooks and lessons."""

import base64
import gzip
import html
import json
import re

import numpy as np
import pytest

import lmcore
from lmcore.cli import main
from lmcore.plots.drawing import Axis, Figure, marks
from lmcore.scenes import browser, site
from lmcore.scenes.kit import document
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import Chart
from lmcore.scenes.kit.scene import Scene
from lmcore.scenes.lessons import LESSONS
from tests.scenes.reading import frame, layer, specs, words


@pytest.fixture(autouse=True)
def without_vega(monkeypatch):
    """Bundling it takes seconds, and tests/browser opens a file that has it."""
    monkeypatch.setattr(browser, "vega", lambda: "")


def unpacked(text):
    packed = re.search(r'id="packed"[^>]*>([^<]*)', text)[1]
    content = json.loads(gzip.decompress(base64.b64decode(packed)))
    return content["sliders"], [each | {"pieces": content["pieces"]} for each in content["frames"]]


def noise(ask):
    a, b = (ask.slider(key, key, 0, 40, 7, help="A seed.") for key in "ab")
    values = np.random.default_rng([a, b]).normal(size=200)
    figure = Figure(Axis("x"), Axis("y"), marks.line(range(200), values, "Line", "red"))
    yield Chart(figure, f"{a} and {b}", "")


def test_a_notebook_shows_a_frame_for_each_position(tmp_path):
    view = lmcore.scenes.view("one_missing", sliders="gap_period", gaps="periodic", d=0.2)
    (slider,), frames = unpacked(text := view.to_html(tmp_path / "view.html"))
    assert (slider["text"], len(frames)) == ("7", 59)
    assert layer(frames[0], "", "Computed")["y"][1] == pytest.approx(1 + 0.2**2)
    assert (tmp_path / "view.html").read_text(encoding="utf-8") == text
    assert html.unescape(re.search(r'srcdoc="([^"]*)"', view._repr_html_())[1]) == text


def test_sliders_take_longer_steps_to_keep_the_limit_and_keep_their_ends_and_start(monkeypatch):
    monkeypatch.setattr(document, "MOST_BYTES", 100_000)
    text = document.as_document(Scene.of(noise, b=11), ["a", "b"], "")
    (a, b), frames = unpacked(text)
    assert 50_000 < len(text.encode()) <= 100_000
    assert {"0", "7", "40"} <= set(a["names"]) and (a["text"], b["text"]) == ("7", "11")
    titles = [f"{first} and {second}" for first in a["names"] for second in b["names"]]
    assert [words(each).strip() for each in frames] == titles

    monkeypatch.setattr(document, "MOST_BYTES", 30_000)
    with pytest.raises(lmcore.InputError, match=r"the limit is 0\.03 MB"):
        document.as_document(Scene.of(noise), ["a", "b"], "")


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("theory", {}, "no view called 'theory'. Choose from: prediction"),
        ("prediction", {"data": [1.0]}, "takes no data"),
        ("prediction", {"sliders": ["d", "phi", "m"]}, "at most 2"),
        ("prediction", {"sliders": "seed"}, "no slider called 'seed'"),
        ("prediction", {"phi": 0.9, "more_ar": "0.5"}, "not stationary"),
    ],
)
def test_a_view_that_cannot_be_made_says_why(name, arguments, cause):
    with pytest.raises(lmcore.InputError, match=cause):
        lmcore.scenes.view(name, **arguments)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_a_lesson_opens_on_a_chart_that_its_sliders_move(lesson):
    scene = lesson.scene()
    first = scene.frame(Controls(scene.values))
    assert specs(first) and not first["warnings"]
    for key in lesson.sliders:
        assert scene.frame(Controls(scene.moved({key: scene.sliders[key].high}))) != first


def test_the_figures_in_the_lessons_answers():
    def number(pattern, *scene, **values):
        return float(re.search(pattern, words(frame(*scene, **values)))[1])

    assert number(r"as well as (\d+)", "weights", d=0.3) == pytest.approx(20, rel=0.15)
    assert "finds 0.12 (0.05 to" in words(frame("impostors", shift=0.5))
    assert "finds 0.25 (0.17 to 0.32)" in words(frame("impostors", d=0.4, shift=0, outliers=12))
    assert "No jump" in words(frame("one_missing", theta=-0.4))
    lost = [number(r"lost: ([\d.]+):", "forecast", what_if=True, if_d=d) for d in (0, 0.34, 0.46)]
    assert lost[0] > 100 and lost[1:] == pytest.approx([2, 2], abs=0.7)


def test_the_command_writes_a_site_whose_links_lead_somewhere(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(document, "_MOST_FRAMES", 3)
    monkeypatch.setattr(site, "LESSONS", LESSONS[4:6])
    folder = tmp_path / "new" / "site"
    assert main(["lessons", str(folder)]) == 0
    pages = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
    assert set(re.findall(r'href="([^"]*)"', "".join(pages.values()))) == set(pages)
    assert re.search(r"<details><summary>.*At θ = −0\.4", pages["harmless-gap.html"])
    assert main(["lessons", str(folder / "index.html")]) == 1
    assert "cannot be made" in capsys.readouterr().err
