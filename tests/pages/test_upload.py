import gzip
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore import datasets
from lmcore.dashboard import APP_FOLDER
from tests.pages.harness import layer, open_page, run, run_snippet, text

STATED = "source=upload&p=0"  # a link that states its model, and so spares the search
OZONE = datasets.load("ozone")
YEAR = "date;x\n" + "".join(f"01/{m:02}/2020;{x}\n" for m, x in enumerate(OZONE.dropna()[:12], 1))


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def upload(content, name="data.csv", app=None):
    app = app or open_page("fit", STATED)
    content = content.encode() if isinstance(content, str) else content
    return run(labelled(app.file_uploader, "File").set_value((name, content, "text/csv")))


def test_a_file_with_holes_is_fitted_and_its_code_gives_the_same(tmp_path, monkeypatch):
    content = OZONE.dropna().to_csv(sep=";", decimal=",", date_format="%d.%m.%Y")
    app = upload(content, app=open_page("fit", "source=upload"))
    verdict = lmcore.auto_fit(OZONE).verdict()
    for sentence in (verdict, "37 missing in 17 gaps", "semicolons", "37 absent from the file"):
        assert sentence in text(app)
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text(content)
    assert run_snippet(app)["fit"].verdict() == verdict


def test_pasted_text_with_an_override_runs_as_code():
    app = open_page("fit", STATED)
    run(labelled(app.text_area, "Or paste").set_value(OZONE.fillna(0).to_csv(sep="\t")))
    assert "no gaps" in text(app)
    run(labelled(app.text_input, "Also missing").set_value("0; Ice"))
    assert "37 missing" in text(app)
    assert run_snippet(app)["fit"].series.equals(OZONE)


def test_an_ambiguity_is_asked_and_the_answer_survives_a_change_of_page():
    app = upload(YEAR)
    assert "'01/02/2020' on line 3 may have the day first or the month first" in text(app)
    run(labelled(app.button, "Day first").click())
    for page in ("home", "fit"):
        run(app.switch_page(str(APP_FOLDER / "pages" / f"{page}.py")))
    assert "Frequency: monthly" in text(app)
    assert labelled(app.selectbox, "Date order").value == "dmy"
    assert "may have the day first" in text(upload(YEAR, "again.csv", app))


def test_a_compressed_file_is_read_and_a_refusal_names_a_control():
    assert "37 missing in 17 gaps" in text(upload(gzip.compress(OZONE.to_csv().encode()), "a.gz"))
    assert "“Also missing”" in text(upload(OZONE.fillna(float("inf")).to_csv()))


def test_a_sentinel_is_reported_and_can_be_kept():
    app = upload(OZONE.fillna(-9999).to_csv())
    assert "9999 lies far outside" in app.warning[0].value
    run(labelled(app.selectbox, "Far-off codes").set_value(False))
    assert re.search(r"153 values from \S+ to \S+ and no gaps", text(app))


def test_lines_and_the_time_column_can_be_overridden():
    app = upload(OZONE.dropna().to_csv())
    run(labelled(app.multiselect, "Time columns").set_value([False]))
    assert "116 values from 0 to 115, and no gaps" in text(app)
    run(labelled(app.number_input, "Last line of data").set_value(51))
    assert "50 values" in text(app)
    run(labelled(app.number_input, "Last line of data").set_value(None))
    assert "116 values" in text(app)


def test_a_sheet_can_be_chosen():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        OZONE.to_excel(book, sheet_name="Air")
        datasets.load("nile").iloc[:50].to_excel(book, sheet_name="River")
    app = upload(content.getvalue(), "book.xlsx")
    assert "ozone has 116 values" in text(app)
    run(labelled(app.selectbox, "Sheet").set_value("River"))
    assert "nile has 50 values" in text(app)


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"just\nwords\n", "no numbers")])
def test_an_unreadable_file_gets_a_sentence(content, cause):
    assert cause in upload(content).error[0].value


def test_names_stay_plain_text_and_private():
    name = "**a.b** [x](y) '$1$'"
    app = upload(OZONE.rename(name).to_csv(), "![x](y).csv")
    prose = "".join(item.value for item in [*app.markdown, *app.caption])
    assert name in text(app)
    assert "[x](y)" not in prose
    compile(app.code[-1].value, "snippet", "exec")
    assert "Choose a CSV" in text(open_page("fit", "source=upload"))
    assert "Choose a CSV" in text(run(labelled(app.button, "Remove").click()))


def test_dates_too_old_for_a_date_slider_are_chosen_by_year():
    values = datasets.load("nile")[:60]
    app = upload("date,x\n" + "".join(f"{1500 + k}-01-01,{x}\n" for k, x in enumerate(values)))
    run(app.slider(key="range").set_value((1510, 1549)))
    assert lmcore.fit(values.to_numpy()[10:50]).verdict() in text(app)


def test_a_table_follows_to_the_regression_and_outlasts_the_back_button_there():
    app = upload(pd.DataFrame({"a": OZONE, "b": range(len(OZONE))}).to_csv())
    app.query_params.clear()
    run(app.switch_page(str(APP_FOLDER / "pages" / "spr.py")))
    assert app.selectbox(key="z").value == "b"
    app.query_params["estimate"] = "filtered"  # as the browser's history does
    assert run(app).selectbox(key="z").value == "b"


def test_the_empty_page_has_the_drop_zone_and_a_sample_that_gets_its_season():
    app = open_page("fit", "source=upload")
    assert labelled(app.main.file_uploader, "File") and "What will happen" in text(app)
    run(labelled(app.button, "Try a sample file").click())
    assert "59 missing" in text(app) and "Season: for the year" in text(app)


def test_a_link_that_states_a_model_keeps_it_for_the_file():
    app = upload(OZONE.to_csv(), app=open_page("fit", "source=upload&q=1"))
    assert lmcore.fit(OZONE, q=1).verdict() in text(app)


def test_regressors_may_have_gaps_and_their_later_values_feed_the_forecast(tmp_path, monkeypatch):
    rng = np.random.default_rng(1)
    x = pd.Series(rng.normal(size=105)).rename_axis("year").rename(lambda k: 1900 + k)
    table = pd.DataFrame({"y": (3 * x + rng.normal(size=105)).iloc[:100], "x": x.drop(1950)})
    monkeypatch.chdir(tmp_path)
    table.to_csv("data.csv")
    app = upload(Path("data.csv").read_bytes(), app=open_page("fit", f"{STATED}&column=y"))
    run(app.multiselect(key="regressors").set_value(["x"]))
    fit = lmcore.fit(table["y"].iloc[:100], exog=table[["x"]].iloc[:100])
    expected = fit.forecast(10, exog=x.to_numpy()[[*range(100, 105), *[104] * 5], None])["mean"]
    np.testing.assert_allclose(layer(app, "data.csv", "Forecast: 50, 80, 95%")["y"], expected)
    assert fit.notes[0] in text(app) and "for 5 of these 10 steps" in text(app)
    assert f"{expected.iloc[0]:.6f}" in run_snippet(app)["output"]


NOISE = np.random.default_rng(1).normal(size=240)


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("season", 10 + 8 * np.sin(2 * np.pi * np.arange(240) / 12) + NOISE),
        ("skew", np.exp(NOISE)),
        ("outliers", np.where(np.arange(240) == 100, 30, NOISE)),
    ],
)
def test_a_warning_carries_a_button_that_applies_its_remedy(kind, values):
    y = pd.Series(values, pd.date_range("2000", periods=240, freq="MS"), name="y")
    fit = lmcore.fit(y)
    finding = next(finding for finding in fit.findings if finding.kind == kind)
    app = upload(y.to_csv())
    assert finding.sentence in text(app)
    (button,) = (b for b in app.button if b.label.replace("\\", "") == finding.remedy.label)
    run(button.click())
    assert finding.remedy.apply(fit).verdict() in text(app)
    assert finding.sentence not in text(app)


def test_each_key_of_a_stacked_file_has_a_menu(tmp_path, monkeypatch):
    nile = datasets.load("nile")
    parts = {("A", "old"): nile[:30], ("A", "new"): nile[:40] + 1, ("B", "old"): nile[:35] + 2}
    content = pd.concat(parts, names=["land", "gauge"]).to_csv()
    app = upload(content)
    assert [labelled(app.selectbox, key).value for key in ("land", "gauge")] == ["A", "new"]
    run(labelled(app.selectbox, "land").set_value("B"))
    assert labelled(app.selectbox, "gauge").value == "old"
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text(content)
    assert run_snippet(app)["y"].to_list() == parts["B", "old"].to_list()
    run(labelled(app.selectbox, "land").select_index(2))
    assert run_snippet(app)["y"].sum() == parts["A", "old"].sum() + parts["B", "old"].sum()
