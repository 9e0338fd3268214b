"""A TCP connection, and the bytes that have come on it but are not yet taken."""
from __future__ import annotations

import selectors
import socket
import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from .errors import ConnectionClosed

if TYPE_CHECKING:
    from ssl import SSLContext

LONGEST_WAIT = 3600  # seconds; a selector takes no infinity


def readable(sockets: Iterable[socket.socket], deadline: float) -> list[object]:
    """Waits for any of them, up to a time of time.monotonic()."""
    with selectors.DefaultSelector() as selector:
        for each in sockets:
            selector.register(each, selectors.EVENT_READ)
        seconds = min(deadline - time.monotonic(), LONGEST_WAIT)
        return [key.fileobj for key, _ in selector.select(seconds)]


class Link:
    """The `take` methods never wait. The `read` methods do, like a file's."""

    def __init__(self, host: str, port: int, timeout: float, tls: SSLContext | None = None) -> None:
        try:
            self.socket = socket.create_connection((host, port), timeout)
        except OSError as error:
            raise ConnectionClosed(f"cannot connect to {host}:{port}: {error}") from None
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_hostname=host)
        self.unread = bytearray()
        self.heard_at = self.spoke_at = time.monotonic()

    @property
    def is_closed(self) -> bool:
        return self.socket.fileno() < 0

    def close(self) -> None:
        self.socket.close()

    def write(self, data: bytes) -> None:
        if self.is_closed:
            raise ConnectionClosed("the connection is closed")
        self.socket.sendall(data)
        self.spoke_at = time.monotonic()

    def fill(self) -> bool:
        """Waits for more bytes. False means that the other side has closed."""
        self.unread += (more := self.socket.recv(1 << 16))
        self.heard_at = time.monotonic()
        return bool(more)

    def fill_by(self, deadline: float) -> None:
        """Adds what comes first, if anything does by then."""
        if self.is_closed:
            raise ConnectionClosed("the connection is closed")
        if readable([self.socket], deadline) and not self.fill():
            raise ConnectionClosed("the server has closed the connection")

    def take(self, size: int) -> bytes:
        taken = bytes(self.unread[:size])
        del self.unread[:size]
        return taken

    def take_line(self) -> bytes:
        """Empty unless a whole one has come."""
        return self.take(self.unread.find(b"\n") + 1)

    def read(self, size: int | None = None) -> bytes:
        while (size is None or len(self.unread) < size) and self.fill():
            pass
        return self.take(len(self.unread) if size is None else size)

    def read_line(self) -> bytes:
        while not (line := self.take_line()):
            if not self.fill():
                return self.take(len(self.unread))
        return line

    def __iter__(self) -> Iterator[bytes]:
        return iter(self.read_line, b"")
