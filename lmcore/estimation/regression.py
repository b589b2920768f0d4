"""The series and its regressors, scaled for a likelihood fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation.sample import periodogram
from lmcore.filtering.bridge import Bridge
from lmcore.filtering.forward import whiten
from lmcore.filtering.integration import STATIONARY, anchor, differenced
from lmcore.filtering.prediction import observed_span
from lmcore.filtering.statespace import WHITE_NOISE

_APART = 0.4  # the share of a regressor's length that those before it leave


class CollinearError(InputError):
    """A regressor adds nothing to the others."""


class ExactFitError(InputError):
    """The regressors leave nothing of the series."""


@dataclass(frozen=True, eq=False)
class Regression:
    """Least-squares residuals of unit variance beside orthonormal regressors (but see `prepare`).

    The fit sees only these, so it cannot depend on the units of the data. The first `unknowns`
    regressors stand for missing starting values.
    """

    columns: Floats  # (1 + unknowns + k, span); already differenced if there is no gap
    carry: Floats  # the differences still to be taken
    unknowns: int
    nobs: int  # terms in the likelihood
    start: int  # the time point at which `columns` begin
    scale: float  # of the residuals, in the data's units
    least_squares: Floats  # (k,) the coefficients
    to_units: Floats  # (k, k) from coefficients of `columns` to corrections of those
    log_sizes: Floats  # (unknowns + k,) by how much each regressor was scaled down
    level: float  # the value of a regressor that is constant once differenced, or 0

    @property
    def span(self) -> int:
        """The steps of the stationary series."""
        return self.columns.shape[1] - len(self.carry)

    @cached_property
    def bridge(self) -> Bridge:
        return Bridge(np.ascontiguousarray(self.columns), self.carry)

    @cached_property
    def periodogram(self) -> Floats:
        """Of the `gapless_residuals`."""
        return periodogram(self.gapless_residuals())[1]

    @cached_property
    def log_start_units(self) -> float:
        """What the scaling took from the log information on the starting values."""
        return 2 * float(self.log_sizes[: self.unknowns].sum())

    def opening(self, nobs: int) -> "Regression":
        """The residuals up to their `nobs`-th value, with no regressor but the first."""
        stop = np.flatnonzero(~np.isnan(self.columns[0]))[len(self.carry) + nobs - 1] + 1
        k = min(len(self.least_squares), 1)
        rows = [0, 1 + self.unknowns][: 1 + k]
        blank = {"least_squares": np.zeros(k), "to_units": np.eye(k), "log_sizes": np.zeros(k)}
        return replace(self, columns=self.columns[rows, :stop], unknowns=0, nobs=nobs, **blank)  # type: ignore[arg-type]

    def stationary_residuals(self) -> Floats:
        return differenced(self.columns[0], self.carry)

    def gapless_residuals(self) -> Floats:
        """The stationary series with straight lines across its gaps: for starting values."""
        values = self.columns[0]
        times, seen = np.arange(len(values)), ~np.isnan(values)
        if seen.all():
            return differenced(values, self.carry)
        # Lines are drawn about the average cycle of a seasonal difference, not through it.
        period = len(self.carry) - int(len(self.carry) > 2 and self.carry[0] != 0)
        cycle = np.zeros(len(values))
        if period > 1:
            phases = times % period
            sums = np.bincount(phases[seen], values[seen], period)
            cycle = (sums / np.bincount(phases[seen], minlength=period))[phases]
        filled = cycle + np.interp(times, times[seen], (values - cycle)[seen])
        return differenced(filled, self.carry)


def prepare(
    values: Floats,
    design: Floats,
    names: Sequence[str],
    carry: Floats = STATIONARY,
    may_be_exact: bool = False,
    keeps_waves: bool = False,
) -> Regression:
    """`design` has a row for each regressor, and `names` says in a message which one it is.

    With `keeps_waves` a regressor is made orthogonal to those before it only if it is close to
    them, since a mixture of waves costs the filter many times more than a wave.
    """
    start = int(np.isnan(values).argmin())
    rows = observed_span(np.vstack([values, design]))
    rows[1:][np.isnan(rows[1:])] = 0.0
    _, columns, unknowns = anchor(rows, carry)
    names = [*["a starting value"] * unknowns, *names]
    missing = np.isnan(columns[0])
    if len(carry) and not missing.any():
        columns, carry, start = differenced(columns, carry), STATIONARY, start + len(carry)
        observed = columns
    elif len(carry):
        observed = whiten(WHITE_NOISE, columns, carry=carry).innovations
    else:
        observed = columns.compress(~missing, axis=1) if missing.any() else columns
    response, regressors = observed[0], observed[1:].T

    sizes = _largest(observed[1:])
    raw_sizes = np.concatenate((np.ones(unknowns), _largest(rows[1:])))
    for name, size in zip(names, sizes, strict=True):
        if size and not 1e-150 < size < 1e150:
            raise InputError(
                f"The regressor {name!r}, of size {size:.0e}, cannot be squared: change its unit."
            )
    largest = np.abs(response).max() or 1.0
    triangle, projections = _decompose(observed, largest)
    norms = np.linalg.norm(triangle, axis=0)
    is_lost = (sizes <= 1e-12 * raw_sizes) | (np.abs(triangle.diagonal()) <= 1e-10 * norms)
    if is_lost.any():
        raise _refusal(int(is_lost.argmax()), names, unknowns)
    inverse = np.linalg.inv(triangle)
    least_squares = inverse @ projections
    residuals = response - regressors @ least_squares
    scale = float(largest * np.sqrt(np.mean((residuals / largest) ** 2)))
    if may_be_exact:  # errors far below any digit that is shown stand in for the noise
        scale = 1e-9 * largest
        columns[0] += scale * np.random.default_rng(0).standard_normal(columns.shape[1])
    if not scale > 1e-13 * largest:
        cause = ", ".join(names[unknowns:]) or "its differences"
        raise ExactFitError(
            f"The series is explained exactly by {cause}: no noise is left to model."
        )
    if not 1e-150 < scale < 1e150:
        raise InputError(f"Values of size {scale:.0e} cannot be squared: change their unit.")
    if np.abs(np.log10(sizes) - np.log10(scale)).max(initial=0) > 150:
        raise InputError("The series and its regressors differ too much in size: change a unit.")

    stands_apart = keeps_waves & (np.abs(np.diag(triangle)) > _APART * norms)
    orthonormalise = np.where(stands_apart, np.diag(1 / norms), inverse) * np.sqrt(len(response))
    scaled = np.empty(columns.shape)
    scaled[0] = (columns[0] - least_squares @ columns[1:]) / scale
    np.matmul(orthonormalise.T, columns[1:], out=scaled[1:])
    return Regression(
        columns=scaled,
        carry=carry,
        unknowns=unknowns,
        nobs=len(response) - unknowns,
        start=start,
        scale=scale,
        least_squares=least_squares[unknowns:],
        to_units=scale * orthonormalise[unknowns:, unknowns:],
        log_sizes=-np.log(np.abs(np.diag(orthonormalise))),
        level=_level(columns[1 + unknowns :], carry),
    )


def _largest(rows: Floats) -> Floats:
    return np.asarray(np.maximum(rows.max(axis=1), -rows.min(axis=1)))


def _decompose(observed: Floats, unit: float) -> tuple[Floats, Floats]:
    """R of the QR of the regressors, and Q' times the series, which is of about that `unit`."""
    k, stacked = len(observed) - 1, np.vstack([observed[1:], observed[0] / unit])
    # This blocked form is several times faster than the usual one on a tall matrix.
    packed = lapack.dgeqrt(min(16, *stacked.shape), stacked.T, overwrite_a=True)[0]
    return np.triu(packed[:k, :k]), unit * packed[:k, k]


def _level(regressors: Floats, carry: Floats) -> float:
    first, second = differenced(regressors[:, : len(carry) + 2], carry).T[[0, -1]]
    for row in np.flatnonzero(first == second):
        if (differenced(regressors[row], carry) == first[row]).all():
            return float(first[row])
    return 0.0


def _refusal(k: int, names: Sequence[str], unknowns: int) -> InputError:
    """Of the k-th regressor, which adds nothing to those before it."""
    if k < unknowns:
        return InputError(
            "Too little of the season is observed twice to start its difference. Use harmonics."
        )
    others = ", ".join(names[unknowns:k])
    cause = f"is collinear with {others}" if others else "is zero, or cancelled by differencing,"
    return CollinearError(
        f"The regressor {names[k]!r} {cause} at the observed times, so its coefficient cannot be "
        "estimated. Leave it out."
    )
