"""A FIX initiator's session: logon, numbers, heartbeats, gaps and resends."""
from __future__ import annotations

import math
import time
from collections import deque
from contextlib import suppress
from datetime import datetime, timezone
from functools import partial
from typing import TYPE_CHECKING

from .errors import ConnectionClosed, LoginRefused
from .fix_connection import FixConnection, version_named
from .fix_message import Fields, FixMessage, pairs_of, take_frame, value_bytes
from .inbox import Step, Trader
from .link import Link
from .values import Number, decimal

if TYPE_CHECKING:
    from ssl import SSLContext

HEARTBEAT, TEST_REQUEST, RESEND_REQUEST, REJECT, SEQUENCE_RESET, LOGOUT, LOGON = tuple("012345A")
NEVER_RESENT = (HEARTBEAT, TEST_REQUEST, RESEND_REQUEST, SEQUENCE_RESET, LOGOUT, LOGON)

# Those that name a request, and that its answer repeats.
REQUEST_ID_TAGS = (790, 11, 262, 320, 324, 335, 710, 909, 112, 37)

STEP_PREFIX = "STEP"  # of the TestReqID with which a lockstep clock asks
PROBE_ID = "silence"
SILENT_INTERVALS = 1.5  # until a TestRequest, and as many again until it gives up


class FixClient(Trader[FixMessage], FixConnection):
    """It hands over application messages, Rejects and Logouts, each once and in order."""

    def __init__(self, sender: str, password: str | None = None, *, host: str = "127.0.0.1",
                 port: int = 9878, version: str = "4.4", target: str = "JXTP", heartbeat: int = 30,
                 logon: Fields = (), timeout: float = 10, tls: SSLContext | None = None) -> None:
        """Logs on, and resets the numbers. The password is by default the sender's name."""
        version = version_named(version)
        self._dial = partial(Link, host, port, timeout, tls)
        super().__init__(self._dial(), timeout)
        FixConnection.__init__(self, self.link, sender, target, version)
        self.heartbeat = heartbeat
        self._logon_fields = [*self.credentials(sender if password is None else password).items(),
                              *pairs_of(logon)]
        self._sent: dict[int, tuple[str, list[tuple[int, object]]]] = {}
        self._in_sequence: deque[FixMessage | Step] = deque()
        self.next_in = 1
        self._log_on(reset=True)

    def reconnect(self, reset: bool = False) -> None:
        """Logs on again. Unless the numbers are reset, what it has missed is resent."""
        self.close()
        self.link = self._dial()
        self._log_on(reset)

    def log_out(self) -> FixMessage:
        """Returns the server's Logout, and closes."""
        self._has_logged_out = True
        self.send(LOGOUT)
        try:
            return self._reply(lambda message: message.type == LOGOUT, "a Logout")
        finally:
            self.close()

    def send(self, type: str, fields: Fields = ()) -> int:
        """Returns its MsgSeqNum. With a 34 of its own, it uses up no number."""
        pairs = pairs_of(fields)
        given = dict(pairs)
        if 52 not in given:
            pairs.append((52, datetime.now(timezone.utc)))
        message = self.compose(type, pairs)
        seq = int(value_bytes(given.get(34, self.seq)))
        if 34 not in given:
            self.seq += 1
            if type not in NEVER_RESENT:
                self._sent[seq] = type, pairs
        self.write(message)
        return seq

    def ask(self, type: str, fields: Fields) -> FixMessage:
        """The first message that repeats the request's id, such as its ClOrdID, or rejects it."""
        pairs = pairs_of(fields)
        given = dict(pairs)
        tags = [tag for tag in REQUEST_ID_TAGS if tag in given]
        seq = str(self.send(type, pairs))
        if not tags:
            return self._reply(lambda message: message[45] == seq, f"a reject of MsgSeqNum {seq}")
        tag, id = tags[0], value_bytes(given[tags[0]]).decode()
        return self._reply(lambda message: message[tag] == id or message[45] == seq,
                           f"the answer to 35={type} with {tag}={id}")

    def receive(self, type: str | None = None, fields: Fields = (), *,
                timeout: float | None = None) -> FixMessage:
        """The oldest message that ask() has not taken. With a type or fields, it drops others."""
        wanted = [(tag, value_bytes(value).decode(errors="replace"))
                  for tag, value in pairs_of({35: type}) + pairs_of(fields)]
        shown = "|".join(f"{tag}={value}" for tag, value in wanted)
        return self._receive(lambda message: all(pair in message.pairs for pair in wanted),
                             f"a message with {shown}" if wanted else "a message", timeout)

    def order(self, id: str, symbol: str, amount: Number, price: Number | None = None,
              fields: Fields = ()) -> FixMessage:
        """A NewOrderSingle. A negative amount sells, and without a price it is a market order."""
        more, size = pairs_of(fields), decimal(amount)
        terms = {11: id, 21: 1, 55: symbol, 54: 2 if size < 0 else 1, 38: size.copy_abs(),
                 40: 1 if price is None else 2, 44: price,
                 60: datetime.now(timezone.utc) if self.version >= "4.2" else None}
        return self.ask("D", [pair for pair in terms.items() if pair[0] not in dict(more)] + more)

    def _log_on(self, reset: bool) -> None:
        if reset:
            self.seq, self.next_in, self._sent = 1, 1, {}
        self._early: dict[int, FixMessage | None] = {}  # behind a gap; None if it is dealt with
        self._requested_up_to = 0
        self._probed_at = 0.0
        self._is_logged_on = self._has_logged_out = False
        try:
            self.send(LOGON, [(98, 0), (108, self.heartbeat), (141, reset or None),
                              *self._logon_fields])
            self.logon = self._reply(lambda message: message.type in (LOGON, LOGOUT), "a Logon")
            if self.logon.type == LOGOUT:
                raise LoginRefused(f"cannot log on as {self.sender}: {self.logon[58]}")
        except BaseException as error:
            self.close()
            if isinstance(error, ConnectionError):
                raise LoginRefused(f"cannot log on as {self.sender}: {error}") from None
            raise

    def _catch_up(self) -> None:
        self.ask(TEST_REQUEST, {112: f"drain{self.seq}"})

    def _tell(self, type: str, fields: Fields = ()) -> None:
        """Reading shows a lost connection, once the messages before that are handed over."""
        with suppress(ConnectionError):
            self.send(type, fields)

    def _take(self) -> FixMessage | Step | None:
        while not self._in_sequence and (raw := take_frame(self.link.unread)):
            message = FixMessage(raw)
            if message.type and _number(message, 34):  # or else it is garbled
                self._admit(message, _number(message, 34))
        return self._in_sequence.popleft() if self._in_sequence else None

    def _admit(self, message: FixMessage, seq: int) -> None:
        if message.type == LOGOUT and not self._is_logged_on:
            self._in_sequence.append(message)
        elif message.type == SEQUENCE_RESET and message[123] != "Y":
            self.next_in = max(self.next_in, _number(message, 36))
        elif seq >= self.next_in:
            if seq not in self._early:
                self._early[seq] = None if self._serve_at_once(message) else message
        elif message[43] != "Y":
            problem = f"MsgSeqNum too low, expecting {self.next_in} but received {seq}"
            self._tell(LOGOUT, {58: problem})
            self.close()
            raise ConnectionClosed(problem)
        self._release()

    def _serve_at_once(self, message: FixMessage) -> bool:
        """These cannot wait for a gap to close, since the server may be waiting too."""
        if message.type == LOGON:
            self._is_logged_on = True
            self._in_sequence.append(message)
        elif message.type == LOGOUT:
            if not self._has_logged_out:
                self._tell(LOGOUT)
            self._has_logged_out = True
            self._in_sequence.append(message)
        elif message.type == RESEND_REQUEST:
            self._resend(_number(message, 7), _number(message, 16))
        elif message.type == TEST_REQUEST and not (message[112] or "").startswith(STEP_PREFIX):
            self._tell(HEARTBEAT, {112: message[112]})
        else:
            return False
        return True

    def _release(self) -> None:
        """Passes on what no gap holds back, and asks for the first gap that is left."""
        while self._early and (seq := self._first_early()) <= self.next_in:
            message = self._early.pop(seq)
            self.next_in = max(self.next_in, seq + 1)
            if message is None:
                continue
            if message.type == SEQUENCE_RESET:
                self.next_in = max(self.next_in, _number(message, 36))
            elif message.type == TEST_REQUEST:
                self._in_sequence.append(Step(partial(self.send, HEARTBEAT, {112: message[112]})))
            elif message.type != HEARTBEAT or message[112] not in (None, PROBE_ID):
                self._in_sequence.append(message)
        if self._early and self.next_in > self._requested_up_to and not self._has_logged_out:
            self._requested_up_to = min(self._early) - 1
            self._tell(RESEND_REQUEST, {7: self.next_in, 16: self._requested_up_to})

    def _first_early(self) -> int:
        return self.next_in if self.next_in in self._early else min(self._early)

    def _resend(self, first: int, last: int) -> None:
        end = min(last + 1, self.seq) if last else self.seq
        for seq in [*sorted(seq for seq in self._sent if first <= seq < end), end]:
            if first < seq:
                self._tell(SEQUENCE_RESET, {34: first, 43: True, 122: datetime.now(timezone.utc),
                                            123: True, 36: seq})
            if seq < end:
                type, pairs = self._sent[seq]
                self._tell(type, [(34, seq), (43, True), (122, dict(pairs)[52]),
                                  *(pair for pair in pairs if pair[0] not in (43, 52, 122))])
            first = seq + 1

    def _silence_ends(self) -> float:
        return max(self.link.heard_at, self._probed_at) + SILENT_INTERVALS * self.heartbeat

    def _next_timer(self) -> float:
        if not self.heartbeat or not self._is_logged_on or self._has_logged_out:
            return math.inf
        return min(self.link.spoke_at + self.heartbeat, self._silence_ends())

    def _keep_alive(self) -> None:
        if (now := time.monotonic()) < self._next_timer():
            return
        if now < self._silence_ends():
            self._tell(HEARTBEAT)
        elif self._probed_at < self.link.heard_at:
            self._probed_at = now
            self._tell(TEST_REQUEST, {112: PROBE_ID})
        else:
            self.close()
            raise ConnectionClosed("the server has not answered a TestRequest")


def _number(message: FixMessage, tag: int) -> int:
    """0 if it is missing or spoilt."""
    text = message[tag] or ""
    return int(text) if text.isdecimal() else 0
