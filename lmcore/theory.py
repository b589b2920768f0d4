"""The curves of the theory explorer."""

from lmcore.applications.theory import *  # noqa: F403
from lmcore.applications.theory import __all__ as __all__
