"""What a fit would have forecast from each of many origins, in the data's units."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.evaluation.onepass import Pairs, Positions, predict_pairs
from lmcore.forecasting.predictor import Prediction, Predictor
from lmcore.results.carrying import to_other_data
from lmcore.results.fit import Fit, internals
from lmcore.terms.transforms import Transform


class Forecasts(NamedTuple):
    """A value for each pair."""

    point: Floats
    lower: Floats
    upper: Floats


def pairs_within(n: int, known: range, horizons: list[int]) -> Pairs:
    """Every origin with every horizon whose target is among n time points."""
    every = Pairs(np.repeat(known, len(horizons)), np.tile(horizons, len(known)))
    return Pairs(*(part[every.targets < n].astype(np.int64) for part in every))


def forecast_pairs(
    trained: Fit, series: pd.Series, exog: pd.DataFrame | None, pairs: Pairs, level: float = 0.95
) -> Forecasts:
    """As `trained.apply(past).forecast` at each origin: the median after a transform, or the mean.

    `series` begins with the data of `trained`.
    """
    fitted = internals(trained)
    carried = to_other_data(fitted, within_domain(series, trained.spec.transform), exog)
    mixture = carried.forecaster.forecasts(partial(_predict, pairs), *pairs)
    rows = pd.RangeIndex(len(pairs.steps))
    table = fitted.in_units(mixture, rows).table(level)
    if carried.way_back != fitted.way_back:  # a floor at zero holds until a value is below it
        lifted = pairs.known > (series < 0).argmax()
        table.loc[lifted] = carried.in_units(mixture, rows).table(level).loc[lifted]
    point = table["median" if "median" in table else "mean"]
    return Forecasts(point.to_numpy(), table["lower"].to_numpy(), table["upper"].to_numpy())


def within_domain(series: pd.Series, transform: Transform) -> pd.Series:
    """With a gap for each value that a transform, chosen before it was seen, cannot take."""
    return series.mask(transform.refuses(series))


def last_observed(values: Floats) -> Positions:
    """At each time, the position of the latest value that is not missing; -1 before the first."""
    return np.maximum.accumulate(np.where(np.isnan(values), -1, np.arange(len(values))))


def _predict(pairs: Pairs, predictor: Predictor) -> Prediction:
    data, summed = predictor.data, predictor.data.transform.differenced
    base: Floats = np.zeros(1)
    if predictor.skips_latest:
        skipped = last_observed(data.values)[pairs.known - 1 - summed] + summed
        pairs = Pairs(skipped, pairs.targets + 1 - skipped)
    if summed:  # the changes are added up from the last observed level
        latest = last_observed(predictor.levels)[pairs.known - 1]
        pairs, base = Pairs(latest, pairs.targets - latest), predictor.levels[latest]
    design = data.design(predictor.diff).columns
    system = predictor.system(len(data.values))
    mean, variance, effects = predictor.through(
        lambda columns: predict_pairs(system, columns, predictor.carry, pairs, summed),
        data.values,
        design,
        pairs.pick(design, summed),
    )
    return Prediction(mean + base, variance, effects.reshape(-1, len(mean)))
