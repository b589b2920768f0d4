"""How `auto_fit` came to its model, and what its forecasts allow for besides."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from lmcore.estimation.values import Parameters

FRACTIONAL = "fractional memory"
SHORT, UNIT_ROOT, SHIFTS, TREND = "short memory", "unit root", "shifts", "trend"


class Rival(NamedTuple):
    """Another model on the chosen one's scale."""

    params: Parameters
    weight: float  # its share of a forecast
    skips_latest: bool = False  # whether it takes the last observed value as missing


@dataclass(frozen=True)
class Hedges:
    """How forecasts depart from the chosen model's own. By default they do not."""

    rivals: tuple[Rival, ...] = ()
    recency: float = 0.0  # the spread follows the size of recent residuals to this power
    restraint: float = 0.0  # for the spread, a d above 1 is weighted by exp(-this (d - 1)²)
    outliers: tuple[float, ...] = ()  # the sizes of events that may come again
    shifts: tuple[float, ...] = ()
    recurrence: float = 0.0  # how often each shift is expected in another record of this length
    floor: bool = False  # at zero, for as long as the series has never been below it
    sparse: bool = False  # mostly zeros, so that a prediction has the shape of the data


class Explanation(NamedTuple):
    """The best model of one kind."""

    kind: str
    params: Parameters
    behind: float  # the best of all, in score


@dataclass(frozen=True, eq=False)
class Choice:
    search: pd.DataFrame  # a row for each candidate; numbers, flags and text only
    reasons: tuple[str, ...]
    held: dict[str, Any] = field(default_factory=dict)  # the keywords that were passed
    hedges: Hedges = field(default_factory=Hedges)
    explanations: tuple[Explanation, ...] = ()  # best first
    conclusion: str | None = None
    # d, its standard error and the score behind the best, for each close fractional candidate.
    other_d: tuple[tuple[float, float, float], ...] = ()

    def objection_to(self, transform: str | float) -> str:
        """Why the best-scoring candidate on that scale was ruled out; empty if it was not."""
        tried = self.search[self.search["transform"] == str(transform)].sort_values("behind")
        return next(iter(tried["ruled_out"]), "")
