"""How far a workbook's sheets reach, found before they are loaded.

calamine fills each sheet's whole rectangle, and aborts the process if memory runs out. One stray
value far out, in a file of a few hundred bytes, would be enough.
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from functools import cache
from xml.parsers import expat

import olefile

from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_FILE_BYTES
from lmcore.reading.archives import SIZE_LIMIT, ZIP
from lmcore.reading.cells import MAX_CELLS

Span = tuple[int, int]  # the last row and the last column that hold a value, from 1

_CELL_BYTES = 20  # the least that a cell with a value takes in a sheet's XML
_XLS_START, _XLS_NUMBER_RUN = 0x809, 0xBD
_XLS_CELLS = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _XLS_NUMBER_RUN}
_XLSB_ROW, _XLSB_CELLS = 0, range(2, 12)


def check_spans(content: bytes) -> None:
    spans = list(_zipped_spans(content) if content.startswith(ZIP) else _xls_spans(content))
    if sum(rows * columns for rows, columns in spans) > MAX_CELLS:
        rows, columns = max(spans, key=lambda span: span[0] * span[1])
        raise InputError(
            f"A sheet reaches column {_letters(columns)} and row {rows:,}, and so the workbook "
            f"spans more than the limit of {MAX_CELLS:,} cells. Delete any stray cells far from "
            "the table, or save the sheet as CSV."
        )


def _check_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The workbook unpacks to {size / 2**20:,.0f} MB, more than {SIZE_LIMIT}. "
            "Save the sheet as CSV."
        )


def _zipped_spans(content: bytes) -> Iterator[Span]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_bytes(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            part = archive.read(name)
            if name == "content.xml":
                yield from _OdsScan(part).spans
            elif name.endswith(".bin"):
                yield _xlsb_span(part) if "sheets/" in name else (0, 0)
            elif b"sheetData" in part:
                yield _xlsx_span(part)


def _xlsx_span(sheet: bytes) -> Span:
    row = column = height = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width
        tag = tag.rpartition(":")[2]
        if tag == "c" and (place := attributes.get("r")):
            letters = place.rstrip("0123456789")
            row, column = int(place[len(letters) :]), _column_number(letters)
        elif tag == "c":
            column += 1
        elif tag in ("v", "is"):
            height, width = max(height, row), max(width, column)
        elif tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(sheet, True)
    return height, width


class _OdsScan:
    """In ods, one element stands for any number of equal rows, cells or spaces."""

    def __init__(self, content: bytes) -> None:
        self.spans: list[Span] = []
        self._row = self._column = self._rows = self._copies = self._bytes = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._write(len(text))
        parser.Parse(content, True)
        if sum(rows * columns for rows, columns in self.spans) <= MAX_CELLS:
            _check_bytes(self._bytes)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.spans.append((0, 0))
            self._row = 0
        elif tag == "table:table-row":
            self._rows = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self._row, self._column = self._row + self._rows, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = max(1, int(attributes.get("table:number-columns-repeated", 1)))
            self._column += columns
            values = [text for name, text in attributes.items() if name.endswith(("value", "ula"))]
            filled = values or "office:value-type" in attributes
            self._copies = self._rows * columns if filled else 0
            if filled:
                self.spans[-1] = self._row, max(self.spans[-1][1], self._column)
                self._write(_CELL_BYTES + sum(map(len, values)))
        elif tag == "text:s":
            self._write(abs(int(attributes.get("text:c", 1))))

    def _write(self, length: int) -> None:
        self._bytes += self._copies * length


def _xls_spans(content: bytes) -> Iterator[Span]:
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    at = height = width = 0
    while at + 10 <= len(stream):
        kind, size, row, column = struct.unpack_from("<4H", stream, at)
        if kind == _XLS_START:
            yield height, width
            height = width = 0
        elif kind in _XLS_CELLS:
            count = (size - 6) // 6 if kind == _XLS_NUMBER_RUN else 1
            height, width = max(height, row + 1), max(width, column + count)
        at += 4 + size
    yield height, width


def _xlsb_span(sheet: bytes) -> Span:
    at = row = height = width = 0
    while at < len(sheet):
        kind, at = _seven_bit_number(sheet, at)
        size, at = _seven_bit_number(sheet, at)
        place = int.from_bytes(sheet[at : at + 4], "little") + 1
        if kind == _XLSB_ROW:
            row = place
        elif kind in _XLSB_CELLS:
            height, width = max(height, row), max(width, place)
        at += size
    return height, width


def _seven_bit_number(data: bytes, at: int) -> tuple[int, int]:
    """The number that starts here, and where it ends. A byte's top bit says that more follow."""
    number = 0
    for place, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    raise ValueError("A record is cut short.")


@cache
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters.upper())))


def _letters(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (_letters(rest) if rest else "") + chr(65 + last)
