"""Places in the queue, and what a halt or the closing hours hold up."""
import signal

import pytest

from harness import MANUAL, PLAIN, pick

WALK = 'market = { kind = "walk", price = "100", range = "0", spread = "2", size = "10" }'
HOURS = 'hours = { open = "09:00", close = "09:31" }'
OVERNIGHT_MS = 23 * 3_600_000 + 45 * 60_000


def with_keys(keys):
    return PLAIN.replace('tick = "0.01"', 'tick = "0.01"\n' + keys)


class Venue:
    """An exchange that can be interrupted in ways that must change nothing."""

    def __init__(self, start, way):
        self.start, self.way = start, way

    def open(self, config=PLAIN):
        self.config = config
        self.server = self.start(config, *MANUAL)

    def interrupt(self):
        if self.way == "restore":
            self.server.post("snapshots", name="saved")
            self.server.post("reset")
            self.server.post("snapshots/saved/restore")
            self.server.call("DELETE", "snapshots/saved")
        elif self.way != "none":
            self.server.stop(signal.SIGKILL if self.way == "crash" else signal.SIGTERM)
            self.open(self.config)

    def put(self, bids=(), asks=()):
        sides = {name: [{"p": price, "v": size} for price, size in levels]
                 for name, levels in (("bids", bids), ("asks", asks))}
        self.server.call("PUT", "book", sides, instrument="X")

    def order(self, account, *terms, **fields):
        assert "code" not in self.server.connect(account).order(*terms, **fields)[0]

    def trades(self):
        trades = self.server.get("trades", account="alice")
        return [(each["order"], each["amount"], int(each["price"])) for each in trades]


@pytest.fixture(params=["none", "restart", "crash", "restore"])
def venue(request, start):
    return Venue(start, request.param)


def test_a_held_house_keeps_its_place_between_clients(venue):
    venue.open()
    venue.order("alice", "first", 2, 100)
    venue.put(bids=[(100, 4), (100, 6)])
    venue.order("alice", "last", 5, 100)
    venue.interrupt()
    venue.order("bob", "b", -13, 100)
    assert venue.trades() == [("first", 2, 100), ("last", 1, 100)]


@pytest.mark.parametrize("halt", [False, True])
def test_a_walking_house_keeps_its_place_until_its_next_step(venue, halt):
    venue.open(with_keys(WALK))
    venue.order("alice", "a", 5, 99)
    if halt:
        venue.server.post("halt", instrument="X")
    venue.interrupt()
    venue.server.post("resume", instrument="X")
    venue.order("bob", "b1", -5, 99)
    assert venue.trades() == []
    venue.server.post("clock", advance_ms=10_000)
    venue.interrupt()
    venue.order("bob", "b2", -5, 99)
    assert venue.trades() == [("a", 5, 99)]


def test_a_resumption_triggers_the_stops_that_the_house_has_passed(venue):
    venue.open()
    venue.order("alice", "passed", 1, None, instructions={"stop_price": 105})
    venue.order("alice", "beyond", 1, None, instructions={"stop_price": 111})
    venue.server.post("halt", instrument="X")
    venue.put(asks=[(110, 10)])
    venue.interrupt()
    assert venue.trades() == []
    venue.server.post("resume", instrument="X")
    assert venue.trades() == [("passed", 1, 110)]


def test_a_resumption_triggers_the_stops_that_a_desk_fill_has_passed(venue):
    venue.open()
    venue.order("bob", "ask", -5, 110)
    venue.order("alice", "stop", 1, None, instructions={"stop_price": 105})
    venue.server.post("halt", instrument="X")
    venue.server.post("desk", action="fill", account="bob", order="ask", amount=1)
    venue.interrupt()
    venue.server.post("resume", instrument="X")
    assert venue.trades() == [("stop", 1, 110)]


def test_levels_that_cross_in_a_halt_trade_at_the_resumption(venue):
    venue.open()
    venue.order("alice", "a", 5, 100)
    venue.server.post("halt", instrument="X")
    venue.put(asks=[(98, 2), (99, 7), (101, 1)])
    venue.interrupt()
    assert venue.trades() == []
    venue.server.post("resume", instrument="X")
    venue.interrupt()
    assert venue.trades() == [("a", 2, 100), ("a", 3, 100)]
    asks = venue.server.get("book", instrument="X")["asks"]
    assert pick(asks, "p", "v") == [(99, 4), (101, 1)]


def test_the_same_holds_for_a_book_that_is_put_outside_the_hours(venue):
    venue.open(with_keys(HOURS))
    venue.order("alice", "a", 5, 100)
    venue.order("alice", "stop", -1, None, instructions={"stop_price": 95})
    venue.server.post("clock", advance_ms=120_000)
    venue.put(bids=[(90, 1)], asks=[(99, 5)])
    venue.interrupt()
    assert venue.trades() == []
    venue.server.post("clock", advance_ms=OVERNIGHT_MS)
    assert venue.trades() == [("a", 5, 100), ("stop", -1, 90)]


def test_a_book_that_was_saved_closed_trades_when_it_is_restored_open(start):
    venue = Venue(start, "none")
    venue.open(with_keys(HOURS))
    venue.order("alice", "a", 5, 100)
    venue.server.post("clock", advance_ms=120_000)
    venue.put(asks=[(99, 5)])
    venue.server.post("snapshots", name="night"), venue.server.post("reset")
    venue.server.post("clock", advance_ms=OVERNIGHT_MS)
    venue.server.post("snapshots/night/restore")
    assert venue.trades() == [("a", 5, 100)]


@pytest.mark.parametrize("halt", [False, True])
def test_a_house_that_is_let_go_trades_with_what_has_come_to_cross_it(venue, halt):
    venue.open(with_keys(WALK))
    venue.put()
    venue.order("alice", "a", 5, 150)
    if halt:
        venue.server.post("halt", instrument="X")
    venue.server.call("DELETE", "book", instrument="X")
    venue.interrupt()
    venue.server.post("resume", instrument="X")
    assert venue.trades() == [("a", 5, 150)]
