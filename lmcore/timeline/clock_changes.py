"""Local times that stand where clocks are put forward or back, in a file that names no zone."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags

# One for each widely used set of rules; others change on the same night.
_ZONES = (
    *("America/New_York", "America/Mexico_City", "America/Santiago", "America/Sao_Paulo"),
    *("Europe/Berlin", "Europe/London", "Asia/Jerusalem", "Australia/Sydney", "Pacific/Auckland"),
)
_SLACK = pd.Timedelta(hours=2)  # neighbours change at other hours, and an hour may bear its end


def at_clock_change(times: pd.DatetimeIndex, *, back: bool) -> Flags:
    """Which times lie where clocks go back, or forward, by the one set of rules that suits most."""
    best = np.zeros(len(times), dtype=bool)
    near = np.flatnonzero((times.hour <= 4) | (times.hour == 23))
    near = near[(times.year[near] > 1900) & (times.year[near] < 2200)]
    for zone in map(ZoneInfo, _ZONES if near.size else ()):
        before, after = (_offsets(times[near] + shift, zone) for shift in (-_SLACK, _SLACK))
        changes = after < before if back else after > before
        if changes.sum() > best.sum():
            best[:], best[near] = False, changes
    return best


def _offsets(wall: pd.DatetimeIndex, zone: ZoneInfo) -> pd.TimedeltaIndex:
    summer = np.ones(len(wall), dtype=bool)
    placed = wall.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")
    return placed.tz_localize(None) - placed.tz_convert(None)
