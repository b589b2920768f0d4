"""Accuracy on the end of a series that the fit has not seen."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.html_tables import result_html
from lmcore.base.limits import MAX_HORIZON
from lmcore.base.progress import shows_progress
from lmcore.evaluation.forecasts import forecast_pairs, pairs_within
from lmcore.evaluation.scores import error_scores
from lmcore.evaluation.training import Request
from lmcore.results.fit import Fit
from lmcore.results.levels import owning_transform
from lmcore.timeline.series import SeriesLike, as_series

NAIVE = "Naive (last value)"


@dataclass(frozen=True, eq=False)
class HoldOut:
    """What `lmcore.hold_out` returns.

    Attributes
    ----------
    actual : Series
        The values that were held out.
    one_step : DataFrame
        A column for each model: every value predicted from the data up to the one before.
    from_origin : DataFrame
        The same, all forecast from the last training point.
    scores : DataFrame
        A row for each model, with the MAE and RMSE of both.
    """

    actual: pd.Series
    one_step: pd.DataFrame
    from_origin: pd.DataFrame
    scores: pd.DataFrame

    def plot(self) -> Any:
        """Draw the forecasts beside what happened; see `lmcore.plots.evaluation`.

        Returns
        -------
        altair.LayerChart
        """
        from lmcore.plots import evaluation

        return evaluation(self)

    def _repr_html_(self) -> str:
        return result_html([f"A hold-out of {len(self.actual):,} time points"], self.scores)


@shows_progress("Evaluating")
def hold_out(
    fit: Fit, size: int, *, original: SeriesLike | None = None, kind: str = "none"
) -> HoldOut:
    """Refit without the end of the series and predict it, beside ARMA and the last value.

    `lmcore.evaluate` does more: any horizons, intervals, further rivals and tests.

    Parameters
    ----------
    fit : Fit
        The refit keeps its terms and its range of d; an automatic fit is chosen again. The ARMA
        rival has the same terms, with d whole and at least one AR and one MA lag.
    size : int
        The time points to hold out.
    original : Series or array, optional
        If the series was transformed before the fit, the one in whose units errors are wanted.
    kind : str
        That transform. A fit with its own `transform` needs neither.

    Returns
    -------
    HoldOut

    Examples
    --------
    >>> import lmcore
    >>> list(lmcore.hold_out(lmcore.fit(lmcore.datasets.load("nile")), 100).scores.index)
    ['ARFIMA(0,d,0)', 'ARMA(1,1)', 'Naive (last value)']
    """
    size = whole_number("The hold-out", size, 1, min(len(fit.series) - 1, MAX_HORIZON))
    levels = fit.series if original is None else as_series(original)
    actual = levels.iloc[-size:]
    if not actual.count():
        raise InputError(f"The last {size} values are all missing, so there is nothing to score.")
    owning, n = owning_transform(fit, levels, kind), len(levels)
    request = Request.of(fit if kind == "none" else owning)
    request = replace(request, series=owning.series, exog=owning.exog)
    if request.held is None:
        request = replace(request, spec=request.spec.updated(diff=fit.diff))
    chosen, exog = request.train(n - size)
    lags = chosen.spec.lags
    rival = chosen.refit(p=lags.p or 1, q=lags.q or 1, d=chosen.diff, method="exact")
    fits = {chosen.spec.label(): chosen}
    fits.setdefault(rival.spec.label(), rival)  # the fit may itself be that ARMA model

    def predicted(seen: pd.Series) -> pd.DataFrame:
        pairs = pairs_within(n, range(n - size, n), [1])
        columns = {name: forecast_pairs(fits[name], seen, exog, pairs).point for name in fits}
        columns[NAIVE] = seen.ffill().to_numpy()[pairs.known - 1]
        return pd.DataFrame(columns, actual.index)

    # With the hold-out blanked, one step from each origin is a forecast from the first.
    blanked = request.series.mask(np.arange(n) >= n - size)
    views = {"one_step": predicted(request.series), "from_origin": predicted(blanked)}
    scores = [
        error_scores(table.rsub(actual, axis="index"))[["mae", "rmse"]].add_prefix(f"{view}_")
        for view, table in views.items()
    ]
    return HoldOut(actual, **views, scores=pd.concat(scores, axis=1).rename_axis("model"))
