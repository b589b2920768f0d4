import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tools.numdiff import approx_fprime

from lmcore import Arfima, Season
from lmcore.estimation import whittle
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.regression import prepare
from lmcore.terms.lags import Lags

FACTORS = (*Lags(2, 1).factors(), *Season(12, p=1).factors())


@pytest.mark.parametrize("d", [-0.49, 0.49])
@pytest.mark.parametrize("noise", [None, ()])
@pytest.mark.parametrize("n", [101, 1_301])  # less than a block of bands, and several
def test_the_criterion_and_its_derivatives_follow_from_the_plain_spectrum(n, noise, d):
    data = prepare(Arfima(0.2).simulate(n, seed=1), np.ones((1, n)), ["mean"])
    space = ParameterSpace(FACTORS, None, noise)
    bands = whittle.spectral_bands(data, space, averaged=False)
    values = np.array([d, 0.5, -0.2, 0.3, 0.4, *[0.6] * space.has_noise])
    frequencies = 2 * np.pi * np.arange(1, n // 2 + 1) / n

    def log_spectrum(values):
        d, ar, ma, added = space.expand(values)
        return np.log(2 * np.pi * Arfima(d, ar, ma).spectrum(frequencies) + added.sum())

    def plain(values):
        logs = log_spectrum(values)
        level = np.log(np.mean(bands.power / np.exp(logs)))
        return n / 2 * (level + space.has_noise * logs.mean())

    slopes = approx_fprime(values, log_spectrum, centered=True)
    slopes -= space.has_noise * slopes.mean(axis=0)
    value, gradient, information = whittle._evaluate(*bands, values, space.layout, True)
    assert value == pytest.approx(plain(values), rel=1e-11)
    assert_allclose(gradient, approx_fprime(values, plain, centered=True), rtol=1e-5)
    assert_allclose(information, slopes.T @ slopes * n / 2 / len(slopes), rtol=1e-6, atol=1e-6)


def test_the_vectorised_exponential_holds_for_the_longest_series():
    largest = np.log(10**7 / (2 * np.pi))  # |d| = 0.5 at the lowest frequency
    exponential = np.vectorize(whittle._exp.py_func)
    assert_allclose(exponential(x := np.linspace(-largest, largest, 201)), np.exp(x), rtol=1e-12)
