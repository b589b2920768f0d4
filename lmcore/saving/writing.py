"""A fit as a versioned JSON document."""

import json
from collections.abc import Sequence
from dataclasses import fields

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.estimation.averaging import Ensemble
from lmcore.estimation.values import Parameters
from lmcore.forecasting.choice import Choice
from lmcore.forecasting.fitted import Fitted
from lmcore.saving.index import Document, read_index, write_index, write_label
from lmcore.saving.plain import DAMAGE, FORMAT, VERSION, write_keywords, write_numbers


def to_json(fit: Fitted, warnings: Sequence[str]) -> str:
    """The fit with its data, to the last digit."""
    data = fit.data
    regressors = () if data.exog is None else data.exog.items()
    document = {
        "format": FORMAT,
        "version": VERSION,
        "spec": write_keywords(fit.spec.arguments()),
        "params": fit.params.named,
        "cov": [write_numbers(row) for row in fit.cov],
        "loglike": fit.loglike,
        "warnings": list(warnings),
        "notes": list(fit.notes),
        "other_peak": fit.other_peak,
        "choice": fit.choice and _write_choice(fit.choice) | {"is_old": fit.has_old_choice},
        "ensemble": fit.ensemble and _write_ensemble(fit.ensemble),
        "name": write_label(data.series.name),
        "origin": data.origin,
        "span": data.span,
        "index": _checked_index(data.series.index),
        "values": write_numbers(data.series),
        "exog": [{"name": name, "values": write_numbers(column)} for name, column in regressors],
    }
    lines = (
        f'"{key}": {json.dumps(value, allow_nan=False, default=np.generic.item)}'
        for key, value in document.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _write_model(params: Parameters) -> Document:
    return {"spec": write_keywords(params.spec.arguments()), "values": params.values.tolist()}


def _write_ensemble(ensemble: Ensemble) -> Document:
    members = [
        {
            "values": params.values.tolist(),
            "cov": cov.tolist(),
            "loglike": loglike,
            "weight": weight,
        }
        for params, cov, loglike, weight in ensemble.points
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
    hedges = {field.name: getattr(choice.hedges, field.name) for field in fields(choice.hedges)}
    hedges["rivals"] = [
        _write_model(params) | {"weight": weight, "skips_latest": skips_latest}
        for params, weight, skips_latest in choice.hedges.rivals
    ]
    return {
        "hedges": hedges,
        "explanations": [
            _write_model(params) | {"kind": kind, "behind": behind}
            for kind, params, behind in choice.explanations
        ],
        "conclusion": choice.conclusion,
        "other_d": choice.other_d,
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
