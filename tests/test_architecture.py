import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lmcore

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"base"},
    {"timeline"},
    {"reading", "datasets"},
    {"process"},
    {"filtering"},
    {"model"},
    {"terms"},
    {"estimation"},
    {"forecasting"},
    {"checks", "saving"},
    {"results"},
    {"selection", "evaluation"},
    {"memory", "autoregression", "classical", "gaps", "theory", "spr", "strategy", "studies"},
    {"reproduction", "many"},
    {"plots"},
    {"scenes"},
    {"dashboard"},
    {"cli", "pages"},
    {"__init__", "__main__"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}
SOURCES = [*(ROOT / "lmcore").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in SOURCES
}


def package_of(module):
    parts = [*module.split("."), "__init__"]
    return parts[1] if parts[0] == "lmcore" else parts[0]


def imports(path):
    """Each imported name, late and type-only imports too, and whether it is at the top level."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node in tree.body) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ((f"{node.module}.{alias.name}", node in tree.body) for alias in node.names)


def libraries(path):
    return {name.partition(".")[0] for name, _ in imports(path)}


def dependencies(module):
    for name, eager in imports(MODULES[module]):
        target = name if name in MODULES else name.rpartition(".")[0]
        # A result's `plot` and `to_html` reach up by a late import, as in pandas.
        reaches_up = not eager and RANK[package_of(module)] < RANK["plots"]
        if target in MODULES and not (reaches_up and package_of(target) == "plots"):
            yield target


def test_imports_run_one_way():
    for module in MODULES:
        own = package_of(module)
        for other in map(package_of, dependencies(module)):
            assert RANK[other] <= RANK[own], f"{module} imports {other}"
            if own in ("reading", "datasets"):
                assert other in ("base", "timeline", "reading", "datasets"), module


@pytest.mark.parametrize("name", [lambda module: module, package_of], ids=["modules", "packages"])
def test_there_is_no_cycle(name):
    graph = {}
    for module in MODULES:
        graph.setdefault(name(module), set()).update(map(name, dependencies(module)))
    order = graphlib.TopologicalSorter({key: needs - {key} for key, needs in graph.items()})
    assert set(order.static_order()) == set(graph)


def test_each_public_module_is_a_real_package():
    for name in lmcore._MODULES:
        assert (ROOT / "lmcore" / name / "__init__.py").exists()


def test_only_presentation_imports_its_libraries():
    for module, path in MODULES.items():
        own, used = package_of(module), libraries(path)
        assert "streamlit" not in used or own in ("dashboard", "pages"), module
        assert "altair" not in used or own in ("plots", "dashboard", "pages"), module
        assert not (used & {"scipy", "numba"} and own in ("dashboard", "pages")), module


def test_the_whole_library_loads_without_the_dashboard():
    probe = "import sys; from lmcore import *; print({'streamlit', 'altair'} & set(sys.modules))"
    found = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, cwd=ROOT)
    assert found.stdout.strip() == "set()", found.stderr


def test_editors_are_told_of_every_public_name():
    declared = re.findall(r" import (\w+) as \1", (ROOT / "lmcore" / "__init__.py").read_text())
    assert sorted(declared) == sorted(lmcore.__all__)


@pytest.mark.parametrize("name", lmcore.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(lmcore, name).__doc__
    assert any(name in page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
