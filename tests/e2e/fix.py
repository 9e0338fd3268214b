"""A FIX client that does only what a test tells it to, and checks each frame that it reads."""
import re
from datetime import datetime, timedelta, timezone

from harness import PATIENCE
from jxtp import FixConnection, FixMessage, fix_connection, fix_message
from jxtp.fix_message import SOH
from jxtp.link import Link

VERSIONS = fix_connection.VERSIONS


def timestamp(seconds=0):
    return fix_message.timestamp(datetime.now(timezone.utc) + timedelta(seconds=seconds), False)


def fields(text):
    """Bytes stay as they are, and in text a bar ends each field."""
    return text if isinstance(text, bytes) else (text and text + "|").replace("|", "\x01").encode()


class Message(FixMessage):
    def show(self, *tags):
        return " ".join(f"{tag}={value}" for tag in tags for value in self.all(tag))


def show(messages, *tags):
    return [message.show(*tags) for message in messages]


class FixClient(FixConnection):
    def __init__(self, server, sender="alice", version="4.4", target="JXTP", seq=1, port=None):
        self.stream = Link("127.0.0.1", port or server.ready["fix"], PATIENCE)
        super().__init__(self.stream, sender, target)
        self.socket, self.version, self.seq = self.stream.socket, version, seq
        server.clients.append(self)

    def encode(self, type, body="", seq=None, time=None):
        message = self.compose(type, {34: seq, 52: time or timestamp()}, fields(body))
        self.seq += seq is None
        return message

    def send(self, type, body="", **options):
        self.write(self.encode(type, body, **options))

    def read_raw(self):
        """Up to the next CheckSum, whatever BodyLength says."""
        while not (end := re.search(rb"\x0110=...\x01", self.link.unread)):
            if not self.link.fill():
                return None
        return self.link.take(end.end())

    def receive(self):
        """The next message, or None once the server has closed."""
        if (raw := self.read_raw()) is None:
            return None
        begin, length, rest = raw.split(SOH, 2)
        assert len(rest) <= int(length[2:]) + 7
        raw += self.link.read(int(length[2:]) + 7 - len(rest))
        assert begin == b"8=" + self.begin_string.encode() and rest.startswith(b"35=")
        assert raw[-7:] == fix_message.trailer(raw[:-7])
        return Message(raw)

    def log_on(self, more="", password=None, heartbeat=0):
        secret = f"{self.sender}'s secret" if password is None else password
        self.send("A", fields(f"98=0|108={heartbeat}") + fields(more)
                  + fix_message.encode_fields(self.credentials(secret)))
        return self.receive()

    def drain(self):
        """All that has been caused so far: a TestRequest's answer marks the end."""
        self.send("1", f"112=end{self.seq}")
        end = f"end{self.seq - 1}"
        return list(iter(lambda: (message := self.receive())[112] != end and message, False))

    def ask(self, type, body=""):
        self.send(type, body)
        return self.drain()

    def order(self, id, amount, price=None, more="", symbol="X"):
        terms = f"40=2|44={price}" if price else "40=1"
        return self.ask("D", f"11={id}|55={symbol}|54={1 if amount > 0 else 2}|38={abs(amount)}"
                        f"|{terms}{more and '|'}{more}")


def logged_on(server, sender="alice", version="4.4", more="", **options):
    client = FixClient(server, sender, version, **options)
    assert client.log_on(more)[35] == "A"
    return client
