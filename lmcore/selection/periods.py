"""The periods that a season might have."""

import pandas as pd

from lmcore.checks.periodicity import exact_period, repeating_periods
from lmcore.timeline.cycles import Cycle, calendar_cycles


def candidate_cycles(y: pd.Series) -> list[Cycle]:
    """The calendar's cycles, or else the values'; shortest first. None passes an exact repeat."""
    calendar, values = calendar_cycles(y.index), y.to_numpy(dtype=float)
    if period := exact_period(values):
        cycles: dict[float, Cycle] = {period: Cycle(period)}
        cycles |= {cycle.period: cycle for cycle in calendar}
        return [cycles[steps] for steps in sorted(cycles) if steps <= period]
    return calendar or [Cycle(period) for period in repeating_periods(values)]
