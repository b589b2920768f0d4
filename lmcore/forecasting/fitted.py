"""A model's data and estimates, and the distributions that follow. `Fit` is its public face."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_HORIZON
from lmcore.estimation.averaging import Ensemble, PendingEnsemble
from lmcore.estimation.estimate import Estimates, Guess, estimate
from lmcore.estimation.notes import notes_on_shocks
from lmcore.estimation.values import Parameters
from lmcore.forecasting.choice import Choice, Hedges
from lmcore.forecasting.distribution import Distribution
from lmcore.forecasting.events import Recurrence
from lmcore.forecasting.forecaster import Forecaster, Member
from lmcore.forecasting.mixture import Mixture
from lmcore.forecasting.predictor import Predictor
from lmcore.forecasting.spread import Spread
from lmcore.terms.observations import Observations
from lmcore.terms.regressor_table import Regressors, future_regressors
from lmcore.terms.spec import Spec
from lmcore.terms.transforms import Transform
from lmcore.timeline.series import future_index

_PLAINLY_LOPSIDED = 4.0
_LOPSIDED = (
    "The shocks are skewed, and the symmetric t is centred on their mode instead of their mean. "
    "That biases the level, and the far forecasts of this model alone."
)


@dataclass(frozen=True, eq=False)
class Fitted:
    data: Observations
    params: Parameters
    cov: Floats
    loglike: float
    notes: tuple[str, ...] = ()  # warnings from the estimation itself
    other_peak: dict[str, float] | None = None  # a second mode with a different d
    averaging: Ensemble | PendingEnsemble | None = None
    choice: Choice | None = None
    has_old_choice: bool = False  # made on other data, or by a search that knew no events

    @classmethod
    def to(cls, data: Observations, guesses: Sequence[Guess] = ()) -> Fitted:
        """Estimate the model that these data are for."""
        return cls.of(estimate(data, guesses))

    @classmethod
    def of(cls, found: Estimates) -> Fitted:
        data, params, loglike, averaging = found.data, found.params, found.loglike, None
        if data.spec.method == "reml":
            averaging = PendingEnsemble(data, params, found.cov[0, 0] ** 0.5, found.modes)
        notes = (*found.notes, *notes_on_shocks(params.shocks))
        if data.spec.shocks != "normal":  # the search's own is rough about missing starting values
            predictor = Predictor(data, params)
            loglike = predictor.loglike()
            if {"mean", "trend"} & {*params.names} and predictor.lopsidedness > _PLAINLY_LOPSIDED:
                notes += (_LOPSIDED,)
        data = replace(data, span=len(data.values)).keeping(data) if not data.span else data
        return cls(data, params, found.cov, loglike, notes, found.other_peak, averaging)

    @property
    def spec(self) -> Spec:
        return self.data.spec

    @property
    def nobs(self) -> int:
        return self.data.count - sum(self.spec.differences(self.params.diff))

    @property
    def fitted_lags(self) -> int:
        """How many of the parameters that shape the autocorrelations were estimated."""
        return len(self.spec.shape_names) - (self.spec.d is not None)

    @property
    def ensemble(self) -> Ensemble | None:
        """The models that the intervals of `method="reml"` average over."""
        pending = self.averaging
        return pending.ensemble if isinstance(pending, PendingEnsemble) else pending

    @property
    def hedges(self) -> Hedges:
        return Hedges() if self.choice is None else self.choice.hedges

    @cached_property
    def predictor(self) -> Predictor:
        """At the estimates."""
        return Predictor(self.data, self.params)

    @cached_property
    def spread(self) -> Spread:
        return Spread(self.predictor, self.hedges.recency)

    @cached_property
    def alone(self) -> Forecaster:
        """Of this model without any hedge."""
        if (ensemble := self.ensemble) is None:
            return Forecaster([Member(self.predictor, 1.0, 1.0)], self.spread)
        data = self.data.under(replace(ensemble.spec, transform=self.spec.transform))
        members = [
            Member(self.spread.adopted(Predictor(data, params, cov)), weight, weight)
            for params, cov, _, weight in ensemble.weighted
        ]
        return Forecaster(members, self.spread, ensemble.df, ensemble.arma_errors)

    @cached_property
    def forecaster(self) -> Forecaster:
        hedges, own, others = self.hedges, self.alone.members, []
        for rival in hedges.rivals:
            data = self.data.under(replace(rival.params.spec, transform=self.spec.transform))
            predictor = Predictor(data, rival.params, skips_latest=rival.skips_latest)
            if predictor.can_start:  # or else it leaves its share to this model
                others.append(Member(predictor, rival.weight, 0.0))
        share = 1 - sum(member.weight for member in others)
        weights = np.array([member.weight for member in own])
        excess = np.maximum([member.predictor.params.d - 1 for member in own], 0.0)
        spreads = special.softmax(np.log(weights) - hedges.restraint * excess**2)
        members = map(Member, (one.predictor for one in own), share * weights, spreads)
        recurrence = None
        if hedges.outliers or hedges.shifts:
            recurrence = Recurrence.of(hedges, self.data.span or 0)
        return replace(self.alone, members=[*members, *others], recurrence=recurrence)

    def one_step(self) -> Distribution:
        plain = Forecaster([Member(self.predictor, 1.0, 1.0)], self.spread)
        mixture = plain.mixture(Predictor.one_step, self.spread.one_step())
        return self.in_units(mixture, self.data.transformed.index)

    def forecast(self, future: pd.DataFrame) -> Distribution:
        steps = np.arange(1, len(future) + 1)
        known = np.full(len(steps), len(self.data.series))
        mixture = self.forecaster.forecasts(lambda one: one.forecast(future), known, steps)
        return self.in_units(mixture, future.index)

    def impute(self) -> Distribution:
        known = self.data.series.to_numpy()
        mixture = self.alone.mixture(Predictor.impute, self.spread.in_gaps())
        # Values that are not wanted are left as NaN, which costs nothing later.
        mixture = replace(mixture, centres=np.where(np.isnan(known), mixture.centres, np.nan))
        return replace(self.in_units(mixture, self.data.series.index), known=known)

    def paths(self, future: pd.DataFrame, count: int, rng: np.random.Generator) -> Floats:
        """(count, steps), in the data's units."""
        drawn = self.forecaster.paths(future, count, rng)
        if (proportions := self._proportions) is None:
            return self.way_back.inverse(drawn)
        # Each path keeps its rank at each step, and so its dependence.
        predicted = self.forecast(future)
        centre, spread = predicted.mixture.moments()
        shape = np.quantile(proportions, special.ndtr((drawn - centre) / spread), method="nearest")
        return self.way_back.inverse(centre.clip(0) * shape)

    def in_units(self, mixture: Mixture, index: pd.Index) -> Distribution:
        return Distribution(mixture, index, self.way_back, proportions=self._proportions)

    @cached_property
    def way_back(self) -> Transform:
        """The transform, with the bounds that predictions keep."""
        transform = self.spec.transform
        if self.hedges.floor and self.data.series.min() >= 0:
            return replace(transform, bounds=(0.0, None))
        return transform

    def future(self, steps: int, exog: Regressors | None) -> pd.DataFrame:
        """The regressors, if any, on the continued index."""
        steps = whole_number("The forecast horizon", steps, 1, MAX_HORIZON)
        if not self.data.count and self.spec.differences(self.params.diff):
            raise InputError("Every value is missing, so the level is unknown.")
        index = future_index(self.data.series.index, steps)
        return future_regressors(exog, index, list(self.spec.regressors))

    @cached_property
    def _proportions(self) -> Floats | None:
        """From as many values as were fitted, so that an evaluation does not look ahead."""
        if not self.hedges.sparse:
            return None
        values = self.data.series.iloc[: self.data.span].dropna().to_numpy()
        return values / values.mean() if values.min() >= 0 and values.any() else None
