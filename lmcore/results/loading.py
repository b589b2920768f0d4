"""`lmcore.load_fit`."""

from __future__ import annotations

from os import PathLike

from lmcore.base.errors import InputError
from lmcore.base.files import expand
from lmcore.results.fit import Fit, as_fit
from lmcore.saving.opening import opened


def load_fit(path: str | PathLike[str]) -> Fit:
    """Open a fit saved by `Fit.save`, by `lmcore fit --save` or from the Fit page.

    Parameters
    ----------
    path : str or Path
        Of this or any earlier version of the format.

    Returns
    -------
    Fit
        Nothing is estimated again, and its forecasts are the same to the last digit.
    """
    try:
        return from_json(expand(path).read_bytes())
    except OSError as error:
        raise InputError(f"{str(path)[:200]} cannot be opened: {error.strerror}.") from None


def from_json(text: str | bytes) -> Fit:
    return as_fit(*opened(text))
