"""The sum of the next values. Their errors go together, so it spreads more than each suggests."""

import numpy as np
import pandas as pd

from lmcore.base.intervals import normal_quantile
from lmcore.base.limits import MAX_SIMULATED
from lmcore.forecasting.distribution import Distribution, Levels, tails_of
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.spread import Tails

_PATHS = 40_000


def forecast_total(fit: Fitted, future: pd.DataFrame, level: Levels) -> pd.Series:
    """Exact where the sum is a mixture like its terms, and otherwise from seeded paths."""
    tails, forecaster, each = tails_of(level), fit.forecaster, fit.forecast(future)
    low, high = fit.way_back.limits
    is_free = (each.quantile(1e-4) > low).all() and (each.quantile(1 - 1e-4) < high).all()
    is_normal = fit.spec.shocks == "normal" and not forecaster.recurrence
    if is_free and is_normal and not fit.spec.transform:
        stretch = fit.spread.stretch(np.array([len(fit.data.series)]))
        mixture = forecaster.mixture(lambda one: one.total(future), Tails(), stretch)
        return Distribution(mixture, future.index[-1:]).table(level).iloc[0].rename("total")
    count = min(_PATHS, MAX_SIMULATED // 5 // len(future))
    sums = fit.paths(future, count, np.random.default_rng(0)).sum(axis=1)
    found = {"mean": each.table()["mean"].sum(), "se": sums.std()}
    if fit.spec.transform.power is None:
        if not is_free and each.proportions is None:  # a bound cuts off paths, but not each mean
            found["mean"] = sums.mean()
    elif fit.spec.shocks != "normal":  # the variance may not exist
        found["se"] = np.ptp(np.quantile(sums, [0.025, 0.975])) / (2 * normal_quantile(0.95))
    for suffix, tail in tails.items():
        found[f"lower{suffix}"], found[f"upper{suffix}"] = np.quantile(sums, [tail, 1 - tail])
    if fit.spec.transform:
        found["median"] = np.median(sums)
    return pd.Series(found, name="total")
