"""Keywords and numbers as plain JSON values, and back."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.base.wording import quoted
from lmcore.saving.index import Document
from lmcore.terms.ar_options import ArOptions
from lmcore.terms.spec import TERMS
from lmcore.terms.term import Term

FORMAT = "lmcore-fit"
VERSION = 3

DAMAGE = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
_NOT_FINITE = {None: math.nan, "inf": math.inf, "-inf": -math.inf}


class UnknownTermError(InputError):
    """The file is whole, but the class of one of its terms is not loaded."""


def write_keywords(keywords: Mapping[str, Any]) -> Document:
    """Keywords of `lmcore.fit`. A term becomes its fields and its kind."""

    def plain(value: Any) -> Any:
        if isinstance(value, Term):
            return _write_term(value)
        if isinstance(value, list | tuple | range | np.ndarray):
            return [plain(part) for part in value]
        return asdict(value) if isinstance(value, ArOptions) else value

    return {name: plain(value) for name, value in keywords.items()}


def read_keywords(saved: Document) -> dict[str, Any]:
    def rich(value: Any) -> Any:
        if isinstance(value, dict):
            return _read_term(value) if "kind" in value else ArOptions(**value)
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


def _write_term(term: Term) -> Document:
    """A notebook may have defined the class again since, so only its name has to match."""
    owner = TERMS.get(getattr(term, "kind", ""))
    if repr(owner) != repr(type(term)):
        raise InputError(f"{term!r} cannot be saved: give its class a `kind` of its own.")
    try:
        json.dumps(asdict(term), default=np.generic.item, allow_nan=False)
    except (TypeError, ValueError):
        raise InputError(
            f"{term!r} cannot be saved: its fields must be text, numbers or tuples of them."
        ) from None
    return {"kind": term.kind} | asdict(term)


def _read_term(saved: Document) -> Term:
    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list) else value

    fields = {name: frozen(value) for name, value in saved.items()}
    if (kind := fields.pop("kind")) not in TERMS:
        raise UnknownTermError(
            f"The saved fit has a term of the kind {quoted(kind)}, which is not loaded. Import "
            "the module that defines it, and open the file again."
        )
    return TERMS[kind](**fields)
