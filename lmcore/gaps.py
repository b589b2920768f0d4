"""Gap patterns, and what gaps do to estimates and forecasts."""

from lmcore.applications.gaps import *  # noqa: F403
from lmcore.applications.gaps import __all__ as __all__
