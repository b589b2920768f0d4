"""One estimation of every forecaster, and the forecasts that it serves for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from lmcore.base.montecarlo import Failure, attempt
from lmcore.evaluation import rivals
from lmcore.evaluation.forecasts import Forecasts, forecast_pairs
from lmcore.evaluation.onepass import Pairs
from lmcore.results.fit import Fit, fit_spec, internals
from lmcore.selection.automatic import auto_fit
from lmcore.terms.spec import Spec


class Request(NamedTuple):
    """What a fit was asked for, with nothing that it learnt from the data."""

    spec: Spec | None
    held: dict[str, Any]  # of an automatic fit, which has no spec until it is chosen

    @classmethod
    def of(cls, fit: Fit) -> "Request":
        choice = internals(fit).choice
        return cls(fit.spec, {}) if choice is None else cls(None, choice.held)

    @property
    def holds_whole_d(self) -> bool:
        return (self.held.get("d") if self.spec is None else self.spec.d) in (0, 1)

    def train(self, series: pd.Series, exog: pd.DataFrame | None, size: int) -> Fit:
        series, exog = head(series, exog, size)
        if self.spec is not None:
            return fit_spec(self.spec, series, exog)
        return auto_fit(series, exog=exog, **self.held)


class Estimated(NamedTuple):
    spec: Spec
    d: float
    notes: tuple[str, ...]


class Stage(NamedTuple):
    size: int  # of the training data
    forecasts: dict[str, Forecasts | Failure]
    estimated: dict[str, Estimated]


@dataclass(frozen=True, eq=False)
class Contest:
    """The forecasters that have to be fitted, and the data. It pickles, to reach any worker."""

    request: Request
    series: pd.Series
    exog: pd.DataFrame | None
    level: float
    with_rivals: bool

    def run(self, size: int, pairs: Pairs) -> Stage | Failure:
        return attempt(partial(self._stage, size, pairs))

    def _stage(self, size: int, pairs: Pairs) -> Stage:
        series, exog = head(self.series, self.exog, int(pairs.targets.max()) + 1)
        trained, stage = self.request.train(series, exog, size), Stage(size, {}, {})

        def enter(name: str, derive: Callable[[Fit], Fit]) -> Forecasts:
            fit = derive(trained)
            stage.estimated[name] = Estimated(fit.spec, float(fit.params["d"]), fit.notes)
            return forecast_pairs(fit, series, exog, pairs, self.level)

        stage.forecasts[rivals.MODEL] = enter(rivals.MODEL, lambda fit: fit)
        if self.with_rivals:
            name, derive = (
                (rivals.FRACTIONAL_D, rivals.with_fractional_d)
                if self.request.holds_whole_d
                else (rivals.WHOLE_D, rivals.with_whole_d)
            )
            stage.forecasts[name] = attempt(partial(enter, name, derive))
            stage.forecasts[rivals.HAR] = attempt(
                partial(rivals.har, series, size, pairs, self.level, trained.spec.transform)
            )
        return stage


def head(
    series: pd.Series, exog: pd.DataFrame | None, size: int
) -> tuple[pd.Series, pd.DataFrame | None]:
    return series.iloc[:size], None if exog is None else exog.iloc[:size]
