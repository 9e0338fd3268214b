"""JXTP: a bare connection, and a client on top of it."""
from __future__ import annotations

import hmac
import time
from typing import TYPE_CHECKING, Any

from .errors import LoginRefused
from .inbox import Step, Trader
from .link import Link
from .values import Message, Number, decimal, from_json, to_json, without_none

if TYPE_CHECKING:
    from ssl import SSLContext


def login_key(secret: str, challenge: int) -> str:
    return hmac.new(secret.encode(), str(challenge).encode(), "sha256").hexdigest()


class Connection:
    """Numbers and writes messages, and does nothing unasked."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.seq = 0  # of the next message

    def close(self) -> None:
        self.link.close()

    def write(self, data: bytes) -> None:
        self.link.write(data)

    def encode(self, type: str, **fields: object) -> bytes:
        """Uses up a number. A `seq` or `time` among the fields takes the place of its own."""
        line = to_json({"type": type, "time": time.time_ns() // 10**6, "seq": self.seq, **fields})
        self.seq += 1
        return line + b"\n"

    def send(self, type: str, **fields: Any) -> int:
        """Returns its `seq`, which the reply has as `for`."""
        seq: int = fields.get("seq", self.seq)
        self.write(self.encode(type, **fields))
        return seq


class Client(Trader[Message], Connection):
    """Numbers with a fraction come as Decimal. Beats and repeats of a message are left out."""

    def __init__(self, account: str | None = None, secret: str | None = None, *,
                 host: str = "127.0.0.1", port: int = 7700, timeout: float = 10,
                 tls: SSLContext | None = None, **auth: object) -> None:
        super().__init__(Link(host, port, timeout, tls), timeout)
        Connection.__init__(self, self.link)
        self.account: str | None = None
        self.is_in_lockstep = False
        self._server_seq = -1
        try:
            self.hello = self.receive("hello")
            if account is not None:
                self.log_in(account, secret, **auth)
        except BaseException:
            self.close()
            raise

    def log_in(self, account: str, secret: str | None = None, **auth: object) -> None:
        """The secret is by default the account's name, as in the demo."""
        key = login_key(secret or account, self.hello["challenge"])
        if (reply := self.ask("auth", account=account, key=key, **auth))["type"] != "ok":
            raise LoginRefused(f"cannot log in as {account}: {reply.get('reason', reply)}")
        self.account, self.is_in_lockstep = account, bool(auth.get("lockstep"))

    def ask(self, type: str, **fields: object) -> Message:
        """The direct reply. Where that has a `count`, the rows that follow are its "rows"."""
        seq = self.send(type, **fields)

        def answers(message: Message) -> bool:
            # A reject lacks `for` if the server could not read as far as `seq`.
            return bool(message.get("for", seq if message["type"] == "reject" else None) == seq)

        awaited = f"the reply to {type} (seq {seq})"
        reply = self._reply(answers, awaited)
        if "count" in reply:
            reply["rows"] = [self._reply(answers, f"row {row + 1} of {awaited}")
                             for row in range(reply["count"])]
        return reply

    def receive(self, type: str | None = None, *, timeout: float | None = None,
                **fields: object) -> Message:
        """The oldest message that ask() has not taken. With a type or fields, it drops others."""
        wanted = without_none({"type": type}) | fields
        return self._receive(
            lambda message: all(_same(message.get(key), value) for key, value in wanted.items()),
            f"a message with {wanted}" if wanted else "a message", timeout)

    def order(self, instrument: str, amount: Number, price: Number | None = None,
              mode: str | None = None, **fields: object) -> Message:
        """A negative amount sells. It is GTC with a price, and without one a market order."""
        return self.ask("order", **without_none({"price": price}), instrument=instrument,
                        amount=amount, mode=mode or ("IOC" if price is None else "GTC"), **fields)

    def amend(self, order: int | str, **fields: object) -> Message:
        return self.ask("amend", order=order, **fields)

    def cancel(self, order: int | str) -> Message:
        return self.ask("cancel", order=order)

    def subscribe(self, *instruments: str, **fields: object) -> Message:
        return self.ask("subscribe", feed=",".join(instruments), **fields)

    def request(self, what: str) -> Message:
        return self.ask("request", what=what)

    def _catch_up(self) -> None:
        self.request("/account" if self.account else "/instruments")

    def _take(self) -> Message | Step | None:
        while line := self.link.take_line():
            try:
                message: Message = from_json(line)
            except ValueError:
                return {"type": "garbled"}
            # A rule may have taken any field out.
            message.setdefault("type", None)
            last_seq, self._server_seq = self._server_seq, message.get("seq", -1)
            if message.get("seq") == last_seq:
                continue
            if message["type"] != "beat":
                return message
            if "step" in message:
                return Step(lambda: self.send("beat", step=message["step"]))
        return None


def _same(got: Any, wanted: Any) -> bool:
    """Prices come as strings, and a wanted number fits them too."""
    if got == wanted or isinstance(wanted, str):
        return bool(got == wanted)
    try:
        return decimal(got) == decimal(wanted)
    except ValueError:
        return False
