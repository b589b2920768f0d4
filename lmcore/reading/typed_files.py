"""From Parquet, Stata and JSON files, and from data frames, to cells under a line of names."""

import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_FILE_BYTES
from lmcore.reading.cells import Cells, check_size

_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_MOST_TEXT = 10 * MAX_FILE_BYTES  # in a Parquet file, once it is unpacked


def binary_frame(content: bytes | str) -> pd.DataFrame | None:
    """The table of a Parquet or Stata file; None for any other."""
    if isinstance(content, bytes) and content.startswith(b"PAR1"):
        with _damaged("Parquet"):
            return _parquet(content)
    if isinstance(content, bytes) and _STATA.match(content):
        with _damaged("Stata"):
            with suppress(ValueError):  # pandas refuses a label that two values share
                return pd.read_stata(io.BytesIO(content))
            return pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    return None


def json_frame(text: str) -> pd.DataFrame | None:
    """The longest table in a JSON document, or one of a record on each line; None if no JSON."""
    if not re.match(r"\s*[\[{]", text):
        return None
    try:
        try:
            document = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or not text.lstrip().startswith("{"):
                raise
            document = [json.loads(line) for line in text.split("\n") if line.strip()]
        tables = list(_tables(document))
    except (ValueError, RecursionError) as error:
        if re.match(r'[\s\[]*\{\s*"', text):
            raise InputError(f"The file is damaged JSON, perhaps cut short ({error}).") from None
        return None
    if not tables:
        raise InputError("The JSON holds no list of records or of values.")
    return max(tables, key=len)


def frame_cells(frame: pd.DataFrame) -> Cells:
    """An index that says more than the rows' numbers comes first."""
    if frame.index.names != [None] or frame.index.dtype.kind != "i" or _are_years(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    check_size(*frame.shape)
    names = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n in frame.columns]
    return Cells.of_columns(names, [_as_texts(column) for _, column in frame.items()])


def _are_years(index: pd.Index) -> bool:
    return len(index) > 1 and index[0] > 1 and index.equals(pd.RangeIndex(index[0], index[-1] + 1))


def _as_texts(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if column.dtype.kind in "fiu":
        texts = pa.array(column, from_pandas=True).cast(pa.string())
    else:
        texts = pa.array(column.astype(str), from_pandas=True).cast(pa.string())
    texts = texts.fill_null("")
    return texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts


@contextmanager
def _damaged(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each library has many ways to fail on a broken file
        raise InputError(
            f"The file is a damaged {kind} file, perhaps cut short. Fetch it again."
        ) from error


def _parquet(content: bytes) -> pd.DataFrame:
    """A small file can hold a vast table, so its size is checked before it is spelt out."""
    import pyarrow.parquet as pq

    about = pq.read_metadata(io.BytesIO(content))
    check_size(about.num_rows, about.num_columns)
    size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    if size <= _MOST_TEXT:
        table = pq.ParquetFile(io.BytesIO(content), read_dictionary=about.schema.names).read()
        size = sum(
            pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0
            for column in table.columns
            for chunk in column.chunks
            if pa.types.is_dictionary(chunk.type)
        )
    if size > _MOST_TEXT:
        raise InputError(f"The file unpacks to more than the limit of {_MOST_TEXT // 2**20} MB.")
    return table.to_pandas()


def _tables(node: Any) -> Iterator[pd.DataFrame]:
    """Every list of records, rows or values, and every object of columns or of dated records."""
    items = list(node.values()) if isinstance(node, dict) else node
    if not isinstance(items, list) or not items:
        return
    kinds = {type(item) for item in items}
    if kinds == {dict}:
        check_size(len(items), 1, cells=len(items) * len(set().union(*items)))
    if isinstance(node, dict) and len(node) > 1 and all(key[:1].isdigit() for key in node):
        rows = pd.json_normalize(items) if kinds == {dict} else pd.DataFrame({"value": items})
        yield rows.set_axis(list(node))
        return
    if isinstance(node, dict):
        if kinds in ({list}, {dict}) and len({len(item) for item in items}) == 1:
            cells = (item.values() if isinstance(item, dict) else item for item in items)
            if not any(isinstance(cell, dict | list) for column in cells for cell in column):
                yield pd.DataFrame(node)
        if isinstance(node.get("columns"), list) and isinstance(node.get("data"), list):
            with suppress(ValueError, TypeError):
                yield pd.DataFrame(node["data"], node.get("index"), node["columns"])
    elif kinds == {dict}:
        yield pd.json_normalize(items)
    elif kinds == {list}:
        check_size(len(items), 1, cells=len(items) * max(map(len, items)))
        yield pd.DataFrame(items).rename(columns=lambda at: f"column {at + 1}")
    elif not kinds & {dict, list}:
        yield pd.DataFrame({"value": items})
    for item in items:  # a table may be wrapped, as an interface wraps its answer
        if isinstance(node, dict) or len(items) < 5:
            yield from _tables(item)
