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


@dataclass(frozen=True, eq=False)
class Choice:
    search: pd.DataFrame  # a row for each candidate; numbers, flags and text only
    reasons: tuple[str, ...]
    held: dict[str, Any] = field(default_factory=dict)  # the keywords that were passed
    runners_up: tuple[RunnerUp, ...] = ()
