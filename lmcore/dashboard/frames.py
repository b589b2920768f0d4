"""While a slider is held, send the browser only what each run has changed.

A run normally announces its start, sends every element and announces its end, and the browser goes
over the whole page at each of those steps. That costs more than redrawing the charts. So the run of
a held slider, a frame, is gathered first. If it is laid out like the frame before it, only its
changed elements are sent. Any other run, the release among them, passes through untouched.

The request for the next frame may come early. It waits here, for it would interrupt this one.
"""

from __future__ import annotations

import asyncio
from contextlib import suppress
from dataclasses import dataclass, field

from google.protobuf.message import DecodeError
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

_HELD = b'"held":true'  # in the state that the slider's script sends
_LONGEST_WAIT = 5  # seconds, of a request for the frame before it
# A browser handles the first messages of a burst singly, and would go over the page for each.
# These change nothing there, so that the elements after them are drawn together.
LEAD_IN = [ForwardMsg(heartbeat_ack=True).SerializeToString()] * 2
_PROGRESS = {"new_session", "session_status_changed", "script_finished", "page_profile"}
_CONTENT = {"delta", "ref_hash", "navigation", "page_config_changed"}


@dataclass
class _Frame:
    sent: list[bytes] = field(default_factory=list)  # by the server, in order
    layout: dict[object, str] = field(default_factory=dict)  # all but the elements' contents
    elements: dict[object, ForwardMsg] = field(default_factory=dict)  # by place

    def add(self, message: ForwardMsg, kind: str) -> None:
        place = tuple(message.metadata.delta_path) or (kind, message.hash)
        if kind == "ref_hash" or message.delta.HasField("new_element"):
            self.layout[place], self.elements[place] = "element", message
        else:
            self.layout[place] = message.hash
            self.elements.pop(place, None)

    def changes_since(self, last: _Frame | None) -> list[bytes]:
        if last is None or self.layout != last.layout:
            return self.sent
        changed = [
            message
            for place, message in self.elements.items()
            if _content(message) != _content(last.elements[place])
            and not message.delta.new_element.HasField("download_button")  # new only in its link
        ]
        for message in changed:
            # The browser prunes its cache when a run ends, and it is told of no end.
            message.metadata.cacheable = False
        return [*LEAD_IN, *(message.SerializeToString() for message in changed)]


def _content(message: ForwardMsg) -> str:
    return message.ref_hash or message.hash


class Frames:
    """The filter for one visitor's connection."""

    def __init__(self) -> None:
        self._held = False  # in the browser's last request for a run
        self._frame: _Frame | None = None  # being gathered
        self._shown: _Frame | None = None
        self._ended = False  # a frame, whose messages are still being sent
        self._free = asyncio.Event()
        self._free.set()

    async def admit(self, request: bytes) -> None:
        """Take the browser's next message, and return when the server may have it.

        Parameters
        ----------
        request : bytes
            A serialised `BackMsg`.
        """
        try:
            if not BackMsg.FromString(request).HasField("rerun_script"):
                return
        except DecodeError:  # Streamlit has its own answer to that
            return
        if _HELD in request:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._free.wait(), _LONGEST_WAIT)
            self._free.clear()
        else:
            self._free.set()
        self._held = _HELD in request

    def forward(self, sent: bytes) -> list[bytes]:
        """Take the server's next message.

        Parameters
        ----------
        sent : bytes
            A serialised `ForwardMsg`.

        Returns
        -------
        list of bytes
            The messages to pass on to the browser now.
        """
        if not self._held and self._frame is None:
            self._shown = None
            return [sent]
        message = ForwardMsg.FromString(sent)
        kind, interrupted = message.WhichOneof("type"), []
        if kind == "new_session":
            if self._frame is not None:
                interrupted, self._shown = self._frame.sent, None
            self._frame = _Frame() if self._held else None
        frame = self._frame
        if frame is None or kind not in _PROGRESS | _CONTENT:
            return [*interrupted, sent]
        frame.sent.append(sent)
        if kind in _CONTENT:
            frame.add(message, kind)
        if kind != "session_status_changed" or message.session_status_changed.script_is_running:
            return interrupted
        last, self._shown, self._frame = self._shown, frame, None
        self._ended = True
        return frame.changes_since(last)

    def passed_on(self) -> None:
        """Note that what `forward` returned has been sent, so that the next frame may start.

        A run that started sooner would space the messages out, and the browser would draw twice.
        """
        if self._ended:
            self._ended = False
            self._free.set()


def send_changes_only(app: ASGIApp) -> ASGIApp:
    """Put `Frames` into each of an application's websockets.

    Parameters
    ----------
    app : ASGI application
        Streamlit's server.

    Returns
    -------
    ASGI application
        The same, filtered.
    """

    async def filtered(scope: Scope, receive: Receive, send: Send) -> None:
        frames, gone = Frames(), asyncio.Event()

        async def listen() -> Message:
            event = await receive()
            await frames.admit(event.get("bytes") or b"")
            # A visitor may leave while their request waits here.
            return {"type": "websocket.disconnect", "code": 1006} if gone.is_set() else event

        async def tell(event: Message) -> None:
            if not event.get("bytes"):
                await send(event)
                return
            for message in frames.forward(event["bytes"]):
                try:
                    await send({**event, "bytes": message})
                except OSError:
                    gone.set()
                    raise
            frames.passed_on()

        if scope["type"] == "websocket":
            await app(scope, listen, tell)
        else:
            await app(scope, receive, send)

    return filtered
