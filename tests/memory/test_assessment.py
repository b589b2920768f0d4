import numpy as np
import pytest

import lmcore
from lmcore import Arfima, InputError
from lmcore.memory import assess, lo_test, qu_test
from lmcore.memory.lo import bridge_range_survival


def level_shifts(n, seed):
    rng = np.random.default_rng(seed)
    return rng.normal(size=n) + np.cumsum(rng.normal(size=n) * (rng.random(n) < 6 / n))


def share(test, paths):
    return np.mean([test(y).rejects for y in paths])


@pytest.mark.parametrize(("v", "below"), [(0.721, 0.005), (0.809, 0.025), (1.862, 0.975)])
def test_los_printed_fractiles(v, below):
    assert 1 - bridge_range_survival(v) == pytest.approx(below, abs=3e-4)


def test_lo_allows_for_short_memory_where_classical_rs_does_not():
    paths = [Arfima(ar=[0.5]).simulate(1000, seed) for seed in range(200)]
    assert share(lo_test, paths) < 0.09
    assert share(lambda y: lo_test(y, lags=0), paths) > 0.4
    assert lo_test(lmcore.datasets.load("nile")).rejects


@pytest.mark.parametrize("d", [0.0, 0.4])
def test_qu_holds_its_size_on_fractional_noise(d):
    assert 0.005 < share(qu_test, (Arfima(d=d).simulate(2000, seed) for seed in range(250))) < 0.07


def test_qu_rejects_noise_with_level_shifts():
    assert share(qu_test, (level_shifts(3000, seed) for seed in range(60))) > 0.8


def test_qus_statistic_matches_its_definition():
    y = level_shifts(400, 1)
    result = qu_test(y, bandwidth=60)
    angles = 2 * np.pi * np.arange(1, 61) / 400
    scaled = np.abs(np.fft.fft(y)[1:61]) ** 2 * angles ** (2 * result.d)
    nu = np.log(angles) - np.log(angles).mean()
    sums = [nu[:k] @ (scaled[:k] / scaled.mean() - 1) for k in range(3, 61)]
    assert result.statistic == pytest.approx(np.abs(sums).max() / np.linalg.norm(nu))
    assert result.critical_values[0.05] == 1.155


@pytest.mark.parametrize(
    ("draw", "finding"),
    [
        (lambda seed: Arfima().simulate(2000, seed), "none"),
        (lambda seed: Arfima(d=0.35).simulate(2000, seed), "long"),
        (lambda seed: Arfima(d=-0.35).simulate(2000, seed), "antipersistent"),
        (lambda seed: Arfima(d=1).simulate(2000, seed), "nonstationary"),
        (lambda seed: Arfima(ar=[0.9]).simulate(2000, seed), "doubtful"),
        (lambda seed: level_shifts(2000, seed), "doubtful"),
    ],
)
def test_the_verdict_is_mostly_right(draw, finding):
    assert [assess(draw(seed)).finding for seed in range(7)].count(finding) >= 5


def test_the_nile_has_long_memory():
    result = assess(lmcore.datasets.load("nile"))
    assert result.verdict.startswith("Long memory: d = 0.41")
    table = result.table()
    assert list(table.dropna().index) == ["gph", "local_whittle", "exact_local_whittle"]
    assert "white noise" in table.note["rs"]


@pytest.mark.parametrize(
    ("y", "finding", "reason"),
    [
        (lmcore.datasets.load("aswan"), "long", "a shift in 1899"),
        (Arfima().simulate(400, 1), "none", None),
        (lmcore.datasets.load("nile"), "long", None),
    ],
)
def test_the_verdict_says_where_and_why_auto_fit_differs(y, finding, reason):
    result = assess(y)
    assert result.finding == finding
    assert ("However, auto_fit" in result.verdict) == bool(reason)
    assert reason is None or reason in result.verdict


def test_limits_are_named():
    y = Arfima().simulate(100, 1)
    with pytest.raises(InputError, match="at least 64"):
        qu_test(y[:50])
    with pytest.raises(InputError, match="at most 50"):
        lo_test(y, lags=51)
    y[10:70] = np.nan
    with pytest.raises(InputError, match="invent"):
        lo_test(y, gaps="interpolate")
