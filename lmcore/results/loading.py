"""Opening a saved fit, of this or any earlier version of the format."""

from __future__ import annotations

import json
from dataclasses import fields
from os import PathLike
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number, one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.files import expand
from lmcore.base.limits import MAX_ORDER, MAX_POINTS
from lmcore.estimation.averaging import Ensemble, Member
from lmcore.estimation.estimators import estimator_of
from lmcore.results.choice import Choice, Hedges, RunnerUp
from lmcore.results.fit import Fit
from lmcore.results.saved_form import DAMAGE, FORMAT, VERSION, read_keywords, read_numbers
from lmcore.results.saved_index import Document, read_index, read_label, read_series_index
from lmcore.terms.observations import Observations, observe
from lmcore.terms.spec import Spec


def load_fit(path: str | PathLike[str]) -> Fit:
    """Open a fit saved by `Fit.save`, by `lmcore fit --save` or from the Fit page.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    Fit
        Nothing is estimated again, and its forecasts are the same to the last digit.
    """
    try:
        return from_json(expand(path).read_bytes())
    except OSError as error:
        raise InputError(f"{str(path)[:200]} cannot be opened: {error.strerror}.") from None


def from_json(text: str | bytes) -> Fit:
    document = _parse(text)
    try:
        return _build(_from_version_1(document) if document["version"] == 1 else document)
    except KeyError as error:
        raise InputError(f"The saved fit is damaged: {error} is missing or unknown.") from None
    except DAMAGE as error:
        raise InputError(f"The saved fit is damaged: {str(error)[:200].rstrip('.')}.") from None


def _parse(text: str | bytes) -> Document:
    def refuse(constant: str) -> NoReturn:
        raise ValueError(f"it holds {constant}")

    try:
        document = json.loads(text, parse_constant=refuse)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not a saved fit: it is not valid JSON ({error}).") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'This is not a saved fit: it lacks "format": "{FORMAT}".')
    version = whole_number("The saved fit's version", document.get("version"), 1)
    if version > VERSION:
        raise InputError(
            f"The fit was saved in version {version} of the format, and this lmcore reads up to "
            f"version {VERSION}. Upgrade lmcore."
        )
    return document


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


def _build(saved: Document) -> Fit:
    spec, data = _read_data(saved, Spec.of(**read_keywords(saved["spec"])))
    estimator_of(spec)
    diff = int(finite_number("d", saved["params"]["d"]) >= 0.5)
    names = pd.Index(spec.names(diff))
    if set(saved["params"]) != set(names):
        raise ValueError(f"params must have exactly {', '.join(names)}")
    other = saved["other_reading"]
    if (saved["ensemble"] is None) == (spec.method == "reml"):
        raise ValueError("a fit has an ensemble exactly when its method is reml")
    fit = Fit(
        series=data.series,
        exog=data.exog,
        spec=spec,
        params=pd.Series([finite_number(name, saved["params"][name]) for name in names], names),
        cov=pd.DataFrame(_read_covariance(saved["cov"], len(names)), names, names),
        loglike=finite_number("loglike", saved["loglike"]),
        warnings=_read_sentences(saved, "warnings"),
        notes=_read_sentences(saved, "notes"),
        origin=whole_number("origin", saved["origin"], -(2**53), 2**53),
        span=saved["span"] and whole_number("span", saved["span"], 1, MAX_POINTS),
        other_reading=other and {n: finite_number(n, other[n]) for n in ("d", *spec.arma_names)},
        averaging=saved["ensemble"] and _read_ensemble(saved["ensemble"], spec, diff),
        choice=saved["choice"] and _read_choice(saved["choice"], spec),
    )
    _ = fit.model, fit.transformed  # refuses what makes no model, or lies outside the transform
    return fit


def _read_data(saved: Document, spec: Spec) -> tuple[Spec, Observations]:
    values = read_numbers(saved["values"], "values")
    whole_number("The number of time points", len(values), 1, MAX_POINTS)
    index = read_series_index(saved["index"], len(values))
    series = pd.Series(values, index, name=read_label(saved["name"]))
    if series.nunique() < (2 if saved["version"] == 1 else 1):
        raise ValueError("the series has no variation")
    columns = {x["name"]: read_numbers(x["values"], "exog") for x in saved["exog"] or ()}
    return observe(spec, series, pd.DataFrame(columns) if columns else None)


def _read_sentences(saved: Document, key: str) -> tuple[str, ...]:
    if not isinstance(saved[key], list):
        raise TypeError(f"{key} must be a list")
    return tuple(str(sentence) for sentence in saved[key])


def _read_covariance(rows: list[Any], size: int) -> Floats:
    if [len(row) for row in rows] != [size] * size:
        raise ValueError(f"cov must have {size} rows of {size} numbers")
    cov = np.array([read_numbers(row, "cov") for row in rows])
    if (np.diag(cov) < 0).any():
        raise ValueError("cov has a negative variance")
    return cov


def _read_ensemble(saved: Document, spec: Spec, diff: int) -> Ensemble:
    spec, members = spec.with_explicit_trend(diff), []
    for member in saved["members"]:
        values = _read_values(member, spec)
        loglike, weight = (finite_number(key, member[key]) for key in ("loglike", "weight"))
        members.append(
            Member(values, _read_covariance(member["cov"], len(values)), loglike, weight)
        )
    weights = np.array([member.weight for member in members])
    if abs(weights.sum() - 1) > 1e-9 or weights.min() < 0:
        raise ValueError("the weights of the ensemble must add up to 1")
    low, high = (finite_number("Each limit of d", limit) for limit in saved["limits"])
    errors = [[finite_number("Each ARMA error", x) for x in row] for row in saved["arma_errors"]]
    shape = (len(spec.arma_names), len(members[weights.argmax()].values))
    df = whole_number("df", saved["df"], 3)
    return Ensemble(spec, members, (low, high), df, np.reshape(errors, shape))


def _read_values(member: Document, spec: Spec) -> Floats:
    values = np.array([finite_number("Each member's value", x) for x in member["values"]])
    if len(values) != len(spec.names(int(values[0] >= 0.5))) or not -0.5 < values[0] < 1.5:
        raise ValueError("a member of the ensemble is not of this model")
    return values


def _read_runners_up(saved: list[Document], chosen: Spec, fluke: float) -> tuple[RunnerUp, ...]:
    found = []
    for one in saved:
        spec = Spec.of(**read_keywords(one["spec"])).with_regressors(chosen.regressors)
        weight = finite_number("weight", one["weight"])
        found.append(RunnerUp(spec, _read_values(one, spec), weight))
    weights = [one.weight for one in found]
    if sum(weights) + fluke >= 1 or min(weights, default=0) < 0:
        raise ValueError("the weights of the runners-up must be positive, and less than 1 in all")
    return tuple(found)


def _read_hedges(saved: Document) -> Hedges:
    hedges = Hedges(*(finite_number(one.name, saved[one.name]) for one in fields(Hedges)))
    if not (0 <= hedges.fluke <= 1 and 0 <= hedges.recency <= 1 and hedges.restraint >= 0):
        raise ValueError("no hedge may be negative, and only the restraint may pass 1")
    return hedges


def _read_choice(saved: Document, chosen: Spec) -> Choice:
    search = saved["search"]
    columns = {
        x["name"]: read_numbers(x["numbers"], "search") if "numbers" in x else x["values"]
        for x in search["columns"]
    }
    table = pd.DataFrame(columns, read_index(search["index"], search["rows"]))
    hedges = _read_hedges(saved["hedges"])
    runners_up = _read_runners_up(saved["runners_up"], chosen, hedges.fluke)
    reasons, held = _read_sentences(saved, "reasons"), read_keywords(saved["held"])
    return Choice(table, reasons, held, runners_up, hedges)
