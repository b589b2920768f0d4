"""Gap patterns, and what gaps do to estimates, forecasts and imputations. See docs/gaps.md."""

from lmcore.applications.gaps.patterns import (
    Block,
    Bursts,
    Existing,
    Pattern,
    Periodic,
    Random,
    Ranges,
    Repeats,
    Single,
    gap_table,
)

__all__ = [
    "Block",
    "Bursts",
    "Existing",
    "Pattern",
    "Periodic",
    "Random",
    "Ranges",
    "Repeats",
    "Single",
    "gap_table",
]
