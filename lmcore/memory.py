"""Estimators of d that need no model, and tests of long memory."""

from lmcore.estimation.memory import *  # noqa: F403
from lmcore.estimation.memory import __all__ as __all__
