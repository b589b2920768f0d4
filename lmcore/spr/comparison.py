"""Does the coefficient move at all? The model against the constant-coefficient regression."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.html_tables import result_html
from lmcore.base.limits import MAX_REPLICATIONS
from lmcore.base.montecarlo import Progress, replicate
from lmcore.base.progress import shows_progress
from lmcore.spr.fitting import checked_request, fit_spr
from lmcore.spr.likelihood import Likelihood, make_likelihood
from lmcore.spr.methods import EXACT
from lmcore.spr.result import SprFit
from lmcore.spr.search import maximise
from lmcore.terms.regressor_table import Regressors
from lmcore.timeline.series import SeriesLike


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare_with_constant` returns.

    Attributes
    ----------
    varying, constant : SprFit
    draws : Series
        The statistic in each sample simulated with a constant coefficient.
    failures : dict
        Why a sample has none, by its number.
    """

    varying: SprFit
    constant: SprFit
    draws: pd.Series = field(default_factory=partial(pd.Series, dtype=float))
    failures: dict[int, str] = field(default_factory=dict)

    @property
    def statistic(self) -> float:
        """Twice the gain in log-likelihood."""
        gain = self.varying.loglike - self.constant.loglike
        return 2 * gain if self.varying.model.sigma_omega else 0.0

    @property
    def p_value(self) -> float | None:
        """None without a bootstrap. A failed sample counts against rejecting."""
        total = len(self.draws) + len(self.failures)
        as_large = int((self.draws >= self.statistic).sum()) + len(self.failures)
        return (1 + as_large) / (1 + total) if total else None

    @property
    def table(self) -> pd.DataFrame:
        """`loglike`, `aic` and `bic` of the two models."""
        fits = {"varying": self.varying, "constant": self.constant}
        rows = {name: (fit.loglike, fit.aic, fit.bic) for name, fit in fits.items()}
        return pd.DataFrame.from_dict(rows, "index", columns=["loglike", "aic", "bic"])

    def verdict(self) -> str:
        """Say which model AIC and the bootstrap prefer.

        Returns
        -------
        str
        """
        gain = self.constant.aic - self.varying.aic
        choice = "a varying" if gain > 0 else "the constant"
        sentence = f"AIC prefers {choice} coefficient, by {abs(gain):,.1f}."
        if self.p_value is None:
            return sentence
        outcome = "rejects" if self.p_value <= 0.05 else "does not reject"
        reached = int((self.draws >= self.statistic).sum())
        failed = f" ({len(self.failures)} more failed)" if self.failures else ""
        return (
            f"{sentence} Of {len(self.draws):,} samples simulated with a constant one{failed}, "
            f"{reached:,} reach the observed likelihood ratio, {self.statistic:,.1f}: "
            f"p = {self.p_value:.3g}, which {outcome} a constant coefficient at the 5% level."
        )

    def plot(self) -> Any:
        """Draw the likelihood ratio against its bootstrap distribution; see `lmcore.plots.spr`.

        Returns
        -------
        Altair chart
        """
        from lmcore.plots import spr

        return spr(self)

    def _repr_html_(self) -> str:
        return result_html(
            ["A varying against a constant coefficient"], self.table, [self.verdict()]
        )


@shows_progress("Bootstrapping")
def compare_with_constant(
    y: SeriesLike,
    z: SeriesLike,
    exog: Regressors | None = None,
    *,
    p: int = 0,
    q: int = 0,
    replications: int = 199,
    seed: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Compare a varying with a constant coefficient, by AIC and a bootstrap likelihood ratio.

    A χ² test would be wrong: σ_ω = 0 is on the boundary, and d has no meaning there. The mean of β
    is always estimated, so that the constant model is a special case of the varying one.

    Parameters
    ----------
    y, z : Series or array
        The response and the covariate, with NaN in their gaps.
    exog : table, optional
        The known inputs, without gaps.
    p, q : int
        The AR and MA orders of β.
    replications : int
        Of the parametric bootstrap; 0 for AIC alone.
    seed : int
    executor : concurrent.futures.Executor, optional
        Runs the replications; the results do not depend on it.
    progress : callable, optional
        Told how far the run has come.

    Returns
    -------
    Comparison
    """
    replications = whole_number("replications", replications, 0, MAX_REPLICATIONS)
    sample, space = checked_request(y, z, exog, p, q)
    varying = fit_spr(y, z, exog, beta_mean=True, p=p, q=q)
    constant = fit_spr(y, z, exog, "ols")
    if not replications:
        return Comparison(varying, constant)
    task = partial(_null_statistic, make_likelihood(sample, EXACT, space, beta_mean=True))
    run = replicate(task, replications, seed=seed, executor=executor, progress=progress)
    if not run.results:
        raise InputError(f"Every bootstrap sample failed. {run.failures[0]}")
    return Comparison(varying, constant, pd.Series(run.results), run.failures)


def _null_statistic(likelihood: Likelihood, rng: np.random.Generator) -> float:
    """The ratio does not depend on the coefficients or on σ_ε, so white noise stands for y."""
    columns = likelihood.columns.copy()
    columns[0] = np.where(np.isnan(columns[0]), np.nan, rng.standard_normal(columns.shape[1]))
    simulated = replace(likelihood, columns=columns)
    angles = maximise(simulated).angles
    return 2 * (simulated.criterion(np.zeros(len(angles))) - simulated.criterion(angles))
