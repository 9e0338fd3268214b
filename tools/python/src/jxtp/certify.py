"""A base class for the adapter that `jxtp certify` runs."""
from __future__ import annotations

import json
import os
import select
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from .values import Number, to_json

POLL_SECONDS = 0.02


class Case(NamedTuple):
    """Where and how the client is to log in."""

    name: str
    host: str
    port: int
    protocol: str
    account: str
    secret: str
    fix_version: str
    heartbeat: int
    folder: Path

    @staticmethod
    def from_environment() -> Case:
        if "JXTP_PORT" not in os.environ:
            sys.exit(f"JXTP_PORT is not set. Run: jxtp certify -- python3 {sys.argv[0]}")

        def read(name: str, default: str = "") -> str:
            return os.environ.get(f"JXTP_{name}", default)

        return Case(read("CASE"), read("HOST", "127.0.0.1"), int(read("PORT")),
                    read("PROTOCOL", "jxtp"), read("ACCOUNT"), read("SECRET"),
                    read("FIX_VERSION", "FIX.4.4"), int(read("HEARTBEAT", "1")),
                    Path(read("FOLDER")))


class _OrderBelief(TypedDict):
    open: bool
    filled: Number


class OrderBelief(_OrderBelief, total=False):
    left: Number


class Report(TypedDict):
    positions: Mapping[str, Number]
    orders: Mapping[str, OrderBelief]  # by ref


class Adapter(ABC):
    """A subclass starts its client for `self.case`, and run() passes it the instructions.

    Amounts are negative for a sale. A client with a thread of its own needs no poll().
    """

    def __init__(self) -> None:
        self.case = Case.from_environment()

    @abstractmethod
    def on_order(self, ref: str, instrument: str, amount: Decimal, price: Decimal | None, mode: str,
                 expiration: int | None) -> None:
        """A market order has no price."""

    @abstractmethod
    def on_amend(self, ref: str, amount: Decimal | None, price: Decimal | None) -> None:
        """The amount is the new total, fills included. None stays as it is."""

    @abstractmethod
    def on_cancel(self, ref: str) -> None:
        pass

    @abstractmethod
    def report(self) -> Report:
        """What the client believes now."""

    def sockets(self) -> Iterable[Any]:
        """Those that should wake poll()."""
        return ()

    def poll(self) -> None:
        """Is called when one of sockets() is readable, and 50 times a second. It must not wait."""

    def stop(self) -> None:
        """Is called at the end of the case."""

    def run(self) -> None:
        unread = b""
        while True:
            readable = select.select([sys.stdin, *self.sockets()], [], [], POLL_SECONDS)[0]
            self.poll()  # first, so that a report has all that has arrived
            if sys.stdin in readable:
                if not (more := os.read(sys.stdin.fileno(), 1 << 16)):
                    return self.stop()
                *lines, unread = (unread + more).split(b"\n")
                for line in filter(bytes.strip, lines):
                    self._obey(json.loads(line))

    def _obey(self, line: dict[str, Any]) -> None:
        amount, price = (Decimal(line[key]) if key in line else None for key in ("amount", "price"))
        if line["do"] == "order":
            self.on_order(line["ref"], line["instrument"], Decimal(line["amount"]), price,
                          line["mode"], line.get("expiration"))
        elif line["do"] == "amend":
            self.on_amend(line["ref"], amount, price)
        elif line["do"] == "cancel":
            self.on_cancel(line["ref"])
        elif line["do"] == "report":
            # In one write, so that another thread's output cannot land within it.
            sys.stdout.write(to_json(self.report()).decode() + "\n")
            sys.stdout.flush()
