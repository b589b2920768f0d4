"""A season or a trend, either of which these estimators take for memory."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.checks.case import TRIED, Case, trial
from lmcore.checks.examination import run_check
from lmcore.checks.finding import typed
from lmcore.checks.season import check_season
from lmcore.checks.skew import check_skew
from lmcore.checks.trend import check_trend
from lmcore.terms.spec import Spec

_LATEST = 4 * TRIED


def season_and_trend(series: pd.Series) -> tuple[str, ...]:
    """Sentences on what fractional noise about a level leaves unexplained."""
    start = np.flatnonzero(series.notna())[-_LATEST:][0]
    faults: list[str] = []
    changes: dict[str, Any] = {}
    try:
        case = trial(Spec.of(trend="level"), series.iloc[start:])
        if (skew := run_check(check_skew, case)) and skew.remedy:  # it would hide either
            changes |= skew.remedy.changes
            case = case.after(skew.remedy)
        if (season := run_check(check_season, case)) and season.remedy:
            changes |= season.remedy.changes
            faults.append(f"a season of period {changes['season'].period:g}")
            case = case.after(season.remedy)
        whole = Case(replace(case.fit, data=replace(case.fit.data, series=series, origin=-start)))
        if case.is_testable and check_trend(whole):
            changes["trend"] = "linear"
            faults.append("a trend")
    except InputError:  # too few values for the model that would show it
        pass
    if not faults:
        return ()
    return (
        f"The series has {' and '.join(faults)}, which can distort d. Estimate it from "
        f'lmcore.fit(y, {typed(changes)}).components()["long_memory"] instead.',
    )
