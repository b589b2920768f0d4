"""Files as their publishers serve them."""

import warnings

import pandas as pd
import pytest

from lmcore import read_series
from lmcore.reading import ReadingWarning

READINGS = [
    ("downloads/fred.csv", "B", 2498, "2015-07-13", 123.35, "2025-07-11", 147.29, 121.611093),
    ("yen_daily.csv", "B", 12725, "1971-01-04", 357.73, "2021-10-01", 110.97, 157.442218),
    ("downloads/bundesbank.csv", "B", 5964, "1999-01-04", 1.1789, "2022-04-14", 1.0878, 1.197928),
    ("downloads/usgs.txt", "D", 23967, "1954-06-01", 1050, "2020-03-12", 888, 821.680131),
    ("downloads/noaa_co2.txt", "MS", 712, "1958-03", 315.71, "2018-01", 407.98, 353.307921),
    ("downloads/giss.csv", "MS", 1657, "1880-01", -0.30, "2018-01", 0.78, 0.027864),
]


@pytest.mark.parametrize("reading", READINGS, ids=lambda reading: reading[0])
def test_a_download_reads_without_help(paper_data, reading):
    file, frequency, count, start, first, end, last, mean = reading
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadingWarning)
        series = read_series(paper_data / file)
    assert (series.index.freqstr, series.count()) == (frequency, count)
    assert (series.index[0], series.iloc[0]) == (pd.Timestamp(start), first)
    assert (series.index[-1], series.iloc[-1]) == (pd.Timestamp(end), last)
    assert series.mean() == pytest.approx(mean, abs=1e-6)


def test_undated_values_below_a_title(paper_data):
    series = read_series(paper_data / "nile_long.dat")
    assert (series.count(), series.iloc[0], series.iloc[-1]) == (1297, 11.57, 14.45)


@pytest.mark.parametrize(
    ("file", "column", "first", "count", "total", "doubts"),
    [
        ("hourly_counts.csv", None, "2024-01-01", 3, 19, 0),
        ("years_across.csv", "Eastland", "2001", 5, 1535, 0),
        ("minus_one_gap.csv", None, "1901-03-02", 11, 868, 1),
        ("monthly_then_annual.csv", None, "2001-10", 6, 2.9, 2),
        ("year_range_first_line.txt", None, "2001-01", 68, 1525, 2),
        ("counter_then_year.xlsx", "min", "701", 7, 78.2, 0),
        ("datum_column.csv", None, "701", 7, 57.2, 1),
        ("starred_values.txt", None, "2003-01", 10, 149.9, 0),
        ("annual_then_monthly.csv", "Invented index", "2003-01", 8, 432.4, 1),
        ("annual_quarterly_monthly.csv", None, "2003-01", 8, 432.4, 1),
        ("volume_suffix.csv", "Vol.", "2021-03-01", 5, 2_642_000_100, 0),
        ("stray_sunday.csv", None, "2021-03-01", 12, 1344, 1),
        ("stacked_names.csv", "Borovia", "2001", 10, 790.7, 0),
        ("stacked_two_keys.csv", "old, Borovia", "2031-01", 6, 55.4, 0),
        ("date_parts_prefixed.csv", None, "2031-03-01", 30, 23.6, 0),
        ("logger_counter.dat", None, "2031-05-02", 21, 228.37, 0),
        ("epoch_beside_date.csv", None, "2031-03-01", 16, 1075.75, 0),
        ("core_depth_age.txt", None, "0", 20, -19.74, 3),
        ("epoch_open_time.csv", None, "2031-06-01", 24, 5878.62, 1),
        ("epoch_no_header.csv", None, "2031-06-01", 24, 5878.62, 1),
        ("sheet_of_labels.xlsx", None, "2005", 15, 89.0, 1),
        ("sheet_of_contents.xlsx", "Z0K", "2020-03", 16, 1600.9, 0),
        ("zip_with_foreign_metadata.zip", None, "2031-04-01", 14, 71.9, 0),
        ("quarter_first_then_last_day.csv", None, "2020-03-31", 16, 950.7, 0),
        ("logger_event_rows.csv", None, "2031-07-04 09:20:41", 16, 350.18, 0),
        ("clock_change_repeat.csv", None, "2031-11-01 16", 20, 18354.5, 1),
        ("quarters.dta", None, "2020-01", 12, 25.1, 0),
        ("year_range_wide.txt", None, "2002-01", 79, 1770.15, 2),
    ],
)
def test_small_inputs(paper_data, recwarn, file, column, first, count, total, doubts):
    series = read_series(paper_data / "small" / file, column)
    assert str(series.index[0]).startswith(first)
    assert (series.count(), series.sum()) == (count, pytest.approx(total))
    assert sum(warning.category is ReadingWarning for warning in recwarn) == doubts
