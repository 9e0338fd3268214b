"""The control API, with a method for each route. Further keys and filters go by their own names."""
from __future__ import annotations

import http.client
import socket
from collections.abc import Iterable, Mapping
from contextlib import closing
from datetime import datetime
from ssl import SSLContext
from typing import Any, cast
from urllib.parse import quote, urlencode

from .errors import ApiError, ConnectionClosed, Timeout
from .link import Link
from .stream import Stream
from .values import Message, Number, from_json, to_json, without_none

PAGE_SIZE = 1000
ADVANCE_TIMEOUT = 3600  # seconds; in lockstep it takes as long as the clients think


class Api:
    def __init__(self, host: str = "127.0.0.1", port: int = 7780, *, api_token: str | None = None,
                 timeout: float = 10, tls: SSLContext | None = None) -> None:
        if api_token and not api_token.isprintable():
            raise ValueError("the API token has a control character, such as a line end")
        self.host, self.http_port, self.timeout, self.tls = host, port, timeout, tls
        self._authorization = {"Authorization": f"Bearer {api_token}"} if api_token else {}

    def http(self, method: str, target: str, body: bytes | None = None,
             headers: Mapping[str, str | None] | None = None,
             timeout: float | None = None) -> tuple[http.client.HTTPResponse, bytes]:
        """One request and its answer, whatever the status. A header of None is left out."""
        wanted = dict([("Content-Type", "application/json"), *self._authorization.items(),
                       *(headers or {}).items()])
        sent = {name: value for name, value in wanted.items() if value is not None}
        seconds = timeout or self.timeout
        with closing(http.client.HTTPConnection(self.host, self.http_port)) as connection:
            connection.sock = Link(self.host, self.http_port, seconds, self.tls).socket
            try:
                connection.request(method, target, body, sent)
                response = connection.getresponse()
                return response, response.read()
            except socket.timeout:
                raise Timeout(
                    f"awaited the answer to {method} {target} for {seconds:g} seconds") from None

    def call(self, method: str, path: str, body: object = None, **query: object) -> Any:
        """Any route, such as call("POST", "/api/clock", {"advance_ms": 1000})."""
        is_raw = isinstance(body, bytes)
        is_advance = (method, path) == ("POST", "/api/clock")
        response, reply = self.http(
            method, _target(path, query),
            body if body is None or isinstance(body, bytes) else to_json(body),
            {"Content-Type": "application/octet-stream"} if is_raw else None,
            max(self.timeout, ADVANCE_TIMEOUT) if is_advance else None)
        kind = response.getheader("Content-Type", "")
        value = from_json(reply) if reply and "json" in kind else reply.decode(errors="replace")
        if response.status < 400:
            return value if reply else None
        if "problem+json" not in kind:
            raise ConnectionClosed(f"{self.host}:{self.http_port} is not jxtp's HTTP port: "
                                   f"{method} {path} got {response.status} {response.reason}")
        raise ApiError(value)

    def _get(self, path: str, **query: object) -> Message:
        return cast(Message, self.call("GET", path, **query))

    def _post(self, path: str, **body: object) -> Message:
        return cast(Message, self.call("POST", path, without_none(body)))

    def _list(self, path: str, **filters: object) -> list[Message]:
        """All pages, unless the filters pick one."""
        if without_none(filters).keys() & {"limit", "last", "before"}:
            return list(self.call("GET", path, **filters))
        items: list[Message] = []
        while True:
            items += (page := self.call("GET", path, **filters | {"limit": PAGE_SIZE}))
            if len(page) < PAGE_SIZE:
                return items
            filters["after"] = page[-1]["id"]

    # The server

    def info(self) -> Message:
        return self._get("/api/info")

    def health(self) -> Message:
        return self._get("/healthz")

    def metrics(self) -> str:
        return str(self.call("GET", "/metrics"))

    def monitor(self) -> Message:
        return self._get("/api/monitor")

    def openapi(self) -> Message:
        return self._get("/api/openapi.json")

    def jxtp_schema(self) -> Message:
        return self._get("/api/jxtp.schema.json")

    # Accounts and what they have done

    def accounts(self, **filters: object) -> list[Message]:
        return self._list("/api/accounts", **filters)

    def add_account(self, name: str, secret: str | None = None, **keys: object) -> Message:
        """The secret is by default the name, which is what the clients try."""
        return self._post("/api/accounts", name=name, secret=secret or name, **keys)

    def orders(self, **filters: object) -> list[Message]:
        return self._list("/api/orders", **filters)

    def trades(self, **filters: object) -> list[Message]:
        return self._list("/api/trades", **filters)

    def positions(self, **filters: object) -> list[Message]:
        return self._list("/api/positions", **filters)

    def ledger(self, **filters: object) -> list[Message]:
        return self._list("/api/ledger", **filters)

    def transfer(self, account: str, currency: str, amount: Number) -> Message:
        return self._post("/api/transfers", account=account, currency=currency, amount=amount)

    def reconcile(self, account: str, positions: Mapping[str, Number] | None = None,
                  orders: Mapping[str, Mapping[str, object]] | None = None) -> Message:
        return self._post("/api/reconcile", account=account, positions=positions, orders=orders)

    # Markets

    def instruments(self, **filters: object) -> list[Message]:
        return self._list("/api/instruments", **filters)

    def add_instrument(self, symbol: str, tick: Number, **keys: object) -> Message:
        return self._post("/api/instruments", symbol=symbol, tick=tick, **keys)

    def book(self, instrument: str, depth: int | None = None) -> Message:
        return self._get("/api/book", instrument=instrument, depth=depth)

    def hold_book(self, instrument: str, bids: Iterable[tuple[Number, Number]] = (),
                  asks: Iterable[tuple[Number, Number]] = ()) -> Message:
        """Replaces the house's orders by these levels of (price, volume)."""
        book = {side: [{"p": price, "v": volume} for price, volume in levels]
                for side, levels in (("bids", bids), ("asks", asks))}
        return cast(Message, self.call("PUT", "/api/book", book, instrument=instrument))

    def release_book(self, instrument: str) -> Message:
        return cast(Message, self.call("DELETE", "/api/book", instrument=instrument))

    def halt(self, instrument: str) -> Message:
        return self._post("/api/halt", instrument=instrument)

    def resume(self, instrument: str) -> Message:
        return self._post("/api/resume", instrument=instrument)

    def auction(self, instrument: str, duration_ms: int, **keys: object) -> Message:
        return self._post("/api/auction", instrument=instrument, duration_ms=duration_ms, **keys)

    def shock(self, instrument: str, move: Number, **keys: object) -> Message:
        return self._post("/api/shock", instrument=instrument, move=move, **keys)

    def tape(self, instrument: str, **filters: object) -> list[Message]:
        return list(self.call("GET", "/api/tape", instrument=instrument, **filters))

    def candles(self, instrument: str, **filters: object) -> list[Message]:
        return list(self.call("GET", "/api/candles", instrument=instrument, **filters))

    # The clock, resets and snapshots

    def clock(self) -> Message:
        return self._get("/api/clock")

    def advance(self, ms: int) -> Message:
        return self._post("/api/clock", advance_ms=ms)

    def set_clock(self, time: int | str | datetime) -> Message:
        return self._post("/api/clock", set=time)

    def reset(self, account: str | None = None) -> Message:
        return self._post("/api/reset", account=account)

    def snapshots(self, **filters: object) -> list[Message]:
        return self._list("/api/snapshots", **filters)

    def save_snapshot(self, name: str, account: str | None = None) -> Message:
        return self._post("/api/snapshots", name=name, account=account)

    def restore_snapshot(self, name: str, account: str | None = None) -> Message:
        return self._post(f"/api/snapshots/{quote(name, safe='')}/restore", account=account)

    def delete_snapshot(self, name: str) -> None:
        self.call("DELETE", f"/api/snapshots/{quote(name, safe='')}")

    # Rules and the desk

    def actions(self, **filters: object) -> list[Message]:
        return self._list("/api/actions", **filters)

    def rules(self, **filters: object) -> list[Message]:
        return self._list("/api/rules", **filters)

    def rule(self, id: int) -> Message:
        return self._get(f"/api/rules/{id}")

    def add_rule(self, action: str, when: Mapping[str, object] | None = None, *,
                 times: int | None = None, skip: int | None = None, name: str | None = None,
                 probability: float | None = None, **then: object) -> Message:
        return self._post("/api/rules", when=when, then=dict(action=action, **then), times=times,
                          skip=skip, name=name, probability=probability)

    def delete_rule(self, id: int) -> None:
        self.call("DELETE", f"/api/rules/{id}")

    def delete_rules(self, account: str | None = None) -> None:
        self.call("DELETE", "/api/rules", account=account)

    def desk(self, action: str, **keys: object) -> Message:
        return self._post("/api/desk", action=action, **keys)

    # Connections and their traffic

    def sessions(self, **filters: object) -> list[Message]:
        return self._list("/api/sessions", **filters)

    def drop_session(self, id: int) -> None:
        self.call("DELETE", f"/api/sessions/{id}")

    def send_message(self, session: int, message: str | Mapping[str, object]) -> Message:
        """FIX fields as text, such as "35=B|148=hello", or a JXTP message."""
        key = "text" if isinstance(message, str) else "message"
        return self._post(f"/api/sessions/{session}/send", **{key: message})

    def fix_sessions(self, **filters: object) -> list[Message]:
        return self._list("/api/fix/sessions", **filters)

    def set_fix_numbers(self, id: int, next_in: int | None = None,
                        next_out: int | None = None) -> Message:
        return self._post(f"/api/fix/sessions/{id}", next_in=next_in, next_out=next_out)

    def messages(self, **filters: object) -> list[Message]:
        return self._list("/api/messages", **filters)

    def life(self, message: int) -> Message:
        return self._get(f"/api/messages/{message}/life")

    def findings(self, **filters: object) -> list[Message]:
        return self._list("/api/findings", **filters)

    def decode(self, log: bytes | str, lives: bool = False) -> Any:
        data = log.encode() if isinstance(log, str) else log
        return self.call("POST", "/api/decode", data, lives=lives or None)

    def stream(self, *events: str, **filters: object) -> Stream:
        target = _target("/api/stream", filters | {"events": events or None})
        host = f"[{self.host}]" if ":" in self.host else self.host
        return Stream(Link(self.host, self.http_port, self.timeout, self.tls), target,
                      {"Host": f"{host}:{self.http_port}", **self._authorization}, self.timeout)


def _target(path: str, query: Mapping[str, object]) -> str:
    def text(value: object) -> str:
        if isinstance(value, (list, tuple)):
            return ",".join(map(text, value))
        return str(value).lower() if isinstance(value, bool) else str(value)

    encoded = urlencode({key: text(value) for key, value in without_none(query).items()})
    return path + ("&" if "?" in path else "?") + encoded if encoded else path
