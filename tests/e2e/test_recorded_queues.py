"""Clients' places behind a recorded book, against a naive model."""
import random
from collections import defaultdict

import pytest

from harness import OPENING, SEED, pick
from markets import UPSETS, Stage, book, fills, listing, write_levels

START = (0, "bid", 100, 300), (0, "ask", 101, 500)
MBO = "ts_event,action,side,price,size,order_id,flags"


@pytest.fixture
def levels(start, tmp_path):
    return lambda *rows: Stage(start, listing(write_levels(tmp_path, *START, *rows)))


@pytest.mark.parametrize("upset", UPSETS)
def test_the_manuals_example(levels, upset):
    stage = levels((1, "bid", 100, 500), (2, "sell", 100, 100), (2, "bid", 100, 400),
                   (3, "bid", 100, 150), (4, "sell", 100, 170), (4, "bid", 100, 0),
                   (5, "sell", 99, 100))
    stage.alice.order("a", 50, 100)
    seen = []
    for _ in range(5):
        stage.advance(1), UPSETS[upset](stage)
        seen.append((stage.status("a").get("ahead"), stage.status("a")["filled"]))
    assert seen == [(300, 0), (200, 0), (150, 0), (0, 20), (None, 50)]
    assert fills(stage.server, "a") == [("100", 20), ("100", 30)]


@pytest.mark.parametrize("upset", UPSETS)
def test_what_is_taken_stays_gone(levels, upset):
    stage = levels((1, "ask", 101, 500), (2, "ask", 101, 600), (3, "ask", 101, 0),
                   (4, "ask", 101, 500))
    stage.alice.order("a", 500, 101, "IOC")
    seen = []
    for _ in range(4):
        stage.advance(1), UPSETS[upset](stage)
        seen.append(book(stage.server)[1])
    assert seen == [[], [(101, 100)], [], [(101, 500)]]
    stage.server.post("reset")
    assert book(stage.server) == [[(100, 300)], [(101, 500)]]


def recorded(start, folder, header, *rows, keys=""):
    """Each row begins with its time in ms."""
    lines = [f"{OPENING + time},{rest}" for time, rest in rows]
    (folder / "rows.csv").write_text("\n".join([header, *lines]) + "\n")
    return Stage(start, listing(f'market = {{ kind = "book", file = "rows.csv"{keys} }}'))


def place(stage, order="a"):
    return stage.status(order).get("ahead"), stage.status(order)["filled"]


@pytest.mark.parametrize("upset", UPSETS)
def test_a_level_that_leaves_the_view_keeps_its_queue_and_its_takings(start, tmp_path, upset):
    (tmp_path / "prints.csv").write_text(f"time,price,size,side\n{OPENING + 2},100,40,sell\n")
    stage = recorded(start, tmp_path, "time,bid,ask,bid_size,ask_size", (0, "100,104,300,500"),
                     (1, "101,103,1,1"), (3, "100,104,280,600"), (4, "101,103,1,1"),
                     (5, "99,105,7,7"), (6, "100,104,300,500"), keys=', trades_file = "prints.csv"')
    stage.alice.order("a", 50, 100), stage.bob.order("b", 500, 104, "IOC")
    seen = []
    for _ in range(6):
        stage.advance(1), UPSETS[upset](stage)
        seen.append((*place(stage), book(stage.server)[1]))
    assert seen == [(300, 0, [(103, 1)]), (260, 0, [(103, 1)]), (260, 0, [(104, 100)]),
                    (260, 0, [(103, 1)]), (0, 0, [(105, 7)]), (0, 0, [(104, 500)])]


def test_lobsters_orders_that_left_the_view_are_still_ahead(start, tmp_path):
    (tmp_path / "X_message_1.csv").write_text(
        "34200.000,1,1,300,1000000,1\n34200.001,1,2,5,1010000,1\n34200.002,3,2,5,1010000,1\n"
        "34200.003,4,1,100,1000000,1\n")
    (tmp_path / "X_orderbook_1.csv").write_text("".join(
        f"1050000,9,{bid}\n" for bid in ("1000000,300", "1010000,5", "1000000,300", "1000000,200")))
    stage = Stage(start, listing('market = { kind = "book", file = "X_message_1.csv" }'))
    stage.alice.order("a", 50, 100), stage.advance(3)
    assert place(stage) == (200, 0)


def test_a_vendors_snapshot_of_orders_keeps_places_and_takings(start, tmp_path):
    stage = recorded(start, tmp_path, MBO, (0, "A,B,100,300,1,0"), (0, "A,A,101,500,2,0"),
                     (2, "A,B,100,70,3,0"), (5, "R,N,,0,0,32"), (5, "A,B,100,300,1,32"),
                     (5, "A,B,100,70,3,32"), (5, "A,A,101,500,2,32"), (6, "A,B,99,1,4,0"))
    stage.alice.order("a", 50, 100), stage.bob.order("b", 400, 101, "IOC"), stage.advance(6)
    assert (place(stage), book(stage.server)) == ((300, 0), [[(100, 420), (99, 1)], [(101, 100)]])


@pytest.mark.parametrize("upset", UPSETS)
def test_places_and_takings_keep_their_shares_through_a_thinner_market(levels, upset):
    stage = levels((1, "bid", 100, 500))
    stage.alice.order("a", 50, 100), stage.bob.order("b", 200, 101, "IOC"), stage.advance(1)
    stage.post("shock", move=0, over_ms=300, liquidity="0.1"), UPSETS[upset](stage)
    assert (place(stage), book(stage.server)) == ((30, 0), [[(100, 100)], [(101, 30)]])
    stage.advance(300)
    assert (place(stage), book(stage.server)) == ((300, 0), [[(100, 550)], [(101, 300)]])


def test_a_print_off_the_lot_counts_as_the_nearest(levels):
    stage = levels((1, "sell", 99, "0.9"), (2, "sell", 99, "0.4"), (3, "sell", 99, "1.6"),
                   (4, "bid", 100, "0.2"))
    stage.alice.order("a", 50, 100), stage.advance(4)
    assert place(stage) == (1, 3)
    assert "line 4 has a size off the lot" in stage.server.read_log()


def test_a_halt_keeps_places_and_fills_nobody(levels):
    stage = levels((1, "bid", 100, 500), (5, "sell", 99, 900), (6, "bid", 100, 250),
                   (7, "bid", 100, 700))
    stage.alice.order("a", 50, 100), stage.bob.order("b", 200, 101, "IOC")
    stage.advance(1), stage.post("halt"), stage.advance(5), stage.restart()
    assert (stage.status("a")["ahead"], book(stage.server)) == (300, [[(100, 550)], [(101, 300)]])
    stage.post("resume"), stage.advance(1)
    assert (stage.status("a")["ahead"], book(stage.server)) == (250, [[(100, 750)], [(101, 300)]])


def test_a_print_reaches_an_icebergs_hidden_part_and_sets_off_a_stop(levels):
    stage = levels((1, "sell", "99.5", 25))
    stage.alice.order("a", 40, 100, instructions={"display_amount": 10})
    stage.bob.order("b", -5, None, instructions={"stop_price": 100})
    stage.advance(1)
    assert fills(stage.server, "a") == [("100", 10), ("100", 10), ("100", 5)]
    assert fills(stage.server, "b") == [("100", 5)]


def test_ahead_in_other_markets(start):
    stage = Stage(start, listing('market = { kind = "walk", price = "100", range = "0" }'))
    price, size = book(stage.server)[0][0]
    stage.bob.order("b", 9, price, instructions={"display_amount": 2})
    stage.alice.order("a", 1, price), stage.alice.order("last", 1, price)
    assert stage.status("a")["ahead"] == size + 2
    stage.advance(500)
    assert [stage.status(each)["ahead"] for each in ("a", "last")] == [2, 3]
    assert pick(stage.server.get("orders", order="last"), "ahead") == [(3,)]


class Model:
    """Each queue is a list of [id, size]. A client's id is text."""

    def __init__(self, dice):
        self.dice, self.queues, self.recorded = dice, defaultdict(list), {}
        self.filled, self.ids = defaultdict(int), iter(range(1, 10**6))

    def entry(self, id):
        return next(((place, each) for place, queue in self.queues.items() for each in queue
                     if each[0] == id), (None, None))

    def best_first(self, side):
        return [(price, each) for (own, price), queue in sorted(
            self.queues.items(), key=lambda item: -side * item[0][1]) if own == side
            for each in queue if each[1]]

    def trade(self, entry, size):
        size = min(size, entry[1])
        entry[1] -= size
        self.filled[entry[0]] += size
        return size

    def arrive(self, id, side, price, size):
        for at, each in self.best_first(-side):
            if (price - at) * side >= 0:
                traded = self.trade(each, size)
                self.filled[id] += traded
                size -= traded
        self.queues[side, price].append([id, size])

    def message(self):
        """Makes up LOBSTER's next one, and plays it."""
        if len(self.recorded) < 8 or self.dice.random() < 0.4:
            id, side, size = next(self.ids), self.dice.choice([1, -1]), self.dice.randint(1, 9)
            price = 100 - side * self.dice.randint(1, 3)
            self.recorded[id] = side, price, size
            self.arrive(id, side, price, size)
            return 1, id, size, price * 10_000, side
        id = self.dice.choice(list(self.recorded))
        side, price, left = self.recorded.pop(id)
        kind, size = self.dice.choice([2, 4]), self.dice.randint(1, left)
        if size < left:
            self.recorded[id] = side, price, left - size
        if kind == 4:
            self.execute(id, side, price, size)
        own = self.entry(id)[1]
        own[1] = max(own[1] - size, 0)
        return 3 if kind == 2 and size == left else kind, id, size, price * 10_000, side

    def execute(self, id, side, price, size):
        is_reached = not self.entry(id)[1][1]
        for at, each in self.best_first(side):
            is_reached = is_reached or each[0] == id
            if (at - price) * side >= 0 and isinstance(each[0], str):
                size -= self.trade(each, size)
            elif at == price and is_reached:
                size -= min(size, each[1])

    def place_of(self, id):
        place, own = self.entry(id)
        queue = self.queues[place]
        ahead = sum(each[1] for each in queue[:queue.index(own)])
        return self.filled[id], ahead if own[1] else None


@pytest.mark.parametrize("upset", UPSETS)
def test_places_among_recorded_orders_agree_with_a_model(start, tmp_path, upset):
    dice = random.Random(SEED)
    model, rows, script, orders = Model(dice), [], [], []
    for _ in range(40):
        count = dice.randint(1, 25)
        for _ in range(count):
            rows.append(f"{34200 + len(rows) / 1000:.3f}," + ",".join(map(str, model.message())))
        side, id = dice.choice([1, -1]), f"o{len(orders)}"
        order = id, side, 100 - side * dice.randint(-1, 3), dice.randint(1, 12)
        model.arrive(*order), orders.append(id)
        script.append((len(rows) - 1, order, [model.place_of(each) for each in orders[-8:]]))
    (tmp_path / "X_2012-06-21_message_5.csv").write_text("\n".join(rows) + "\n")
    stage = Stage(start, listing('market = { kind = "book", file = "X_2012-06-21_message_5.csv" }'))
    now = 0
    for step, (time, (id, side, price, size), expected) in enumerate(script):
        stage.advance(time - now)
        now = time
        stage.alice.order(id, side * size, price)
        if step % 4 == 0:
            UPSETS[upset](stage)
        statuses = map(stage.status, orders[:step + 1][-8:])
        assert [(abs(each["filled"]), each.get("ahead")) for each in statuses] == expected, step


def test_a_restart_in_the_first_second_plays_no_row_again(start, tmp_path):
    stage = Stage(start, listing(write_levels(
        tmp_path, (0, "bid", 90, 5), (0, "ask", 95, 5), (100, "ask", 95, 0), (100, "ask", 101, 5))))
    stage.advance(200), stage.alice.order("a", 1, 96), stage.restart(), stage.advance(1)
    assert (fills(stage.server, "a"), book(stage.server)) == ([], [[(96, 1), (90, 5)], [(101, 5)]])
