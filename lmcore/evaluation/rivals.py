"""The simple forecasters that a model has to beat. Each is estimated on the first `size` values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.intervals import normal_quantile
from lmcore.base.montecarlo import Failure, attempt
from lmcore.evaluation.forecasts import Forecasts, last_observed, within_domain
from lmcore.evaluation.onepass import Pairs
from lmcore.process.polynomials import ma_polynomial, root_radius
from lmcore.results.fit import Fit, as_fit, internals
from lmcore.terms.spec import Spec
from lmcore.terms.transforms import Transform
from lmcore.timeline.cycles import calendar_cycles

MODEL = "Model"
WHOLE_D = "Whole-number d"
FRACTIONAL_D = "Fractional d"
HAR = "HAR"
SEASONAL_NAIVE = "Seasonal naive"
NAIVE = "Naive"

# By the shortest cycle of the calendar. The default is a trading day, week and month.
_SPANS = {4: (1, 4, 8), 7: (1, 7, 30), 12: (1, 3, 12), 24: (1, 24, 168), 52: (1, 4, 13)}
_TRADING_SPANS = (1, 5, 22)
_FEWEST_HAR_ROWS = 12
_ON_THE_CIRCLE = 0.99


def natural_spans(index: pd.Index) -> tuple[int, ...]:
    """A short, a middle and a long stretch of time, in steps."""
    cycles = calendar_cycles(index)
    return _SPANS.get(round(cycles[0].period) if cycles else 0, _TRADING_SPANS)


def has_whole_d(spec: Spec) -> bool:
    return spec.d in (0, 1)


def with_whole_d(trained: Fit) -> Fit:
    """The same terms with d at the nearer of 0 and 1.

    Without lags that is white noise or a random walk, which any memory would beat. So an AR and an
    MA lag are added where the model has none, if AIC prefers them.
    """
    if has_whole_d(trained.spec):
        return trained
    return _hedged_alike(_refitted_with_whole_d(trained), trained, whole=True)


def _refitted_with_whole_d(trained: Fit) -> Fit:
    lags = trained.spec.lags
    changes = {"d": trained.diff, "method": "reml" if trained.method == "reml" else "exact"}
    same = trained.refit(**changes)
    if lags.p and lags.q:
        return same
    richer = attempt(lambda: same.refit(p=lags.p or 1, q=lags.q or 1))
    if isinstance(richer, Failure) or richer.aic >= same.aic:
        return same
    # Without a difference to undo, an MA root on the circle is a fluke, which forecasts badly.
    is_fluke = not richer.diff and root_radius(ma_polynomial(richer.model.ma)) > _ON_THE_CIRCLE
    return same if is_fluke else richer


def with_fractional_d(trained: Fit) -> Fit:
    return _hedged_alike(trained.refit(d=None, diff="auto"), trained, whole=False)


def _hedged_alike(rival: Fit, trained: Fit, *, whole: bool) -> Fit:
    """So that only d sets the two apart. What a fractional runner-up had goes to the rival."""
    if (choice := internals(trained).choice) is None:
        return rival
    others = [
        one._replace(params=internals(rival).params) if one.skips_latest else one
        for one in choice.hedges.rivals
        if one.skips_latest or not whole or has_whole_d(one.params.spec)
    ]
    hedges = replace(choice.hedges, rivals=tuple(others))
    return as_fit(replace(internals(rival), choice=replace(choice, hedges=hedges)))


def naive(values: Floats, size: int, pairs: Pairs, level: float, period: int = 1) -> Forecasts:
    """The last observed value at the target's place in the cycle, with a random walk's interval.

    A place that has never been observed gets the last value of all.
    """
    source = last_observed(values)[pairs.known - 1]
    cycles_back = -(-pairs.steps // period)
    latest = _latest_in_cycle(values, period)
    same_place = latest[pairs.targets - period * cycles_back]
    source = np.where(same_place < 0, source, same_place)

    later = np.arange(period, size)
    later = later[~np.isnan(values[later]) & (latest[later - period] >= 0)]
    if not later.size:
        raise InputError(f"No two observed values lie a whole number of cycles of {period} apart.")
    earlier = latest[later - period]
    per_step = np.mean((values[later] - values[earlier]) ** 2 / (later - earlier))
    margin = normal_quantile(level) * np.sqrt(per_step * (pairs.targets - source))
    return Forecasts(values[source], values[source] - margin, values[source] + margin)


def har(
    series: pd.Series, size: int, pairs: Pairs, level: float, transform: Transform
) -> Forecasts:
    """Corsi's regression on the means over three spans, a separate one for each horizon.

    It works on the model's scale, without any difference. A mean skips the gaps in its span.
    """
    levels = transform.levels(within_domain(series, transform))
    centre, spread = levels.iloc[:size].mean(), levels.iloc[:size].std()
    standard, spans = (levels - centre) / spread, natural_spans(series.index)
    means = [standard.rolling(span, min_periods=1).mean().ffill() for span in spans]
    design, values = np.column_stack([np.ones(len(series)), *means]), standard.to_numpy()

    point, sd = np.empty((2, len(pairs.steps)))
    for steps in np.unique(pairs.steps):
        origins = np.arange(np.isnan(values).argmin() + spans[-1] - 1, size - steps)
        origins = origins[~np.isnan(values[origins + steps] + design[origins].sum(axis=1))]
        if len(origins) < _FEWEST_HAR_ROWS:
            raise InputError(
                f"It needs {spans[-1] + steps + _FEWEST_HAR_ROWS - 1:,} observed values to learn "
                f"horizon {steps} from."
            )
        rows, outcomes, wanted = design[origins], values[origins + steps], pairs.steps == steps
        coefficients = np.linalg.lstsq(rows, outcomes)[0]
        point[wanted] = design[pairs.known[wanted] - 1] @ coefficients
        sd[wanted] = np.std(outcomes - rows @ coefficients, ddof=len(coefficients))
    margin = normal_quantile(level) * sd
    ends = (point, point - margin, point + margin)
    return Forecasts(*(transform.inverse(centre + spread * end) for end in ends))


def best_period(training: pd.Series, spec: Spec) -> int | None:
    """Of the model's seasons, or else the calendar's, the one that repeats most closely."""
    periods = [cycle.period for cycle in spec.seasons or calendar_cycles(training.index)]
    changes = {
        lag: change
        for lag in map(round, periods)
        if 2 * lag <= len(training) and (change := training.diff(lag).abs().mean()) >= 0
    }
    return min(changes, key=changes.__getitem__, default=None)


def _latest_in_cycle(values: Floats, period: int) -> np.ndarray:
    """As `last_observed`, among the times a whole number of cycles back; -1 past the end."""
    positions = np.where(np.isnan(values), -1, np.arange(len(values)))
    padded = np.pad(positions, (0, -len(values) % period), constant_values=-1)
    latest = np.maximum.accumulate(padded.reshape(-1, period)).ravel()
    return np.append(latest[: len(values)], np.full(period, -1))
