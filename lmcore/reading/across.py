"""Tables whose time runs across the columns, stood upright: each row becomes a column."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from lmcore.base.arrays import Integers
from lmcore.base.texts import Texts, matches, replace, spread
from lmcore.base.wording import counted, listed, quoted
from lmcore.reading.body import Body
from lmcore.reading.cells import Cells, Kind, check_size
from lmcore.reading.decisions import Decision
from lmcore.reading.headings import unique_names
from lmcore.reading.options import Options
from lmcore.reading.stacked import matching
from lmcore.reading.stacks import of_one_grain
from lmcore.timeline import dates
from lmcore.timeline.time_labels import Grain, grains

_LINES_SEARCHED = 100
_LABEL_PREFIX = r"^(?:x|y|f|yr|fy|year)[ _]?(\d{4})"  # where a name may not begin with a digit
_PART_OF_YEAR = f"{dates.MONTH}|{dates.QUARTER}"


def read_across(
    cells: Cells, separator: str | None, options: Options, decisions: list[Decision]
) -> Body | None:
    """None unless a line of times stands above rows of values."""
    if options.time is not None or options.wide is False or options.header is False:
        return None
    head = cells.take(slice(0, _LINES_SEARCHED))
    rows = [row for row in range(len(head)) if _may_hold_times(head.row(row))]
    for rank, row in enumerate(rows[:3]):
        labels, last = _labels(cells, row)
        columns = np.flatnonzero(grains(pa.array(labels, pa.string())))
        columns, summaries = np.split(columns, [_before_summaries([labels[at] for at in columns])])
        below = cells.take(slice(last + 1, None))
        # A short run of years may be chance, unless it is the first line that could be one.
        if len(columns) >= (5 if rank else 3) and _heads_series(labels, columns, below):
            line = int(cells.lines[row])
            if summaries.size:
                left_out = listed([labels[at] for at in summaries])
                text = f"Left out as shares or changes, after the last year: {left_out}."
                decisions.append(Decision("wide", text, caution=True))
            return _upright(labels, line, columns, below, separator, options, decisions)
    return None


def _may_hold_times(row: list[str]) -> bool:
    return sum(bool(re.search(r"\d{4}|[-/ ]\d\d$", cell)) for cell in row[:200]) >= 2


def _labels(cells: Cells, row: int) -> tuple[list[str], int]:
    """The row's cells as times, and the last row that they take: years may head their quarters."""
    texts = replace(pa.array(cells.row(row), pa.string()), _LABEL_PREFIX, r"\1")
    labels = dates.without_notes(texts).to_pylist()
    finer = cells.row(row + 1) if row + 1 < len(cells) else []
    divides = matches(pa.array(finer, pa.string()), _PART_OF_YEAR)
    if divides.sum() < 4:
        return labels, row
    year, joined = "", []
    for at, part in enumerate(finer):
        year = (labels[at] if at < len(labels) else "") or year
        joined.append(f"{year} {part}" if divides[at] else "")
    return joined, row + 1


def _before_summaries(times: list[str]) -> int:
    """How many precede a few last ones that repeat or span the years, such as 2009-19."""
    count = next((at for at, x in enumerate(times) if len(x) != 4 or x in times[:at]), len(times))
    years, rest = times[:count], times[count:]
    ends = (x[:2] + x[5:] if len(x) == 7 else x[-4:] for x in rest)
    within = all(x in years or x[:4] < end in years for x, end in zip(rest, ends, strict=True))
    return count if within and 3 * len(rest) < count else len(times)


def _heads_series(labels: list[str], columns: Integers, below: Cells) -> bool:
    rows = below.take(below.count(Kind.NUMBER) > 0)
    rows = rows.take(spread(len(rows), 50))
    times = [labels[at] for at in columns]
    if not len(rows) or len(set(times)) < 3:
        return False
    kinds = rows.kinds_at(np.arange(len(labels)))
    numeric = np.flatnonzero((kinds == Kind.NUMBER).any(axis=0))
    numeric = numeric[numeric >= columns[0]]
    if not numeric.size or np.isin(numeric, columns).mean() < 0.6:
        return False
    if (kinds[:, columns] == Kind.TIME).mean() > 0.2 or _runs_down(rows, columns[0]):
        return False
    named = (kinds[:, _beside(columns, kinds.shape[1])] >= Kind.TIME).any()
    if not all(time.isdecimal() for time in times):
        return bool(named or not columns[0])
    steps = np.diff([int(time) for time in times])
    if named:
        return bool((steps >= 0).all() or (steps <= 0).all())
    return bool(not columns[0] and len(times) >= 5 and steps[0] and not np.ptp(steps))


def _beside(columns: Integers, width: int) -> list[int]:
    """Where the rows' names may stand: before the times, or else after them."""
    return list(range(columns[0])) or list(range(columns[-1] + 1, width))


def _runs_down(rows: Cells, before: int) -> bool:
    """Whether the rows have times of their own, as a table of forecasts for each year has."""
    for column in range(before):
        texts = rows.column(column)
        if len(texts.unique()) > len(texts) / 2 > 0.5 and (grains(texts) > Grain.NONE).mean() > 0.8:
            return True
    return False


def _upright(
    labels: list[str],
    line: int,
    columns: Integers,
    below: Cells,
    separator: str | None,
    options: Options,
    decisions: list[Decision],
) -> Body:
    rows = below.take(below.lines >= (options.first_line or 0))
    check_size(max(len(rows), len(columns)), 1, cells=len(rows) * len(columns))
    rows = _first_table(rows, labels, columns, decisions)
    if isinstance(options.where, Mapping) and options.where:
        rows = rows.take(matching(options.where, _key_columns(rows, labels, options.where)))
    names, aliases = _row_names(rows, _beside(columns, len(labels)))
    text = (
        f"Time runs across line {line:,}, from {quoted(labels[columns[0]])} to "
        f"{quoted(labels[columns[-1]])}, so each row is a series: {counted(len(rows), 'row')}."
    )
    decisions.append(Decision("wide", text))
    turned = rows.turned(columns, [labels[at] for at in columns], line)
    turned = turned.take(of_one_grain(turned, 0, options, decisions))
    names = unique_names(["time", *names], len(rows) + 1)
    lines = [line, *rows.lines.tolist()]
    return Body(turned, names, True, separator, row_lines=lines, aliases=[set(), *aliases])


def _key_columns(rows: Cells, header: list[str], keys: Iterable[str]) -> dict[str, Texts]:
    """The labels under each of `keys`, which may be one part of a heading such as unit,geo."""
    heading, found = Body(rows, header, True, None), {}
    parts = header[0].casefold().partition("\\")[0].split(",")
    for key in keys:
        if len(parts) > 1 and str(key).casefold() in parts:
            place = parts.index(key.casefold())
            cells = (cell.split(",") + [""] * place for cell in rows.column(0).to_pylist())
            found[key] = pa.array([cell[place] for cell in cells], pa.string())
        else:
            found[key] = rows.column(heading.position(key))
    return found


def _first_table(
    rows: Cells, labels: list[str], columns: Integers, decisions: list[Decision]
) -> Cells:
    """The rows that have values or marks for missing ones, until the times are written again."""
    first, second = (dates.without_notes(rows.column(at)) for at in columns[:2])
    again = matches(first, re.escape(labels[columns[0]]))
    again &= matches(second, re.escape(labels[columns[1]]))
    if again.any() and again.argmax():
        text = (
            f"Another table begins on line {rows.lines[again.argmax()]:,}, and was left out. "
            "Read it by giving that line to header=."
        )
        decisions.append(Decision("header", text, caution=True))
        rows = rows.take(slice(0, int(again.argmax())))
    kinds = rows.kinds_at(columns)
    blank = (kinds <= Kind.MISSING).all(axis=1) & (rows.widths > columns[-1])
    return rows.take((kinds == Kind.NUMBER).any(axis=1) | (blank & (rows.count(Kind.TEXT) > 0)))


def _row_names(rows: Cells, places: list[int]) -> tuple[list[str], list[set[str]]]:
    """A column of words that tells the rows apart, or else as many together as that takes."""
    labels = [[" ".join(cell.split()) for cell in rows.column(at).to_pylist()] for at in places]
    aliases = [
        {part.casefold() for label in labels for part in (label[row], *label[row].split(","))}
        for row in range(len(rows))
    ]
    worded = [
        label
        for at, label in zip(places, labels, strict=True)
        if (rows.column_kinds(at) >= Kind.TIME).any()
    ]
    varied = [label for label in worded if len(set(label)) > 1] or worded[:1]
    names = [""] * len(rows)
    unique = [label for label in varied if len(set(label)) == len(rows) and all(label)]
    for label in unique[:1] or varied:
        names = [", ".join(filter(None, pair)) for pair in zip(names, label, strict=True)]
        if len(set(names)) == len(rows):
            break
    return [name or f"line {line}" for name, line in zip(names, rows.lines, strict=True)], aliases
