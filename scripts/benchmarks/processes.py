"""Runs `jxtp serve` and `jxtp bench` for a measurement, and reads what the server uses."""
import json
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jxtp.server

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


class Server(jxtp.server.Server):
    def __init__(self, folder: Path, flags: list[str]) -> None:
        began = time.perf_counter()
        super().__init__(folder, flags, JXTP, cwd=folder, stderr=None)
        self.await_start()
        self.start_seconds = time.perf_counter() - began
        self.pid, self.port = self.process.pid, self.ready["jxtp"]

    def resident_bytes(self, kind: str = "VmRSS") -> int:
        """VmHWM is their peak."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return 1024 * int(status.partition(f"{kind}:")[2].split()[0])

    def processor_seconds(self) -> float:
        threads = Path(f"/proc/{self.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


@contextmanager
def serving(folder: Path, settings: str | None = MARKET) -> Iterator[Server]:
    flags = ["--log-level", "error"]
    folder.mkdir(exist_ok=True)
    if settings:
        (folder / "jxtp.toml").write_text(settings)
        flags += ["--config", "jxtp.toml"]
    server = Server(folder, flags)
    try:
        yield server
    finally:
        server.stop()


class Trader(jxtp.Client):
    """Sets the scene for a measurement, with too many orders to encode and parse one by one."""

    def __init__(self, server: Server, account: str) -> None:
        super().__init__(account, port=server.port, timeout=600)

    def send_all(self, bodies: list[str]) -> None:
        """Returns once all are carried out."""
        stamp = time.time_ns() // 10**6
        bodies = [*bodies, '"type":"request","what":"/account"']
        self.write("".join(f'{{{body},"time":{stamp},"seq":{self.seq + n}}}\n'
                           for n, body in enumerate(bodies)).encode())
        self.seq += len(bodies)
        tail, recv = b"", self.link.socket.recv
        while b'"type":"account"' not in (tail := tail[-20:] + (piece := recv(1 << 20))):
            assert piece and b"REJECTED" not in tail and b'"reject"' not in tail, tail[-300:]

    def place(self, count: int, terms: tuple[str, ...]) -> None:
        for first in range(0, count, 10_000):
            self.send_all(['"type":"order","instrument":"BENCH","mode":"GTC",'
                           + terms[n % len(terms)]
                           for n in range(first, min(count, first + 10_000))])

    def rest(self, count: int) -> None:
        """On 200 levels that the benchmark's orders never reach."""
        self.place(count, tuple(f'"amount":{sign * 100},"price":{1000 - sign * distance}'
                                for distance in range(10, 110) for sign in (1, -1)))

    def cross(self, count: int) -> None:
        """Orders that fill each other."""
        self.place(count, ('"amount":100,"price":1000', '"amount":-100,"price":1000'))
