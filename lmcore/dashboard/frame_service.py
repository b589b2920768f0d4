"""Frames for the browser to draw during a drag, computed once for all who ask for the same.

A request names no data and no function. It holds a ticket, which one visitor's page was given and
which lapses with their session, and positions for that scene's own sliders. The cache's key covers
every byte of the scene's subject, so only those who brought the same data share a frame.
"""

from __future__ import annotations

import asyncio
import gzip
import json
import secrets
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import cache, work
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.frame import as_json
from lmcore.scenes.kit.scene import Scene

Result = TypeVar("Result")

_MOST_WAITING = 64  # frames, for all visitors together
_MOST_OF_ONE = 4  # of those, for one ticket

_frames = cache.Shelf(most_bytes=64 * 1024 * 1024, most_entries=20_000)
_tickets: WeakValueDictionary[str, Ticket] = WeakValueDictionary()
_under_way: dict[str, asyncio.Future[bytes]] = {}
# More than one, so that a long series holds nobody else up; few, as pages need the interpreter too.
_workers = ThreadPoolExecutor(2, "frames")


class RefusedError(Exception):
    """A request that gets no frame, with its HTTP status."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@dataclass(eq=False)
class Ticket:
    name: str
    scene: Scene
    waiting: int = 0

    @cached_property
    def family(self) -> str:
        """The same for scenes that differ only in their sliders' positions."""
        scene = self.scene
        fixed = sorted(item for item in scene.values.items() if item[0] not in scene.sliders)
        return cache.fingerprint(scene.draw, scene.subject, fixed)

    def described(self) -> dict[str, Any]:
        """For `browser/page.js`."""
        sliders, values = self.scene.sliders, self.scene.values
        return {
            "ticket": self.name,
            "family": self.family,
            "sliders": list(sliders),
            "positions": {k: sliders[k].position_of(v) for k, v in values.items() if k in sliders},
        }


class _Recalling(Controls):
    """Uses what pages have computed, but adds nothing: a drag would push their results out."""

    def compute(
        self, message: str, function: Callable[..., Result], *args: Any, **kwargs: Any
    ) -> Result:
        return work.recall(function, *args, **kwargs)


def issue(scene: Scene) -> Ticket:
    """It is good for as long as the caller keeps it."""
    ticket = Ticket(secrets.token_urlsafe(24), scene)
    _tickets[ticket.name] = ticket
    return ticket


async def answer(request: bytes) -> bytes:
    """The frame as zipped JSON, for a request `{"ticket": ..., "positions": {key: number}}`."""
    ticket, values = _read(request)
    key = f"{ticket.family} {sorted(values.items())}"
    if (frame := _frames.get(key)) is not None:
        return frame
    if key not in _under_way:
        if len(_under_way) >= _MOST_WAITING or ticket.waiting >= _MOST_OF_ONE:
            raise RefusedError(503, "The server is busy.")
        _start(key, ticket, values)
    # Others may be waiting for it, even if this visitor gives up.
    return await asyncio.shield(_under_way[key])


def _read(request: bytes) -> tuple[Ticket, dict[str, Any]]:
    try:
        asked = json.loads(request)
    except (ValueError, RecursionError):
        asked = None
    match asked:
        case {"ticket": str(name), "positions": dict(positions)}:
            if (ticket := _tickets.get(name)) is None:
                raise RefusedError(404, "No page has this ticket.")
            try:
                return ticket, ticket.scene.moved(positions)
            except InputError as error:
                raise RefusedError(400, str(error)) from None
    raise RefusedError(400, "A request holds a ticket and positions, as JSON.")


def _start(key: str, ticket: Ticket, values: Mapping[str, Any]) -> None:
    def compute() -> bytes:
        frame = gzip.compress(as_json(ticket.scene.frame(_Recalling(values))).encode(), 1)
        _frames.put(key, frame)
        return frame

    def finished(_: object) -> None:
        del _under_way[key]
        ticket.waiting -= 1

    ticket.waiting += 1
    _under_way[key] = asyncio.get_running_loop().run_in_executor(_workers, compute)
    _under_way[key].add_done_callback(finished)
