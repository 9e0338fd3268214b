"""A FIX client for `jxtp certify`: python3 fix_trader.py [SWITCH...]

It is correct unless a switch names a bug. An order's state and its share of the position follow
the latest report's CumQty. If a report does not follow from the one before, it asks for the status.
"""

from datetime import datetime, timedelta, timezone
from decimal import Decimal

from adapter import ZERO, Order, Trader, bug, log, main, now, plain, wire_price
from fix_session import Session

BUGS = {
    "counts_possdup": "a fill that comes again with PossDupFlag is counted again",
    "counts_repeated_exec_id": "a fill that comes again under a new MsgSeqNum is counted again",
    "drops_possdup": "every report with PossDupFlag is dropped, even one that it never saw",
    "books_cum_qty": "each fill adds CumQty to the position instead of LastQty",
    "sells_add": "a sale is added to the position like a purchase",
    "float_position": "the position is summed in binary floating point",
    "whole_lots": "the position loses the fraction of each fill",
    "ignores_busts": "a bust is ignored",
    "correction_is_fill": "a correction is added to the position like a new fill",
    "drops_late_fills": "a fill of an order that is already cancelled is dropped",
    "drops_early_fills": "a fill that comes before the acknowledgement is dropped",
    "drops_fills_while_pending": "a fill is dropped if its OrdStatus is pending cancel or replace",
    "trusts_last_report": "a report that was overtaken sets the order back",
    "ignores_rejection": "a rejected order is believed to be working",
    "ignores_unsolicited_cancel": "a cancel that it did not ask for, an IOC's too, is ignored",
    "ignores_expiry": "an expired order is believed to be working",
    "ignores_restatement": "a new quantity that it did not ask for is ignored",
    "pending_cancel_is_final": "an order counts as cancelled once the cancel is pending",
    "amend_is_final": "an order has its new quantity once the replace is sent",
    "refusal_ends_order": "an OrderCancelReject is taken for the order's rejection",
    "stale_orig_id": "OrigClOrdID stays the order's first id after a replace",
    "waits_forever": "it never asks about a request that gets no answer",
    "resends_with_new_id": "an order with a slow acknowledgement is sent again under a new id",
    "timeout_means_rejected": "an order with a slow acknowledgement is written off",
    "forgets_lost_cancel": "a cancel that never arrived counts as done",
    "drops_offline_orders": "instructions given while disconnected are noted, but never sent",
    "ids_restart": "ClOrdIDs start over at each logon",
    "float_price": "prices are sent with binary floating point's error, so off the tick",
    "ignores_gaps": "a gap in MsgSeqNum is skipped without a ResendRequest",
    "skips_logon_gap": "a gap that a Logon shows is skipped",
    "resets_and_forgets": "each Logon resets the numbers, and nothing recovers what was missed",
    "out_seq_restarts": "its MsgSeqNum starts over at each logon, without ResetSeqNumFlag",
    "ignores_gap_fill": "a gap fill counts for one number, whatever its NewSeqNo",
    "gap_fill_overshoots": "its gap fills have a NewSeqNo that is one too high",
    "ignores_resend_request": "a ResendRequest gets no answer",
    "resend_makes_new_order": "an order that is asked for again also goes out under a new id",
    "no_orig_sending_time": "resent messages lack OrigSendingTime",
    "possdup_is_fatal": "it logs out over a repeat that has PossDupFlag",
    "accepts_low_seq": "it stays logged on after too low a MsgSeqNum without PossDupFlag",
    "no_heartbeats": "it sends a Heartbeat only when a TestRequest asks for one",
    "ignores_test_request": "a TestRequest gets no answer",
    "no_test_req_id": "the answer to a TestRequest lacks its TestReqID",
    "ignores_silence": "it neither tests nor drops a connection that has gone silent",
    "never_reconnects": "it stays away after a disconnection",
    "short_checksum": "its CheckSum leaves out the last delimiter",
    "ignores_checksum": "it believes a message whatever its CheckSum",
    "no_possdup_flag": "resent messages lack PossDupFlag",
    "no_reassembly": "a read that ends within a message crashes it",
    "one_message_per_read": "of the messages in one read, only the first is handled",
    "crashes_on_garbage": "a wrong CheckSum or BodyLength crashes it",
    "garbled_uses_number": "a garbled message uses up its MsgSeqNum, so it is never asked for",
    "three_faults": "after a repeat, a gap and a disconnection, the last fill is counted again",
}

STYLES = {
    "cancel_and_new": "amends by a cancel and a new order",
    "resends_same_id": "sends an unanswered order again under the same id, with PossResend",
    "gives_up": "gives up a lost order instead of sending it again",
    "reconnects_on_gap": "logs out and on again on any gap",
    "resets_on_logon": "logs on with ResetSeqNumFlag each time, and recovers by status requests",
    "gap_fills_orders": "gap-fills stale orders instead of resending them",
    "refuses_offline": "refuses instructions while disconnected",
    "omits_left": "reports no `left`",
    "json_log": "prints its log as JSON lines on standard output",
}

TIME_IN_FORCE = {"DAY": 0, "GTC": 1, "IOC": 3, "FOK": 4, "GTD": 6}
EPOCH = datetime.fromtimestamp(0, timezone.utc)
PENDING = ("A", "6", "E")
FINISHED = ("2", "4", "8", "C")


def exec_type(report):
    """ExecType as FIX 4.4 has it."""
    kind = {"1": "H", "2": "G", "3": "I"}.get(report.get(20)) or report.get(150, report[39])
    return "F" if kind in ("1", "2") else kind


def signed(report, tag):
    amount = Decimal(report.get(tag, 0))
    return amount if report.get(54) == "1" else -amount


class FixTrader(Trader):
    def __init__(self):
        super().__init__()
        self.link = Session(self)
        self.executions = set()
        self.sent = {}  # by MsgSeqNum, which is all that a Reject names

    def logged_in(self, reset):
        log("logged on")
        if bug("ids_restart"):
            self.count = 0
        if reset:
            self.sent = {}
            if not bug("resets_and_forgets"):
                self.recover()

    def recover(self):
        """Reports may be lost for good. A finished order too can have had a bust or a late fill."""
        for order in self.orders.values():
            if order.acknowledged or not order.ended:
                self.doubt(order)

    def describe(self, order):
        return {55: order.instrument, 54: 1 if order.amount > 0 else 2}

    def transmit(self, order, request, again):
        request.id = request.id or self.new_id(order)
        fields = {11: request.id, 41: None if request.kind == "order" else order.id,
                  **self.describe(order), 60: self.link.stamp(),
                  38: plain(abs(request.amount or order.amount))}
        if request.kind != "cancel":
            fields |= {21: 1, 40: 2 if request.price else 1, 59: TIME_IN_FORCE[order.mode],
                       44: request.price and wire_price(request.price)}
            if order.expiration:
                fields[126] = self.link.stamp(EPOCH + timedelta(milliseconds=order.expiration))
        kind = {"order": "D", "cancel": "F", "amend": "G"}[request.kind]
        self.sent[self.link.send(kind, fields, again)] = order, request
        if request.kind == "amend" and bug("amend_is_final"):
            order.amount = request.amount

    def copy_order(self, fields):
        self.link.send("D", fields | {11: self.new_id(self.orders[fields[11]])})

    def ask(self, order):
        self.link.send("H", {11: order.id, **self.describe(order)})

    def handle(self, message):
        if message[35] == "8":
            if message.get(43) != "Y" or not bug("drops_possdup"):
                self.on_report(message)
        elif message[35] == "9":
            order = self.orders.get(message.get(11))
            if order and order.request and order.request.id == message[11]:
                self.decided(order)
                order.ended |= bug("refusal_ends_order")
        elif message[35] in ("3", "j"):
            log(f"rejected: {message.get(58)}")
            order, request = self.sent.get(int(message.get(45, 0)), (None, None))
            if order and order.request is request:
                self.decided(order)
                order.ended |= request.kind == "order" and not order.acknowledged

    def decided(self, order):
        if order.ask_at is not None and order.ask_at > now() and not order.request.asked:
            order.ask_at = None
        order.request = None

    def book_fill(self, report):
        if exec_type(report) == "F":
            self.book(report[55], signed(report, 32))

    def find(self, report):
        for tag in (11, 41, 37):
            if report.get(tag) in self.orders:
                return self.orders[report[tag]]
        if 11 in report and report[11].startswith(self.prefix) or report[39] == "8":
            return None
        # Another connection's order, whose fills are in the account's position too.
        order = Order(report[55], signed(report, 38), id=report.get(11, report[37]))
        self.orders[report[37]] = order
        return order

    def on_report(self, report):
        kind, order = exec_type(report), self.find(report)
        if not order:
            return
        if kind == "I":
            return self.on_answer(order, report)
        if report[17] in self.executions:
            self.link.faults.add("repeat")
            if bug("counts_repeated_exec_id"):
                self.book_fill(report)
            return
        self.executions.add(report[17])
        if kind == "8" and report.get(103) == "6" and order.request and order.request.asked:
            return self.doubt(order)  # a duplicate, so the first copy did arrive
        request = order.request
        replaced = kind == "5" and request and request.id == report.get(11)
        change = signed(report, 14) - order.filled
        expected = {"F": signed(report, 32), "H": -signed(report, 32)}.get(kind, ZERO)
        was_open, amount = order.open, order.amount
        if not self.overlooks(order, kind, report):
            self.update(order, kind, report)
        if request and kind not in PENDING and report[39] not in PENDING:
            if request.id == report.get(11) or not order.open and request.kind == "order":
                if replaced and not bug("stale_orig_id"):
                    order.id = request.id
                self.decided(order)
        surprise = (change != expected or kind == "G" or order.open and not was_open
                    or order.amount != amount and not replaced)
        if surprise and not bug("trusts_last_report"):
            self.doubt(order)

    def overlooks(self, order, kind, report):
        """Whether a bug leaves the order as it was. Later reports do not repair the position."""
        fill = kind == "F"
        if (kind == "H" and bug("ignores_busts")
                or fill and report[39] == "4" and bug("drops_late_fills")
                or fill and not order.acknowledged and bug("drops_early_fills")
                or fill and report[39] in ("6", "E") and bug("drops_fills_while_pending")):
            order.filled = signed(report, 14)
        return (kind == "8" and bug("ignores_rejection")
                or kind == "C" and bug("ignores_expiry")
                or kind == "D" and bug("ignores_restatement")
                or kind == "4" and not order.request and bug("ignores_unsolicited_cancel"))

    def update(self, order, kind, report):
        filled = signed(report, 14)
        change = filled - order.filled
        if kind == "F" and bug("books_cum_qty"):
            change = filled
        if kind == "G" and bug("correction_is_fill"):
            change = signed(report, 32)
        self.book(order.instrument, change)
        order.filled = filled
        order.amount = signed(report, 38) or order.amount
        order.price = Decimal(report[44]) if 44 in report else order.price
        order.acknowledged |= report[39] != "8"
        # LeavesQty tells a Day order that is done from one that only sleeps.
        over = report[39] in FINISHED or Decimal(report.get(151, 1)) == 0
        if bug("pending_cancel_is_final"):
            over |= report[39] == "6" or order.ended and kind == "I"
        order.ended = over

    def on_answer(self, order, report):
        """A status report: the truth, as of its place in the sequence."""
        request = order.request
        unknown = report[39] == "8" and report.get(103) == "5"
        if not unknown:
            self.update(order, "I", report)
        elif not request or request.kind != "order":
            order.ended = True
        if not request:
            order.ask_at = None
        elif report[39] in PENDING:
            pass
        elif request.kind == "order" and unknown:
            if request.asked:
                self.lost(order)
        elif request.kind == "order" or not order.open or report.get(11) == request.id:
            if report.get(11) == request.id and not bug("stale_orig_id"):
                order.id = request.id
            order.request = order.ask_at = None
        elif request.asked:
            self.lost(order)


if __name__ == "__main__":
    main(FixTrader, BUGS, STYLES)
