"""One estimation of every forecaster, and the forecasts that it serves for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import pandas as pd

from lmcore.base.montecarlo import Failure, attempt
from lmcore.evaluation import rivals
from lmcore.evaluation.arrivals import Arrivals
from lmcore.evaluation.forecasts import Forecasts, forecast_pairs
from lmcore.evaluation.onepass import Pairs
from lmcore.results.fit import Fit, fit_spec, internals
from lmcore.selection.automatic import auto_fit
from lmcore.terms.spec import Spec


@dataclass(frozen=True, eq=False)
class Request:
    """What a fit was asked for and its data, with nothing that it learnt from them."""

    spec: Spec
    held: dict[str, Any] | None  # of an automatic fit, whose spec has only what these state
    series: pd.Series
    exog: pd.DataFrame | None = None

    @classmethod
    def of(cls, fit: Fit) -> "Request":
        if (choice := internals(fit).choice) is None:
            return cls(fit.spec, None, fit.series, fit.exog)
        stated = {name: x for name, x in choice.held.items() if name not in ("season", "events")}
        return cls(Spec.of(**stated), choice.held, fit.series, fit.exog)

    @cached_property
    def arrivals(self) -> Arrivals:
        return Arrivals(self.spec, self.series, self.exog)

    def train(self, size: int) -> tuple[Fit, pd.DataFrame | None]:
        """A fit to the first `size` time points, and its regressors at all times."""
        terms, exog = self.arrivals.known_at(size)
        series, rows = head(self.series, exog, size)
        if self.held is None:
            return fit_spec(self.spec.updated(terms=terms), series, rows), exog
        held: dict[str, Any] = {**self.held, "terms": terms}
        return auto_fit(series, exog=rows, **held), exog


class Estimated(NamedTuple):
    spec: Spec
    d: float
    notes: tuple[str, ...]
    is_fractional: bool  # d lies over two standard errors from 0 and from 1

    @classmethod
    def of(cls, fit: Fit) -> "Estimated":
        d, se = float(fit.params["d"]), float(fit.cov.loc["d", "d"]) ** 0.5
        return cls(fit.spec, d, fit.notes, abs(d - fit.diff) > 2 * se)


class Stage(NamedTuple):
    size: int  # of the training data
    forecasts: dict[str, Forecasts | Failure]
    estimated: dict[str, Estimated]


@dataclass(frozen=True, eq=False)
class Contest:
    """The forecasters that have to be fitted. It pickles, to reach any worker."""

    request: Request
    level: float
    with_rivals: bool

    def run(self, size: int, pairs: Pairs) -> Stage | Failure:
        return attempt(partial(self._stage, size, pairs))

    def _stage(self, size: int, pairs: Pairs) -> Stage:
        (trained, exog), stage = self.request.train(size), Stage(size, {}, {})
        series, exog = head(self.request.series, exog, int(pairs.targets.max()) + 1)

        def enter(name: str, derive: Callable[[Fit], Fit]) -> Forecasts:
            fit = derive(trained)
            stage.estimated[name] = Estimated.of(fit)
            return forecast_pairs(fit, series, exog, pairs, self.level)

        stage.forecasts[rivals.MODEL] = enter(rivals.MODEL, lambda fit: fit)
        if self.with_rivals:
            name, derive = (
                (rivals.FRACTIONAL_D, rivals.with_fractional_d)
                if rivals.has_whole_d(self.request.spec)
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
