import numpy as np
import pandas as pd
import pytest

from lmcore import Arfima
from lmcore.dashboard.kit import cache
from lmcore.dashboard.kit.text import equation, plain, rounded


def test_one_changed_value_in_a_long_series_changes_the_cache_key():
    y = pd.Series(np.zeros(200_000))
    other = y.copy()
    other[123_456] = 1e-300
    variants = [y, other, y.rename("a"), y.set_axis(y.index + 1)]
    assert len({cache.fingerprint(variant) for variant in variants}) == 4
    assert cache.fingerprint(y.copy()) == cache.fingerprint(y)


@pytest.fixture
def small_cache(monkeypatch):
    for shelf in ("_small", "_large"):
        monkeypatch.setattr(cache, shelf, cache.Shelf(80_000, 500))


def test_the_cache_is_bounded_and_hands_out_copies(small_cache):
    for key in "abcdefghij":
        cache.store(key, np.zeros(1000))
    with pytest.raises(KeyError):
        cache.fetch("a")
    cache.fetch("b")[0] = 1
    assert cache.fetch("b")[0] == 0


def test_a_large_result_displaces_only_large_ones_and_an_oversized_one_none(small_cache):
    for key, size in {"small": 5_000, "large": 20_000, "larger": 79_000, "huge": 81_000}.items():
        cache.store(key, bytes(size))
    assert [len(cache.fetch(key)) for key in ("small", "larger")] == [5_000, 79_000]
    for key in ("large", "huge"):
        with pytest.raises(KeyError):
            cache.fetch(key)


def test_names_lose_their_markdown():
    assert plain("![x](y) *z* $a$ :red[b]") == r"\!\[x\]\(y\) \*z\* \$a\$ \:red\[b\]"


def test_the_equation_has_the_projects_signs():
    expected = r"(1-0.50B)(1-B)^{0.30}\,(y_t - 2) = (1+0.25B)\,\varepsilon_t, \quad \sigma = 1"
    assert equation(Arfima(0.3, [0.5], [0.25], mean=2)) == expected


@pytest.mark.parametrize(
    ("value", "spread", "written"),
    [(1158.62, 174.4, "1,159"), (1.234567, 0.0123, "1.2346"), (3e20, np.inf, "3e+20")],
)
def test_a_forecast_has_the_decimals_that_its_interval_warrants(value, spread, written):
    assert rounded(value, spread) == written
