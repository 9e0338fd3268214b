"""Moves the clock while the caller's own thread reads its clients and reacts."""
from __future__ import annotations

import socket
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .inbox import Trader
from .link import readable


class Advance:
    """The call starts at once, in a thread that does nothing but wait for its answer."""

    def __init__(self, call: Callable[[], object]) -> None:
        self._error: Exception | None = None
        self._done, signal = socket.socketpair()
        threading.Thread(target=self._wait, args=(call, signal), daemon=True).start()

    def __del__(self) -> None:
        self._done.close()

    def _wait(self, call: Callable[[], object], signal: socket.socket) -> None:
        with signal:
            try:
                call()
            except Exception as error:
                self._error = error

    def messages(self, clients: Sequence[Trader[Any]],
                 by_turns: bool) -> Iterator[tuple[Trader[Any], Any]]:
        while True:
            deadline = min(client._next_timer() for client in clients)
            for client in clients:
                for message in client._ready(by_turns):
                    yield client, message
                    deadline = 0  # the caller may have read ahead, on any client
            sockets = [self._done, *(client.link.socket for client in clients)]
            if deadline and self._done in readable(sockets, deadline):
                break
        if self._error:
            raise self._error
        for client in clients:
            client._catch_up()
            for message in client._hand_over():
                yield client, message
