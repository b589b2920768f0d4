"""A `Spec`, data and estimates, and the predictions that follow from them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lmcore.base.arrays import Floats, Seed
from lmcore.base.checks import generator, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_HORIZON, MAX_SIMULATED
from lmcore.estimation.averaging import Ensemble, PendingEnsemble
from lmcore.estimation.sample import LjungBox, ljung_box
from lmcore.filtering.integration import carry_weights, differenced
from lmcore.model import Arfima
from lmcore.results import regions
from lmcore.results.choice import Choice
from lmcore.results.distribution import Distribution, Mixture
from lmcore.results.hedging import Hedged
from lmcore.results.inference import Inference
from lmcore.results.mixing import Predict, Predictors
from lmcore.results.predictor import Predictor
from lmcore.terms.observations import Observations
from lmcore.terms.regressor_table import Regressors, future_regressors
from lmcore.terms.spec import Spec
from lmcore.timeline.series import future_index


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fitted(Inference):
    """The part of `Fit` that its summary, checks and saved form are built on."""

    series: pd.Series
    exog: pd.DataFrame | None
    spec: Spec
    params: pd.Series
    cov: pd.DataFrame
    loglike: float
    notes: tuple[str, ...] = ()  # warnings from the estimation itself
    origin: int = 0  # the time of the first value, counted from that of the series first fitted
    span: int | None = None  # the length of that series, on the model's scale
    other_reading: dict[str, float] | None = None  # a second mode with a different d
    averaging: Ensemble | PendingEnsemble | None = None
    choice: Choice | None = None

    @property
    def p(self) -> int:
        """The longest AR lag, seasonal factors aside."""
        return max(self.spec.lags.ar, default=0)

    @property
    def q(self) -> int:
        """The longest MA lag, seasonal factors aside."""
        return max(self.spec.lags.ma, default=0)

    @property
    def d_fixed(self) -> bool:
        """Whether d was held."""
        return self.spec.d is not None

    @property
    def method(self) -> str:
        """The estimator's name."""
        return self.spec.method

    @property
    def m(self) -> int | None:
        """None unless the method is "truncated"."""
        return self.spec.m

    @property
    def diff(self) -> int:
        """1 if d is 0.5 or more, else 0."""
        return self._predictor.diff

    @property
    def search(self) -> pd.DataFrame | None:
        """The candidates of `auto_fit`; None for a model that was stated."""
        return None if self.choice is None else self.choice.search

    @property
    def reasons(self) -> tuple[str, ...]:
        """A sentence for each choice that `auto_fit` made."""
        return () if self.choice is None else self.choice.reasons

    @cached_property
    def data(self) -> Observations:
        """The series and regressors as the likelihood sees them."""
        return Observations(self.series, self.exog, self.spec.transform, self.origin, self.span)

    @property
    def transformed(self) -> pd.Series:
        """The series on the scale of the model."""
        return self.data.transformed

    @cached_property
    def model(self) -> Arfima:
        """The fitted process of `errors`, with any seasonal factors multiplied out."""
        _, ar, ma = self._predictor.arfima
        return Arfima(self.params["d"], ar, ma, self.params["sigma"], self._mean_of_errors)

    @property
    def errors(self) -> pd.Series:
        """What `model` describes.

        This is the transformed series less its trend, harmonics and regressors, after any seasonal
        difference. It keeps the parameter `mean`.
        """
        names, columns, _ = self.data.design(self.spec, self.diff)
        others = np.array([name != "mean" for name in names], dtype=bool)
        errors = self.transformed - self._predictor.coefficients[others] @ columns[others]
        carry = carry_weights(self.spec.differences(0))
        values = differenced(errors.to_numpy(), carry)
        return pd.Series(values, errors.index[len(carry) :], name=errors.name)

    @property
    def nobs(self) -> int:
        """Terms in the likelihood: the observed values, less those that start the differences."""
        return self.data.count - sum(self.spec.differences(self.diff))

    @property
    def aic(self) -> float:
        """Comparable only between fits of one series with the same differences, as is `bic`."""
        return -2 * self.loglike + 2 * len(self._estimated)

    @property
    def bic(self) -> float:
        """The Bayesian information criterion."""
        return -2 * self.loglike + math.log(self.nobs) * len(self._estimated)

    @cached_property
    def residuals(self) -> pd.Series:
        """One-step errors on the model's scale over their standard errors; NaN where none is."""
        predicted = self._predictor.one_step(levels=False)
        standardised = (self.data.values - predicted.mean) / predicted.sd
        return pd.Series(standardised, self.transformed.index, name="residual")

    def ljung_box(self, lags: int = 20) -> LjungBox:
        """Test the residuals for white noise.

        Parameters
        ----------
        lags : int
            Autocorrelations in the test. d and each AR and MA coefficient cost a degree of freedom.

        Returns
        -------
        LjungBox
            `statistic`, `df` and `p_value`.
        """
        return ljung_box(self.residuals, lags, self.fitted_lags)

    @property
    def fitted_lags(self) -> int:
        """How many of d and the AR and MA coefficients were estimated."""
        return len(self.spec.arma_names) + (not self.d_fixed)

    def one_step(self, *, level: float = 0.95) -> pd.DataFrame:
        """Predict each value from the observed ones before it, taking the estimates as known.

        Parameters
        ----------
        level : float
            The coverage of the intervals.

        Returns
        -------
        DataFrame
            As `forecast`. Until the past determines a value, as at the start of a nonstationary
            series, its mean is NaN and its se infinite.
        """
        return self.one_step_distribution().table(level)

    def forecast(
        self, steps: int, *, level: float = 0.95, exog: Regressors | None = None
    ) -> pd.DataFrame:
        """Forecast the next values. Only `method="reml"` allows for the error of the estimates.

        After `auto_fit` it is hedged against a wrong choice. `refit` gives the one model alone.

        Parameters
        ----------
        steps : int
        level : float
            The coverage of the intervals.
        exog : table, optional
            The regressors at those times, if the fit has any.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper` in the data's units, on the continued index. After a
            transform there is also the `median`, which is the usual point forecast.

        Examples
        --------
        >>> import lmcore
        >>> fit = lmcore.fit(lmcore.datasets.load("ozone"), transform="log")
        >>> list(fit.forecast(7).columns)
        ['mean', 'se', 'lower', 'upper', 'median']
        """
        return self.forecast_distribution(steps, exog=exog).table(level)

    def impute(self, *, level: float = 0.95) -> pd.DataFrame:
        """Estimate every time point from all the observations.

        Parameters
        ----------
        level : float
            The coverage of the intervals.

        Returns
        -------
        DataFrame
            As `forecast`. An observed value comes back as it is, with se 0.
        """
        return self.impute_distribution().table(level)

    def one_step_distribution(self) -> Distribution:
        """What `one_step` tabulates; its `table(level)` needs no further filtering."""
        predicted = self._predictor.one_step()
        mixture = Mixture(np.ones(1), predicted.mean[np.newaxis], predicted.sd[np.newaxis])
        return Distribution(mixture, self.transformed.index, self.spec.transform)

    def forecast_distribution(self, steps: int, *, exog: Regressors | None = None) -> Distribution:
        """What `forecast` tabulates; its `table(level)` needs no further filtering.

        Parameters
        ----------
        steps : int
        exog : table, optional
        """
        future = self._future(steps, exog)
        mixture = self.forecast_mixture(lambda one: one.forecast(future), len(self.series))
        return Distribution(mixture, future.index, self.spec.transform)

    def impute_distribution(self) -> Distribution:
        """What `impute` tabulates; its `table(level)` needs no further filtering."""
        known = self.series.to_numpy()
        return Distribution(
            self.predictors.mixture(Predictor.impute, np.isnan(known)),
            self.series.index,
            self.spec.transform,
            known,
        )

    def simulate(
        self, steps: int, *, paths: int = 1000, seed: Seed = None, exog: Regressors | None = None
    ) -> pd.DataFrame:
        """Draw future paths given the data, from which sums and exceedances can be read off.

        Parameters
        ----------
        steps : int
        paths : int
        seed : int or numpy Generator, optional
        exog : table, optional
            The regressors at those times, if the fit has any.

        Returns
        -------
        DataFrame
            A row for each step and a column for each path, in the data's units. Each row has the
            distribution that `forecast` gives.

        Examples
        --------
        >>> import lmcore
        >>> fit = lmcore.fit(lmcore.datasets.load("nile"))
        >>> fit.simulate(10, paths=500, seed=1).shape
        (10, 500)
        """
        future, rng = self._future(steps, exog), generator(seed)
        paths = whole_number("paths", paths, 1, MAX_SIMULATED // len(future))
        drawn = (self._hedged or self.predictors).paths(future, paths, rng)
        columns = pd.RangeIndex(paths, name="path")
        return pd.DataFrame(self.spec.transform.inverse(drawn.T), future.index, columns)

    def components(self) -> pd.DataFrame:
        """Split the series, on the model's scale, into what each term explains.

        Returns
        -------
        DataFrame
            `trend`; `season` and `regressors` if the model has them; and `long_memory`, the rest.
            They add up to the transformed series, with its gaps filled. A season that moves is
            taken out of the rest by moving averages over five cycles, and a level or slope that
            the differences cancel by least squares.
        """
        design, n = self.data.design(self.spec, self.diff), len(self.transformed)
        parts: dict[str, Floats] = {"trend": np.zeros(n)}
        for owner, column, coefficient in zip(
            design.owners, design.columns, self._predictor.coefficients, strict=True
        ):
            parts[owner.component] = parts.get(owner.component, 0.0) + coefficient * column
        reach = sum(term.reach for term in self.spec.terms)
        rest = self._predictor.random_part(reach)
        for term in self.spec.terms:
            if (moving := term.extract(rest)) is not None:
                parts[term.component] = parts.get(term.component, 0.0) + moving[reach : reach + n]
                rest = rest - moving
        rest = rest[reach : reach + n]
        if cancelled := len(self.spec.differences(self.diff)):  # a level, and perhaps a slope
            line = np.polynomial.Polynomial.fit(np.arange(n), rest, cancelled - 1)(np.arange(n))
            parts["trend"], rest = parts["trend"] + line, rest - line
        return pd.DataFrame(parts | {"long_memory": rest}, self.transformed.index)

    def d_region(self, level: float = 0.95) -> list[tuple[float, float]]:
        """The values of d that the data leave open.

        Parameters
        ----------
        level : float

        Returns
        -------
        list of (lower, upper)
            With `method="reml"`, the pieces of the likelihood-ratio region. Otherwise one interval.
        """
        if self.ensemble is None or self.d_fixed:
            return [tuple(super()._intervals(level).loc["d"])]
        return regions.region_of_d(self.ensemble, level)

    @property
    def ensemble(self) -> Ensemble | None:
        """The models that the intervals of `method="reml"` average over."""
        if isinstance(self.averaging, PendingEnsemble):
            return self.averaging.ensemble
        return self.averaging

    @cached_property
    def predictors(self) -> Predictors:
        """The sets of parameters that forecasts and filled values average over."""
        if self.ensemble is None:
            return Predictors(np.ones(1), [self._predictor])
        return Predictors.of(self.ensemble, self.data)

    def forecast_mixture(self, predict: Predict, known: ArrayLike) -> Mixture:
        """Of the forecasts that `predict` makes, each from its first `known` time points."""
        if self._hedged is None:
            return self.predictors.mixture(predict)
        return self._hedged.mixture(predict, known)

    @cached_property
    def _hedged(self) -> Hedged | None:
        choice = self.choice
        if choice is None or not choice.changes_forecasts or self.ensemble is None:
            return None
        residuals = self.residuals.to_numpy()
        return Hedged(self.predictors, self._predictor, residuals, choice.runners_up, choice.hedges)

    @property
    def _estimated(self) -> pd.Index:
        return self.params.index[int(self.d_fixed) :]

    def _intervals(self, level: float) -> pd.DataFrame:
        table = super()._intervals(level)
        for name, mixture in self._marginals.items():
            table.loc[name] = [mixture.quantile(0.5 + side * level / 2)[0] for side in (-1, 1)]
        if self.ensemble is not None and not self.d_fixed:
            ends = [self.params["d"], *np.ravel(self.d_region(level))]
            table.loc["d"] = [min(ends), max(ends)]
        return table

    def _pvalues(self) -> pd.Series:
        found = super()._pvalues()
        for name, mixture in self._marginals.items():
            found[name] = 2 * mixture.smaller_tail(0.0)[0]
        if self.ensemble is not None and not self.d_fixed:
            found["d"] = regions.p_value_of_d(self.ensemble)
        return found

    @cached_property
    def _marginals(self) -> dict[str, Mixture]:
        if self.ensemble is None:
            return {}
        # The ensemble spells out a drift as the slope of a trend.
        there = self.ensemble.spec.names(self.diff)
        found = {
            name: regions.marginal(self.ensemble, theirs)
            for name, theirs in zip(self.params.index[1:], there[1:], strict=True)
        }
        return {name: mixture for name, mixture in found.items() if mixture is not None}

    @cached_property
    def _predictor(self) -> Predictor:
        return Predictor(self.spec, self.data, self.params.to_numpy(dtype=float))

    @property
    def _mean_of_errors(self) -> float:
        """A drift per step is that many times larger over a season."""
        return float(self.params.get("mean", 0.0)) * max(self.spec.differences(0), default=1)

    def _future(self, steps: int, exog: Regressors | None) -> pd.DataFrame:
        steps = whole_number("The forecast horizon", steps, 1, MAX_HORIZON)
        if not self.data.count and self.spec.differences(self.diff):
            raise InputError("Every value is missing, so the level is unknown.")
        index = future_index(self.series.index, steps)
        return future_regressors(exog, index, list(self.spec.regressors))
