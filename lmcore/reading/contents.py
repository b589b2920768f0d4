"""The tables in a file, among the members of an archive and the sheets of a workbook."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_FILE_BYTES
from lmcore.base.wording import listed, quoted
from lmcore.reading import archives, typed_files
from lmcore.reading.cells import Cells, Kind
from lmcore.reading.decisions import Decision
from lmcore.reading.options import Column, Options
from lmcore.reading.reader import Reader
from lmcore.reading.source import decode
from lmcore.reading.splitting import Line, split_text
from lmcore.reading.workbook import Workbook, is_workbook

_LINES_SHOWN, _WIDEST_LINE = 200, 300
_LONG_ENOUGH = 10  # rows, beyond which a longer table is no likelier to be the one meant
_MEMBERS_TRIED = 50


@dataclass
class Found:
    """Either `reader` or `refusal` is set. The rest helps a person to choose the options."""

    reader: Reader | None = None
    refusal: InputError | None = None
    members: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    first_lines: list[str] = field(default_factory=list)
    numeric_rows: int = 0


def open_table(content: bytes | str, options: Options, wanted: Sequence[Column] = ()) -> Reader:
    """The table that the options name, or else the first series that has the `wanted` columns."""
    found = find_table(content, options, wanted)
    if found.reader is None:
        raise found.refusal or AssertionError
    return found.reader


def open_frame(frame: pd.DataFrame, options: Options) -> Reader:
    return Reader(typed_files.frame_cells(frame), [], None, replace(options, header=1), [])


def find_table(content: bytes | str, options: Options, wanted: Sequence[Column] = ()) -> Found:
    try:
        sizes = archives.members(content)
        if isinstance(content, str) or not sizes:
            return _in_file(content, options, wanted)
        names = list(sizes)
        data = [name for name in names if not archives.is_companion(name)] or names
        tried = _asked("member", options.member, names) or list(_affordable(data, sizes))
    except InputError as error:
        return Found(refusal=error)

    def load(name: str) -> Found:
        return _in_file(archives.extract(content, name), options, wanted)

    return replace(_best("member", tried, names, load, wanted), members=names)


def _affordable(names: list[str], sizes: dict[str, int]) -> Iterator[str]:
    """The first members, until they add up to the size limit of one file."""
    room = MAX_FILE_BYTES
    for name in names[:_MEMBERS_TRIED]:
        if room > 0:
            yield name
        room -= sizes[name]


def _in_file(content: bytes | str, options: Options, wanted: Sequence[Column]) -> Found:
    if not content:
        raise InputError("The file is empty.")
    if archives.members(content):
        raise InputError("The file is an archive inside an archive. Unpack it first.")
    if isinstance(content, str) or not is_workbook(content):
        return _in_plain_file(content, options)
    book = Workbook(content)

    def load(name: str) -> Found:
        decisions: list[Decision] = []
        return _in_cells(book.cells(name, decisions), [], None, options, decisions)

    tried = _asked("sheet", options.sheet, book.names) or book.visible
    return replace(_best("sheet", tried, book.names, load, wanted), sheets=book.names)


def _in_plain_file(content: bytes | str, options: Options) -> Found:
    decisions: list[Decision] = []
    if (frame := typed_files.binary_frame(content)) is None:
        text = decode(content, options.encoding, decisions)
        frame = typed_files.json_frame(text)
    if frame is not None:
        cells = typed_files.frame_cells(frame)
        return _in_cells(cells, [], None, replace(options, header=1), decisions)
    try:
        found = _in_cells(*split_text(text, options, decisions), options, decisions)
    except InputError as error:
        found = Found(refusal=error)
    lines = text.split("\n", _LINES_SHOWN)[:_LINES_SHOWN]
    return replace(found, first_lines=[line[:_WIDEST_LINE].replace("\t", " ⇥ ") for line in lines])


def _in_cells(
    cells: Cells,
    comments: list[Line],
    separator: str | None,
    options: Options,
    decisions: list[Decision],
) -> Found:
    found = Found(numeric_rows=int((cells.count(Kind.NUMBER) > 0).sum()))
    if separator is None:
        rows = range(min(len(cells), _LINES_SHOWN))
        found.first_lines = [" | ".join(cells.row(row))[:_WIDEST_LINE] for row in rows]
    try:
        found.reader = Reader(cells, comments, separator, options, decisions)
    except InputError as error:
        found.refusal = error
    return found


def _asked(option: str, given: str | int | None, names: list[str]) -> list[str]:
    if given is None:
        return []
    known = {str(number): name for number, name in enumerate(names, 1)}
    if isinstance(given, str):
        known |= {name.rpartition("/")[2]: name for name in names} | {name: name for name in names}
    if str(given) not in known:
        raise InputError(f"There is no {option} {quoted(given)}; there are {listed(names)}.")
    return [known[str(given)]]


def _best(
    option: str,
    tried: list[str],
    names: list[str],
    load: Callable[[str], Found],
    wanted: Sequence[Column],
) -> Found:
    """The first of the most promising. The search ends at a second series, which is pointed out."""
    best, chosen, most, series = Found(), "", (False, False, -1), []
    for name in tried:
        try:
            found = load(name)
        except InputError as error:
            found = Found(refusal=error)
        promise = _promise(found, wanted) if len(tried) > 1 else (False, False, 0)
        if promise > most:
            best, chosen, most = found, name, promise
        series += [name] if all(promise) else []
        if len(series) > 1 and most[2] == _LONG_ENOUGH:
            break
    if best.reader is not None:
        whole = "workbook" if option == "sheet" else "archive"
        text = f"The {option} is {quoted(chosen)}"
        others = [name for name in names if name != chosen]
        text += f"; the {whole} also has {listed(others)}." if others else "."
        if rivals := [name for name in series if name != chosen]:
            text += f" {quoted(rivals[0])} holds a series too: choose with {option}=."
        best.reader.decisions.insert(0, Decision(option, text, caution=bool(rivals)))
    return best


def _promise(found: Found, wanted: Sequence[Column]) -> tuple[bool, bool, int]:
    """Whether a table has the wanted columns, whether it is a series, and how long it is."""
    reader = found.reader
    length = 0 if reader is None else reader.series_length()
    has_all = reader is not None and all(map(reader.has, wanted))
    return has_all or not wanted, length > 1, min(length or found.numeric_rows, _LONG_ENOUGH)
