"""Series from files as people have them: one reader for the library, the command and the pages."""

from lmcore.base.errors import ReadingWarning
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.functions import read_series, read_table
from lmcore.reading.table import Table

__all__ = ["ChoiceNeeded", "Decision", "ReadingWarning", "Table", "read_series", "read_table"]
