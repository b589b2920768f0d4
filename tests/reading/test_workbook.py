import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from lmcore import InputError
from tests.reading.helpers import GAP, assert_values, said, series, table


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def monthly(*values):
    rows = [[None, datetime.date(2020, month, 1), value] for month, value in enumerate(values, 1)]
    return [["Levels"], [], [None, "date", "level"], *rows, [], ["Source: the gauge"]]


def test_a_table_among_notes():
    found = series(workbook(Data=monthly(1.234, "#N/A", 987, None, "2.5")))
    assert (found.name, found.index[0]) == ("level", pd.Timestamp("2020-01-01"))
    assert_values(found, [1.234, GAP, 987, GAP, 2.5])


def test_a_cover_sheet_is_passed_over_and_any_sheet_can_be_chosen():
    content = workbook(About=[["Edition", 3]], North=monthly(1, 2, 4), South=monthly(5, 6, 8))
    assert said(table(content), "sheet").startswith("The sheet is 'North'")
    for sheet in ("South", 3):
        assert_values(series(content, sheet=sheet), [5, 6, 8])
    with pytest.raises(InputError, match="no sheet 'West'; there are 'About', 'North', 'South'"):
        table(content, sheet="West")


def test_an_empty_cell_in_one_column_is_a_gap():
    assert_values(series(workbook(Data=[["x"], [1.5], [], [2.5]])), [1.5, GAP, 2.5])


def test_a_damaged_workbook():
    with pytest.raises(InputError, match="damaged workbook"):
        table(workbook(Data=monthly(1, 2))[:-200])


def test_the_size_limit_holds_after_unpacking():
    content = io.BytesIO(workbook(Data=monthly(1, 2)))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", b" " * (51 * 2**20))
    with pytest.raises(InputError, match="unpacks to 51 MB"):
        table(content.getvalue())
