"""A fit in words."""

import numpy as np

from lmcore.base.errors import InputError
from lmcore.estimation.estimators import estimator_of
from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.ranges import real_roots
from lmcore.results.fitted import Fitted
from lmcore.timeline.series import time_label

_STANDS_IN_FOR_MEMORY = 0.9


def heading(fit: Fitted) -> list[str]:
    series = fit.series
    name = "" if series.name is None else f"{series.name}, "
    first, last = (time_label(series.index[end]) for end in (0, -1))
    return [
        f"{fit.spec.label()} by {estimator_of(fit.spec).title}"
        + ("" if fit.m is None else f", m = {fit.m}"),
        f"{name}{first} to {last}: {series.count():,} observed, {series.isna().sum():,} missing",
    ]


def remarks(fit: Fitted) -> list[str]:
    lines = [
        f"log-likelihood {fit.loglike:.3f}   AIC {fit.aic:.2f}   BIC {fit.bic:.2f}",
        _whiteness(fit),
        verdict(fit),
        *fit.spec.words(fit.diff),
        *fit.reasons,
        interval_caveat(fit),
    ]
    return [line for line in lines if line]


def verdict(fit: Fitted) -> str:
    d = fit.params["d"]
    if fit.d_fixed:
        return f"d is held at {d:g}: {_meaning(fit, dict(fit.params), d, d)}."
    pieces, other = fit.d_region(), fit.other_reading
    lower, upper = min(pieces, key=lambda piece: max(piece[0] - d, d - piece[1]))
    lower, upper = min(lower, d), max(upper, d)
    meaning = _meaning(fit, dict(fit.params), lower, upper)
    sentence = f"d = {d:.2f}, 95% interval {lower:.2f} to {upper:.2f}: {meaning}."
    elsewhere = [f"{a:.2f} to {b:.2f}" for a, b in pieces if b < lower or a > upper]
    if other is not None:
        stated = ", ".join(f"{name} = {value:.2f}" for name, value in other.items())
        sentence += (
            f" The data cannot tell this from a second reading, {stated}: "
            f"{_meaning(fit, other, other['d'] - 0.1, other['d'] + 0.1)}."
        )
    if elsewhere:
        sentence += f" The 95% region for d also holds {' and '.join(elsewhere)}."
    return sentence


def interval_caveat(fit: Fitted) -> str | None:
    """Where simulation shows that plug-in intervals fall short (docs/intervals.md)."""
    if fit.method == "reml":
        return None
    strained = not fit.d_fixed and (bool(fit.spec.factors) or 0.3 < fit.params["d"] < 1)
    if fit.nobs >= (100 if fit.d_fixed else 3_000 if strained else 500):
        return None
    return (
        "With this model and length, these intervals are known to be too narrow, above all for "
        "the mean and for far forecasts. method='reml' gives ones that allow for estimation."
    )


def _meaning(fit: Fitted, params: dict[str, float], lower: float, upper: float) -> str:
    space = ParameterSpace(fit.spec.factors)
    root = real_roots(space, np.array([params[name] for name in space.names]))[0]
    if root > _STANDS_IN_FOR_MEMORY and lower < 0 and upper < 0.5:
        return "stationary, with its persistence in an AR root near 1 and not in d"
    if lower == upper == 0:
        return "short memory only"
    if upper < 0:
        return "antipersistence, in which a rise tends to be undone"
    if lower <= 0:
        if upper > 0.6:
            return "the data leave open anything from short memory to nonstationarity"
        return "no clear evidence of long memory"
    if upper < 0.5:
        return "stationary long memory"
    if lower < 0.5 and upper > 1:
        return "the data leave open anything from stationary long memory to a random walk"
    if lower < 0.5:
        wide = fit.ensemble is not None and upper - lower > 0.3
        return "long memory, " + (
            "which may be nonstationary" if wide else "at the edge of stationarity"
        )
    if upper < 1:
        return "nonstationary, though shocks still fade in the end"
    if lower <= 1:
        return "nonstationary, like a random walk (d = 1), whose shocks never fade"
    return "nonstationary, with long memory in the changes themselves"


def lags_to_test(fit: Fitted) -> int:
    """Enough to see two cycles of a season, if the series is long enough."""
    cycles = [2 * int(season.period) for season in fit.spec.seasons if season.period <= 60]
    wanted = max(20, 2 * (len(fit.spec.arma_names) + 1), *cycles)
    return min(wanted, len(fit.series) // 2)


def _whiteness(fit: Fitted) -> str:
    lags = lags_to_test(fit)
    try:
        test = fit.ljung_box(lags)
    except InputError as error:
        return str(error)
    return f"Ljung-Box Q({lags}) {test.statistic:.2f} on {test.df} df, p = {test.p_value:.3f}"
