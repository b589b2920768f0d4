"""A reading that may fail, with all that is known about the file either way."""

import io
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.reading.contents import find_table
from lmcore.reading.options import Options
from lmcore.reading.source import read_content
from lmcore.reading.table import Table


@dataclass
class Attempt:
    """Either `table` or `refusal` is set. The rest helps a person to choose the options."""

    table: Table | None = None
    refusal: InputError | None = None
    members: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    first_lines: list[str] = field(default_factory=list)
    keys: pd.DataFrame = field(default_factory=pd.DataFrame)  # a row for each stacked series
    where: dict[str, Any] = field(default_factory=dict)  # what was read of them
    series: list[str] = field(default_factory=list)  # their names, or else those of the columns


def attempt(content: bytes | str, columns: list[str] | None = None, **given: Any) -> Attempt:
    """As `read_table`, but a refusal is returned instead of raised.

    Of a stack, one series is read unless `where` says otherwise.
    """
    result = Attempt()
    try:
        stream = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
        found = find_table(read_content(stream), Options(**given), columns or ())
        result.members, result.sheets = found.members, found.sheets
        result.first_lines = found.first_lines
        if (reader := found.reader) is None:
            raise found.refusal or AssertionError
        result.names = reader.body.names
        if reader.stack is not None:
            result.keys = reader.stack.labels
            result.series = reader.stack.names(result.keys.index.to_numpy())
            result.where = given["where"] if "where" in given else reader.pick_fullest()
        result.table = reader.table(columns or None)
        if reader.stack is None:
            result.series = list(result.table.frame) if columns else reader.measurements
    except InputError as error:
        # A fresh one: the traceback would keep every cell of the file alive.
        result.refusal = type(error)(*error.args)
    return result
