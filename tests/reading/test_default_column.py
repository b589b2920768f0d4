import io

import numpy as np
import pandas as pd
import pytest

from lmcore import InputError, read_series
from tests.reading.helpers import table, yearly

TIMES = pd.date_range("2021-01-25", periods=30, freq="19h")
LEVELS = np.random.default_rng(1).normal(9, 2, 30).round(2)


def with_column(name, values):
    return io.StringIO(pd.DataFrame({name: np.array(values), "level": LEVELS}, TIMES).to_csv())


@pytest.mark.parametrize(
    ("name", "values", "named_in_a_warning"),
    [
        ("RECORD", 400 + np.arange(30), False),
        ("SensorID", np.resize([4, 17, 9], 30), False),
        ("OBS_MONTH", TIMES.month, False),
        ("dow", TIMES.day_of_week + 1, False),
        ("hhmm", 100 * TIMES.hour, False),
        ("u", TIMES.as_unit("ms").asi8, False),
        ("n", np.r_[700:720, 0:10], True),
        ("Depth (m)", np.arange(30) ** 1.5, True),
        ("gas age", np.arange(30) ** 2.5, True),
        ("InvoiceNo", 5000 + np.arange(30) ** 2 // 40, True),
        ("run", 1 + np.arange(30) // 6, True),
        ("lat", LEVELS[::-1], True),
        ("snow depth", None, True),
    ],
)
def test_the_default_is_a_measurement_and_its_rivals_are_named(
    recwarn, name, values, named_in_a_warning
):
    measured = values is None
    found = read_series(with_column(name, LEVELS[::-1] if measured else values))
    assert found.name == (name if measured else "level")
    told = [name in str(w.message) and "level" in str(w.message) for w in recwarn]
    assert told == [True] * named_in_a_warning


def test_a_column_of_nothing_but_a_code_is_empty():
    text = yearly(-999, -999, -999)
    with pytest.raises(InputError, match="no values, only the code -999"):
        table(text)
    assert table(text, sentinels=False).series().sum() == -2997
    assert list(table(with_column("x", [-99.9] * 30).read()).frame) == ["level"]


def test_an_hour_column_does_not_move_times_that_have_their_own():
    local = (TIMES - pd.Timedelta(hours=5)).hour
    assert read_series(with_column("hour", local)).to_dict() == dict(
        zip(TIMES, LEVELS, strict=True)
    )
