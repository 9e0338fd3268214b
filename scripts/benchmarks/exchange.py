"""The exchange's speed and size, as medians of ratios between runs that follow each other."""
import resource
import shutil
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import ordermatch
from processes import BUILD, Trader, bench, figures_of, rate, serving

ROUNDS = 3
MILLION = 1_000_000


def show(name: str, values: Iterable[float], unit: str, **bases: Iterable[float]) -> None:
    ours = list(values)
    line = f"{name:44} {median(ours):9,.{0 if median(ours) >= 100 else 1}f} {unit}"
    for base_name, base_values in bases.items():
        base = list(base_values)
        ratio = median(mine / other for mine, other in zip(ours, base))
        line += f", {ratio:.2f} x {base_name.replace('_', ' ')} ({median(base):,.1f})"
    print(line, flush=True)


def throughput(_: Path) -> None:
    peer, *ours = zip(*((ordermatch.bench("--orders", 100_000)["orders_per_second"],
                         rate("--orders", 2 * MILLION),
                         rate("--orders", 2 * MILLION, "--protocol", "fix"))
                        for _ in range(ROUNDS)))
    for name, rates in zip(("JXTP", "FIX 4.2"), ours):
        show(f"{name}, 256 in flight", rates, "a second", ordermatch=peer)


def round_trip(_: Path) -> None:
    lone = ("--orders", 20_000, "--window", 1)
    runs = [(ordermatch.bench(*lone), figures_of(BUILD / "tests/floor_bench"), bench(*lone),
             bench(*lone, "--protocol", "fix")) for _ in range(3 * ROUNDS)]
    for rank in ("p50", "p99"):
        peer, floor, *ours = zip(*([each["latency_us"][rank] for each in run] for run in runs))
        for name, times in zip(("JXTP", "FIX 4.2"), ours):
            show(f"{name}, round trip {rank}", times, "us", ordermatch=peer, the_floor=floor)


def crowds(_: Path) -> None:
    cases: dict[str, tuple[object, ...]] = {
        "100 connections, 256 in flight on each": ("--connections", 100),
        "100 connections, 16 in flight on each": ("--connections", 100, "--window", 16),
        "1,000 subscribers, each with the final quote": ("--subscribers", 1000),
        "--sync full": ("--sync", "full")}
    alone, *others = zip(*([rate("--orders", MILLION, *flags) for flags in ((), *cases.values())]
                           for _ in range(ROUNDS)))
    for name, rates in zip(cases, others):
        show(name, rates, "a second", one_connection=alone)
    lone = ("--orders", 3000, "--window", 1)
    normal, full = zip(*([bench(*lone, "--sync", sync)["latency_us"]["p50"]
                          for sync in ("normal", "full")] for _ in range(ROUNDS)))
    show("--sync full, round trip p50", full, "us", normal=normal)


def funded(_: Path) -> None:
    for name, protocol in (("JXTP", "jxtp"), ("FIX 4.2", "fix")):
        flags = ("--orders", MILLION, "--protocol", protocol)
        plain, ours = zip(*((rate(*flags), rate(*flags, "--funded")) for _ in range(9)))
        show(f"{name}, a funded account with fees", ours, "a second", without=plain)


def resting(folder: Path) -> None:
    def rate_beside(count: int) -> float:
        with serving(folder / "resting") as server:
            Trader(server, "maker").rest(count)
            result = rate("--port", server.port, "--price", 1000)
        shutil.rmtree(folder / "resting")
        return result

    few, many = zip(*((rate_beside(MILLION // 10), rate_beside(MILLION)) for _ in range(ROUNDS)))
    show("1 million resting orders", many, "a second", a_tenth=few)


def history(folder: Path) -> None:
    folders = [folder / "short", folder / "long"]
    for each, count in zip(folders, (MILLION, 10 * MILLION)):
        with serving(each) as server:
            for _ in range(count // MILLION):
                rate("--port", server.port, "--price", 1000, "--orders", MILLION)
                with Trader(server, "demo") as trader:
                    trader.send_all(['"type":"cancel_all"'])
            Trader(server, "maker").rest(10_000)

    def start_ms(each: Path) -> float:
        with serving(each) as server:
            return 1000 * server.start_seconds

    def rate_after(each: Path) -> float:
        with serving(each) as server:
            return rate("--port", server.port, "--price", 1000)

    short, long = zip(*(map(start_ms, folders) for _ in range(3 * ROUNDS)))
    show("start-up after 10 million orders", long, "ms", a_tenth=short)
    short, long = zip(*(map(rate_after, folders) for _ in range(ROUNDS)))
    show("after 10 million orders", long, "a second", a_tenth=short)


def memory(folder: Path) -> None:
    # The first million fill the caches, and the tables of ids grow by doubling, as this does.
    for name, place in (("open", Trader.rest), ("finished", Trader.cross)):
        with serving(folder / name) as server:
            place(trader := Trader(server, "maker"), MILLION)
            before = server.resident_bytes()
            place(trader, MILLION)
            growth = server.resident_bytes() - before
            show(f"memory for each {name} order", [growth / MILLION], "B")
    with serving(folder / "idle", settings=None) as server, ExitStack() as links:
        time.sleep(1)
        used = server.processor_seconds()
        time.sleep(10)
        show("idle demo", [(server.processor_seconds() - used) * 1000 / 10], "ms of CPU a second")
        show("idle demo", [(before := server.resident_bytes()) / 1e6], "MB")
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        for _ in range(10_000):
            links.enter_context(socket.create_connection(("127.0.0.1", server.port))).recv(1000)
        time.sleep(2)
        show("memory for each of 10,000 idle connections",
             [(server.resident_bytes() - before) / 10_000], "B")


PARTS: dict[str, Callable[[Path], None]] = {
    part.__name__: part
    for part in (throughput, round_trip, crowds, funded, resting, history, memory)}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        PARTS[sys.argv[1]](Path(scratch))
