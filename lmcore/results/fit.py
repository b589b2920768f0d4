"""A fitted model, and what can be asked of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from os import PathLike
from typing import TYPE_CHECKING, Any

import pandas as pd

from lmcore.base.files import write_text
from lmcore.checks import Finding, examine
from lmcore.estimation.averaging import PendingEnsemble
from lmcore.estimation.estimate import Estimates, Guess, estimate
from lmcore.results import carrying, summary
from lmcore.results.fitted import Fitted
from lmcore.results.predictor import Predictor
from lmcore.results.saved_form import to_json
from lmcore.terms.observations import Observations, observe
from lmcore.terms.regressor_table import Regressors
from lmcore.terms.spec import Spec
from lmcore.terms.transforms import Transform
from lmcore.timeline.series import SeriesLike, time_label

if TYPE_CHECKING:
    from lmcore.reading.decisions import Decision


@dataclass(frozen=True, eq=False, repr=False, init=False, kw_only=True)
class Fit(Fitted):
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
        d, ar1.., ma1.., seasonal coefficients, mean, trend, harmonics, regressors, sigma.
    cov : DataFrame
        Their covariance. A d that was held has zeros.
    loglike : float
        Of the data as given, so with the transform's Jacobian. It is the exact log-likelihood at
        the estimates, whatever found them; or the truncated one, if m is set.
    """

    stated_warnings: tuple[str, ...] | None = None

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
        spec, stated = state.pop("spec", None) or Spec(), state.pop("stated_warnings", None)
        changes: dict[str, Any] = {"p": p, "q": q, "method": method, "m": m}
        changes = {name: value for name, value in changes.items() if value is not None}
        if spec.d is not None if d_fixed is None else d_fixed:
            if spec.d != params["d"]:
                changes |= {"d": params["d"], "diff": "auto"}
        elif spec.d is not None:
            changes["d"] = None
        spec = spec.updated(**changes) if changes else spec
        spec = spec.with_regressors([] if exog is None else list(exog.columns))
        super().__init__(
            series=series, exog=exog, spec=spec, params=params, cov=cov, loglike=loglike, **state
        )
        object.__setattr__(self, "stated_warnings", stated if warnings is None else tuple(warnings))

    @cached_property
    def warnings(self) -> list[str]:
        """Sentences on what is doubtful in the estimates or the model; empty when all is well."""
        if self.stated_warnings is not None:
            return list(self.stated_warnings)
        return [*self.notes, *(finding.sentence for finding in self.findings)]

    @cached_property
    def findings(self) -> list[Finding]:
        """The ways in which the model plainly does not fit, each with a `remedy` to `apply`."""
        return examine(self)

    def verdict(self) -> str:
        """Say what the estimate of d means, and give any second reading that fits as well.

        Returns
        -------
        str
        """
        return summary.verdict(self)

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
        return self._carried_to(carrying.other_data(self, y, exog))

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
        return self._carried_to(carrying.longer_data(self, more, exog))

    def to_json(self) -> str:
        """Write the whole fit, data included, in the form that `lmcore.load_fit` reads.

        Returns
        -------
        str
        """
        return to_json(self, self.warnings)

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
        """Write a report that opens offline and prints well. It needs vl-convert-python.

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

    def _heading(self) -> list[str]:
        return summary.heading(self)

    def _remarks(self) -> list[str]:
        return summary.remarks(self)

    def _carried_to(self, data: Observations) -> Fit:
        loglike = Predictor(self.spec, data, self.params.to_numpy()).loglike()
        return replace(
            self,
            series=data.series,
            exog=data.exog,
            origin=data.origin,
            loglike=loglike,
            stated_warnings=None,
        )


def fit_spec(
    spec: Spec,
    y: SeriesLike,
    exog: Regressors | None = None,
    guesses: Sequence[Guess] = (),
    within: int | None = None,
) -> Fit:
    """Every fit and refit comes through here. `guesses` are the `params` of related fits."""
    spec, data = observe(spec, y, exog)
    return as_fit(estimate(spec, data, guesses, within), data)


def as_fit(found: Estimates, data: Observations) -> Fit:
    names, averaging = _labels(tuple(found.names)).view(), None
    if found.spec.method == "reml":
        best = found.values[: 1 + len(found.spec.arma_names)]
        averaging = PendingEnsemble(found.spec, data, best, found.cov[0, 0] ** 0.5, found.modes)
    fitted = Fit(
        series=data.series,
        exog=data.exog,
        spec=found.spec,
        params=pd.Series(found.values, names, copy=False),
        cov=pd.DataFrame(found.cov, names, names, copy=False),
        loglike=found.loglike,
        notes=tuple(found.notes),
        origin=data.origin,
        span=data.span or len(data.values),
        other_reading=found.other_reading,
        averaging=averaging,
    )
    vars(fitted)["data"] = data  # already checked and transformed
    return fitted


@lru_cache(maxsize=256)
def _labels(names: tuple[str, ...]) -> pd.Index:
    """Building an index of text takes as long as several likelihoods."""
    return pd.Index(names)


def on_scale(fitted: Fit, transform: Transform, series: pd.Series) -> Fit:
    """The same estimates, as a fit to `series` under `transform`, which gives the same values."""
    exog = fitted.data.regressors
    if exog is not None:
        exog = exog.set_axis(series.index[int(transform.differenced) :]).reindex(series.index)
    data = Observations(series, exog, transform, fitted.origin, fitted.span)
    differences = fitted.spec.differences(fitted.diff)
    jacobian = data.log_jacobian(differences) - fitted.data.log_jacobian(differences)
    held = (fitted.choice.held if fitted.choice else {}) | {"transform": transform.kind}
    return replace(
        fitted,
        series=series,
        exog=exog,
        spec=replace(fitted.spec, transform=transform),
        loglike=fitted.loglike + jacobian,
        choice=fitted.choice and replace(fitted.choice, held=held),
    )


def on_model_scale(fitted: Fit) -> Fit:
    """As a fit to the transformed series, which predicts on that scale."""
    return on_scale(fitted, Transform(), fitted.transformed) if fitted.spec.transform else fitted
