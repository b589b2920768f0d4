"""Which columns tell apart the series of a stacked table."""

import re

import numpy as np
import pandas as pd

from lmcore.base.arrays import Integers
from lmcore.reading.cells import Cells, Kind
from lmcore.reading.columns import Columns
from lmcore.reading.headings import words

_CODE = re.compile(
    r"(.* )?(id|code|key|fips|sku|store|shop|dept|item|station|site|firm)( (no|nr|nbr|number))?"
)
_REMARK = re.compile(r"(.* )?(flags?|qc|quality|status|(foot)?notes?|comments?)( .*)?")
_ROWS_SAMPLED = 20_000
# Of the times in which its series overlap, the least share at which they must both have a row.
_LEAST_OVERLAP = {"label": 0.02, "number": 0.1}


def find_keys(
    columns: Columns, rows: Cells, times: np.ndarray, free: list[int], taken: list[int]
) -> list[int]:
    """The fewest of the columns `free` within whose values no time comes twice.

    Columns are added, the likeliest first, while they part rows of one time. Then those go that
    the others make needless, or that part such rows only as any column would by chance. `taken`
    are the columns of the time.
    """
    ticks = pd.factorize(times, sort=True)[0]
    if _count(ticks) == len(rows):
        return []
    values = set(columns.numeric) - set(taken)
    unnamed = {at for at in values if not _CODE.fullmatch(words(columns.body.names[at]))}
    order = sorted(free, key=lambda at: _unlikeliness(columns, rows, at))
    keys = _pruned(_gathered(rows, ticks, order, values), ticks, unnamed)
    dummies = [at for at in keys if at in values and _count(keys[at]) == 2]
    if len(dummies) > 2:  # each may mark one value of a single column
        marked = combined([keys[at] for at in dummies])
        for position in order:
            if np.array_equal(codes_of(rows, position), marked):
                return sorted({*keys, position} - {*dummies})
    # Many attributes of the series, taken together, may have crowded out their number.
    parted = combined([ticks, *keys.values()])
    for position in order if _count(parted) < len(rows) else ():
        own = codes_of(rows, position)
        completes = values - {position} and _count(combined([parted, own])) == len(rows)
        if completes and position in (more := _pruned(keys | {position: own}, ticks, unnamed)):
            return sorted(more)
    return sorted(keys)


def _gathered(
    rows: Cells, ticks: Integers, order: list[int], values: set[int]
) -> dict[int, Integers]:
    """At least one of the columns of `values` is left to be read."""
    parted, codes = ticks, dict[int, Integers]()
    for position in order:
        own = codes_of(rows, position)
        finer = combined([parted, own])
        repeats_itself = 3 * _count(own) <= 2 * len(rows)
        if _count(finer) > _count(parted) and repeats_itself and values - {*codes, position}:
            codes[position], parted = own, finer
        if _count(parted) == len(rows):
            break
    return codes


def _pruned(codes: dict[int, Integers], ticks: Integers, unnamed: set[int]) -> dict[int, Integers]:
    while codes:
        whole = _layout(list(codes.values()), ticks)
        merits = {
            at: _merit(whole, _layout([codes[k] for k in codes if k != at], ticks), at in unnamed)
            for at in reversed(codes)
        }
        weakest = min(merits, key=merits.__getitem__)
        if merits[weakest] >= 1:
            break
        del codes[weakest]
    return codes


def codes_of(rows: Cells, position: int) -> Integers:
    """A number for each different cell, in order of first appearance."""
    return rows.column(position).dictionary_encode().indices.to_numpy().astype(np.int64)


def combined(codes: list[Integers]) -> Integers:
    """A number for each different combination, in order of first appearance."""
    joint = codes[0]
    for more in codes[1:]:
        joint = pd.factorize(joint * _count(more) + more)[0]
    return joint


def _count(codes: Integers) -> int:
    return int(codes.max()) + 1


def _unlikeliness(columns: Columns, rows: Cells, position: int) -> tuple[int, int]:
    """Names come before codes, and codes before other numbers, of which the orderly come first."""
    head, name = rows.take(slice(0, _ROWS_SAMPLED)), words(columns.body.names[position])
    if _REMARK.fullmatch(name) or (head.column_kinds(position) == Kind.TIME).mean() > 0.5:
        return 3, 0
    if position not in columns.numeric:
        return 0, all(text == text.upper() for text in head.column(position).unique().to_pylist())
    codes = codes_of(head, position)
    successions = _count(combined([codes[1:], codes[:-1]]))
    return (1 if _CODE.fullmatch(name) else 2), successions


def _layout(codes: list[Integers], ticks: Integers) -> tuple[int, int, int]:
    """Under these keys: the number of series, of repeated times, and of times that they span."""
    groups = combined(codes) if codes else np.zeros_like(ticks)
    ends = pd.Series(ticks).groupby(groups).agg(["min", "max"])
    repeats = len(ticks) - _count(combined([groups, ticks]))
    return len(ends), repeats, int((ends["max"] - ends["min"] + 1).sum())


def _merit(with_it: tuple[int, int, int], without: tuple[int, int, int], unnamed: bool) -> float:
    """From 1 up, a column is a key: the series that it makes run side by side for a while."""
    series, left, span = with_it
    parted = without[1] - left
    overlap = parted / max(span - without[2], parted, 1)
    merit = min(parted / max(2, series - without[0]), overlap / _LEAST_OVERLAP["label"])
    if not unnamed:
        return merit
    # Measurements that fill this share of a grid would meet about parted * overlap / 2 times.
    return min(merit, overlap / _LEAST_OVERLAP["number"], parted * overlap / (10 * left + 1))
