"""The events of /api/stream, over as much of a WebSocket as reading them takes."""
from __future__ import annotations

import base64
import math
import os
from collections.abc import Iterator
from contextlib import suppress

from .errors import ApiError, ConnectionClosed
from .inbox import Inbox
from .link import Link
from .values import Message, from_json

FINAL, MASKED = 0x80, 0x80
CLOSE, PING, PONG = 8, 9, 10
LENGTH_SIZES = {126: 2, 127: 8}


class Stream(Inbox[Message]):
    """Each message is {"event", "data"}. None is missed from the moment that it is open."""

    def __init__(self, link: Link, target: str, headers: dict[str, str], timeout: float) -> None:
        super().__init__(link, timeout)
        self._fragments = b""
        try:
            self._upgrade(target, headers)
            self.hello = self.receive("hello")
        except BaseException:
            self.close()
            raise

    def receive(self, event: str | None = None, *, timeout: float | None = None) -> Message:
        """The oldest event. With a name, it drops others up to that."""
        return self._receive(lambda message: event in (None, message["event"]),
                             f"the event {event}" if event else "an event", timeout)

    def __iter__(self) -> Iterator[Message]:
        """Waits without a timeout, and ends when the server closes."""
        with suppress(ConnectionClosed):
            while True:
                yield self.receive(timeout=math.inf)

    def _upgrade(self, target: str, headers: dict[str, str]) -> None:
        asked = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13",
                 "Sec-WebSocket-Key": base64.b64encode(os.urandom(16)).decode(), **headers}
        lines = [f"GET {target} HTTP/1.1", *(f"{name}: {value}" for name, value in asked.items())]
        self.link.write("\r\n".join([*lines, "", ""]).encode())
        status, body_size = self.link.read_line(), 0
        while line := self.link.read_line().strip().lower():
            if line.startswith(b"content-length:"):
                body_size = int(line.partition(b":")[2])
        if not status.startswith(b"HTTP/1.1 101"):
            if not body_size:
                raise ConnectionClosed(f"the stream did not open: {status!r}")
            raise ApiError(from_json(self.link.read(body_size)))

    def _take(self) -> Message | None:
        while frame := self._take_frame():
            flags, payload = frame
            opcode = flags & 0x0F
            if opcode == CLOSE:
                self.close()
                raise ConnectionClosed("the server has closed the stream")
            if opcode == PING:  # a mask of zeros leaves the payload as it is
                self.link.write(bytes([FINAL | PONG, MASKED | len(payload), 0, 0, 0, 0]) + payload)
            elif opcode != PONG:
                self._fragments += payload
                if flags & FINAL:
                    message: Message = from_json(self._fragments)
                    self._fragments = b""
                    return message
        return None

    def _take_frame(self) -> tuple[int, bytes] | None:
        unread = self.link.unread
        if len(unread) < 2:
            return None
        start = 2 + LENGTH_SIZES.get(unread[1], 0)
        size = int.from_bytes(unread[2:start], "big") if start > 2 else unread[1]
        if len(unread) < start + size:
            return None
        frame = self.link.take(start + size)
        return frame[0], frame[start:]
