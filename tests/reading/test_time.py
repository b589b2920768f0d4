import numpy as np
import pandas as pd
import pytest

from lmcore import InputError
from lmcore.reading import ChoiceNeeded
from lmcore.timeline.series import as_series, future_index
from tests.reading.helpers import GAP, assert_values, cautions, dated, said, series, table

LEVELS = [7.4, 8.1, 7.7, 6.5, 9.3, 8.6]
DAY_FORMATS = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%y"]
DAY_FORMATS += ["%d %B %Y", "%b %d, %Y", "%A, %B %d, %Y", "%d%b%Y", "%Y-%m-%dT00:00:00Z"]
MONTH_FORMATS = ["%Y-%m", "%YM%m", "%Y%m", "%Y.%m", "%Y:%m", "%m/%Y", "%b %Y", "%b-%y", "%Y %B"]
MONTH_FORMATS += ["%d/%m/%Y", "%m/%d/%Y"]
CLOCK_FORMATS = [
    "%Y-%m-%d %H:%M",
    "%m/%d/%Y %I:%M:%S %p",
    "%Y-%m-%dT%H:%M:%S.000+02:00",
    "%Y%m%d%H%M",
]


@pytest.mark.parametrize(
    ("start", "frequency", "form"),
    [("1999-12-20", "D", form) for form in DAY_FORMATS]
    + [("1949-11-01", "MS", form) for form in MONTH_FORMATS]
    + [("2020-02-28 22:00", "30min", form) for form in CLOCK_FORMATS]
    + [
        ("2001-01-01", f, "%Y-%m-%d")
        for f in ["B", "W-FRI", "2W-MON", "28D", "ME", "QS", "QE", "YS", "YE"]
    ]
    + [("2001-01-15", pd.DateOffset(months=1), "%Y-%m-%d"), ("2019-12-02", "W-MON", "%G-W%V")]
    + [("2001-01-01", f, "%Y-%m-%d %H:%M:%S.%f") for f in ["h", "6h", "s", "100ms"]],
)
def test_dates_give_their_calendar_and_absent_rows_are_gaps(start, frequency, form):
    grid = pd.date_range(start, periods=40, freq=frequency)
    found = series(dated(*grid.delete([3, 4, 20]).strftime(form)))
    assert list(found.index) == list(grid)
    assert list(np.flatnonzero(found.isna())) == [3, 4, 20]
    following = pd.date_range(start, periods=41, freq=frequency)[-1]
    assert future_index(as_series(found).index, 1)[0] == following


@pytest.mark.parametrize(
    "times",
    [
        ("1990Q3", "1990Q4", "1991Q2"),
        ("Q3 1990", "Q4 1990", "Q2 1991"),
        ("1990-q3", "1990-q4", "1991-q2"),
        ("1990.3", "1990.4", "1991.2"),
        ("1990.5", "1990.75", "1991.25"),
        ("Juli 1990", "Okt. 1990", "avril 1991"),
    ],
)
def test_quarters(times):
    found = series(dated(*times).replace("when", "period"))
    assert list(found.index) == list(pd.date_range("1990-07", periods=4, freq="QS"))
    assert_values(found, [0.5, 1.5, GAP, 2.5])


@pytest.mark.parametrize("first", [622, -3435, -2, 1990])
def test_bare_years(first):
    found = series(dated(first, first + 1, first + 2, first + 4))
    assert list(found.index) == list(range(first, first + 5))
    assert_values(found, [0.5, 1.5, 2.5, GAP, 3.5])


@pytest.mark.parametrize(
    "years", [("2001/02", "2002/03", "2004/05"), ("2001-2002", "2002-2003", "2004-2005")]
)
def test_financial_years_are_not_months(years):
    assert list(series(dated(*years)).index) == [2001, 2002, 2003, 2004]


def test_a_steadily_rising_series_is_not_taken_for_the_time():
    text = "y,z\n" + "".join(f"{100 + i + i % 3 * 0.03:.2f},{i % 4}\n" for i in range(20))
    assert table(text).default_column == "y"


def test_dates_before_the_nanosecond_range():
    assert series(dated("0622-01-01", "0623-01-01", "0625-01-01")).index[2].year == 624


@pytest.mark.parametrize(
    ("text", "start", "frequency"),
    [
        ("year,month,x\n1990,11,1\n1990,12,2\n1991,2,4\n", "1990-11", "MS"),
        ("1990 11 1\n1990 12 2\n1991 2 4\n", "1990-11", "MS"),
        ("Month,Year,x\nNov,1990,1\nDec,1990,2\nFeb,1991,4\n", "1990-11", "MS"),
        ("year,month,x\n1990,Nov,1\n,Dec,2\n1991,Feb,4\n", "1990-11", "MS"),
        ("t,x\n1990.875,1\n1990.958,2\n1991.125,4\n", "1990-11", "MS"),
        ("year,quarter,x\n1990,3,1\n1990,4,2\n1991,2,4\n", "1990-07", "QS"),
        ("year,month,day,x\n1991,1,29,1\n1991,1,30,2\n1991,2,1,4\n", "1991-01-29", "D"),
        ("Date x\n29 Jan 1991 1\n30 Jan 1991 2\n1 Feb 1991 4\n", "1991-01-29", "D"),
        ("year,doy,x\n1991,29,1\n1991,30,2\n1991,32,4\n", "1991-01-29", "D"),
        ("date,x\n33267,1\n33268,2\n33270,4\n", "1991-01-29", "D"),
        ("timestamp,x\n1600000000,1\n1600000060,2\n1600000180,4\n", "2020-09-13 12:26:40", "min"),
        (
            "a,b,x\n2020-01-01,22:00,1\n2020-01-01,23:00,2\n2020-01-02,1:00,4\n",
            "2020-01-01 22:00",
            "h",
        ),
        (
            "date x\n2020-01-01 22:00 1\n2020-01-01 23:00 2\n2020-01-02 01:00 4\n",
            "2020-01-01 22:00",
            "h",
        ),
        (
            "date,hour,x\n2020-01-01,22,1\n2020-01-01,23,2\n2020-01-02,1,4\n",
            "2020-01-01 22:00",
            "h",
        ),
    ],
)
def test_time_in_parts_or_in_numbers(text, start, frequency):
    found = series(text)
    assert list(found.index) == list(pd.date_range(start, periods=4, freq=frequency))
    assert_values(found, [1, 2, GAP, 4])


def test_times_of_day_alone_run_through_midnight():
    found = series(dated("22:00", "23:00", "01:00"))
    assert list(found.index) == list(pd.to_timedelta([22, 23, 24, 25], unit="h"))


def test_summer_time_makes_no_gap():
    hours = pd.date_range("2021-03-28", periods=6, freq="h", tz="Europe/Paris")
    days = pd.date_range("2021-03-26", periods=6, tz="Europe/Paris")
    assert series(dated(*hours)).index[0] == pd.Timestamp("2021-03-27 23:00")
    assert series(dated(*hours)).notna().all()
    assert series(dated(*hours.strftime("%Y-%m-%d %H:%M %Z"))).equals(series(dated(*hours)))
    assert list(series(dated(*days)).index) == list(days.tz_localize(None))


@pytest.mark.parametrize(
    "names", [pd.date_range("2000", periods=12, freq="MS").strftime("%b"), range(1, 13)]
)
def test_a_year_by_month_table(names):
    values = np.arange(24.0).reshape(2, 12) ** 2
    frame = pd.DataFrame(values, pd.Index([1990, 1991], name="Year"), names)
    text = frame.assign(Annual=[7.5, 8.5]).to_csv()
    found = series(text)
    assert list(found.index) == list(pd.date_range("1990", periods=24, freq="MS"))
    assert_values(found, values.ravel())
    assert series(text, columns="Annual").to_dict() == {1990: 7.5, 1991: 8.5}
    assert table(text, wide=False).frame.shape == (2, 13)
    assert cautions(table(frame.to_csv(header=False))) == ["wide"]
    assert_values(series(frame.to_csv(header=False)), values.ravel())
    assert cautions(table(frame.to_csv(header=False), wide=True)) == []


def test_descending_and_shuffled_rows_are_sorted():
    backwards = table(dated("2020-03", "2020-02", "2020-01"))
    assert_values(backwards.series(), [2.5, 1.5, 0.5])
    assert "backwards" in said(backwards, "time")
    assert_values(series(dated(2003, 2001, 2002)), [1.5, 2.5, 0.5])


def test_empty_weekends_are_not_gaps_but_holidays_are():
    days = pd.date_range("2024-01-01", "2024-01-19")
    prices = pd.Series(np.arange(19.0), days).where((days.day_of_week < 5) & (days != "2024-01-15"))
    found = series(prices.rename("price").to_csv())
    assert (found.index.freqstr, len(found), found.isna().sum()) == ("B", 15, 1)
    assert series(prices.rename("price").to_csv(), frequency="daily").isna().sum() == 5


def test_a_flag_on_empty_weekends_does_not_make_them_gaps():
    days = pd.date_range("2024-01-01", "2024-01-19")
    prices = pd.Series(np.arange(19.0), days).where(days.day_of_week < 5)
    frame = table(
        pd.DataFrame({"closed": prices.isna().astype(int), "price": prices}).to_csv()
    ).frame
    assert (frame.index.freqstr, frame["price"].count(), len(frame)) == ("B", 15, 15)


def test_a_few_weekend_rows_are_left_out_with_a_warning():
    days = pd.bdate_range("2021", periods=60)
    text = dated(*days.append(pd.to_datetime(["2021-01-10", "2021-02-06"])).date)
    assert series(text).index.equals(days)
    assert "2 rows, such as Sunday 2021-01-10 on line 62" in said(table(text), "frequency")
    assert cautions(table(text)) == ["frequency"]
    assert series(text, frequency="daily").count() == 62
    six_days = pd.bdate_range("2021", periods=60, freq="C", weekmask="1111110")
    assert series(dated(*six_days.date)).count() == 60


@pytest.mark.parametrize(
    "text",
    [
        "#,AD,level\n" + "".join(f"{n},{700 + n},{x}\n" for n, x in enumerate(LEVELS, 1)),
        "AD,level,depth - datum\n"
        + "".join(f"{n},{x},{n % 3}\n" for n, x in enumerate(LEVELS, 701)),
        "AD,level,datum\n" + "".join(f"{n},{x},{x - 5}\n" for n, x in enumerate(LEVELS, 701)),
        "level,vintage\n" + "".join(f"{x},{n}\n" for n, x in enumerate(LEVELS, 1701)),
        "fetched,period,level\n"
        + "".join(f"2024-05-01,{n},{x}\n" for n, x in enumerate(LEVELS, 701)),
    ],
)
def test_years_are_known_by_their_values(text):
    found = series(text)
    assert (found.name, found.index[0] % 1000) == ("level", 701)
    assert_values(found, LEVELS)


@pytest.mark.parametrize(
    ("name", "start"), [("code", 199001), ("AD", 1990), ("n", 1), ("Excel date", 32874)]
)
def test_a_second_time_is_not_the_series(name, start):
    rows = [f"1990-0{n + 1},{start + n},{x}\n" for n, x in enumerate(LEVELS)]
    assert table(f"month,{name},level\n" + "".join(rows)).default_column == "level"


def test_counts_before_their_time_are_the_series():
    assert_values(series("count,time\n8,2024-01\n6,2024-02\n5,2024-03\n"), [8, 6, 5])


def test_a_growing_population_is_no_date_code():
    rows = [f"{17_000_000 + 151_234 * n + n**3},{x}\n" for n, x in enumerate(LEVELS)]
    assert table("people,level\n" + "".join(rows)).default_column == "people"


@pytest.mark.parametrize("head", ["year\n", ""])
def test_years_alone_are_no_series_unless_asked_for(head):
    text = head + "".join(f"{year}\n" for year in range(1990, 1999))
    with pytest.raises(InputError, match=r"only numbers are times.*column="):
        table(text)
    assert series(text, columns=1).sum() == sum(range(1990, 1999))


def test_a_stray_repeat_names_the_column_in_which_it_differs():
    text = "land,year,x\nA,2001,1.5\nA,2002,2.5\nA,2003,3.5\nB,2002,4.5\n"
    with pytest.raises(ChoiceNeeded, match=r"in column 'year'.*column 'land' \('A' and 'B'\)"):
        table(text)


def test_last_trading_days_are_monthly():
    found = series(dated(*pd.date_range("2020-01-01", periods=14, freq="BME").date))
    assert (found.index.freqstr, found.count(), len(found)) == ("ME", 14, 14)


def test_day_or_month_first_is_asked_when_both_make_sense():
    text = dated("01/01/2020", "01/02/2020", "01/03/2020")
    with pytest.raises(ChoiceNeeded, match=r"'01/02/2020' on line 3.*date_order='dmy' or 'mdy'"):
        table(text)
    assert series(text, date_order="dmy").index.freqstr == "MS"
    assert series(text, date_order="mdy").index.freqstr == "D"


@pytest.mark.parametrize(("how", "value"), [("mean", 2), ("sum", 4), ("first", 1.5), ("last", 2.5)])
def test_repeated_times_are_asked_about_then_aggregated(how, value):
    text = dated("2020-01", "2020-02", "2020-02", "2020-04")
    with pytest.raises(ChoiceNeeded, match=r"Lines 3 and 4 both fall on 2020-02-01.*aggregate="):
        table(text)
    assert_values(series(text, aggregate=how), [0.5, value, GAP, 3.5])


def test_irregular_times_are_asked_about():
    text = dated("2020-01-01", "2020-01-04", "2020-01-09", "2020-01-11", "2020-02-20")
    with pytest.raises(ChoiceNeeded, match=r"2020-01-04 on line 3.*frequency="):
        table(text)
    assert_values(series(text, frequency="rows"), [0.5, 1.5, 2.5, 3.5, 4.5])
    assert_values(series(text, frequency="monthly", aggregate="mean"), [2, 4.5])
    assert len(series(text, frequency="daily")) == 51


def test_one_stray_time_does_not_halve_the_grid():
    hours = [*pd.date_range("2020-01-01", periods=30, freq="h"), "2020-01-02 05:30:00"]
    with pytest.raises(ChoiceNeeded, match="05:30:00 on line 32"):
        table(dated(*hours))


def test_a_week_with_a_holiday_keeps_its_place():
    text = dated("2020-03-27", "2020-04-03", "2020-04-09", "2020-04-17", "2020-04-24")
    found = series(text, frequency="weekly")
    assert (found.index.freqstr, found["2020-04-10"]) == ("W-FRI", 2.5)


def test_a_mistyped_year_is_pointed_out():
    reading = table(dated("2020-01", "2020-02", "2020-03", "2200-04"))
    assert cautions(reading) == ["frequency"]


@pytest.mark.parametrize("time", ["2020-02-30", "2020-13-01", "2020-O2-28", ""])
def test_an_impossible_date_is_refused_with_its_line(time):
    with pytest.raises(InputError, match=r"On line 3.* column 'when'.* time="):
        table(dated("2020-02-27", time, "2020-02-29", "2020-03-01"))


def test_a_subtotal_is_left_out_and_reported():
    reading = table(dated("2020-11", "2020-12", "Total 2020", "2021-01"))
    assert_values(reading.series(), [0.5, 1.5, 3.5])
    assert cautions(reading) == ["time"]


def test_the_time_column_can_be_overridden():
    text = "a,b,c,x\n1,1990,11,5.5\n2,1990,12,6.5\n3,1991,1,4.5\n"
    assert series(text, time=["b", "c"], columns="x").index[2] == pd.Timestamp("1991-01-01")
    assert list(series(text, time="a", columns="x").index) == [1, 2, 3]
    assert list(table(text, time=False).frame) == ["a", "b", "c", "x"]


@pytest.mark.parametrize("name", ["opened", "", "ts"])
@pytest.mark.parametrize(("frequency", "unit"), [("h", "s"), ("MS", "ms"), ("10s", "ns")])
def test_unix_times_are_known_by_their_values(name, frequency, unit):
    grid = pd.date_range("2021-03-01", periods=6, freq=frequency, unit=unit)
    rows = "".join(f"{t},{t + 1},{x}\n" for t, x in zip(grid.asi8, LEVELS, strict=True))
    found = series(f"{name},closed,level\n" * bool(name) + rows)
    assert list(found.index) == list(grid)
    assert_values(found, LEVELS)


def test_a_billion_people_are_no_unix_time():
    rows = [f"{1_200_000_000 + 15_123_000 * n + 1000 * n**3},{x}\n" for n, x in enumerate(LEVELS)]
    assert table("people,level\n" + "".join(rows)).default_column == "people"


def test_rows_without_a_value_do_not_spoil_the_grid():
    hours = pd.date_range("2020-01-01 09:20:41", periods=6, freq="h")
    text = pd.Series(LEVELS, hours).to_csv() + "2020-01-01 09:24:52,\n2020-01-01 12:01:07,\n"
    assert series(text).to_dict() == dict(zip(hours, LEVELS, strict=True))


@pytest.mark.parametrize(
    ("before", "after", "frequency"),
    [("MS", "ME", "ME"), ("ME", "MS", "MS"), ("QS", "QE", "QE"), ("YS", "YE", "YE")],
)
def test_a_change_between_first_and_last_days(before, after, frequency):
    early, late = (pd.date_range("2001", periods=6, freq=f) for f in (before, after))
    found = series(dated(*early[:3].date, *late[3:].date))
    assert list(found.index) == list(pd.date_range("2001", periods=6, freq=frequency))


@pytest.mark.parametrize(("zone", "step"), [("America/Chicago", "h"), ("Europe/Rome", "30min")])
def test_clock_changes_are_named(zone, step):
    local = pd.date_range("2021-03-01", "2021-11-20", freq=step, tz=zone).tz_localize(None)
    truth = pd.Series(np.arange(len(local)) % 7.0, local)
    reading = table(truth.to_csv())
    assert_values(reading.series(), truth.groupby(level=0).mean().asfreq(step))
    assert "clocks went back on 2021-1" in said(reading, "aggregate")
    assert "clocks went forward on 2021-03" in said(reading, "time")


def test_an_hour_repeated_on_another_night_is_asked_about():
    hours = pd.date_range("2021-11-10", periods=9, freq="h")
    with pytest.raises(ChoiceNeeded, match="aggregate="):
        table(dated(*hours, hours[2]))


@pytest.mark.parametrize("form", ["{},{}", "{}{:02}"])
@pytest.mark.parametrize(
    ("years", "long_year", "first"),
    [
        ((2014, 2015, 2016), 2014, "2013-12-29"),
        ((2015, 2016), None, "2015-01-04"),
        ((2014, 2015, 2016), 2015, "2013-12-30"),
    ],
)
def test_weeks_are_numbered_as_in_us_epidemiology_or_by_iso(form, years, long_year, first):
    weeks = [form.format(y, w) for y in years for w in range(1, 53 + (y == long_year))]
    head = "year,week" if "," in form else "epiweek"
    found = series(f"{head},x\n" + "".join(f"{week},1.5\n" for week in weeks))
    assert list(found.index) == list(pd.date_range(first, periods=len(weeks), freq="7D"))


@pytest.mark.parametrize(
    ("name", "options", "backwards", "doubted"),
    [
        ("Age (yr BP)", {}, True, False),
        ("age_calkaBP", {}, True, False),
        ("kyr", {}, True, False),
        ("age", {}, False, True),
        ("age_CE", {}, False, False),
        ("age", {"before_present": True}, True, False),
        ("years BP", {"before_present": False}, False, False),
    ],
)
def test_ages_before_the_present_run_from_the_oldest(name, options, backwards, doubted):
    text = f"{name},level\n" + "".join(f"{10 * n},{x}\n" for n, x in enumerate(LEVELS))
    reading = table(text, **options)
    assert_values(reading.series(), LEVELS[::-1] if backwards else LEVELS)
    assert reading.series().index[0] == (-50 if backwards else 0)
    assert cautions(reading) == ["before_present"] * doubted


def test_uneven_ages_are_taken_row_by_row_with_a_warning():
    rows = [f"{n / 2},{7 + n**2.5:.1f},{x}\n" for n, x in enumerate(LEVELS)]
    reading = table("depth,age_BP,level\n" + "".join(rows))
    assert_values(reading.series(), LEVELS[::-1])
    assert "uneven" in said(reading, "frequency")


def test_months_and_days_without_a_year_are_taken_row_by_row():
    days = pd.date_range("2001-05-01", periods=70)
    reading = table(
        pd.DataFrame({"x": 1.5 + days.day % 4, "Month": days.month, "Day": days.day}).to_csv(
            index=False
        )
    )
    assert (len(reading.series()), cautions(reading)) == (70, ["time"])
