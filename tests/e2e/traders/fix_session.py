"""The FIX trader's session layer: framing, sequence numbers, resends and heartbeats."""

import re
from datetime import datetime, timezone

from adapter import Link, bug, log, now, style

ADMIN = set("012345A")
DATA_LENGTHS = {90, 95, 212, 348, 350, 354}  # each is followed by a field that may hold SOH
APPL_VER_IDS = {"FIX.5.0": 7, "FIX.5.0SP1": 8, "FIX.5.0SP2": 9, "FIXT.1.1": 9}
START = re.compile(rb"8=FIXT?\.\d\.\d\x019=(\d{1,7})\x01")
MAX_LATENCY = 120


def timestamp(moment=None):
    return (moment or datetime.now(timezone.utc)).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def parse(frame):
    """The fields by tag. Raises ValueError if the message is garbled."""
    if frame[-7:] != b"10=%03d\x01" % (sum(frame[:-7]) % 256) and not bug("ignores_checksum"):
        raise ValueError("wrong BodyLength or CheckSum")
    text, fields, at, size = frame.decode("latin-1"), {}, 0, 0
    while at < len(text):
        equals = text.index("=", at)
        end = text.index("\x01", equals + 1 + size)
        tag, value = int(text[at:equals]), text[equals + 1:end]
        fields.setdefault(tag, value)
        at, size = end + 1, int(value) if tag in DATA_LENGTHS else 0
    if 35 not in fields or not fields.get(34, "").isdigit():
        raise ValueError("no MsgType or MsgSeqNum")
    return fields


class Session(Link):
    def __init__(self, trader):
        super().__init__()
        self.trader = trader
        self.next_in = self.next_out = 1
        self.store = {}  # application messages by number, for resends
        self.requested = set()  # the numbers that we have asked for
        self.mismatches = 0  # logons in a row that failed over the numbers

    def opened(self):
        self.opened_at = now()
        self.early = {}  # what came after a gap; None if it has been handled
        self.resend_at = 0
        self.probed = False
        self.reset = style("resets_on_logon") or bug("resets_and_forgets") or self.mismatches > 1
        if self.reset:
            self.next_in = self.next_out = 1
            self.store, self.requested = {}, set()
        if bug("out_seq_restarts"):
            self.next_out = 1
        fields = {98: 0, 108: self.heartbeat, 141: "Y" if self.reset else None}
        if self.secret and self.version < "FIX.4.3":
            fields |= {95: len(self.secret.encode()), 96: self.secret}
        elif self.secret:
            fields[554] = self.secret
        self.send("A", fields | {1137: APPL_VER_IDS.get(self.version)})

    def stamp(self, moment=None):
        return timestamp(moment)[:None if self.version >= "FIX.4.2" else 17]

    def emit(self, kind, seq, fields, header):
        header = {35: kind, 49: self.account, 56: "JXTP", 34: seq, 52: self.stamp()} | header
        body = "".join(f"{tag}={value}\x01" for tag, value in (header | fields).items()
                       if value is not None).encode()
        begin = "FIXT.1.1" if self.version in APPL_VER_IDS else self.version
        frame = f"8={begin}\x019={len(body)}\x01".encode() + body
        counted = frame[:-1] if bug("short_checksum") else frame
        self.write(frame + b"10=%03d\x01" % (sum(counted) % 256))

    def send(self, kind, fields, again=False):
        seq, self.next_out = self.next_out, self.next_out + 1
        header = {97: "Y" if again else None, 52: self.stamp()}
        if kind not in ADMIN:
            self.store[seq] = kind, fields, header
        self.emit(kind, seq, fields, header)
        return seq

    def logout(self, why):
        self.send("5", {58: why})
        self.close(why)

    def stop(self):
        if self.ready:
            self.logout("end of input")

    def read(self):
        while self.socket and (start := START.search(self.buffer)):
            end = start.end() + int(start[1]) + 7
            if len(self.buffer) < end:
                if bug("no_reassembly"):
                    parse(self.buffer)
                return
            try:
                message = parse(self.buffer[start.start():end])
            except ValueError as error:
                if bug("crashes_on_garbage"):
                    raise
                log(f"a garbled message: {error}")  # the next one shows the gap
                self.buffer = self.buffer[start.end():]
                if bug("garbled_uses_number"):
                    self.next_in += 1
                continue
            self.buffer = b"" if bug("one_message_per_read") else self.buffer[end:]
            self.probed = False
            self.handle(message)

    def handle(self, message):
        kind, seq = message[35], int(message[34])
        if not self.ready and kind != "A":
            if kind == "5" and not bug("out_seq_restarts"):
                self.mismatches += "too low" in message.get(58, "")
            return self.close(f"no Logon: {message.get(58, kind)}")
        if kind == "4" and message.get(123) != "Y":
            return self.on_reset(message)
        if seq < self.next_in:
            return self.on_low(seq, message)
        if self.stale(message):
            return self.on_stale(seq, message)
        if seq > self.next_in and bug("ignores_gaps"):
            self.next_in = seq
        if seq > self.next_in and kind == "A" and bug("skips_logon_gap"):
            self.next_in = seq
        if seq > self.next_in and kind != "A" and not self.early:
            self.faults.add("gap")
            if style("reconnects_on_gap"):
                return self.logout("a gap")
        # These cannot wait for a gap to close: the other side may be waiting too.
        if kind in ("A", "1", "2", "5"):
            if seq == self.next_in:
                self.next_in += 1
            else:
                self.early[seq] = None
            self.on_urgent(message)
        else:
            self.early.setdefault(seq, message)
        self.drain()

    def drain(self):
        while self.socket and self.next_in in self.early:
            message = self.early.pop(self.next_in)
            self.next_in += 1
            if message and message[35] == "4":
                if not bug("ignores_gap_fill"):
                    self.next_in = max(self.next_in, int(message[36]))
            elif message:
                self.trader.handle(message)
        self.early = {seq: kept for seq, kept in self.early.items() if seq >= self.next_in}
        if not self.early:
            self.resend_at = 0
        elif self.socket and (now() >= self.resend_at or self.next_in not in self.requested):
            self.resend_at = now() + 2
            self.requested.update(range(self.next_in, min(self.early)))
            self.send("2", {7: self.next_in, 16: min(self.early) - 1})

    def on_low(self, seq, message):
        if message.get(43) == "Y" and not bug("possdup_is_fatal"):
            if seq not in self.requested:
                self.faults.add("repeat")
            if message[35] == "8" and bug("counts_possdup"):
                self.trader.book_fill(message)
        elif not bug("accepts_low_seq"):
            self.mismatches += message[35] == "A"
            self.logout(f"MsgSeqNum too low, expecting {self.next_in} but received {seq}")

    def stale(self, message):
        try:
            sent = datetime.strptime(message.get(52, "")[:17] + "Z", "%Y%m%d-%H:%M:%S%z")
        except ValueError:
            return True
        return abs((datetime.now(timezone.utc) - sent).total_seconds()) > MAX_LATENCY

    def on_stale(self, seq, message):
        if self.ready:
            self.send("3", {45: seq, 373: 10 if self.version >= "FIX.4.2" else None})
            self.next_in += seq == self.next_in
            self.trader.recover()  # a rejected message is not sent again
        self.logout("SendingTime accuracy problem")

    def on_reset(self, message):
        if int(message[36]) < self.next_in:
            self.send("3", {45: message[34], 58: "NewSeqNo is too low"})
        else:
            self.next_in = int(message[36])
            self.trader.recover()
            self.drain()

    def on_urgent(self, message):
        kind = message[35]
        if kind == "A" and not self.ready:
            self.ready, self.mismatches = True, 0
            self.logins += 1
            self.trader.logged_in(self.reset)
        elif kind == "1" and not bug("ignores_test_request"):
            self.send("0", {112: None if bug("no_test_req_id") else message.get(112)})
        elif kind == "2" and not bug("ignores_resend_request"):
            self.resend(int(message[7]), int(message[16]))
        elif kind == "5":
            self.send("5", {})
            self.close(f"logged out: {message.get(58, '')}")

    def resend(self, first, last):
        last = min(last or self.next_out, self.next_out - 1)
        kept = [] if style("gap_fills_orders") else [n for n in self.store if first <= n <= last]
        for seq in kept + [last + 1]:
            if first < seq:
                self.emit("4", first, {123: "Y", 36: seq + bug("gap_fill_overshoots")},
                          {43: "Y", 122: self.stamp()})
            if seq <= last:
                kind, fields, header = self.store[seq]
                flag = None if bug("no_possdup_flag") else "Y"
                original = None if bug("no_orig_sending_time") else header[52]
                self.emit(kind, seq, fields, {43: flag, 97: header[97], 122: original})
            first = seq + 1
        for kind, fields, _ in map(self.store.get, kept):
            if kind == "D" and bug("resend_makes_new_order"):
                self.trader.copy_order(fields)

    def tick(self):
        quiet = now() - self.heard
        if not self.ready:
            if now() - self.opened_at > 2:
                self.close("no Logon")
        elif quiet > 3 * self.heartbeat and not bug("ignores_silence"):
            self.close("no answer to a TestRequest")
        elif quiet > 1.5 * self.heartbeat and not self.probed and not bug("ignores_silence"):
            self.probed = True
            self.send("1", {112: self.next_out})
        elif now() - self.spoke >= self.heartbeat and not bug("no_heartbeats"):
            self.send("0", {})
