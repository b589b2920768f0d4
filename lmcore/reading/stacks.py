"""Files that stack several tables, or several frequencies, one below another."""

from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from lmcore.base.arrays import Flags, Integers
from lmcore.base.texts import spread
from lmcore.base.wording import counted, either, quoted
from lmcore.reading.body import Body
from lmcore.reading.cells import Cells, Kind
from lmcore.reading.decisions import Decision
from lmcore.reading.headings import TIME_ROLES, role
from lmcore.reading.options import Options
from lmcore.timeline.time_labels import Grain, grains

_HEADINGS_TRIED = 1_000


def of_one_grain(cells: Cells, key: int, options: Options, decisions: list[Decision]) -> Flags:
    """Which rows to keep if the column `key` mixes years, quarters and months: the finest."""
    keep = np.ones(len(cells), dtype=bool)
    rows = np.flatnonzero(np.isin(cells.column_kinds(key), (Kind.NUMBER, Kind.TIME)))
    rows = rows[cells.widths[rows] > 1]
    ends = np.union1d(rows[:200], rows[-200:])
    sampled = grains(cells.take(np.union1d(ends, rows[spread(len(rows))])).column(key))
    if np.unique(sampled[sampled > 0]).size < 2 or (sampled > 0).mean() < 0.9:
        return keep
    labelled = cells.take(rows)
    found = grains(labelled.column(key))
    valued = labelled.count(Kind.NUMBER) > (labelled.column_kinds(key) == Kind.NUMBER)
    counts = np.bincount(found[valued], minlength=len(Grain))
    # One finer label is a slip or a note, and so are a few days among months.
    blocks = [grain for grain in Grain if grain and counts[grain] > 1]
    blocks = [grain for grain in blocks if grain < Grain.DAILY or 10 * counts[grain] > counts.sum()]
    if not blocks:
        return keep
    asked = [grain for grain in blocks if _word(grain) == options.frequency]
    chosen = asked[0] if asked and options.aggregate is None else blocks[-1]
    others = (found != Grain.NONE) & (found != chosen) & (found <= blocks[-1])
    keep[rows[others]] = False
    if (others & valued).any():
        row = int((others & valued).argmax())
        left = [Grain(grain) for grain in np.unique(found[others & valued])]
        text = (
            f"The file mixes frequencies, and its {_word(chosen)} values were read. Left out: "
            + " and ".join(f"{counts[grain]:,} {_word(grain)}" for grain in left)
            + f", such as {quoted(labelled.row(row)[key])} on line {labelled.lines[row]:,}."
        )
        if offered := [_word(x) for x in left if x in blocks and x != Grain.HALF_YEARLY]:
            text += f" Read those with frequency={either(offered)}."
        decisions.append(Decision("frequency", text, caution=not asked))
    return keep


def one_table(
    cells: Cells, body: Body, times: Callable[[int], list[int]], options: Options
) -> tuple[int, int, Decision] | None:
    """The first and last line of one table, if the body holds several.

    A table begins at a new header, or where the time starts again after a break. The first is
    taken, unless it is so small beside another as to be a preamble. `times` gives the time's
    columns, from the line of the first break.
    """
    kinds = body.cells.column_kinds(body.key)
    valued = (kinds <= Kind.MISSING) & (body.cells.count(Kind.NUMBER) > 0)
    data = body.cells.take(np.isin(kinds, (Kind.NUMBER, Kind.TIME)) | valued)
    breaks = np.flatnonzero(np.diff(data.lines) > 1) + 1
    if options.last_line or len(body.names) == 1 or not breaks.size:
        return None
    restarts = _restarts(data, breaks, times(int(data.lines[breaks[0]])))
    if options.aggregate:  # repeats are then expected, unless a title stands between them
        restarts = np.intersect1d(
            restarts, np.searchsorted(data.lines, body.cells.lines[kinds == Kind.TEXT])
        )
    starts = np.union1d(restarts, np.searchsorted(data.lines, _new_headers(cells, body, data)))
    if not starts.size:
        return None
    edges = np.concatenate([[0], starts, [len(data)]])
    sizes = np.diff(edges)
    chosen = 0 if options.first_line or options.header else int((5 * sizes >= sizes.max()).argmax())
    first, last = int(data.lines[edges[chosen]]), int(data.lines[edges[chosen + 1] - 1])
    other = data.lines[edges[0 if chosen else 1]]
    text = (
        f"The file holds {counted(len(sizes), 'table')}, and the one on lines {first:,} to "
        f"{last:,} was read. Read another with first_line={other}; or, if a column tells them "
        "apart, name it with keys=."
    )
    return first, last, Decision("first_line", text, caution=options.first_line is None)


def _word(grain: Grain) -> str:
    return grain.name.lower().replace("_", "-")


def _restarts(data: Cells, breaks: Integers, times: list[int]) -> Integers:
    """The breaks after which most of the times are ones that came before."""
    if not times:
        return breaks[:0]
    complete = np.all([data.column_kinds(at) != Kind.EMPTY for at in times], axis=0)
    labels = pc.binary_join_element_wise(*(data.column(at) for at in times), " ")
    codes = labels.dictionary_encode().indices.to_numpy()  # in order of first appearance
    starts = np.append(0, breaks)
    known = np.append(-1, np.maximum.accumulate(codes)[breaks - 1])
    seen = complete & (codes <= np.repeat(known, np.diff(starts, append=len(data))))
    repeats, sizes = np.add.reduceat(seen, starts), np.add.reduceat(complete, starts)
    repeating = (repeats > 1) & (2 * repeats > np.minimum(sizes, known + 1))
    # A table that repeats another may have breaks of its own, across which its time goes on.
    goes_on = np.append(False, repeating[:-1] & (codes[breaks] > codes[breaks - 1]))
    return starts[repeating & ~goes_on]


def _new_headers(cells: Cells, body: Body, data: Cells) -> Integers:
    """The lines among the data that name its columns, and not as they were named before."""
    above = cells.take(cells.lines < data.lines[0]).take(slice(-60, None))
    known = {_words(above, row) for row in range(len(above))}
    names = cells.count(Kind.TEXT, Kind.TIME)
    wanted = max(1, np.median(data.count(Kind.NUMBER)) - 1)
    keys = cells.column_kinds(body.key)
    among = (cells.lines > data.lines[0]) & (cells.lines < data.lines[-1])
    worded = np.isin(keys, (Kind.EMPTY, Kind.TEXT)) & (names - (keys == Kind.TEXT) >= wanted)
    found = []
    for row in np.flatnonzero(among & worded & (cells.count(Kind.NUMBER) == 0))[:_HEADINGS_TRIED]:
        heading = [*cells.row(row), *[""] * body.key][body.key]
        set_off = body.separator != " " and (not heading or not any(cells.row(row - 1)))
        heads = set_off or heading == body.names[body.key] or role(heading) in TIME_ROLES
        if heads and _words(cells, row) not in known:
            found.append(cells.lines[row])
    return np.array(found, dtype=np.int64)


def _words(cells: Cells, row: int) -> str:
    return " ".join(" ".join(cells.row(row)).casefold().split())
