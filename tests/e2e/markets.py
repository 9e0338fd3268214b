"""What the tests of queues, shocks and auctions share."""
import signal

from harness import MANUAL, OPENING, PLAIN

ACCOUNTS = PLAIN[PLAIN.index("[[account]]"):]
LEVELS = "exchange,symbol,timestamp,local_timestamp,is_snapshot,side,price,amount"


def listing(keys="", tick="1", more=""):
    return f'[[instrument]]\nsymbol = "X"\ntick = "{tick}"\n{keys}\n{ACCOUNTS}\n{more}'


def write_levels(folder, *rows):
    """Each row is a time in ms, and bid, ask, or for a print buy or sell, a price and a size."""
    levels, prints = [LEVELS], ["time,price,size,side"]
    for time, side, price, size in rows:
        micro = (OPENING + time) * 1000
        if side in ("bid", "ask"):
            levels.append(f"x,X,{micro},{micro},false,{side},{price},{size}")
        else:
            prints.append(f"{micro},{price},{size},{side}")
    (folder / "levels.csv").write_text("\n".join(levels) + "\n")
    (folder / "prints.csv").write_text("\n".join(prints) + "\n")
    trades = ', trades_file = "prints.csv"' if len(prints) > 1 else ""
    return f'market = {{ kind = "book", file = "levels.csv"{trades} }}'


def book(server):
    shown = server.get("book", instrument="X")
    return [[(level["p"], level["v"]) for level in shown[side]] for side in ("bids", "asks")]


def fills(server, order):
    return [(trade["price"], abs(trade["amount"])) for trade in server.get("trades", order=order)]


class Stage:
    """A server on a manual clock, which a test can kill and start again, or send back in time."""

    def __init__(self, start, config):
        self.begin = lambda: start(config, *MANUAL)
        self.open()

    def open(self):
        self.server = self.begin()
        self.alice, self.bob = self.server.connect("alice"), self.server.connect("bob")

    def advance(self, ms):
        self.server.post("clock", advance_ms=ms)

    def post(self, route, **body):
        return self.server.post(route, instrument="X", **body)

    def restart(self):
        self.server.stop(signal.SIGKILL)
        self.open()

    def go_back(self, detour=777):
        """Takes a snapshot, lets time pass, and restores it."""
        self.server.post("snapshots", name="now")
        self.advance(detour)
        self.server.post("snapshots/now/restore")
        self.server.call("DELETE", "snapshots/now")

    def status(self, order):
        self.alice.drain()
        return self.alice.request(f"/order/{order}")[0]

    def state(self):
        return self.server.get("book", instrument="X")["state"]


UPSETS = {"nothing": lambda stage: None, "restart": Stage.restart, "snapshot": Stage.go_back}
