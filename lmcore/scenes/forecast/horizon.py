"""How far a forecast looks ahead and back, and the regressors' values on the way."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.plots.figures.forecast import usual_horizon
from lmcore.results.fit import Fit

LONGEST = 500
_RECENT = 2_000
_CYCLES_DRAWN = 12


class Future(NamedTuple):
    exog: Floats | None = None
    code: str = ""  # defines `future`
    remark: str = ""

    @property
    def argument(self) -> str:
        return ", exog=future" * (self.exog is not None)


def usual_steps(fit: Fit) -> int:
    """With a season, whole cycles of it: as many as fit into the usual horizon, and up to three."""
    steps, period = usual_horizon(len(fit.series)), _longest_period(fit)
    if not period:
        return steps
    return round(period * min(max(round(steps / period), 1 + (period < 30)), max(3, 28 // period)))


def usual_history(fit: Fit, steps: int) -> int:
    """How many of the latest values leave the forecast, and any season, readable."""
    period = _longest_period(fit)
    recent = min(max(round(_CYCLES_DRAWN * period), 6 * steps), _RECENT) if period else _RECENT
    return min(recent, len(fit.series))


def future_regressors(fit: Fit, regressors: pd.DataFrame | None, steps: int) -> Future:
    """The file's own values past the series' end, and after them the last one that is known."""
    n = len(fit.series)
    if regressors is None:
        return Future()
    rows = np.minimum(np.arange(n, n + steps), len(regressors) - 1)
    code = f"rows = [min(len(y) + k, len(regressors) - 1) for k in range({steps})]\n"
    code += "future = regressors.ffill().to_numpy()[rows]"
    given = int(regressors.iloc[n : n + steps].notna().all(axis=1).sum())
    remark = "The forecast holds each regressor at its last known value."
    if given:
        remark = f"The file gives the regressors for {given:,} of these {steps:,} steps"
        remark += "." if given == steps else "; elsewhere each is held at its last known value."
    return Future(regressors.ffill().to_numpy()[rows], code, remark)


def _longest_period(fit: Fit) -> float:
    """Of the seasons that the horizon can reach; 0 if there is none."""
    return max((one.period for one in fit.spec.seasons if one.period <= LONGEST), default=0)
