"""Classical ARMA algorithms and estimators."""

from lmcore.estimation.classical import *  # noqa: F403
from lmcore.estimation.classical import __all__ as __all__
