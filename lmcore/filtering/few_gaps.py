"""The O(nK) recursion: the filter of a complete series, from which a few gaps are taken back out.

- Without gaps, each step changes the state's covariance by a matrix of rank one, ll'/D, so l is
  carried in its place (the Chandrasekhar recursions). e'l/D is the partial autocorrelation κ.
- A long AR polynomial is soon applied to the data, and the reduced state takes over.
- A wave (a constant, a line or a sinusoid) needs no state. Its forward and backward prediction
  errors follow from κ by Levinson's lattice, because a shift turns it into a wave of its own kind.
- A gap holds a stand-in, whose error is the coefficient of an impulse there. Recursive least
  squares removes that impulse from all that follows, which leaves the true prediction errors.

See docs/methods.md. On unsigned indices, see `recursions`.
"""

import math

import numpy as np
from numpy import uint64 as uint

from lmcore.base.arrays import Floats, Integers
from lmcore.base.compiled import inlined, kernel
from lmcore.base.lanes import WIDTH, load, repeat, store, total

_WAVE_TOLERANCE = 1e-9
_NOT_QUITE_ZERO = 1e-100  # keeps an impulse's echo from fading into subnormals, which are slow


@kernel
def wave_bends(columns: Floats) -> Floats:
    """For each column but the first, the λ with Δ²x = -λx if it has one. Otherwise NaN."""
    count, n = columns.shape
    bends = np.zeros(count)
    for c in range(count):
        bends[c] = math.nan
        if not c or n < 3:
            continue
        squares, product = 1e-300, 0.0
        for t in range(n - 2):
            middle = columns[c, t + 1]
            squares += middle * middle
            product += middle * (2 * middle - columns[c, t] - columns[c, t + 2])
        bend, tolerance = product / squares, _WAVE_TOLERANCE * math.sqrt(squares / n)
        value, slope, t = columns[c, 0], columns[c, 1] - columns[c, 0], 0
        while t < n and abs(value - columns[c, t]) <= tolerance:
            value += slope
            slope, t = slope - bend * value, t + 1
        if t == n and -1e-12 < bend <= 4:
            bends[c] = bend
    return bends


@kernel
def filter_few_gaps(
    variance: float,
    cross: Floats,
    ar: Floats,
    decays: Floats,
    reduced: Floats,
    columns: Floats,
    bends: Floats,
    gaps: Integers,
    pulse: Floats,
    start: int,
    with_gaps: bool,
) -> tuple[Floats, Floats, float, float, Floats]:
    """Standardised prediction errors from `start` on, at the observed times or `with_gaps`.

    A stand-in's error of 1 adds `pulse` to the columns from its gap on. Also returned: the variance
    of each error; the sum of the logs of those; the least variance had there been no gaps; and for
    each gap its coefficients in the columns, in the later gaps' impulses, and their variance.
    """
    (count, n), holes = columns.shape, len(gaps)
    exponentials, handover = len(decays), len(ar) if len(reduced) else n
    first_hole = count + -count % WIDTH
    width = first_hole + holes + -holes % WIDTH
    kept = n - start
    for i in range(holes):
        kept -= not with_gaps and gaps[i] >= start
    white, variances = np.empty((count, kept)), np.empty(kept)

    # The whole states and the reduced ones, with the exponentials first. After those of the columns
    # and of the impulses come l and the gain.
    rows, change = width + 2, width
    states = np.zeros((2 * rows, len(cross) + -len(cross) % WIDTH))
    for form in range(2):
        own = reduced if form else cross
        lags = len(own) - exponentials
        for j in range(len(own)):
            place = j - lags if j >= lags else exponentials + j
            states[form * rows + change, place] = states[form * rows + change + 1, place] = own[j]
    ar_lags, terms = np.zeros(len(ar), np.int64), 0
    for i in range(len(ar)):
        ar_lags[terms] = i
        terms += ar[i] != 0
    echo = np.zeros(len(pulse) + len(ar))  # the pulse once the AR polynomial is applied
    for age in range(len(pulse)):
        echo[age] += pulse[age]
        for i in range(terms):
            echo[age + 1 + ar_lags[i]] -= ar[ar_lags[i]] * pulse[age]

    # The columns that are no waves, and when each first leaves zero, as an event's does late.
    waves, plain, plains = np.zeros((5, first_hole)), np.zeros((2, count), np.int64), 0
    for c in range(count):
        if math.isnan(bends[c]):
            while plain[1, plains] < n and columns[c, plain[1, plains]] == 0:
                plain[1, plains] += 1
            plain[0, plains], plains = c, plains + 1
        else:
            waves[0, c] = waves[2, c] = columns[c, 0]
            waves[1, c] = waves[3, c] = columns[c, 1] - columns[c, 0]
            waves[4, c] = bends[c]

    errors, fits = np.zeros(width), np.zeros((holes, width + 1))
    moving, factors = np.zeros(rows, np.int64), np.zeros(rows)
    begun, kept, log_determinant, product, least = 0, 0, 0.0, 1.0, 1.0
    for t in range(n):
        precision, mspe, earlier = 1 / variance, variance, begun
        if not variance >= least:
            least = variance
        if begun < holes and gaps[begun] == t:
            begun += 1
        is_reduced = t >= handover
        offset = rows * is_reduced
        partial = states[uint(offset + change), exponentials] * precision
        _step_waves(waves, partial, errors)
        stepped = 0
        for i in range(plains + begun):
            if i >= plains:
                row, age = first_hole + i - plains, t - gaps[uint(i - plains)]
                value = _NOT_QUITE_ZERO
                if age < (len(echo) if is_reduced else len(pulse)):
                    value = echo[uint(age)] if is_reduced else pulse[uint(age)]
            elif t >= plain[1, i]:
                row = plain[0, i]
                value = columns[uint(row), t]
                for j in range(terms * is_reduced):
                    value -= ar[uint(ar_lags[j])] * columns[uint(row), uint(t - 1 - ar_lags[j])]
            else:
                continue
            errors[uint(row)] = error = value - states[uint(offset + row), exponentials]
            moving[stepped], factors[stepped], stepped = row, error * precision, stepped + 1
        for form in range(int(is_reduced), 2 if len(reduced) else 1):
            size, gain = len(reduced) if form else len(cross), form * rows + change + 1
            used = 0 if form else terms
            for i in range(stepped):
                row = form * rows + moving[i]
                _step_state(states, row, gain, size, factors[i], ar, ar_lags, used, decays, False)
            _step_state(states, gain - 1, gain, size, -partial, ar, ar_lags, used, decays, True)
        variance *= 1 - partial * partial

        for i in range(earlier):
            impulse, doubt = errors[uint(first_hole + i)], fits[i, width]
            widened = mspe + impulse * impulse * doubt
            doubt /= widened
            fits[i, width], mspe = doubt * mspe, widened
            _remove(errors, fits, i, impulse, doubt, 0, first_hole)
            later = first_hole + (i + 1) // WIDTH * WIDTH
            _remove(errors, fits, i, impulse, doubt, later, first_hole + begun)
        if earlier < begun:
            for c in range(count):
                fits[earlier, c] = errors[c]
            fits[earlier, width] = mspe

        if t >= start and (with_gaps or earlier == begun):
            scale = math.sqrt(1 / mspe)  # 1 / sqrt would be compiled as a division in the loop
            for c in range(count):
                white[c, uint(kept)] = errors[c] * scale
            variances[uint(kept)], product, kept = mspe, product * mspe, kept + 1
            if product > 1e8:  # a log at every step would cost as much as the filter
                log_determinant, product = log_determinant + math.log(product), 1.0
    return white, variances, log_determinant + math.log(product), least, fits


@inlined
def _step_waves(waves: Floats, partial: float, errors: Floats) -> None:
    """The rows: forward errors of the waves and of their slopes, the same backwards, and λ."""
    width, kappa = waves.shape[1], repeat(partial)
    for c in range(0, width, WIDTH):
        forward, slope = load(waves, c), load(waves, width + c)
        backward, back_slope = load(waves, 2 * width + c), load(waves, 3 * width + c)
        store(errors, c, forward)
        forward = forward + slope
        slope = slope - load(waves, 4 * width + c) * forward
        store(waves, c, forward - kappa * backward)
        store(waves, width + c, slope - kappa * back_slope)
        store(waves, 2 * width + c, backward - kappa * forward)
        store(waves, 3 * width + c, back_slope - kappa * slope)


@inlined
def _step_state(
    states: Floats,
    row: int,
    gain: int,
    size: int,
    factor: float,
    ar: Floats,
    ar_lags: Integers,
    terms: int,
    decays: Floats,
    is_change: bool,
) -> None:
    """A row becomes A times itself, plus a multiple of the gain v. A has so many AR `terms`.

    If the row is l, whose factor is -κ, v becomes (1 - κ²) v - κ l in the same pass.
    """
    own, other, shrinkage = row * states.shape[1], gain * states.shape[1], 1 - factor * factor
    j, newest, factors, sums = 0, size - 1, repeat(factor), repeat(0.0)
    while j < len(decays):
        lanes, gains = load(states, own + j), load(states, other + j)
        sums, lanes = sums + lanes, lanes * load(decays, j) + factors * gains
        store(states, own + j, lanes)
        if is_change:
            store(states, other + j, repeat(shrinkage) * gains + factors * lanes)
        j += WIDTH
    last = total(sums)
    for i in range(terms):
        last += ar[uint(ar_lags[i])] * states[uint(row), uint(newest - ar_lags[i])]
    while j + WIDTH <= newest:
        gains = load(states, other + j)
        lanes = load(states, own + j + 1) + factors * gains
        store(states, own + j, lanes)
        if is_change:
            store(states, other + j, repeat(shrinkage) * gains + factors * lanes)
        j += WIDTH
    for _ in range(WIDTH):
        old = states[uint(gain), uint(j)]
        new = (states[uint(row), uint(j + 1)] if j < newest else last) + factor * old
        states[uint(row), uint(j)] = new
        if is_change:
            states[uint(gain), uint(j)] = shrinkage * old + factor * new
        if j == newest:
            break
        j += 1


@inlined
def _remove(
    errors: Floats, fits: Floats, gap: int, impulse: float, doubt: float, first: int, stop: int
) -> None:
    """One step of recursive least squares on one gap's impulse, for a range of the columns."""
    at, impulses, gains = gap * fits.shape[1], repeat(impulse), repeat(impulse * doubt)
    while first < stop:
        coefficients = load(fits, at + first)
        left = load(errors, first) - impulses * coefficients
        store(errors, first, left)
        store(fits, at + first, coefficients + gains * left)
        first += WIDTH
