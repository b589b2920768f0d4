"""One fit for each series, shared out among the cores."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from lmcore.base.errors import InputError, warn_of_reading
from lmcore.base.montecarlo import Progress
from lmcore.base.parallel import in_order
from lmcore.base.progress import shows_progress
from lmcore.many.fits import ManyFits, Row, row_of
from lmcore.many.sources import Named, series_in
from lmcore.reading.decisions import Decision
from lmcore.reading.options import Column, several
from lmcore.results.fit import Fit
from lmcore.selection.automatic import auto_fit


@shows_progress("Fitting each series")
def fit_many(
    data: Any,
    columns: Column | Sequence[Column] | None = None,
    *,
    reading: Mapping[str, Any] | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **keywords: Any,
) -> ManyFits:
    """Call `auto_fit` on every series of a table. One that is refused stops nothing.

    Parameters
    ----------
    data : data frame, mapping of series, Table, path or open file
        Wide, with a series in each column, or stacked, with key columns. A data frame may be of
        pandas, Polars, Arrow or any other library that narwhals knows.
    columns : str, int or a sequence of them, optional
        The series to fit, by default all. Of a stacked table, also the column of values.
    reading : mapping, optional
        Options of `read_table`, such as `time`, `keys` and `where`, for a file or a data frame.
    workers : int, optional
        How many processes. By default all cores, once the work proves worth it.
    executor : concurrent.futures.Executor, optional
        Runs the fits instead. With Dask, ``client.get_executor()``.
    progress : callable, optional
        Called with the number of series done and their total. The work stops if it raises.
    **keywords
        Passed to `auto_fit`, and so held for every series.

    Returns
    -------
    ManyFits

    Examples
    --------
    >>> import lmcore
    >>> nile = lmcore.datasets.load("nile")
    >>> many = lmcore.fit_many({"early": nile[:100], "flat": 0 * nile}, p=0, q=0)
    >>> list(many), list(many.refusals)
    (['early'], ['flat'])
    """
    inspect.signature(auto_fit).bind(None, **keywords)  # a misspelt keyword fails once, and now
    named = series_in(data, [] if columns is None else several(columns), reading or {}, _warn)
    fitter = partial(auto_fit, **keywords)
    return fit_each(named, fitter, workers=workers, executor=executor, progress=progress)


def fit_each(named: Named, fitter: Callable[[Any], Fit], **sharing: Any) -> ManyFits:
    """`sharing` is for `in_order`."""
    if not named:
        raise InputError("There is no series to fit.")
    tasks = [partial(_attempt, fitter, series) for series in named.values()]
    with closing(in_order(tasks, **sharing)) as results:
        return ManyFits(dict(zip(named, results, strict=True)))


def _attempt(fitter: Callable[[Any], Fit], series: Any) -> tuple[Fit | None, Row]:
    """The row is made here too, since a fit's interval and warnings take time."""
    if isinstance(series, InputError):
        return None, {"refused": str(series)}
    try:
        fit = fitter(series)
        return fit, row_of(fit)
    except InputError as error:
        return None, {"refused": str(error)}
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        return None, {"refused": f"The computation failed ({type(error).__name__}: {error})."}


def _warn(decision: Decision) -> None:
    if decision.caution:
        warn_of_reading(decision.text)
