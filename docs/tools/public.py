"""The public interface, as the reference lists it and the tests of docstrings check it."""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from types import ModuleType
from typing import Any

import lmcore
from lmcore.terms.term import Term

# Reachable, because other modules of lmcore use them, but free to change.
PLUMBING = {
    lmcore.Term: {"extract", "factors", "reach"},
    lmcore.Shift: {"times", *dir(Term)},
    lmcore.Outlier: {"times", "when", *dir(Term)},
    lmcore.Season: set(dir(Term)),
    lmcore.Holidays: set(dir(Term)),
    lmcore.strategy.Account: {"following"},
}


def modules() -> list[ModuleType]:
    return [lmcore, *filter(inspect.ismodule, (getattr(lmcore, name) for name in lmcore.__all__))]


def is_ours(value: object) -> bool:
    return (getattr(value, "__module__", None) or "").startswith("lmcore")


def members(owner: object) -> Iterator[tuple[str, Callable[..., Any]]]:
    """A class's public methods and properties, inherited ones too, as plain functions."""
    if not inspect.isclass(owner):
        return
    hidden = (PLUMBING.get(base, ()) for base in owner.__mro__)
    for name in sorted(set(dir(owner)).difference(*hidden)):
        member = getattr(owner, name, None)
        if isinstance(member, property | cached_property):
            member = member.fget if isinstance(member, property) else member.func
        if not name.startswith("_") and inspect.isroutine(member) and is_ours(member):
            yield name, member


def exported() -> dict[str, Any]:
    """Each function and class in an `__all__`, under its first full name."""
    names: dict[Any, str] = {}
    for module in modules():
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                names.setdefault(value, f"{module.__name__}.{name}")
    return {name: value for value, name in names.items()}


def returned() -> dict[str, type]:
    """The classes that are in no `__all__`, but come from an exported function or from a fit."""
    known = list(exported().values())
    sources = [*filter(inspect.isfunction, known), lmcore.Fit.findings.func]
    found = {result for function in sources for result in _classes_returned_by(function)}
    results = sorted(found.difference(known), key=lambda result: result.__name__)
    return {f"{result.__module__}.{result.__name__}": result for result in results}


def _classes_returned_by(function: Any) -> list[type]:
    function = inspect.unwrap(function)
    annotation = function.__annotations__.get("return")
    names = re.findall(r"\w+", annotation) if isinstance(annotation, str) else ()
    found = [annotation, *map(function.__globals__.get, names)]
    return [value for value in found if inspect.isclass(value) and is_ours(value)]
