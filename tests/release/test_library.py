from importlib import import_module

import pytest

import lmcore
from tests.release import additions, saved, surface
from tests.release.comparing import assert_same, estimated, exact
from tests.release.programs import evaluate
from tests.release.record import FOLDER, recorded

MODULES, MEMBERS, SAVED = recorded("modules"), recorded("members"), recorded("saved")
EXACT, ESTIMATED = recorded("exact"), recorded("estimated")

# Two released habits that still work, and now draw a warning.
pytestmark = pytest.mark.filterwarnings("ignore:level=0.05 asks", "ignore:m=5 is ignored")


def breaks(released, owner):
    return [
        f"{name}: {reason}"
        for name, description in released.items()
        for reason in (
            surface.breaks(description, getattr(owner, name)) if hasattr(owner, name) else ["gone"]
        )
    ]


@pytest.mark.parametrize("name", MODULES)
def test_a_module_keeps_its_names_and_signatures(name):
    module = import_module(name)
    assert set(MODULES[name]) <= set(module.__all__)
    assert breaks(MODULES[name], module) == []


@pytest.mark.parametrize("program", MEMBERS)
def test_an_object_keeps_its_attributes_and_methods(program):
    assert breaks(MEMBERS[program], evaluate(program)) == []


@pytest.mark.parametrize("program", EXACT)
def test_a_computed_result_is_the_same(program):
    assert_same(EXACT[program], evaluate(program), exact)


@pytest.mark.parametrize("program", ESTIMATED)
def test_an_estimated_result_is_at_the_same_maximum(program):
    assert_same(ESTIMATED[program], evaluate(program), estimated)


@pytest.mark.parametrize("name", saved.FITS)
def test_a_version_1_fit_opens_whole_and_survives_saving_again(name, tmp_path):
    original, again = FOLDER / "version-1" / f"{name}.json", tmp_path / "again.json"
    lmcore.load_fit(original).save(again)
    for path in (original, again):
        assert_same(SAVED[name], saved.opened(path), exact)
        assert lmcore.load_fit(path).warnings == SAVED[name]["warnings"]


@pytest.mark.parametrize("name", [*additions.FITS, "auto-unhedged"])
def test_a_version_2_fit_opens_whole_and_survives_saving_again(name, tmp_path):
    original, again = FOLDER / "version-2" / f"{name}.json", tmp_path / "again.json"
    fit = lmcore.load_fit(original)
    assert fit.warnings == SAVED[name]["warnings"]
    assert list(fit.reasons) == SAVED[name]["reasons"]
    fit.save(again)
    for path in (original, again):
        assert_same(SAVED[name], saved.opened_and_carried_on(path), exact)
