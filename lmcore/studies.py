"""Monte Carlo studies and their runner: the public name of `lmcore.applications.studies`."""

from lmcore.applications.studies import *  # noqa: F403
from lmcore.applications.studies import __all__ as __all__
