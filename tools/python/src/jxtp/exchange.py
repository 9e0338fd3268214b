"""An exchange as a test sees it: the control API, its clients, and perhaps its process."""
from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path
from ssl import SSLContext
from typing import Any, TypeVar

from .advance import Advance
from .api import Api
from .client import Client
from .errors import Error, LoginRefused
from .fix_client import FixClient
from .inbox import Inbox, Trader
from .server import Server
from .stream import Stream
from .values import without_none

M = TypeVar("M")
Self = TypeVar("Self", bound="Exchange")
Opened = TypeVar("Opened", bound="Inbox[Any]")

DEFAULT_PORTS = {"jxtp": 7700, "fix": 9878, "http": 7780}


class Exchange(Api):
    """A server that is already running. stop() closes the clients, and leaves the server alone."""

    def __init__(self, host: str = "127.0.0.1", ports: Mapping[str, int] | None = None, *,
                 api_token: str | None = None, timeout: float = 10,
                 tls: SSLContext | None = None) -> None:
        self.ports = {**DEFAULT_PORTS, **(ports or {})}
        super().__init__(host, self.ports["http"], api_token=api_token, timeout=timeout, tls=tls)
        self._opened = ExitStack()

    def stop(self) -> None:
        self._opened.close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def connect(self, account: str | None = "demo", secret: str | None = None,
                **options: Any) -> Client:
        """A JXTP client. The options are Client's, or fields of `auth` such as lockstep=True."""
        return self._own(Client(account, secret, **self._address("jxtp") | options))

    def connect_fix(self, sender: str = "demo", password: str | None = None,
                    **options: Any) -> FixClient:
        """The options are FixClient's, such as version="4.2"."""
        try:
            return self._own(FixClient(sender, password, **self._address("fix") | options))
        except LoginRefused as refusal:
            # The server tells a stranger nothing, but it tells the API.
            causes = []
            with suppress(Error):
                causes = self.findings(kind="failed_login")
            if not causes or sender not in causes[-1]["description"]:
                raise
            raise LoginRefused(f"{refusal} ({causes[-1]['description']})") from None

    def stream(self, *events: str, **filters: object) -> Stream:
        return self._own(super().stream(*events, **filters))

    def run(self, client: Trader[M], *, ms: int | None = None,
            until: int | str | datetime | None = None) -> Iterator[M]:
        """Moves the clock, and gives the client's messages meanwhile.

        A lockstep clock stands still while the caller deals with each.
        """
        return (message for _, message in self.run_all([client], ms=ms, until=until))

    def run_all(self, clients: Sequence[Trader[Any]], *, ms: int | None = None,
                until: int | str | datetime | None = None) -> Iterator[tuple[Any, Any]]:
        """The same for several clients: it gives pairs of a client and its message."""
        if (ms is None) == (until is None) or not clients:
            raise ValueError("a run needs a client, and either ms or until")
        by_turns = self.clock()["mode"] == "lockstep"
        if by_turns and not all(client.is_in_lockstep for client in clients):
            raise ValueError("the clock would not wait for this client; connect(lockstep=True)")
        move = without_none({"advance_ms": ms, "set": until})
        return Advance(lambda: self.call("POST", "/api/clock", move)).messages(clients, by_turns)

    def _address(self, protocol: str) -> dict[str, Any]:
        return {"host": self.host, "port": self.ports[protocol], "timeout": self.timeout,
                "tls": self.tls}

    def _own(self, opened: Opened) -> Opened:
        self._opened.callback(opened.close)
        return opened


class PrivateExchange(Exchange):
    """`jxtp serve` on free ports, with its data in memory, until stop()."""

    def __init__(self, *flags: str, settings: str | None = None, binary: str | Path | None = None,
                 folder: Path | None = None, timeout: float = 10, tls: SSLContext | None = None,
                 **options: object) -> None:
        """`settings` is TOML text. Each further option is a flag: clock="manual", nano=True."""
        words = [*flags, *flags_for(options)]
        if settings is not None and flag_value(words, "config") is not None:
            raise ValueError("give either settings or config, not both")
        if flag_value(words, "data") is None:
            words += ["--data", ":memory:"]
        with ExitStack() as undo:
            if folder is None:
                folder = Path(tempfile.mkdtemp(prefix="jxtp-"))
                undo.callback(shutil.rmtree, folder, ignore_errors=True)
            if settings is not None:
                (folder / "jxtp.toml").write_text(settings, encoding="utf-8")
                words += ["--config", str(folder / "jxtp.toml")]
            self.server = Server(folder, words, binary).await_start()
            undo.callback(self.server.stop)
            token = flag_value(words, "api-token") or os.environ.get("JXTP_API_TOKEN")
            super().__init__(ports=self.server.ready, api_token=token, timeout=timeout, tls=tls)
            self._opened.push(undo.pop_all())


def flags_for(options: Mapping[str, object]) -> list[str]:
    return [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
            for name, value in options.items() if value is not None and value is not False]


def flag_value(words: Sequence[str], name: str) -> str | None:
    for word, following in zip(words, [*words[1:], ""]):
        flag, equals, value = word.partition("=")
        if flag == f"--{name}":
            return value if equals else following
    return None
