"""Fits that the release saved, and what they gave when it opened them again."""

import numpy as np

import lmcore
from tests.release.programs import estimates, inferred

FITS = {
    "years": "fit(nile[:60], diff=0)",
    "dates-and-gaps": "fit(log_ozone[:60], 1, diff=0)",
    "regressors": "fit(log_ozone[:60], diff=0, exog=weekend[:60])",
    "periods-integrated": "fit(yen_gaps[:60].to_period('M'), diff=1)",
    "zoned-hours-fixed-d": "fit(pd.Series(x[:60].round(2), pd.date_range('2021-03-27', periods=60, "
    "freq='h', tz='Europe/Paris')), 1, 1, d=0.2)",
    "durations-truncated": "fit(pd.Series(x[:60].round(2), pd.timedelta_range(0, periods=60, "
    "freq='15min')), diff=0, method='truncated', m=8)",
    "business-days-whittle": "fit(pd.Series(x[:60].round(2), pd.bdate_range('2020-01-01', "
    "periods=60)), diff=0, method='whittle')",
    "array-mpl": "fit(x[:60].round(2), diff=0, method='mpl')",
    "ar": "fit(nile[:100], diff=0, method='ar', ar_options=autoregression.ArOptions(order=4))",
    "sparse-ar": "fit(nile[:100], diff=0, method='sparse_ar')",
    "boundary-warning": "fit(yen[:60], diff=0)",
}


def opened(path):
    fit = lmcore.load_fit(path)
    future = {} if fit.exog is None else {"exog": dict.fromkeys(fit.exog, (0, 1, 1))}
    data = {"name": fit.series.name, "series": fit.series, "exog": fit.exog, "cov": fit.cov}
    tables = {"one_step": fit.one_step(), "filled": fit.impute(), "conf_int": fit.conf_int()}
    return estimates(fit, **future) | data | tables


def opened_and_carried_on(path):
    """For version 2, whose fits have terms and choices, and can take further values."""
    fit = lmcore.load_fit(path)

    def future(steps):
        pattern = np.arange(steps) % 2
        return {} if fit.exog is None else {"exog": dict.fromkeys(fit.exog, pattern)}

    latest = fit.series.dropna().iloc[-1]
    longer = fit.append([1.01 * latest, np.nan, 0.98 * latest], **future(3))
    more = {name: getattr(fit, name) for name in ("reasons", "search")}
    more |= {"code": fit.spec.code(), "d_region": fit.d_region(), "components": fit.components()}
    more |= {"far": fit.forecast(25, level=0.8, **future(25))}
    more |= {"appended": longer.forecast(5, **future(5))}
    return opened(path) | more | inferred(fit, **future(3))
