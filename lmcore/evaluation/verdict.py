"""The answer to "does long memory help here?", in words."""

import pandas as pd

from lmcore.evaluation import rivals
from lmcore.evaluation.scores import holm

_SIGNIFICANCE = 0.05
_MEASURES = {"absolute": "mean absolute", "squared": "root mean square"}
_SIMPLE = {
    rivals.HAR: "HAR",
    rivals.SEASONAL_NAIVE: "the seasonal naive forecast",
    rivals.NAIVE: "the naive forecast",
}


def on_long_memory(tests: pd.DataFrame, fits: pd.DataFrame, loss: str, *, saw_memory: bool) -> str:
    entered = tests.index.unique("rival")
    if rivals.FRACTIONAL_D in entered:
        against = tests.loc[rivals.FRACTIONAL_D]
        ratios = 1 / against["ratio"]
    elif rivals.WHOLE_D not in entered:
        return "Whether long memory helps was not tested: there is no rival with another d."
    elif fits.loc[rivals.MODEL, "d"].isin((0, 1)).all():
        return "Long memory plays no part here: the model chosen from the training data has none."
    else:
        against = tests.loc[rivals.WHOLE_D]
        ratios = against["ratio"]

    sizes = (
        f"the {_MEASURES[loss]} error with a fractional d is {_by_horizon(ratios)}"
        " than with a whole-number d"
    )
    p_values = holm(against["p_value"])
    if p_values.isna().all():
        return f"Too few forecasts to tell whether long memory helps: {sizes}."
    # Among mostly equal values a few others decide the test, which is too little to go on alone.
    if loss == "squared" and not saw_memory:
        return f"Long memory makes no clear difference here: {sizes}, and d could be whole."
    clear = p_values < _SIGNIFICANCE
    better, worse = ratios.index[clear & (ratios < 1)], ratios.index[clear & (ratios > 1)]
    if better.empty and worse.empty:
        return (
            f"Long memory makes no clear difference here: {sizes}, which could be chance "
            f"({_p(p_values.min())})."
        )
    if worse.empty or better.empty:
        where = "here" if clear.all() else f"at {_horizons(ratios.index[clear])}"
        answer = f"{'helps' if worse.empty else 'hurts'} {where}"
    else:
        answer = f"helps at {_horizons(better)} and hurts at {_horizons(worse)}"
    return f"Long memory {answer}: {sizes} ({_p(p_values[clear].max())})."


def on_simple_rivals(tests: pd.DataFrame) -> str:
    """Beating a whole-number d is worth little if the last value does better still."""
    entered = [name for name in _SIMPLE if name in tests.index.unique("rival")]
    if not entered:
        return ""
    ahead = []
    for name in entered:
        against = tests.loc[name]
        clear = (holm(against["p_value"]) < _SIGNIFICANCE) & (against["ratio"] > 1)
        if clear.any():
            ahead.append(f"{_SIMPLE[name]} at {_horizons(against.index[clear])}")
    if ahead:
        return f"The model is clearly beaten by {', and by '.join(ahead)}."
    ratios = tests.loc[entered, "ratio"]
    if (ratios < 1).all():
        return f"The model has smaller errors than {_joined([_SIMPLE[name] for name in entered])}."
    name, horizon = ratios.idxmax()
    return (
        f"No simple rival is clearly better, though {_SIMPLE[name]} has "
        f"{_change(1 / ratios.max())} errors at horizon {horizon}."
    )


def _by_horizon(ratios: pd.Series) -> str:
    """Of many horizons, the first, the middle and the last."""
    shown = ratios if len(ratios) <= 4 else ratios.iloc[[0, len(ratios) // 2, -1]]
    return _joined([f"{_change(ratio)} at horizon {k}" for k, ratio in shown.items()])


def _change(ratio: float) -> str:
    size = abs(ratio - 1)
    amount = "under 0.1%" if size < 0.0005 else f"{size:.1%}" if size < 0.0995 else f"{size:.0%}"
    return f"{amount} {'lower' if ratio <= 1 else 'higher'}"


def _horizons(horizons: pd.Index) -> str:
    if len(horizons) > 4:
        return f"{len(horizons)} horizons from {horizons[0]} to {horizons[-1]}"
    return f"horizon{'s' * (len(horizons) > 1)} {_joined(list(map(str, horizons)))}"


def _joined(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.{3 if value < 0.1 else 2}f}"
