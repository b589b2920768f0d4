"""From a path or an open file to bytes, and from bytes to text."""

import codecs
import os
import re
from pathlib import Path
from typing import IO

from lmcore.base.errors import InputError
from lmcore.base.files import expand
from lmcore.base.limits import MAX_FILE_BYTES
from lmcore.reading.archives import SIZE_LIMIT, decompress
from lmcore.reading.decisions import Decision

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_OTHER_FORMATS = {
    b"\x1f\x8b": "an archive inside an archive",
    b"\x89PNG": "a picture",
    b"%PDF": "a PDF document",
}


def read_content(source: Source) -> bytes | str:
    """The whole file, decompressed; never more than the limit is read."""
    if hasattr(source, "read"):
        try:
            content = source.read(MAX_FILE_BYTES + 1)
        except UnicodeError:
            raise InputError("The file was opened in the wrong encoding; give its path.") from None
    elif isinstance(source, str | os.PathLike):
        content = _read_path(Path(source))
    else:
        raise InputError(f"Give a path or an open file to read, not {type(source).__name__}.")
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than {SIZE_LIMIT}.")
    if isinstance(content, bytes):
        content = decompress(content)
    if not content:
        raise InputError("The file is empty.")
    return content


def decode(content: bytes | str, encoding: str | None, decisions: list[Decision]) -> str:
    """The text, with every kind of line end made a newline."""
    text = content if isinstance(content, str) else _decode_bytes(content, encoding, decisions)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        text = re.sub(r"(?<!\x00)\x00+(?=[\s,;|\"])", "", text)  # the padding of fixed-width fields
    if "\x00" in text:
        raise InputError("The file is not text. Save it as CSV or xlsx.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else re.sub("[\ufeff\u200b\u200e\u200f\ud800-\udfff]", "", text)


def _read_path(path: Path) -> bytes:
    if "\n" in str(path):
        raise InputError("That is text, not a path. Wrap pasted text in io.StringIO(text).")
    try:
        with expand(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{path} cannot be opened: {reason.lower()}.") from None


def _decode_bytes(content: bytes, encoding: str | None, decisions: list[Decision]) -> str:
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"The file is {what}. Save it as CSV or xlsx.")
    declared = encoding or _marked_encoding(content)
    for candidate in [declared] if declared else ["UTF-8", "Windows-1252", "Latin-1"]:
        try:
            text = content.decode(candidate)
        except LookupError:
            raise InputError(f"There is no text encoding called {candidate!r}.") from None
        except UnicodeError:
            continue
        if declared or candidate == "UTF-8":
            decisions.append(Decision("encoding", f"The text is in {candidate}."))
        else:
            guess = f"The text is not UTF-8, and was read as {candidate}: check the column names."
            decisions.append(Decision("encoding", guess, caution=True))
        return text
    raise InputError(f"The file is not {declared} text. Name its encoding with encoding=.")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16: digits and separators have a zero in every other byte.
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None
