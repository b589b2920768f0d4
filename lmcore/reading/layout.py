"""Where the table lies among titles and notes."""

import numpy as np

from lmcore.base.arrays import Flags
from lmcore.base.errors import InputError
from lmcore.base.texts import matches, spread
from lmcore.base.wording import counted, quoted
from lmcore.reading.across import read_across
from lmcore.reading.body import Body
from lmcore.reading.cells import MAX_COLUMNS, Cells, Kind, check_size
from lmcore.reading.decisions import Decision
from lmcore.reading.headings import find_header, unique_names
from lmcore.reading.numerals import parse_numbers
from lmcore.reading.options import Options
from lmcore.reading.splitting import Line
from lmcore.reading.stacks import of_one_grain

_FILLED = (Kind.MISSING, Kind.NUMBER, Kind.TIME, Kind.TEXT)
_HEADING_ROWS, _KEYS_SEARCHED = 60, 60
_SPOILT_VALUE = r"(?:\pL+ )?\PL*\d[.,]\d+ ?\S*|[<>~] ?\d+|#\S+[!?]"


def find_body(
    cells: Cells,
    comments: list[Line],
    separator: str | None,
    options: Options,
    decisions: list[Decision],
) -> Body:
    first_line = max(options.first_line or 1, (options.header or 0) + 1)
    allowed = cells.take(
        (cells.lines >= first_line) & (cells.lines <= (options.last_line or np.inf))
    )
    numbers = allowed.count(Kind.NUMBER)
    if not numbers.any():
        raise InputError(_no_numbers(allowed))
    if (row := _lone_row(allowed)) is not None:
        decisions.append(Decision("separator", "The values stand side by side on one line."))
        return Body(row, ["value"], False, separator)

    headed = (cells.lines >= (options.header or 0)) & (cells.lines <= (options.last_line or np.inf))
    if (turned := read_across(cells.take(headed), separator, options, decisions)) is not None:
        return turned

    valued = numbers + allowed.count(Kind.TIME) > 0
    key, kind = _key_column(allowed.take(valued))
    labels = _mixed_labels(allowed.take(valued), key)
    if not (kept := of_one_grain(allowed, labels, options, decisions)).all():
        cells = cells.take(~np.isin(cells.lines, allowed.lines[~kept]))
        key, kind = _key_column(allowed.take(valued & kept))
        allowed = allowed.take(kept)
    body = allowed.take(_span(allowed, key, kind, options))
    width = _width(body)
    above = cells.take(cells.lines < body.lines[0])
    header = find_header(above, comments, body, key, width, separator, options.header)
    names = unique_names(header[1] if header else [], width)
    text = f"The column names are on line {header[0]:,}." if header else "There is no header."
    decisions.append(Decision("header", text))
    _report_margins(cells, body, header[0] if header else 0, options, decisions)
    if width > 1:
        body = _without_filler(body, header[1] if header else [], key, decisions)
    if not len(body):
        raise InputError("The file has no rows of data below its header.")
    aliases, line = _heading_labels(above, len(names)), header[0] if header else 0
    return Body(body, names, header is not None, separator, key, aliases=aliases, header_line=line)


def _heading_labels(above: Cells, width: int) -> list[set[str]]:
    """What stands over each column in any row of the heading, such as a code below its name."""
    rows = above.take(above.count(*_FILLED) > 1).take(slice(-_HEADING_ROWS, None))
    labels: list[set[str]] = [set() for _ in range(width)]
    for row in range(len(rows)):
        for known, cell in zip(labels, rows.row(row), strict=False):
            known.update([" ".join(cell.split()).casefold()] if cell else [])
    return labels


def _no_numbers(cells: Cells) -> str:
    filled = np.flatnonzero(cells.count(*_FILLED))
    if not filled.size:
        return "The file holds no numbers."
    row = filled[min(1, filled.size - 1)]
    text = " ".join(cells.row(row)[:20])
    return (
        f"The file holds no numbers. Line {cells.lines[row]:,}, for one, is {quoted(text)}. If "
        "that has some, say what parts them with separator=."
    )


def _lone_row(cells: Cells) -> Cells | None:
    """A file of one line of values, stood upright."""
    filled = np.flatnonzero(cells.count(*_FILLED))
    if filled.size > 1 or cells.count(Kind.NUMBER).max() < 3 or cells.count(Kind.TIME).any():
        return None
    row = filled[0]
    ones = np.ones(cells.widths[row], dtype=np.int64)
    starts = cells.starts[row] + np.arange(len(ones))
    return Cells(cells.texts, cells.kinds, starts, ones, cells.lines[row] * ones)


def _key_column(rows: Cells) -> tuple[int, Kind]:
    """The column that marks a row of data: the first of times, else the first of numbers.

    A date that hardly varies, such as that of the last update, gives way to one that does.
    """
    sample = rows.take(spread(len(rows)))
    columns = range(min(MAX_COLUMNS, int(sample.widths.max())))
    kinds = np.array([sample.column_kinds(column) for column in columns])
    times, numbers = (kinds == Kind.TIME).sum(axis=1), (kinds == Kind.NUMBER).sum(axis=1)
    most = max(times.max(), numbers.max())
    if 2 * times.max() > most:
        timed = np.flatnonzero(2 * times > most).tolist()
        return int(
            next((at for at in timed if len(sample.column(at).unique()) > 3), timed[0])
        ), Kind.TIME
    return int((2 * numbers > most).argmax()), Kind.NUMBER


def _mixed_labels(rows: Cells, key: int) -> int:
    """The column that is full of years, which are numbers, and of other times; else the key."""
    kinds = rows.take(spread(len(rows))).kinds_at(np.arange(min(rows.widths.max(), _KEYS_SEARCHED)))
    times, numbers = (kinds == Kind.TIME).mean(axis=0), (kinds == Kind.NUMBER).mean(axis=0)
    mixed = (times > 0.05) & (numbers > 0.05) & (times + numbers > 0.9)
    return int(mixed.argmax()) if mixed.any() else key


def _span(cells: Cells, key: int, kind: Kind, options: Options) -> slice:
    """From the first full row of data to the last, with the partial rows that adjoin them."""
    kinds = cells.column_kinds(key)
    keyed = kinds == kind
    if not keyed.any():
        raise InputError(f"The file's numbers lie beyond the limit of {MAX_COLUMNS:,} columns.")
    values = cells.count(Kind.NUMBER, Kind.TIME)
    full = keyed & (values >= 2)
    if 10 * full.sum() < keyed.sum():
        full = keyed
    words = cells.count(Kind.TEXT)
    partial = keyed & (words <= words[full].max() + 1)
    if kind == Kind.NUMBER:  # without times, a row counts even if this column has no value
        numbered = cells.count(Kind.NUMBER) > 0
        partial |= (kinds <= Kind.MISSING) & (words <= words[full].min()) & numbered
        partial |= (kinds == Kind.MISSING) & (words == 0)
    if cells.widths.max() == 1:  # below a header, "<0.1" is a spoilt value and no new header
        partial[1:] |= matches(cells.column(0), _SPOILT_VALUE)[1:] & (kinds[:-1] != Kind.EMPTY)
    rows = np.flatnonzero(full)
    start = rows[0] - _run_length(partial[: rows[0]][::-1])
    stop = rows[-1] + 1 + _run_length(partial[rows[-1] + 1 :])
    if kind == Kind.NUMBER and cells.widths.max() > 4:
        start, stop = _in_sequence(cells, key, keyed | partial, int(start), int(stop))
    if (
        options.header is None
        and stop - start > 1
        and _names_columns(cells.take(slice(start, stop)))
    ):
        start += 1
    return slice(0 if options.first_line else start, len(cells) if options.last_line else stop)


def _in_sequence(cells: Cells, key: int, keyed: Flags, start: int, stop: int) -> tuple[int, int]:
    """Without short lines at either end, such as 1948 2020, that break the order of the years."""
    filled = cells.count(Kind.MISSING, Kind.NUMBER, Kind.TIME)
    rows = start + np.flatnonzero(keyed[start:stop])
    usual = np.quantile(filled[rows], 0.75)
    first, last = np.flatnonzero(2 * filled[rows] > usual)[[0, -1]]
    if first == 0 and last == len(rows) - 1:
        return start, stop
    years = parse_numbers(cells.take(rows).column(key), ".").values
    steps = np.diff(np.where(np.isinf(years), np.nan, years))
    inner = steps[first:last]
    if not inner.size or max((inner >= 0).mean(), (inner <= 0).mean()) < 0.9:
        return start, stop
    onward = steps * np.sign(np.median(inner) or inner.sum())
    follows = ((onward > 0) | ((onward == 0) & (inner == 0).any())) & (
        onward <= 100 * abs(inner).max()
    )
    first -= _run_length(follows[:first][::-1])
    last += _run_length(follows[last:])
    return (int(rows[first]) if first else start), (
        int(rows[last]) + 1 if last < len(steps) else stop
    )


def _names_columns(rows: Cells) -> bool:
    """Whether a first row of numbers is a header: 0, 1, 2 from pandas, months, or terms like 3M."""
    row = rows.row(0)
    if len(row) > 1 and row == ["", *map(str, range(len(row) - 1))]:
        return True
    if [cell for cell in row if cell.isdecimal()] == [str(month) for month in range(1, 13)]:
        return len(rows.row(1)[0]) == 4 and rows.row(1)[0].isdecimal()
    column = int(np.argmax([bool(cell) for cell in row]))
    scaled = matches(rows.take(slice(0, 100)).column(column), r"\d\d?M")
    return bool(scaled[0] and not scaled[1:].any())


def _run_length(flags: Flags) -> int:
    return len(flags) if flags.all() else int(flags.argmin())


def _width(body: Cells) -> int:
    """Up to the last column that holds anything in a row of values."""
    rows = body.take(body.count(Kind.NUMBER, Kind.TIME) > 0)
    width = int(rows.widths.max())
    check_size(len(body), width)
    while width > 1 and not rows.column_kinds(width - 1).any():
        width -= 1
    return width


def _report_margins(
    cells: Cells, body: Cells, header_line: int, options: Options, decisions: list[Decision]
) -> None:
    notes = cells.take((cells.count(*_FILLED) > 0) & (cells.lines != header_line))
    sides = {
        "first_line": ("above", notes.take(notes.lines < body.lines[0]), body.lines[0], -1),
        "last_line": ("below", notes.take(notes.lines > body.lines[-1]), body.lines[-1], 0),
    }
    for option, (side, rows, edge, nearest) in sides.items():
        text = f"The data {'begin' if side == 'above' else 'end'} on line {edge:,}"
        doubtful = False
        if len(rows):
            example = " ".join(rows.row(nearest)[:20]).strip()
            text += f"; left out {side}: {counted(len(rows), 'line')}, such as {quoted(example)}"
            # A neighbouring line with a number may be a row of data with a mistyped time.
            adjoins = abs(rows.lines[nearest] - edge) == 1
            numbers = rows.count(Kind.NUMBER)[nearest]
            doubtful = adjoins and 4 * numbers >= max(
                1, body.take(np.array([-1 - nearest])).count(Kind.NUMBER)[0]
            )
        if len(rows) or option == "first_line":
            caution = bool(doubtful) and getattr(options, option) is None
            decisions.append(Decision(option, f"{text}.", caution))


def _without_filler(body: Cells, header: list[str], key: int, decisions: list[Decision]) -> Cells:
    """Drop blank lines and repeats of the header. Bare separators may be a gap, and stay."""
    filler = (body.widths <= 1) & (body.count(*_FILLED) == 0)
    if key < len(header) and header[key]:
        repeats = np.asarray(body.column(key).to_numpy(zero_copy_only=False) == header[key])
        filler |= repeats & (body.column_kinds(key) == Kind.TEXT)
    if filler.any():
        text = f"Left out as blank or as a repeat of the header: {counted(filler.sum(), 'line')}."
        decisions.append(Decision("header", text))
    return body.take(~filler)
