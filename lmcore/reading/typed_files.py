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
from lmcore.reading.cells import MAX_COLUMNS, Cells, check_size

_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_MOST_TEXT = 10 * MAX_FILE_BYTES  # in a Parquet file, once it is unpacked
_FEWEST_NESTED = 4  # rows; a shorter list in each record is rather a property of it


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
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        if re.match(r'[\s\[]*\{\s*"', text):
            raise InputError(f"The file is damaged JSON, perhaps cut short ({error}).") from None
        return None
    if not tables:
        raise InputError("The JSON holds no list of records or of values.")
    return max(tables, key=len)


def with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """An index that says more than the rows' numbers comes first."""
    if frame.index.names != [None] or frame.index.dtype.kind != "i" or _are_years(frame.index):
        return frame.reset_index(allow_duplicates=True)
    return frame


def frame_cells(frame: pd.DataFrame) -> Cells:
    frame = with_index_as_columns(frame)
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
    if isinstance(node, dict) and ("dataSets" in node or {"dimension", "value"} <= node.keys()):
        raise InputError("The JSON is a cube (JSON-stat or SDMX), not records. Download it as CSV.")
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
                return
        if isinstance(node.get("columns"), list) and isinstance(node.get("data"), list):
            with suppress(ValueError, TypeError):
                yield pd.DataFrame(node["data"], node.get("index"), node["columns"])
    elif kinds == {dict}:
        yield pd.json_normalize(items)
    elif kinds == {list}:
        check_size(len(items), 1, cells=len(items) * max(map(len, items)))
        yield pd.DataFrame(items).rename(columns=lambda at: f"column {at + 1}")
    elif not kinds & {dict, list} and re.search(r"\d", str(items[:100])):
        yield pd.DataFrame({"value": items})
    # A table may be wrapped, as an interface wraps its answer, and so may each of several series.
    nests = len(items) <= MAX_COLUMNS and _holds_a_table(items[0])
    if isinstance(node, dict) or len(items) < 5 or nests:
        names = list(node) if isinstance(node, dict) else range(1, len(items) + 1)
        inner = (max(_tables(item), key=len, default=None) for item in items)
        found = [x for x in zip(names, items, inner, strict=True) if x[2] is not None]
        if isinstance(node, dict):
            yield from _side_by_side({name: table for name, _, table in found})
        yield from _stacked(found)


def _side_by_side(tables: dict[Any, pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """A bare list, such as one of times, is a column of any table beside it that is as long."""
    length = max(map(len, tables.values()), default=0)
    equal = {k: x for k, x in tables.items() if len(x) == length and x.index.dtype.kind == "i"}
    bare = {k: x.set_axis([k], axis=1) for k, x in equal.items() if list(x) == ["value"]}
    if bare and len(equal) > 1:
        yield pd.concat((equal | bare).values(), axis=1)


def _holds_a_table(record: Any) -> bool:
    return isinstance(record, dict) and any(
        isinstance(field, list) and len(field) >= _FEWEST_NESTED and type(field[0]) in (list, dict)
        for field in record.values()
    )


def _stacked(found: list[tuple[Any, Any, Any]]) -> Iterator[pd.DataFrame]:
    """The longest of these tables, with any of the same form, each under its name and labels."""
    if not found:
        return
    longest = max((table for _, _, table in found), key=len)
    alike = [x for x in found if set(x[2].columns) == set(longest.columns)]
    is_dated = longest.shape[1] > 1 or longest.index.dtype.kind != "i"
    if len(alike) == 1 or len(longest) < _FEWEST_NESTED or not is_dated:
        yield longest
        return
    parts = []
    for name, wrapper, table in alike:
        fields = wrapper.items() if isinstance(wrapper, dict) else ()
        labels = {k: x for k, x in fields if isinstance(x, str) and not k[:1].isdigit()}
        labels = labels or {"series": name}
        parts.append(
            table.assign(**{f"{k} (outer)" if k in table else k: labels[k] for k in labels})
        )
    yield pd.concat(parts, ignore_index=longest.index.dtype.kind == "i")
