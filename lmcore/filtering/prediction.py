"""Likelihood, predictions and imputations of a zero-mean series under a given state space.

`columns` and `carry` are as in `forward`, but gaps may fall anywhere. Further columns are
predicted by the same linear rule as the series, which shows how an error in their coefficients
would pass into its prediction.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg

from lmcore.base.arrays import Flags, Floats
from lmcore.base.compiled import kernel_array
from lmcore.base.errors import InputError
from lmcore.filtering.forward import Whitened, run_filter, whiten
from lmcore.filtering.integration import Anchored, absorb_unknowns, anchor, differenced
from lmcore.filtering.propagation import colour, summed_variances
from lmcore.filtering.smoother import smooth, transposed
from lmcore.filtering.statespace import WHITE_NOISE, StateSpace


class Moments(NamedTuple):
    means: Floats  # (c, n)
    variance: Floats  # (n,) of the errors, in units of the innovation variance


def observed_span(columns: Floats) -> Floats:
    """Columns without the gaps at either end."""
    observed = np.flatnonzero(~np.isnan(columns[0]))
    return np.ascontiguousarray(columns[:, observed[0] : observed[-1] + 1])


def loglike(system: StateSpace, values: Floats, carry: Floats, sigma: float) -> float:
    """Of the observed values, with the starting values integrated out."""
    anchored = anchor(observed_span(values[np.newaxis]), carry)
    whitened = whiten(system, anchored.columns, carry=carry)
    factor, estimates = _starting_values(whitened, anchored)
    white, log_determinant = whitened
    squares = np.square((white[0] - estimates[:, 0] @ white[1:]) / sigma).sum()
    count = white.shape[1] - anchored.unknowns
    constant = count * (math.log(2 * math.pi) + 2 * math.log(sigma))
    return -0.5 * float(constant + log_determinant + 2 * np.log(np.diag(factor)).sum() + squares)


def predict(
    system: StateSpace, columns: Floats, carry: Floats, restart: Flags | None = None
) -> Moments:
    """Each value from those before it: NaN, with an infinite variance, until they determine it.

    With `restart`, the values are summed since the last restart.
    """
    start, rows, unknowns = anchor(columns, carry)
    kept = 0 if restart is None else rows.shape[1]
    predictions, mspe, gains = run_filter(system, rows, carry=carry, keep_gains=kept)
    means, variance = predictions.copy(), mspe.copy()
    variance[: len(carry)] = np.inf
    if restart is not None:
        restart = restart[start:].copy()
        variance = summed_variances(system.ar, system.decays, carry, gains, variance, restart)
        means = running_sums(means, restart)
    if unknowns:
        absorb_unknowns(rows - predictions, means, mspe, variance, unknowns, len(carry))
    means = np.delete(means, np.s_[1 : 1 + unknowns], axis=0)
    means[:, np.isinf(variance)] = np.nan
    return Moments(
        np.hstack((np.full((len(means), start), np.nan), means)),
        np.concatenate((np.full(start, np.inf), variance)),
    )


def impute(system: StateSpace, columns: Floats, carry: Floats) -> Moments:
    """Each value from all that are observed."""
    missing = np.isnan(columns[0])
    means, variance = columns.copy(), np.zeros(len(missing))
    start = int(missing.argmin())
    _, rows, unknowns = anchored = anchor(columns[:, start:], carry)
    if missing[start:].any():
        smoothed, variance[start:] = smooth(system, rows, carry=carry)
        if unknowns:
            factor, estimates = _starting_values(whiten(system, rows, carry=carry), anchored)
            impulses = smoothed[1 : 1 + unknowns]
            variance[start:] += np.square(np.linalg.solve(factor, impulses)).sum(axis=0)
            smoothed = np.delete(smoothed - estimates.T @ impulses, np.s_[1 : 1 + unknowns], axis=0)
        means[:, start:] = smoothed
    if start:  # the process is reversible, so a gap at the start is a forecast backwards
        backwards = predict(system, columns[:, ::-1], carry)
        means[:, :start], variance[:start] = (part[..., ::-1][..., :start] for part in backwards)
    return Moments(np.where(missing, means, columns), np.where(missing, variance, 0.0))


def forecast_errors(
    system: StateSpace, values: Floats, carry: Floats, shocks: Floats, rng: np.random.Generator
) -> Floats:
    """The errors of the next forecasts that these `shocks`, (paths, steps), would bring."""
    paths, steps = shocks.shape
    pattern = np.append(values * 0, np.zeros(steps))[np.newaxis]
    anchored = anchor(pattern, carry)
    _, variances, gains = run_filter(system, anchored.columns[0], carry=carry, keep_gains=steps)
    errors = shocks.copy()
    colour(system.ar, system.decays, carry, gains, variances[-steps:], errors)
    if anchored.unknowns:
        rows = anchored.columns
        rows[0, -steps:] = np.nan
        factor, _ = _starting_values(whiten(system, rows, carry=carry), anchored)
        effects = run_filter(system, rows, carry=carry).predictions[1:, -steps:]
        errors += rng.standard_normal((paths, anchored.unknowns)) @ np.linalg.solve(factor, effects)
    return errors


def precision_times(system: StateSpace, values: Floats, carry: Floats) -> Floats:
    """The inverse of the covariance matrix times the values, with 0 in their gaps.

    With the gaps filled, this is δ'Γ⁻¹δ times them, for Γ that of the stationary series.
    """
    filled = impute(system, values[np.newaxis], carry).means
    stationary = kernel_array(differenced(filled, carry))
    predictions, variances, _ = run_filter(system, stationary)
    scores = (stationary - predictions)[0] / variances
    transposed(*system[:4], scores)
    weights = np.append(1.0, -carry)[::-1]
    return np.where(np.isnan(values), 0.0, np.convolve(scores, weights))


def starting_times(values: Floats, carry: Floats) -> Flags:
    """The observations that serve to start the differences, and have no density of their own."""
    observed = ~np.isnan(values)
    if not anchor(values[np.newaxis], carry).unknowns:
        return observed & (np.cumsum(observed) <= len(carry))
    return observed & np.isinf(predict(WHITE_NOISE, values[np.newaxis], carry).variance)


def running_sums(rows: Floats, restart: Flags) -> Floats:
    """Along each row, the sum since the last `restart`. NaN spoils only the rest of its run."""
    sums = rows.copy()
    edges = np.flatnonzero(np.diff(~restart[1:], prepend=False, append=False))
    for first, last in edges.reshape(-1, 2):
        sums[..., first : last + 1] = np.cumsum(rows[..., first : last + 1], axis=-1)
    return sums


def _starting_values(whitened: Whitened, anchored: Anchored) -> tuple[Floats, Floats]:
    """The Cholesky factor of the information on the unknown ones, and their estimates by column."""
    white = whitened.innovations
    impulses = white[1 : 1 + anchored.unknowns]
    information = impulses @ impulses.T
    if not anchored.unknowns:
        return information, np.zeros((0, len(white)))
    spread = np.linalg.eigvalsh(information)
    if not spread[0] > 1e-13 * spread[-1]:
        raise InputError(
            "The observed values do not fix the start of the model's differences: some part of "
            "the season is never, or too seldom, observed."
        )
    factor = np.linalg.cholesky(information)
    return factor, linalg.cho_solve((factor, True), impulses @ white.T)
