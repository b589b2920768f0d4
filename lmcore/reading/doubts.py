"""Files that split into a table without trouble, but not into the one that was meant."""

import numpy as np

from lmcore.base.arrays import Flags
from lmcore.base.errors import InputError
from lmcore.base.texts import matches, spread
from lmcore.base.wording import quoted
from lmcore.reading.body import Body
from lmcore.reading.cells import Cells, Kind
from lmcore.reading.decisions import Decision
from lmcore.reading.keys import codes_of
from lmcore.reading.options import Options

_THOUSANDS, _HUNDREDS = r"\D{0,2}[1-9]\d{0,2}", r"\d{3}(?:\.\d+)?\D{0,2}"
_ZERO_LED = r"0\d.*"  # how the end of a number may look, but hardly its start
_HAS_YEAR = r"(?:.*\D)?(?:1[89]|20)\d\d(?:\D.*)?"
_LABELS_SEARCHED, _SHORTEST_BLOCK = 20, 10


def doubt_layout(body: Body, values: list[int], dated: bool, options: Options) -> list[Decision]:
    """Cautions about a table with numbers in the columns `values`; a sure misreading is refused."""
    found = []
    if not body.has_header and options.separator is None:
        found.append(_split_numbers(body, values))
        found.append(None if dated else _wrapped_values(body.cells))
    if not body.has_header and options.header is None:
        found.append(_zero_as_name(body.cells))
    return [decision for decision in found if decision]


def doubt_blocks(body: Body) -> list[Decision]:
    """A caution if a column of words has each of its labels in one long run of rows."""
    for position in range(min(len(body.names), _LABELS_SEARCHED)):
        if (body.cells.column_kinds(position) == Kind.TEXT).all():
            codes = codes_of(body.cells, position)
            if (np.diff(codes) >= 0).all() and 2 <= codes[-1] + 1 <= len(codes) / _SHORTEST_BLOCK:
                text = (
                    f"The rows come in {codes[-1] + 1:,} blocks, by {body.title(position)}, and "
                    "were read as one series. If each is its own, name that column with keys=."
                )
                return [Decision("keys", text, caution=True)]
    return []


def doubt_unknown_times(body: Body, numeric: list[int]) -> str:
    """A sentence on a column of text that has a year in nearly every cell, and varies."""
    sample = body.cells.take(spread(len(body.cells), 100))
    for position in sorted(set(range(min(len(body.names), _LABELS_SEARCHED))) - set(numeric)):
        texts = sample.column(position)
        if (dated := matches(texts, _HAS_YEAR)).mean() > 0.8 and len(texts.unique()) > 2:
            return (
                f"Column {quoted(body.names[position])} seems to hold times in a form that is not "
                f"known, such as {quoted(texts.filter(dated)[0])}: check that the oldest comes "
                "first and that none is absent."
            )
    return ""


def _split_numbers(body: Body, values: list[int]) -> Decision | None:
    """Without a header to count the columns by, an unquoted 1,234.5 passes for two values."""
    if body.separator not in (",", " ") or len(values) < 2:
        return None
    rows = body.cells.take(body.cells.column_kinds(values[0]) == Kind.NUMBER)
    pairs = [column for column in values if column + 1 in values]
    longer = rows.take(rows.widths > rows.widths.min())
    longer = longer.take(spread(len(longer)))
    if body.separator == "," and pairs and len(longer):
        ragged = np.any([_are_thousands(longer, column) for column in pairs], axis=0).all()
        if ragged:
            raise InputError(
                f"Line {longer.lines[0]:,} has more cells than others: "
                f"{quoted(','.join(longer.row(0)))}. If a number holds a comma, put it in "
                "quotation marks or save the file with semicolons; otherwise state separator=."
            )
    sample = rows.take(spread(len(rows)))
    for column in pairs:
        filled = sample.take(sample.column_kinds(column + 1) == Kind.NUMBER)
        if len(filled) and _may_be_one_number(filled, column):
            number = body.separator.join(filled.row(0)[column : column + 2])
            text = (
                f"{quoted(number)} on line {filled.lines[0]:,} was read as two values, and the "
                "rest likewise. If it is one number, put such numbers in quotation marks."
            )
            return Decision("separator", text, caution=True)
    return None


def _are_thousands(rows: Cells, column: int) -> Flags:
    return matches(rows.column(column), _THOUSANDS) & matches(rows.column(column + 1), _HUNDREDS)


def _may_be_one_number(rows: Cells, column: int) -> bool:
    heads, tails = rows.column(column), rows.column(column + 1)
    zero_led = matches(tails, _ZERO_LED).any() and not matches(heads, _ZERO_LED).any()
    if _are_thousands(rows, column).all():
        return bool(zero_led or matches(heads, r"\D*\d\d?").all())
    return bool(zero_led and (matches(heads, r"\D{0,2}\d+") & matches(tails, r"\d+\D{0,2}")).all())


def _wrapped_values(cells: Cells) -> Decision | None:
    """One series written several values to a line shows itself by its short last line."""
    counts = cells.count(Kind.NUMBER, Kind.MISSING)
    if len(counts) < 3 or counts[-1] >= counts[0] or np.ptp(counts[:-1]):
        return None
    text = (
        f"The lines were read as {counts[0]} columns, but the last is shorter. If they hold one "
        "series that runs on from line to line, write one value on each line."
    )
    return Decision("separator", text, caution=True)


def _zero_as_name(cells: Cells) -> Decision | None:
    """pandas heads a series that has no name with 0."""
    if len(cells) < 3 or cells.row(0) != ["0"] or cells.lines[0] != 1:
        return None
    if not matches(cells.take(slice(1, 100)).column(0), r"|.*\..*").all():
        return None
    text = "The 0 on line 1 was read as a value. If it names the column, say so with header=1."
    return Decision("header", text, caution=True)
