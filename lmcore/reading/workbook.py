"""From an xlsx, xls or ods workbook to cells."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from lmcore.base.errors import InputError
from lmcore.base.wording import counted
from lmcore.reading.archives import ZIP
from lmcore.reading.cells import Cells, Row
from lmcore.reading.decisions import Decision
from lmcore.reading.sheet_spans import check_spans

_XLS = b"\xd0\xcf\x11\xe0"
_STYLES = "xl/styles.xml"
_ERROR = re.compile(rb' t="e"[^>/]*>(?:<f[^<]*(?:</f>)?)?<v>(#(?!N/A)[A-Z0-9/!?_]+)<')
_FROM_1904 = re.compile(rb"""date1904=["'](?:1|true)""")


def is_workbook(content: bytes | str) -> bool:
    return isinstance(content, bytes) and content.startswith((ZIP, _XLS))


class Workbook:
    """`names` are those of its worksheets."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        with _faults_in_words():
            check_spans(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if not sheets:
            raise InputError("The workbook has no worksheet.")
        self.names = [sheet.name for sheet in sheets]
        shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self.visible = shown or self.names

    def cells(self, name: str, decisions: list[Decision]) -> Cells:
        with _faults_in_words():
            values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            filled = [(at, row) for at, row in enumerate(values) if row.count("") < len(row)]
            if self._content.startswith(ZIP):
                _restore_early_dates(filled, self._content, name)
                decisions += self._errors
            return Cells.of(_rows(values))

    @cached_property
    def _errors(self) -> list[Decision]:
        return list(_error_cells(self._content))


@contextmanager
def _faults_in_words() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("The workbook has a password. Save it without one.") from None
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            "The file is a damaged workbook, or one with a password. Save it as CSV or xlsx."
        ) from error


def _error_cells(content: bytes) -> Iterator[Decision]:
    """calamine gives a failed formula as an empty cell. #N/A is the usual way to mark a gap."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        errors = [error for name in sheets for error in _ERROR.findall(archive.read(name))]
    if errors:
        text = (
            f"The workbook has {counted(len(errors), 'failed formula')}, such as "
            f"{errors[0].decode()}. Any in the series are gaps."
        )
        yield Decision("missing", text, caution=True)


def _restore_early_dates(rows: list[tuple[int, list[Any]]], content: bytes, name: str) -> None:
    """calamine gives a date before day 1 as a time of day. Without styles, it gives the number."""
    clocks = [
        (cells, row, column)
        for row, cells in rows
        for column, value in enumerate(cells)
        if isinstance(value, datetime.time)
    ]
    if not clocks:
        return
    unstyled = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(unstyled, "w") as copy:
        if _STYLES not in archive.namelist():
            return
        from_1904 = _FROM_1904.search(archive.read("xl/workbook.xml"))
        for member in set(archive.namelist()) - {_STYLES}:
            copy.writestr(member, archive.read(member))
    with CalamineWorkbook.from_filelike(io.BytesIO(unstyled.getvalue())) as book:
        days: Any = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    clocks = [
        (cells, row, at) for cells, row, at in clocks if isinstance(days[row][at], int | float)
    ]
    early = {column for _, row, column in clocks if days[row][column] < 0}
    origin = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    for cells, row, column in clocks:
        if column in early:
            day = days[row][column]
            day += day >= 0 and not from_1904  # 0 is the last day of 1899
            cells[column] = origin + datetime.timedelta(milliseconds=round(day * 864e5))


def _rows(values: Iterable[list[Any]]) -> Iterator[Row]:
    for number, cells in enumerate(values, 1):
        # One far cell pads every row to its width, so most of a row may be empty.
        row, left = [], len(cells) - cells.count("")
        for value in cells:
            if not left:
                break
            row.append(_as_text(value))
            left -= value != ""
        yield number, row


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)
