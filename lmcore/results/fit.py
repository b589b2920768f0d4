"""A fitted model, and what can be asked of it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lmcore.base.checks import one_of
from lmcore.base.errors import InputError
from lmcore.base.files import write_text
from lmcore.base.wording import time_label
from lmcore.checks import Finding, examine
from lmcore.estimation.estimate import Guess
from lmcore.estimation.values import Parameters
from lmcore.filtering.integration import carry_weights, differenced
from lmcore.forecasting import regions
from lmcore.forecasting.fitted import Fitted
from lmcore.model import Arfima
from lmcore.results import carrying, summary
from lmcore.results.inference import Inference
from lmcore.results.predictions import Predictions
from lmcore.results.verdict import verdict
from lmcore.saving.writing import to_json
from lmcore.terms.observations import Observations, observe
from lmcore.terms.regressor_table import Regressors
from lmcore.terms.spec import Spec
from lmcore.timeline.series import SeriesLike

if TYPE_CHECKING:
    from lmcore.reading.decisions import Decision


@dataclass(frozen=True, eq=False, repr=False, init=False, kw_only=True)
class Fit(Predictions, Inference):
    """What `lmcore.fit`, `lmcore.auto_fit` and `lmcore.load_fit` return.

    Parameters
    ----------
    series, exog, params, cov, loglike
        The attributes below.
    p, q, d_fixed, method, m : optional
        A model without further terms, for a fit that is put together by hand.
    warnings : list of str, optional
        Its sentences, in place of those from checking it.
    **state
        `spec` and what else the estimation leaves behind.

    Attributes
    ----------
    series : Series
        The data as given. `transformed` has them on the scale of the model.
    exog : DataFrame or None
        The regressors.
    spec : Spec
        All that was asked for. `spec.arguments()` gives it as keywords of `lmcore.fit`.
    params : Series
        d, ar1.., ma1.., seasonal coefficients, noise, mean, trend, harmonics, shifts, regressors,
        sigma, and the df, persistence and reaction of the shocks.
    cov : DataFrame
        Their covariance. A d that was held has zeros.
    loglike : float
        Of the data as given, so with the transform's Jacobian. It is the exact log-likelihood at
        the estimates, whatever found them; or the truncated one, if m is set.
    """

    series: pd.Series
    exog: pd.DataFrame | None
    spec: Spec
    params: pd.Series
    cov: pd.DataFrame
    loglike: float
    notes: tuple[str, ...] = ()  # warnings from the estimation itself
    _source: Fitted | None = None  # what else the estimation left behind
    _stated: tuple[str, ...] | None = None  # warnings that take the place of the checks'

    def __init__(
        self,
        *,
        series: pd.Series,
        exog: pd.DataFrame | None,
        p: int | None = None,
        q: int | None = None,
        d_fixed: bool | None = None,
        method: str | None = None,
        m: int | None = None,
        params: pd.Series,
        cov: pd.DataFrame,
        loglike: float,
        warnings: Sequence[str] | None = None,
        **state: Any,
    ) -> None:
        spec = state.pop("spec", None) or Spec()
        changes: dict[str, Any] = {"p": p, "q": q, "method": method, "m": m}
        changes = {name: value for name, value in changes.items() if value is not None}
        if spec.d is not None if d_fixed is None else d_fixed:
            if spec.d != params["d"]:
                changes |= {"d": params["d"], "diff": "auto"}
        elif spec.d is not None:
            changes["d"] = None
        spec = spec.updated(**changes) if changes else spec
        spec = spec.with_regressors([] if exog is None else list(exog.columns))
        if warnings is not None:
            state["_stated"] = tuple(warnings)
        vars(self).update(
            state, series=series, exog=exog, spec=spec, params=params, cov=cov, loglike=loglike
        )

    @property
    def p(self) -> int:
        """The longest AR lag, seasonal factors aside."""
        return self.spec.p

    @property
    def q(self) -> int:
        """The longest MA lag, seasonal factors aside."""
        return self.spec.q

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
        return self._fitted.params.diff

    @property
    def transformed(self) -> pd.Series:
        """The series on the scale of the model."""
        return self._fitted.data.transformed

    @cached_property
    def model(self) -> Arfima:
        """The fitted process of `errors`, with any seasonal factors multiplied out."""
        params = self._fitted.params
        # A drift per step is that many times larger over a season.
        mean = params.named.get("mean", 0.0) * max(self.spec.differences(0), default=1)
        sd = params.sigma * params.shocks.sd
        return Arfima(params.d, params.process.ar, params.process.ma, sd, mean)

    @property
    def errors(self) -> pd.Series:
        """What `model` describes.

        This is the transformed series less its trend, harmonics, events and regressors, after any
        seasonal difference. It keeps the parameter `mean`, and any noise.
        """
        data, coefficients = self._fitted.data, self._fitted.params.coefficients
        names, columns, _ = data.design(self.diff)
        others = np.array([name != "mean" for name in names], dtype=bool)
        errors = self.transformed.mask(data.hidden) - coefficients[others] @ columns[others]
        carry = carry_weights(self.spec.differences(0))
        values = differenced(errors.to_numpy(), carry)
        return pd.Series(values, errors.index[len(carry) :], name=errors.name)

    @property
    def nobs(self) -> int:
        """Terms in the likelihood: the observed values, less those that start the differences."""
        return self._fitted.nobs

    @property
    def aic(self) -> float:
        """Comparable only between fits of one series with the same differences and outliers."""
        return -2 * self.loglike + 2 * len(self._estimated)

    @property
    def bic(self) -> float:
        """The Bayesian information criterion."""
        return -2 * self.loglike + math.log(self.nobs) * len(self._estimated)

    @property
    def search(self) -> pd.DataFrame | None:
        """The candidates of `auto_fit`; None for a model that was stated."""
        return None if (choice := self._fitted.choice) is None else choice.search

    @property
    def reasons(self) -> tuple[str, ...]:
        """A sentence for each choice that `auto_fit` made."""
        return () if (choice := self._fitted.choice) is None else choice.reasons

    @property
    def explanations(self) -> pd.DataFrame | None:
        """The best model of each kind that `auto_fit` weighed, best first; None if it weighed none.

        The columns are `explanation`, its `d`, how far it is `behind` in score, and its `model`.
        """
        if (choice := self._fitted.choice) is None or not choice.explanations:
            return None
        rows = [(kind, x.d, behind, x.spec.label()) for kind, x, behind in choice.explanations]
        return pd.DataFrame(rows, columns=["explanation", "d", "behind", "model"])

    @property
    def conclusion(self) -> str | None:
        """Of `auto_fit`, on d: "fractional", "whole" or "undecided". None for a stated model."""
        return None if (choice := self._fitted.choice) is None else choice.conclusion

    def adopt(self, explanation: str) -> Fit:
        """Fit the model behind one of the `explanations`, alone.

        Parameters
        ----------
        explanation : str
            Such as "shifts" or "unit root".

        Returns
        -------
        Fit
        """
        if (choice := self._fitted.choice) is None or not choice.explanations:
            raise InputError("This fit has no explanations. They come from lmcore.auto_fit.")
        specs = {one.kind: one.params.spec for one in choice.explanations}
        one_of("explanation", explanation, specs)
        spec = replace(specs[explanation], transform=self.spec.transform)
        return fit_spec(spec, self.series, self.exog)

    def d_region(self, level: float = 0.95) -> list[tuple[float, float]]:
        """The values of d that the data leave open.

        Parameters
        ----------
        level : float

        Returns
        -------
        list of (lower, upper)
            With `method="reml"`, the pieces of the likelihood-ratio region. Otherwise one interval.
            After `auto_fit`, it also holds what the close runners-up leave open.
        """
        return regions.region_of_d(self._fitted, level)

    @cached_property
    def warnings(self) -> list[str]:
        """Sentences on what is doubtful in the estimates or the model; empty when all is well."""
        if self._stated is not None:
            return list(self._stated)
        return [*self.notes, *(finding.sentence for finding in self.findings)]

    @cached_property
    def findings(self) -> list[Finding]:
        """The ways in which the model plainly does not fit, each with a `remedy` to `apply`."""
        return examine(self._fitted)

    def verdict(self) -> str:
        """Say what the estimate of d means, and what else fits the series as well.

        Returns
        -------
        str
        """
        return verdict(self._fitted)

    def refit(
        self, y: SeriesLike | None = None, exog: Regressors | None = None, **changes: Any
    ) -> Fit:
        """Estimate the same model again, on other data or with some keywords changed.

        Parameters
        ----------
        y : Series or array, optional
            By default the fit's own series, with its regressors.
        exog : table, optional
        **changes
            Keywords of `lmcore.fit`.

        Returns
        -------
        Fit

        Examples
        --------
        >>> import lmcore
        >>> lmcore.fit(lmcore.datasets.load("nile"), p=1).refit(d=0).spec.label()
        'ARMA(1,0)'
        """
        if y is None:
            y, exog = self.series, self.exog if exog is None else exog
        if changes.get("d") is not None:
            changes.setdefault("diff", "auto")
        return fit_spec(self.spec.updated(**changes), y, exog)

    def apply(self, y: SeriesLike, exog: Regressors | None = None) -> Fit:
        """Use the same estimates on other data.

        Parameters
        ----------
        y : Series or array
            Its dates keep a trend or harmonics in phase. An array starts where the fit did.
        exog : table, optional
            Its regressors, if the fit has any.

        Returns
        -------
        Fit
            Nothing is estimated again. `loglike` and the residuals are those of `y`.
        """
        return as_fit(carrying.to_other_data(self._fitted, y, exog))

    def append(self, more: SeriesLike, exog: Regressors | None = None) -> Fit:
        """Use the same estimates on the series followed by new values.

        Parameters
        ----------
        more : Series or array
            If its dates start later than the next time, those between become gaps.
        exog : table, optional
            The regressors at the new times, if the fit has any.

        Returns
        -------
        Fit
            As from `apply`.
        """
        return as_fit(carrying.to_longer_data(self._fitted, more, exog))

    def to_json(self) -> str:
        """Write the whole fit, data included, in the form that `lmcore.load_fit` reads.

        Returns
        -------
        str
        """
        return to_json(self._fitted, self.warnings)

    def save(self, path: str | PathLike[str]) -> None:
        """Write `to_json` to a file. If that fails, an earlier file there stays whole.

        Parameters
        ----------
        path : str or Path
        """
        write_text(path, self.to_json())

    def plot(
        self,
        steps: int | None = None,
        *,
        exog: Regressors | None = None,
        levels: Sequence[float] = (0.5, 0.8, 0.95),
        history: int | None = None,
    ) -> Any:
        """Draw the data, their filled gaps and the forecast fan.

        Parameters
        ----------
        steps, exog, levels, history
            As in `lmcore.plots.forecast`. `lmcore.plots` also draws a fit's `components`,
            `residuals` and `likelihood`.

        Returns
        -------
        altair.LayerChart
        """
        from lmcore.plots import forecast

        return forecast(self, steps, exog=exog, levels=levels, history=history)

    def to_html(
        self,
        path: str | PathLike[str] | None = None,
        *,
        steps: int | None = None,
        exog: Regressors | None = None,
        reading: Iterable[Decision | str] = (),
        code: str | Sequence[str] | None = None,
    ) -> str:
        """Write a report that opens offline and prints well.

        Parameters
        ----------
        path : str or Path, optional
            Where to save it. If that fails, an earlier file there stays whole.
        steps, exog : optional
            The forecast's horizon and the regressors' future values, as in `plot`.
        reading : iterable of Decision or str
            How the file was read, such as `lmcore.read_table(file).decisions`.
        code : str or list of str, optional
            The lines that load the series as `y`, and any regressors as `exog`. They open the
            report's code, and are not run.

        Returns
        -------
        str
            The whole HTML document.
        """
        from lmcore.plots.report.document import report

        document = report(self, steps, exog, reading, code)
        if path is not None:
            write_text(path, document)
        return document

    def __repr__(self) -> str:
        first, last = (time_label(self.series.index[end]) for end in (0, -1))
        return f"<Fit {self.spec.label()}, {first} to {last}: d = {self.params['d']:.4f}>"

    @cached_property
    def _fitted(self) -> Fitted:
        """For a fit that was put together or changed by hand. Any other is given its own."""
        params, data = Parameters.of(self.spec, self.params), Observations(self.spec, self.series)
        cov = self.cov.reindex(index=params.names, columns=params.names).to_numpy(dtype=float)
        source = self._source or Fitted(data, params, cov, self.loglike)
        data = replace(source.data, spec=self.spec, series=self.series, exog=self.exog)
        return replace(
            source, data=data, params=params, cov=cov, loglike=self.loglike, notes=self.notes
        )

    @property
    def _estimated(self) -> pd.Index:
        return self.params.index.drop(["d"] * self.d_fixed)

    def _intervals(self, level: float) -> pd.DataFrame:
        return regions.intervals(self._fitted, super()._intervals(level), level)

    def _pvalues(self) -> pd.Series:
        found = super()._pvalues()
        found.update(pd.Series(regions.p_values(self._fitted), dtype=float))
        return found

    def _heading(self) -> list[str]:
        return summary.heading(self._fitted)

    def _remarks(self) -> list[str]:
        lines = [
            f"log-likelihood {self.loglike:.3f}   AIC {self.aic:.2f}   BIC {self.bic:.2f}",
            summary.whiteness(self._fitted),
            self.verdict(),
            *self.spec.words(self.diff),
            *self.reasons,
            summary.interval_caveat(self._fitted),
        ]
        return [line for line in lines if line]


def internals(fit: Fit) -> Fitted:
    """For lmcore's other packages. Unlike `Fit`, it is free to change."""
    return fit._fitted


def as_fit(fitted: Fitted, warnings: Sequence[str] | None = None) -> Fit:
    names = _labels(tuple(fitted.params.names)).view()
    fit = Fit(
        series=fitted.data.series,
        exog=fitted.data.exog,
        spec=fitted.spec,
        params=pd.Series(fitted.params.values, names),
        cov=pd.DataFrame(fitted.cov, names, names),
        loglike=fitted.loglike,
        warnings=warnings,
        notes=fitted.notes,
        _source=fitted,
    )
    vars(fit)["_fitted"] = fitted
    return fit


def fit_spec(
    spec: Spec, y: SeriesLike, exog: Regressors | None = None, guesses: Sequence[Guess] = ()
) -> Fit:
    """Every fit and refit comes through here. `guesses` are the `params` of related fits."""
    return as_fit(Fitted.to(observe(spec, y, exog), guesses))


@lru_cache(maxsize=256)
def _labels(names: tuple[str, ...]) -> pd.Index:
    """Building an index of text takes as long as several likelihoods."""
    return pd.Index(names)
