"""Where a comparison of models answers otherwise than the estimators that assume none."""

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.forecasting.choice import FRACTIONAL, UNIT_ROOT
from lmcore.results.fit import Fit, internals
from lmcore.results.verdict import in_words
from lmcore.selection.automatic import auto_fit

_LATEST = 5_000  # time points, which bounds the cost


def dissent(finding: str, series: pd.Series) -> str:
    """What `auto_fit` concludes and why that differs from the `finding`; empty if it does not."""
    series = series.loc[: series.last_valid_index()]
    try:
        fit = auto_fit(series.iloc[-_LATEST:])
    except InputError:  # then it has no verdict to differ from
        return ""
    if not (difference := _difference(finding, fit)):
        return ""
    where = f" on the last {_LATEST:,} values" * (len(series) > _LATEST)
    return f"However, auto_fit{where} {difference}"


def _difference(finding: str, fit: Fit) -> str:
    choice = internals(fit).choice
    rivals = [one for one in (choice.explanations if choice else ()) if one.kind != FRACTIONAL]
    if not rivals:
        return ""
    rival, (lower, upper) = in_words(rivals[0]), fit.conf_int().loc["d"]
    if fit.conclusion == "fractional":
        agreeing = {
            "long": upper > 0 and lower < 1,
            "antipersistent": lower < 0,
            "nonstationary": upper > 0.5,
            "unclear": True,
        }
        if agreeing.get(finding):
            return ""
        return (
            f"concludes that d is fractional, at {fit.params['d']:z.2f}. It draws on every "
            f"frequency and not just the lowest, and {_allowing_for(fit)}."
        )
    wanders = rivals[0].kind == UNIT_ROOT
    if finding in ("doubtful", "unclear") or finding == ("nonstationary" if wanders else "none"):
        return ""
    if fit.conclusion == "undecided":
        return (
            f"cannot tell fractional memory from {rival}. It compares whole models, whereas these "
            "estimates test only whether d is 0, at frequencies where the two look alike."
        )
    return (
        f"finds that {rival} explains the series better than a fractional d. It compares whole "
        "models, whereas these estimates take any pattern at the lowest frequencies for d."
    )


def _allowing_for(fit: Fit) -> str:
    spec = fit.spec
    parts = {
        "a transform": spec.transform,
        "a trend": spec.trend.is_sloped,
        "a season": spec.seasons,
        "short memory": spec.p + spec.q,
        "shifts or outliers": spec.events,
        "heavy tails": spec.shocks != "normal",
        "noise": spec.noise,
    }
    if found := [name for name, is_there in parts.items() if is_there]:
        return f"allows for {' and '.join(found)}"
    return "so is more precise if its model is right"
