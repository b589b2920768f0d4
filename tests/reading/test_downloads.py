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
