"""The series of a stacked table: what they are called, and how one is picked."""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lmcore.base.arrays import Flags, Integers
from lmcore.base.errors import InputError
from lmcore.base.texts import Texts
from lmcore.base.wording import listed, quoted
from lmcore.reading.body import Body
from lmcore.reading.cells import Kind
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.keys import codes_of, combined
from lmcore.reading.numerals import parse_numbers
from lmcore.reading.options import several


@dataclass(frozen=True, eq=False)
class Stack:
    """`keys` are the columns of `body` that tell its series apart. Only `rows` have a time."""

    body: Body
    keys: list[int]
    rows: Flags

    @cached_property
    def groups(self) -> Integers:
        """The series of each row, numbered in order of first appearance; -1 without a time."""
        groups = np.full(len(self.rows), -1)
        groups[self.rows] = combined(
            [codes_of(self.body.cells.take(self.rows), at) for at in self.keys]
        )
        return groups

    @cached_property
    def labels(self) -> pd.DataFrame:
        """A row for each series, and a column for each key."""
        found, firsts = np.unique(self.groups, return_index=True)
        rows = self.body.cells.take(firsts[found >= 0])
        return pd.DataFrame({self.body.names[at]: rows.column(at).to_pylist() for at in self.keys})

    def groups_on(self, lines: Integers) -> Integers:
        return self.groups[np.searchsorted(self.body.cells.lines, lines)]

    def varying(self, series: Integers) -> pd.DataFrame:
        """The labels of these series, in the keys in which they differ; of one, in all keys."""
        labels = self.labels.iloc[series]
        return labels.loc[:, labels.nunique() > 1] if len(series) > 1 else labels

    def names(self, series: Integers) -> list[str]:
        names: dict[str, None] = {}
        for number, labels in zip(series, self.varying(series).to_numpy(), strict=True):
            name = ", ".join(label or "(empty)" for label in labels)
            names[f"{name} ({number + 1})" if name in names else name] = None
        return list(names)

    def called(self, label: str, among: Flags) -> Flags:
        """The rows of the series with this name, or with this label in every one of their rows."""
        series = np.unique(self.groups[among & self.rows])
        for known in (series, np.arange(len(self.labels))):
            if label in (names := self.names(known)):
                return among & (self.groups == known[names.index(label)])
        found = np.zeros(len(among), dtype=bool)
        for position in range(len(self.body.names)):
            worded = self.body.cells.column_kinds(position) == Kind.TEXT
            if position in self.keys or worded.any():
                same = _equal(self.body.cells.column(position), label)
                found |= same & ~np.isin(self.groups, self.groups[~same])
        return found & among & self.rows

    def doubts(self) -> Iterator[Decision]:
        """A label that is spelt in two ways cuts its series in two."""
        for key, labels in self.labels.items():
            distinct = labels.drop_duplicates()
            plain = distinct.map(lambda label: unicodedata.normalize("NFKC", label).casefold())
            plain = plain.str.split().str.join(" ")
            if (twice := plain[plain.duplicated()]).size:
                spellings = listed(list(distinct[plain == twice.iloc[0]]))
                text = f"In column {quoted(key)}, {spellings} were taken for different series."
                yield Decision("keys", text, caution=True)

    def describe(self, series: Integers) -> str:
        labels = self.varying(series)
        keys = " and ".join(
            f"{quoted(key)} ({listed(list(labels[key].unique()), 8)})" for key in labels
        )
        return f"{len(series):,} series, told apart by {keys}"

    def question(self, series: Integers) -> ChoiceNeeded:
        example = self.varying(series).iloc[0].to_dict()
        return SeriesNeeded(
            f"The file stacks {self.describe(series)}.", self.names(series), example
        )


class SeriesNeeded(ChoiceNeeded):
    """`example` is a value of `where` that picks the first series."""

    def __init__(self, problem: str, names: list[str], example: dict[str, str]) -> None:
        super().__init__(problem, "where", names)
        self.args = problem, names, example
        self.example = example

    def __str__(self) -> str:
        return (
            f"{self.problem} Choose one, as with where={self.example!r}; read them side by side "
            "with read_table; or combine them with aggregate=."
        )


def matching(where: Mapping[str, object], labels: Mapping[str, Texts]) -> Flags:
    """The rows whose `labels`, a column for each key of `where`, have one of its values."""
    rows = np.ones(len(next(iter(labels.values()))), dtype=bool)
    chosen: list[str] = []
    for key, texts in labels.items():
        left = texts.filter(rows)
        for value in several(where[key]):
            if not _equal(left, value).any():
                within = f" where {' and '.join(chosen)}" if chosen else ""
                raise InputError(
                    f"Column {quoted(key)} has no {quoted(value)}{within}; it has "
                    f"{listed(_nearest(value, left.unique().to_pylist()))}."
                )
        if not (values := several(where[key])):
            raise InputError(f"where gives no value for {quoted(key)}.")
        rows &= np.any([_equal(texts, value) for value in values], axis=0)
        chosen.append(f"{quoted(key)} is {listed(values)}")
    return rows


def _nearest(value: object, known: list[str]) -> list[str]:
    """With those first that begin alike: the list is cut short."""
    start = str(value).casefold()[:3]
    return sorted(known, key=lambda label: not label.casefold().startswith(start))


def _equal(texts: Texts, value: object) -> Flags:
    """As written; else in any letter case, or as one half of DE:Germany; else as a number."""
    encoded, wanted = texts.dictionary_encode(), str(value).strip()
    distinct = encoded.dictionary
    same = np.array(pc.equal(distinct, wanted), dtype=bool)
    if not same.any():
        folded = (label.casefold() for label in distinct.to_pylist())
        halves = ([label, *map(str.strip, label.split(":", 1))] for label in folded)
        same = np.array([wanted.casefold() in parts for parts in halves], dtype=bool)
    if not same.any() and not np.isnan(number := parse_numbers(pa.array([wanted]), ".").values[0]):
        same = parse_numbers(distinct, ".").values == number
    return same[encoded.indices.to_numpy()]
