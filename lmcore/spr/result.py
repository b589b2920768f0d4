"""A fitted stochastic-parameter regression, and what can be asked of it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lmcore.results.inference import Inference
from lmcore.spr.averaging import weighted_members
from lmcore.spr.data import Sample
from lmcore.spr.methods import METHODS
from lmcore.spr.model import Spr
from lmcore.spr.smoothing import Conditional, Member, Moments, tabulate
from lmcore.terms.lags import shape_names
from lmcore.terms.regressor_table import Regressors
from lmcore.timeline.series import SeriesLike, time_label

# With more observations, d and the variances are as good as known.
_MOST_AVERAGED = 5_000
_TESTS = ["t", "p_value"]  # they come last, so that the other columns keep their places


def parameter_names(p: int, q: int, inputs: list[str], beta_mean: bool) -> list[str]:
    last = ["beta_mean"] if beta_mean else []
    return [*shape_names(p, q), "sigma_eps", "sigma_omega", "mean", *inputs, *last]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SprFit(Inference):
    """What `lmcore.fit_spr` returns.

    In its tables of β and y, `mean` and `se` take the estimates as known, as `model` does.
    `total_se` is the error of that mean once those of all the estimates are allowed for, which can
    be far larger; `lower` and `upper` are built on it.

    Attributes
    ----------
    method : str
    m : int or None
        None unless the method is truncated.
    p, q : int
    params : Series
        d, ar1.., ma1.., sigma_eps, sigma_omega, mean, the inputs' names, beta_mean.
    cov : DataFrame
        It leaves out the parameters in `remarks`, as `std_err` and `conf_int` do.
    remarks : dict
        For each parameter without a standard error, why. `table` has them as a column.
    loglike : float
    nobs : int
        Terms in the likelihood.
    warnings : list of str
    """

    _sample: Sample
    method: str
    m: int | None
    p: int
    q: int
    params: pd.Series
    cov: pd.DataFrame
    remarks: dict[str, str]
    loglike: float
    nobs: int
    warnings: list[str]

    @property
    def y(self) -> pd.Series:
        """The response."""
        return self._sample.y

    @property
    def z(self) -> pd.Series:
        """The covariate."""
        return self._sample.z

    @property
    def exog(self) -> pd.DataFrame:
        """The known inputs; without columns if there are none."""
        return self._sample.exog

    @cached_property
    def model(self) -> Spr:
        """The estimates as an `Spr`."""
        params, shape = self.params, self.params.to_numpy()[1 : 1 + self.p + self.q]
        return Spr(
            **params[["d", "sigma_eps", "sigma_omega", "mean"]],
            beta_mean=params.get("beta_mean", 0.0),
            alpha=params[self.exog.columns].to_numpy(),
            ar=shape[: self.p],
            ma=shape[self.p :],
        )

    @property
    def aic(self) -> float:
        """That of "truncated_innovations" is of other data, the differences: do not compare it."""
        return -2 * self.loglike + 2 * self._size

    @property
    def bic(self) -> float:
        """The Bayesian information criterion."""
        return -2 * self.loglike + math.log(self.nobs) * self._size

    @cached_property
    def beta(self) -> pd.DataFrame:
        """β_t given all the data, with a 95% band."""
        return self.smoothed()

    def smoothed(self, *, level: float = 0.95) -> pd.DataFrame:
        """β_t given all the data.

        Parameters
        ----------
        level : float
            The coverage of the band.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower`, `upper` and `total_se`, by time.
        """
        return self._band(Conditional.smoothed, self._sample, level)

    def filtered(self, *, level: float = 0.95) -> pd.DataFrame:
        """β_t given the data up to and including t, and the estimates from all of it.

        Parameters
        ----------
        level : float
            The coverage of the band.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower`, `upper` and `total_se`, by time.
        """
        return self._band(Conditional.filtered, self._sample, level)

    def fitted(self, *, level: float = 0.95) -> pd.DataFrame:
        """y_t without its noise ε_t, given all the data. NaN where z is missing.

        Parameters
        ----------
        level : float
            The coverage of the band.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower`, `upper` and `total_se`, by time.
        """
        return self._band(Conditional.fitted, self._sample, level)

    def one_step(self, *, level: float = 0.95) -> pd.DataFrame:
        """y_t given z_t and the earlier data. NaN where z is missing.

        Parameters
        ----------
        level : float
            The coverage of the band.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower`, `upper` and `total_se`, by time.
        """
        return self._band(Conditional.one_step, self._sample, level)

    def forecast(
        self, z: SeriesLike, *, exog: Regressors | None = None, level: float = 0.95
    ) -> pd.DataFrame:
        """Forecast y at the next time points.

        Parameters
        ----------
        z : Series or array
            The covariate at each of them.
        exog : table, optional
            The known inputs there, if the fit has any.
        level : float
            The coverage of the intervals.

        Returns
        -------
        DataFrame
            As `one_step`, on the continued index.
        """
        table = self._band(Conditional.one_step, self._sample.extended(z, exog), level)
        return table.iloc[len(self.y) :]

    @cached_property
    def residuals(self) -> pd.Series:
        """One-step errors over their standard errors; NaN where there is none."""
        predicted = tabulate(Conditional.one_step, self._sample, self.model._member, 0.95)
        errors = self.y - predicted["mean"]
        return (errors / predicted["se"].where(predicted["se"] > 0)).rename("residual")

    def verdict(self) -> str:
        """Say in one sentence what the fit shows of β.

        Returns
        -------
        str
        """
        d, model = self.params["d"], self.model
        if self.method == "ols":
            return f"β is held constant, at {model.beta_mean:.3g}; the residuals have d = {d:.2f}."
        if not model.sigma_omega:
            return f"σ_ω is estimated at zero: the coefficient stays at {model.beta_mean:.3g}."
        if model.sigma_omega < 2 * self.std_err["sigma_omega"]:
            return (
                f"σ_ω = {model.sigma_omega:.3g} is within two standard errors of zero: no clear "
                f"sign that β moves from {model.beta_mean:.3g}."
            )
        moves = f"β varies about {model.beta_mean:.3g} with shocks of sd {model.sigma_omega:.3g}"
        if "d" in self.remarks:
            return f"{moves}; d = {d:.2f} is on the boundary of its range."
        lower, upper = np.clip(self.conf_int().loc["d"], -0.5, 0.5)
        meaning = "antipersistence" if upper < 0 else "no clear evidence of long memory"
        if lower > 0:
            meaning = "long memory" + (", at the edge of stationarity" if upper == 0.5 else "")
        return f"{moves}; d = {d:.2f}, 95% interval {lower:.2f} to {upper:.2f}: {meaning}."

    def plot(self) -> Any:
        """Draw β through time, with its 95% band; see `lmcore.plots.spr`.

        Returns
        -------
        Altair chart
        """
        from lmcore.plots import spr

        return spr(self)

    def __repr__(self) -> str:
        return f"<SprFit {self.method}, {self.nobs:,} observations: d = {self.params['d']:.4f}>"

    @property
    def _size(self) -> int:
        """Parameters in the likelihood. That of OLS has neither d nor σ_ω."""
        return len(self.params) - 2 * (self.method == "ols")

    @property
    def _estimated(self) -> pd.Index:
        """At zero a σ is on its boundary, where a t test does not hold."""
        return self.cov.index.drop(["sigma_eps", "sigma_omega"], errors="ignore")

    def _arranged(self, table: pd.DataFrame) -> pd.DataFrame:
        remarks = [self.remarks.get(name, "") for name in self.params.index]
        return table.assign(remark=remarks)[[*table.columns.drop(_TESTS), "remark", *_TESTS]]

    def _heading(self) -> list[str]:
        first, last = (time_label(self.y.index[end]) for end in (0, -1))
        usable = self._sample.usable
        return [
            f"Stochastic-parameter regression: {METHODS[self.method]}"
            + ("" if self.m is None else f", m = {self.m}"),
            f"{first} to {last}: {usable.sum():,} observed, {(~usable).sum():,} missing",
        ]

    def _remarks(self) -> list[str]:
        criteria = f"log-likelihood {self.loglike:.3f}   AIC {self.aic:.2f}   BIC {self.bic:.2f}"
        return [criteria, self.verdict()]

    def _band(
        self, quantity: Callable[[Conditional], Moments], sample: Sample, level: float
    ) -> pd.DataFrame:
        return tabulate(quantity, sample, self.model._member, level, self._members)

    @cached_property
    def _members(self) -> list[Member]:
        """Found when a band is first asked for, so that a fit costs no more."""
        known = self.model._member
        if self.method != "ols" and self.nobs <= _MOST_AVERAGED:
            members = weighted_members(self._sample, known.dynamics, "beta_mean" in self.params)
            if members:
                return members
        names = ["mean", *self.exog.columns, "beta_mean"]
        cov = self.cov.reindex(index=names, columns=names, fill_value=0.0)
        return [known._replace(cov=cov.to_numpy())]
