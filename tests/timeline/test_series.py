import numpy as np
import pandas as pd
import pytest

from lmcore import InputError, fit
from lmcore.base.errors import ReadingWarning
from lmcore.timeline.series import as_series, future_index, steps_between

DAYS = pd.date_range("2020-01-01", periods=30)
VALUES = np.random.default_rng(1).normal(size=(2, 30))
DISGUISED = [DAYS.strftime("%Y-%m-%d"), DAYS.astype(object), DAYS.astype("timestamp[us][pyarrow]")]


@pytest.mark.parametrize("index", DISGUISED, ids=["text", "objects", "arrow"])
def test_dates_in_disguise_are_checked_and_continued(index):
    y, x = (pd.Series(values, index) for values in VALUES)
    assert fit(y, exog=x).forecast(1, exog=[0.0]).index[0] == pd.Timestamp("2020-01-31")
    with pytest.warns(ReadingWarning, match="backwards"):
        assert as_series(y[::-1]).equals(as_series(y))
    with pytest.warns(ReadingWarning, match="no row at 1 time, the first 2020-01-06"):
        assert as_series(y.drop(index[5])).isna().argmax() == 5


@pytest.mark.parametrize("labels", [["01/02/2020", "01/03/2020"], ["2020-01-01", "total"]])
def test_dates_that_need_interpreting_are_refused(labels):
    with pytest.raises(InputError, match="read_series"):
        as_series(pd.Series([1.0, 2.0], labels))


@pytest.mark.parametrize("labels", [["a", "b"], ["2001-02", "2002-03"]])
def test_other_text_stays_as_labels(labels):
    assert list(as_series(pd.Series([1.0, 2.0], labels)).index) == labels


@pytest.mark.parametrize(("frequency", "stride"), [("M", 1), ("M", 3), ("2M", 1)])
def test_periods_go_on_by_their_own_stride(frequency, stride):
    periods = pd.period_range("2000", periods=18, freq=frequency)[::stride]
    assert future_index(periods[:-2], 2).equals(periods[-2:])


def test_rounded_decimal_years_do_not_drift():
    years = pd.Index(np.round(1990 + np.arange(121) / 12, 2))
    assert future_index(years, 120)[-1] == pytest.approx(2010)


def test_an_array_of_one_column_is_a_series():
    assert as_series(VALUES[0][:, None]).equals(as_series(VALUES[0]))


@pytest.mark.parametrize(
    "grid",
    [
        pd.RangeIndex(600, 700, 2),
        pd.Index(np.round(1990 + np.arange(50) / 12, 3)),
        pd.period_range("1990Q1", periods=50, freq="Q"),
        pd.timedelta_range(0, periods=50, freq="15min"),
        pd.date_range("2020-01-01", periods=50, freq="B"),
        pd.date_range("2020-01-31", periods=50, freq="ME"),
        pd.date_range("2020-01-15", periods=50, freq=pd.DateOffset(months=1)),
        pd.date_range("2020-03-10", periods=50, freq="D", tz="Europe/Paris"),
        pd.date_range("2020-03-28", periods=50, freq="h", tz="Europe/Paris"),
    ],
)
def test_steps_between_two_stretches_of_one_grid(grid):
    assert steps_between(grid[:20], grid[33:]) == 33
    assert steps_between(grid[33:], grid[2:20]) == -31
    assert steps_between(grid, grid) == 0
    assert steps_between(grid[::2], grid[1::2]) is None
    assert steps_between(grid, grid[::2]) is None
    assert steps_between(grid, pd.Index(["a", "b"])) is None


def test_steps_between_labels_that_stay_text():
    assert steps_between(pd.Index(["1980Q1", "1980Q2", "1980Q3"]), pd.Index(["1982Q1"])) == 8


def test_dates_go_on_past_the_end_of_nanoseconds_but_not_past_9999():
    years = pd.date_range("2000", periods=20, freq="YS", unit="ns")
    assert future_index(years, 3).unit == "ns"
    assert future_index(years, 300)[-1].year == 2319
    days = pd.date_range("2262-01-01", periods=20, unit="ns")
    assert future_index(days, 365)[-1] == pd.Timestamp("2263-01-20")
    for index in (years, years.tz_localize("Europe/Paris"), pd.date_range("9999", periods=9)):
        with pytest.raises(InputError, match="past the year 9999"):
            future_index(index, 9000)


@pytest.mark.filterwarnings("error::UserWarning")
def test_days_go_on_across_a_midnight_that_the_clocks_skip():
    days = pd.date_range("2018-10-20", "2018-11-02", tz="America/Sao_Paulo")
    following = future_index(days, 4)
    assert list(following.strftime("%d %H")) == ["03 00", "04 01", "05 00", "06 00"]
    for count in (2, 4):
        longer = as_series(pd.Series(1.5, days.append(following[:count]))).index
        assert future_index(longer, 1)[0].strftime("%d %H") == f"{3 + count:02} 00"
        assert steps_between(longer, following[1:]) == 15
