"""Opening a saved fit, of this or any earlier version of the format."""

from __future__ import annotations

import json
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number, one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.estimation.averaging import Ensemble, Point
from lmcore.estimation.estimators import estimator_of
from lmcore.estimation.values import Parameters
from lmcore.forecasting.choice import Choice, Explanation, Hedges, Rival
from lmcore.forecasting.fitted import Fitted
from lmcore.model import Arfima
from lmcore.process.shocks import BOUNDS, SHOCKS
from lmcore.saving.index import Document, read_index, read_label, read_series_index
from lmcore.saving.migrations import up_to_date
from lmcore.saving.plain import (
    DAMAGE,
    FORMAT,
    VERSION,
    UnknownTermError,
    read_keywords,
    read_numbers,
)
from lmcore.terms.observations import Observations, observe
from lmcore.terms.spec import Spec


def opened(text: str | bytes) -> tuple[Fitted, tuple[str, ...]]:
    """The fit, and its warnings as they were saved."""
    document = _parse(text)
    try:
        document = up_to_date(document)
        return _build(document), _read_sentences(document, "warnings")
    except UnknownTermError:
        raise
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


def _build(saved: Document) -> Fitted:
    data = _read_data(saved, Spec.of(**read_keywords(saved["spec"])))
    spec = data.spec
    estimator_of(spec)
    diff = int(finite_number("d", saved["params"]["d"]) >= 0.5)
    names = spec.names(diff)
    if set(saved["params"]) != set(names):
        raise ValueError(f"params must have exactly {', '.join(names)}")
    if (saved["ensemble"] is None) == (spec.method == "reml"):
        raise ValueError("a fit has an ensemble exactly when its method is reml")
    params = Parameters.of(
        spec, {name: finite_number(name, saved["params"][name]) for name in names}
    )
    Arfima(params.d, params.process.ar, params.process.ma, params.sigma)  # refuses what is no model
    for name in SHOCKS[spec.shocks]:
        if not BOUNDS[name][0] - 1e-9 <= params.named[name] <= BOUNDS[name][1] + 1e-9:
            raise ValueError(f"{name} must lie within {BOUNDS[name]}")
    _ = data.values  # refuses what lies outside the transform
    other = saved["other_peak"]
    return Fitted(
        data,
        params,
        _read_covariance(saved["cov"], len(names)),
        finite_number("loglike", saved["loglike"]),
        _read_sentences(saved, "notes"),
        other and {name: finite_number(name, other[name]) for name in ("d", *spec.arma_names)},
        saved["ensemble"] and _read_ensemble(saved["ensemble"], spec, diff),
        saved["choice"] and _read_choice(saved["choice"], spec),
        bool(saved["choice"] and saved["choice"]["is_old"]),
    )


def _read_data(saved: Document, spec: Spec) -> Observations:
    values = read_numbers(saved["values"], "values")
    whole_number("The number of time points", len(values), 1, MAX_POINTS)
    index = read_series_index(saved["index"], len(values))
    series = pd.Series(values, index, name=read_label(saved["name"]))
    if series.nunique() < (2 if saved["version"] == 1 else 1):
        raise ValueError("the series has no variation")
    columns = {x["name"]: read_numbers(x["values"], "exog") for x in saved["exog"] or ()}
    data = observe(spec, series, pd.DataFrame(columns) if columns else None)
    origin = whole_number("origin", saved["origin"], -(2**53), 2**53)
    span = saved["span"] and whole_number("span", saved["span"], 1, MAX_POINTS)
    return Observations(data.spec, data.series, data.exog, origin, span, bool(saved["choice"]))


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
    spec, points = spec.with_explicit_trend(diff), []
    for member in saved["members"]:
        params = _read_values(member, spec)
        loglike, weight = (finite_number(key, member[key]) for key in ("loglike", "weight"))
        cov = _read_covariance(member["cov"], len(params.values))
        points.append(Point(params, cov, loglike, weight))
    weights = np.array([point.weight for point in points])
    if abs(weights.sum() - 1) > 1e-9 or weights.min() < 0:
        raise ValueError("the weights of the ensemble must add up to 1")
    low, high = (finite_number("Each limit of d", limit) for limit in saved["limits"])
    errors = [[finite_number("Each ARMA error", x) for x in row] for row in saved["arma_errors"]]
    shape = (len(spec.arma_names), len(points[weights.argmax()].cov))
    df = whole_number("df", saved["df"], 3)
    return Ensemble(spec, points, (low, high), df, np.reshape(errors, shape))


def _read_values(member: Document, spec: Spec) -> Parameters:
    params = Parameters(spec, np.array(_finite("Each member's value", member["values"])))
    if len(params.values) != len(params.names) or not -0.5 < params.d < 1.5:
        raise ValueError("a member of the ensemble is not of this model")
    return params


def _read_model(saved: Document, chosen: Spec) -> Parameters:
    spec = Spec.of(**read_keywords(saved["spec"])).with_regressors(chosen.regressors)
    return _read_values(saved, spec)


def _finite(name: str, numbers: list[Any]) -> tuple[float, ...]:
    return tuple(finite_number(name, number) for number in numbers)


def _read_hedges(saved: Document, chosen: Spec) -> Hedges:
    rivals = tuple(
        Rival(_read_model(x, chosen), finite_number("weight", x["weight"]), bool(x["skips_latest"]))
        for x in saved["rivals"]
    )
    weights = [rival.weight for rival in rivals]
    if sum(weights) >= 1 or min(weights, default=0) < 0:
        raise ValueError("the weights of the rivals must be positive, and less than 1 in all")
    names = "recency", "restraint", "recurrence"
    recency, restraint, recurrence = (finite_number(name, saved[name]) for name in names)
    if not (0 <= recency <= 1 and 0 <= recurrence <= 1 and restraint >= 0):
        raise ValueError("no hedge may be negative, and only the restraint may pass 1")
    outliers, shifts = (_finite("Each size", saved[name]) for name in ("outliers", "shifts"))
    floor, sparse = bool(saved["floor"]), bool(saved["sparse"])
    return Hedges(rivals, recency, restraint, outliers, shifts, recurrence, floor, sparse)


def _read_choice(saved: Document, chosen: Spec) -> Choice:
    search = saved["search"]
    columns = {
        x["name"]: read_numbers(x["numbers"], "search") if "numbers" in x else x["values"]
        for x in search["columns"]
    }
    table = pd.DataFrame(columns, read_index(search["index"], search["rows"]))
    explanations = tuple(
        Explanation(str(x["kind"]), _read_model(x, chosen), finite_number("behind", x["behind"]))
        for x in saved["explanations"]
    )
    one_of("is_old", saved["is_old"], (True, False))
    one_of("conclusion", saved["conclusion"], (None, "fractional", "whole", "undecided"))
    rows = (_finite("Each number of other_d", row) for row in saved["other_d"])
    other_d = tuple((d, se, behind) for d, se, behind in rows)
    reasons, held = _read_sentences(saved, "reasons"), read_keywords(saved["held"])
    hedges = _read_hedges(saved["hedges"], chosen)
    return Choice(table, reasons, held, hedges, explanations, saved["conclusion"], other_d)
