"""Runs the real binary through the Python package, and checks all that passes against schemas."""
import json
import os
import select
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from urllib.parse import urlencode

import websocket

import openapi
import schema

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "tools/python/src"
sys.path.insert(0, str(PACKAGE))

import jxtp  # noqa: E402

BINARY = os.environ.get("JXTP_TEST_BINARY", str(ROOT / "build" / "jxtp"))
SEED = int(os.environ.get("JXTP_TEST_SEED", "1"))
PATIENCE = 60  # seconds; only a failing test waits this long

MANUAL = ("--clock", "manual", "--start-time", "2024-03-01T09:30:00Z")
OPENING = 1709285400000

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
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("JXTP_")}
    return inherited | {"PYTHONPATH": str(PACKAGE)} | variables


def run(*arguments, cwd=None, stdin="", **variables):
    return subprocess.run(
        [BINARY, *map(str, arguments)], cwd=cwd, input=stdin, env=environment(**variables),
        capture_output=True, encoding="utf-8", timeout=PATIENCE)


def make_certificate(folder, name):
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
         "-nodes", "-subj", "/CN=jxtp", "-addext", "subjectAltName=IP:127.0.0.1",
         "-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"],
        check=True, capture_output=True)
    return ("--tls-cert", f"{name}.pem", "--tls-key", f"{name}.key")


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


class Server(jxtp.server.Server):
    """Its log is a pipe, which outlasts a limit on the size of files."""
    log = ""

    def __init__(self, folder, config, arguments=(), variables=None, **popen):
        self.clients = []
        if config is not None:
            (folder / "jxtp.toml").write_text(config)
            arguments = [*arguments, "--config", "jxtp.toml"]
        super().__init__(folder, arguments, BINARY, cwd=folder, env=environment(**variables or {}),
                         stderr=subprocess.PIPE, **popen)

    def await_start(self):
        self.port = super().await_start(PATIENCE).ready["jxtp"]
        return self

    def http(self, method, path, body=None, headers=None, is_described=True):
        """The status, the body and the headers. Each exchange must fit the OpenAPI document."""
        text = body if isinstance(body, (bytes, type(None))) else json.dumps(body).encode()
        api = jxtp.Api(port=self.ready["http"], timeout=PATIENCE)
        response, reply = api.http(method, path, text, headers)
        reply = reply.decode()
        if is_described:
            openapi.check(method, path, body, response, reply)
        is_json = reply and "json" in response.getheader("Content-Type")
        return response.status, jxtp.values.from_json(reply) if is_json else reply, response.headers

    def call(self, method, route, body=None, **query):
        status, reply, _ = self.http(method, f"/api/{route}?{urlencode(query)}", body)
        assert status // 100 == 2, reply
        return reply

    def get(self, route, **query):
        return self.call("GET", route, **query)

    def post(self, route, **body):
        return self.call("POST", route, body)

    def rule(self, action, when=None, limits=None, **then):
        return self.post("rules", when=when or {}, then={"action": action} | then, **limits or {})

    def websocket(self, path, **options):
        url = f"ws://127.0.0.1:{self.ready['http']}{path}"
        self.clients.append(link := websocket.create_connection(url, PATIENCE, **options))
        return link

    def stream(self, **query):
        """Events, from the moment that this returns."""
        link = self.websocket(f"/api/stream?{urlencode(query)}")
        events = (openapi.check_event(link.recv()) for _ in iter(int, 1))
        assert next(events)[0] == "hello"
        return events

    def connect(self, account=None, secret=None, over_websocket=False):
        client = WebSocketClient(self.websocket("/jxtp")) if over_websocket else Client(self.port)
        self.clients.append(client)
        if account:
            default = account if account.startswith("demo") else f"{account}'s secret"
            assert client.auth(account, secret or default)["type"] == "ok"
        return client

    def sql(self, query):
        with closing(sqlite3.connect(self.folder / "jxtp.db")) as database:
            return database.execute(query).fetchall()

    def read_log(self):
        """All that it has logged so far."""
        while select.select([self.process.stderr], [], [], 0)[0] and (
                more := self.process.stderr.read1()):
            self.log += more.decode()
        return self.log

    def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        if not self.process.stderr.closed:
            self.process.send_signal(how)
            self.log += self.process.communicate(timeout=PATIENCE)[1].decode()
        return super().stop(how)


class Client(jxtp.Connection):
    """Holds all that it reads, and each request that is not rejected, against the schema."""

    def __init__(self, port):
        self.lines = jxtp.link.Link("127.0.0.1", port, PATIENCE)
        self.socket = self.lines.socket
        self.greet(self.lines)

    def greet(self, link):
        super().__init__(link)
        self.server_seq = 0
        self.unanswered = {}
        self.hello = self.receive()

    def read_line(self):
        return self.link.read_line()

    def send(self, type, **fields):
        self.write(text := self.encode(type, **fields))
        if "seq" not in fields:
            self.unanswered[self.seq - 1] = text
        return self.seq - 1

    def receive(self, beats=False):
        """The next message, or None once the server has closed."""
        deadline = time.monotonic() + PATIENCE
        while line := self.read_line():
            assert line.endswith(b"}\n") and time.monotonic() < deadline
            message = jxtp.values.from_json(line)
            assert message["seq"] == self.server_seq and isinstance(message["time"], int)
            self.server_seq += 1
            schema.check_from_server(line)
            if (request := self.unanswered.pop(message.get("for"), None)) and "code" not in message:
                schema.check_accepted(request)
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

    def auth(self, account, secret, **fields):
        key = jxtp.client.login_key(secret, self.hello["challenge"])
        self.send("auth", account=account, key=key, **fields)
        return self.receive()


class WebSocketClient(Client):
    def __init__(self, link):
        self.greet(link)

    def close(self):
        self.link.shutdown()

    def write(self, data):
        """Each line is a message. They go in one packet, as they would over TCP."""
        frames = [websocket.ABNF.create_frame(line, websocket.ABNF.OPCODE_TEXT).format()
                  for line in data.splitlines()]
        self.link.sock.sendall(b"".join(frames))

    def read_line(self):
        text = self.link.recv()
        assert isinstance(text, str) and "\n" not in text
        return text and text.encode() + b"\n"
