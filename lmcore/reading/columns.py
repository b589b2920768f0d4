"""The columns of a table as numbers: the decimal mark, and what stands for a gap."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from lmcore.base.arrays import Flags, Floats, Integers
from lmcore.base.errors import InputError
from lmcore.base.texts import Texts, among, matches, spread
from lmcore.base.wording import counted, listed, quoted
from lmcore.reading.body import Body
from lmcore.reading.cells import Kind
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.numerals import (
    MARKED,
    PLAIN,
    SCALED,
    decimal_evidence,
    find_sentinels,
    only_a_code,
    parse_numbers,
)
from lmcore.reading.options import DECIMALS, Options, several

WIDE_COLUMN = "value"  # the one series of a year-by-month table


@dataclass(frozen=True)
class Values:
    """One column's numbers, with the rows that were made gaps for each reason."""

    numbers: Floats
    stray: Flags
    sentinel: Flags

    def take(self, rows: Flags | Integers) -> "Values":
        return Values(self.numbers[rows], self.stray[rows], self.sentinel[rows])


class Columns:
    def __init__(self, body: Body, options: Options) -> None:
        self.body = body
        self._options = options
        self._rough: dict[int, Floats] = {}

    @cached_property
    def numeric(self) -> list[int]:
        """The columns in which numbers are a fair share of what is written."""
        found = []
        for position in range(len(self.body.names)):
            kinds = self.body.cells.column_kinds(position)
            numbers, others = (kinds == Kind.NUMBER).sum(), (kinds > Kind.NUMBER).sum()
            if numbers and 4 * others > numbers:  # among words, 1B and 2B are words too
                numbers -= matches(self.body.cells.column(position), SCALED)[
                    kinds == Kind.NUMBER
                ].sum()
            if numbers and 4 * numbers >= others:
                found.append(position)
        return found

    def passed_over(self, before: int, times: Collection[int]) -> list[Decision]:
        """Earlier columns that are nearly numbers, such as 12 kg, and may have been meant."""
        sample = self.body.cells.take(spread(len(self.body.cells), 100))
        found = []
        for position in sorted(set(range(before)) - {*self.numeric, *times}):
            texts = sample.column(position)
            nearly = matches(texts, r"[-+]?[\d.,]*\d ?\D+")
            if nearly.mean() > 0.5:
                text = (
                    f"Column {quoted(self.body.names[position])} was passed over: cells such as "
                    f"{quoted(texts.filter(nearly)[0])} are not plain numbers."
                )
                found.append(Decision("column", text, caution=True))
        return found

    def rough(self, position: int) -> Floats:
        """A column's numbers for judging what it is. Asks no question and reports nothing."""
        if position not in self._rough:
            texts = self.body.cells.column(position)
            decimal = decimal_evidence(texts.take(spread(len(texts))))[0] or "."
            self._rough[position] = parse_numbers(texts, decimal).values
        return self._rough[position]

    def has_values(self, position: int, rows: Flags) -> bool:
        """Whether these rows of a column hold more than gaps and a code for them."""
        numbers = self.body.cells.take(
            rows & (self.body.cells.column_kinds(position) == Kind.NUMBER)
        )
        if (
            not self._options.sentinels
            or len(numbers.take(slice(0, 50)).column(position).unique()) > 1
        ):
            return bool(len(numbers))
        return bool(len(numbers)) and only_a_code(self.rough(position)[rows]) is None

    def read(
        self,
        positions: list[int],
        rows: Flags,
        decisions: list[Decision],
        groups: Integers | None = None,
    ) -> Values:
        """The values of one column, or of several read row by row as one.

        `groups` has the series of each row: a code is judged beside that series' own values.
        """
        cells = self.body.cells.take(rows)
        name = self.body.title(positions[0]) if len(positions) == 1 else "the series"
        texts, lines = cells.column(*positions), np.repeat(cells.lines, len(positions))
        if self.body.across:
            lines = np.tile([self.body.row_lines[at] for at in positions], len(cells))
        decimal = self._options.decimal or self._decimal(texts, name, lines, decisions)
        parsed = parse_numbers(texts, decimal)
        declared = self._declared_missing(texts, parsed.values)
        numbers, stray = np.where(declared, np.nan, parsed.values), parsed.stray & ~declared
        if np.isinf(numbers).any():
            row = int(np.isinf(numbers).argmax())
            raise InputError(
                f"{_opening(name)} is infinite on line {lines[row]:,} ({quoted(texts[row])}). "
                "Empty the cell, or declare that text with missing=."
            )
        if np.isnan(numbers).all():
            example = f", only text such as {quoted(texts.filter(stray)[0])}" if stray.any() else ""
            raise InputError(
                f"{_opening(name)} holds no numbers{example}. Choose another with column=."
            )
        if self._options.sentinels and (code := only_a_code(numbers)) is not None:
            raise InputError(
                f"{_opening(name)} has no values, only the code {code:.12g} for a missing one. "
                "Choose another with column=, or keep it with sentinels=False."
            )
        if stray.any():
            words = texts.filter(stray).unique().to_pylist()
            text = (
                f"{_opening(name)} has text in {counted(stray.sum(), 'cell')}, taken as missing: "
                f"{listed(words, 5)} (first on line {lines[stray.argmax()]:,})."
            )
            decisions.append(Decision("missing", text, caution=True))
        decisions += _dressings(texts, numbers, name)
        sentinel = self._sentinels(numbers, groups, name, decisions)
        return Values(np.where(sentinel, np.nan, numbers), stray, sentinel)

    def _declared_missing(self, texts: Texts, values: Floats) -> Flags:
        words = [str(word).strip() for word in several(self._options.missing)]
        if not words:
            return np.zeros(len(texts), dtype=bool)
        numbers = parse_numbers(pa.array(words), ".").values
        return among(texts, [word.lower() for word in words]) | np.isin(values, numbers)

    def _sentinels(
        self, numbers: Floats, groups: Integers | None, name: str, decisions: list[Decision]
    ) -> Flags:
        gaps, kept = np.zeros((2, len(numbers)), dtype=bool)
        series = (
            [slice(None)] if groups is None else pd.Series(groups).groupby(groups).indices.values()
        )
        for rows in series if self._options.sentinels else ():
            own = numbers[rows]
            found, doubtful = find_sentinels(own)
            gaps[rows] = np.isin(own, found) | (only_a_code(own) is not None)
            kept[rows] = np.isin(own, doubtful)
        for value in np.unique(numbers[gaps]):
            why = "is the only negative value" if -9.5 < value < 0 else "lies far outside the data"
            text = (
                f"In {name}, {value:.12g} {why} and was taken as missing "
                f"({counted((numbers[gaps] == value).sum(), 'cell')})."
            )
            decisions.append(Decision("sentinels", text, caution=True))
        for value in np.unique(numbers[kept]):
            text = (
                f"In {name}, {value:.12g} stands apart from the data but was kept "
                f"({counted((numbers[kept] == value).sum(), 'cell')}). If it marks a gap, "
                "declare it with missing=."
            )
            decisions.append(Decision("missing", text, caution=True))
        return gaps

    def _decimal(
        self, texts: Texts, name: str, lines: np.ndarray, decisions: list[Decision]
    ) -> str:
        """By the column's own cells, else by the other columns', else by the separator."""
        decimal, two_way = decimal_evidence(texts)
        if decimal is None and two_way.any():
            decimal = self._decimal_elsewhere
        if decimal is None and two_way.any():
            row = int(two_way.argmax())
            return self._guess_decimal(texts, row, f"line {lines[row]:,} of {name}", decisions)
        if decimal == ",":
            decisions.append(Decision("decimal", f"{_opening(name)} has decimal commas."))
        return decimal or "."

    @cached_property
    def _decimal_elsewhere(self) -> str | None:
        sample = self.body.cells.take(spread(len(self.body.cells), 500))
        cells = pa.concat_arrays([sample.column(at) for at in self.numeric[:200] or [0]])
        return decimal_evidence(cells)[0]

    def _guess_decimal(self, texts: Texts, row: int, where: str, decisions: list[Decision]) -> str:
        cell, separator = str(texts[row]), self.body.separator
        # Among values such as 987, a 1.234 is likelier a thousand than a one.
        hundreds = matches(texts, r"\D*\d{3}\D*").any()
        if "." in cell and (separator in (",", None) or (separator != ";" and not hundreds)):
            return "."
        if "." in cell:
            guess = None if hundreds else "."
        elif separator == "," or "$" in cell or "£" in cell:
            guess = "."
        else:
            guess = "," if separator == ";" and not hundreds else None
        if guess is None:
            problem = f"{quoted(cell)} on {where} may have a decimal mark or a thousands separator."
            raise ChoiceNeeded(problem, "decimal", DECIMALS)
        value = parse_numbers(texts.slice(row, 1), guess).values[0]
        text = f"{quoted(cell)} on {where} was read as {value:g}, and the rest likewise."
        decisions.append(Decision("decimal", text, caution=True))
        return guess


def _opening(name: str) -> str:
    return name[0].upper() + name[1:]


def _dressings(texts: Texts, numbers: Floats, name: str) -> list[Decision]:
    """What was made of the signs and letters beside the numbers."""
    rows = np.flatnonzero(~np.isnan(numbers))
    rows = rows[spread(len(rows), 20_000)]
    rows = rows[~matches(texts.take(rows), PLAIN)]
    forms = {r".*\d.?%\)?": "is in percent", MARKED: "has footnote marks", SCALED: "has multiples"}
    found = []
    for pattern, words in forms.items():
        if (dressed := rows[matches(texts.take(rows), pattern)]).size:
            example = f"{quoted(texts[dressed[0]])} is read as {numbers[dressed[0]]:,.12g}"
            found.append(Decision("decimal", f"{_opening(name)} {words}: {example}."))
    return found
