import pytest

from tests.release import additions, links
from tests.release.comparing import assert_same, estimated
from tests.release.record import recorded

RELEASED = recorded("links")
LINKS = links.LINKS + additions.LINKS
each_link = pytest.mark.parametrize("link", LINKS, ids=lambda link: link.base)


@each_link
def test_a_link_is_taken_whole_and_means_the_same(link):
    assert_same(RELEASED[link.base]["followed"], links.followed(link), estimated)


@each_link
def test_a_key_takes_every_value_that_it_took(link):
    now = links.accepted(link)
    for key, released in RELEASED[link.base]["accepted"].items():
        if "ends" in released:
            (low, high), (new_low, new_high) = released["ends"], now[key]["ends"]
            assert new_low <= low, key
            assert new_high >= high, key
        else:
            assert set(released["names"]) <= set(now[key]["names"]), key


@pytest.mark.parametrize("address", links.PRESETS)
def test_every_preset_keeps_its_name(address):
    assert "no preset" in links.notes(links.visit(f"{address}&preset=nonsense"))
    for name in f"{links.PRESETS[address]} {additions.PRESETS.get(address, '')}".split():
        assert "no preset" not in links.notes(links.visit(f"{address}&preset={name}")), name
