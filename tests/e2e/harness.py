"""Runs the real binary, and speaks JXTP to it with nothing but the standard library."""
import hashlib
import hmac
import json
import os
import select
import signal
import socket
import sqlite3
import subprocess
import time
from contextlib import closing
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("JXTP_TEST_BINARY", str(ROOT / "build" / "jxtp"))
SEED = int(os.environ.get("JXTP_TEST_SEED", "1"))
PATIENCE = 60  # seconds; only a failing test waits this long

# Books without a house, so that every event is the test's own.
PLAIN = """
[[instrument]]
symbol = "X"
tick = "0.01"

[[instrument]]
symbol = "BTC/EUR"
tick = "0.5"
lot = "0.00000001"

[[account]]
name = "alice"
secret = "alice's secret"

[[account]]
name = "bob"
secret = "bob's secret"
"""


def environment(**variables):
    return {k: v for k, v in os.environ.items() if not k.startswith("JXTP_")} | variables


def run(*arguments, cwd=None, stdin="", **variables):
    return subprocess.run(
        [BINARY, *map(str, arguments)], cwd=cwd, input=stdin, env=environment(**variables),
        capture_output=True, encoding="utf-8", timeout=PATIENCE)


def now_ms():
    return time.time_ns() // 1_000_000


def eventually(probe):
    """For the few things that send no event, such as a row reaching its table."""
    deadline = time.monotonic() + PATIENCE
    while not (result := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return result


def pick(messages, *fields):
    return [tuple(message.get(field) for field in fields) for message in messages]


def body(message):
    return {k: v for k, v in message.items() if k not in ("seq", "time")}


class Server:
    def __init__(self, folder, config, arguments=(), variables=None, **popen):
        self.folder, self.clients = folder, []
        command = [BINARY, "serve", "--any-port", "--ready-file", "ready.json", *arguments]
        if config is not None:
            (folder / "jxtp.toml").write_text(config)
            command += ["--config", "jxtp.toml"]
        self.process = subprocess.Popen(
            command, cwd=folder, env=environment(**variables or {}), stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, **popen)

    def await_start(self):
        # The welcome is printed, all at once, after the ready file is written.
        assert select.select([self.process.stdout], [], [], PATIENCE)[0]
        self.welcome = self.process.stdout.read1().decode()
        assert self.welcome, self.process.stderr.read()
        self.ready = json.loads((self.folder / "ready.json").read_text())
        self.port = self.ready["jxtp"]
        return self

    def connect(self, account=None, secret=None):
        self.clients.append(client := Client(self.port))
        if account:
            default = account if account.startswith("demo") else f"{account}'s secret"
            assert client.auth(account, secret or default)["type"] == "ok"
        return client

    def sql(self, query):
        with closing(sqlite3.connect(self.folder / "jxtp.db")) as database:
            return database.execute(query).fetchall()

    def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        if not self.process.stderr.closed:
            self.process.send_signal(how)
            self.log = self.process.communicate(timeout=PATIENCE)[1].decode()
        return self.process.returncode


class Client:
    """Checks the envelope of every message that it reads."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.lines = self.socket.makefile("rb")
        self.seq = self.server_seq = 0
        self.hello = self.receive()

    def close(self):
        self.lines.close()
        self.socket.close()

    def encode(self, type, **fields):
        self.seq += 1
        message = {"type": type, "time": now_ms(), "seq": self.seq - 1} | fields
        return json.dumps(message, ensure_ascii=False).encode() + b"\n"

    def send(self, type, **fields):
        self.socket.sendall(self.encode(type, **fields))
        return self.seq - 1

    def receive(self, beats=False):
        """The next message, or None once the server has closed."""
        deadline = time.monotonic() + PATIENCE
        while line := self.lines.readline():
            assert line.endswith(b"}\n") and time.monotonic() < deadline
            message = json.loads(line, parse_float=Decimal)
            assert message["seq"] == self.server_seq and isinstance(message["time"], int)
            self.server_seq += 1
            if beats or message["type"] != "beat":
                return message
        return None

    def until(self, **fields):
        """The messages up to and including the first with these fields."""
        messages = [self.receive()]
        while not fields.items() <= messages[-1].items():
            messages.append(self.receive())
        return messages

    def drain(self):
        """All that has been caused so far: replies keep their order, so one more marks the end."""
        return self.until(**{"for": self.send("request", what="/no-such-path")})[:-1]

    def ask(self, type, **fields):
        self.send(type, **fields)
        return self.drain()

    def request(self, what):
        return self.ask("request", what=what)

    def order(self, id, amount, price, mode="GTC", instrument="X", **fields):
        return self.ask("order", id=id, instrument=instrument, amount=amount, price=price,
                        mode=mode, **fields)

    def auth(self, account, secret):
        digits = str(self.hello["challenge"]).encode()
        self.send("auth", account=account,
                  key=hmac.new(secret.encode(), digits, hashlib.sha256).hexdigest())
        return self.receive()
