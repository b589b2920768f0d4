"""The Monte Carlo runner that every study shares."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_REPLICATIONS
from lmcore.base.progress import shows_progress
from lmcore.base.threads import one_blas_thread

Result = TypeVar("Result")
Progress = Callable[[int, int], None]

# What a fit to an unlucky sample raises. Anything else is a bug, and stops the study.
_FIT_ERRORS = (ValueError, ArithmeticError, RuntimeError)
# Enough batches for smooth progress, and few enough that a scheduler's overhead does not show.
_BATCHES = 200


@dataclass(frozen=True)
class Failure:
    """Stands in for the result of a fit that raised.

    Attributes
    ----------
    message : str
        Why it failed.
    """

    message: str


@dataclass(frozen=True)
class Replications(Generic[Result]):
    """What `replicate` returns.

    Attributes
    ----------
    outcomes : tuple
        For each replication, in order, the task's result or a `Failure`.
    """

    outcomes: tuple[Result | Failure, ...]

    @property
    def results(self) -> dict[int, Result]:
        """The results of the replications that succeeded, by replication number."""
        return {i: x for i, x in enumerate(self.outcomes) if not isinstance(x, Failure)}

    @property
    def failures(self) -> dict[int, str]:
        """Why each of the others failed, by replication number."""
        return {i: x.message for i, x in enumerate(self.outcomes) if isinstance(x, Failure)}

    def to_frame(self) -> pd.DataFrame:
        """The outcomes as a table.

        Returns
        -------
        DataFrame
            A row for every replication. A result that is a mapping or a Series gives its own
            columns; any other, `value`. A failed one holds NaN, and its reason under `error`.
        """
        rows = [_as_row(outcome) for outcome in self.outcomes]
        frame = pd.DataFrame(rows, index=pd.RangeIndex(len(rows), name="replication"))
        frame["error"] = pd.Series(self.failures, dtype="str")
        return frame


@shows_progress("Simulating")
def replicate(
    task: Callable[[np.random.Generator], Result],
    replications: int,
    *,
    seed: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Replications[Result]:
    """Call a random task many times, repeatably.

    The generator of replication i depends on `seed` and i alone, so the results are the same on any
    executor, and a longer study begins with the shorter one.

    Parameters
    ----------
    task : callable
        Called as ``task(rng)`` with a NumPy generator. For processes or a cluster it must pickle: a
        module's function, or a `functools.partial` of one.
    replications : int
        How many times to call it.
    seed : int, default 1
        Fixes the random numbers.
    executor : concurrent.futures.Executor, optional
        Shares out the work. With Dask, pass ``client.get_executor()``.
    progress : callable, optional
        Called as ``progress(done, total)`` in the caller's thread. If it raises, pending work is
        cancelled and the exception passes on.

    Returns
    -------
    Replications
        The results, with a `Failure` wherever `attempt` would give one.

    Examples
    --------
    >>> import lmcore
    >>> def task(rng):
    ...     return {"mean": lmcore.Arfima(d=0.4).simulate(100, rng).mean()}
    >>> means = lmcore.studies.replicate(task, 200).to_frame()["mean"]
    >>> print(f"{means.std():.1f}")  # 0.1 for white noise
    0.8
    """
    total = whole_number("replications", replications, 1, MAX_REPLICATIONS)
    seed = whole_number("seed", seed, 0)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor must be a concurrent.futures executor, not {type(executor).__name__}. "
            "With Dask, pass client.get_executor()."
        )
    report = progress or (lambda done, total: None)
    report(0, total)
    outcomes: dict[int, Result | Failure] = {}
    with closing(_finished_batches(task, total, seed, executor)) as batches:
        for batch in batches:
            outcomes |= batch
            report(len(outcomes), total)
    return Replications(tuple(outcomes[i] for i in range(total)))


def attempt(fit: Callable[[], Result]) -> Result | Failure:
    """Call a function, and turn a numerical failure into a value.

    A task with several fits wraps each, so that one failure spares the others.

    Parameters
    ----------
    fit : callable
        Takes no arguments.

    Returns
    -------
    object or Failure
        Its result, or a `Failure` if it raised a ValueError, ArithmeticError or RuntimeError.
    """
    try:
        return fit()
    except _FIT_ERRORS as error:
        explains_itself = isinstance(error, InputError)
        return Failure(str(error) if explains_itself else f"{type(error).__name__}: {error}")


def part_of(progress: Progress | None, part: int, parts: int) -> Progress | None:
    """Report study number `part` (from 0) of `parts` equal ones as a share of them all."""
    if progress is None:
        return None
    return lambda done, total: progress(part * total + done, parts * total)


def _finished_batches(
    task: Callable[[np.random.Generator], Result], total: int, seed: int, executor: Executor | None
) -> Generator[dict[int, Result | Failure], None, None]:
    if executor is None:
        yield from (_run_batch(task, seed, i, i + 1) for i in range(total))
        return
    size = math.ceil(total / _BATCHES)
    futures = []
    try:
        for start in range(0, total, size):
            futures.append(executor.submit(_run_batch, task, seed, start, min(start + size, total)))
        yield from (future.result() for future in as_completed(futures))
    finally:
        for future in futures:
            future.cancel()


@one_blas_thread()
def _run_batch(
    task: Callable[[np.random.Generator], Result], seed: int, start: int, stop: int
) -> dict[int, Result | Failure]:
    return {i: attempt(partial(task, _generator(seed, i))) for i in range(start, stop)}


def _generator(seed: int, replication: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(replication,)))


def _as_row(outcome: object) -> dict[object, object]:
    if isinstance(outcome, Failure):
        return {}
    return dict(outcome) if isinstance(outcome, Mapping | pd.Series) else {"value": outcome}
