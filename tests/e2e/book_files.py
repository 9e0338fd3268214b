"""A seeded market with a naive book, and its history as each vendor would write it."""
import json
import random
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timezone
from decimal import Decimal

MIDNIGHT = 1_652_745_600 * 10**9  # 2022-05-17
BID, ASK = 1, -1


@dataclass
class Step:
    time: int  # in nanoseconds
    kind: str  # add, reduce, delete, fill or hidden
    order: int
    side: int
    price: int  # in cents
    size: int
    book: dict  # after it: by side, (price, size) best first


def levels_of(orders):
    book = {BID: Counter(), ASK: Counter()}
    for side, price, size in orders.values():
        book[side][price] += size
    return {side: sorted(book[side].items(), reverse=side == BID) for side in book}


def history(seed, count=600):
    dice, orders, steps = random.Random(seed), {}, []
    time = MIDNIGHT + 34_200 * 10**9
    for number in range(1, count + 1):
        time += dice.randint(1, 500) * 10**6
        book, side = levels_of(orders), dice.choice((BID, ASK))
        kind = dice.choice(["add"] * 4 + ["reduce", "delete", "delete", "fill", "hidden"])
        if kind == "add" or not book[side]:
            edge = book[-side][0][0] if book[-side] else 5000
            kind, order, size = "add", number, dice.randint(1, 9) * 10
            price = edge - side * dice.randint(1, 12)
            orders[order] = (side, price, size)
        elif kind == "hidden":
            order, price, size = 0, book[side][0][0], dice.randint(1, 9)
        else:
            best = [key for key in orders if orders[key][:2] == (side, book[side][0][0])]
            order = best[0] if kind == "fill" else dice.choice(list(orders))
            side, price, left = orders[order]
            size = left if kind == "delete" else dice.choice((left, (left + 1) // 2))
            orders[order] = (side, price, left - size)
            if size == left:
                del orders[order]
        steps.append(Step(time, kind, order, side, price, size, levels_of(orders)))
    return steps


def dollars(cents):
    return f"{Decimal(cents).scaleb(-2).normalize():f}"


def iso(time):
    second = datetime.fromtimestamp(time // 10**9, timezone.utc)
    return f"{second:%Y-%m-%dT%H:%M:%S}.{time % 10**9:09}Z"


def text(*rows):
    return "".join(row + "\n" if isinstance(row, str) else ",".join(map(str, row)) + "\n"
                   for row in rows)


def level(book, side, rank, otherwise):
    return book[side][rank] if rank < len(book[side]) else otherwise


def shown(book, depth):
    """As jxtp ticks prints it, after the time."""
    cells = []
    for rank in range(depth):
        pair = [level(book, side, rank, None) for side in (BID, ASK)]
        cells += [dollars(each[0]) if each else "" for each in pair]
        cells += [str(each[1]) if each else "" for each in pair]
    return ",".join(cells)


def size_after(step):
    return dict(step.book[step.side]).get(step.price, 0)


def lobster_messages(steps):
    types = {"add": 1, "reduce": 2, "delete": 3, "fill": 4, "hidden": 5}
    return text(*([Decimal(step.time - MIDNIGHT).scaleb(-9), types[step.kind], step.order,
                   step.size, step.price * 100, step.side] for step in steps))


def lobster_book(steps, depth):
    def cells(book, side, rank):
        price, size = level(book, side, rank, (None, 0))
        return [price * 100 if size else -side * 9999999999, size]
    return text(*([cell for rank in range(depth) for side in (ASK, BID)
                   for cell in cells(step.book, side, rank)] for step in steps))


def mbo_records(steps, is_raw=False):
    """Each with the book after it."""
    book = {BID: [], ASK: []}
    for step in steps:
        for action in {"add": "A", "fill": "TFC", "hidden": "T"}.get(step.kind, "C"):
            book = book if action in "TF" else step.book
            time = step.time if is_raw else iso(step.time)
            yield {"ts_recv": time, "ts_event": time, "rtype": 160, "instrument_id": 9,
                   "action": action, "side": "B" if (step.side == BID) != (action == "T") else "A",
                   "price": step.price * 10**7 if is_raw else f"{step.price / 100:.9f}",
                   "size": step.size, "order_id": 0 if action == "T" else 2**63 + step.order,
                   "flags": 128, "sequence": 7 * step.order}, book


def as_csv(records):
    return text(records[0].keys(), *(record.values() for record in records))


def as_json(records):
    return text(*map(json.dumps, records))


def snapshots(steps, depth, names):
    """`names` makes a column's name of a side, a rank, and whether it is the size."""
    def cells(book):
        for rank in range(depth):
            for side, word in ((BID, "bid"), (ASK, "ask")):
                price, size = level(book, side, rank, (None, ""))
                yield names(word, rank, False), dollars(price) if price else ""
                yield names(word, rank, True), size
    return [{"timestamp": step.time // 1000, **dict(cells(step.book))} for step in steps]
