"""Gap patterns, and what gaps do to estimates and forecasts: the public name of `lmcore.applications.gaps`."""

from lmcore.applications.gaps import *  # noqa: F403
from lmcore.applications.gaps import __all__ as __all__
