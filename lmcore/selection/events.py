"""Sets of shifts and outliers that are worth scoring.

With W the filter that whitens a model and e the whitened residuals, a column c lowers the sum of
squares by (c'W'e)² / |Wc|², less what the other columns explain of Wc. W is taken here as the
AR(∞) weights from a start at rest, so one correlation gives this for every time at once.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, linalg

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel
from lmcore.filtering.integration import carry_weights
from lmcore.forecasting.predictor import Predictor
from lmcore.forecasting.spread import Spread
from lmcore.process.polynomials import ar_polynomial, ma_polynomial
from lmcore.process.weights import difference_weights
from lmcore.selection.candidate import Events, Found
from lmcore.selection.rules import Rules
from lmcore.selection.scoring import size_charges, time_charge

# A d fitted without a shift has absorbed it already, so the search runs at each of these.
_GRID = (0.0, 0.2, 0.45, 0.7, 1.0)
_MOST = 16
_PATIENCE = 2  # steps past the last gain, since one event can hide another
_NEAR = 6  # steps between events that may be one disturbance


class Proposal(NamedTuple):
    score: float
    d: float
    events: Events
    first_shift: Events  # the best single one, however little it gains


def proposals(predictor: Predictor, rules: Rules) -> list[Proposal]:
    """One at each d of a grid and one under the model itself, which has no events; best first."""
    data, params = predictor.data, predictor.params
    seen = np.flatnonzero(~np.isnan(data.values))
    within, n = slice(seen[0], seen[-1] + 1), seen[-1] + 1 - seen[0]
    filled = predictor.regression + predictor.random_part(0)
    rows = np.nan_to_num(np.vstack([filled, np.ones(len(filled)), data.design(0).columns]))
    observed = ~np.isnan(data.values[within])
    weights = np.exp(-Spread(predictor).log_scales[:-1][within])

    seasonal = ar_polynomial(carry_weights(data.spec.differences(0)))
    own = params.process
    lags = np.convolve(seasonal, ar_polynomial(own.ar)), ma_polynomial(own.ma)
    is_seasonal = [name[0] == "s" for name in data.spec.shape_names]
    bare = predictor.params.expanded(params.shape * is_seasonal)
    plain = np.convolve(seasonal, ar_polynomial(bare.ar)), ma_polynomial(bare.ma)
    filters = [(d, *plain) for d in _GRID] + [(params.d, *lags)] * bool(data.spec.lags.factors())
    found = []
    for d, ar, ma in filters:
        pi = np.convolve(difference_weights(d, n), ar)[:n]
        _divide(pi, ma)
        trusted = weights * (np.arange(n) >= len(seasonal) - 1 + (len(seasonal) > 1) * (d > 0.5))
        score, events, shift = _Greedy(rows[:, within], pi, trusted, observed).run(rules)
        moved = (tuple(Found(int(x.place + seen[0]), x.lasts) for x in y) for y in (events, shift))
        found.append(Proposal(score, d, *moved))
    return sorted(found)


def variants(events: Events, observed: np.ndarray) -> list[Events]:
    """All of them, each kind alone, and each cluster as one run of outliers."""
    outliers, shifts = (tuple(x for x in events if x.lasts == lasts) for lasts in (False, True))
    joined: list[Found] = []
    breaks = np.flatnonzero(np.diff([event.place for event in events]) > _NEAR) + 1
    for first, stop in zip([0, *breaks], [*breaks, len(events)], strict=True):
        cluster = events[first:stop]
        if len(cluster) > 1:
            places = range(cluster[0].place, cluster[-1].place + (not cluster[-1].lasts))
            cluster = tuple(Found(place, False) for place in places if observed[place])
        joined += cluster
    sets = (events, outliers, shifts, tuple(joined) if len(joined) <= 2 * _MOST else ())
    return [one for one in dict.fromkeys(sets) if one]


class _Greedy:
    """Row 0 of each table is for an outlier at each time, and row 1 for a shift."""

    def __init__(self, rows: Floats, pi: Floats, weights: Floats, observed: np.ndarray) -> None:
        self.n, self.weights = len(pi), weights
        self.size = fft.next_fast_len(2 * self.n, real=True)
        self.responses = np.array([pi, np.cumsum(pi)])
        self.spectra = fft.rfft(self.responses, self.size)
        white = fft.irfft(fft.rfft(rows, self.size) * self.spectra[0], self.size)[:, : self.n]
        self.basis = linalg.orth((white[1:] * weights).T, rcond=1e-9).T
        self.residuals = white[0] * weights
        self.residuals -= (self.basis @ self.residuals) @ self.basis
        squares = fft.rfft(weights**2, self.size) * fft.rfft(self.responses**2, self.size).conj()
        self.whole_norms = fft.irfft(squares, self.size)[:, : self.n]
        self.norms = self.whole_norms - sum(self._products(row) ** 2 for row in self.basis)
        self.allowed = np.array([observed, observed & (np.arange(self.n) > 1)])
        self.count = int(np.count_nonzero(observed & (weights > 0)))

    def run(self, rules: Rules) -> tuple[float, Events, Events]:
        total = max(float(self.residuals @ self.residuals), 1e-300)
        score = best = self.count * math.log(total)
        products, kept = self._products(self.residuals), 0
        chosen: list[Found] = []
        shift: Events = ()
        charges = np.full((2, self.n), time_charge(self.count, rules))
        while len(chosen) < min(kept + 1 + _PATIENCE, _MOST, self.count // 4):
            usable = self.allowed & (self.norms > 1e-6 * self.whole_norms + 1e-12)
            norms = np.where(usable, self.norms, np.inf)
            left = np.maximum(total - products**2 / norms, 1e-12 * total)
            sizes = products / norms / np.sqrt(left / self.count)
            changes = self.count * np.log(left / total) + charges + np.log(norms / (2 * np.pi))
            changes += size_charges(np.array([[0], [1]]), sizes, rules)
            lasts, place = (int(x) for x in np.unravel_index(changes.argmin(), changes.shape))
            if not usable[lasts, place]:
                break
            if not chosen and usable[1].any():
                shift = (Found(int(changes[1].argmin()), True),)
            chosen.append(Found(place, bool(lasts)))
            score, total = score + changes[lasts, place], left[lasts, place]
            if score < best:
                best, kept = score, len(chosen)
            if not lasts:
                charges[0, max(place - 1, 0) : place + 2] = rules.longer_run
            column = np.pad(self.responses[lasts], (place, 0))[: self.n] * self.weights
            column -= (self.basis @ column) @ self.basis
            column /= np.linalg.norm(column)
            explained = self._products(column)
            products = products - (column @ self.residuals) * explained
            self.basis, self.norms = np.vstack([self.basis, column]), self.norms - explained**2
        return best, tuple(sorted(chosen[:kept])), shift

    def _products(self, white: Floats) -> Floats:
        """With the whitened column of each event."""
        spectrum = fft.rfft(white * self.weights, self.size) * self.spectra.conj()
        return np.asarray(fft.irfft(spectrum, self.size)[:, : self.n])


@kernel
def _divide(series: Floats, polynomial: Floats) -> None:
    """A power series by a polynomial that starts with 1, in place. scipy.signal is slow to load."""
    for t in range(len(series)):
        for lag in range(1, min(t + 1, len(polynomial))):
            series[t] -= polynomial[lag] * series[t - lag]
