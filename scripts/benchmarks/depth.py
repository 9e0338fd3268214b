"""How fast the server replays a recorded book past a client's orders, and in how much memory."""
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from jxtp import Api
from processes import Trader, serving

FILE = "BOOK_2024-03-01_message_10.csv"
SETTINGS = f"""
clock = "manual"
[[instrument]]
symbol = "BOOK"
tick = "0.01"
market = {{ kind = "book", file = "../{FILE}" }}
[[account]]
name = "demo"
secret = "demo"
"""


def messages(count: int) -> Iterator[str]:
    """LOBSTER's, three to a millisecond, in a book of some 2,000 orders on 100 levels."""
    dice = random.Random(1)
    queues: dict[int, list[tuple[int, int]]] = {ticks: [] for ticks in range(-50, 51) if ticks}
    resting = 0
    for number in range(1, count + 1):
        ticks = dice.choice((-1, 1)) * min(1 + int(dice.expovariate(0.1)), 50)
        queue = queues[ticks]
        if not queue or dice.random() > resting / 4000:
            kind, (order, size) = 1, (number, 100 * dice.randint(1, 9))
            queue.append((order, size))
        else:
            kind = 4 if abs(ticks) == 1 else 3
            order, size = queue.pop(0 if kind == 4 else dice.randrange(len(queue)))
        resting += 1 if kind == 1 else -1
        yield (f"{34200 + number / 3000:.9f},{kind},{order},{size},{1_000_000 + 100 * ticks},"
               f"{1 if ticks < 0 else -1}\n")


def replay(folder: Path, count: int) -> tuple[float, float]:
    """Its events a second, and the server's peak megabytes."""
    with serving(folder, settings=SETTINGS) as server:
        api = Api(port=server.ready["http"])
        api.advance(5000)
        trader = Trader(server, "demo")
        trader.send_all([f'"type":"order","instrument":"BOOK","amount":{-1000 * side},"mode":"GTC",'
                         f'"price":{(10_000 + side * ticks) / 100}'
                         for side in (-1, 1) for ticks in range(1, 21)])
        start = time.perf_counter()
        api.advance(count)
        seconds = time.perf_counter() - start
        return (count - 15_000) / seconds, server.resident_bytes("VmHWM") / 1e6


def main() -> None:
    for count in (1_000_000, 10_000_000):
        with tempfile.TemporaryDirectory() as scratch:
            with (Path(scratch) / FILE).open("w") as file:
                file.writelines(messages(count))
            rates, peaks = zip(*(replay(Path(scratch) / str(run), count) for run in range(3)))
            print(f"{count} order events: {median(rates):,.0f} a second, {median(peaks):.1f} MB",
                  flush=True)


if __name__ == "__main__":
    main()
