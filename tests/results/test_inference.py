import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.regression.linear_model import OLS

import lmcore
from lmcore.autoregression import ArOptions, fit_ar

Y = lmcore.Arfima(ar=[0.5, 0, 0, -0.2]).simulate(400, seed=1)
DATA = lmcore.spr.Spr(d=0.3).simulate(lmcore.spr.covariate(1, 200, seed=1), seed=1)
RESULTS = {
    "fit": lambda: lmcore.fit(Y, p=1),
    "spr": lambda: lmcore.fit_spr(DATA["y"], DATA["z"]),
    "long ar": lambda: fit_ar(Y),
    "sparse ar": lambda: fit_ar(Y, sparse=True),
    "classical": lambda: lmcore.classical.preliminary_arma(Y, 1, 1),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_has_the_same_table_and_summary(name):
    result = RESULTS[name]()
    table = result.table(0.9)
    assert_allclose(table["upper"] - table["estimate"], stats.norm.ppf(0.95) * table["std_err"])
    tested = table.loc[result.pvalues.index]
    assert_allclose(tested["p_value"], 2 * stats.norm.sf(abs(tested.estimate / tested.std_err)))
    assert all(parameter in result.summary() for parameter in table.index)
    with pytest.warns(UserWarning, match="5% interval"):
        result.conf_int(0.05)


def test_spr_keeps_the_order_of_its_columns_and_tests_no_sigma():
    table = RESULTS["spr"]().table()
    assert list(table) == ["estimate", "std_err", "lower", "upper", "remark", "t", "p_value"]
    assert list(table.index[table["p_value"].isna()]) == ["sigma_eps", "sigma_omega"]


def test_an_autoregression_has_the_errors_of_least_squares():
    fit, x = fit_ar(Y, options=ArOptions(order=4)), Y - Y.mean()
    outside = OLS(x[4:], np.column_stack([x[4 - lag : -lag] for lag in range(1, 5)])).fit()
    assert_allclose(fit.params, outside.params, rtol=1e-6)
    assert_allclose(fit.cov, outside.cov_params(), rtol=1e-6)


def test_a_sparse_fit_lists_its_kept_lags_even_if_there_are_none():
    y = lmcore.Arfima(ar=[0.5, 0, 0, -0.4]).simulate(1000, seed=1)
    assert list(fit_ar(y, sparse=True).table().index) == ["ar1", "ar4"]
    empty = fit_ar(np.random.default_rng(0).standard_normal(300), sparse=True)
    assert empty.table().empty
    assert "with 0 of 35 lags" in empty.summary()


def test_the_verdict_admits_an_interval_from_stationary_to_past_a_random_walk():
    fit = lmcore.fit(lmcore.Arfima(0.8).simulate(20, seed=3), method="reml", trend="level")
    lower, upper = fit.conf_int().loc["d"]
    assert 0 < lower < 0.5 and upper > 1 and "leave open anything" in fit.verdict()
