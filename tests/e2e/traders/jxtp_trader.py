"""A JXTP client for `jxtp certify`: python3 jxtp_trader.py [SWITCH...]

It is correct unless a switch names a bug. Amounts come from trades, each counted once. After a gap
or a new login it fetches the trades that it may have missed, and its orders' statuses.
"""

import hmac
import json
import time
from decimal import Decimal

from adapter import PATIENCE, Link, Trader, bug, log, main, now, plain, style, wire_price

BUGS = {
    "counts_repeats": "a trade that is sent twice is counted twice",
    "recounts_history": "trades that are fetched in a recovery are counted again",
    "sells_add": "a sale is added to the position like a purchase",
    "float_position": "the position is summed in binary floating point",
    "whole_lots": "the position loses the fraction of each fill",
    "ignores_busts": "a trade against its order's side, as of a bust or correction, is dropped",
    "drops_late_fills": "a fill of an order that is already cancelled is dropped",
    "drops_early_fills": "a fill that comes before the acknowledgement is dropped",
    "dedupes_by_terms": "a fill with the last one's order, amount and price is taken for a repeat",
    "ioc_stays_open": "the rest of a partly filled IOC order is believed to be working",
    "ioc_assumed_full": "any trade of an IOC order is booked as its whole amount",
    "ignores_rejection": "a rejected order is believed to be working",
    "ignores_unsolicited_cancel": "a cancel that it did not ask for is ignored",
    "ignores_expiry": "an expired order is believed to be working",
    "ignores_restatement": "a new amount that it did not ask for is ignored",
    "cancel_is_final": "an order counts as cancelled once the cancel is sent",
    "amend_is_final": "an order has its new amount once the amendment is sent",
    "refusal_ends_order": "a refused cancel or amendment is taken for the order's rejection",
    "late_ack_reopens": "an acknowledgement that comes after the order's end opens it again",
    "waits_forever": "it never asks about a request that gets no answer",
    "resends_with_new_id": "an order with a slow acknowledgement is sent again under a new id",
    "timeout_means_rejected": "an order with a slow acknowledgement is written off",
    "forgets_lost_cancel": "a cancel that never arrived counts as done",
    "drops_offline_orders": "instructions given while disconnected are noted, but never sent",
    "ignores_gaps": "a gap in seq starts no recovery",
    "no_catch_up": "it does not ask what happened while it was disconnected",
    "catches_up_from_newest": "recovery asks only for trades after the newest that it has seen",
    "no_status_refresh": "recovery fetches trades, but not the orders' statuses",
    "never_reconnects": "it stays away after a disconnection",
    "ignores_silence": "it keeps a connection on which even the beats have stopped",
    "ids_restart": "order ids start over at each login",
    "repeats_seq": "a cancel has the seq of the message before it",
    "time_in_seconds": "time is sent in seconds",
    "float_price": "prices are sent with binary floating point's error, so off the tick",
    "no_reassembly": "a read that ends within a message crashes it",
    "one_message_per_read": "of the messages in one read, only the first is handled",
    "crashes_on_garbage": "a line that is not JSON crashes it",
    "three_faults": "after a repeat, a gap and a disconnection, the last fill is counted again",
}

STYLES = {
    "cancel_and_new": "amends by a cancel and a new order",
    "resends_same_id": "sends an unanswered order again under the same id",
    "gives_up": "gives up a lost order instead of sending it again",
    "reconnects_on_gap": "reconnects on any gap",
    "refuses_offline": "refuses instructions while disconnected",
    "omits_left": "reports no `left`",
    "json_log": "prints its log as JSON lines on standard output",
}

UNKNOWN_ORDER, USED_ID = 8, 9


class JxtpLink(Link):
    def __init__(self, trader):
        super().__init__()
        self.trader = trader

    def opened(self):
        self.next_out = self.next_in = 0
        self.last_in = None
        self.opened_at = now()

    def send(self, kind, **fields):
        if kind == "cancel" and bug("repeats_seq"):
            self.next_out -= 1
        seq, self.next_out = self.next_out, self.next_out + 1
        stamp = int(time.time() * (1 if bug("time_in_seconds") else 1000))
        message = {"type": kind, **fields, "time": stamp, "seq": seq}
        message = {key: value for key, value in message.items() if value is not None}
        self.write(json.dumps(message).encode() + b"\n")
        return seq

    def read(self):
        *lines, self.buffer = self.buffer.split(b"\n")
        if self.buffer and bug("no_reassembly"):
            json.loads(self.buffer)
        for line in lines[:1] if bug("one_message_per_read") else lines:
            try:
                message = json.loads(line, parse_float=Decimal)
                seq = message["seq"]
            except (ValueError, KeyError, TypeError):
                if bug("crashes_on_garbage"):
                    raise
                log("a garbled message")  # the next one shows the gap
                continue
            if self.socket:
                self.handle(seq, message)

    def handle(self, seq, message):
        if seq == self.last_in:
            self.faults.add("repeat")
        self.last_in = seq
        if seq < self.next_in and not bug("counts_repeats"):
            return  # a repeat, or so late that the recovery from its gap covers it
        if seq > self.next_in and self.ready:
            self.faults.add("gap")
            if style("reconnects_on_gap"):
                return self.close("a gap")
            if not bug("ignores_gaps"):
                self.trader.recover()
        self.next_in = max(self.next_in, seq + 1)
        if self.ready:
            self.trader.handle(message)
        elif message["type"] == "hello" and not self.next_out:
            key = hmac.new(self.secret.encode(), str(message["challenge"]).encode(), "sha256")
            self.send("auth", account=self.account, key=key.hexdigest())
        elif message["type"] == "ok":
            self.ready = True
            self.logins += 1
            self.trader.logged_in()
        elif message["type"] == "reject":
            self.close(f"login refused: {message.get('reason')}")

    def tick(self):
        if not self.ready and now() - self.opened_at > 2:
            self.close("no login")
        elif now() - self.heard > 3 and not bug("ignores_silence"):
            self.close("no beats")  # the server sends one every second
        elif self.ready and now() - self.spoke >= self.heartbeat:
            self.send("beat")


class JxtpTrader(Trader):
    def __init__(self):
        super().__init__()
        self.link = JxtpLink(self)
        self.sent = {}  # by seq: the order and the request, or None for a question about it
        self.trades = set()
        self.told = set()  # the trades that came unasked
        self.last_terms = None
        self.complete_to = 0  # no trade up to this id is missing
        self.fetch_at = None  # when to ask for trades, while some may be missing
        self.fetches = set()  # the seq of each request for them
        self.fetch = self.rows = None  # the one that counts, and how many rows it still owes

    def logged_in(self):
        log("logged in")
        self.sent, self.fetches = {}, set()
        for order in self.orders.values():
            if order.request:
                order.request.seq = -1
        if bug("ids_restart"):
            self.count = 0
        if self.link.logins > 1 and not bug("no_catch_up"):
            self.recover()

    def recover(self):
        self.fetch_at, self.fetch = now(), None
        for order in self.orders.values():
            if not order.ended and not bug("no_status_refresh"):
                self.doubt(order)

    def tick(self):
        if self.link.ready and self.fetch_at is not None and now() >= self.fetch_at:
            after = self.complete_to
            if bug("catches_up_from_newest"):
                after = max(self.trades, default=0)
            self.fetch_at = now() + PATIENCE
            self.fetch = self.link.send("request", what=f"/trades?after={after}&limit=100000")
            self.fetches.add(self.fetch)
            self.rows = None
        super().tick()

    def transmit(self, order, request, again):
        if request.kind == "amend" and abs(request.amount) <= abs(order.filled):
            request.kind = "cancel"  # nothing more is wanted, and an amendment cannot say that
        price = request.price and wire_price(request.price)
        if request.kind == "order":
            seq = self.link.send("order", id=order.id, instrument=order.instrument, price=price,
                                 amount=plain(order.amount), mode=order.mode,
                                 expiration=order.expiration)
        elif request.kind == "cancel":
            seq = self.link.send("cancel", order=order.id)
            if bug("cancel_is_final"):
                order.ended = True
        else:
            seq = self.link.send("amend", order=order.id, amount=plain(request.amount), price=price)
            if bug("amend_is_final"):
                order.amount = request.amount
        request.seq = seq
        self.sent[seq] = order, request

    def ask(self, order):
        self.sent[self.link.send("request", what=f"/order/{order.id}")] = order, None

    def handle(self, message):
        kind, seq = message["type"], message.get("for")
        if seq in self.fetches:
            return self.on_history(message)
        order, request = self.sent.pop(seq, (None, None))
        if order and not request:
            return self.on_answer(order, message)
        if request and request is order.request:
            self.on_reply(order, request, message)
        if kind == "trade":
            if message["id"] in self.told:
                self.link.faults.add("repeat")
            self.told.add(message["id"])
            self.on_trade(message, again=bug("counts_repeats"))
        elif kind == "status" and message.get("order") in self.orders:
            self.on_status(self.orders[message["order"]], message)

    def on_history(self, message):
        current = message["for"] == self.fetch
        if message["type"] == "trade":
            self.on_trade(message, again=bug("recounts_history"))
            if current and self.rows:
                self.rows -= 1
                self.complete_to = message["id"]
        elif message["type"] == "ok" and current and self.rows is None:
            self.rows = message["count"]
        if current and self.rows == 0:
            self.fetch_at = self.fetch = None

    def on_reply(self, order, request, message):
        if message.get("code") == USED_ID and not bug("ids_restart"):
            return self.doubt(order)  # so the first copy did arrive
        order.request = None
        if order.ask_at is not None and order.ask_at > now() and not request.asked:
            order.ask_at = None
        if message["type"] == "reject":
            if request.kind == "order" or bug("refusal_ends_order"):
                order.ended = True
        elif request.kind == "cancel":
            order.ended = True
        elif request.kind == "amend":
            order.amount, order.price = request.amount, request.price
        elif message["type"] == "trade":
            # This one trade is all that an IOC or FOK order gets.
            order.acknowledged = True
            order.ended = not bug("ioc_stays_open")

    def on_answer(self, order, message):
        """Requests are served in order, so this tells what became of any earlier one."""
        request = order.request
        if message["type"] == "status":
            self.on_status(order, message, asked=True)
        elif message.get("code") != UNKNOWN_ORDER:
            return
        elif not request or request.kind != "order":
            order.ended = True
        if not request:
            order.ask_at = None
        elif request.seq > message["for"] or message.get("pending"):
            pass
        elif request.kind == "order" and message["type"] == "reject" and not order.ended:
            self.lost(order)
        elif (request.kind == "order" or order.ended or message["value"] != "ACCEPTED"
              or (request.amount, request.price) == (order.amount, order.price)):
            order.request = order.ask_at = None
        else:
            self.lost(order)

    def on_status(self, order, message, asked=False):
        value, reason = message["value"], message.get("reason")
        if value == "REJECTED":
            if message.get("code") != USED_ID and not bug("ignores_rejection"):
                order.ended = True
            return
        order.acknowledged = True
        if value == "CANCELLED":
            if reason == "expired" and bug("ignores_expiry"):
                return
            if reason not in ("requested", "expired") and bug("ignores_unsolicited_cancel"):
                return
            order.ended = True
        elif value == "ACCEPTED" and bug("late_ack_reopens"):
            order.ended = False
        amount = Decimal(message.get("amount", order.amount))
        price = Decimal(message["price"]) if "price" in message else order.price
        if (amount, price) != (order.amount, order.price) and not bug("ignores_restatement"):
            order.amount, order.price = amount, price
            if not asked:
                self.doubt(order)  # statuses can overtake each other

    def on_trade(self, message, again):
        if message["id"] in self.trades and not again:
            return
        self.trades.add(message["id"])
        order, amount = self.orders.get(message.get("order")), Decimal(message["amount"])
        terms = order, amount, message["price"]
        if terms == self.last_terms and bug("dedupes_by_terms"):
            return
        self.last_terms = terms
        if order:
            immediate = order.mode in ("IOC", "FOK")
            if amount * order.amount < 0 and bug("ignores_busts"):
                return
            if order.ended and not immediate and bug("drops_late_fills"):
                return
            if not order.acknowledged and not immediate and bug("drops_early_fills"):
                return
            if immediate and bug("ioc_assumed_full"):
                amount = order.amount - order.filled
            order.filled += amount
        self.book(message["instrument"], amount)


if __name__ == "__main__":
    main(JxtpTrader, BUGS, STYLES)
