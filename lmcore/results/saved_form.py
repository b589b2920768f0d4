"""A fit as a versioned JSON document. The format is public: see docs/saved-fits.md."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation.averaging import Ensemble
from lmcore.results.choice import Choice
from lmcore.results.fitted import Fitted
from lmcore.results.saved_index import Document, read_index, write_index, write_label
from lmcore.terms.ar_options import ArOptions
from lmcore.terms.spec import TERMS
from lmcore.terms.term import Term

FORMAT = "lmcore-fit"
VERSION = 2

DAMAGE = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
_NOT_FINITE = {None: math.nan, "inf": math.inf, "-inf": -math.inf}


def to_json(fit: Fitted, warnings: Sequence[str]) -> str:
    """The fit with its data, to the last digit."""
    regressors = () if fit.exog is None else fit.exog.items()
    document = {
        "format": FORMAT,
        "version": VERSION,
        "spec": write_keywords(fit.spec.arguments()),
        "params": fit.params.to_dict(),
        "cov": [write_numbers(row) for row in fit.cov.to_numpy()],
        "loglike": fit.loglike,
        "warnings": list(warnings),
        "notes": list(fit.notes),
        "other_reading": fit.other_reading,
        "choice": fit.choice and _write_choice(fit.choice),
        "ensemble": fit.ensemble and _write_ensemble(fit.ensemble),
        "name": write_label(fit.series.name),
        "origin": fit.origin,
        "span": fit.span,
        "index": _checked_index(fit.series.index),
        "values": write_numbers(fit.series),
        "exog": [{"name": name, "values": write_numbers(column)} for name, column in regressors],
    }
    fields = (
        f'"{key}": {json.dumps(value, allow_nan=False, default=np.generic.item)}'
        for key, value in document.items()
    )
    return "{\n" + ",\n".join(fields) + "\n}\n"


def write_keywords(keywords: Mapping[str, Any]) -> Document:
    """Keywords of `lmcore.fit`. A term becomes its fields and its kind."""

    def plain(value: Any) -> Any:
        if isinstance(value, Term):
            if TERMS.get(value.kind) is not type(value):
                raise InputError(
                    f"{value!r} is not a registered kind of term, so it cannot be saved."
                )
            return {"kind": value.kind} | asdict(value)
        if isinstance(value, list | tuple | range | np.ndarray):
            return [plain(part) for part in value]
        return asdict(value) if isinstance(value, ArOptions) else value

    return {name: plain(value) for name, value in keywords.items()}


def read_keywords(saved: Document) -> dict[str, Any]:
    def rich(value: Any) -> Any:
        if isinstance(value, dict):
            fields = dict(value)
            return TERMS[fields.pop("kind")](**fields) if "kind" in fields else ArOptions(**fields)
        return [rich(part) for part in value] if isinstance(value, list) else value

    return {name: rich(value) for name, value in saved.items()}


def write_numbers(values: ArrayLike) -> list[float | str | None]:
    numbers = np.asarray(values, dtype=float).tolist()
    return [x if math.isfinite(x) else None if math.isnan(x) else str(x) for x in numbers]


def read_numbers(saved: list[Any], field: str) -> Floats:
    try:
        return np.array([x if type(x) in (float, int) else _NOT_FINITE[x] for x in saved], float)
    except (KeyError, TypeError):
        raise ValueError(f"{field} must be a list of numbers") from None


def _write_ensemble(ensemble: Ensemble) -> Document:
    members = [
        member._asdict() | {"values": member.values.tolist(), "cov": member.cov.tolist()}
        for member in ensemble.members
    ]
    return {
        "limits": ensemble.limits,
        "df": ensemble.df,
        "members": members,
        "arma_errors": ensemble.arma_errors.tolist(),
    }


def _write_choice(choice: Choice) -> Document:
    search = choice.search
    columns = [
        {"name": name, "numbers": write_numbers(column)}
        if column.dtype.kind == "f"
        else {"name": name, "values": [write_label(cell) for cell in column]}
        for name, column in search.items()
    ]
    runners_up = [
        {
            "spec": write_keywords(one.spec.arguments()),
            "values": one.values.tolist(),
            "weight": one.weight,
        }
        for one in choice.runners_up
    ]
    return {
        "runners_up": runners_up,
        "hedges": asdict(choice.hedges),
        "reasons": list(choice.reasons),
        "held": write_keywords(choice.held),
        "search": {"index": write_index(search.index), "rows": len(search), "columns": columns},
    }


def _checked_index(index: pd.Index) -> Document:
    """Refuse now an exotic calendar that would not load again later."""
    saved = write_index(index)
    try:
        same = "frequency" not in saved or (read_index(saved, len(index)) == index).all()
        json.dumps(saved.get("frequency"))
    except DAMAGE:
        same = False
    if not same:
        raise InputError(f"The calendar {index.freq!r} cannot be saved. Fit with a plainer index.")
    return saved
