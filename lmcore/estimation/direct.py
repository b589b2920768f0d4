"""From a search's coordinates to least squares in one compiled call.

`Likelihood.solve` takes the same steps from Python, whose overhead is half the time for a short
series. After changing any of them, delete this folder's `__pycache__`.
"""

import numpy as np

from lmcore.base.arrays import Floats, Integers
from lmcore.base.compiled import kernel
from lmcore.estimation.least_squares import by_gram_schmidt
from lmcore.estimation.parameters import multiply_out, values_at
from lmcore.filtering.few_gaps import filter_few_gaps
from lmcore.filtering.quadrature import exponential_sum
from lmcore.filtering.statespace import arma_part


@kernel
def solve_directly(
    angles: Floats,
    layout: Integers,
    fixed_d: float,
    noise: Floats,
    columns: Floats,
    bends: Floats,
    gaps: Integers,
    pulse: Floats,
    given: int,
    unknowns: int,
) -> tuple[float, float, float, int, float, float]:
    """The numbers in a `Solution`, and the least variance. `noise` is empty if there is none."""
    values, added = values_at(angles, layout, fixed_d), np.zeros(len(noise))
    for lag in range(len(noise)):
        added[lag] = values[-1] / (1 - values[-1]) * noise[lag]
    ar, ma = multiply_out(values, layout)
    decays, weights = exponential_sum(values[0], ar, columns.shape[1])
    variance, cross, reduced = arma_part(values[0], ar, ma, added, decays, weights)
    with_gaps = given < 0  # never; a plain False would compile the filter a second time
    white, _, log_determinant, least, _ = filter_few_gaps(
        variance, cross, ar, decays, reduced, columns, bends, gaps, pulse, given, with_gaps
    )
    squares, log_starts, log_information, _, _ = by_gram_schmidt(white, unknowns)
    nobs = white.shape[1] - unknowns
    return squares, log_determinant + log_starts, log_information, nobs, variance, least
