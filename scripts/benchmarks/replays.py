"""What it costs to have a run again: the lockstep clock, a recording and its playback."""
import json
import select
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import jxtp
from processes import JXTP, MARKET, rate, serving

BYTES_AN_ORDER = 800
FLOW = ("--protocol", "fix", "--instrument", "BENCH", "--price", 1000, "--tick", 1, "--lot", 1)


def lockstep_day() -> tuple[int, float]:
    """The quotes that a Python client gets in six and a half hours of the demo, and the seconds."""
    with jxtp.PrivateExchange("--clock", "lockstep", binary=JXTP) as exchange:
        client = exchange.connect(lockstep=True)
        client.subscribe("AAPL")
        start = time.perf_counter()
        return sum(1 for _ in exchange.run(client, ms=23_400_000)), time.perf_counter() - start


def trade(folder: Path, orders: int, settings: str) -> tuple[float, float]:
    """Orders a second, and the server's peak megabytes."""
    with serving(folder, settings) as server:
        speed = rate("--port", server.ready["fix"], "--orders", orders, *FLOW)
        return speed, server.resident_bytes("VmHWM") / 1e6


def play(log: Path, orders: int) -> tuple[float, float, float]:
    """The seconds until it listens, orders a second, and its peak megabytes."""
    ready, start = log.with_name("play.json"), time.perf_counter()
    # A child of this process would start with this process's peak as its own.
    with subprocess.Popen(["/usr/bin/time", "-f", "%M", JXTP, "play", log, "--any-port",
                           "--ready-file", ready], text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        select.select([process.stdout], [], [])
        waited = time.perf_counter() - start
        speed = rate("--port", json.loads(ready.read_text())["fix"], "--orders", orders, *FLOW)
        errors = process.communicate()[1]
        assert process.returncode == 0, errors
        return waited, speed, int(errors.split()[-1]) * 1024 / 1e6


def main() -> None:
    quotes, seconds = zip(*(lockstep_day() for _ in range(3)))
    print(f"lockstep: {quotes[0]} quotes in {median(seconds):.1f} s", flush=True)
    for megabytes in (100, 1000):
        orders = megabytes * 10**6 // BYTES_AN_ORDER
        with tempfile.TemporaryDirectory() as scratch:
            folder, log = Path(scratch), Path(scratch) / "run.log"
            ratios, extra = [], []
            for run in range(3):
                log.unlink(missing_ok=True)
                plain = trade(folder / f"plain{run}", orders, MARKET)
                kept = trade(folder / f"kept{run}", orders, f'record = "{log}"\n{MARKET}')
                ratios.append(kept[0] / plain[0])
                extra.append(kept[1] - plain[1])
            print(f"record {log.stat().st_size / 1e6:.0f} MB: {median(ratios):.2f} of the orders a "
                  f"second, {median(extra):+.1f} MB beside {plain[1]:.0f}", flush=True)
            waited, speed, peak = play(log, orders)
            print(f"play: listens after {waited:.1f} s, {speed:,.0f} orders a second, "
                  f"{peak:.1f} MB", flush=True)


if __name__ == "__main__":
    main()
