import io
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

from lmcore import InputError, read_series
from lmcore.base.limits import MAX_FILE_BYTES, MAX_POINTS
from tests.reading.helpers import dated, series, table


def test_a_file_past_the_size_limit(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 50 MB"):
        read_series(path)


@pytest.mark.parametrize(
    "times",
    [
        (
            "2020-01-01 00:00:00",
            "2020-01-01 00:00:01",
            "2020-01-01 00:00:02",
            "9020-01-01 00:00:00",
        ),
        (1, 2, 3, 10**15),
        (1, 2, 3, MAX_POINTS + 1),
    ],
)
def test_far_apart_times_build_no_grid(times):
    with pytest.raises(InputError, match="gaps included; the limit is 1,000,000"):
        table(dated(*times))


def test_the_largest_grid_is_allowed():
    assert len(series(dated(1, 2, 3, MAX_POINTS))) == MAX_POINTS


def test_too_many_lines_or_columns():
    with pytest.raises(InputError, match="more than 3,000,000 lines"):
        table("1\n" * 3_000_001)
    with pytest.raises(InputError, match="1,100,000 lines; the limit is 1,000,000"):
        table("1\n" * 1_100_000)
    with pytest.raises(InputError, match="Line 1 has more than the limit"):
        table("1.5;" * 1_000_001)
    with pytest.raises(InputError, match="the limit is 2,000"):
        table(("1.5;" * 2_500 + "\n") * 3)


def repacked(content, name, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {member: archive.read(member) for member in archive.namelist()}
    parts[name] = change(parts.get(name))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for member, part in parts.items():
            archive.writestr(member, part)
    return packed.getvalue()


def saved(save, **options):
    content = io.BytesIO()
    save(content, **options)
    return content.getvalue()


def vast_files():
    """Each is tiny, and would fill gigabytes."""
    ods = saved(pd.Series([1.5, 2.5]).to_excel, engine="odf")
    value = '<table:table-cell office:value-type="float" office:value="1"'
    rows = {
        "far.ods": '<table:table-row table:number-rows-repeated="900000"><table:table-cell/>'
        '</table:table-row><table:table-row><table:table-cell table:number-columns-repeated="9000"'
        f"/>{value}/>",
        "full.ods": f'<table:table-row table:number-rows-repeated="20000">{value} '
        'table:number-columns-repeated="1000"/>',
    }
    for name, row in rows.items():
        end = f"{row}</table:table-row></table:table>".encode()
        yield (
            name,
            repacked(ods, "content.xml", lambda x, end=end: x.replace(b"</table:table>", end)),
        )

    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ900000"] = 1, 2
    xlsx, sheet = saved(book.save), "xl/worksheets/sheet1.xml"
    yield "far.xlsx", xlsx
    yield "styled.xlsx", repacked(xlsx, sheet, lambda x: x.replace(b"<c r=", b'<c s="0" r='))
    records = struct.pack("<BBI", 0, 4, 900_000) + struct.pack("<BBIId", 5, 16, 9000, 0, 1.0)
    yield (
        "far.xlsb",
        repacked(saved(openpyxl.Workbook().save), "xl/worksheets/s.bin", lambda _: records),
    )

    xls = xlwt.Workbook()
    for name in "abcdefgh":
        page = xls.add_sheet(name)
        page.write(0, 0, 1)
        page.write(65_535, 255, 2)
    yield "far.xls", saved(xls.save)
    long_text = pd.Categorical.from_codes([0] * 50_000, ["x" * 100_000])
    yield "long.parquet", saved(pd.DataFrame({"text": long_text}).to_parquet)


UNDER_A_CAP = """
import pathlib, resource, sys, time
import psutil, pyarrow.parquet
from lmcore import InputError, read_table
cap = psutil.Process().memory_info().data + 2**30
resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
for path in pathlib.Path(sys.argv[1]).iterdir():
    began = time.process_time()
    try:
        read_table(path)
    except InputError as error:
        print(path.name, "limit" in str(error), time.process_time() - began < 1)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_every_format_refuses_a_vast_table_quickly_and_in_little_memory(tmp_path, monkeypatch):
    files = dict(vast_files())
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    monkeypatch.setenv("ARROW_DEFAULT_MEMORY_POOL", "system")  # the others reserve a gigabyte
    run = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, tmp_path], capture_output=True, text=True
    )
    assert sorted(run.stdout.splitlines()) == sorted(f"{n} True True" for n in files), run.stderr
