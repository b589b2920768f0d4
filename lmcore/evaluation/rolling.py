"""`lmcore.evaluate`: how a model would have forecast the end of its own series."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from lmcore.base.checks import probability, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_HORIZON
from lmcore.base.montecarlo import Failure, Progress, attempt
from lmcore.base.parallel import in_order
from lmcore.base.progress import shows_progress
from lmcore.base.wording import counted
from lmcore.evaluation import rivals as simple
from lmcore.evaluation import tables
from lmcore.evaluation.forecasts import pairs_within
from lmcore.evaluation.onepass import Pairs
from lmcore.evaluation.result import Evaluation
from lmcore.evaluation.scores import naive_scale
from lmcore.evaluation.training import Contest, Request, Stage
from lmcore.results.fit import Fit
from lmcore.timeline.series import time_label

_LONGEST_DEFAULT_HOLDOUT = 2_000
_MOST_FORECASTS = 1_000_000  # origins times horizons


@shows_progress("Evaluating")
def evaluate(
    fit: Fit,
    horizons: int | Sequence[int] | None = None,
    *,
    holdout: int | None = None,
    step: int = 1,
    refit: bool | int = False,
    level: float = 0.95,
    period: int | None = None,
    rivals: bool = True,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """Forecast the end of a fit's series from rolling origins, beside simple rivals.

    No forecast uses a value after its origin. The estimates in `fit` play no part: its model is
    estimated again from the data up to the first origin, and an automatic one is chosen again.

    Parameters
    ----------
    fit : Fit
        Gives the model, the series and any regressors, whose future values are taken as known.
    horizons : int or list of int, optional
        Steps ahead. By default up to three that suit the calendar and the hold-out: 1, 3 and 12
        for months, 1, 5 and 22 for trading days or without dates.
    holdout : int, optional
        The time points after the first origin. By default the last quarter of those from the first
        observed value to the last, up to 2,000.
    step : int
        Time points from one origin to the next.
    refit : bool or int
        False estimates once, True at every origin, and k at every k-th, from all the data so far.
        Between estimations, each forecast still starts from the newest values. An event, a
        term or a dummy that first shows in the hold-out brings one more estimation.
    level : float
        The coverage of the intervals.
    period : int, optional
        The season of the seasonal naive forecast and of MASE. By default the model's. If it has
        none, that rival takes the calendar's, and MASE one step.
    rivals : bool
        False scores the model alone.
    workers : int, optional
        Processes for the refits. By default all cores, once the work is seen to be worth it.
    executor : concurrent.futures.Executor, optional
        Shares out the refits instead. With Dask, pass ``client.get_executor()``.
    progress : callable, optional
        Called as ``progress(done, total)``, counting estimations. If it raises, the work stops.

    Returns
    -------
    Evaluation
        With `scores`, `tests()`, `verdict()`, `summary()` and all the `forecasts`.

    Examples
    --------
    >>> import lmcore
    >>> result = lmcore.evaluate(lmcore.fit(lmcore.datasets.load("nile")), horizons=[1, 5])
    >>> result.scores["mae"].unstack().round()
    horizon            1     5
    forecaster
    Model           45.0  55.0
    Whole-number d  46.0  59.0
    HAR             45.0  56.0
    Naive           49.0  74.0
    """
    if not isinstance(fit, Fit):
        raise InputError(
            f"evaluate takes a result of lmcore.fit or lmcore.auto_fit, not {type(fit).__name__}."
        )
    series, n = fit.series, len(fit.series)
    level, step = probability("level", level), whole_number("step", step, 1)
    if period is not None:
        period = whole_number("period", period, 1, n)
    first, last = (int(end) for end in np.flatnonzero(series.notna())[[0, -1]])
    if holdout is None:  # gaps at either end are no part of the record
        n = last + 1
    horizons, holdout = _horizons_and_holdout(series.iloc[first:n], horizons, holdout)
    origins = range(n - holdout, n - horizons[0] + 1, step)
    if len(origins) * len(horizons) > _MOST_FORECASTS:
        raise InputError(
            f"{len(origins):,} origins and {counted(len(horizons), 'horizon')} make too many "
            f"forecasts; the limit is {_MOST_FORECASTS:,}. Raise step, or shorten the hold-out."
        )
    request = Request.of(fit)
    late = request.arrivals.later_than(origins[0])
    cuts = {*range(0, len(origins), _origins_per_estimation(refit, len(origins))), len(origins)}
    cuts |= {bisect_left(origins, part.size) for part in late}
    shares = [pairs_within(n, origins[a:b], horizons) for a, b in pairwise(sorted(cuts))]
    pairs = Pairs(*map(np.concatenate, zip(*shares, strict=True)))
    tables.require_targets(series.notna().to_numpy()[pairs.targets], pairs, horizons)

    contest = Contest(request, level, bool(rivals))
    tasks = [partial(contest.run, int(share.known[0]), share) for share in shares]
    outcomes = list(in_order(tasks, workers=workers, executor=executor, progress=progress))
    stages, warnings = _bridge_failures(contest, shares, outcomes)

    training, spec = series.iloc[first : origins[0]], stages[0].estimated[simple.MODEL].spec
    is_seasonal = bool(period or spec.seasons)
    period = period or simple.best_period(training, spec)
    period = None if period == 1 else period
    lags = {simple.SEASONAL_NAIVE: period, simple.NAIVE: 1} if rivals else {}
    for stage, share in zip(stages, shares, strict=True):
        forecast = partial(simple.naive, series.to_numpy(), stage.size, share, level)
        stage.forecasts.update(
            {name: attempt(partial(forecast, lag)) for name, lag in lags.items() if lag}
        )
    forecasts = tables.forecast_table(series, pairs, stages, horizons)
    return Evaluation(
        forecasts=forecasts,
        fits=tables.fit_table(series.index, stages),
        series=series,
        level=level,
        step=step,
        period=period,
        scale=naive_scale(training, period if period and is_seasonal else 1),
        warnings=(*warnings, *tables.warnings_on(series, stages, forecasts, late)),
        _saw_memory=any(x.is_fractional for stage in stages for x in stage.estimated.values()),
    )


def _horizons_and_holdout(
    series: pd.Series, horizons: int | Sequence[int] | None, holdout: int | None
) -> tuple[list[int], int]:
    n = len(series)
    usual = min(max(n // 4, 1), _LONGEST_DEFAULT_HOLDOUT)
    size = usual if holdout is None else whole_number("The hold-out", holdout, 1, n - 1)
    if horizons is None:
        return [k for k in simple.natural_spans(series.index) if k == 1 or 3 * k <= size], size
    listed = np.atleast_1d(np.asarray(horizons, dtype=object))
    checked = sorted({whole_number("A horizon", k, 1, MAX_HORIZON) for k in listed})
    if not checked:
        raise InputError("Give at least one horizon.")
    if holdout is None and checked[-1] > size // 2:
        size = max(size, min(2 * checked[-1], n // 2))
    if checked[-1] > size:
        raise InputError(
            f"The horizon {checked[-1]:,} is longer than the hold-out, {size:,} of the series' "
            f"{n:,} time points. Shorten it, or raise holdout."
        )
    return checked, size


def _origins_per_estimation(refit: bool | int, origins: int) -> int:
    if isinstance(refit, bool | np.bool_):
        return 1 if refit else origins
    return whole_number("refit, unless it is True or False,", refit, 1)


def _bridge_failures(
    contest: Contest, shares: list[Pairs], outcomes: list[Stage | Failure]
) -> tuple[list[Stage], list[str]]:
    """Where a refit fails, the estimates before it serve on, as they would have in practice."""
    stages: list[Stage] = []
    failures = []
    for share, outcome in zip(shares, outcomes, strict=True):
        size = int(share.known[0])
        last = time_label(contest.request.series.index[size - 1])
        where = f"the {size:,} time points up to {last}"
        if isinstance(outcome, Failure) and stages:
            failures.append(f"The first, to {where}: {outcome.message}")
            outcome = contest.run(stages[-1].size, share)
        if isinstance(outcome, Failure):
            raise InputError(
                f"The model cannot be fitted to {where}. {outcome.message} A shorter hold-out "
                "leaves more to learn from."
            )
        stages.append(outcome)
    failed = f"{counted(len(failures), 'refit')} failed, and the estimates before were kept."
    return stages, [f"{failed} {first}" for first in failures[:1]]
