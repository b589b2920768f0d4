"""A document of each earlier version, as one of the next."""

from collections.abc import Callable
from typing import Any

from lmcore.base.checks import finite_number, one_of, whole_number
from lmcore.base.limits import MAX_ORDER
from lmcore.saving.index import Document
from lmcore.saving.plain import VERSION, read_keywords
from lmcore.terms.spec import Spec


def up_to_date(saved: Document) -> Document:
    """Its "version" stays the one that it was saved in."""
    for version in range(saved["version"], VERSION):
        saved = _STEPS[version](saved)
    return saved


def _from_version_1(saved: Document) -> Document:
    """It had the model as loose fields, and knew only the range that d had ended in."""
    one_of("d_fixed", saved["d_fixed"], (True, False))
    spec = {order: whole_number(order, saved[order], 0, MAX_ORDER) for order in "pq"}
    d = finite_number("d", saved["params"]["d"])
    memory = {"d": d} if saved["d_fixed"] else {"diff": int(d >= 0.5)}
    method = {"method": saved["method"], "m": saved["m"]}
    absent = dict.fromkeys(("other_reading", "choice", "ensemble", "span"))
    return (
        saved | absent | {"spec": spec | memory | method, "notes": saved["warnings"], "origin": 0}
    )


def _from_version_2(saved: Document) -> Document:
    """Its runners-up and its fluke are rivals now, and it weighed no explanations."""
    saved = saved | {"other_peak": saved["other_reading"]}
    if saved["index"].get("zone"):
        saved = _in_elapsed_time(saved)
    if not (choice := saved["choice"]):
        return saved
    old = {"fluke": 0.0, "recency": 0.0, "restraint": 0.0} | choice.get("hedges", {})
    rivals = [one | {"skips_latest": False} for one in choice.get("runners_up", ())]
    if old["fluke"]:
        regressors = [column["name"] for column in saved["exog"] or ()]
        spec = Spec.of(**read_keywords(saved["spec"])).with_regressors(regressors)
        values = [saved["params"][name] for name in spec.names(int(saved["params"]["d"] >= 0.5))]
        own = {"spec": saved["spec"], "values": values}
        rivals.append(own | {"weight": old["fluke"], "skips_latest": True})
    hedges = old | {"rivals": rivals, "outliers": [], "shifts": [], "recurrence": 0.0}
    hedges |= {"floor": False, "sparse": False}
    absent: Document = {"explanations": [], "conclusion": None, "other_d": []}
    return saved | {"choice": choice | absent | {"hedges": hedges, "is_old": True}}


def _in_elapsed_time(saved: Any) -> Any:
    """Its harmonics, and those of its runners-up, did not follow the local clock."""
    if isinstance(saved, list):
        return [_in_elapsed_time(part) for part in saved]
    if not isinstance(saved, dict):
        return saved
    if saved.get("kind") == "season" and saved.get("harmonics"):
        return saved | {"kind": "elapsed_season"}
    return {name: x if name == "held" else _in_elapsed_time(x) for name, x in saved.items()}


_STEPS: dict[int, Callable[[Document], Document]] = {1: _from_version_1, 2: _from_version_2}
