"""Monte Carlo studies and their runner."""

from lmcore.applications.studies import *  # noqa: F403
from lmcore.applications.studies import __all__ as __all__
