import re
from pathlib import Path

import pytest

from tests.pages.harness import charts, open_page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DASHBOARD = (ROOT / "docs" / "dashboard.md").read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page)], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LMCORE_DATA", "")
    variables = {}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), variables)
    assert set(variables) - {"__builtins__"}, "the examples define nothing"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


LESSON_LINKS = re.findall(r"\(http://localhost:8501/([\w-]+)\??(.*?)\)", DASHBOARD)


@pytest.mark.parametrize(("address", "query"), LESSON_LINKS)
def test_lesson_links_open_their_view(address, query):
    app = open_page(address.replace("-", "_"), query)
    settings = app.session_state["_settings"]
    assert (settings.refusals, settings.pending) == ([], {})
    assert charts(app)
    assert not app.error
