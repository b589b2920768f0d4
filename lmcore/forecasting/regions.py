"""Intervals and tests that follow the shape of the likelihood in d."""

import math

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.intervals import normal_quantile
from lmcore.estimation.averaging import Ensemble
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.mixture import Mixture
from lmcore.process.shocks import BOUNDS, SHOCKS

Pieces = list[tuple[float, float]]


def region_of_d(fit: Fitted, level: float) -> Pieces:
    """After an automatic choice, also the values that its close rivals leave open."""
    quantile, d = normal_quantile(level), fit.params.d
    if fit.ensemble is None or fit.spec.d is not None:
        margin = quantile * math.sqrt(fit.cov[0, 0])
        pieces = [(d - margin, d + margin)]
    else:
        pieces = stretches_below(*_deviates(fit.ensemble), quantile)
    for centre, se, behind in () if fit.choice is None else fit.choice.other_d:
        if behind < quantile**2:
            margin = se * math.sqrt(quantile**2 - behind)
            pieces.append((max(centre - margin, -0.5), min(centre + margin, 1.5)))
    joined: Pieces = []
    for low, high in sorted(pieces):
        if joined and low <= joined[-1][1]:
            low, high = joined[-1][0], max(high, joined.pop()[1])
        joined.append((low, high))
    return joined


def intervals(fit: Fitted, wald: pd.DataFrame, level: float) -> pd.DataFrame:
    """`wald`, with each row replaced that the mixture over d or a bound knows better."""
    table = wald.copy()
    for name, mixtures in _marginals(fit).items():
        ends = [one.quantile(0.5 + side * level / 2)[0] for one in mixtures for side in (-1, 1)]
        table.loc[name] = [min(*ends, fit.params.named[name]), max(*ends, fit.params.named[name])]
    if fit.spec.d is None:
        ends = [fit.params.d, *np.ravel(region_of_d(fit, level))]
        table.loc["d"] = [min(ends), max(ends)]
    if fit.spec.shocks != "normal":  # the likelihood is regular in 1 / df, and not in df
        df = fit.params.shocks.df
        table.loc["df"] = df / (2 - table.loc["df"] / df).clip(lower=1e-9)
    limits = {name: BOUNDS[name] for name in SHOCKS[fit.spec.shocks]}
    if fit.spec.noise:  # it is part of every one-step error
        error = fit.predictor.one_step(levels=False).sd.min()
        limits["noise"] = 0, error * (1 + normal_quantile(level) / math.sqrt(2 * fit.nobs))
    for name, (low, high) in limits.items():
        table.loc[name] = table.loc[name].clip(low, high)
    return table


def p_values(fit: Fitted) -> dict[str, float]:
    """Against zero, for the parameters that `intervals` replaces, and in keeping with it."""
    found = {
        name: max(2 * float(one.smaller_tail(0.0)[0]) for one in mixtures)
        for name, mixtures in _marginals(fit).items()
    }
    if fit.ensemble is not None and fit.spec.d is None:
        d, deviates = _deviates(fit.ensemble)
        others = () if fit.choice is None else fit.choice.other_d
        rivals = [math.hypot(centre / se, math.sqrt(behind)) for centre, se, behind in others]
        found["d"] = 2 * special.ndtr(-min([np.interp(0.0, d, deviates, left=np.inf), *rivals]))
    return found


def _marginals(fit: Fitted) -> dict[str, list[Mixture]]:
    """Of each parameter but d. A peak may be highest and yet hold little of the mixture, so an AR
    or MA coefficient has a second one, at the estimate of d alone."""
    if (ensemble := fit.ensemble) is None:
        return {}
    at_estimate = min(ensemble.points, key=lambda point: abs(point.params.d - fit.params.d))
    peak = ensemble._replace(points=[at_estimate._replace(weight=1.0)])
    found = {}
    # The ensemble spells out a drift as the slope of a trend.
    for name, theirs in zip(fit.params.names, ensemble.spec.names(fit.params.diff), strict=True):
        sources = [ensemble, peak] if name in fit.spec.shape_names else [ensemble]
        if name != "d" and (mixtures := [m for one in sources if (m := _marginal(one, theirs))]):
            found[name] = mixtures
    return found


def _marginal(ensemble: Ensemble, name: str) -> Mixture | None:
    """Of one parameter, over the points that have it.

    An integrated model has no level. Its weight goes to the one that knows the level least well.
    """
    rows = [
        (point.weight, point.params.values[i], np.sqrt(point.cov[i, i]))
        for point in ensemble.weighted
        if name in point.params.names
        for i in [point.params.names.index(name)]
    ]
    if not rows:
        return None
    weights, centres, scales = np.array(rows).T[:, :, np.newaxis]
    weights[scales.argmax()] += 1 - weights.sum()
    return Mixture(weights, centres, scales, ensemble.df)


def _deviates(ensemble: Ensemble) -> tuple[Floats, Floats]:
    """The root of twice the drop in log-likelihood, which is nearly linear in d, to the limits."""
    d = np.array([point.params.d for point in ensemble.points])
    loglikes = np.array([point.loglike for point in ensemble.points])
    deviates = np.sqrt(2 * (loglikes.max() - loglikes))
    ends = []
    for limit, outer, inner in zip(ensemble.limits, (0, -1), (1, -2), strict=True):
        run = d[outer] - d[inner] if len(d) > 1 else 0.0
        slope = (deviates[outer] - deviates[inner]) / run if run else 0.0
        ends.append(deviates[outer] + max(slope * (limit - d[outer]), 0.0))
    low, high = ensemble.limits
    return np.array([low, *d, high]), np.array([ends[0], *deviates, ends[1]])


def stretches_below(d: Floats, deviates: Floats, limit: float) -> Pieces:
    excess = deviates - limit
    inside = excess <= 0
    i = np.flatnonzero(np.diff(inside))
    crossings = d[i] + (d[i + 1] - d[i]) * excess[i] / (excess[i] - excess[i + 1])
    ends = [float(end) for end in (*d[:1][inside[:1]], *crossings, *d[-1:][inside[-1:]])]
    return list(zip(ends[::2], ends[1::2], strict=True))
