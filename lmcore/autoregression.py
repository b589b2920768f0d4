"""Long and sparse autoregressions: the public name of `lmcore.estimation.autoregression`."""

from lmcore.estimation.autoregression import *  # noqa: F403
from lmcore.estimation.autoregression import __all__ as __all__
