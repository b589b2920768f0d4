"""Several of the shipped series in one stacked table."""

import pandas as pd

from lmcore.datasets.loading import load

_MONTHLY = {
    "Yen per dollar": "yen_monthly",
    "Swiss francs per dollar": "swiss_franc_monthly",
    "Dollars per pound": "pound_monthly",
    "US Treasury bill rate": "tbill",
    "US inflation": "us_inflation",
}


def load_stacked() -> pd.DataFrame:
    """Three exchange rates, an interest rate and inflation, monthly from 1971 to 1995.

    Returns
    -------
    DataFrame
        The columns `series`, `date` and `value`, as `lmcore.fit_many` takes them.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.datasets.load_stacked().shape
    (1500, 3)
    """
    parts = {
        title: load(name).truncate("1971-01-01", "1995-12-01") for title, name in _MONTHLY.items()
    }
    return pd.concat(parts, names=["series", "date"]).round(4).rename("value").reset_index()
