"""Fits of real series against dense-Cholesky maximum likelihood, and against Stata."""

import numpy as np
import pytest

import lmcore
from lmcore.datasets import load

PAPERS_TEN = "1974-10 1978-11 1979-05 1980-11 1981-06 1984-09 1985-01 1990-06 1992-02 1992-10"


def check(fit, loglike=None, std_err=None, sigma=None, **params):
    for name, value in params.items():
        assert fit.params[name] == pytest.approx(value, abs=5e-4), name
    for name, value in (std_err or {}).items():
        assert fit.std_err[name] == pytest.approx(value, rel=3e-3), name
    if sigma is not None:
        assert fit.params["sigma"] == pytest.approx(sigma, rel=2e-4)
    if loglike is not None:
        assert fit.loglike == pytest.approx(loglike, abs=2e-3)


@pytest.fixture
def franc(paper_data):
    return lmcore.transform(load("franc").iloc[:284], "log_return")


def test_nile():
    fit = lmcore.fit(load("nile"))
    check(fit, -3757.960, {"d": 0.0299}, 69.956, d=0.3926, mean=1150.203)
    assert fit.warnings == []


def test_nile_without_its_repeats():
    y = lmcore.repeats_as_missing(load("nile"))
    assert y.isna().sum() == 45
    check(lmcore.fit(y), -3520.399, sigma=71.603, d=0.3724)


def test_campito_against_stata():
    fit = lmcore.fit(load("campito"))
    check(fit, -18907.279, {"d": 0.0103497}, np.sqrt(63.929), d=0.4468887, mean=44.014)


def test_ozone():
    check(lmcore.fit(np.log(load("ozone"))), -128.252, {"d": 0.0647}, 0.71714, d=0.3635)


@pytest.mark.parametrize(
    ("rows", "missing", "d", "sigma", "loglike"),
    [
        (slice(660), 48, 0.3711, 0.7166, -668.616),
        (slice(660, None), 296, 0.4385, 0.7557, -397.448),
        (slice(None), 344, 0.4138, 0.7327, -1068.051),
    ],
)
def test_long_nile(paper_data, rows, missing, d, sigma, loglike):
    y = lmcore.repeats_as_missing(load("nile_long")).iloc[rows]
    assert y.isna().sum() == missing
    check(lmcore.fit(y), loglike, sigma=sigma, d=d)


@pytest.mark.parametrize(("start", "d"), [(660, 0.4964), (0, 0.4893)])
def test_long_nile_with_its_repeats(paper_data, start, d):
    fit = lmcore.fit(load("nile_long").iloc[start:], diff=0)
    check(fit, d=d)
    assert "boundary" in fit.warnings[0]


def test_franc(franc):
    fit = lmcore.fit(franc, 1, 1)
    errors = {"d": 0.0623, "ar1": 0.181, "ma1": 0.137}
    check(fit, 637.972, errors, 0.02538, d=0.1383, ar1=-0.5021, ma1=0.6880)
    assert fit.ljung_box(20)[:2] == (pytest.approx(9.76, abs=0.005), 17)


def test_franc_truncated(franc):
    check(lmcore.fit(franc, 1, 1, method="truncated"), 638.386, d=0.1408, ar1=-0.5078, ma1=0.6900)


def test_franc_with_ten_returns_missing(franc):
    y = franc.mask(franc.index.strftime("%Y-%m").isin(PAPERS_TEN.split()))
    check(lmcore.fit(y, 1, 1), 614.339, d=0.1388, ar1=-0.5374, ma1=0.7122)


def test_franc_moving_average(franc):
    fit = lmcore.fit(franc, q=1, d=0)
    check(fit, 635.757, ma1=0.3292)
    assert fit.ljung_box(20)[:2] == (pytest.approx(13.50, abs=0.005), 19)


def test_aic_picks_the_papers_order_for_the_franc(franc):
    assert lmcore.select_order(franc).table.index[0] == "ARFIMA(1,d,1)"
