"""The stochastic-parameter regression with known parameters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats, Seed
from lmcore.base.checks import finite_number, generator
from lmcore.base.errors import InputError
from lmcore.model import Arfima
from lmcore.spr.data import Sample, as_sample
from lmcore.spr.dynamics import Dynamics
from lmcore.spr.methods import choose_method
from lmcore.spr.smoothing import Conditional, Member, tabulate
from lmcore.terms.regressor_table import Regressors
from lmcore.timeline.series import SeriesLike, as_series


@dataclass(frozen=True, kw_only=True)
class Spr:
    """y_t = mean + alpha'a_t + β_t z_t + ε_t, where β_t - beta_mean is ARFIMA(ar, d, ma).

    Parameters
    ----------
    d : float
        In (-0.5, 0.5).
    sigma_eps, sigma_omega : float
        The standard deviations of ε and of the shocks to β.
    mean, beta_mean : float
    alpha : sequence of float
        A coefficient for each known input a, a column of `exog`.
    ar, ma : sequence of float
    """

    d: float = 0.0
    sigma_eps: float = 1.0
    sigma_omega: float = 1.0
    mean: float = 0.0
    beta_mean: float = 0.0
    alpha: Sequence[float] | Floats = ()
    ar: Sequence[float] | Floats = ()
    ma: Sequence[float] | Floats = ()

    def __post_init__(self) -> None:
        for name in ("d", "sigma_eps", "sigma_omega", "mean", "beta_mean"):
            object.__setattr__(self, name, finite_number(name, getattr(self, name)))
        if not -0.5 < self.d < 0.5:
            raise InputError(f"β is stationary, so d must lie in (-0.5, 0.5), not {self.d:g}.")
        if min(self.sigma_eps, self.sigma_omega) < 0 or not self.sigma_eps + self.sigma_omega:
            raise InputError("sigma_eps and sigma_omega must not be negative, nor both zero.")
        alpha = np.atleast_1d(np.asarray(self.alpha, dtype=object))
        object.__setattr__(self, "alpha", tuple(finite_number("Each alpha", a) for a in alpha))
        shape = Arfima(self.d, self.ar, self.ma)
        object.__setattr__(self, "ar", shape.ar)
        object.__setattr__(self, "ma", shape.ma)

    def simulate(
        self, z: SeriesLike, exog: Regressors | None = None, *, seed: Seed = None
    ) -> pd.DataFrame:
        """Draw y and β exactly, for a given covariate.

        Parameters
        ----------
        z : Series or array
        exog : table, optional
            The known inputs.
        seed : int or numpy Generator, optional

        Returns
        -------
        DataFrame
            `y`, `z` and `beta`.
        """
        covariate = as_series(z, "z")
        sample, rng = self._sample(covariate, covariate, exog), generator(seed)
        noise = self.sigma_eps * rng.standard_normal(len(covariate))
        swing = self.sigma_omega * Arfima(self.d, self.ar, self.ma).simulate(len(covariate), rng)
        y = self._coefficients @ sample.design + swing * covariate + noise
        return pd.DataFrame({"y": y, "z": covariate, "beta": self.beta_mean + swing})

    def loglike(
        self,
        y: SeriesLike,
        z: SeriesLike,
        exog: Regressors | None = None,
        *,
        method: str = "exact",
        m: int = 30,
    ) -> float:
        """The Gaussian log-likelihood.

        Parameters
        ----------
        y, z : Series or array
            The response and the covariate, with NaN in their gaps.
        exog : table, optional
            The known inputs, without gaps.
        method : str
            As for `fit_spr`, but not "ols". "truncated_innovations" sees n - 1 differences.
        m : int
            The lags that a truncated method keeps.

        Returns
        -------
        float
        """
        sample = self._sample(y, z, exog)
        if sample.usable.sum() < 2:
            raise InputError("A likelihood needs y and z together at two time points or more.")
        if not self.sigma_eps and (sample.loading[sample.usable] == 0).any():
            raise InputError("With sigma_eps = 0, y has no density where z is zero.")
        errors = sample.response - self._coefficients @ sample.design
        chosen = choose_method(method, m, sample)
        (white,), log_determinant = chosen.whiten(self._dynamics, errors[None], sample.loading)
        return -float(log_determinant + white @ white + len(white) * math.log(2 * math.pi)) / 2

    def smoothed(
        self, y: SeriesLike, z: SeriesLike, exog: Regressors | None = None, *, level: float = 0.95
    ) -> pd.DataFrame:
        """β_t given all the data.

        Parameters
        ----------
        y, z : Series or array
            The response and the covariate, with NaN in their gaps.
        exog : table, optional
            The known inputs, without gaps.
        level : float
            The coverage of the intervals.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper`, by time.
        """
        return tabulate(Conditional.smoothed, self._sample(y, z, exog), self._member, level)

    def filtered(
        self, y: SeriesLike, z: SeriesLike, exog: Regressors | None = None, *, level: float = 0.95
    ) -> pd.DataFrame:
        """β_t given the data up to and including t.

        Parameters
        ----------
        y, z : Series or array
            The response and the covariate, with NaN in their gaps.
        exog : table, optional
            The known inputs, without gaps.
        level : float
            The coverage of the intervals.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper`, by time.
        """
        return tabulate(Conditional.filtered, self._sample(y, z, exog), self._member, level)

    def one_step(
        self, y: SeriesLike, z: SeriesLike, exog: Regressors | None = None, *, level: float = 0.95
    ) -> pd.DataFrame:
        """y_t given z_t and the earlier data. To forecast, end y with NaN and continue z.

        Parameters
        ----------
        y, z : Series or array
            The response and the covariate, with NaN in their gaps.
        exog : table, optional
            The known inputs, without gaps.
        level : float
            The coverage of the intervals.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper`, by time.
        """
        return tabulate(Conditional.one_step, self._sample(y, z, exog), self._member, level)

    @property
    def _dynamics(self) -> Dynamics:
        ar, ma = np.array(self.ar), np.array(self.ma)
        return Dynamics(self.d, ar, ma, self.sigma_eps, self.sigma_omega)

    @property
    def _coefficients(self) -> Floats:
        return np.array([self.mean, *self.alpha, self.beta_mean])

    @property
    def _member(self) -> Member:
        return Member(self._dynamics, self._coefficients)

    def _sample(self, y: SeriesLike, z: SeriesLike, exog: Regressors | None) -> Sample:
        sample = as_sample(y, z, exog)
        if sample.exog.shape[1] != len(self.alpha):
            raise InputError(
                f"exog needs a column for each of the {len(self.alpha)} coefficients in alpha, "
                f"but has {sample.exog.shape[1]}."
            )
        return sample
