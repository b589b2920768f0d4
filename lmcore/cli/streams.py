"""Standard output and error, set up to carry any script."""

import io
import sys


def carry_any_script() -> None:
    """A file or a pipe gets UTF-8, as every file that lmcore writes does, whatever the locale.

    A terminal keeps its own encoding, and shows what that lacks as escapes.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def tell(line: str) -> None:
    """Progress and remarks go to standard error, so that the results can be redirected."""
    print(line, file=sys.stderr, flush=True)
