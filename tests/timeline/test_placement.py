"""A series in memory is put on its grid with a warning, or refused with the cause."""

import numpy as np
import pandas as pd
import pytest

from lmcore import InputError
from lmcore.base.errors import ReadingWarning
from lmcore.timeline.series import as_series, future_index

pytestmark = pytest.mark.filterwarnings("error::lmcore.base.errors.ReadingWarning")

MONTHS = pd.date_range("2000", periods=30, freq="MS")
VALUES = np.arange(30.0) ** 2
ABSENT = [4, 5, 17]
GAPPY = np.where(np.isin(np.arange(30), ABSENT), np.nan, VALUES)

LABELS = {form: MONTHS.strftime(form) for form in ["%b %Y", "%m/%Y", "%YM%m", "%Y%m", "%Y.%m"]} | {
    "years": pd.Index(map(str, range(1991, 2021))),
    "seasons": pd.Index([f"{year}/{(year + 1) % 100:02}" for year in range(1991, 2021)]),
    "quarters": pd.period_range("1980", periods=30, freq="Q").astype(str),
    "categories": pd.CategoricalIndex(MONTHS.strftime("%B %Y")),
    "periods": MONTHS.to_period("M"),
    "durations": pd.timedelta_range(0, periods=30, freq="h"),
    "hours in a zone": pd.date_range("2021-03-27 12:00", periods=30, freq="h", tz="Europe/Paris"),
    "year and month": pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month]),
    "one of a panel": pd.MultiIndex.from_product([["a"], MONTHS]),
}


def repaired(y, words):
    with pytest.warns(ReadingWarning, match=words) as caught:
        series = as_series(y)
    assert [warning.filename for warning in caught if warning.category is ReadingWarning] == [
        __file__
    ]
    assert as_series(series).equals(series)
    return series


@pytest.mark.parametrize("kind", LABELS)
def test_labels_are_kept_sorted_or_opened_up(kind):
    y = pd.Series(VALUES, LABELS[kind])
    assert as_series(y).equals(y)
    np.testing.assert_array_equal(repaired(y[::-1], "backwards"), VALUES)
    np.testing.assert_array_equal(repaired(y[~np.isnan(GAPPY)], "no row at 3 times"), GAPPY)


def test_day_first_dates_are_told_by_the_whole_index():
    days = pd.date_range("2020", periods=30)
    assert as_series(pd.Series(VALUES, days.strftime("%d/%m/%Y"))).index.equals(days)


@pytest.mark.parametrize("zone", [None, "America/New_York"])
@pytest.mark.parametrize("hour", ["00:00", "16:00"])
def test_trading_days_without_their_holidays(zone, hour):
    days = pd.date_range(f"2021-03-01 {hour}", periods=30, freq="B", tz=zone)
    series = repaired(pd.Series(GAPPY, days).dropna(), "business days")
    assert series.equals(pd.Series(GAPPY, days))
    assert future_index(series.index, 1)[0] == pd.Timestamp(f"2021-04-12 {hour}", tz=zone)


def test_a_stray_sunday_among_trading_days():
    y = pd.Series(VALUES, pd.bdate_range("2021-03-01", periods=30))
    stray = pd.concat([y, pd.Series([7.0], pd.to_datetime(["2021-03-07"]))]).sort_index()
    assert repaired(stray, "weekend: 1 row with 1 value, from 2021-03-07").equals(y)


@pytest.mark.parametrize("frequency", ["D", "B", "W"])
def test_utc_days_in_a_zone_with_summer_time(frequency):
    days = pd.date_range("2021-03-10", periods=31, freq=frequency, tz="UTC")
    series = repaired(pd.Series(VALUES, days[:30].tz_convert("Europe/Paris")), "given in UTC")
    assert series.index.equals(days[:30])
    assert future_index(series.index, 1)[0] == days[30]


@pytest.mark.parametrize(
    "levels",
    [
        (["a", "b"], MONTHS[:15]),
        (MONTHS[:15], ["a", "b"]),
        ([1, 2], MONTHS[:15]),
        (["a", "b"], range(2000, 2015)),
        (pd.Index(range(2000, 2015), name="year"), pd.Index([1, 2], name="firm")),
        (pd.Index([1, 2], name="firm"), pd.Index(range(2000, 2015), name="year")),
        ([1, 2], range(2000, 2015)),
        (MONTHS[:15], [1, 2]),
    ],
)
def test_a_panel_is_refused(levels):
    with pytest.raises(InputError, match=r"MultiIndex.*several series"):
        as_series(pd.Series(VALUES, pd.MultiIndex.from_product(levels)))


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (["Jan 2000", "Feb 2000", "Feb 2000"], "2000-02-01 more than once"),
        (["Jan 2000", "Feb 2000", "Total"], "'Total', are not all dates"),
        (pd.to_datetime(["2000-01-01", None, "2000-01-03"]), "no time in row 1"),
        (pd.to_datetime(["2000-01-01", "2000-01-04", "2000-02-20"]), "breaks the pattern"),
        ([3, 2, 1], "sort_index"),
        ([1, 2, 5], "skips after 2"),
    ],
)
def test_a_refusal_names_the_cause(labels, cause):
    with pytest.raises(InputError, match=cause):
        as_series(pd.Series([1.0, 2, 3], labels))
