"""Results as compact JSON, and where a later result departs from a recorded one.

A later version may add: attributes, keys, columns after the released ones, warnings, and lines or
closing sentences of a text. All that was recorded must still be there, in its order.
"""

import math
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

ANY = "<any>"  # recorded where there must be a value, but any will do

_ROWS = 5  # kept of a long column, beside a total that every row enters
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
_LIKELIHOODS = {"loglike", "aic", "bic"}
_FROM_CURVATURE = {"std_err", "cov", "conf_int", "table", "t", "tvalues", "d_t", "width"}
_TAIL_AREAS = {"p_value", "pvalues"}


def exact(path, expected, size):
    """The tolerance where nothing is estimated. `size` is the largest value in the column."""
    return 1e-8 * size + 1e-12


def estimated(path, expected, size):
    """The tolerance that admits another optimiser at the same maximum."""
    if _TAIL_AREAS.intersection(path):
        return 5e-3
    if _LIKELIHOODS.intersection(path):
        return 5e-3 if "total" not in path else 0.05
    if "params" in path:
        return 2e-4 * max(abs(expected), 1)
    if _FROM_CURVATURE.intersection(path) or any(step.endswith("_se") for step in path):
        return 0.01 * size + 1e-12
    return 1e-3 * size + 1e-12


class Attributes(Mapping):
    """An object's public data, computed on request, so that later additions cost nothing."""

    def __init__(self, owner):
        self.owner = owner

    def __getitem__(self, name):
        if not hasattr(self.owner, name):
            raise KeyError(name)
        return getattr(self.owner, name)

    def __iter__(self):
        public = (name for name in dir(self.owner) if not name.startswith("_"))
        return (name for name in public if not callable(self[name]))

    def __len__(self):
        return sum(1 for _ in self)


def record(value):
    value = _outline(value)
    if isinstance(value, Mapping):
        # A result's own attributes are pinned, but not the workings of objects inside it.
        shallow = isinstance(value, Attributes)
        return {k: {} if shallow and _is_ours(v) else record(v) for k, v in value.items()}
    if isinstance(value, list):
        return [record(item) for item in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def differences(expected, actual, tolerance, path=(), size=None):
    """A sentence for each departure of the live `actual` from the recorded `expected`."""
    if expected == ANY:
        return
    actual, place = _outline(actual), "/".join(path)
    if isinstance(expected, dict) and isinstance(actual, Mapping):
        if path[-1:] == ("columns",) and list(actual)[: len(expected)] != list(expected):
            yield f"{place}: {list(actual)}, released as {list(expected)}"
        # An end of an interval may lie near 0, so the other end sets its scale.
        size = _largest(expected.values()) if "conf_int" in path else None
        for key, item in expected.items():
            if key in actual:
                yield from differences(item, actual[key], tolerance, (*path, key), size)
            else:
                yield f"{place}: {key} is gone"
    elif path[-1:] == ("warnings",) and isinstance(actual, list):
        lost = (old for old in expected if not any(_begins(new, old) for new in actual))
        yield from (f"{place}: {sentence!r} is gone" for sentence in lost)
    elif isinstance(expected, list) and isinstance(actual, list) and len(expected) == len(actual):
        size = _largest(expected)
        for number, (old, new) in enumerate(zip(expected, actual, strict=True)):
            yield from differences(old, new, tolerance, (*path, str(number)), size)
    elif isinstance(expected, str) and isinstance(actual, str) and expected.count(" ") > 2:
        lines = iter(actual.splitlines())
        for old in filter(None, expected.splitlines()):
            if not any(_begins(new, old) for new in lines):
                yield f"{place}: the line {old!r} is not in its place in\n{actual}"
                break
    elif isinstance(expected, float) and isinstance(actual, float | int):
        if abs(actual - expected) > tolerance(path, expected, size or abs(expected)):
            yield f"{place}: {actual!r}, released as {expected!r}"
    elif expected != actual:
        yield f"{place}: {actual!r}, released as {expected!r}"


def assert_same(expected, actual, tolerance):
    found = list(differences(expected, actual, tolerance))
    assert not found, "\n".join(found)


def _outline(value):
    """One level of `value` in JSON's types."""
    if isinstance(value, pd.DataFrame):
        columns = {str(name): column.to_numpy() for name, column in value.items()}
        return {"index": value.index, "columns": columns}
    if isinstance(value, pd.Series):
        if len(value) <= 2 * _ROWS and value.index.inferred_type == "string":
            return {"labels": "|".join(value.index), "by_label": value.to_dict()}
        return {"index": value.index, "values": value.to_numpy()}
    if isinstance(value, pd.Index):
        ends = [str(label) for label in (*value[:1], *value[-1:])]
        return [len(value), *value.names, *ends]
    if isinstance(value, np.ndarray):
        return _column(value.ravel())
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int | Attributes):
        return value
    if isinstance(value, Mapping):
        return {str(key): item for key, item in value.items()}
    if _is_ours(value):
        return Attributes(value)
    return list(value) if isinstance(value, list | tuple) else str(value)


def _column(values):
    if len(values) <= _ROWS:
        return list(values)
    outline = {"rows": list(values[np.linspace(0, len(values) - 1, _ROWS).astype(int)])}
    if values.dtype.kind in "fib":
        finite = np.isfinite(values)
        outline |= {"finite": finite.sum(), "total": np.abs(values[finite].astype(float)).sum()}
    return outline


def _largest(items):
    return max((abs(item) for item in items if isinstance(item, float)), default=0)


def _is_ours(value):
    return type(value).__module__.startswith("lmcore")


def _begins(line, released):
    """Whether `line` opens with the released words, and its numbers to 1% or their last digit."""
    new, old = (_NUMBER.split(" ".join(text.split())) for text in (line, released))
    if len(new) < len(old) or not new[len(old) - 1].startswith(old[-1]):
        return False
    words = zip(old[:-1:2], new[::2], strict=False)
    numbers = zip(old[1::2], new[1::2], strict=False)
    # For the ends of intervals and the p-values in a table's row, which may lie near 0.
    slack = 1e-3 * _largest(float(number) for number in old[1::2] if "." in number)
    return all(a == b for a, b in words) and all(_rounds_alike(a, b, slack) for a, b in numbers)


def _rounds_alike(old, new, slack):
    if "." not in old:
        return float(old) == float(new)
    digits, _, exponent = old.partition("e")
    last_digit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return abs(float(new) - float(old)) <= max(0.01 * abs(float(old)), 1.01 * last_digit, slack)
