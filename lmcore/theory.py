"""The curves of the theory explorer: the public name of `lmcore.applications.theory`."""

from lmcore.applications.theory import *  # noqa: F403
from lmcore.applications.theory import __all__ as __all__
