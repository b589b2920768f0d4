"""The ARFIMA model with known parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lmcore.base.arrays import Floats, Seed
from lmcore.base.checks import finite_number, generator, whole_number
from lmcore.base.errors import InputError
from lmcore.base.intervals import interval_table
from lmcore.base.limits import MAX_DEGREE, MAX_GAP_LENGTH, MAX_HORIZON, MAX_POINTS, MAX_TRUNCATION
from lmcore.filtering import gap_error, prediction
from lmcore.filtering.statespace import StateSpace, state_space
from lmcore.process import covariance, simulation, weights
from lmcore.process.levinson import durbin_levinson
from lmcore.process.polynomials import ar_polynomial, ma_polynomial, root_radius
from lmcore.timeline.series import SeriesLike, as_series, future_index

_MOST_LAGS = MAX_POINTS + MAX_HORIZON


@dataclass(frozen=True)
class Arfima:
    """An ARFIMA process with known parameters.

    ``(1 - φ1 B - ...)(1 - B)^d (y_t - mean) = (1 + θ1 B + ...) ε_t``

    Parameters
    ----------
    d : float, default 0
        The memory, in (-0.5, 1.5). From 0.5 up the series is integrated: its increments are
        stationary, of order d - 1.
    ar : sequence of float, optional
        φ1, φ2, ...; they must be stationary.
    ma : sequence of float, optional
        θ1, θ2, ...; they must be invertible.
    sigma : float, default 1
        The standard deviation of the shocks ε.
    mean : float, default 0
        The mean of the series or, if it is integrated, of its increments: the drift per step.

    Examples
    --------
    >>> import lmcore
    >>> model = lmcore.Arfima(d=0.3, mean=10.0)
    >>> model.acf(4).round(3).tolist()
    [1.0, 0.429, 0.328, 0.279]
    >>> model.forecast([11.0, None, 12.5, 12.0], 2).round(2)
        mean    se  lower  upper
    4  11.15  1.01   9.16  13.14
    5  10.94  1.06   8.86  13.02
    """

    d: float = 0.0
    ar: Sequence[float] | Floats = ()
    ma: Sequence[float] | Floats = ()
    sigma: float = 1.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        for name in ("d", "sigma", "mean"):
            object.__setattr__(self, name, finite_number(name, getattr(self, name)))
        for name in ("ar", "ma"):
            object.__setattr__(self, name, _coefficients(name, getattr(self, name)))
        if not -0.5 < self.d < 1.5:
            raise InputError(
                f"d must lie between -0.5 and 1.5, not {self.d:g}: below, the model is not "
                "invertible; above, even its increments are not stationary."
            )
        if self.sigma <= 0:
            raise InputError(f"sigma must be positive, not {self.sigma:g}.")
        if not 1e-150 < self.sigma < 1e150:
            raise InputError(f"sigma = {self.sigma:g} cannot be squared: change the unit.")
        if root_radius(ar_polynomial(self.ar)) >= 1 - 1e-12:
            raise InputError(
                f"The AR coefficients {list(self.ar)} are not stationary: "
                "1 - φ1 B - ... has a root on or inside the unit circle."
            )
        if root_radius(ma_polynomial(self.ma)) >= 1 - 1e-12:
            raise InputError(
                f"The MA coefficients {list(self.ma)} are not invertible: "
                "1 + θ1 B + ... has a root on or inside the unit circle."
            )

    @property
    def diff(self) -> int:
        """1 for an integrated model (d ≥ 0.5), else 0."""
        return int(self.d >= 0.5)

    def psi(self, n: int) -> Floats:
        """The MA(∞) weights: the effect of one shock as time passes.

        Parameters
        ----------
        n : int
            The number of values, for lags 0 to n - 1.

        Returns
        -------
        ndarray
            Starting with 1.
        """
        return weights.psi_weights(self.d, self.ar, self.ma, whole_number("n", n, 1, _MOST_LAGS))

    def pi(self, n: int) -> Floats:
        """The AR(∞) weights, in ε_t = Σ π_j (y_{t-j} - mean).

        Parameters
        ----------
        n : int
            The number of values, for lags 0 to n - 1.

        Returns
        -------
        ndarray
            Starting with 1.
        """
        return weights.pi_weights(self.d, self.ar, self.ma, whole_number("n", n, 1, _MOST_LAGS))

    def acvf(self, n: int) -> Floats:
        """The autocovariances. Refused for d ≥ 0.5.

        Parameters
        ----------
        n : int
            The number of values, for lags 0 to n - 1.

        Returns
        -------
        ndarray
            Starting with the variance.
        """
        self._require_stationary()
        n = whole_number("n", n, 1, _MOST_LAGS)
        return self.sigma**2 * covariance.autocovariance(self.d, self.ar, self.ma, n)

    def acf(self, n: int) -> Floats:
        """The autocorrelations. Refused for d ≥ 0.5.

        Parameters
        ----------
        n : int
            The number of values, for lags 0 to n - 1.

        Returns
        -------
        ndarray
            Starting with 1.
        """
        acvf = replace(self, sigma=1.0).acvf(n)
        return acvf / acvf[0]

    def pacf(self, n: int) -> Floats:
        """The partial autocorrelations. Refused for d ≥ 0.5.

        Parameters
        ----------
        n : int
            The number of values, for lags 0 to n - 1.

        Returns
        -------
        ndarray
            Starting with 1.
        """
        return durbin_levinson(self.acf(whole_number("n", n, 1, MAX_HORIZON))).pacf

    def spectrum(self, frequencies: ArrayLike) -> Floats:
        """The spectral density, whose integral over (-π, π) is the variance.

        Parameters
        ----------
        frequencies : array-like
            In radians per step.

        Returns
        -------
        ndarray
        """
        angles = np.asarray(frequencies, dtype=float)
        if not np.isfinite(angles).all():
            raise InputError("The frequencies must be finite numbers.")
        return self.sigma**2 * covariance.spectral_density(self.d, self.ar, self.ma, angles)

    def simulate(self, n: int, seed: Seed = None) -> Floats:
        """Draw an exact Gaussian path. An integrated one is the running sum of its increments.

        Parameters
        ----------
        n : int
            The length of the path.
        seed : int or numpy.random.Generator, optional
            Fixes the random numbers. By default they are fresh.

        Returns
        -------
        ndarray
        """
        n = whole_number("n", n, 1, _MOST_LAGS)
        unit = simulation.simulate(self.d - self.diff, self.ar, self.ma, n, generator(seed))
        path = self.mean + self.sigma * unit
        return np.cumsum(path) if self.diff else path

    def gap_mspe(self, length: int, steps: int) -> Floats:
        """The one-step mean square prediction error through a gap, given an infinite past.

        Parameters
        ----------
        length : int
            The number of missing values.
        steps : int
            The number of errors, from that of the first missing value on.

        Returns
        -------
        ndarray
        """
        steps = whole_number("steps", steps, 1, MAX_HORIZON)
        length = whole_number("length", length, 0, MAX_GAP_LENGTH)
        return self.sigma**2 * gap_error.gap_mspe(self.psi(steps), self.pi(steps), length)

    def loglike(self, y: SeriesLike, m: int | None = None) -> float:
        """The Gaussian log-likelihood of the observed values; if integrated, given the first.

        Parameters
        ----------
        y : Series or array-like
            Values on a regular time grid, with NaN in the gaps.
        m : int, optional
            Cut the MA(∞) form after this many lags (Palma and Chan 1997). The default is exact.

        Returns
        -------
        float
        """
        values = as_series(y).to_numpy()
        if np.isnan(values).all():
            raise InputError("Every value of the series is missing.")
        n = len(values)
        centred = values - self._trend(n)
        if np.nanmax(np.abs(centred)) > 1e150 * self.sigma:
            raise InputError("The series lies too many sigmas from the mean to be squared.")
        span = np.ptp(np.flatnonzero(~np.isnan(values))) + 1 - self.diff
        return prediction.loglike(self._system(int(span), m), centred, self._carry, self.sigma)

    def one_step(self, y: SeriesLike, *, level: float = 0.95, m: int | None = None) -> pd.DataFrame:
        """Predict each value from the observed ones before it.

        Parameters
        ----------
        y : Series or array-like
            Values on a regular time grid, with NaN in the gaps.
        level : float, default 0.95
            The probability that an interval covers.
        m : int, optional
            Cut the MA(∞) form after this many lags (Palma and Chan 1997). The default is exact.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper`, on the index of `y`. An integrated model cannot
            predict its first observation: up to there the mean is NaN and the se infinite.
        """
        series = self._conditioning(y)
        mean, se = self._predict(series.to_numpy(), m)
        return interval_table(mean, se, series.index, level)

    def forecast(
        self, y: SeriesLike, steps: int, *, level: float = 0.95, m: int | None = None
    ) -> pd.DataFrame:
        """Predict the values that follow a series.

        Parameters
        ----------
        y : Series or array-like
            Values on a regular time grid, with NaN in the gaps.
        steps : int
            How many.
        level : float, default 0.95
            The probability that an interval covers.
        m : int, optional
            Cut the MA(∞) form after this many lags (Palma and Chan 1997). The default is exact.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper`, on the continued index of `y`.
        """
        steps = whole_number("The forecast horizon", steps, 1, MAX_HORIZON)
        series = self._conditioning(y)
        mean, se = self._predict(np.append(series, np.full(steps, np.nan)), m)
        return interval_table(mean[-steps:], se[-steps:], future_index(series.index, steps), level)

    def impute(self, y: SeriesLike, *, level: float = 0.95, m: int | None = None) -> pd.DataFrame:
        """Estimate each missing value from the observed ones on both sides.

        Parameters
        ----------
        y : Series or array-like
            Values on a regular time grid, with NaN in the gaps.
        level : float, default 0.95
            The probability that an interval covers.
        m : int, optional
            Cut the MA(∞) form after this many lags (Palma and Chan 1997). The default is exact.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper`, on the index of `y`. An observed value comes back as
            it is, with se 0.

        Examples
        --------
        >>> import lmcore
        >>> lmcore.Arfima(d=0.3).impute([1.0, None, 2.0]).round(2)
           mean    se  lower  upper
        0  1.00  0.00   1.00   1.00
        1  0.97  0.98  -0.94   2.88
        2  2.00  0.00   2.00   2.00
        """
        series = self._conditioning(y)
        values, trend = series.to_numpy(), self._trend(len(series))
        system = self._system(len(values), m)
        (mean,), variance = prediction.impute(system, (values - trend)[np.newaxis], self._carry)
        filled = np.where(np.isnan(values), mean + trend, values)
        return interval_table(filled, self.sigma * np.sqrt(variance), series.index, level)

    @property
    def _carry(self) -> Floats:
        return np.ones(self.diff)

    def _predict(self, values: Floats, m: int | None) -> tuple[Floats, Floats]:
        trend, system = self._trend(len(values)), self._system(len(values), m)
        (mean,), variance = predict_centred(system, (values - trend)[np.newaxis], self._carry)
        return mean + trend, self.sigma * np.sqrt(variance)

    def _system(self, n: int, m: int | None) -> StateSpace:
        if m is not None:
            m = whole_number("The truncation m", m, 1, MAX_TRUNCATION)
        return state_space(self.d - self.diff, self.ar, self.ma, n, m)

    def _trend(self, n: int) -> Floats | float:
        return self.mean * np.arange(n) if self.diff else self.mean

    def _conditioning(self, y: SeriesLike) -> pd.Series:
        series = as_series(y)
        if self.diff and not series.count():
            raise InputError("Every value is missing, and with d ≥ 0.5 the level is then unknown.")
        return series

    def _require_stationary(self) -> None:
        if self.diff:
            raise InputError(
                f"With d = {self.d:g} the process is not stationary, so it has no "
                f"autocovariances. Its increments, with d = {self.d - 1:g}, do."
            )


def predict_centred(system: StateSpace, columns: Floats, carry: Floats) -> prediction.Moments:
    """`prediction.predict`, exactly 0 where a stationary series has no data before.

    The fast filter gives a prediction as the value less its error, which leaves a rounding error.
    """
    moments = prediction.predict(system, columns, carry)
    if not len(carry):
        moments.means[:, : np.isnan(columns[0]).argmin() + 1] = 0.0
    return moments


def _coefficients(name: str, values: object) -> tuple[float, ...]:
    listed = np.atleast_1d(np.asarray(() if values is None else values, dtype=object))
    if len(listed) > MAX_DEGREE:
        raise InputError(f"{name} has {len(listed)} coefficients; the limit is {MAX_DEGREE}.")
    return tuple(finite_number(f"Each {name.upper()} coefficient", value) for value in listed)
