"""Running a design, and summing up what came out."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.base.html_tables import result_html
from lmcore.base.intervals import normal_quantile
from lmcore.base.montecarlo import Failure, Progress, attempt, replicate
from lmcore.base.progress import shows_progress
from lmcore.studies.design import Design
from lmcore.studies.estimators import Estimate, RemlIntervals, apply_estimator
from lmcore.studies.ranking import ranking_sentence

_Timed = tuple[Estimate | Failure, float]


@dataclass(frozen=True, eq=False)
class Study:
    """What `run_study` returns.

    Attributes
    ----------
    design : Design
        What was studied.
    replications : int
        The number of samples.
    fits : DataFrame
        A row for every replication and estimator: its `seconds`, `warning` and `error`.
    draws : DataFrame
        A row for each parameter of each fit that succeeded: its `truth`, `estimate` and `std_err`.
    """

    design: Design
    replications: int
    fits: pd.DataFrame = field(repr=False)
    draws: pd.DataFrame = field(repr=False)
    _conf_ints: dict[tuple[int, str], RemlIntervals] = field(default_factory=dict, repr=False)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each estimate's interval.

        It is the estimate ± z standard errors, except that "reml" gives those of `Fit.conf_int`.
        At a level other than 0.95, its fits are made again.

        Parameters
        ----------
        level : float, default 0.95
            The nominal coverage.

        Returns
        -------
        DataFrame
            `draws` with the `lower` and `upper` end, and whether the interval `covered` the truth.
        """
        estimate, margin = self.draws["estimate"], normal_quantile(level) * self.draws["std_err"]
        ends = np.column_stack([estimate - margin, estimate + margin])
        own = {key: conf_int(level) for key, conf_int in self._conf_ints.items()}
        keys = self.draws[["replication", "estimator", "parameter"]].itertuples(index=False)
        for row, (i, name, parameter) in enumerate(keys):
            if (table := own.get((i, name))) is not None and parameter in table.index:
                ends[row] = table.loc[parameter]
        lower, upper = ends.T
        covered = self.draws["truth"].between(lower, upper)
        return self.draws.assign(lower=lower, upper=upper, covered=covered)

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """Accuracy by parameter and estimator, over the fits that succeeded.

        Parameters
        ----------
        level : float, default 0.95
            The nominal coverage of the intervals.

        Returns
        -------
        DataFrame
            The `truth`; the estimates' `mean`, `median`, `sd`, `bias`, `bias_se` (its Monte Carlo
            error), `mae` and `rmse`; the intervals' `coverage` and `width`; the median `seconds` of
            a fit; and how many fits `warned` and `failed`. Coverage is NaN for an estimator with no
            intervals, and a fit that lacks one counts as a miss. An estimator that always failed
            appears only in `failures`.
        """
        scored = self.intervals(level).assign(
            error=lambda x: x["estimate"] - x["truth"],
            absolute=lambda x: x["error"].abs(),
            square=lambda x: x["error"] ** 2,
            width=lambda x: x["upper"] - x["lower"],
        )
        table = scored.groupby(["parameter", "estimator"], observed=True).agg(
            truth=("truth", "first"),
            mean=("estimate", "mean"),
            median=("estimate", "median"),
            sd=("estimate", "std"),
            bias=("error", "mean"),
            bias_se=("error", "sem"),
            mae=("absolute", "mean"),
            rmse=("square", "mean"),
            coverage=("covered", "mean"),
            width=("width", "mean"),
        )
        table["rmse"] = np.sqrt(table["rmse"])
        table["coverage"] = table["coverage"].where(table["width"].notna())
        effort = self.fits.groupby("estimator", observed=True).agg(
            seconds=("seconds", "median"), warned=("warning", "count"), failed=("error", "count")
        )
        return table.join(effort, on="estimator")

    def failures(self) -> pd.DataFrame:
        """How often each estimator failed, by reason.

        Returns
        -------
        DataFrame
            The columns `estimator`, `error` and `count`.
        """
        counts = self.fits.groupby(["estimator", "error"], observed=True).size()
        return counts.rename("count").reset_index()

    def verdict(self, parameter: str | None = None) -> str:
        """Which estimator has the smallest RMSE, and whether its lead is beyond chance.

        Parameters
        ----------
        parameter : str, optional
            Such as "d" or "ar1"; by default the first that was estimated.

        Returns
        -------
        str
        """
        return ranking_sentence(self.draws, parameter, int(self.fits["error"].count()))

    def plot(self, parameter: str | None = None) -> Any:
        """Draw each estimator's sampling distribution; see `lmcore.plots.study`.

        Parameters
        ----------
        parameter : str, optional
            Whose estimates to draw; by default the first.

        Returns
        -------
        Altair chart
        """
        from lmcore.plots import study

        return study(self, parameter)

    def _repr_html_(self) -> str:
        return result_html([f"Monte Carlo study of {self.replications:,} samples"], self.summary())


@shows_progress("Simulating")
def run_study(
    design: Design,
    replications: int = 100,
    *,
    seed: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Study:
    """Try every estimator of a design on the same samples.

    Parameters
    ----------
    design : Design
        The true model, the samples and the estimators.
    replications : int, default 100
        The number of samples.
    seed : int, default 1
        Fixes the random numbers.
    executor : concurrent.futures.Executor, optional
        Shares out the work, with the same results. By default it is done in this thread.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.

    Returns
    -------
    Study

    Examples
    --------
    >>> import lmcore
    >>> design = lmcore.studies.Design(lmcore.Arfima(d=0.3), 200, ["exact", "gph"])
    >>> study = lmcore.studies.run_study(design, 20)
    >>> study.summary().loc["d", ["mean", "rmse"]].round(2)
               mean  rmse
    estimator
    exact      0.26  0.07
    gph        0.27  0.12
    """
    if not isinstance(design, Design):
        raise InputError(f"A study needs a Design, not {type(design).__name__}.")
    task = partial(_replication, design)
    outcomes = replicate(
        task, replications, seed=seed, executor=executor, progress=progress
    ).outcomes
    fits, draws, conf_ints, truth = [], [], {}, design.truth
    for i, outcome in enumerate(outcomes):
        for name in design.estimators:
            estimate, seconds = (outcome, np.nan) if isinstance(outcome, Failure) else outcome[name]
            if isinstance(estimate, Failure):
                fits.append((i, name, seconds, "", estimate.message))
                continue
            fits.append((i, name, seconds, " ".join(estimate.warnings), ""))
            if estimate.conf_int is not None:
                conf_ints[i, name] = estimate.conf_int
            for key, value in estimate.params.items():
                draws.append((i, name, key, truth[key], value, estimate.std_err.get(key, np.nan)))
    tables = _fits_table(fits, design), _draws_table(draws, design)
    return Study(design, len(outcomes), *tables, conf_ints)


def _replication(design: Design, rng: np.random.Generator) -> dict[str, _Timed]:
    y, results = design.sample(rng), {}
    for name in design.estimators:
        start = perf_counter()
        estimate = attempt(partial(apply_estimator, name, y, design.brief))
        results[name] = estimate, perf_counter() - start
    return results


def _fits_table(rows: list[tuple[int, str, float, str, str]], design: Design) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["replication", "estimator", "seconds", "warning", "error"])
    return table.replace("", np.nan).astype({"estimator": pd.CategoricalDtype(design.estimators)})


def _draws_table(
    rows: list[tuple[int, str, str, float, float, float]], design: Design
) -> pd.DataFrame:
    """Categories keep the design's order through every grouping."""
    types = {
        "replication": int,
        "estimator": pd.CategoricalDtype(design.estimators),
        "parameter": pd.CategoricalDtype(list(design.truth)),
        **dict.fromkeys(("truth", "estimate", "std_err"), float),
    }
    return pd.DataFrame(rows, columns=list(types)).astype(types)
