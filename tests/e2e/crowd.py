"""Many traders on one thread, each remembering what it was told, and the audit of that."""
import json
import selectors
import socket
import sqlite3
from collections import Counter, defaultdict
from contextlib import closing

from fix import FixClient, Message
from harness import now_ms
from jxtp import FixConnection
from jxtp.client import login_key

UPGRADE = ("GET {} HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
           "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n")


def settings_for(accounts):
    """X is the clients' own, and the house moves in Y."""
    return ('[[instrument]]\nsymbol = "X"\ntick = "1"\n[[instrument]]\nsymbol = "Y"\ntick = "1"\n'
            'market = { kind = "walk", price = "100", range = "4", spread = "2", size = "5" }\n'
            + "".join(f'[[account]]\nname = "{name}"\nsecret = "{name}\'s secret"\n'
                      for name in accounts))


def text_frame(payload):
    """With a mask of zeros, which changes nothing."""
    size = len(payload)
    length = bytes([0x80 | size]) if size < 126 else b"\xfe" + size.to_bytes(2, "big")
    return b"\x81" + length + bytes(4) + payload


class Member:
    """One connection after another. Subclasses have greet() and take()."""
    reads = True

    def connect(self, crowd):
        self.socket = socket.create_connection(("127.0.0.1", crowd.server.ready[self.port]))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.setblocking(False)
        self.unread, self.unsent, self.is_connected = b"", b"", True
        if self.reads:
            crowd.selector.register(self.socket, selectors.EVENT_READ, self)
        self.greet()

    def disconnect(self, crowd):
        if self.is_connected and self.reads:
            crowd.selector.unregister(self.socket)
        self.is_connected = False
        self.socket.close()


class Trader(Member):
    def __init__(self, account, dice):
        self.account, self.dice, self.sent = account, dice, 0
        self.accepted, self.cancelled, self.open, self.trades = [], set(), {}, {}

    def greet(self):
        self.is_ready, self.in_flight = False, 0

    def trade(self):
        self.sent += 1
        self.in_flight += 1
        if self.open and self.dice.random() < len(self.open) / 40:
            self.cancel(order := self.dice.choice(list(self.open)), self.open.pop(order))
        else:
            terms = (self.dice.choice("XXXY"), self.dice.choice((-1, 1)) * self.dice.randint(1, 9))
            self.order(f"{self.sent}", *terms, self.dice.randint(98, 102))

    def hear_accepted(self, order, instrument, amount):
        self.accepted.append(order)
        self.open[order] = (instrument, amount)

    def hear_cancelled(self, order):
        assert order not in self.cancelled
        self.cancelled.add(order)

    def hear_trade(self, id, order, amount, price):
        assert id not in self.trades
        self.trades[id] = (order, amount, price)


class JxtpTrader(Trader):
    port = "jxtp"
    hears_all = False  # what happens while it is away, it must ask for

    def greet(self):
        super().greet()
        self.seq = self.server_seq = 0

    def write(self, text):
        self.unsent += text

    def send(self, type, **fields):
        self.write(json.dumps({"type": type, "time": now_ms(), "seq": self.seq} | fields).encode())
        self.seq += 1

    def order(self, id, instrument, amount, price):
        self.send("order", id=id, instrument=instrument, amount=amount, price=price, mode="GTC")

    def cancel(self, order, _terms):
        self.send("cancel", order=order)

    def mark_end(self):
        self.in_flight += 1
        self.send("request", what="/account")

    def cut(self):
        *lines, self.unread = self.unread.split(b"\n")
        return lines

    def take(self):
        for message in map(json.loads, self.cut()):
            assert message["seq"] == self.server_seq
            self.server_seq += 1
            self.in_flight -= "for" in message
            self.hear(message)

    def hear(self, message):
        kind = message.get("value", message["type"])
        if kind == "hello":
            key = login_key(f"{self.account}'s secret", message["challenge"])
            self.send("auth", account=self.account, key=key)
            self.send("subscribe", feed="Y", depth=1)
            self.is_ready, self.in_flight = True, 2
        elif kind == "ACCEPTED":
            self.hear_accepted(message["order"], message["instrument"], message["amount"])
        elif kind == "CANCELLED":
            self.hear_cancelled(message["order"])
        elif kind == "FILLED":
            self.open.pop(message["order"], None)
        elif kind == "trade":
            self.hear_trade(message["id"], message["order"], str(message["amount"]),
                            message["price"])
        else:
            assert message.get("code") in (None, 17), message  # 17: too late to cancel


class WebSocketTrader(JxtpTrader):
    port = "http"

    def greet(self):
        super().greet()
        self.unsent, self.is_upgraded = UPGRADE.format("/jxtp").encode(), False

    def write(self, text):
        self.unsent += text_frame(text)

    def cut(self):
        if not self.is_upgraded:
            if b"\r\n\r\n" not in self.unread:
                return []
            self.unread, self.is_upgraded = self.unread.split(b"\r\n\r\n", 1)[1], True
        texts, data, at = [], self.unread, 0
        while len(data) >= at + 4:
            assert data[at] == 0x81 and data[at + 1] <= 126
            start = at + (4 if data[at + 1] == 126 else 2)
            end = start + (int.from_bytes(data[at + 2:start], "big") or data[at + 1])
            if end > len(data):
                break
            texts.append(data[start:end])
            at = end
        self.unread = data[at:]
        return texts


class FixTrader(Trader, FixConnection):
    """Keeps its session through the server's restarts, and has every gap resent."""
    port = "fix"
    hears_all = True
    version, target = "4.4", "JXTP"
    encode = FixClient.encode

    def __init__(self, account, dice):
        super().__init__(account, dice)
        self.sender, self.seq, self.expected = account, 1, 1

    def greet(self):
        super().greet()
        self.early, self.has_asked = {}, False
        self.send("A", f"98=0|108=0|554={self.account}'s secret")

    def send(self, type, body, **options):
        self.unsent += self.encode(type, body, **options)

    def order(self, id, instrument, amount, price):
        self.send("D", f"11={id}|55={instrument}|54={1 if amount > 0 else 2}|38={abs(amount)}"
                       f"|40=2|44={price}|59=1")

    def cancel(self, order, terms):
        self.send("F", f"11=c{self.sent}|41={order}|55={terms[0]}|54={1 if terms[1] > 0 else 2}")

    def mark_end(self):
        self.in_flight += 1
        self.send("1", "112=end")

    def take(self):
        at = 0
        while 0 <= (end := self.unread.find(b"\x0110=", at)) <= len(self.unread) - 8:
            self.queue(Message(self.unread[at:end + 8]))
            at = end + 8
        self.unread = self.unread[at:]

    def queue(self, message):
        seq = int(message[34])
        assert seq >= self.expected or message[43] == "Y", message
        if message[35] == "A":
            # What the server has not committed it has not acknowledged, so we do not insist on it.
            self.send("4", f"36={self.seq}", seq=self.seq)
        if seq > self.expected and not self.has_asked:
            self.has_asked = True
            self.send("2", f"7={self.expected}|16={seq - 1}")
        self.early[seq] = message
        while message := self.early.pop(self.expected, None):
            self.expected = int(message[36]) if message[35] == "4" else self.expected + 1
            self.hear(message)

    def hear(self, message):
        type, kind = message[35], message[150]
        assert type in "A02489" and kind != "8", message
        self.is_ready |= type == "A"
        self.in_flight -= self.is_ready and (type in "09" or kind in ("0", "4"))
        sign = 1 if message[54] == "1" else -1
        if kind == "0":
            self.hear_accepted(message[11], message[55], sign * int(message[38]))
        elif kind == "4":
            self.hear_cancelled(message[41])
        elif kind == "F":
            self.hear_trade(int(message[17]), message[11], str(sign * int(message[32])),
                            message[31])
            if message[39] == "2":
                self.open.pop(message[11], None)


class Crowd:
    def __init__(self, server, members):
        self.server, self.members, self.selector = server, members, selectors.DefaultSelector()
        for member in members:
            member.connect(self)

    def turn(self, wait):
        """Writes what waits, and takes in what has come."""
        for member in self.members:
            if member.is_connected and member.unsent:
                try:
                    member.unsent = member.unsent[member.socket.send(member.unsent):]
                except BlockingIOError:
                    pass
                except ConnectionError:
                    member.unsent = b""
                    if not member.reads:
                        member.disconnect(self)
        for key, _ in self.selector.select(wait):
            try:
                data = key.fileobj.recv(1 << 16)
            except ConnectionError:
                data = b""
            if data:
                key.data.unread += data
                key.data.take()
            else:
                key.data.disconnect(self)

    def run_until(self, is_done):
        for _ in range(100_000):
            if is_done():
                return
            self.turn(0.01)
        raise AssertionError("it never happened")

    def settle(self, traders):
        """Until each has heard all that has happened. The second round follows the last order."""
        for _ in range(2):
            self.run_until(lambda: all(each.is_ready for each in traders))
            for trader in traders:
                trader.mark_end()
            self.run_until(lambda: all(not each.is_connected or each.in_flight == 0
                                       for each in traders))
        assert all(each.is_connected for each in traders)

    def leave(self):
        for member in self.members:
            member.disconnect(self)
        self.selector.close()


def read_tables(server):
    with closing(sqlite3.connect(server.folder / "jxtp.db", isolation_level=None)) as database:
        database.execute("BEGIN")  # the house may be trading
        return [database.execute(f"SELECT {what} ORDER BY id").fetchall() for what in (
            "id, account, client_id, instrument, amount, price, filled, status, updated_ns "
            "FROM orders",
            "id, account, client_id, instrument, amount, price, order_id, time_ns FROM trades",
            "account, instrument, amount FROM positions")]


def audit(server, traders, have_heard_all=()):
    """The tables must be complete. Returns how many orders and trades they hold."""
    orders, trades, positions = read_tables(server)
    by_name = {(row[1], row[2]): row for row in orders}
    assert len(by_name) == len(orders), "an order is there twice"
    own_trades, fills, held = defaultdict(dict), defaultdict(list), Counter()
    for id, account, order, instrument, amount, price, order_id, time in trades:
        own_trades[account][id] = (order, amount, price)
        fills[order_id].append((id, time, int(amount)))
        held[account, instrument] += int(amount)

    placed = Counter(row[1] for row in orders)
    cancelled = Counter(row[1] for row in orders if row[7] == "CANCELLED")
    for trader in traders:
        places = [by_name[trader.account, order][0] for order in trader.accepted]
        assert places == sorted(set(places)), "orders were acknowledged twice, or out of order"
        assert all(by_name[trader.account, order][7] == "CANCELLED" for order in trader.cancelled)
        assert trader.trades.items() <= own_trades[trader.account].items()
        if trader in have_heard_all:
            assert trader.trades == own_trades[trader.account]
            assert len(places) == placed[trader.account]
            assert len(trader.cancelled) == cancelled[trader.account]

    assert all(int(row[6]) == sum(fill[2] for fill in fills[row[0]]) for row in orders)
    assert {row[:2]: int(row[2]) for row in positions} == dict(held)
    assert sum(amount for (_, instrument), amount in held.items() if instrument == "X") == 0
    assert sum(held.values()) == 0
    check_queues(orders, fills)
    return len(orders), len(trades)


def check_queues(orders, fills):
    """No order trades while an older one waits at its price."""
    ahead = defaultdict(lambda: (0, 0))  # when the older ones were done: a time, and a trade
    for id, _, _, instrument, amount, price, _, status, updated in orders:
        level, own = (instrument, amount.startswith("-"), price), fills[id]
        time, trade = ahead[level]
        assert not own or (own[0][1] >= time and own[0][0] > trade), f"order {id} jumped the queue"
        ahead[level] = (max(time, float("inf") if status == "ACCEPTED" else updated),
                        own[-1][0] if own else trade)
