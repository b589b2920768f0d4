"""The currency strategy's backtest."""

from lmcore.applications.backtest import *  # noqa: F403
from lmcore.applications.backtest import __all__ as __all__
