"""Forecasts from rolling origins, with their scores and tests."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.checks import one_of
from lmcore.base.html_tables import result_html
from lmcore.base.printing import printable
from lmcore.base.wording import counted
from lmcore.evaluation import verdict
from lmcore.evaluation.rivals import MODEL
from lmcore.evaluation.scores import (
    LOSSES,
    diebold_mariano,
    error_scores,
    fair_loss,
    interval_scores,
)
from lmcore.timeline.series import time_label


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation:
    """What `lmcore.evaluate` returns.

    The forecasters are "Model", "Whole-number d" ("Fractional d" if the model holds d at 0 or 1),
    "HAR", "Seasonal naive" and "Naive". All are scored on the same targets.

    Attributes
    ----------
    forecasts : DataFrame
        A row for every forecast, in the data's units: `forecaster`, `horizon`, `origin` (the last
        time known), `time` (of the target), `actual`, `forecast`, `lower`, `upper` and `error`
        (actual less forecast; NaN for a forecast that is not scored).
    fits : DataFrame
        By forecaster and the origin at which it was estimated: `model`, `transform`, `d`, `notes`.
    series : Series
        The data.
    level : float
        The coverage that the intervals claim.
    step : int
        Time points from one origin to the next.
    period : int or None
        That of the seasonal naive forecast.
    scale : float
        MASE's divisor, from the data up to the first origin.
    warnings : tuple of str
        What was left out or went wrong, and why.
    """

    forecasts: pd.DataFrame
    fits: pd.DataFrame
    series: pd.Series
    level: float
    step: int
    period: int | None
    scale: float
    warnings: tuple[str, ...]
    _saw_memory: bool = True  # whether any estimate of d was clearly fractional

    @property
    def horizons(self) -> list[int]:
        """The numbers of steps ahead, in order."""
        return sorted(self.forecasts["horizon"].unique().tolist())

    @cached_property
    def scores(self) -> pd.DataFrame:
        """By forecaster and horizon: count, mae, rmse, mase, coverage and interval_score."""
        scored = {key: group.dropna(subset="error") for key, group in self._groups.items()}
        errors = {key: group["error"].reset_index(drop=True) for key, group in scored.items()}
        table = error_scores(pd.DataFrame(errors)).rename_axis(["forecaster", "horizon"])
        intervals = pd.DataFrame([interval_scores(x, self.level) for x in scored.values()])
        table = table.assign(mase=table["mae"] / self.scale, **intervals.set_axis(table.index))
        return _sorted_as_listed(table)

    def tests(self, loss: str = "absolute") -> pd.DataFrame:
        """Compare the model with each rival, by the Diebold-Mariano test.

        Parameters
        ----------
        loss : {"absolute", "squared"}
            How errors are counted.

        Returns
        -------
        DataFrame
            By rival and horizon: `ratio`, the model's MAE or RMSE over the rival's; `statistic`,
            negative where the model is better; and the two-sided `p_value`. The last two are NaN
            where the forecasts span less than five horizons, too few to test.
        """
        one_of("loss", loss, LOSSES)
        power = LOSSES[loss]
        losses = {
            key: np.abs(group["error"].to_numpy() / self.scale) ** power
            for key, group in self._groups.items()
        }
        rows = {}
        for (rival, horizon), theirs in losses.items():
            if rival != MODEL:
                ours = losses[MODEL, horizon]
                with np.errstate(divide="ignore", invalid="ignore"):
                    ratio = (np.nanmean(ours) / np.nanmean(theirs)) ** (1 / power)
                    test = diebold_mariano(ours - theirs, math.ceil(horizon / self.step))
                rows[rival, horizon] = (ratio, *test)
        index = pd.MultiIndex.from_tuples(rows, names=["rival", "horizon"])
        table = pd.DataFrame(rows.values(), index, ["ratio", "statistic", "p_value"], dtype=float)
        return _sorted_as_listed(table)

    def verdict(self) -> str:
        """Say whether long memory helps here, then whether a simple rival does as well.

        Returns
        -------
        str
            It rests on `tests()`, at 5% after Holm's correction for the number of horizons.
            The loss is absolute, but squared for a series of mostly equal values, such as zeros.
        """
        tests = self.tests(loss := fair_loss(self.series))
        memory = verdict.on_long_memory(tests, self.fits, loss, saw_memory=self._saw_memory)
        return " ".join(filter(None, (memory, verdict.on_simple_rivals(tests))))

    def summary(self) -> str:
        """The design, the scores, the verdict and any warnings, as text.

        Returns
        -------
        str
        """
        table = self._table()
        formats = {"coverage": "{:.1%}".format, "p_value": "{:.3f}".format}
        text = table.to_string(float_format="{:.4g}".format, formatters=formats, na_rep="")
        cautions = [f"Warning: {sentence}" for sentence in self.warnings]
        return printable("\n".join([*self._heading(), "", text, "", self.verdict(), *cautions]))

    def plot(self) -> Any:
        """Draw each forecaster's error and coverage by horizon; see `lmcore.plots.evaluation`.

        Returns
        -------
        altair.VConcatChart
        """
        from lmcore.plots import evaluation

        return evaluation(self)

    def __repr__(self) -> str:
        return f"<Evaluation: {self._heading()[0]}>"

    def _repr_html_(self) -> str:
        return result_html(self._heading(), self._table(), [self.verdict()], self.warnings)

    def _table(self) -> pd.DataFrame:
        p_values = self.tests(fair_loss(self.series))["p_value"]
        return self.scores.join(p_values.rename_axis(self.scores.index.names))

    @cached_property
    def _groups(self) -> dict[tuple[str, int], pd.DataFrame]:
        return dict(iter(self.forecasts.groupby(["forecaster", "horizon"], sort=False)))

    def _heading(self) -> list[str]:
        origins, estimations = self.forecasts["origin"], len(self.fits.loc[MODEL])
        times = "once" if estimations == 1 else f"{estimations:,} times"
        first = self.fits.groupby("forecaster", sort=False)["model"].first()
        return [
            f"{counted(origins.nunique(), 'origin')} from {time_label(origins.min())} to "
            f"{time_label(origins.max())}, estimated {times}, {100 * self.level:g}% intervals",
            *(f"{name}{' at first' * (estimations > 1)}: {label}" for name, label in first.items()),
        ]


def _sorted_as_listed(table: pd.DataFrame) -> pd.DataFrame:
    """With levels in the order of the rows, which `unstack` keeps and look-ups find sorted."""
    codes, levels = zip(*(table.index.get_level_values(i).factorize() for i in (0, 1)), strict=True)
    return table.set_axis(pd.MultiIndex(levels, codes, names=table.index.names))
