"""Charts drawn by the scenes' own script on a blank page, which needs no server."""

import base64
import json
import re
from importlib import import_module
from pathlib import Path

import pytest
import streamlit

from lmcore import studies
from lmcore.dashboard.kit import charts
from lmcore.plots.drawing import Axis, Figure, marks
from lmcore.scenes import browser as scripts
from lmcore.scenes.kit.frame import frame_of
from lmcore.scenes.kit.parts import Chart
from lmcore.studies import run_study
from tests.browser import harness
from tests.pages.harness import SMALL, open_page, scene
from tests.scenes.reading import frame, specs

pytestmark = pytest.mark.browser

PRESETS = {
    "theory": "theory",
    "fit": "fit.analysis",
    "missing_data": "missing.presets",
    "spr": "spr.presets",
    "backtest": "backtest.presets",
    "lab": "lab.setup",
}

_USE_FONT = """async font => {
    document.fonts.add(await new FontFace("page", `url(data:font/woff2;base64,${font})`).load());
    document.body.style.fontFamily = "page";
}"""
_SHOW = """async ([frame, held, afresh]) => {
    if (afresh) {
        window.stage?.remove();
        document.body.replaceChildren();
        window.stage = new Stage(document.body, Promise.resolve());
    }
    [stage.frame, stage.held] = [JSON.parse(frame), held];
    await stage.request(false);
}"""
_SHAPES = """() => [...document.querySelectorAll("svg.marks g > :is(path, line, text)")]
    .filter(mark => !mark.matches(".background, .foreground"))
    .map(mark => ["d", "transform", "x2", "y2", "stroke", "fill", "opacity"]
        .map(name => mark.getAttribute(name)).join() + mark.textContent).sort()"""


@pytest.fixture(scope="module")
def blank(context):
    """As narrow as any chart on a phone or a laptop, and in the dashboard's font."""
    (font,) = Path(streamlit.__file__).parent.glob("static/**/SourceSans*Upright*.woff2")
    with context.new_page() as page:
        page.set_viewport_size({"width": 360, "height": 740})
        page.add_style_tag(content=scripts.source("stage.css", "file.css"))
        page.evaluate(_USE_FONT, base64.b64encode(font.read_bytes()).decode())
        page.add_script_tag(content=scripts.vega() + scripts.source("stage.js"))
        yield page


def show(page, shown, *, held=False, afresh=True):
    page.evaluate(_SHOW, [json.dumps(shown), held, afresh])


def rising(values, limits=None, log=False):
    line = marks.line(range(len(values)), values, "Line", "red", legend=f"To {values[-1]}")
    figure = Figure(Axis("x"), Axis("y", limits, log=log), line, marks.level(1, "One", "blue"))
    return frame_of([Chart(figure, "Title", "")])


def y_scale(page):
    return page.evaluate("(y => [y.type, ...y.domain()])(stage.cells[0][0].view.scale('y'))")


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("prediction", {"gap_length": 90}, {"d": -0.3, "n": 60}),
        ("gap_predictions", {"gap_percent": 60}, {"gap_percent": 30}),
        ("gap_shortcuts", {"gap_percent": 10}, {"gap_percent": 50}),
        ("forecast", {"horizon": 10}, {"horizon": 90}),
    ],
)
def test_a_chart_that_is_fed_new_data_equals_one_built_from_them(blank, name, before, after):
    show(blank, frame(name, **before))
    first = blank.locator("svg.marks").first.element_handle()
    show(blank, shown := frame(name, **after), afresh=False)
    fed = blank.evaluate(_SHAPES)
    assert first.evaluate("svg => svg.isConnected")
    show(blank, shown)
    assert fed == blank.evaluate(_SHAPES)


def test_a_held_axis_moves_only_when_much_of_a_curve_leaves_it(blank):
    show(blank, rising([0.4, 5, 9.3]))
    for shown, scale in [
        (rising([4.05, 4.5, 5.05]), ["linear", 0, 10]),
        (rising([*range(1, 12)], (0.1, 100), log=True), ["linear", 0, 10]),
        (rising([1, 2, 3, 11]), ["linear", 1, 11]),
        (rising([1, 20, 30], (0.1, 100), log=True), ["log", 0.1, 100]),
    ]:
        show(blank, shown, held=True, afresh=False)
        assert y_scale(blank) == scale


def test_new_data_keep_each_legend_entry_with_its_colour(blank):
    show(blank, rising([0, 2], (0, 2)))
    show(blank, rising([0, 5], (0, 5)), afresh=False)
    labels = blank.locator(".role-legend-label").all_text_contents()
    colours = [s.get_attribute("stroke") for s in blank.locator(".role-legend-symbol path").all()]
    assert dict(zip(labels, colours, strict=True)) == {"To 5": "red", "One": "blue"}
    assert y_scale(blank) == ["linear", 0, 5]


def few_replications(design, replications, seed):
    return run_study(design, 4, seed=seed)


def every_view(script):
    """Each tab and preset. A page names its tabs when it is asked for another."""
    app = open_page(script, f"tab=?&{SMALL.get(script, '')}")
    (refusal,) = app.session_state["_settings"].refusals
    tabs = refusal.replace("\\", "").rpartition("one of ")[2].rstrip(".").split(", ")
    presets = import_module(f"lmcore.dashboard.{PRESETS[script]}").PRESETS
    for query in [*(f"tab={name}" for name in tabs), *(f"preset={name}" for name in presets)]:
        yield query, open_page(script, f"{query}&{SMALL.get(script, '')}")


@pytest.mark.parametrize("script", PRESETS)
def test_every_tab_and_preset_draws_whole_charts_offline(blank, script, monkeypatch, tmp_path):
    monkeypatch.setenv("LMCORE_DATA", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    figures, draw = [], charts.show

    def kept(figure, title, *words, **options):
        figures.append(Chart(figure, title, ""))
        draw(figure, title, *words, **options)

    monkeypatch.setattr(charts, "show", kept)
    monkeypatch.setattr(studies, "run_study", few_replications)
    distinct, flaws = {}, []
    for name, app in every_view(script):
        frames = [each for each in (scene(app)["frame"], frame_of(figures)) if specs(each)]
        figures.clear()
        assert not app.error and not app.session_state["_settings"].refusals, name
        assert frames or any(re.match("Download|Run", each.label) for each in app.button), name
        distinct |= {json.dumps(shown): (name, shown) for shown in frames}
    # Frames with the same specs follow one another, and so are compiled once.
    for number, (name, shown) in enumerate(sorted(distinct.values(), key=lambda x: specs(x[1]))):
        show(blank, shown, afresh=number == 0)
        found = harness.problems(blank) + harness.clipped_labels(blank)
        flaws += [f"{name}: {flaw}" for flaw in found]
    assert flaws == []
