"""The sample autocovariances that the classical estimators match."""

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.variation import require_variation
from lmcore.estimation.sample import sample_acf
from lmcore.timeline.series import SeriesLike, as_series


def complete_values(y: SeriesLike, method: str, parameters: int) -> Floats:
    """Gaps are refused: with them the sample autocovariances need not belong to any process."""
    values = as_series(y).to_numpy()
    if missing := int(np.isnan(values).sum()):
        raise InputError(
            f"{method} cannot take gaps, and the series lacks {missing:,} of {values.size:,} "
            "values. lmcore.fit(y, p, q, d=0) is exact with gaps."
        )
    minimum = 2 * parameters + 8
    if values.size < minimum:
        raise InputError(f"{method} needs at least {minimum} values; the series has {values.size}.")
    require_variation(values)
    return values


def sample_acvf(values: Floats, lags: int) -> Floats:
    return sample_acf(values, lags) * values.var()
