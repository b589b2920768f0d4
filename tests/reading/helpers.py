import io

import numpy as np

from lmcore import read_table

GAP = np.nan


def table(content, columns=None, **options):
    stream = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content, newline="")
    return read_table(stream, columns, **options)


def series(content, **options):
    return table(content, **options).series()


def assert_values(found, expected):
    np.testing.assert_array_equal(np.asarray(found), np.array(expected, dtype=float))


def said(reading, option):
    return " ".join(decision.text for decision in reading.decisions if decision.option == option)


def cautions(reading):
    return [decision.option for decision in reading.decisions if decision.caution]


def dated(*times):
    """A file with these times and the values 0.5, 1.5, ..."""
    return "when;level\n" + "".join(f"{time};{row + 0.5}\n" for row, time in enumerate(times))


def yearly(*cells, separator=";"):
    rows = [("year", "level"), *enumerate(cells, 2001)]
    return "".join(f"{year}{separator}{cell}\n" for year, cell in rows)
