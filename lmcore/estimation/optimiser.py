"""Minimising a negative log-likelihood that may have several modes.

Work happens in coordinates in which the expected information is about the identity. A unit is
then a standard error, the first step is a scoring step, and one finite-difference step suits
every parameter.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel

Objective = Callable[[Floats], float]

# How far behind the best mode, in log-likelihood, a climb may still be worth finishing.
_HOPELESS = 6.0
_ALSO_RAN = 2.5  # a mode this far behind need not be located exactly
_NEGLIGIBLE = 1e-5  # a gain in log-likelihood
_LONGEST_MOVE = 1.0  # of any coordinate in one step
# A descent is given up this many standard errors from a known mode, or when it aims that close.
_ARRIVED, _AIMED = 0.5, 1.0


class Mode(NamedTuple):
    value: float
    point: Floats
    axes: Floats  # columns: directions of about one standard error
    converged: bool


class Curvature(NamedTuple):
    """Derivatives along a mode's axes."""

    gradient: Floats
    hessian: Floats
    jacobian: Floats  # of the further outputs


def difference_step(nobs: int) -> float:
    """In standard errors. A long series has more rounding noise, but is more nearly quadratic."""
    return 0.01 * max(1.0, math.sqrt(nobs / 10_000))


def find_modes(
    objective: Objective,
    starts: Sequence[Floats],
    axes_at: Callable[[Floats], Floats],
    step: float,
    last_gain: float = 1e-4,
    known: Sequence[Mode] = (),
) -> list[Mode]:
    """The competitive local minima reached from `starts`, best first.

    A descent ends with the first step that promises less than `last_gain`.
    """
    modes = list(known)
    for value, start in sorted(((objective(s), s) for s in starts), key=lambda pair: pair[0]):
        if math.isinf(value):
            continue
        mode = _descend(
            objective, Mode(value, start, axes_at(start), False), step, modes, last_gain
        )
        # Far from its start, the old axes mislead the optimiser into stopping early.
        for _ in range(3):
            if mode is None or (mode.converged and np.abs(mode.point - start).max() < 0.25):
                break
            start = mode.point
            mode = _descend(objective, mode._replace(axes=axes_at(start)), step, modes, last_gain)
        if mode is not None:
            modes = sorted([*modes, mode], key=lambda found: found.value)
    return modes


def curvature(
    function: Callable[[Floats], Floats], mode: Mode, step: float, alone: Objective | None = None
) -> Curvature:
    """Central differences of `function`, whose first output is the objective, or `alone`."""
    objective = alone or (lambda point: float(function(point)[0]))
    size = len(mode.point)
    moves = step * mode.axes.T
    up = np.array([function(mode.point + move) for move in moves])
    down = np.array([function(mode.point - move) for move in moves])
    bends = up[:, 0] + down[:, 0] - 2 * mode.value
    hessian = np.diag(bends)
    for i in range(size):
        for j in range(i):
            move = moves[i] + moves[j]
            both = objective(mode.point + move) + objective(mode.point - move) - 2 * mode.value
            hessian[i, j] = hessian[j, i] = (both - bends[i] - bends[j]) / 2
    slopes = (up - down).T / (2 * step)
    return Curvature(slopes[0], hessian / step**2, slopes[1:])


def is_positive_definite(hessian: Floats) -> bool:
    return bool(np.isfinite(hessian).all() and lapack.dsyev(hessian, compute_v=0)[0][0] > 1e-4)


def solve(matrix: Floats, right: Floats) -> Floats:
    """For a small matrix that is known to be regular. NumPy's takes five times as long."""
    return np.asarray(lapack.dgesv(matrix, right)[2])


def refine(
    function: Callable[[Floats], Floats], mode: Mode, step: float, alone: Objective | None = None
) -> tuple[Mode, Curvature]:
    """Finish with Newton steps, which the Hessian for the standard errors gives for free."""
    for _ in range(5):
        local = curvature(function, mode, step, alone)
        if not is_positive_definite(local.hessian):
            break
        move = -solve(local.hessian, local.gradient)
        expected_gain = -float(move @ local.gradient) / 2
        point = mode.point + mode.axes @ move
        value = alone(point) if alone else float(function(point)[0])
        improved = value < mode.value + 1e-8
        if improved:
            mode = mode._replace(value=value, point=point)
        mode = mode._replace(converged=expected_gain < 1e-3)
        if expected_gain < _NEGLIGIBLE or not improved:
            break
    return mode, local


def _descend(
    objective: Objective, start: Mode, step: float, known: list[Mode], last_gain: float
) -> Mode | None:
    """BFGS; None once it is clearly heading for a known or a poor mode."""
    value, point, axes, _ = start
    inverse, nudges = np.eye(len(point)), step * axes.T
    move = gradient = None
    for _ in range(50 + 10 * len(point)):
        if _leads_to_known(point, value, known, _ARRIVED):
            return None
        # A neighbour beyond double precision says nothing.
        rises = [objective(neighbour) - value for neighbour in point + nudges]
        slopes = np.array([rise / step if rise < math.inf else 0.0 for rise in rises])
        steepness = float(slopes.dot(slopes))
        # A scoring step expects to gain half the squared gradient; allow it four times that.
        if known and value - 2 * steepness > known[0].value + _HOPELESS:
            return None
        if move is not None:
            _learn(inverse, move, slopes - gradient)
        gradient, move = slopes, -inverse.dot(slopes)
        slope, way = float(gradient.dot(move)), axes.dot(move)
        if -slope < _NEGLIGIBLE / 50:
            return Mode(value, point, axes, True)
        if _leads_to_known(point + way, value + slope / 4, known, _AIMED):
            return None
        if known and value - steepness > known[0].value + _ALSO_RAN:
            last_gain = max(last_gain, 0.05)
        nearly_there = -slope < 2 * last_gain and steepness < 10 * last_gain
        length, reached = _line_search(objective, point, value, way, slope)
        gain, move = value - reached, length * move
        value, point = reached, point + length * way
        if gain < _NEGLIGIBLE or (nearly_there and length <= 1):
            # At the bottom of a bowl a step gains half its slope; along a flat ridge, all of it.
            has_arrived = nearly_there and 0 < gain < -0.75 * slope
            return Mode(value, point, axes, steepness < 1e-2 or has_arrived)
    return Mode(value, point, axes, False)


@kernel
def _learn(inverse: Floats, move: Floats, change: Floats) -> None:
    """The BFGS update of an inverse Hessian, in place, from the `change` in the gradient."""
    size, bend, stretch = len(move), 0.0, 0.0
    turned = np.zeros(size)
    for i in range(size):
        for j in range(size):
            turned[i] += inverse[i, j] * change[j]
        bend, stretch = bend + move[i] * change[i], stretch + turned[i] * change[i]
    for i in range(size if bend > 1e-12 else 0):
        for j in range(size):
            along = move[j] * (1 + stretch / bend) - turned[j]
            inverse[i, j] += (move[i] * along - turned[i] * move[j]) / bend


def _line_search(
    objective: Objective, point: Floats, value: float, way: Floats, slope: float
) -> tuple[float, float]:
    """A multiple of `way` that gains enough, with the objective there; 0 if there is none."""
    longest = _LONGEST_MOVE / max(map(abs, way.tolist()))
    length = min(1.0, longest)
    for _ in range(12):
        reached = objective(point + length * way)
        if reached <= value + 0.1 * length * slope:
            break
        # To the bottom of the parabola through the two values, with the slope at the first.
        length *= max(0.1, -length * slope / (2 * (reached - value - length * slope)))
    else:
        return 0.0, value
    # While the slope has hardly eased, the bottom is much further on.
    while reached < value + 0.9 * length * slope and 3 * length <= longest:
        if (further := objective(point + 3 * length * way)) >= reached:
            break
        length, reached = 3 * length, further
    return length, reached


def _leads_to_known(point: Floats, value: float, known: list[Mode], radius: float) -> bool:
    for mode in known:
        if value >= mode.value:
            away = solve(mode.axes, point - mode.point)
            if away.dot(away) < radius**2:
                return True
    return False
