"""Curves that follow from a model alone, with no data. See docs/gaps.md."""

from lmcore.theory.decay import (
    decay_curves,
    equivalent_sample_size,
    mean_variance,
    short_memory_twin,
)
from lmcore.theory.disturbance import Disturbance, expected_acf
from lmcore.theory.paths import sample_forecast
from lmcore.theory.prediction_error import mspe_curves
from lmcore.theory.theorems import (
    gap_bound,
    rate_after_gap,
    rate_at_start,
    rate_inside_gap,
    single_gap,
    without_jump,
)
from lmcore.theory.truncation import truncation_cost

__all__ = [
    "Disturbance",
    "decay_curves",
    "equivalent_sample_size",
    "expected_acf",
    "gap_bound",
    "mean_variance",
    "mspe_curves",
    "rate_after_gap",
    "rate_at_start",
    "rate_inside_gap",
    "sample_forecast",
    "short_memory_twin",
    "single_gap",
    "truncation_cost",
    "without_jump",
]
