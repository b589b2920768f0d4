"""Classical ARMA algorithms and estimators: the public name of `lmcore.estimation.classical`."""

from lmcore.estimation.classical import *  # noqa: F403
from lmcore.estimation.classical import __all__ as __all__
