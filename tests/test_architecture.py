import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lmcore

ROOT = Path(__file__).parents[1]
GROUND = {"arrays", "checks", "compiled", "errors", "export", "intervals", "limits", "timeline"}
LAYERS = [
    GROUND | {"transforms"},
    {"process", "reading", "datasets"},
    {"filtering"},
    {"model"},
    {"estimation"},
    {"applications"},
    {"autoregression", "classical", "gaps", "memory", "spr", "strategy", "studies", "theory"},
    {"dashboard"},
    {"cli", "pages", "__init__", "__main__"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}
SOURCES = [*(ROOT / "lmcore").rglob("*.py"), *(ROOT / "pages").glob("*.py")]


def package_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts[1] if parts[0] == "lmcore" else parts[0]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_run_one_way():
    for path in SOURCES:
        own = package_of(path)
        for root, *rest in imports(path):
            if root == "lmcore" and rest[0] != own:
                ground_to_ground = RANK[own] == RANK[rest[0]] == 0
                allowed = RANK[rest[0]] < RANK[own] or ground_to_ground or own == "__main__"
                assert allowed, f"{path} imports {rest[0]}"
            if root in ("streamlit", "altair"):
                assert own in ("dashboard", "pages"), f"{path} imports {root}"


def test_the_dashboard_holds_no_numerical_library_beyond_arrays():
    for path in SOURCES:
        if package_of(path) in ("dashboard", "pages"):
            assert not {name[0] for name in imports(path)} & {"scipy", "numba"}, path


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
