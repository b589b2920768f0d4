"""Simulated paths that end in a forecast."""

import pandas as pd

from lmcore.applications.gaps.patterns import Existing, Pattern, check_pattern
from lmcore.arrays import Seed
from lmcore.model import Arfima


def sample_forecast(
    model: Arfima, n: int, steps: int, *, gaps: Pattern | None = None, seed: Seed = 1
) -> pd.DataFrame:
    """A path of n values in the column `value`, then `steps` rows of its exact 95% forecast.

    `value` is NaN in the gaps and in the future, and the forecast's columns are NaN in the past.
    Models given the same seed share their random numbers, so only the parameters differ.
    """
    pattern = Existing() if gaps is None else check_pattern(gaps)
    path = pattern.apply(model.simulate(n, seed)).rename("value")
    return pd.concat([path, model.forecast(path, steps)], axis=1).rename_axis("t")
