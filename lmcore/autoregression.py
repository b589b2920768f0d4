"""Long and sparse autoregressions."""

from lmcore.estimation.autoregression import *  # noqa: F403
from lmcore.estimation.autoregression import __all__ as __all__
