"""The levels of a forecast's intervals, and the total over its horizon."""

import math
import re

import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.forecasting.totals import forecast_total
from lmcore.plots.drawing import marks
from lmcore.plots.figures.forecast import LEVELS
from lmcore.results.fit import Fit, internals
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.text import rounded

_MOST = 5


def choose(ask: Controls) -> list[float]:
    """In rising order."""
    typed = ask.text(
        "levels",
        "Intervals (%)",
        ", ".join(f"{100 * level:g}" for level in LEVELS),
        help="The coverage of each band of the fan, and of the limits in the table.",
    )
    try:
        percents = sorted({float(word) for word in re.split(r"[\s,;%]+", typed) if word})
    except ValueError:
        percents = []
    if 0 < len(percents) <= _MOST and all(1 <= percent <= 99.99 for percent in percents):
        return [round(percent / 100, 6) for percent in percents]
    ask.complain(f"The intervals are up to {_MOST} percentages from 1 to 99.99, such as 80, 95.")
    return list(LEVELS)


def last_forecast(table: pd.DataFrame, level: float) -> str:
    values = marks.centre(table).iloc[-1], table["lower"].iloc[-1], table["upper"].iloc[-1]
    centre, lower, upper = (rounded(value, values[0] - values[1]) for value in values)
    return f"**{centre}**, with a {100 * level:g}% interval from {lower} to {upper}"


def total(fit: Fit, steps: int, exog: Floats | None, level: float) -> pd.Series:
    """Without the Python warning on a far horizon, which the scene has as a sentence."""
    return forecast_total(internals(fit), internals(fit).future(steps, exog), level)


def total_sentence(found: pd.Series, each: pd.DataFrame, level: float) -> str:
    sentence = f"Sum of the {len(each):,} steps: {last_forecast(found.to_frame().T, level)}."
    ratio = found["se"] / math.hypot(*each["se"])
    if len(each) > 1 and math.isfinite(ratio):
        sentence += f" Its standard error is {ratio:.1f} times what independent errors would give."
    return sentence
