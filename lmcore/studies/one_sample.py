"""Every estimator of a design on a single sample, which is quick enough to follow a slider."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from lmcore.base.arrays import Seed
from lmcore.base.intervals import normal_quantile
from lmcore.base.montecarlo import Failure, attempt
from lmcore.studies.design import Design
from lmcore.studies.estimators import apply_estimator


def estimates_of_d(design: Design, seed: Seed = 1) -> pd.DataFrame:
    """Try every estimator on `design.sample(seed)`.

    Parameters
    ----------
    design : Design
    seed : int, default 1

    Returns
    -------
    DataFrame
        By estimator: `d` and the `lower` and `upper` end of its 95% interval, as in
        `Study.intervals`. What an estimator does not give is NaN, and a failure has its `error`.
    """
    y, z, rows = design.sample(seed), normal_quantile(0.95), {}
    for name in design.estimators:
        found = attempt(partial(apply_estimator, name, y, design.brief))
        if isinstance(found, Failure):
            rows[name] = np.nan, np.nan, np.nan, found.message
            continue
        d, margin = found.params.get("d", np.nan), z * found.std_err.get("d", np.nan)
        lower, upper = found.conf_int(0.95).loc["d"] if found.conf_int else (d - margin, d + margin)
        rows[name] = d, lower, upper, ""
    columns = ["d", "lower", "upper", "error"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("estimator")
