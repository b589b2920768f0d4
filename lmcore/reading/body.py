"""A table's rows of data, and what its columns are called."""

from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from lmcore.base.errors import InputError
from lmcore.base.wording import listed, quoted
from lmcore.reading.cells import Cells, Kind
from lmcore.reading.options import Column


@dataclass(frozen=True)
class Body:
    """`separator` is None for a workbook. The column `key` marks a row as one of data.

    `aliases` has the other labels, in lower case, that each column goes by. Where time ran across
    the file, each column was a row there, and `row_lines` has its line.
    """

    cells: Cells
    names: list[str]
    has_header: bool
    separator: str | None
    key: int = 0
    row_lines: list[int] = field(default_factory=list)
    aliases: list[set[str]] = field(default_factory=list)
    header_line: int = 0

    @property
    def across(self) -> bool:
        return bool(self.row_lines)

    def title(self, position: int) -> str:
        """A column as a message names it."""
        return f"{'row' if self.across else 'column'} {quoted(self.names[position])}"

    def label_that_differs(self, line: int, other: int) -> str | None:
        """The first column of words in which two lines differ, with both."""
        pair = self.cells.take(np.searchsorted(self.cells.lines, [line, other]))
        for position in range(len(self.names)):
            first, second = pair.column(position).to_pylist()
            if first != second and (pair.column_kinds(position) == Kind.TEXT).all():
                return f"{self.title(position)} ({quoted(first)} and {quoted(second)})"
        return None

    def name(self, column: Column) -> str:
        return self.names[self.position(column)]

    def position(self, column: Column) -> int:
        """The place of a column given by its name, or by its number from 1."""
        noun, names = ("row", self.names[1:]) if self.across else ("column", self.names)
        if isinstance(column, str):
            if column in self.names:
                return self.names.index(column)
            folded = [name.casefold() for name in self.names]
            if (wanted := " ".join(column.split()).casefold()) in folded:
                return folded.index(wanted)
            found = [at for at, labels in enumerate(self.aliases) if wanted in labels]
            if wanted.isdecimal() and not self.across and 1 <= int(wanted) <= len(self.names):
                found = []
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f"{len(found):,} {noun}s go by {quoted(column)}: "
                    f"{listed([self.names[at] for at in found])}. Give one of them to column=."
                )
        numbered = isinstance(column, str | Integral) and str(column).isdecimal()
        if numbered and 1 <= int(column) <= len(self.names):
            return int(column) - 1
        raise InputError(f"There is no {noun} {quoted(column)}; there are {listed(names)}.")
