"""What the server does while a slider is held."""

import pytest

from lmcore.dashboard.kit import cache, work
from lmcore.dashboard.kit.still_axes import axis_for
from lmcore.plots.drawing import Axis, Figure, marks
from tests.pages.harness import charts, open_page, run, text

BEHIND = "catch up when you let go"


def move(app, key, value, held=True):
    return run(app.slider(key=key).set_value(value, held=held))


def verdict(app):
    return next(item.value for item in app.markdown if "95% interval" in item.value).split("**")[1]


def test_frames_leave_the_address_and_the_cache_alone_until_the_release():
    app = open_page("theory")
    before, stored = text(app), set(cache._small)
    assert text(move(app, "d", 0.137)) != before
    assert not app.query_params and set(cache._small) == stored
    assert "0.137" in move(app, "d", 0.137, held=False).query_params["d"]


@pytest.mark.parametrize(("limit", "waits", "percent"), [(0.0, True, 41), (60.0, False, 43)])
def test_a_refit_follows_the_drag_unless_it_has_proved_slow(monkeypatch, limit, waits, percent):
    monkeypatch.setattr(work, "_SLOW_SECONDS", limit)
    app = move(open_page("missing_data", "gap_seed=77"), "gap_percent", percent - 30, held=False)
    before, words = verdict(app), text(app)
    move(app, "gap_percent", percent)
    assert (verdict(app) == before) == (BEHIND in text(app)) == waits
    assert f"missing ({percent}%)" in text(app) and f"missing ({percent}%)" not in words
    move(app, "gap_percent", percent, held=False)
    assert verdict(app) != before and BEHIND not in text(app)


def test_a_study_keeps_its_result_during_a_drag():
    app = open_page("spr", "tab=study&replications=10&n=50")
    before = app.dataframe[0].value
    assert move(app, "d", 0.1).dataframe[0].value.equals(before) and BEHIND in text(app)
    assert not move(app, "d", 0.1, held=False).dataframe[0].value.equals(before)


def test_a_free_axis_holds_during_a_drag_and_fits_again_on_release():
    def limits(app):
        return list(next(iter(charts(app).values()))["2/y"]["y"])

    app = open_page("missing_data")
    before = limits(app)
    assert limits(move(app, "gap_percent", 5)) == before
    assert limits(move(app, "gap_percent", 5, held=False)) != before


def test_the_error_axis_holds_to_the_end_of_d_and_refits_on_release():
    def error_chart(app):
        return app.get("vega_lite_chart")[0].proto.spec, next(iter(charts(app).values()))

    app = open_page("theory")
    spec, data = error_chart(app)
    held_spec, held = error_chart(move(app, "d", 0.49))
    assert held_spec == spec and held["y"].equals(data["y"])
    assert [len(table) for table in held.values() if "words" in table] == [0, 1, 5]
    assert error_chart(move(app, "d", 0.49, held=False))[1]["y"]["y"].max() > 16


def test_no_chart_is_rebuilt_as_d_crosses_zero():
    def shapes(app):
        return [(chart.proto.spec, chart.proto.alt) for chart in app.get("vega_lite_chart")]

    app = open_page("theory")
    assert shapes(move(app, "d", 0.2)) == shapes(move(app, "d", -0.2))


def test_a_refusal_waits_for_the_release():
    app = move(open_page("missing_data"), "gap_percent", 99)
    assert charts(app) and not app.error and "Too few observations" in text(app)
    assert "Too few observations" in move(app, "gap_percent", 99, held=False).error[0].value


@pytest.mark.parametrize(
    ("values", "before", "limits"),
    [
        ([0.4, 5, 9.3], None, (0, 10)),
        ([4.05, 4.5, 5.05], (0, 10), (0, 10)),
        ([*range(1, 12)], (0, 10), (0, 10)),
        ([1, 2, 3, 11], (0, 10), (0, 13)),
        ([0, 0, 0], None, (-0.1, 0.1)),
    ],
)
def test_an_axis_moves_only_when_much_of_a_curve_leaves_it(values, before, limits):
    figure = Figure(Axis("x"), Axis("y"), marks.line(range(len(values)), values, "", "red"))
    assert axis_for(figure, before and Axis("y", before)).limits == pytest.approx(limits)
