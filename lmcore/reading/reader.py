"""The steps of a reading, in order: cells, table, times, keys, values, grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Integers
from lmcore.base.errors import InputError
from lmcore.base.texts import matches
from lmcore.base.wording import counted, listed, quoted
from lmcore.reading.cells import MAX_COLUMNS, Cells, Kind
from lmcore.reading.columns import WIDE_COLUMN, Columns
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.default_column import Rank, doubt_default, rank
from lmcore.reading.doubts import doubt_blocks, doubt_layout, doubt_unknown_times
from lmcore.reading.grid import Records, on_grid
from lmcore.reading.headings import TIME_ROLES, role
from lmcore.reading.keys import combined, find_keys
from lmcore.reading.layout import find_body
from lmcore.reading.numerals import TRUTH, decimal_evidence, parse_numbers
from lmcore.reading.options import Column, Options, several
from lmcore.reading.splitting import Line
from lmcore.reading.stacked import Stack, matching
from lmcore.reading.stacks import one_table
from lmcore.reading.table import Table
from lmcore.reading.time_columns import Parts, find_parts, given_parts, runs_one_way
from lmcore.reading.times import Times, read_times
from lmcore.reading.year_rows import Periods, find_periods, unstacked


class Reader:
    """Cells in which the table has been found once, so that any columns can then be read.

    `separator` is None unless they come from text. `decisions` are those made on the way here.
    """

    def __init__(
        self,
        cells: Cells,
        comments: list[Line],
        separator: str | None,
        options: Options,
        decisions: list[Decision],
    ) -> None:
        self._options = options
        found = self._find_table(cells, comments, separator, options)
        self._mixed = [decision.text for decision in found if decision.option == "frequency"]
        if options.where or options.keys:
            if self._mixed and isinstance(options.where, Mapping) and not self.body.across:
                # The chosen rows may all be of a frequency that was left out.
                kept = (cells.lines <= self.body.header_line) | self._matching(cells, options.where)
                if not np.isin(self.body.cells.lines, cells.lines[kept]).any():
                    found = self._find_table(cells.take(kept), comments, separator, options)
        elif (first := one_table(cells, self.body, self._repeatable_times, options)) is not None:
            narrower = replace(options, first_line=first[0], last_line=first[1])
            found = [first[2], *self._find_table(cells, comments, separator, narrower)]
        self.decisions = decisions + found

    @cached_property
    def value_columns(self) -> list[str]:
        """The numeric columns that are no part of the time or of a key, in the file's order."""
        if self._periods:
            return [WIDE_COLUMN]
        names = [self.body.names[at] for at in self._value_positions]
        if not names:
            raise InputError(
                f"None of the columns {listed(self.body.names)} holds values to read. Check "
                "separator= and header=, or take a time column as values with time=False."
            )
        doubted = not self.body.across and self._options.time is not False
        if doubted and min(self.ranks.values()) == Rank.TIME:
            raise InputError(
                f"The only numbers are times or row numbers, in {listed(names)}. If one of these "
                "is the series, name it with column=."
            )
        return names

    @cached_property
    def series_columns(self) -> list[str]:
        """The value columns that are neither a constant, a flag nor the time over again."""
        if self._periods or self.body.across:
            return self.value_columns
        best = min(self.ranks.values(), default=Rank.SERIES)
        return [name for name, found in self.ranks.items() if found == best]

    @cached_property
    def ranks(self) -> dict[str, Rank]:
        names = [self.body.names[at] for at in self._value_positions]
        if len(names) == 1 and role(names[0]) is None:  # a glance may spare reading it twice
            head = self.body.cells.take(slice(0, 100)).column(self._value_positions[0])
            if not runs_one_way(parse_numbers(head, decimal_evidence(head)[0] or ".").values):
                return {names[0]: Rank.SERIES}
        groups = None if self.stack is None else self.stack.groups
        return {
            self.body.names[at]: rank(self._columns, at, self._parts, self._times[0], groups)
            for at in self._value_positions
        }

    @cached_property
    def stack(self) -> Stack | None:
        """The keys, if the table holds several series one below another."""
        given, times = self._options.keys, self._times[0]
        keys = (
            self._found_keys if given is None else [*map(self.body.position, several(given or ()))]
        )
        rows = np.ones(len(self.body.cells), dtype=bool) if times is None else times.rows
        return Stack(self.body, keys, rows) if keys and not self.body.across else None

    @cached_property
    def _found_keys(self) -> list[int]:
        if (times := self._times[0]) is None or self.body.across or self._options.keys is False:
            return []
        taken = list(self._parts.values())
        end = min(self._periods.columns) if self._periods else len(self.body.names)
        free = [at for at in range(end) if at not in taken]
        return find_keys(self._columns, self.body.cells.take(times.rows), times.values, free, taken)

    @property
    def is_dated(self) -> bool:
        return bool(self._parts)

    def doubt_blocks(self) -> list[Decision]:
        """Without times, labelled blocks of rows may be one series or several."""
        options = self._options
        return [] if options.where or options.keys is not None else doubt_blocks(self.body)

    def pick_fullest(self) -> dict[str, str]:
        """Narrow a stack to the first series with most values, and give the `where` for that."""
        if (stack := self.stack) is None:
            return {}
        at = (
            self._periods.columns[0] if self._periods else self.body.position(self._default()[0][0])
        )
        valued = stack.rows & (self.body.cells.column_kinds(at) == Kind.NUMBER)
        where = stack.labels.iloc[np.bincount(stack.groups[valued], minlength=1).argmax()].to_dict()
        self._options = replace(self._options, where=where)
        return dict(where)

    def has(self, column: Column) -> bool:
        with suppress(InputError):
            return bool(self._choose([column]))
        return False

    def series_length(self) -> int:
        """How many times the table has; 0 if it is rather a list, such as one of contents."""
        cells = self.body.cells
        try:
            if not (self._periods or self.body.across) and self._best_rank > Rank.DOUBTFUL:
                return 0
            if (times := self._times[0]) is None:
                return 0 if 2 * (cells.count(Kind.TEXT) > 0).sum() > len(cells) else len(cells)
            ticks = pd.factorize(times.values)[0]
            rows = [ticks] if self.stack is None else [ticks, self.stack.groups[times.rows]]
            distinct = int(ticks.max()) + 1
            parted = 2 * (combined(rows).max() + 1) > len(ticks)
            return distinct if parted or self._options.aggregate else 0
        except InputError as error:
            return len(cells) if isinstance(error, ChoiceNeeded) else 0

    def table_of(self, column: Column | None, beside: Sequence[str] = ()) -> Table:
        """One series, by default the likeliest, and after it the columns `beside`."""
        columns, rows = self._choose([] if column is None else [column])
        doubts: list[Decision] = []
        if not columns:
            columns, doubts = self._default(beside)
        return self._table([*columns, *beside], rows, doubts, only_one=True)

    def table(self, columns: Sequence[Column] | None = None) -> Table:
        """These columns, by default all. Of several stacked series, by default one column each."""
        if columns is not None and not columns:
            raise InputError("Name at least one column to read.")
        named, rows = self._choose(columns or [])
        if named:
            return self._table(named, rows, [])
        if len(self._series_in(rows)) > 1:
            named, doubts = self._default()
            return self._table(named, rows, doubts)
        filled = [name for name in self.value_columns if self._has_values(name, rows)]
        empty = [name for name in self.value_columns if name not in filled]
        text = f"Left out for having no values: {listed(empty)}."
        notes = [Decision("columns", text)] if empty else []
        table = self._table(filled or empty, rows, notes)
        if self.series_columns[0] in empty and self.stack is not None:
            text = f"This series has no values in {quoted(self.series_columns[0])}."
            return replace(table, decisions=(*table.decisions, Decision("columns", text, True)))
        return table

    def each_series(
        self, columns: Sequence[Column] = ()
    ) -> Iterator[tuple[str, Table | InputError]]:
        """Every series on a grid of its own, or why it cannot be read."""
        named, rows = self._choose(columns)
        decisions = self._shared_decisions()
        if self.stack is None or len(self._series_in(rows)) < 2:
            notes = [] if named else self._doubt_measurements()
            for column in named or self.measurements:
                try:
                    yield column, self._table([column], rows, notes)
                except InputError as error:
                    yield column, error
            return
        if not named:
            named, doubts = self._default()
            decisions += doubts
        records = self._records(named, rows, decisions)
        groups = pd.Series(self.stack.groups_on(records.lines))
        places = groups.groupby(groups).indices
        names = self.stack.names(np.array(list(places)))
        for name, own in zip(names, places.values(), strict=True):
            for column, values in records.columns.items():
                label, said = _label(name, column, len(named)), list(decisions)
                try:
                    if np.isnan(values.numbers[own]).all():
                        raise InputError(f"It has no values in {quoted(column)}.")
                    alone = replace(records, columns={label: values}).take(own)
                    frame = on_grid(alone, [label], self._options, said)
                    yield label, Table(self._with_time_name(frame), label, tuple(said))
                except InputError as error:
                    yield label, error

    @property
    def measurements(self) -> list[str]:
        """With the constants that are no identifier, so that a caller can say why they failed."""
        if self._periods or self.body.across:
            return self.value_columns
        constants = [x for x in self.value_columns if self.ranks[x] == Rank.CONSTANT]
        kept = {*self.series_columns, *(name for name in constants if role(name) is None)}
        return [name for name in self.value_columns if name in kept]

    def _doubt_measurements(self) -> list[Decision]:
        others = set(self.value_columns) - set(self.measurements)
        doubtful = [x for x in self.value_columns if x in others and self.ranks[x] == Rank.DOUBTFUL]
        text = (
            f"Left out as counters, codes or axes: {listed(doubtful)}. Name any that is a series."
        )
        return [Decision("columns", text, caution=True)] if doubtful else []

    @property
    def _best_rank(self) -> Rank:
        return min(self.ranks.values(), default=Rank.TIME)

    def _default(self, besides: Sequence[str] = ()) -> tuple[list[str], list[Decision]]:
        names = [name for name in self.value_columns if name not in besides]
        likely = [name for name in self.series_columns if name in names]
        if not likely:
            raise InputError("No column is left to fit besides the regressors.")
        if self._periods or not self.body.across:
            ranks = {} if self._periods else {name: self.ranks[name] for name in names}
            return likely[:1], doubt_default(likely[0], ranks)
        text = (
            f"Each row is a series, and the first, {quoted(names[0])}, was read. Choose another "
            f"with column=: {listed(names[1:], 5)}."
        )
        return likely[:1], [Decision("column", text, caution=True)] if names[1:] else []

    def _choose(self, wanted: Sequence[Column]) -> tuple[list[str], Flags]:
        """The columns among `wanted`; and the rows that `where`, and any series named, leave."""
        where, columns = self._options.where, []
        rows = np.ones(len(self.body.cells), dtype=bool)
        if isinstance(where, Mapping) and where and not self.body.across:
            rows = self._matching(self.body.cells, where)
        elif isinstance(where, str) and self.body.across:
            wanted = [where, *wanted]
        elif isinstance(where, str):
            rows = ~rows if self.stack is None else self.stack.called(where, rows)
            if not rows.any():
                raise InputError(f"There is no series {quoted(where)}. {self._what_there_is()}")
        called = np.zeros(len(rows), dtype=bool)
        for column in wanted:
            try:
                whole = self._periods and column == WIDE_COLUMN
                columns.append(WIDE_COLUMN if whole else self.body.name(column))
            except InputError as error:
                if self.stack is None:
                    raise
                if not (own := self.stack.called(str(column), rows)).any():
                    raise InputError(f"{error} {self._what_there_is()}") from None
                called |= own
        return list(dict.fromkeys(columns)), called if called.any() else rows

    def _matching(self, cells: Cells, where: Mapping[str, object]) -> Flags:
        return matching(where, {key: cells.column(self.body.position(key)) for key in where})

    def _what_there_is(self) -> str:
        if self.stack is None:
            return "The file does not stack several."
        stacked = self.stack.describe(np.arange(len(self.stack.labels)))
        return " ".join([f"The file stacks {stacked}.", *self._mixed])

    def _series_in(self, rows: Flags) -> Integers:
        """The stacked series among these rows that are to be kept apart."""
        options = self._options
        merged = (options.aggregate or options.frequency == "rows") and not options.keys
        if self.stack is None or merged:
            return np.zeros(0, dtype=np.int64)
        return np.unique(self.stack.groups[rows & self.stack.rows])

    def _has_values(self, name: str, rows: Flags) -> bool:
        return bool(self._periods) or self._columns.has_values(self.body.position(name), rows)

    def _shared_decisions(self) -> list[Decision]:
        spellings = () if self.stack is None else self.stack.doubts()
        return [*self.decisions, *self._doubts, *self._times[1], *spellings]

    def _table(
        self, columns: list[str], rows: Flags, notes: list[Decision], *, only_one: bool = False
    ) -> Table:
        _check_count(columns)
        decisions = self._shared_decisions()
        records = self._records(columns, rows, decisions)
        if self.stack is not None:
            records = self._by_series(self.stack, records, rows, decisions, only_one)
        read = list(records.columns)
        series = [name for name in read if len(read) > 1 and name in self.series_columns] or read
        frame = self._with_time_name(on_grid(records, series, self._options, decisions))
        if not self._periods and series[:1] == self.series_columns[:1]:
            keys = self.stack.keys if self.stack else []
            decisions += self._columns.passed_over(
                self.body.position(series[0]), [*self._parts.values(), *keys]
            )
        if records.names:
            labels = [_label(records.names[at], name, len(read)) for name, at in frame.columns]
            return Table(frame.set_axis(labels, axis=1), labels[0], (*decisions, *notes))
        return Table(frame, series[0], (*decisions, *notes))

    def _by_series(
        self, stack: Stack, records: Records, rows: Flags, decisions: list[Decision], only_one: bool
    ) -> Records:
        """The records with the series of each, if several have values and are kept apart."""
        values = [column.numbers for column in records.columns.values()]
        valued = ~np.isnan(values[:1] if only_one else values).all(axis=0)
        groups = stack.groups_on(records.lines)
        series = np.unique(groups[valued])
        if len(series) == 1:
            labels = stack.labels.iloc[series[0]].items()
            chosen = " and ".join(f"{quoted(key)} is {quoted(value)}" for key, value in labels)
            decisions.append(Decision("where", f"The series is the one where {chosen}."))
            return records.take(groups == series[0])
        if not (apart := self._series_in(rows)).size:
            text = f"Taken together: {stack.describe(series)}. Keep them apart with keys=."
            decisions.append(Decision("keys", text, caution=True))
            return records
        if only_one:
            raise stack.question(series)
        names = stack.names(series)
        _check_count(names * len(values))
        text = f"Side by side are {stack.describe(series)}."
        if len(apart) > len(series):
            text += f" Left out for having no values: {counted(len(apart) - len(series), 'other')}."
        decisions.append(Decision("keys", text))
        kept = np.isin(groups, series)
        places = np.searchsorted(series, groups[kept])
        return replace(records.take(kept), groups=places, names=names)

    def _with_time_name(self, frame: pd.DataFrame) -> pd.DataFrame:
        if frame.index.name is None and self._parts and self._options.frequency != "rows":
            name = self.body.names[next(iter(self._parts.values()))]
            frame.index.name = name if self.body.has_header else "time"
        return frame

    def _find_table(
        self, cells: Cells, comments: list[Line], separator: str | None, options: Options
    ) -> list[Decision]:
        decisions: list[Decision] = []
        self.body = find_body(cells, comments, separator, options, decisions)
        self._columns = Columns(self.body, options)
        for judged in ("_parts", "_times", "_periods", "_found_keys", "stack"):
            vars(self).pop(judged, None)
        return decisions

    def _repeatable_times(self, first_break: int) -> list[int]:
        """The columns by which to tell that the time starts again, as it does in a second table."""
        with suppress(InputError):  # it is raised again once the names can be shown beside it
            head = replace(
                self.body, cells=self.body.cells.take(self.body.cells.lines < first_break)
            )
            parts = self._parts
            if not parts and self._options.time is None:
                parts = find_parts(Columns(head, self._options))
            times = [] if list(parts) == ["clock"] else list(parts.values())
            return times + self._keys_across(len(head.cells))
        return []

    def _keys_across(self, rows_before_break: int) -> list[int]:
        """A stack goes on across a break, unless that sets its first series apart as a table."""
        with suppress(InputError):  # two tables need not make sense as one
            if (stack := self.stack) is not None:
                first = np.flatnonzero(stack.groups == 0)
                apart = np.array_equal(first, np.arange(rows_before_break)) and not self._mixed
                return [] if apart else stack.keys
        return []

    @cached_property
    def _parts(self) -> Parts:
        given = self._options.time
        if given is None:
            return find_parts(self._columns)
        positions = [] if given is False else [self.body.position(name) for name in several(given)]
        return given_parts(self._columns, positions) if positions else {}

    @cached_property
    def _value_positions(self) -> list[int]:
        """Columns of true and false count only if there are no others."""
        taken = {*self._parts.values(), *self._found_keys, *(self.stack.keys if self.stack else ())}
        positions = [at for at in self._columns.numeric if at not in taken]
        if self.body.across or len(positions) == 1:
            return positions
        head = self.body.cells.take(slice(0, 200))
        return [at for at in positions if not matches(head.column(at), TRUTH).any()] or positions

    @cached_property
    def _doubts(self) -> list[Decision]:
        return doubt_layout(self.body, self._value_positions, bool(self._parts), self._options)

    @cached_property
    def _periods(self) -> Periods | None:
        return find_periods(self._columns, self._parts, self._options.wide)

    @cached_property
    def _times(self) -> tuple[Times | None, list[Decision]]:
        decisions: list[Decision] = []
        if self._parts:
            times = read_times(self._columns, self._parts, self._options, decisions)
            unnamed = len(self.body.names) in (13, 14) and not self.body.has_header
            if unnamed and "number" in self._parts and self._options.wide is None:
                text = "If the twelve columns after the year are its months, say so with wide=True."
                decisions += [] if self._periods else [Decision("wide", text, True)]
            return times, decisions
        text = "There is no time column: rows are taken as evenly spaced, in the file's order."
        numeric = self._columns.numeric
        suspects = [name for name in self.body.names if role(name) in TIME_ROLES]
        if len(numeric) > 1 and runs_one_way(self._columns.rough(numeric[0])):
            suspects.append(self.body.names[numeric[0]])
        doubtful = bool(suspects) and len(self.body.names) > 1 and self._options.time is None
        if self._options.time is None and (unknown := doubt_unknown_times(self.body, numeric)):
            text, doubtful = f"{text} {unknown}", True
        elif doubtful:
            text += f" Column {quoted(suspects[0])} may be one: if so, name it with time=."
        return None, [Decision("time", text, doubtful), *self.doubt_blocks()]

    def _records(self, columns: list[str], rows: Flags, decisions: list[Decision]) -> Records:
        times = self._times[0]
        if times is not None:
            times = replace(times, values=times.values[rows[times.rows]], rows=rows & times.rows)
            rows = times.rows
        if self._periods and columns == [WIDE_COLUMN]:
            return unstacked(self._columns, self._periods, times, decisions)
        groups = None if self.stack is None else self.stack.groups[rows]
        values = {}
        for name in columns:
            if (position := self.body.position(name)) in self._parts.values():
                raise InputError(
                    f"Column {quoted(name)} is taken as the time. Choose another with column=, or "
                    "name another time column with time=, or none with time=False."
                )
            values[name] = self._columns.read([position], rows, decisions, groups)
        lines = self.body.cells.lines[rows]
        if times is None:
            return Records(None, lines, values)
        differs = self.body.label_that_differs
        return Records(times.values, lines, values, times.title, differs, times.ages)


def _label(series: str, column: str, columns: int) -> str:
    return series if columns == 1 else f"{series}: {column}"


def _check_count(names: list[str]) -> None:
    if len(names) > MAX_COLUMNS:
        raise InputError(
            f"The file has {len(names):,} series, and the limit is {MAX_COLUMNS:,} at once. "
            f"Choose some with where= or with columns=, such as {listed(names[:3])}."
        )
