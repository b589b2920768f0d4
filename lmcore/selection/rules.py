"""Every number by which `auto_fit` chooses a model and hedges its forecasts.

`benchmarks/rules.py` switches each rule off in turn, and docs/automatic.md gives what it gains.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rules:
    # Charges, on the scale of BIC, beside log n for d and for each AR or MA coefficient.
    bend: float = 7.0
    transform: float = 2.0
    season: float = 4.0
    noise: float = 2.7  # the 5% point of a test at a boundary
    t: float = 14.0
    volatile: float = 22.0
    wild_tails: float = 40.0  # on top, if df is so low that they may only hide a freak value or two
    event: float = 2.0  # times log n + 1, for a shift or a run of outliers
    longer_run: float = 2.0  # for each further value in that run
    outlier_scale: float = 8.0  # of the Cauchy prior for a size, in one-step standard deviations
    shift_scale: float = 2.4
    evidence: float = 2.0  # the lead that decides between a fractional and a whole d

    # Grounds to rule a candidate out.
    boundary_root: float = 0.99
    least_echo: float = 0.0  # a seasonal AR coefficient
    log_spread: float = 1.0  # how far the spread of a forecast in logs is trusted

    # Hedges.
    rival_odds: float = 0.5  # of another kind of model against the chosen one, if it scores as well
    temperature: float = 10.0  # BIC would have 2, but a score of single steps says less of far ones
    no_change: float = 0.5  # the odds that a trend ends, in the shortest series
    fluke: float = 0.25  # the share of the forecast without the latest value, likewise
    half_trusted: float = 100.0  # the observed values at which those two are halved
    recency: float = 1_000.0  # and at which the spread no longer follows the recent residuals
    lopsided: float = 2.0  # standard errors of the mean shock, past which a t's level is doubted
    restraint: float = 50.0  # on a d above 1, as a normal prior with a standard deviation of 0.1
    recurrence: float = 0.25  # how often a shift is expected again in a record of the same length


RULES = Rules()
