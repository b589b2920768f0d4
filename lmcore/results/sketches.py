"""What each explanation of an automatic fit makes of the series, and of its future."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.forecasting.choice import Explanation, Hedges
from lmcore.forecasting.fitted import Fitted
from lmcore.results.fit import Fit, as_fit, internals
from lmcore.terms.regressor_table import Regressors


class Sketch(NamedTuple):
    explanation: Explanation
    fit: Fit  # at the estimates of the search, which it takes as known
    level: pd.Series | None  # that the series returns to; None if it returns to none
    one_step: pd.Series
    forecast: pd.DataFrame | None


def sketches(fit: Fit, steps: int, exog: Regressors | None = None) -> list[Sketch]:
    """Best first, in the data's units. Nothing is estimated again."""
    fitted = internals(fit)
    if fitted.choice is None or not fitted.choice.explanations:
        raise InputError(
            "This fit has no explanations. They come from lmcore.auto_fit, with d left free."
        )
    unhedged = replace(fitted.choice, hedges=Hedges(floor=fitted.hedges.floor))
    found = []
    for one in fitted.choice.explanations:
        spec = replace(one.params.spec, transform=fit.spec.transform)
        params, size = replace(one.params, spec=spec), len(one.params.values)
        own = Fitted(fitted.data.under(spec), params, np.zeros((size, size)), np.nan)
        own = replace(own, choice=unhedged)
        ahead = own.forecast(own.future(steps, exog)).table() if steps else None
        predicted = pd.Series(own.one_step().quantile(0.5), own.data.transformed.index)
        found.append(Sketch(one, as_fit(own), _level(own), predicted, ahead))
    return found


def _level(fit: Fitted) -> pd.Series | None:
    if fit.spec.transform.differenced or fit.spec.differences(fit.params.diff):
        return None
    design = fit.data.design(0)
    slow = np.array([term.component in ("trend", "shifts") for term in design.owners], dtype=bool)
    level = fit.params.coefficients[slow] @ design.columns[slow]
    # Regressors need not average zero, and their mean belongs to the level.
    level += np.nanmean(fit.predictor.regression - level)
    return pd.Series(fit.way_back.inverse(level), fit.data.series.index)
