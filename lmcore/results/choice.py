"""How `auto_fit` came to its model, and the others that it nearly chose."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.terms.spec import Spec


class RunnerUp(NamedTuple):
    spec: Spec  # on the chosen model's scale
    values: Floats  # of its parameters
    weight: float  # its share of a forecast


@dataclass(frozen=True)
class Hedges:
    """How forecasts depart from the chosen model's own. At 0 they do not."""

    fluke: float = 0.0  # the share, out of that model's own, of its forecast without the last value
    recency: float = 0.0  # the spread follows the size of recent residuals to this power
    restraint: float = 0.0  # for the spread, a d above 1 is weighted by exp(-this (d - 1)²)


@dataclass(frozen=True, eq=False)
class Choice:
    search: pd.DataFrame  # a row for each candidate; numbers, flags and text only
    reasons: tuple[str, ...]
    held: dict[str, Any] = field(default_factory=dict)  # the keywords that were passed
    runners_up: tuple[RunnerUp, ...] = ()
    hedges: Hedges = Hedges()

    @property
    def changes_forecasts(self) -> bool:
        return bool(self.runners_up) or self.hedges != Hedges()

    def objection_to(self, transform: str | float) -> str:
        """Why the best-scoring candidate on that scale was ruled out; empty if it was not."""
        tried = self.search[self.search["transform"] == str(transform)].sort_values("behind")
        return next(iter(tried["ruled_out"]), "")
