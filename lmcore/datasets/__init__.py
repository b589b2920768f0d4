"""Example series by name. Most ship with lmcore; the rest are downloaded on request."""

from lmcore.datasets.catalogue import Info, info, names
from lmcore.datasets.loading import is_available, load
from lmcore.datasets.stacked import load_stacked

__all__ = ["Info", "info", "is_available", "load", "load_stacked", "names"]
