import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from lmcore import InputError
from lmcore.base.errors import ReadingWarning
from lmcore.terms.regressor_table import as_regressors, future_regressors
from lmcore.timeline.series import as_series

ROWS = pd.RangeIndex(4)
COLUMNS = {"price": [1.5, 2.5, 3.5, 4.5], "day": ["Mon", "Tue", "Wed", "Mon"]}
NAMES = ["price", "day[Tue vs Mon]", "day[Wed vs Mon]"]
FRAMES = [dict, pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table]


@pytest.mark.parametrize("frame", FRAMES)
def test_any_frame_keeps_its_names_and_expands_its_categories(frame):
    table = as_regressors(frame(COLUMNS), ROWS)
    assert list(table) == NAMES
    np.testing.assert_array_equal(table, [[1.5, 0, 0], [2.5, 1, 0], [3.5, 0, 1], [4.5, 0, 0]])
    for day, expected in {"Mon": [0, 0], "Wed": [0, 1]}.items():
        future = future_regressors(frame({"day": [day], "price": [9.0]}), ROWS[:1], NAMES)
        np.testing.assert_array_equal(future, [[9, *expected]])
    with pytest.raises(InputError, match="category 'Sun', but the model was fitted with 'Mon'"):
        future_regressors(frame({"day": ["Sun"], "price": [9.0]}), ROWS[:1], NAMES)
    with pytest.raises(InputError, match=r"must have the columns \['price', 'day'\]"):
        future_regressors(frame({"day": ["Mon"], "cost": [9.0]}), ROWS[:1], NAMES)


def test_numbered_categories_are_no_numbers():
    table = as_regressors(pd.Series([3, 1, 7, 1], name="shift", dtype="category"), ROWS)
    assert list(table) == ["shift[3 vs 1]", "shift[7 vs 1]"]
    np.testing.assert_array_equal(future_regressors([7.0], ROWS[:1], list(table)), [[0, 1]])
    assert future_regressors(table, ROWS, list(table)).equals(table)


def test_a_missing_category_or_a_word_among_numbers_is_refused():
    with pytest.raises(InputError, match="'day' is missing at 2"):
        as_regressors({"day": ["a", "b", None, "a"]}, ROWS)
    with pytest.raises(InputError, match="real numbers only"):
        as_regressors({"price": ["1.5", "2", "n/a", "3"]}, ROWS)


def test_a_polars_series_keeps_its_name():
    series = as_series(pl.Series("level", [1, None, 3]))
    assert (series.name, series.count()) == ("level", 2)


@pytest.mark.parametrize("labels", [lambda days: days, lambda days: days.strftime("%d %b %Y")])
@pytest.mark.parametrize("form", [pd.Series.copy, np.array, pl.Series, lambda x: x[::-1]])
def test_regressors_follow_a_repaired_series(labels, form):
    days = pd.bdate_range("2021-03-01", periods=20).delete(7)[::-1]
    y = pd.Series(days.day, labels(days), dtype=float)
    with pytest.warns(ReadingWarning):
        series = as_series(as_series(y))
    with pytest.warns(ReadingWarning) as caught:
        table = as_regressors(form(y), series.index)
        gappy = as_regressors(form(y), series.index, gaps=True)
    assert any("the row before stands in" in str(warning.message) for warning in caught)
    np.testing.assert_array_equal(table["x1"], series.ffill())
    np.testing.assert_array_equal(gappy["x1"], series)


def test_rows_absent_from_the_regressors_alone_are_refused():
    x = pd.Series(np.arange(20.0), pd.date_range("2000", periods=20, freq="MS"))
    with pytest.raises(InputError, match="19 rows, but need 20"):
        as_regressors(x.drop(x.index[5]), x.index)
    np.testing.assert_array_equal(as_regressors(x[::-1], x.index)["x1"], x)
