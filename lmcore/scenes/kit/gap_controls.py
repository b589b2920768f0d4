"""The controls for a gap pattern, alike on every page. Their keys are `gaps` and `gap_*`."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.gaps import patterns
from lmcore.gaps.labels import span_between, write_span
from lmcore.gaps.patterns import Pattern
from lmcore.scenes.kit.controls import Controls
from lmcore.timeline.series import time_label

_KINDS = {
    "none": "None added",
    "single": "One value",
    "block": "A block",
    "random": "At random",
    "periodic": "Periodic",
    "bursts": "Bursts",
    "ranges": "Typed ranges",
    "brush": "Dragged on the chart",
    "repeats": "Repeated values",
}
# What makes sense for a simulated series, on a page with no chart to drag on.
SIMULATED = ("none", "single", "block", "random", "periodic", "bursts", "ranges")
_LONGEST_RUN = 500  # a longer block is typed as a range


def choose_gaps(
    ask: Controls,
    times: pd.Index | int,
    default: str = "none",
    *,
    kinds: Sequence[str] = SIMULATED,
    share: float = 0.2,
    seeded: bool = True,
) -> Pattern:
    """For a series with this index or length.

    Without `seeded` there is no seed control, for a study that redraws the gaps itself.
    """
    index = pd.RangeIndex(times) if isinstance(times, int) else times
    ask.reset_when(str(index[0]), "gap_start", "gap_ranges")
    kind = ask.choice(
        "gaps",
        "Gaps",
        {kind: _KINDS[kind] for kind in kinds},
        default,
        help="Which values to remove. Gaps that the series already has stay.",
    )
    match kind:
        case "single":
            return patterns.Single(_start(ask, index, "Missing value at"))
        case "block":
            return _block(ask, index)
        case "random":
            return patterns.Random(_share(ask, share), _seed(ask, seeded))
        case "periodic":
            return _periodic(ask)
        case "bursts":
            return patterns.Bursts(_share(ask, share), _burst_length(ask), _seed(ask, seeded))
        case "ranges" | "brush":
            return _ranges(ask, index)
        case "repeats":
            return patterns.Repeats()
    return patterns.Existing()


def brush(index: pd.Index) -> Callable[[Any, Any], dict[str, str]]:
    """For a chart over `index`: a dragged range becomes the gap. Offer the kind "brush" too."""

    def move_gap(first: Any, last: Any) -> dict[str, str]:
        span = span_between(first, last, index)
        return {"gaps": "brush", "gap_ranges": "" if span is None else write_span(span, index)}

    return move_gap


def is_brushing(ask: Controls) -> bool:
    """Whether `choose_gaps` was set to take its gap from a chart."""
    return ask.values.get("gaps") == "brush"


def code(pattern: Pattern) -> str:
    """The pattern as an expression for "Show the code"."""
    return f"lmcore.gaps.{pattern!r}"


def _start(ask: Controls, index: pd.Index, label: str) -> int:
    """A position, shown as the year itself where the series is counted in years."""
    n = len(index)
    counted = index.dtype.kind == "i" and index[-1] - index[0] == n - 1
    origin = int(index[0]) if counted else 0
    explanation = "Where the gap opens." + ("" if counted else " Time points count from 0.")
    chosen = ask.slider(
        "gap_start", label, origin, origin + n - 1, origin + n // 3, help=explanation
    )
    if not counted:
        ask.note(f"That is {time_label(index[chosen])}.")
    return chosen - origin


def _block(ask: Controls, index: pd.Index) -> Pattern:
    n, start = len(index), _start(ask, index, "Gap start")
    length = ask.slider(
        "gap_length",
        "Gap length",
        1,
        min(n, _LONGEST_RUN),
        min(max(n // 6, 1), 50),
        help="How many values in a row are missing. The gap stops at the end of the series.",
    )
    return patterns.Block(start, min(length, n - start))


def _periodic(ask: Controls) -> Pattern:
    period = ask.slider(
        "gap_period", "Period", 2, 60, 7, help="The gaps return after this many time points."
    )
    explanation = "Missing at the end of each period: 2 in 7 are a week's weekend."
    length = ask.slider("gap_each", "Missing in each", 1, period - 1, 2, help=explanation)
    return patterns.Periodic(period, length)


def _share(ask: Controls, default: float) -> float:
    explanation = "The percentage of all time points that is removed."
    percent = ask.slider(
        "gap_percent",
        "Share missing",
        0,
        99,
        round(100 * default),
        help=explanation,
        format="%d%%",
    )
    return percent / 100


def _burst_length(ask: Controls) -> int:
    explanation = "The average number of values missing in a row."
    return ask.slider("gap_burst", "Mean burst length", 1, 100, 8, help=explanation)


def _seed(ask: Controls, shown: bool) -> int:
    explanation = "Another number puts the gaps in other places."
    return ask.number("gap_seed", "Gap seed", 0, 10**6, 1, help=explanation) if shown else 1


def _ranges(ask: Controls, index: pd.Index) -> Pattern:
    n = len(index)
    example = ", ".join(write_span((first, first + n // 15), index) for first in (n // 4, n // 2))
    text = ask.text(
        "gap_ranges",
        "Missing ranges",
        example,
        help="Times, or ranges with both ends included, separated by commas. In a dated series a "
        "month (1980-03) or a year stands for all of it.",
    )
    try:
        return patterns.Ranges.parse(text, index)
    except InputError as error:
        ask.complain(str(error))
        return patterns.Existing()
