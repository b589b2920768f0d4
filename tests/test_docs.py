import re

import pytest

from docs.tools.outputs import EXAMPLE, PAGES, ROOT, run_examples
from tests.pages.harness import SMALL, charts, open_page, text

DASHBOARD = (ROOT / "docs" / "dashboard.md").read_text(encoding="utf-8")
NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]\d+)?")


def read(page):
    return page.read_text(encoding="utf-8")


def outputs(markdown):
    """The words and the numbers that the examples are shown to print."""
    printed = "".join(example["output"] or "" for example in EXAMPLE.finditer(markdown))
    return NUMBER.sub(" ", printed).split(), [float(number) for number in NUMBER.findall(printed)]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in read(page)], ids=lambda page: page.name
)
def test_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LMCORE_DATA", "")
    assert len(EXAMPLE.findall(read(page))) == read(page).count("```python")
    words, numbers = outputs(run_examples(page))
    shown_words, shown_numbers = outputs(read(page))
    remedy = "Run `python -m docs.tools.outputs`, and reread the text around the outputs."
    assert words == shown_words, remedy
    # The last digit may round the other way on another machine.
    assert numbers == pytest.approx(shown_numbers, rel=0.01, abs=0.011), remedy


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", read(page)):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("contents", ["README.md", "docs/index.md"])
def test_the_contents_list_every_page(contents):
    listed = re.findall(r"([\w-]+\.md)\)", read(ROOT / contents))
    assert {page.name for page in PAGES} - {*listed, "README.md", "index.md"} == set()


LINK = r"\(http://localhost:8501/([\w-]+)\??([^)]*)\)"
LESSON_LINKS = sorted(set(re.findall(LINK, DASHBOARD)))
PROMISED_D = {query: d for _, query, d in re.findall(rf"{LINK} \| (\d\.\d+) \|", DASHBOARD)}


@pytest.mark.parametrize(("address", "query"), LESSON_LINKS)
def test_lesson_links_open_their_view(address, query):
    app = open_page(
        address.replace("-", "_"), f"{query}&{SMALL['lab']}" if address == "lab" else query
    )
    settings = app.session_state["_settings"]
    assert (settings.refusals, settings.pending) == ([], {})
    assert charts(app)
    assert not app.error
    if query in PROMISED_D:
        shown = re.search(r"d = (-?\d\.\d+), 95% interval", text(app))[1]
        assert float(shown) == pytest.approx(float(PROMISED_D[query]), abs=0.011)
