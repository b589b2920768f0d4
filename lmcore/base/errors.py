"""The one exception that lmcore raises on purpose, and its warning about data."""

import inspect
import warnings


class InputError(ValueError):
    """Bad input. The message is a sentence for the user that names the cause."""


class ReadingWarning(UserWarning):
    """Reading a file discarded a value or rested on a guess, or a series in memory was repaired."""


def warn_of_reading(message: str) -> None:
    warn(message, ReadingWarning)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the caller's line, outside lmcore."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("lmcore."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
