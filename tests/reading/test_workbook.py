import bz2
import datetime
import gzip
import io
import lzma
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from lmcore import InputError
from tests.reading.helpers import GAP, assert_values, cautions, said, series, table, yearly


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


def test_a_failed_formula_is_a_gap_with_a_warning():
    found = table(workbook(Data=monthly(1.5, "#DIV/0!", "#N/A", 2.5)))
    assert [decision.text for decision in found.decisions if decision.caution] == [
        "The workbook has 1 failed formula, such as #DIV/0!. Any in the series are gaps."
    ]
    assert_values(found.series(), [1.5, GAP, GAP, 2.5])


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


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_xls_and_ods():
    truth = pd.Series([1.5, GAP, 3], pd.date_range("2020", periods=3, freq="MS"), name="level")
    ods, xls, book = io.BytesIO(), io.BytesIO(), xlwt.Workbook()
    truth.to_excel(ods, engine="odf")
    sheet = book.add_sheet("Data")
    for row, (time, value) in enumerate(truth.fillna(-999).items(), 2):
        sheet.write(row, 1, time, xlwt.easyxf(num_format_str="D-MMM-YY"))
        sheet.write(row, 2, value)
    book.save(xls)
    for content in (ods, xls):
        found = series(content.getvalue())
        assert found.index.equals(truth.index)
        assert_values(found, truth)


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_dates_before_a_workbooks_first_day(epoch):
    years = pd.date_range("1895", periods=12, freq="YS")
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch
    for year in years:
        book.active.append([year, 1.5])
    book.save(content)
    assert list(series(content.getvalue()).index) == list(years)


def test_the_default_sheet_holds_a_series_and_a_column_is_sought_on_all():
    contents = [["What", "Begins", "Count"]]
    contents += [[f"Town {n}", datetime.date(2020, 1 + n % 2, 1), n + 3] for n in range(12)]
    coded = [[None, "Rain", "Snow"], ["Code", "R1", "S1"]]
    coded += [[2001 + n, n % 3 + 0.5, n % 2 + 7.5] for n in range(4)]
    content = workbook(Contents=contents, Levels=monthly(1, 2, 4, 3, 9), Weather=coded)
    assert_values(series(content), [1, 2, 4, 3, 9])
    assert cautions(table(content)) == ["sheet"]
    for column in ("Snow", "s1"):
        assert_values(series(content, columns=column), [7.5, 8.5, 7.5, 8.5])
        assert cautions(table(content, column)) == []


def test_concurrent_readings_leave_the_warning_filters_alone():
    content, before = workbook(Data=monthly(1, 2, 4)), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert [found.sum() for found in pool.map(series, [content] * 8)] == [7] * 8
    assert warnings.filters == before


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lambda data: bz2.compress(data, 1),
        lzma.compress,
        lambda data: zipped(data=data, Metadata_Country="x", **{"__MACOSX/._data": "x"}),
    ],
)
def test_a_compressed_file(pack):
    for content in (b"year,level\n2001,1\n2002,2\n2003,4\n", workbook(Data=monthly(1, 2, 4))):
        assert_values(series(pack(content)), [1, 2, 4])
        with pytest.raises(InputError, match="damaged"):
            table(pack(content)[:-20])


def test_the_member_that_was_read_is_named_and_the_others_offered():
    files = {"driving_licences.csv": yearly(1, 2, 4), "population.csv": yearly(5, 6, 8)}
    content = zipped(**{"codes.csv": "name,size\nA,3\nB,5\n", "LICENCE.txt": "2020"}, **files)
    reading = table(content)
    assert_values(reading.series(), [1, 2, 4])
    assert cautions(reading) == ["member"]
    assert "'population.csv' holds a series too" in said(reading, "member")
    assert_values(series(content, member="population.csv"), [5, 6, 8])
    with pytest.raises(InputError, match=r"no member 'x'; there are 'codes\.csv'"):
        table(content, member="x")


def test_an_archive_of_too_much():
    padding = b" " * (51 * 2**20)
    for content in (gzip.compress(padding, 1), zipped(data=padding)):
        with pytest.raises(InputError, match="unpacks to more than the limit of 50 MB"):
            table(content)
