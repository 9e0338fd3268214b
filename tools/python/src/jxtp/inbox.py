"""What the clients share: waiting for a message, keeping the others, and lockstep's turns."""
from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, Generic, TypeVar

from .errors import ConnectionClosed, Timeout
from .link import Link
from .values import printable

M = TypeVar("M")
Self = TypeVar("Self", bound="Inbox[Any]")

SHOWN_MESSAGES = 5
SHOWN_LETTERS = 400


class Step:
    """The lockstep clock's question. It waits in line, behind the messages that it is about."""

    def __init__(self, answer: Callable[[], object]) -> None:
        self.answer = answer


class Inbox(ABC, Generic[M]):
    """It has no thread: it reads, and keeps its session alive, only while it is called."""

    def __init__(self, link: Link, timeout: float) -> None:
        self.link, self.timeout = link, timeout
        self._kept: deque[M | Step] = deque()
        self._kept_steps = 0

    def close(self) -> None:
        self.link.close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @abstractmethod
    def _take(self) -> M | Step | None:
        """The next one among the bytes that have come."""

    def _keep_alive(self) -> None:
        """Does what the session's timers ask for."""

    def _next_timer(self) -> float:
        return math.inf

    def _arrivals(self, seconds: float) -> Iterator[M | Step]:
        deadline, is_late = time.monotonic() + seconds, False
        while True:
            while (item := self._take()) is not None:
                yield item
            if is_late:
                return
            is_late = time.monotonic() >= deadline
            self.link.fill_by(min(deadline, self._next_timer()))
            self._keep_alive()

    def _keep(self, item: M | Step) -> None:
        self._kept.append(item)
        self._kept_steps += isinstance(item, Step)

    def _hand_over(self, while_asked: bool = False) -> Iterator[M]:
        """Whoever comes back for more has dealt with the last, so a step can then be answered."""
        while self._kept_steps if while_asked else self._kept:
            item = self._kept.popleft()
            if isinstance(item, Step):
                self._kept_steps -= 1
                with suppress(ConnectionError):  # the messages behind it are still good
                    item.answer()
            else:
                yield item

    def _in_order(self, seconds: float) -> Iterator[M]:
        yield from self._hand_over()
        for item in self._arrivals(seconds):
            self._keep(item)
            yield from self._hand_over()

    def _receive(self, fits: Callable[[M], bool], awaited: str, timeout: float | None) -> M:
        """The oldest message that fits. Those before it are dropped."""
        seconds = self.timeout if timeout is None else timeout
        return _first(self._in_order(seconds), fits, awaited, seconds)

    def _reply(self, fits: Callable[[M], bool], awaited: str) -> M:
        """The first new message that fits. The others are kept."""
        def news() -> Iterator[M]:
            for item in self._arrivals(self.timeout):
                if not isinstance(item, Step):
                    yield item
                self._keep(item)

        return _first(news(), fits, awaited, self.timeout)

    def _take_kept(self) -> list[M]:
        messages = [item for item in self._kept if not isinstance(item, Step)]
        self._kept = deque(item for item in self._kept if isinstance(item, Step))
        return messages


class Trader(Inbox[M]):
    """A client that can take part in an advance of the clock."""

    is_in_lockstep = True

    @abstractmethod
    def _catch_up(self) -> None:
        """Asks a question, whose answer comes behind all that the server has sent so far."""

    def drain(self) -> list[M]:
        """All that the server has sent so far, and that has not been handed over."""
        self._catch_up()
        return self._take_kept()

    def _ready(self, by_turns: bool) -> Iterator[M]:
        """Never waits. Out of its turn a request would be held, so the messages are too."""
        try:
            for item in self._arrivals(0):
                self._keep(item)
        except ConnectionError:
            yield from self._hand_over()
            raise
        yield from self._hand_over(while_asked=by_turns)


def _first(messages: Iterator[M], fits: Callable[[M], bool], awaited: str, seconds: float) -> M:
    others: deque[M] = deque(maxlen=SHOWN_MESSAGES)
    count = 0
    try:
        for message in messages:
            if fits(message):
                return message
            others.append(message)
            count += 1
    except ConnectionError as error:
        raise ConnectionClosed(f"awaited {awaited}, but {error}; {_came(others, count)}") from None
    raise Timeout(f"awaited {awaited} for {seconds:g} seconds; {_came(others, count)}")


def _came(last: Sequence[object], count: int) -> str:
    if not count:
        return "nothing came"
    heading = "instead came:" if count == len(last) else f"instead came {count}, ending with:"
    return "\n  ".join([heading, *(printable(str(each)[:SHOWN_LETTERS]) for each in last)])
