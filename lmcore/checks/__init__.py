"""Checks for a model that plainly does not fit, each with its remedy."""

from lmcore.checks.examination import examine
from lmcore.checks.finding import Finding, Remedy

__all__ = ["Finding", "Remedy", "examine"]
