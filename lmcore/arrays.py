"""Type names for the arrays that pass between modules."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Seed = int | np.random.Generator | np.random.SeedSequence | None
