import sys
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore.base.html_tables import table_html
from lmcore.plots.report.script import is_reproduced


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], {}
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.setdefault(self.tags[-1] if self.tags else "", []).append(data)

    @property
    def text(self):
        return " ".join(text for texts in self.texts.values() for text in texts)


def run_code(document, monkeypatch, **given):
    monkeypatch.setattr(lmcore.Fit, "to_html", lambda *_, **__: "")
    exec(next(text for text in document.texts["code"] if "import lmcore" in text), given)
    return given


def test_a_report_says_it_all_and_its_code_reproduces_it(ozone, tmp_path, monkeypatch):
    file, path = tmp_path / "ozone.csv", tmp_path / "report.html"
    ozone.series.to_csv(file)
    decisions = lmcore.read_table(file).decisions
    code = f"y = lmcore.read_series({str(file)!r})"
    html = ozone.to_html(path, steps=30, reading=decisions, code=code)
    assert path.read_text(encoding="utf-8") == html
    document = Document(html)
    assert all(decision.text in document.text for decision in decisions)
    assert ozone.verdict() in document.text and "afresh" not in document.text
    assert f"{ozone.params['d']:.5f}" in document.texts["td"]
    assert f"{ozone.forecast(30)['median'].iloc[-1]:.3f}" in document.texts["td"]
    assert {"Imputed", "Long memory", "Q-Q plot"} <= set(document.texts["text"])

    ids = [value for name, value in document.attributes if name == "id"]
    clips = {value[5:-1] for name, value in document.attributes if name == "clip-path"}
    assert len(set(ids)) == len(ids) and clips and clips <= set(ids)
    assert not {"src", "href", "xlink:href"} & {name for name, _ in document.attributes}
    np.testing.assert_allclose(run_code(document, monkeypatch)["fit"].params, ozone.params)


def test_a_users_text_stays_text(marked_up, monkeypatch, capsys):
    fit = replace(marked_up, warnings=["<u>careful</u> {{ 6 * 7 }}"])
    future = pd.DataFrame({"w": [1.0, 2.0], fit.exog.columns[0]: [5.0, 6.0]}, [60, 61])
    report = Document(fit.to_html(exog=future, reading=["<s>read</s>"], code="# </pre><em>"))
    for document in (report, Document(fit._repr_html_())):
        assert not {"script", "b", "i", "u", "s", "em"} & set(document.tags)
        for words in (fit.series.name, fit.exog.columns[0], fit.warnings[0]):
            assert words in document.text
    assert fit.series.index.name in report.texts["text"]  # the title of an axis
    run_code(report, monkeypatch, y=fit.series, exog=fit.exog)
    assert str(fit.forecast(2, exog=future)) in capsys.readouterr().out


def test_an_automatic_fit_gives_its_reasons_and_its_rivals(aswan, monkeypatch):
    monkeypatch.setattr("lmcore.plots.report.document.as_svg", lambda *_: "")
    fit, document = aswan, Document(aswan.to_html(steps=201))
    assert {"shift", *fit.explanations["explanation"]} <= set(document.texts["th"])
    assert "1899" in document.texts["td"] and "201 steps reach far beyond" in document.text
    with pytest.warns(UserWarning, match="far beyond"):
        again = run_code(document, monkeypatch, y=fit.series)["fit"]
    np.testing.assert_allclose(again.params, fit.params)
    assert fit.reasons and set(fit.reasons) <= set(document.texts["li"])
    assert fit.search.index[1] in document.texts["th"] and "afresh" not in document.text


def test_estimates_that_the_code_would_not_give_are_noticed(ozone):
    assert is_reproduced(ozone)
    assert not is_reproduced(ozone.apply(ozone.series.iloc[:80]))
    assert not is_reproduced(lmcore.what_if(ozone, 0.2, [0.6]))


def test_without_the_converter_the_error_says_what_to_install(ozone, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    with pytest.raises(lmcore.InputError, match="pip install vl-convert-python"):
        ozone.to_html(tmp_path / "report.html")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("value", "error", "written"),
    [
        (21.89, 3, "21.890"),
        (51.5001234, 2e-5, "51.500123"),
        (12345678.9, np.nan, "12,345,679"),
        (1.5e-9, 1e-9, "1.5000e-09"),
        (np.inf, np.inf, "∞"),
    ],
)
def test_a_table_shows_the_figures_that_its_standard_errors_warrant(value, error, written):
    html = table_html(pd.DataFrame({"estimate": [value], "std_err": [error]}))
    assert Document(html).texts["td"][0] == written
