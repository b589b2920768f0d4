"""The thesis's simulation study (Tables 6.2 and 6.3), and the values that it prints."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from lmcore.base.checks import one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.html_tables import result_html
from lmcore.base.limits import MAX_POINTS
from lmcore.base.montecarlo import Failure, Progress, attempt, part_of, replicate
from lmcore.base.progress import shows_progress
from lmcore.spr.covariates import COVARIATE_MODELS, covariate
from lmcore.spr.data import as_sample
from lmcore.spr.fitting import fit_spr
from lmcore.spr.methods import CUBIC, METHODS, choose_method
from lmcore.spr.model import Spr

THESIS_MODEL = Spr(d=0.4, sigma_eps=1.5, sigma_omega=1.0, mean=10.0, alpha=[0.05])
# The exact filter stands in for the thesis's full innovations, whose likelihood it shares.
THESIS_METHODS = ("ols", "exact", "truncated_innovations", "truncated_kalman")
SYMBOLS = {"alpha": "α", "d": "d", "sigma_eps": "σ_ε", "sigma_omega": "σ_ω"}

# Means over 1,000 replications, for covariate models 1 to 5.
_PRINTED = {
    ("alpha", "ols"): (0.0496, 0.0497, 0.0497, 0.0496, 0.0498),
    ("alpha", "exact"): (0.0499, 0.0498, 0.0498, 0.0499, 0.0500),
    ("alpha", "truncated_innovations"): (0.0499, 0.0499, 0.0497, 0.0499, 0.0500),
    ("alpha", "truncated_kalman"): (0.0498, 0.0498, 0.0498, 0.0499, 0.0500),
    ("d", "ols"): (0.3056, 0.2696, 0.2312, 0.2906, 0.2641),
    ("d", "exact"): (0.3801, 0.3788, 0.3671, 0.3810, 0.3801),
    ("d", "truncated_innovations"): (0.3976, 0.3877, 0.3823, 0.3980, 0.3925),
    ("d", "truncated_kalman"): (0.3842, 0.3757, 0.3662, 0.3836, 0.3793),
    ("sigma_eps", "exact"): (1.4043, 1.4409, 1.4811, 1.4306, 1.4660),
    ("sigma_eps", "truncated_innovations"): (1.4015, 1.4385, 1.4793, 1.4330, 1.4630),
    ("sigma_eps", "truncated_kalman"): (1.3846, 1.4324, 1.4784, 1.4117, 1.4563),
    ("sigma_omega", "exact"): (0.9999, 1.0118, 1.0032, 1.0003, 1.0014),
    ("sigma_omega", "truncated_innovations"): (1.0016, 1.0145, 1.0034, 1.0010, 1.0040),
    ("sigma_omega", "truncated_kalman"): (1.0068, 1.0197, 1.0094, 1.0089, 1.0102),
}
_KEYS = ["covariate", "method", "parameter"]
_FEWEST_POINTS = 20


@dataclass(frozen=True, eq=False)
class Study:
    """What `run_study` returns.

    Attributes
    ----------
    truth : Spr
    estimates : DataFrame
        `covariate`, `method`, `parameter`, `replication` and `estimate`.
    failures : DataFrame
        `covariate`, `method`, `replication` and `error`.
    """

    truth: Spr
    estimates: pd.DataFrame
    failures: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """The estimates by covariate, method and parameter.

        Returns
        -------
        DataFrame
            `true`, `printed`, `mean`, `sd`, `mc_error` and `count`. `printed` is NaN where the
            thesis has no such value, as for any truth but its own.
        """
        groups = self.estimates.groupby(_KEYS, sort=False)["estimate"]
        table = groups.agg(mean="mean", sd="std", mc_error="sem", count="count")
        true = _parameters(self.truth)
        table.insert(0, "true", [true[key[-1]] for key in table.index])
        table.insert(1, "printed", [self._printed(*key) for key in table.index])
        return table

    def _repr_html_(self) -> str:
        return result_html(["Simulation study of SPR"], self.summary())

    def _printed(self, covariate: int, method: str, parameter: str) -> float:
        key = (covariate, "exact" if method in CUBIC else method, parameter)
        return printed_means().get(key, np.nan) if self.truth == THESIS_MODEL else np.nan


@cache
def printed_means() -> pd.Series:
    """Tables 6.2 and 6.3, by covariate, method and parameter."""
    values = {
        (model, method, parameter): value
        for (parameter, method), row in _PRINTED.items()
        for model, value in enumerate(row, 1)
    }
    return pd.Series(values).rename_axis(_KEYS)


@shows_progress("Simulating")
def run_study(
    truth: Spr = THESIS_MODEL,
    *,
    covariates: Sequence[int] = tuple(COVARIATE_MODELS),
    methods: Sequence[str] = THESIS_METHODS,
    n: int = 300,
    m: int = 30,
    replications: int = 100,
    seed: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Study:
    """Draw z and y afresh in each replication, and fit them by each method.

    Parameters
    ----------
    truth : Spr
        Its one known input is the time, 1..n. The fits have its order, and estimate the mean of β
        only if that is not zero.
    covariates : sequence of int
        Keys of `COVARIATE_MODELS`.
    methods : sequence of str
        Those of `fit_spr`.
    n : int
        The length of each sample.
    m : int
        The lags that a truncated method keeps.
    replications : int
    seed : int
    executor : concurrent.futures.Executor, optional
        Runs the replications; the results do not depend on it.
    progress : callable, optional
        Told how far the run has come.

    Returns
    -------
    Study
    """
    _check_design(truth, covariates, methods, n, m)
    estimates, failures = [], []
    for part, model in enumerate(covariates):
        task = partial(_replication, truth, model, tuple(methods), n, m)
        share = part_of(progress, part, len(covariates))
        run = replicate(task, replications, seed=seed, executor=executor, progress=share)
        for i, outcome in enumerate(run.outcomes):
            for method in methods:
                result = outcome if isinstance(outcome, Failure) else outcome[method]
                if isinstance(result, Failure):
                    failures.append((model, method, i, result.message))
                else:
                    estimates += [(model, method, name, i, x) for name, x in result.items()]
    return Study(
        truth,
        pd.DataFrame(estimates, columns=[*_KEYS, "replication", "estimate"]),
        pd.DataFrame(failures, columns=["covariate", "method", "replication", "error"]),
    )


def _check_design(
    truth: Spr, covariates: Sequence[int], methods: Sequence[str], n: int, m: int
) -> None:
    if not isinstance(truth, Spr) or len(truth.alpha) != 1:
        raise InputError("The truth must be an Spr model with one alpha, the slope of its trend.")
    for name, chosen, choices in (
        ("covariates", covariates, COVARIATE_MODELS),
        ("methods", methods, METHODS),
    ):
        if np.ndim(chosen) != 1 or not 0 < len(chosen) == len(set(chosen)):
            raise InputError(f"{name} must be a list of one or more, without repeats.")
        for choice in chosen:
            one_of(f"Each of the {name}", choice, choices)
    ones = np.ones(whole_number("n", n, _FEWEST_POINTS, MAX_POINTS))
    for method in methods:
        choose_method("exact" if method == "ols" else method, m, as_sample(ones, ones, None))


def _replication(
    truth: Spr, model: int, methods: tuple[str, ...], n: int, m: int, rng: np.random.Generator
) -> dict[str, dict[str, float] | Failure]:
    time = np.arange(1, n + 1)
    data = truth.simulate(covariate(model, n, seed=rng), time, seed=rng)

    def estimate(method: str) -> dict[str, float]:
        if method == "ols":  # its σ's are not those of the model
            found = _parameters(fit_spr(data["y"], data["z"], time, method).model)
            return {name: found[name] for name in ("alpha", "d")}
        p, q, beta_mean = len(truth.ar), len(truth.ma), bool(truth.beta_mean)
        fit = fit_spr(data["y"], data["z"], time, method, m=m, beta_mean=beta_mean, p=p, q=q)
        found = _parameters(fit.model)
        if not fit.model.sigma_omega:  # a constant β has no d
            del found["d"]
        return found

    return {method: attempt(partial(estimate, method)) for method in methods}


def _parameters(model: Spr) -> dict[str, float]:
    values = (model.alpha[0], model.d, model.sigma_eps, model.sigma_omega)
    return dict(zip(SYMBOLS, values, strict=True))
