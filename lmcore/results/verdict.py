"""What a fit says of long memory, in a sentence or two."""

import numpy as np

from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.ranges import MIMIC_ROOT, real_roots
from lmcore.forecasting import choice as kinds
from lmcore.forecasting.choice import Explanation
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.regions import region_of_d
from lmcore.terms.events import Shift


def verdict(fit: Fitted) -> str:
    d, named = fit.params.d, fit.params.named
    if fit.spec.d is not None:
        return f"d is held at {d:g}: {_meaning(fit, named, d, d)}."
    pieces = region_of_d(fit, 0.95)
    lower, upper = min(pieces, key=lambda piece: max(piece[0] - d, d - piece[1]))
    lower, upper = min(lower, d), max(upper, d)
    estimate = f"d = {d:z.2f}, 95% interval {lower:z.2f} to {upper:z.2f}"
    sentence = _in_view_of_rivals(fit, estimate, _meaning(fit, named, lower, upper))
    if (other := fit.other_peak) is not None:
        stated = ", ".join(f"{name} = {value:.2f}" for name, value in other.items())
        sentence += (
            f" The data cannot tell this from a second peak of the likelihood, {stated}: "
            f"{_meaning(fit, other, other['d'] - 0.1, other['d'] + 0.1)}."
        )
    if elsewhere := [f"{a:z.2f} to {b:z.2f}" for a, b in pieces if b < lower or a > upper]:
        sentence += f" The 95% region for d also holds {' and '.join(elsewhere)}."
    return sentence


def in_words(explanation: Explanation) -> str:
    """As the subject of a sentence, in the singular."""
    spec = explanation.params.spec
    if explanation.kind == kinds.SHIFTS:
        times = [term.at for term in spec.events if isinstance(term, Shift)]
        line = "a trend" if spec.trend.is_sloped else "a level"
        if len(times) > 3:
            return f"{line} that shifts {len(times)} times"
        *earlier, last = map(str, times)
        is_long = len(last) in (4, 7) and last[:2] in map(str, range(10, 22))  # a year or a month
        when = (
            f"{'in' if is_long else 'at'} {' and '.join(filter(None, [', '.join(earlier), last]))}"
        )
        is_plain = not (earlier or spec.trend.is_sloped)
        return f"a shift {when}" if is_plain else f"{line} that shifts {when}"
    if explanation.kind == kinds.SHORT:
        return "short memory" if spec.factors or spec.differences(0) else "white noise"
    if explanation.kind == kinds.UNIT_ROOT:
        return "a unit root" if spec.shape_names[1:] else "a random walk"
    return "a trend" if explanation.kind == kinds.TREND else explanation.kind


def _in_view_of_rivals(fit: Fitted, estimate: str, meaning: str) -> str:
    if fit.choice is None or fit.choice.conclusion is None:
        return f"{estimate}: {meaning}."
    whole = [one for one in fit.choice.explanations if one.kind != kinds.FRACTIONAL]
    if not whole:
        return f"{estimate}: {meaning}."
    rival = in_words(whole[0])
    if fit.choice.conclusion == "fractional":
        return f"{estimate}: {meaning}. No other explanation does as well; the nearest is {rival}."
    if fit.choice.conclusion == "whole":
        return f"Long memory is not needed: {rival} explains the series as well. {estimate}."
    return f"The data cannot tell fractional memory from {rival}. If it is fractional, {estimate}."


def _meaning(fit: Fitted, params: dict[str, float], lower: float, upper: float) -> str:
    space = ParameterSpace(fit.spec.factors)
    ar_root, ma_root = real_roots(space, np.array([params[name] for name in space.names]))
    if ar_root > MIMIC_ROOT and lower < 0 and upper < 0.5:
        return "stationary, with its persistence in an AR root near 1 and not in d"
    if ma_root > MIMIC_ROOT and params["d"] > 1:
        return (
            "an MA root near 1 all but undoes a difference, so the series behaves as if d were "
            f"{params['d'] - 1:.2f}"
        )
    if lower == upper == 0:
        return "short memory only"
    if upper < 0:
        return "antipersistence, in which a rise tends to be undone"
    if lower <= 0:
        if upper > 0.6:
            return "the data leave open anything from short memory to nonstationarity"
        return "no clear evidence of long memory"
    if upper < 0.5:
        return "stationary long memory"
    if lower < 0.5 and upper > 1:
        return "the data leave open anything from stationary long memory to a random walk"
    if lower < 0.5:
        wide = fit.ensemble is not None and upper - lower > 0.3
        return "long memory, " + (
            "which may be nonstationary" if wide else "at the edge of stationarity"
        )
    if upper < 1:
        return "nonstationary, though shocks still fade in the end"
    if lower <= 1:
        return "nonstationary, like a random walk (d = 1), whose shocks never fade"
    return "nonstationary, with long memory in the changes themselves"
