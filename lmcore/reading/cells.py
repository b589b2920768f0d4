"""Ragged rows of text cells, each known to be empty, missing, a number, a time or other text."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from lmcore.base.arrays import Flags, Integers
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.base.texts import Texts, matches, replace
from lmcore.reading.numerals import NUMBER, PLAIN, are_missing, bare
from lmcore.timeline import dates

MAX_LINES = 3 * MAX_POINTS  # room for notes, and for rows that are aggregated
MAX_COLUMNS = 2_000
MAX_CELLS = 25 * MAX_POINTS

Row = tuple[int, list[str]]  # its line number, from 1, and its cells
Kinds = NDArray[np.int8]

_ISO_TIME = r"\d{4}-\d\d-\d\d(?:[ t]\d\d:\d\d(?::\d\d)?)?"  # the usual case, and a quick one
_TIME = "|".join([dates.DATE, dates.CLOCK, dates.MONTH, dates.SEASON, dates.QUARTER])
# Rarer ways to write a time, and how each becomes a usual one.
_RESPELLINGS = {
    rf"({dates.DAY}) - (?:{dates.DAY}|{dates.CLOCK})(?: \([^()]*\))?": r"\1",
    r"(\d{4}-\d\d-\d\dt\d\d)(z|[+-]\d\d)?": r"\1:00\2",
    r"\pL{3} (\pL{3}) +(\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})": r"\1 \2 \4 \3",
    r"(\d{4})mm(\d\d)": r"\1M\2",
    r"(\d{4})kw0(\d)": r"\1Q\2",
    r"(\d{4})jj00": r"\1",
}


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1
    NUMBER = 2
    TIME = 3
    TEXT = 4


def kinds_of(texts: Texts) -> Kinds:
    kinds = np.full(len(texts), Kind.NUMBER, dtype=np.int8)
    rows = np.flatnonzero(~matches(texts, PLAIN))
    tests: list[tuple[Kind, Callable[[Texts], Flags]]] = [
        (Kind.EMPTY, lambda rest: matches(rest, "")),
        (Kind.TIME, lambda rest: matches(rest, _ISO_TIME)),
        (Kind.MISSING, are_missing),
        (Kind.NUMBER, lambda rest: matches(rest, NUMBER)),
        (Kind.TIME, lambda rest: matches(rest, _TIME)),
        (Kind.NUMBER, lambda rest: matches(bare(rest), NUMBER)),
    ]
    for kind, test in tests:
        found = test(texts.take(rows))
        kinds[rows[found]], rows = kind, rows[~found]
    kinds[rows] = Kind.TEXT
    return kinds


@dataclass(frozen=True)
class Cells:
    """Row i is `texts[starts[i]:][:widths[i]]`. The last text is the empty cell that pads rows."""

    texts: Texts
    kinds: Kinds
    starts: Integers
    widths: Integers
    lines: Integers

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Cells":
        remaining = iter(rows)
        texts: list[Texts] = []
        lines: list[int] = []
        widths: list[int] = []
        # In batches, so that the file's cells are never all Python strings at once.
        while batch := list(islice(remaining, 500)):
            lines += [line for line, _ in batch]
            widths += [len(row) for _, row in batch]
            texts.append(pa.array([cell for _, row in batch for cell in row], pa.string()))
        return cls._classified(texts, widths, lines)

    @classmethod
    def split(cls, lines: list[int], texts: list[str], separator: str) -> "Cells":
        """Of lines that quote nothing, and so can all be split at once."""
        rows = pc.split_pattern(pa.array(texts, pa.string()), separator)
        return cls._classified([rows.flatten()], rows.value_lengths().to_numpy(), lines)

    @classmethod
    def of_columns(cls, names: list[str], columns: list[Texts]) -> "Cells":
        """With the names on line 1."""
        if not columns:
            return cls.of([])
        count, width = len(columns[0]), len(columns)
        by_row = pa.concat_arrays(columns).take(
            np.arange(count * width).reshape(width, -1).T.ravel()
        )
        texts = [pa.array(names, pa.string()), by_row]
        return cls._classified(texts, np.full(count + 1, width), list(range(1, count + 2)))

    @classmethod
    def _classified(cls, texts: list[Texts], widths: ArrayLike, lines: list[int]) -> "Cells":
        flat = _tidy(pa.concat_arrays([*texts, pa.array([""])]))
        sizes = np.array(widths, dtype=np.int64)
        return cls(
            *_respelt(flat, kinds_of(flat)),
            sizes.cumsum() - sizes,
            sizes,
            np.array(lines, np.int64),
        )

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: NDArray | slice) -> "Cells":
        return Cells(self.texts, self.kinds, self.starts[rows], self.widths[rows], self.lines[rows])

    def row(self, row: int) -> list[str]:
        return list(self.texts.slice(self.starts[row], self.widths[row]).to_pylist())

    def column(self, *columns: int) -> Texts:
        """One column, or several interleaved row by row."""
        return self.texts.take(np.column_stack([self._places(at) for at in columns]).ravel())

    def column_kinds(self, column: int) -> Kinds:
        return self.kinds[self._places(column)]

    def kinds_at(self, columns: Integers) -> Kinds:
        """A row for each row, and a column for each of `columns`."""
        return self.kinds[self._places(columns[:, None]).T]

    def turned(self, columns: Integers, heads: list[str], line: int) -> "Cells":
        """Each of `columns` as a row that begins with its head."""
        extra = pa.array([*heads, ""], pa.string())
        places = np.column_stack(
            [len(self.texts) + np.arange(len(heads)), self._places(columns[:, None])]
        )
        order = np.append(places, len(self.texts) + len(heads))
        texts = pa.concat_arrays([self.texts, extra]).take(order)
        kinds = np.append(self.kinds, kinds_of(extra))[order]
        widths = np.full(len(heads), len(self) + 1)
        return Cells(texts, kinds, widths.cumsum() - widths, widths, np.full(len(heads), line))

    def count(self, *kinds: Kind) -> Integers:
        """How many cells of these kinds each row has."""
        before = np.zeros(len(self.kinds) + 1, dtype=np.int32)
        np.cumsum(np.isin(self.kinds, kinds), out=before[1:])
        return (before[self.starts + self.widths] - before[self.starts]).astype(np.int64)

    def _places(self, column: int | Integers) -> Integers:
        return np.where(column < self.widths, self.starts + column, len(self.texts) - 1)


def check_size(rows: int, columns: int = 1, cells: int = 0) -> None:
    if rows > MAX_LINES:
        raise InputError(
            f"The file has more than {MAX_LINES:,} lines; a series may have {MAX_POINTS:,} points."
        )
    if columns > MAX_COLUMNS:
        raise InputError(f"The file has {columns:,} columns; the limit is {MAX_COLUMNS:,}.")
    if (cells := cells or rows * columns) > MAX_CELLS:
        raise InputError(f"The table has {cells:,} cells; the limit is {MAX_CELLS:,}.")


def _respelt(texts: Texts, kinds: Kinds) -> tuple[Texts, Kinds]:
    odd = kinds == Kind.TEXT
    odd[odd] = matches(texts.filter(odd), r"(?s).*\d\d.*")  # the next pattern is slow to compile
    odd[odd] = matches(texts.filter(odd), "|".join(_RESPELLINGS))
    if not odd.any():
        return texts, kinds
    usual = texts.filter(odd)
    for pattern, replacement in _RESPELLINGS.items():
        usual = replace(usual, f"^{pattern}$", replacement)
    kinds[odd] = kinds_of(usual)
    return pc.replace_with_mask(texts, pa.array(odd), usual), kinds


def _tidy(texts: Texts) -> Texts:
    """With plain digits, no padding, and no mark that makes a spreadsheet keep a cell as text."""
    full_width = pc.match_substring_regex(texts, "[０-９]")
    if pc.any(full_width).as_py():
        texts = pc.if_else(full_width, pc.utf8_normalize(texts, "NFKC"), texts)
    texts = pc.utf8_trim_whitespace(texts)
    if pc.any(pc.or_(pc.starts_with(texts, "'"), pc.starts_with(texts, '="'))).as_py():
        texts = replace(texts, r"""^(?:="(.*)"|'(.*)'|'(.*))$""", r"\1\2\3")
    return texts
