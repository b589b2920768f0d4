"""From text to cells: comments, the separator and quoting."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.base.texts import spread
from lmcore.base.wording import quoted
from lmcore.reading.cells import Cells, Kind, Row, check_size
from lmcore.reading.decisions import Decision
from lmcore.reading.options import SEPARATORS, Options

Line = tuple[int, str]

# Not a spreadsheet's #N/A or #DIV/0!, nor the ### of a column too narrow for its number.
_COMMENT = re.compile(r'\s*(//|"?#(?!N/?[AVD]\b|[A-Z/0]+[!?]))')
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
# In fixed-width text, filler that takes a field's whole width touches the number before it.
_FIELD = re.compile(r'"[^"]*"|-?\d+\.?\d*(?=-\d+\.\d|-999|\*{3})|\*{3,}(?=-?\d)|[^ \t]+')
_LOOSE_MARK = re.compile(r"(?<=\d) ([a-z]{1,2}|\*)(?= |$)")
_ROOM_FOR_NOTES = 10_000  # lines
_LONGEST_CELL = 20  # lines; a longer one comes from a quotation mark that was never closed


def split_text(
    text: str, options: Options, decisions: list[Decision]
) -> tuple[Cells, list[Line], str]:
    """The cells, the comment lines, and the separator."""
    _check_line_count(text, options)
    lines: list[Line] = list(enumerate(text.split("\n"), 1))
    comments: list[Line] = []
    if text.startswith("%") and lines[1:] and lines[1][1].startswith("%"):
        # Only at the top: further down, "% of GDP" may name a row.
        comments = list(
            takewhile(lambda line: line[1].startswith("%") or not line[1].strip(), lines)
        )
        comments = [line for line in comments if line[0] != options.header]
    elif "#" in text or "//" in text:
        marked = (line for line in lines if "#" in line[1] or "//" in line[1])
        comments = [
            line for line in marked if _COMMENT.match(line[1]) and line[0] != options.header
        ]
    if numbers := {number for number, _ in comments}:
        lines = [line for line in lines if line[0] not in numbers]
    separator = options.separator_mark
    guessed = False
    if lines and (declared := _DECLARED_SEPARATOR.fullmatch(lines[0][1])):
        lines = lines[1:]
        separator = declared[1] if separator is None else separator
    if separator is None:
        separator, guessed = _find_separator(_sample(lines, options))
    decisions.append(_describe(separator, guessed))
    if separator and text.count(separator) > MAX_POINTS:
        _check_cell_count(lines, separator)
    return split_lines(lines, separator), comments, separator


def split_lines(lines: list[Line], separator: str) -> Cells:
    texts = [line for _, line in lines]
    if separator != " " and '"' not in "".join(texts):
        return Cells.split([number for number, _ in lines], texts, separator or "\n")
    if not separator:
        texts = [_unquoted(line.strip()) if '"' in line else line for line in texts]
        return Cells.split([number for number, _ in lines], texts, "\n")
    if separator == " ":
        return Cells.of(_split_on_spaces(lines))
    try:
        return Cells.of(_split_records(lines, separator))
    except csv.Error:
        return Cells.of((number, _split_line(number, line, separator)) for number, line in lines)


def _check_line_count(text: str, options: Options) -> None:
    count = text.count("\n")
    check_size(count)
    narrowed = options.first_line or options.last_line or options.where
    may_shrink = narrowed or options.aggregate or options.keys
    if not may_shrink and count - text.count("\n\n") > MAX_POINTS + _ROOM_FOR_NOTES:
        raise InputError(
            f"The file has {count:,} lines; the limit is {MAX_POINTS:,} time points. Read fewer "
            "with first_line= and last_line= or with where=, name the keys= of stacked series, or "
            "combine lines with frequency= and aggregate=."
        )


def _check_cell_count(lines: list[Line], separator: str) -> None:
    """A line may hold a whole series, but no more."""
    for number, line in lines:
        if len(line) > MAX_POINTS and line.count(separator) > MAX_POINTS:
            raise InputError(f"Line {number:,} has more than the limit of {MAX_POINTS:,} values.")


def _describe(separator: str, guessed: bool) -> Decision:
    if guessed:
        text = "Each line was read as one number, though its comma or space could part two columns."
    elif not separator:
        text = "There is one column, so no separator."
    else:
        names = {mark: f"{name}s" for name, mark in SEPARATORS.items()}
        text = f"Columns are separated by {names.get(separator, quoted(separator))}."
    return Decision("separator", text, caution=guessed)


def _sample(lines: list[Line], options: Options) -> list[Line]:
    """The first lines, and runs of lines from all through the file."""
    first, last = options.header or options.first_line or 1, options.last_line or np.inf
    if first > 1 or options.last_line:
        lines = [line for line in lines if first <= line[0] <= last]
    rows = sorted({*range(min(len(lines), 100)), *spread(len(lines), 200).tolist()})
    return [(lines[row][0], lines[row][1][:20_000]) for row in rows if lines[row][1].strip()]


def _find_separator(lines: list[Line]) -> tuple[str, bool]:
    """The separator under which most lines fall into numbers and times; and if that is a guess."""
    present = [mark for mark in SEPARATORS.values() if any(mark in line for _, line in lines)]
    splits = {mark: split_lines(lines, mark) for mark in present}
    scores = {mark: _score(cells, bool(mark)) for mark, cells in splits.items()}
    best = max(scores.values(), default=0)
    if best == 0:
        return "", False
    leaders = [mark for mark, score in scores.items() if score >= 0.9 * best]
    # Tabs, semicolons and bars occur in no number or date, so they need only be there.
    for mark in "\t;|":
        if scores.get(mark, 0) >= 0.5 * best:
            return mark, False
    if leaders[0] == " " and "," in splits and _heads_commas(splits[","], splits[" "]):
        return ",", False
    if leaders[0] and "" in leaders and not _parts_columns(splits[leaders[0]], leaders[0]):
        cells = splits[leaders[0]]
        return "", len(set(cells.widths[cells.count(Kind.NUMBER) > 0])) == 1
    return leaders[0], False


def _heads_commas(by_comma: Cells, by_space: Cells) -> bool:
    """Whether a header has as many commas as every line below it, but not as many spaces."""
    is_header = by_comma.widths[0] > 1 and not by_comma.count(Kind.NUMBER)[0]
    spaced_alike = by_space.widths[0] in by_space.widths[1:]
    return bool(is_header and not np.ptp(by_comma.widths) and not spaced_alike)


def _score(cells: Cells, parted: bool) -> float:
    """How many lines consist of values, counting each by the share of its digits that do."""
    texts, score = cells.texts.to_pylist(), 0.0
    digits = np.array([sum(map(str.isdigit, text)) for text in texts])
    # A time alone on each line would be no data: the 8 of 00:00:00,8 is a value.
    read = np.where(np.isin(cells.kinds, (Kind.NUMBER, Kind.TIME)[: 1 + parted]), digits, 0)
    for start, width in zip(cells.starts, cells.widths, strict=True):
        row = slice(start, start + width)
        # A line of words with a year in it is a title, not a row of space-separated values.
        wordy = (cells.kinds[row] == Kind.TEXT).sum() > 2 * np.count_nonzero(read[row])
        if read[row].any() and (width > 1 or not parted):
            score += read[row].sum() / digits[row].sum() * (0.5 if wordy else 1.0)
    return score


def _parts_columns(cells: Cells, mark: str) -> bool:
    """Whether lines such as 1990,5 are two columns and not one number."""
    numeric = cells.column_kinds(0) == Kind.NUMBER
    if not numeric.any():
        return False
    body = cells.take(numeric)
    if len(set(body.widths)) > 1:
        return False
    if mark == "," and (above := int(numeric.argmax())):
        return bool(cells.widths[above - 1] == body.widths[0])
    leading = body.column(0).to_pylist()[:90]
    if not all(re.fullmatch(r"-?\d{1,15}", text) for text in leading):
        return True
    steps = np.diff([int(text) for text in leading])
    in_order = (steps > 0).all() or (steps < 0).all()
    return bool(steps.size and in_order and np.median(abs(steps)) == abs(steps).min())


def _split_records(lines: list[Line], separator: str) -> Iterator[Row]:
    texts = (f"{line}\n" for _, line in lines)
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True)
    done = 0
    for cells in reader:
        if reader.line_num - done > _LONGEST_CELL:
            raise csv.Error
        yield lines[done][0], cells
        done = reader.line_num


def _split_line(number: int, line: str, separator: str) -> list[str]:
    if '"' not in line or line.count('"') % 2:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"Line {number:,} has a cell too long to be data.") from None


def _split_on_spaces(lines: list[Line]) -> Iterator[Row]:
    sample = [lines[row][1] for row in spread(len(lines), 300)]
    widths = Counter(len(_words(line)) for line in sample if re.search(r"\d", line))
    width = max((w for w, n in widths.items() if 4 * n >= max(widths.values())), default=0)
    full = [line for line in sample if len(_words(line)) == width]
    model = full[len(full) // 2] if full else ""
    for number, line in lines:
        words = _words(line)
        if 0 < len(words) < width:
            words = _align(line, model)
        elif len(words) > width:  # 3.1 p is one field
            joined = _words(_LOOSE_MARK.sub("\0\\1", line))
            words = [word.replace("\0", " ") for word in joined]
        yield number, words


def _words(line: str) -> list[str]:
    if line.isascii() and '"' not in line:
        return line.split()
    return [_unquoted(word) for word in _WORD.findall(line)]


def _align(line: str, model: str) -> list[str]:
    """Put the words of a short line under those of a full one, since a blank field is a gap."""
    words = list(_FIELD.finditer(line))
    fields = np.array([word.span() for word in _WORD.finditer(model)])
    if len(words) >= len(fields) or "  " not in line:
        return [_unquoted(word[0]) for word in words]
    if "  " not in model and line.count(" ") == len(fields) - 1:
        return line.split(" ")
    places = [int(abs(fields - word.span()).min(axis=1).argmin()) for word in words]
    if len(set(places)) < len(places):
        return [_unquoted(word[0]) for word in words]
    placed = dict(zip(places, words, strict=True))
    return [_unquoted(placed[at][0]) if at in placed else "" for at in range(len(fields))]


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
