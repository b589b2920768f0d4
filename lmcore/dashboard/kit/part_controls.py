"""The controls of a model's shifts, outliers, shocks, noise, bounds and holidays."""

from typing import Any

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import controls
from lmcore.terms.events import Outlier, Shift
from lmcore.terms.holidays import Holidays
from lmcore.terms.spec import Spec
from lmcore.terms.typed_events import typed_events
from lmcore.timeline.cycles import has_days
from lmcore.timeline.labels import label_at

OF_ONE_SERIES = ("shifts", "outliers", "lower", "upper", "holidays")  # a new series clears them
_SHOCKS = {"normal": "Normal", "t": "Heavy tails (t)", "volatile": "Heavy tails, moving scale"}


def ask_disturbances(index: pd.Index) -> dict[str, Any]:
    """As typed, for `keywords`."""
    one, later = (label_at(index, len(index) * k // 5) for k in (2, 3))
    return {
        "shifts": controls.text(
            "shifts",
            "Shifts",
            help="The first time at each new level, separated by commas. On Fit, a click on the "
            "forecast's chart adds one too.",
            placeholder=f"such as {one}",
            shared=True,
        ),
        "outliers": controls.text(
            "outliers",
            "Outliers",
            help="Times, or runs of them such as *A to B*, that the model is not to learn from. "
            "They stay in the data and the charts.",
            placeholder=f"such as {later}",
            shared=True,
        ),
        "shocks": controls.choice(
            "shocks",
            "Shocks",
            _SHOCKS,
            help="Heavy tails allow for a huge shock now and then. A moving scale also follows "
            "calm and turbulent spells, and so do the intervals.",
            shared=True,
        ),
        "noise": controls.toggle(
            "noise",
            "Added noise",
            help="The series is a signal plus white noise, such as errors of measurement. Left "
            "out, noise pulls d towards 0.",
            shared=True,
        ),
    }


def ask_knowns(index: pd.Index) -> dict[str, Any]:
    """What no search could tell from the values. As typed, for `keywords`."""
    typed = {
        side: controls.text(
            side,
            f"{side.capitalize()} bound",
            help=f"Forecasts and filled values never go {beyond} it.",
            placeholder=f"such as {example}",
            shared=True,
        )
        for side, beyond, example in (("lower", "below", 0), ("upper", "above", 100))
    }
    if has_days(index):
        typed["holidays"] = controls.text(
            "holidays",
            "Public holidays",
            help="A country's two-letter code, or a region's. Each holiday gets its own effect.",
            placeholder="such as US or DE-BY",
            shared=True,
        )
    return typed


def keywords(typed: dict[str, Any]) -> dict[str, Any]:
    """Of `lmcore.fit`, without defaults. Call it once every control is drawn, as it may refuse."""
    terms = [
        *typed_events([typed.get("shifts", "")], [typed.get("outliers", "")]),
        *map(Holidays, typed.get("holidays", "").replace(",", " ").split()),
    ]
    bounds = _bound(typed["lower"]), _bound(typed["upper"])
    found: dict[str, Any] = {name: typed[name] for name in ("shocks", "noise") if name in typed}
    if terms:
        found["terms"] = terms
    return found if bounds == (None, None) else found | {"bounds": bounds}


def settings_of(spec: Spec) -> dict[str, Any]:
    """The values, by key, at which the controls give these parts."""
    lower, upper = ("" if end is None else f"{end:.15g}" for end in spec.transform.bounds)
    return {
        "shifts": ", ".join(str(one.at) for one in spec.terms if isinstance(one, Shift)),
        "outliers": ", ".join(one.when for one in spec.terms if isinstance(one, Outlier)),
        "holidays": ", ".join(one.country for one in spec.terms if isinstance(one, Holidays)),
        "shocks": spec.shocks,
        "noise": spec.noise,
        "lower": lower,
        "upper": upper,
    }


def _bound(text: str) -> float | None:
    try:
        return float(text.replace("−", "-")) if text.strip() else None
    except ValueError:
        raise InputError(f"A bound is a number, such as 0 or 100, not {text!r}.") from None
