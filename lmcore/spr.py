"""Regression with a long-memory coefficient."""

from lmcore.applications.spr import *  # noqa: F403
from lmcore.applications.spr import __all__ as __all__
