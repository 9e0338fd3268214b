"""What the test traders share: the switches, the connection and the orders."""

import json
import select
import socket
import sys
import time
from collections import defaultdict, deque
from dataclasses import dataclass, field
from decimal import Decimal

from jxtp.certify import Adapter, Case

ZERO = Decimal(0)
PATIENCE = 1.0  # seconds before we ask what became of a request
RETRY = 0.2  # seconds between attempts to connect

now = time.monotonic
_bugs, _styles = set(), set()


def bug(name):
    return name in _bugs


def style(name):
    return name in _styles


def log(text):
    if style("json_log"):
        print(json.dumps({"level": "info", "time": time.time(), "text": text}), flush=True)
    else:
        print(text, file=sys.stderr, flush=True)


def plain(number):
    return format(number, "f")


def wire_price(price):
    return f"{float(price):.17g}" if bug("float_price") else plain(price)


@dataclass(eq=False)
class Request:
    """An order, a cancel or an amendment that the exchange has not yet decided."""
    kind: str
    amount: Decimal = None
    price: Decimal = None
    id: str = None
    seq: int = -1
    asked: bool = False  # a status request has followed it


@dataclass(eq=False)
class Order:
    """One order at the exchange. Amounts are signed."""
    instrument: str
    amount: Decimal
    price: Decimal = None
    mode: str = "GTC"
    expiration: int = None
    id: str = None
    filled: Decimal = ZERO
    acknowledged: bool = False
    ended: bool = False
    request: Request = None
    ask_at: float = None  # when to ask for its status, while that is in doubt

    @property
    def open(self):
        return not self.ended and abs(self.filled) < abs(self.amount)


@dataclass
class Ticket:
    """One ref: its orders, the current one last, and the instructions that wait their turn."""
    orders: list
    waiting: deque = field(default_factory=deque)

    @property
    def filled(self):
        return sum(order.filled for order in self.orders)


class Link:
    """A connection that comes back by itself. Subclasses add `opened`, `read` and `tick`."""

    def __init__(self):
        self.socket = None
        self.buffer = b""
        self.ready = False  # logged in
        self.logins = 0
        self.connect_at = self.heard = self.spoke = 0
        case = Case.from_environment()
        self.heartbeat, self.account, self.secret = case.heartbeat, case.account, case.secret
        self.address, self.version = (case.host, case.port), case.fix_version
        self.faults = set()  # the kinds that were seen

    def connect(self):
        if now() < self.connect_at or bug("never_reconnects") and self.logins:
            return
        try:
            self.socket = socket.create_connection(self.address, timeout=2)
        except OSError:
            self.connect_at = now() + RETRY
            return
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.heard = now()
        self.opened()

    def close(self, why):
        if not self.socket:
            return
        log(f"disconnected: {why}")
        if self.ready:
            self.faults.add("disconnection")
        self.socket.close()
        self.socket, self.buffer, self.ready = None, b"", False
        self.connect_at = now() + RETRY

    def write(self, data):
        self.spoke = now()
        try:
            if self.socket:
                self.socket.sendall(data)
        except OSError as error:
            self.close(error)

    def receive(self):
        try:
            if not select.select([self.socket], [], [], 0)[0]:
                return
            data = self.socket.recv(1 << 16)
        except OSError as error:
            return self.close(error)
        if not data:
            return self.close("closed by the exchange")
        self.heard = now()
        self.buffer += data
        self.read()

    def stop(self):
        self.close("end of input")


class Trader(Adapter):
    """Orders and positions. Subclasses add a `link`, `transmit` and `ask`."""

    def __init__(self):
        super().__init__()
        self.tickets = {}
        self.orders = {}  # by every id that they have had
        self.positions = defaultdict(Decimal)
        self.prefix = f"{time.time_ns() // 1000:x}"  # an id is good only once, across runs too
        self.count = 0
        self.last_fill = None
        self.corrupted = False

    def new_id(self, order):
        self.count += 1
        name = f"{self.prefix}-{self.count}"
        self.orders[name] = order
        return name

    def book(self, instrument, amount):
        if bug("sells_add"):
            amount = abs(amount)
        if bug("whole_lots"):
            amount = int(amount)
        total = self.positions[instrument] + amount
        if bug("float_position"):
            total = Decimal(repr(float(self.positions[instrument]) + float(amount)))
        self.positions[instrument] = total
        if amount:
            self.last_fill = instrument, amount

    def on_order(self, ref, *terms):
        self.tickets[ref] = Ticket([Order(*terms, ended=self.refuses())])
        self.instruct(do="order", ref=ref)

    def on_amend(self, ref, amount, price):
        self.instruct(do="amend", ref=ref, amount=amount, price=price)

    def on_cancel(self, ref):
        self.instruct(do="cancel", ref=ref)

    def refuses(self):
        return bool(style("refuses_offline") and self.link.logins and not self.link.ready)

    def instruct(self, **line):
        log(f"{line['do']} {line['ref']}")
        if self.refuses() or line["ref"] not in self.tickets:
            return log(f"refused: {line['do']} {line['ref']}")
        if bug("drops_offline_orders") and self.link.logins and not self.link.ready:
            return
        self.tickets[line["ref"]].waiting.append(line)
        self.work(self.tickets[line["ref"]])

    def report(self):
        orders = {}
        for ref, ticket in self.tickets.items():
            order = ticket.orders[-1]
            orders[ref] = {"open": order.open, "filled": plain(ticket.filled)}
            if not style("omits_left"):
                orders[ref]["left"] = plain(order.amount - order.filled if order.open else ZERO)
        return {"positions": {name: plain(amount) for name, amount in self.positions.items()},
                "orders": orders}

    def work(self, ticket):
        """Sends what waits. An order has one request under way at a time."""
        while ticket.waiting and self.link.ready and not ticket.orders[-1].request:
            line, order = ticket.waiting.popleft(), ticket.orders[-1]
            if line["do"] == "renew":
                self.renew(ticket, line)
            elif not order.open:
                log(f"too late to {line['do']} {line['ref']}")
            elif line["do"] == "order":
                self.place(order)
            elif line["do"] == "cancel":
                self.start(order, Request("cancel"))
            elif style("cancel_and_new"):
                ticket.waiting.extendleft([{**line, "do": "renew"}, {**line, "do": "cancel"}])
            else:
                self.start(order, Request("amend", line["amount"] or order.amount,
                                          line["price"] or order.price))

    def renew(self, ticket, line):
        """The second half of an amendment by cancel and new order."""
        old = ticket.orders[-1]
        total = line["amount"] or ticket.filled - old.filled + old.amount
        if not old.open and old.filled != old.amount and abs(total) > abs(ticket.filled):
            ticket.orders.append(Order(old.instrument, total - ticket.filled,
                                       line["price"] or old.price, old.mode, old.expiration))
            self.place(ticket.orders[-1])

    def place(self, order):
        order.id = self.new_id(order)
        self.start(order, Request("order", order.amount, order.price, order.id))

    def start(self, order, request, again=False):
        order.request, request.asked = request, False
        order.ask_at = None if bug("waits_forever") else now() + PATIENCE
        self.transmit(order, request, again)

    def lost(self, order):
        """The exchange has said that it knows nothing of the order's request."""
        if order.request.kind == "order" and style("gives_up"):
            order.ended, order.request, order.ask_at = True, None, None
        elif order.request.kind == "cancel" and bug("forgets_lost_cancel"):
            order.ended, order.request, order.ask_at = True, None, None
        else:
            self.start(order, order.request, again=True)

    def doubt(self, order):
        order.ask_at = now()

    def sockets(self):
        return [self.link.socket] if self.link.socket else []

    def stop(self):
        self.link.stop()

    def poll(self):
        if not self.link.socket:
            self.link.connect()
        if self.link.socket:
            self.link.receive()
        if self.link.socket:
            self.link.tick()
        self.tick()

    def tick(self):
        for ticket in self.tickets.values():
            self.work(ticket)
        for order in dict.fromkeys(self.orders.values()):
            if self.link.ready and order.ask_at is not None and now() >= order.ask_at:
                self.chase(order)
        if (bug("three_faults") and self.last_fill and not self.corrupted
                and self.link.faults >= {"repeat", "gap", "disconnection"}):
            self.corrupted = True
            self.book(*self.last_fill)

    def chase(self, order):
        request = order.request
        unanswered = request and request.kind == "order" and not order.acknowledged
        order.ask_at = now() + PATIENCE
        if unanswered and bug("resends_with_new_id"):
            self.place(order)
        elif unanswered and bug("timeout_means_rejected"):
            order.ended, order.request, order.ask_at = True, None, None
            del self.orders[order.id]
        elif unanswered and style("resends_same_id") and not request.asked:
            # Safe, since the exchange takes an id only once.
            self.transmit(order, request, True)
            request.asked = True
        else:
            if request:
                request.asked = True
            self.ask(order)


def main(make_trader, bugs, styles):
    for switch in sys.argv[1:]:
        if switch not in bugs and switch not in styles:
            print(f"unknown switch {switch}; there are:", *bugs, *styles, file=sys.stderr)
            sys.exit(2)
        (_bugs if switch in bugs else _styles).add(switch)
    make_trader().run()
