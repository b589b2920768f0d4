"""Forecasts from a rolling origin, judged in the series' own units (Sun 2012, section 5)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg

from lmcore.autoregression import ArOptions, fit_ar
from lmcore.autoregression.forecast import CUT, extend
from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.html_tables import result_html
from lmcore.base.montecarlo import Progress
from lmcore.base.progress import shows_progress
from lmcore.datasets.loading import load
from lmcore.estimation.estimators import METHODS
from lmcore.evaluation.forecasts import forecast_pairs, pairs_within
from lmcore.evaluation.onepass import Pairs
from lmcore.evaluation.scores import error_scores
from lmcore.evaluation.training import Request
from lmcore.model import Arfima
from lmcore.studies.estimators import ESTIMATORS
from lmcore.terms.lags import shape_names
from lmcore.terms.spec import Spec
from lmcore.terms.transforms import Transform
from lmcore.timeline.series import SeriesLike, as_series

RANDOM_WALK = "Random walk"
MEAN_ONLY = "Mean only"
MAX_HOLDOUT = 2_000
SUN_ORDERS = ((1, 1), (2, 1), (1, 2), (2, 2))
SUN_METHODS = ("ar", "sparse_ar", "exact")
_SUN_HOLDOUT = 82  # the 1,083 weekly prices leave this many after 1,000 returns
_THROUGH_AR = ("ar", "sparse_ar")


@dataclass(frozen=True, eq=False)
class RollingOrigin:
    """What `rolling_origin` returns.

    Attributes
    ----------
    errors : DataFrame
        By forecaster and horizon: `count`, `mae`, `rmse`, and its `ratio` to the random walk's.
    params : DataFrame
        A row for each ARFIMA forecaster.
    actual : Series
        The values that were held out.
    one_step : DataFrame
        Their predictions, with a column for every forecaster.
    warnings : tuple of str
        Those of the fits, each after its forecaster's name.
    """

    errors: pd.DataFrame = field(repr=False)
    params: pd.DataFrame = field(repr=False)
    actual: pd.Series = field(repr=False)
    one_step: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()

    def verdict(self) -> str:
        """The models against the random walk, and how much of that the mean alone achieves.

        Returns
        -------
        str
        """
        ratios = self.errors["ratio"].unstack("horizon")
        models = ratios.drop([RANDOM_WALK, MEAN_ONLY])
        ends = {k: dict.fromkeys((f"{x.min():.2f}", f"{x.max():.2f}")) for k, x in models.items()}
        spans = [f"{' to '.join(distinct)} at horizon {k}" for k, distinct in ends.items()]
        alone = ", ".join(f"{ratio:.2f}" for ratio in ratios.loc[MEAN_ONLY])
        return (
            f"The models' RMSE, as a multiple of the random walk's, is {', '.join(spans)}. "
            f"The mean alone, with no memory at all, gives {alone}."
        )

    def plot(self) -> Any:
        """Draw each forecaster's error over the random walk's; see `lmcore.plots.evaluation`.

        Returns
        -------
        Altair chart
        """
        from lmcore.plots import evaluation

        return evaluation(self)

    def _repr_html_(self) -> str:
        return result_html(["Rolling origin"], self.errors, [self.verdict()], self.warnings)


@shows_progress("Forecasting")
def rolling_origin(
    y: SeriesLike,
    holdout: int,
    *,
    kind: str = "log_return",
    orders: Sequence[tuple[int, int]] = ((1, 1),),
    methods: Sequence[str] = _THROUGH_AR,
    horizons: Sequence[int] = (1, 10, 20),
    ar_options: ArOptions | None = None,
    progress: Progress | None = None,
) -> RollingOrigin:
    """Fit once without the last `holdout` values, then forecast them from every origin in turn.

    This sets estimators and orders side by side; `lmcore.evaluate` judges one model in depth. A
    forecast counts if both its origin and its target were observed. The benchmarks are the random
    walk and the mean of the transformed series, which for changes is a random walk with drift.

    Parameters
    ----------
    y : Series or array
        On a regular time grid, with NaN in the gaps. Errors are in its units.
    holdout : int
        At most half of the time points.
    kind : str
        The transform, as in `lmcore.fit`. The models of the transformed series are stationary.
    orders : list of (p, q)
    methods : list of str
        Those of `lmcore.fit`; each is used with each order. "ar" and "sparse_ar" forecast as Sun
        does, from the AR(∞) form cut at 100 lags, and also directly from their autoregression.
        The others forecast as their fit does, with no cut.
    horizons : list of int
        Steps ahead.
    ar_options : lmcore.autoregression.ArOptions, optional
        Settings of "ar" and "sparse_ar".
    progress : callable, optional
        Called as ``progress(done, total)`` after each fit.

    Returns
    -------
    RollingOrigin

    Examples
    --------
    >>> import lmcore
    >>> yen = lmcore.datasets.load("yen_monthly")
    >>> result = lmcore.studies.rolling_origin(yen, 60, orders=[(0, 1)], methods=["exact"])
    >>> list(result.one_step.columns)
    ['Random walk', 'Mean only', 'Exact ML, (0,d,1)']
    """
    levels = as_series(y)
    horizons = sorted({whole_number("A horizon", k, 1, MAX_HOLDOUT) for k in horizons})
    if not (horizons and len(orders) and len(methods)):
        raise InputError("Give at least one horizon, one order and one method.")
    holdout = whole_number("The hold-out", holdout, horizons[-1], MAX_HOLDOUT)
    if holdout > len(levels) // 2:
        raise InputError(
            f"A hold-out of {holdout:,} needs at least {2 * holdout:,} time points; "
            f"the series has {len(levels):,}."
        )
    n, values, transform = len(levels), levels.to_numpy(), Transform(kind)
    pairs = pairs_within(n, range(n - holdout, n), sorted({1, *horizons}))
    training, by_ar = transform.apply(levels.iloc[:-holdout]), partial(_by_ar, levels, kind, pairs)
    found = {RANDOM_WALK: values[pairs.known - 1], MEAN_ONLY: by_ar(training.mean(), np.zeros(1))}
    for method in methods:
        one_of("Each method", method, METHODS)
        if method in _THROUGH_AR:
            direct = fit_ar(training, sparse=method == "sparse_ar", options=ar_options)
            found[forecaster_name(method, None)] = by_ar(direct.mean, direct.coefficients)
    params, warnings = {}, []
    for (p, q), method in product(orders, methods):
        name, is_cut = forecaster_name(method, (p, q)), method in _THROUGH_AR
        options = ar_options if is_cut else None
        spec = Spec.of(p, q, diff=0, method=method, ar_options=options, transform=kind)
        fit, _ = Request(spec, None, levels).train(n - holdout)
        params[name], notes = fit.params, list(fit.notes)
        if is_cut:
            found[name] = by_ar(fit.model.mean, -fit.model.pi(CUT + 1)[1:])
            notes += _cut_warnings(fit.model)
        else:
            found[name] = forecast_pairs(fit, levels, None, pairs).point
        warnings += [f"{name}: {note}" for note in notes]
        if progress:
            progress(len(params), len(orders) * len(methods))

    forecasts = pd.DataFrame(found)
    forecasts.loc[np.isnan(values[pairs.known - 1])] = np.nan
    actual = levels.iloc[-holdout:]
    columns = [*shape_names(*np.max(orders, axis=0)), "mean", "sigma"]
    return RollingOrigin(
        errors=_scores(forecasts.rsub(pairs.pick(values), axis="index"), pairs, horizons),
        params=pd.DataFrame(params).T[columns].rename_axis("forecaster"),
        actual=actual,
        one_step=forecasts[pairs.steps == 1].set_axis(actual.index),
        warnings=tuple(warnings),
    )


@shows_progress("Forecasting")
def yen_analysis(
    prices: SeriesLike | None = None,
    *,
    ar_options: ArOptions | None = None,
    progress: Progress | None = None,
) -> RollingOrigin:
    """Sun's four orders by AR and sparse AR, with exact ML added, on the last 82 prices.

    Parameters
    ----------
    prices : Series or array, optional
        By default the data set "yen_weekly", which has to be downloaded.
    ar_options, progress : optional
        As in `rolling_origin`.

    Returns
    -------
    RollingOrigin
    """
    prices = load("yen_weekly") if prices is None else prices
    return rolling_origin(
        prices,
        _SUN_HOLDOUT,
        orders=SUN_ORDERS,
        methods=SUN_METHODS,
        ar_options=ar_options,
        progress=progress,
    )


def forecaster_name(method: str, order: tuple[int, int] | None) -> str:
    return f"{ESTIMATORS[method]}, " + ("direct" if order is None else "({},d,{})".format(*order))


def _by_ar(levels: pd.Series, kind: str, pairs: Pairs, mean: float, ar: ArrayLike) -> Floats:
    """Through a log or a power the forecasts are medians."""
    transform, (known, steps) = Transform(kind), pairs
    centred = transform.apply(levels).to_numpy() - mean
    ends = np.unique(known) - transform.differenced
    paths = mean + np.array([extend(centred[:e], np.asarray(ar), steps.max())[0] for e in ends])
    if transform.differenced:
        paths = paths.cumsum(axis=1) + transform.levels(levels).to_numpy()[ends, None]
    return transform.inverse(paths[known - known[0], steps - 1])


def _cut_warnings(model: Arfima) -> list[str]:
    pi = model.pi(CUT + 1)
    excess = pi @ linalg.toeplitz(model.acvf(CUT + 1)) @ pi / model.sigma**2 - 1
    if excess < 0.01:
        return []
    return [
        f"Its π weights die out slowly, so the cut at {CUT} lags adds {excess:.0%} to the one-step "
        "error variance. lmcore.fit(...).forecast needs no cut."
    ]


def _scores(errors: pd.DataFrame, pairs: Pairs, horizons: Sequence[int]) -> pd.DataFrame:
    at = {k: errors[pairs.steps == k].reset_index(drop=True) for k in horizons}
    columns = {(name, k): at[k][name] for name, k in product(errors, horizons)}
    scores = error_scores(pd.DataFrame(columns)).rename_axis(["forecaster", "horizon"])
    for _, k in scores.index[scores["count"] == 0]:
        raise InputError(f"No two observed values of the hold-out lie {k} apart: lengthen it.")
    benchmark = scores["rmse"].iloc[: len(horizons)].to_numpy()
    if not benchmark.all():
        raise InputError("The hold-out never changes, so there is nothing to forecast.")
    return scores.assign(ratio=scores["rmse"] / np.tile(benchmark, errors.shape[1]))
