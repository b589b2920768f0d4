"""A fit under examination: its residuals, and trials of other models on its data."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.checks.finding import Remedy
from lmcore.estimation.estimators import estimator_of
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.predictor import Prediction
from lmcore.terms.observations import observe
from lmcore.terms.spec import Spec

FEWEST_RESIDUALS = 20
# What is plain shows in this many values, so a longer series is examined on its latest.
EXAMINED = 30_000
# Trial fits cost more than tests, and use fewer.
TRIED = 5_000

_CLIP = 3.5
_ROUNDING = 1e-7  # of the spread of the values: a smaller σ is that of an exact fit
_MEDIAN_SIZE = float(special.ndtri(0.75))


@dataclass(frozen=True, eq=False)
class Case:
    fit: Fitted

    @cached_property
    def predicted(self) -> Prediction:
        return self.fit.predictor.one_step(levels=False)

    @cached_property
    def residuals(self) -> Floats:
        """Standard normal if the model is right, with NaN where there is none."""
        residuals, shocks = self.fit.spread.residuals, self.fit.params.shocks
        if shocks.are_normal:
            return residuals
        tails = special.stdtr(shocks.df, -np.abs(residuals) * shocks.sd)
        return np.asarray(-np.sign(residuals) * special.ndtri(tails))

    @cached_property
    def clipped(self) -> Floats:
        return clipped(self.residuals)

    @cached_property
    def scale(self) -> float:
        return robust_scale(self.residuals)

    @property
    def index(self) -> pd.Index:
        return self.fit.data.transformed.index

    @cached_property
    def is_testable(self) -> bool:
        if self.fit.data.count < FEWEST_RESIDUALS:
            return False
        if self.fit.params.sigma <= _ROUNDING * np.nanstd(self.fit.data.values):
            return False
        times = np.flatnonzero(~np.isnan(self.fit.data.values))
        slopes = np.diff(self.fit.data.values[times]) / np.diff(times)
        if np.ptp(slopes) <= 1e-9 * np.abs(slopes).max():  # a straight line has no noise to test
            return False
        known = self.residuals[~np.isnan(self.residuals)]
        return len(known) >= FEWEST_RESIDUALS and 1e-8 < float(np.ptp(known)) < 1e50

    def was_searched(self, keyword: str) -> bool:
        """Whether `auto_fit` weighed this on these very data, and so has had the last word."""
        choice = self.fit.choice
        if choice is None or self.fit.has_old_choice or keyword in choice.held:
            return False
        return keyword != "shocks" or "shocks" in estimator_of(self.fit.spec).parts

    def latest(self, count: int) -> "Case":
        """The same estimates on the last `count` observed values."""
        fit = self.fit
        if fit.data.count <= count:
            return self
        start = int(np.flatnonzero(~np.isnan(fit.data.values))[-count])
        data, exog = fit.data, None if fit.data.exog is None else fit.data.exog.iloc[start:]
        data = replace(data, series=data.series.iloc[start:], exog=exog, origin=data.origin + start)
        return Case(replace(fit, data=data, averaging=None))

    def after(self, remedy: Remedy) -> "Case":
        """Estimated again, as the user would."""
        data = self.fit.data
        spec = data.spec.updated(**remedy.changes)
        # Of a long series only the end is tried, in which an earlier event has no part.
        times = [(term, term.times(data.frame())) for term in spec.events]
        absent = [term for term, flags in times if flags.all() or not flags.any()]
        spec = spec.updated(terms=[term for term in spec.further_terms if term not in absent])
        return trial(spec, data.usable, data.exog)


def trial(spec: Spec, series: pd.Series, exog: pd.DataFrame | None = None) -> Case:
    return Case(Fitted.to(observe(spec, series, exog)))


def robust_scale(residuals: Floats) -> float:
    """The standard deviation about zero of those that are not far out."""
    sizes = np.abs(residuals[~np.isnan(residuals)])
    rough = np.median(sizes) / _MEDIAN_SIZE
    whole = np.sqrt(np.mean(sizes**2))
    # Counts, and prices that seldom move, have most of their residuals at one point.
    if np.quantile(sizes, 0.9) >= 2 * _CLIP * rough:
        return float(whole)
    return float(np.sqrt(np.mean(sizes[sizes <= _CLIP * rough] ** 2)))


def clipped(residuals: Floats) -> Floats:
    """With mean 0 and variance 1, and no value so far out that it could decide a test."""
    centred = residuals - np.nanmedian(residuals)
    limit = _CLIP * robust_scale(centred)
    kept = np.clip(centred, -limit, limit)
    return (kept - np.nanmean(kept)) / np.nanstd(kept)


def autocorrelations(values: Floats, lags: int) -> tuple[Floats, Floats]:
    """At lags 1..lags, and as normal deviates that hold when the variance changes."""
    x = np.nan_to_num(values)
    squares, seen = x**2, (~np.isnan(values)).astype(float)
    products, variances, pairs = (
        np.array([row[lag:] @ row[:-lag] for lag in range(1, lags + 1)])
        for row in (x, squares, seen)
    )
    return products / np.maximum(pairs, 1), products / np.sqrt(np.maximum(variances, 1e-300))
