"""How far the forecasts of a chosen model are hedged: the shorter the series, the further."""

from dataclasses import replace

from lmcore.results.choice import Hedges
from lmcore.results.predictor import Predictor
from lmcore.selection.options import awkwardness
from lmcore.selection.scoring import LONG
from lmcore.selection.second_thoughts import Winner

_FLUKE = 0.25  # in the shortest series
_HALF_TRUSTED = 100  # observed values
_RESTRAINT = 50.0  # as a normal prior with a standard deviation of 0.1


def is_hedged(winner: Winner) -> bool:
    """A long series settles its model well enough alone."""
    return winner.fit.method == "reml" and winner.fit.data.count < LONG


def distrust(count: int) -> float:
    """Of the course that a series has taken: near 1 if it is short, and near 0 if it is long."""
    return 1 / (1 + (count / _HALF_TRUSTED) ** 2)


def hedges(winner: Winner) -> Hedges:
    if not is_hedged(winner):
        return Hedges()
    fit, count = winner.fit, winner.fit.data.count
    # Among mostly equal values, the others would all be discounted as outliers.
    is_discrete = any(one.is_discrete for one in awkwardness(fit.data.values))
    found = Hedges(recency=0.0 if is_discrete else 1 - count / LONG)
    without_latest = Predictor(fit.spec, fit.data, fit.params.to_numpy(), skips_latest=True)
    if winner.candidate.moves_on and without_latest.can_start:
        found = replace(found, fluke=_FLUKE * distrust(count))
    # Without a line, a d above 1 often stands in for a drift, whose forecasts spread more slowly.
    if not (fit.d_fixed or fit.spec.trend.is_sloped):
        found = replace(found, restraint=_RESTRAINT)
    return found
