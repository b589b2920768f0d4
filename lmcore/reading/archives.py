"""A compressed file, unpacked within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_FILE_BYTES

SIZE_LIMIT = f"the limit of {MAX_FILE_BYTES // 2**20} MB"
ZIP = b"PK\x03\x04"

_STREAMS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX)|/$")
_COMPANION = re.compile(r"(?i)meta_?dat|read_?me|(^|/)licen[cs]e(\.\w+)?$|\.(html?|pdf|md|xml)$")


def decompress(content: bytes) -> bytes:
    """What a gzip, bzip2 or xz file holds; any other content as it is."""
    for mark, opener in _STREAMS.items():
        if re.match(mark, content):
            with _faults_in_words(), opener(io.BytesIO(content)) as stream:
                return _within_limit(stream.read(MAX_FILE_BYTES + 1))
    return content


def members(content: bytes | str) -> dict[str, int]:
    """The files in a zip archive, with their sizes; none for a workbook or anything else."""
    if not isinstance(content, bytes) or not content.startswith(ZIP):
        return {}
    with _faults_in_words(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    if _WORKBOOK_PARTS & set(sizes):
        return {}
    if not (visible := {name: size for name, size in sizes.items() if not _HIDDEN.search(name)}):
        raise InputError("The archive holds no file.")
    return visible


def is_companion(name: str) -> bool:
    """Whether a member's name says that it only describes the data."""
    return bool(_COMPANION.search(name))


def extract(content: bytes, name: str) -> bytes:
    with _faults_in_words(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _within_limit(archive.open(name).read(MAX_FILE_BYTES + 1))


def _within_limit(content: bytes) -> bytes:
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"The file unpacks to more than {SIZE_LIMIT}.")
    return content


@contextmanager
def _faults_in_words() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except RuntimeError as error:  # a password, or a method that Python lacks
        raise InputError(f"The archive cannot be opened ({error}). Unpack it first.") from None
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
        raise InputError(
            "The file is a damaged workbook or archive, perhaps cut short. Fetch it again."
        ) from None
