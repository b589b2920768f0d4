"""One bounded cache for all visitors' results.

Streamlit's caches hash only a sample of a long series, so two uploads could share an entry. Here
the key covers every byte: a visitor gets a result only by supplying the very same input. They also
empty themselves for one oversized result, and keep a lock for every key that was ever asked for.
"""

from __future__ import annotations

import dataclasses
import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

_MOST_BYTES = 256 * 1024 * 1024  # on each shelf
_MOST_ENTRIES = 500
_LARGE_SHARE = 1 / 8


class Shelf:
    """Bytes by key. Those that were used longest ago make room."""

    def __init__(self, most_bytes: int, most_entries: int) -> None:
        self.most_bytes, self.most_entries, self.size = most_bytes, most_entries, 0
        self._stored: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        with self._lock:
            if key in self._stored:
                self._stored.move_to_end(key)
            return self._stored.get(key)

    def put(self, key: str, content: bytes) -> None:
        """What is larger than the whole shelf is not kept."""
        if len(content) > self.most_bytes:
            return
        with self._lock:
            self.size += len(content) - len(self._stored.pop(key, b""))
            self._stored[key] = content
            while self.size > self.most_bytes or len(self._stored) > self.most_entries:
                self.size -= len(self._stored.popitem(last=False)[1])


# Large results have a shelf to themselves, where they can displace only each other.
_small, _large = Shelf(_MOST_BYTES, _MOST_ENTRIES), Shelf(_MOST_BYTES, _MOST_ENTRIES)


def fingerprint(*values: object) -> str:
    """A digest of everything in the values.

    Parameters
    ----------
    *values : object
        Arrays, pandas objects, dataclasses, containers of them, or anything that pickles.

    Returns
    -------
    str
        A key for `fetch` and `store`.
    """
    digest = hashlib.sha256()
    for part in _parts(values):
        digest.update(b"%d:" % len(part))
        digest.update(part)
    return digest.hexdigest()


def fetch(key: str) -> Any:
    """Look a result up.

    Parameters
    ----------
    key : str
        From `fingerprint`.

    Returns
    -------
    object
        A private copy of the result. KeyError is raised if there is none.
    """
    if (stored := _small.get(key) or _large.get(key)) is None:
        raise KeyError(key)
    return pickle.loads(stored)


def store(key: str, result: object) -> None:
    """Keep a result until newer ones need its room. One larger than the cache is not kept.

    Parameters
    ----------
    key : str
        From `fingerprint`.
    result : object
        Anything that pickles.
    """
    stored = pickle.dumps(result, protocol=pickle.HIGHEST_PROTOCOL)
    (_large if len(stored) > _LARGE_SHARE * _large.most_bytes else _small).put(key, stored)


def _parts(value: Any) -> Iterator[bytes]:
    yield type(value).__qualname__.encode()
    if value is None or isinstance(value, str | int | float):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, pd.Index):
        labels = getattr(value, "asi8", None)
        about = (value.names, str(value.dtype), repr(getattr(value, "freq", None)))
        yield from _parts((about, value.to_numpy() if labels is None else labels))
    elif isinstance(value, pd.Series):
        yield from _parts((value.name, value.index, value.to_numpy()))
    elif isinstance(value, pd.DataFrame):
        yield from _parts([column for _, column in value.items()])
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        yield from _parts([getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, Mapping):
        yield from _parts(list(value.items()))
    elif isinstance(value, list | tuple | np.ndarray):
        yield b"%d" % len(value)
        for item in value:
            yield from _parts(item)
    else:
        yield pickle.dumps(value)
