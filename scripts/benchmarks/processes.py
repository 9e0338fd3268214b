"""Runs `jxtp serve` and `jxtp bench` for a measurement, and reads what the server uses."""
import hashlib
import hmac
import json
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parents[2] / "build"
JXTP = str(BUILD / "jxtp")

MARKET = """
instrument = [{ symbol = "BENCH", tick = "1" }]
account = [{ name = "demo", secret = "demo", limits.open_orders = 100000000 },
           { name = "maker", secret = "maker", limits.open_orders = 100000000 }]
"""


def figures_of(*command: object) -> Any:
    return json.loads(subprocess.check_output([str(word) for word in command]))


def bench(*flags: object) -> Any:
    return figures_of(JXTP, "bench", "--json", *flags)


def rate(*flags: object) -> float:
    return float(bench(*flags)["orders_per_second"])


@dataclass
class Server:
    pid: int
    port: int
    http_port: int
    start_seconds: float

    def resident_bytes(self, kind: str = "VmRSS") -> int:
        """VmHWM is their peak."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return 1024 * int(status.partition(f"{kind}:")[2].split()[0])

    def processor_seconds(self) -> float:
        threads = Path(f"/proc/{self.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


@contextmanager
def serving(folder: Path, settings: str | None = MARKET) -> Iterator[Server]:
    command = [JXTP, "serve", "--any-port", "--ready-file", "ready.json", "--log-level", "error"]
    folder.mkdir(exist_ok=True)
    if settings:
        (folder / "jxtp.toml").write_text(settings)
        command += ["--config", "jxtp.toml"]
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout and process.stdout.readline(), "the server did not start"
            took = time.perf_counter() - began
            ports = json.loads((folder / "ready.json").read_text())
            yield Server(process.pid, ports["jxtp"], ports["http"], took)
        finally:
            process.terminate()


class Trader:
    """Sets the scene for a measurement."""

    def __init__(self, server: Server, account: str) -> None:
        self.link = socket.create_connection(("127.0.0.1", server.port))
        self.seq = 0
        with self.link.makefile("rb") as lines:
            challenge = str(json.loads(lines.readline())["challenge"])
        key = hmac.new(account.encode(), challenge.encode(), hashlib.sha256).hexdigest()
        self.send([f'"type":"auth","account":"{account}","key":"{key}"'])

    def send(self, bodies: list[str]) -> None:
        """Returns once all are carried out."""
        stamp = time.time_ns() // 10**6
        bodies = [*bodies, '"type":"request","what":"/account"']
        self.link.sendall("".join(f'{{{body},"time":{stamp},"seq":{self.seq + n}}}\n'
                                  for n, body in enumerate(bodies)).encode())
        self.seq += len(bodies)
        tail = b""
        while b'"type":"account"' not in (tail := tail[-20:] + (piece := self.link.recv(1 << 20))):
            assert piece and b"REJECTED" not in tail and b'"reject"' not in tail, tail[-300:]

    def place(self, count: int, terms: tuple[str, ...]) -> None:
        for first in range(0, count, 10_000):
            self.send([f'"type":"order","instrument":"BENCH","mode":"GTC",{terms[n % len(terms)]}'
                       for n in range(first, min(count, first + 10_000))])

    def rest(self, count: int) -> None:
        """On 200 levels that the benchmark's orders never reach."""
        self.place(count, tuple(f'"amount":{sign * 100},"price":{1000 - sign * distance}'
                                for distance in range(10, 110) for sign in (1, -1)))

    def cross(self, count: int) -> None:
        """Orders that fill each other."""
        self.place(count, ('"amount":100,"price":1000', '"amount":-100,"price":1000'))
