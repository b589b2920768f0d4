"""Every data set: what it is, whose it is, and which file holds it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from lmcore.base.checks import one_of
from lmcore.datasets.sources import Source

Transform = Literal["none", "log", "difference", "log_return"]


@dataclass(frozen=True, kw_only=True)
class Info:
    """What a data set holds.

    Attributes
    ----------
    title, unit, description, credit : str
    shipped : bool
        False for one that has to be downloaded.
    transform : str
        The usual one for `lmcore.fit`.
    quote : str or None
        The direction of an exchange rate, "foreign_per_dollar" or "dollars_per_foreign".
    """

    title: str
    unit: str
    description: str
    credit: str
    shipped: bool
    transform: Transform = "none"
    quote: Literal["foreign_per_dollar", "dollars_per_foreign"] | None = None


@dataclass(frozen=True)
class Entry:
    source: Source
    info: Info
    derive: Callable[[pd.Series], pd.Series] | None = None


def names() -> list[str]:
    """The names that `load` takes, the shipped ones first.

    Returns
    -------
    list of str
    """
    return list(ENTRIES)


def info(name: str) -> Info:
    """Title, unit, description and credit of a data set.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    Info

    Examples
    --------
    >>> import lmcore
    >>> lmcore.datasets.info("co2").unit
    'parts per million'
    """
    return entry(name).info


def entry(name: str) -> Entry:
    one_of("The data set", name, ENTRIES)
    return ENTRIES[name]


def _annualised_inflation(prices: pd.Series) -> pd.Series:
    return 1200 * np.log(prices).diff().iloc[1:]


def _friday_else_thursday(daily: pd.Series) -> pd.Series:
    fridays = pd.date_range("1990-01-02", "2010-10-01", freq="W-FRI", name=daily.index.name)
    on_friday = daily.reindex(fridays).to_numpy()
    on_thursday = daily.reindex(fridays - pd.Timedelta(days=1)).to_numpy()
    return pd.Series(np.where(np.isnan(on_friday), on_thursday, on_friday), index=fridays)


def _fred(file: str, frequency: str, code: str) -> Source:
    return Source(file, frequency, url=f"https://fred.stlouisfed.org/graph/fredgraph.csv?id={code}")


def _exchange_rate(source: Source, title: str, unit: str, description: str, credit: str) -> Entry:
    details = Info(
        title=title,
        unit=unit,
        description=description,
        credit=credit,
        shipped=source.shipped,
        transform="log_return",
        quote="foreign_per_dollar" if unit.endswith("per US dollar") else "dollars_per_foreign",
    )
    return Entry(source, details)


def _monthly_rate(name: str, currency: str, unit: str) -> Entry:
    return _exchange_rate(
        Source(f"{name}.csv", "MS"),
        f"{currency}, monthly, 1971-2022",
        unit,
        "Monthly averages of daily rates. Averaging by itself correlates successive changes.",
        f"Federal Reserve Board, release G.5; {_GRETL}",
    )


def _daily_rate(name: str, currency: str, unit: str) -> Entry:
    return _exchange_rate(
        Source("currencies_1980s.csv", "B", column=name),
        f"{currency}, daily, 1980-87",
        f"US dollars per {unit}",
        "Prices on business days from January 1980 to May 1987. Holidays are gaps.",
        "Verbeek (2004), A Guide to Modern Econometrics; from the R package Ecdat",
    )


def _interbank_rate(country: str, file: str, code: str) -> Entry:
    details = Info(
        title=f"{country} 3-month interbank rate, monthly",
        unit="percent a year",
        description="The interest that a deposit earns while a currency strategy holds it.",
        credit=f"OECD; FRED series {code}",
        shipped=False,
    )
    return Entry(_fred(file, "MS", code), details)


_GRETL = "from gretl's database fedstl"
_CPI = Source("us_cpi.csv", "MS")
_CPI_CREDIT = f"US Bureau of Labor Statistics; {_GRETL}"
_YEN = _fred("yen_daily.csv", "B", "DEXJPUS")
_YEN_CREDIT = "Federal Reserve Board, release H.10; FRED series DEXJPUS"
_LONG_NILE_URL = (
    "https://raw.githubusercontent.com/FinYang/tsdl/"
    "56e091544cb81e573ee6db20c6f9cd39c70e6243/data-raw/annual/minimum.dat"
)
_LONG_NILE_SHA256 = "dc24511fa50d1ca84463551450f1bfed70c9afb2e8297b7907fab4cbd1b0c0bd"

ENTRIES = {
    "nile": Entry(
        Source("nile.csv"),
        Info(
            title="Nile minima, AD 622-1284",
            unit="cm",
            description="The river's lowest level each year at the Roda gauge near Cairo: "
            "the classic example of long memory.",
            credit="Toussoun (1925); from the R package waveslim",
            shipped=True,
        ),
    ),
    "aswan": Entry(
        Source("aswan.csv"),
        Info(
            title="Nile flow at Aswan, 1871-1970",
            unit="10⁸ m³",
            description="The river's yearly discharge, which drops in 1899: the classic example "
            "of a break that looks like long memory.",
            credit="Cobb (1978); from the Python package statsmodels",
            shipped=True,
        ),
    ),
    "campito": Entry(
        Source("campito.csv"),
        Info(
            title="Mount Campito tree rings, 5,405 years",
            unit="ring width",
            description="Yearly tree-ring widths up to 1969, with d close to 0.5.",
            credit="Tree Ring Laboratory, University of Arizona; from the R package tseries",
            shipped=True,
        ),
    ),
    "ozone": Entry(
        Source("ozone.csv", "D"),
        Info(
            title="New York ozone, summer 1973",
            unit="parts per billion",
            description="Afternoon ozone at Roosevelt Island. Of 153 days, 37 are missing.",
            credit="New York State Department of Conservation; from R's airquality data",
            shipped=True,
            transform="log",
        ),
    ),
    "co2": Entry(
        Source("co2.csv", "W-SAT"),
        Info(
            title="Mauna Loa CO2, weekly, 1958-2001",
            unit="parts per million",
            description="Carbon dioxide in the air over Hawaii: a rising trend and a yearly "
            "season. Of 2,284 weeks, 59 are missing, 18 of them in a row in 1964.",
            credit="Keeling & Whorf (2004), Carbon Dioxide Information Analysis Center; "
            "from the Python package statsmodels",
            shipped=True,
        ),
    ),
    "yen_monthly": _monthly_rate("yen_monthly", "Yen", "yen per US dollar"),
    "swiss_franc_monthly": _monthly_rate(
        "swiss_franc_monthly", "Swiss franc", "Swiss francs per US dollar"
    ),
    "pound_monthly": _monthly_rate("pound_monthly", "Pound", "US dollars per pound"),
    "us_cpi": Entry(
        _CPI,
        Info(
            title="US consumer prices, monthly, 1947-2022",
            unit="index, 1982-84 = 100",
            description="All items, all urban consumers, seasonally adjusted.",
            credit=_CPI_CREDIT,
            shipped=True,
            transform="log_return",
        ),
    ),
    "us_inflation": Entry(
        _CPI,
        Info(
            title="US inflation, monthly, 1947-2022",
            unit="percent a year",
            description="1,200 times the monthly change in the log of consumer prices.",
            credit=_CPI_CREDIT,
            shipped=True,
        ),
        _annualised_inflation,
    ),
    "tbill": Entry(
        Source("tbill.csv", "MS"),
        Info(
            title="US 3-month Treasury bill rate, monthly, 1934-2022",
            unit="percent a year",
            description="The secondary-market rate. Its level is not stationary.",
            credit=f"Federal Reserve Board, release H.15; {_GRETL}",
            shipped=True,
            transform="difference",
        ),
    ),
    "mark_daily_1980s": _daily_rate("mark_daily_1980s", "German mark", "mark"),
    "pound_daily_1980s": _daily_rate("pound_daily_1980s", "Pound", "pound"),
    "canadian_dollar_daily_1980s": _daily_rate(
        "canadian_dollar_daily_1980s", "Canadian dollar", "Canadian dollar"
    ),
    "yen_daily_1980s": _daily_rate("yen_daily_1980s", "Yen", "yen"),
    "swiss_franc_daily_1980s": _daily_rate("swiss_franc_daily_1980s", "Swiss franc", "Swiss franc"),
    "nile_long": Entry(
        Source("nile_long.dat", first_year=622, url=_LONG_NILE_URL, sha256=_LONG_NILE_SHA256),
        Info(
            title="Nile minima, 1,297 years from AD 622",
            unit="m",
            description="Palma & del Pino's series, in which a repeated value stands for a "
            "missing one. Three unknown years are absent, so counted years end at 1918, not 1921.",
            credit="Toussoun (1925); Hipel & McLeod (1994); Time Series Data Library",
            shipped=False,
        ),
    ),
    "franc": _exchange_rate(
        _fred("franc_monthly.csv", "MS", "EXFRUS"),
        "French franc, monthly, 1971-2001",
        "French francs per US dollar",
        "Monthly averages of daily rates. Palma & Chan use the first 284, up to August 1994.",
        "Federal Reserve Board, release G.5; FRED series EXFRUS",
    ),
    "yen_daily": _exchange_rate(
        _YEN,
        "Yen, daily, from 1971",
        "yen per US dollar",
        "Prices on business days. Holidays are gaps.",
        _YEN_CREDIT,
    ),
    "yen_weekly": Entry(
        _YEN,
        Info(
            title="Yen, weekly, 1990-2010",
            unit="yen per US dollar",
            description="Sun's series: Friday's price, or Thursday's where Friday has none.",
            credit=_YEN_CREDIT,
            shipped=False,
            transform="log_return",
            quote="foreign_per_dollar",
        ),
        _friday_else_thursday,
    ),
    "france_interbank": _interbank_rate(
        "French", "france_interbank_3m_monthly.csv", "IR3TIB01FRM156N"
    ),
    "us_interbank": _interbank_rate("US", "us_interbank_3m_monthly.csv", "IR3TIB01USM156N"),
}
