import pandas as pd
import pytest

from lmcore.timeline.cycles import Cycle, calendar_cycles


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [
        ("YS", {}),
        ("6MS", {"year": 2}),
        ("QE", {"year": 4}),
        ("MS", {"year": 12}),
        ("SMS", {"year": 24}),
        ("W-FRI", {"year": 365.25 / 7}),
        ("10D", {"year": 36.525}),
        ("D", {"week": 7, "year": 365.25}),
        ("B", {"week": 5, "year": 365.25 * 5 / 7}),
        ("h", {"day": 24, "week": 168, "year": 8766}),
        ("15min", {"day": 96, "week": 672, "year": 35064}),
    ],
)
def test_the_calendar_gives_its_cycles(frequency, expected):
    cycles = calendar_cycles(pd.date_range("2001-01-01", periods=90, freq=frequency))
    assert {cycle.name: cycle.period for cycle in cycles} == pytest.approx(expected)


def test_other_kinds_of_index():
    assert calendar_cycles(pd.period_range("2001", periods=30, freq="M")) == [Cycle(12, "year")]
    assert calendar_cycles(pd.timedelta_range(0, periods=99, freq="h"))[0] == Cycle(24, "day")
    over_a_clock_change = pd.date_range("2021-03-01", periods=60, tz="Europe/Paris")
    assert calendar_cycles(over_a_clock_change)[0] == Cycle(7, "week")
    office_hours = pd.date_range("2021-03-01 09:00", periods=200, freq="bh")
    assert [cycle.period for cycle in calendar_cycles(office_hours)][:2] == [8, 40]
    assert calendar_cycles(pd.RangeIndex(622, 1284)) == []


def test_a_week_is_no_cycle_when_holidays_are_left_out():
    days = pd.bdate_range("2020-01-01", periods=500, freq="C", holidays=["2020-12-25"])
    assert [cycle.name for cycle in calendar_cycles(days)] == ["year"]
