"""The controls that state a model by hand. They follow the visitor from Fit to Missing data."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import controls, model_controls, part_controls, season_controls, settings
from lmcore.dashboard.kit.binding import remember
from lmcore.estimation.estimators import METHODS
from lmcore.terms.lags import Order
from lmcore.terms.spec import DEFAULT_TRUNCATION, Diff, Spec

# The shipped CO2 with a model that leaves nothing in its residuals, for a preset on either page.
CO2: dict[str, Any] = {"series": "co2", "p": 4, "trend": "linear", "method": "reml"}
CO2 |= {"seasons": "year", "harmonics_year": 4}

_TRANSFORMS = {
    "none": "None",
    "log": "Log",
    "log1p": "Log of 1 + y",
    "logit": "Logit, between the bounds",
    "power": "Box-Cox power",
    "difference": "Difference",
    "log_return": "Log return",
}
_TRENDS = {
    "mean": "A mean, or a drift if d ≥ 0.5",
    "zero": "None: about zero",
    "level": "A level, never a drift",
    "linear": "A straight line",
    "bent": "A line that bends for the last third",
}
_MEMORY = {
    "auto": "Estimate d",
    "stationary": "Estimate d below 0.5",
    "integrated": "Estimate d from 0.5 to 1.5",
    "fixed": "Hold d fixed",
}
_DIFF: dict[str, Diff] = {"auto": "auto", "stationary": 0, "integrated": 1}
_LARGEST_ORDER = 12
_STATING = {"p", "q", "p_lags", "q_lags", "transform", "trend", "seasons", "method", "memory"}
_STATING |= {"shifts", "outliers", "shocks", "noise"}
_DISTURBANCES, _KNOWNS = "Shifts, outliers and shocks", "Bounds and holidays"


def is_automatic(on_switch: Callable[[], None]) -> bool:
    """Draw the switch. An address that does not name it means the model that the controls state."""
    mode = controls.choice(
        "model",
        "Model",
        {"auto": "Automatic", "manual": "By hand"},
        "manual",
        help="*Automatic* chooses the transform, trend, seasons and orders, and says why. "
        "*By hand* starts from that choice.",
        style="buttons",
        shared=True,
        on_pick=on_switch,
    )
    return mode == "auto"


def make_automatic() -> None:
    """From the callback of whatever brings a new series."""
    remember("model", "auto", shared=True)


def is_awaited() -> bool:
    """Whether a link has stated a model, and waits for the series to fit it to."""
    return not _STATING.isdisjoint(settings.current().pending)


def choose_spec(index: pd.Index, usual_transform: str, methods: Sequence[str]) -> Spec:
    """For a series with this index. Call it in `with st.sidebar`."""
    left, right = st.columns(2)
    orders = range(_LARGEST_ORDER + 1)
    with left:
        p = controls.choice("p", "AR order p", orders, help=model_controls.P_HELP, shared=True)
    with right:
        q = controls.choice("q", "MA order q", orders, help=model_controls.Q_HELP, shared=True)
    # Every control is drawn before any is refused, so that the one at fault can be mended.
    terms = st.expander("Transform, trend and seasons", expanded=_has_had("seasons"))
    with st.expander(_DISTURBANCES, expanded=_has_had("shifts", "outliers", "noise")):
        typed = part_controls.ask_disturbances(index)
    typed |= _ask_knowns(index)
    with st.expander("Method, d and further lags"):
        options = _choose_method(methods) | _choose_memory()
        further = [_choose_lags(key, side) for key, side in (("p_lags", "AR"), ("q_lags", "MA"))]
    with terms:
        options["transform"] = _choose_transform(usual_transform)
        options["trend"] = _choose_trend()
        options["season"] = season_controls.choose_seasons(index)
    options |= part_controls.keywords(typed)
    return Spec.of(_joined(p, further[0]), _joined(q, further[1]), **options)


def choose_held(index: pd.Index) -> dict[str, Any]:
    """The keywords that an automatic model takes from the visitor. Call it in `with st.sidebar`."""
    seeks_events = controls.toggle(
        "events",
        "Look for shifts and outliers",
        True,
        help="Switch it off to see what d becomes when it has to explain them too.",
        shared=True,
    )
    return part_controls.keywords(_ask_knowns(index)) | ({} if seeks_events else {"events": False})


def settings_of(spec: Spec, index: pd.Index) -> dict[str, Any]:
    """The values, by key, at which `choose_spec` gives this model."""
    kind = spec.transform.kind
    values: dict[str, Any] = {"model": "manual", "method": spec.method}
    values["trend"] = spec.trend.form or "mean"
    values |= {"transform": kind} if kind in _TRANSFORMS else {"transform": "power", "power": kind}
    for name, lags in (("p", spec.lags.ar), ("q", spec.lags.ma)):
        order = sum(lag == k <= _LARGEST_ORDER for k, lag in enumerate(lags, 1))
        values |= {name: order, f"{name}_lags": ", ".join(map(str, lags[order:]))}
    if spec.d is None:
        values["memory"] = next(name for name, diff in _DIFF.items() if diff == spec.diff)
    else:
        values |= {"memory": "fixed", "d": spec.d}
    if spec.m is not None:
        values["m"] = spec.m
    return (
        values | part_controls.settings_of(spec) | season_controls.settings_of(spec.seasons, index)
    )


def _ask_knowns(index: pd.Index) -> dict[str, Any]:
    with st.expander(_KNOWNS, expanded=_has_had("lower", "upper", "holidays")):
        return part_controls.ask_knowns(index)


def _has_had(*keys: str) -> bool:
    """Once true it stays so, or a box would shut as the last of its terms is taken out."""
    if any(map(settings.current().pending.get, keys)):
        st.session_state[f"_had_{keys[0]}"] = True
    return f"_had_{keys[0]}" in st.session_state


def _choose_transform(usual: str) -> str | float:
    kind = controls.choice(
        "transform",
        "Transform",
        _TRANSFORMS,
        usual,
        help="The scale of the model; forecasts come back in the data's units. A log suits swings "
        "that grow with the level, a log of 1 + y or a power also takes zeros, and a log return "
        "suits prices. The logit suits a share, and needs both bounds.",
        shared=True,
    )
    if kind != "power":
        return kind
    explanation = "0.5 is the square root, 0 the log, and 1 leaves the shape as it is."
    return controls.number("power", "Power λ", -3.0, 3.0, 0.5, 0.05, help=explanation, shared=True)


def _choose_trend() -> str | None:
    explanation = "What the series moves about. A trend that is left out is mistaken for memory."
    trend = controls.choice("trend", "Trend", _TRENDS, help=explanation, shared=True)
    return None if trend == "mean" else trend


def _choose_method(methods: Sequence[str]) -> dict[str, Any]:
    method = controls.choice(
        "method",
        "Method",
        {name: _method_title(name) for name in methods},
        help="The restricted likelihood gives intervals that allow for the error of the estimates. "
        "The other methods take the estimates as known.",
        shared=True,
    )
    truncated = method == "truncated"
    m = model_controls.m_slider() if truncated else DEFAULT_TRUNCATION
    return {"method": method, "m": m}


def _method_title(name: str) -> str:
    """With the name that warnings and code call it by, unless the title shows that."""
    title = METHODS[name].removeprefix("a ")
    is_named = title.lower().startswith(name.partition("_")[0])
    return title[0].upper() + title[1:] + f" ({name})" * (not is_named)


def _choose_memory() -> dict[str, Any]:
    explanation = "By default the data decide on which side of 0.5 d lies."
    memory = controls.choice("memory", "Memory", _MEMORY, help=explanation, shared=True)
    if memory != "fixed":
        return {"diff": _DIFF[memory]}
    explanation = "0 gives plain ARMA, 1 ARIMA."
    d = controls.slider("d", "Fixed d", -0.49, 1.49, 0.0, 0.01, help=explanation, shared=True)
    return {"d": d}


def _choose_lags(key: str, side: str) -> str:
    return controls.text(
        key,
        f"Further {side} lags",
        help="Single lags beyond the order, with those between left out: order 1 and lag 12 give "
        "two coefficients.",
        placeholder="such as 12, 24",
        shared=True,
    )


def _joined(order: int, typed: str) -> Order:
    words = [word for word in re.split(r"[\s,;]+", typed) if word]
    for word in words:
        if not (word.isascii() and word.isdigit()):
            raise InputError(f"Further lags are whole numbers, such as 12, 24, not {word!r}.")
    return sorted({*range(1, order + 1), *map(int, words)})
