"""The five ways to compute the likelihood, and the sizes that each can take."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_TRUNCATION
from lmcore.filtering.forward import Whitened, whiten
from lmcore.filtering.statespace import state_space
from lmcore.spr.data import Sample
from lmcore.spr.dynamics import Dynamics
from lmcore.spr.innovations import full_innovations, truncated_innovations
from lmcore.spr.kalman import full_kalman, truncated_kalman
from lmcore.timeline.series import time_label

LIKELIHOODS = {
    "exact": "Exact filter",
    "kalman": "Full Kalman",
    "truncated_kalman": "Truncated Kalman",
    "innovations": "Full innovations",
    "truncated_innovations": "Truncated innovations",
}
METHODS = LIKELIHOODS | {"ols": "OLS"}
CUBIC = ("kalman", "innovations")
TRUNCATED = ("truncated_kalman", "truncated_innovations")

MAX_CUBIC_POINTS = 2_000
_MOST_TRUNCATED_WORK = 1_000_000_000  # n m²
# Differencing by z_t / z_{t-1} loses the square of that ratio in precision.
_SMALLEST_DIVISOR = 1e-6
_USE_THE_DEFAULT = 'The default, method="exact",'


@dataclass(frozen=True)
class Method:
    name: str
    m: int

    @property
    def differences(self) -> bool:
        """Whether the likelihood is of n - 1 differences, from which the mean of β cancels."""
        return self.name == "truncated_innovations"

    def whiten(self, dynamics: Dynamics, columns: Floats, z: Floats) -> Whitened:
        """Standardised innovations of each of `columns`; the first has NaN in the gaps."""
        match self.name:
            case "kalman":
                return full_kalman(dynamics, columns, z)
            case "truncated_kalman":
                return truncated_kalman(dynamics, columns, z, self.m)
            case "innovations":
                return full_innovations(dynamics, columns, z)
            case "truncated_innovations":
                return truncated_innovations(dynamics, columns, z, self.m)
        d, ar, ma, sigma_eps, sigma_omega = dynamics
        system = _system(d, tuple(ar.tolist()), tuple(ma.tolist()), len(z))
        return whiten(system, columns, loading=sigma_omega * z, noise=sigma_eps**2)


EXACT = Method("exact", 0)
# Many steps of a search change only the variances.
_system = lru_cache(maxsize=8)(state_space)


def choose_method(name: str, m: int, sample: Sample) -> Method:
    """The method, if it can take this sample."""
    one_of("method", name, LIKELIHOODS)
    method = Method(name, whole_number("The truncation m", m, 1, MAX_TRUNCATION))
    n = len(sample.y)
    if name in CUBIC and n > MAX_CUBIC_POINTS:
        raise InputError(
            f"{LIKELIHOODS[name]} takes O(n³) time, so it stops at {MAX_CUBIC_POINTS:,} time "
            f"points, and there are {n:,}. {_USE_THE_DEFAULT} gives the same likelihood at any n."
        )
    if name in TRUNCATED and n * m * m > _MOST_TRUNCATED_WORK:
        largest = int((_MOST_TRUNCATED_WORK / n) ** 0.5)
        raise InputError(
            f"{LIKELIHOODS[name]} takes O(n m²) time, so with {n:,} time points m may be at most "
            f"{largest}. {_USE_THE_DEFAULT} needs no truncation."
        )
    if method.differences:
        _require_divisors(sample)
    return method


def _require_divisors(sample: Sample) -> None:
    size = sample.z[sample.usable].abs()
    small = size <= _SMALLEST_DIVISOR * np.median(size)
    if small.any():
        what = "zero" if size[small].iloc[0] == 0 else "all but zero"
        raise InputError(
            f"The truncated innovations method divides by z, which is {what} at "
            f"{time_label(small.idxmax())}. Every other method takes zeros."
        )
