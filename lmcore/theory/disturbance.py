"""What a shift, outliers and noise do to a series and to its correlations."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats, Integers, Seed
from lmcore.base.checks import finite_number, generator, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.estimation.sample import sample_acf
from lmcore.model import Arfima
from lmcore.terms.events import Outlier, Shift

_FEWEST = 10
_OUTLIERS = np.array([0.12, 0.37, 0.68, 0.85])  # uneven, or they would make a season
_SIGNS = np.array([1, -1, -1, 1])


@dataclass(frozen=True)
class Disturbance:
    """What is added to a process. All sizes are in standard deviations of its shocks.

    Parameters
    ----------
    shift : float
        The level rises by this much, halfway through the series.
    outliers : float
        The size of four, two up and two down, at 12, 37, 68 and 85% of its length.
    noise : float
        The standard deviation of added white noise.

    Examples
    --------
    >>> Disturbance(shift=2).apply([0] * 10).tolist()
    [0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 2.0, 2.0, 2.0, 2.0]
    """

    shift: float = 0.0
    outliers: float = 0.0
    noise: float = 0.0

    def __post_init__(self) -> None:
        for size in fields(self):
            object.__setattr__(self, size.name, finite_number(size.name, getattr(self, size.name)))
        if self.noise < 0:
            raise InputError(f"noise is a standard deviation, and cannot be {self.noise:g}.")

    def __bool__(self) -> bool:
        return any((self.shift, self.outliers, self.noise))

    def apply(self, y: Any, sigma: float = 1.0, seed: Seed = None) -> Floats:
        """Add it to a series.

        Parameters
        ----------
        y : array
            At least 10 values.
        sigma : float
            The standard deviation of its shocks.
        seed : int or numpy.random.Generator, optional
            Fixes the noise.

        Returns
        -------
        ndarray
        """
        values = np.asarray(y, dtype=float)
        added = _events(self, len(values))
        if self.noise:
            added += self.noise * generator(seed).standard_normal(len(values))
        return values + finite_number("sigma", sigma) * added

    def keywords(self, n: int) -> dict[str, Any]:
        """Those of `lmcore.fit` that put it into the model, with its times but not its sizes.

        Parameters
        ----------
        n : int
            The length of the series, which is labelled from 0.

        Returns
        -------
        dict
        """
        shifts = [Shift(n // 2)] * bool(self.shift)
        outliers = [Outlier(place) for place in _places(n)] * bool(self.outliers)
        return {"terms": [*shifts, *outliers], "noise": bool(self.noise)}


def expected_acf(
    model: Arfima, n: int, lags: int, disturbance: Disturbance | None = None
) -> pd.Series:
    """The autocorrelations to expect of a sample, whose own mean is taken out.

    Parameters
    ----------
    model : Arfima
        A stationary process (d < 0.5).
    n : int
        The length of the sample.
    lags : int
        The last lag.
    disturbance : Disturbance, optional

    Returns
    -------
    Series
        From lag 1 on: the exact mean of the sample autocovariance over that of the sample variance.

    Examples
    --------
    >>> import lmcore
    >>> shifted = expected_acf(lmcore.Arfima(), 400, 50, Disturbance(shift=2))
    >>> shifted[[1, 50]].round(2).tolist()
    [0.5, 0.31]
    """
    n, added = whole_number("n", n, _FEWEST, MAX_POINTS), disturbance or Disturbance()
    each = np.arange(whole_number("The number of lags", lags, 1, n - 1) + 1)
    acvf = model.acvf(n) / model.sigma**2 + added.noise**2 * (np.arange(n) == 0)
    sums = np.cumsum(acvf)
    with_mean = (sums + sums[::-1] - acvf[0]) / n  # each value's covariance with the sample mean
    products = (n - each) * (acvf[each] + with_mean.mean()) - 2 * np.cumsum(with_mean)[n - 1 - each]
    if (events := _events(added, n)).any():
        products += n * events.var() * sample_acf(events, lags)
    return pd.Series(products[1:] / products[0], pd.Index(each[1:], name="lag"), name="acf")


def _events(disturbance: Disturbance, n: int) -> Floats:
    added = disturbance.shift * (np.arange(n) >= n // 2)
    added[_places(n)] += disturbance.outliers * _SIGNS
    return added


def _places(n: int) -> Integers:
    return (whole_number("The length of the series", n, _FEWEST) * _OUTLIERS).astype(int)
