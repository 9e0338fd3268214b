"""A JXTP client that passes `jxtp certify`, on the package's bare connection. Copy it as you like.

Amounts come from trades alone, each counted once by its id. Whenever something may have been
missed, it asks for the trades since it was last sure, and for the status of its orders.
"""
from __future__ import annotations

import socket
import sys
import time
from collections import defaultdict, deque
from dataclasses import dataclass, field
from decimal import Decimal

from jxtp import Connection, Message
from jxtp.client import login_key
from jxtp.link import Link
from jxtp.values import from_json, without_none

PATIENCE = 1.0  # seconds until it asks what became of a request
SILENCE = 3.0  # seconds without even a beat until a connection counts as dead
RETRY = 0.2  # seconds between attempts to connect
UNKNOWN_ORDER = 8


@dataclass
class Order:
    id: str
    amount: Decimal
    filled: Decimal = Decimal(0)
    has_ended: bool = False
    requests: deque[Message] = field(default_factory=deque)  # only the first is under way
    seq: int | None = None  # of that one, once it is sent; -1 if by an earlier connection
    ask_at: float = 0

    @property
    def is_open(self) -> bool:
        return not self.has_ended and self.filled != self.amount

    @property
    def left(self) -> Decimal:
        return self.amount - self.filled if self.is_open else Decimal(0)


class Trader:
    def __init__(self, host: str, port: int, account: str, secret: str) -> None:
        self.positions: dict[str, Decimal] = defaultdict(Decimal)
        self.orders: dict[str, Order] = {}  # by the caller's names
        self._address, self._account, self._secret = (host, port), account, secret
        self._connection: Connection | None = None
        self._is_logged_in = False
        self._connect_at = 0.0
        self._next_in = 0
        self._by_id: dict[str, Order] = {}
        self._asked: dict[int, Order] = {}  # by the seq of a request or a question
        self._is_open: dict[str, bool] = {}  # of each instrument that it has traded
        self._trades: set[int] = set()
        self._sure_up_to = 0  # no trade up to this id is missing
        self._listing = -1  # the seq of the latest request for trades

    def place(self, name: str, instrument: str, amount: Decimal, price: Decimal | None, mode: str,
              expiration: int | None) -> None:
        # An account can use an id only once, even across runs.
        order = Order(f"{time.time_ns() // 10**6:x}-{len(self.orders)}", amount)
        self.orders[name] = self._by_id[order.id] = order
        if instrument not in self._is_open:
            self._is_open[instrument] = True
            self._subscribe([instrument])
        order.has_ended = not self._is_open[instrument]
        self._request(order, {"type": "order", "id": order.id, "instrument": instrument,
                              "amount": amount, "price": price, "mode": mode,
                              "expiration": expiration})

    def amend(self, name: str, amount: Decimal | None, price: Decimal | None) -> None:
        order = self.orders[name]
        self._request(order, {"type": "amend", "order": order.id, "amount": amount, "price": price})

    def cancel(self, name: str) -> None:
        order = self.orders[name]
        self._request(order, {"type": "cancel", "order": order.id})

    def sockets(self) -> list[socket.socket]:
        return [self._connection.link.socket] if self._connection else []

    def work(self) -> None:
        """Call it when a socket is readable, and several times a second."""
        now = time.monotonic()
        try:
            if not self._connection and now >= self._connect_at:
                self._connection, self._next_in = Connection(Link(*self._address, SILENCE)), 0
            if self._connection:
                self._read(self._connection.link)
        except OSError as error:
            self._close(error)
        for order in self.orders.values():
            if self._is_logged_in and order.seq is not None and now >= order.ask_at:
                self._ask(order)

    def _close(self, cause: OSError) -> None:
        print(f"not connected: {cause}", file=sys.stderr)
        if self._connection:
            self._connection.close()
        self._connection, self._is_logged_in = None, False
        self._connect_at = time.monotonic() + RETRY

    def _send(self, message: Message) -> int:
        """Its seq, or -1 if the connection is lost."""
        try:
            if self._connection:
                return self._connection.send(**without_none(message))
        except OSError as error:
            self._close(error)
        return -1

    def _read(self, link: Link) -> None:
        link.fill_by(time.monotonic())
        if time.monotonic() > link.heard_at + SILENCE:
            raise TimeoutError("the beats have stopped")
        while line := link.take_line():
            try:
                message = from_json(line)
            except ValueError:
                continue  # the next one shows the gap
            if message["seq"] > self._next_in and self._is_logged_in:
                self._recover()
            if message["seq"] >= self._next_in:  # or else a repeat, or covered by a recovery
                self._next_in = message["seq"] + 1
                self._handle(message)

    def _handle(self, message: Message) -> None:
        kind = message["type"]
        if kind == "hello":
            self._send({"type": "auth", "account": self._account,
                        "key": login_key(self._secret, message["challenge"])})
        elif not self._is_logged_in and kind == "reject":
            raise PermissionError(message["reason"])
        elif not self._is_logged_in and kind == "ok":
            self._on_login()
        elif kind == "quote":
            self._is_open[message["instrument"]] = message.get("state", "open") == "open"
        elif kind == "trade":
            self._on_trade(message)
        elif kind == "status" and message.get("order") in self._by_id:
            self._on_status(self._by_id[message["order"]], message)
        if "for" in message and (order := self._asked.pop(message["for"], None)):
            self._on_reply(order, message)

    def _on_login(self) -> None:
        self._is_logged_in = True
        self._asked.clear()
        self._subscribe(list(self._is_open))
        for order in self.orders.values():
            order.seq = None if order.seq is None else -1
        if self.orders:
            self._recover()
        for order in self.orders.values():
            self._proceed(order)

    def _subscribe(self, instruments: list[str]) -> None:
        if self._is_logged_in and instruments:
            self._send({"type": "subscribe", "feed": ",".join(instruments), "depth": 1})

    def _recover(self) -> None:
        self._listing = self._send(
            {"type": "request", "what": f"/trades?after={self._sure_up_to}&limit=100000"})
        for order in self.orders.values():
            is_unsent = order.seq is None and order.requests and "id" in order.requests[0]
            if not order.has_ended and not is_unsent:
                self._ask(order)

    def _ask(self, order: Order) -> None:
        order.ask_at = time.monotonic() + PATIENCE
        self._asked[self._send({"type": "request", "what": f"/order/{order.id}"})] = order

    def _request(self, order: Order, request: Message) -> None:
        order.requests.append(request)
        self._proceed(order)

    def _proceed(self, order: Order) -> None:
        if not order.is_open:
            order.requests.clear()
            order.seq = None
        if self._is_logged_in and order.requests and order.seq is None:
            order.seq, order.ask_at = self._send(order.requests[0]), time.monotonic() + PATIENCE
            self._asked[order.seq] = order

    def _on_trade(self, trade: Message) -> None:
        """A bust or a correction comes as trades too."""
        if trade.get("for") == self._listing:
            self._sure_up_to = trade["id"]
        if trade["id"] not in self._trades:
            self._trades.add(trade["id"])
            self.positions[trade["instrument"]] += trade["amount"]
            if order := self._by_id.get(trade["order"]):
                order.filled += trade["amount"]
                order.has_ended |= "fills" in trade  # the only trade of an IOC or FOK order

    def _on_status(self, order: Order, status: Message) -> None:
        order.has_ended |= status["value"] != "ACCEPTED"  # for good, whatever comes late
        if status["value"] != "REJECTED" and status["amount"] != order.amount:
            order.amount = Decimal(status["amount"])
            if "for" not in status:
                self._ask(order)  # another status may have overtaken it

    def _on_reply(self, order: Order, reply: Message) -> None:
        if order.seq is None or reply["for"] < order.seq or "pending" in reply:
            return
        request = order.requests[0]
        if reply["for"] == order.seq:
            order.has_ended |= reply["type"] == "reject" and request["type"] == "order"
            order.requests.popleft()
        elif reply["type"] == "status" and is_carried_out(request, reply):
            order.requests.popleft()
        elif reply["type"] != "status" and reply.get("code") != UNKNOWN_ORDER:
            return
        # Requests are served in order, so one that a later question finds undone was lost.
        order.seq = None
        self._proceed(order)


def is_carried_out(request: Message, status: Message) -> bool:
    if request["type"] == "amend":
        return all(request[key] in (None, Decimal(status[key])) for key in ("amount", "price"))
    return bool(request["type"] == "order")  # a cancel that is done has ended its order
