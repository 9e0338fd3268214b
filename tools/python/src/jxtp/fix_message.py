"""FIX's tag=value encoding: fields, frames and checksums."""
from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Union

from .values import decimal, decimal_text, in_utc, printable

SOH = b"\x01"

# Pairs can repeat a tag, as a repeating group does.
Fields = Union[Mapping[int, object], Iterable[tuple[int, object]]]

# For each data field, which may hold any byte, the field before it that gives its length.
LENGTH_TAGS = {89: 93} | {tag: tag - 1 for tag in (
    91, 96, 213, 349, 351, 353, 355, 357, 359, 361, 363, 365, 446, 619, 622, 1185, 1278, 1281, 1283,
    1398, 1402, 1404, 1469, 2112)}

FRAME_TAGS = (8, 9, 10)
START = re.compile(rb"8=FIXT?\.\d\.\d\x019=(\d{1,9})\x01")
TRAILER_SIZE = len(b"10=000\x01")


class FixMessage:
    """`message[55]` is the first value of that tag as text, or None."""

    def __init__(self, raw: bytes) -> None:
        self.raw = raw
        self._fields = _split(raw)
        self.pairs = [(tag, value.decode(errors="replace")) for tag, value in self._fields]

    @property
    def type(self) -> str:
        return self[35] or ""

    def __getitem__(self, tag: int) -> str | None:
        return next((value for each, value in self.pairs if each == tag), None)

    def __contains__(self, tag: int) -> bool:
        return self[tag] is not None

    __iter__ = None  # or else Python would count up through __getitem__ for ever

    def all(self, tag: int) -> list[str]:
        return [value for each, value in self.pairs if each == tag]

    def data(self, tag: int) -> bytes:
        for each, value in self._fields:
            if each == tag:
                return value
        raise KeyError(f"tag {tag} is not in {self}")

    def decimal(self, tag: int) -> Decimal:
        return decimal(self.data(tag).decode())

    def group(self, first: int, *others: int) -> list[dict[int, str]]:
        """The entries of a repeating group that starts with the tag `first`."""
        entries: list[dict[int, str]] = []
        for tag, value in self.pairs:
            if tag == first:
                entries.append({tag: value})
            elif entries and tag in others:
                entries[-1].setdefault(tag, value)
        return entries

    def __repr__(self) -> str:
        return printable(self.raw.decode(errors="backslashreplace"))


def _split(raw: bytes) -> list[tuple[int, bytes]]:
    """Passes over whatever is no field, so that a spoilt message can be looked at too."""
    fields: list[tuple[int, bytes]] = []
    parts = iter(raw.split(SOH))
    for part in parts:
        digits, equals, value = part.partition(b"=")
        if not (equals and digits.isdigit()):
            continue
        tag = int(digits)
        if fields and fields[-1][0] == LENGTH_TAGS.get(tag) and fields[-1][1].isdigit():
            while len(value) < int(fields[-1][1]) and (more := next(parts, None)) is not None:
                value += SOH + more
        fields.append((tag, value))
    return fields


def timestamp(moment: datetime, has_milliseconds: bool = True) -> str:
    return in_utc(moment).strftime("%Y%m%d-%H:%M:%S.%f")[:21 if has_milliseconds else 17]


def value_bytes(value: object, has_milliseconds: bool = True) -> bytes:
    if isinstance(value, bytes):
        return value
    if isinstance(value, bool):
        return b"Y" if value else b"N"
    if isinstance(value, (Decimal, float)):
        return decimal_text(value).encode()
    if isinstance(value, datetime):
        return timestamp(value, has_milliseconds).encode()
    if isinstance(value, (str, int)):
        return format(value).encode()
    raise TypeError(f"{value!r} is no FIX value; give a repeating group as (tag, value) pairs")


def pairs_of(fields: Fields) -> list[tuple[int, object]]:
    """Without those whose value is None."""
    if isinstance(fields, (str, bytes)):
        raise TypeError("give fields as {tag: value} or as pairs; write() sends raw bytes")
    pairs = fields.items() if isinstance(fields, Mapping) else fields
    return [(int(tag), value) for tag, value in pairs if value is not None]


def encode_fields(fields: Fields, has_milliseconds: bool = True) -> bytes:
    """A data field gets its length. No other value can hold the separator."""
    encoded: list[tuple[int, bytes]] = []
    for tag, value in pairs_of(fields):
        data = value_bytes(value, has_milliseconds)
        if tag in FRAME_TAGS:
            raise ValueError(f"tag {tag} belongs to the frame; write() sends raw bytes")
        if tag in LENGTH_TAGS:
            if encoded and encoded[-1][0] == LENGTH_TAGS[tag]:
                encoded.pop()
            encoded.append((LENGTH_TAGS[tag], b"%d" % len(data)))
        elif SOH in data:
            raise ValueError(f"tag {tag} is no data field, so it cannot hold SOH: {value!r}")
        encoded.append((tag, data))
    return b"".join(b"%d=%b\x01" % field for field in encoded)


def trailer(message: bytes) -> bytes:
    return b"10=%03d\x01" % (sum(message) % 256)


def frame(begin_string: str, fields: bytes) -> bytes:
    message = b"8=%b\x019=%d\x01%b" % (begin_string.encode(), len(fields), fields)
    return message + trailer(message)


def take_frame(unread: bytearray) -> bytes | None:
    """Removes the first whole, sound frame, and whatever is garbled before it."""
    while start := START.search(unread):
        begin, body, end = start.start(), start.end(), start.end() + int(start[1])
        if len(unread) < end + TRAILER_SIZE:
            return None
        raw = bytes(unread[begin:end + TRAILER_SIZE])
        if raw.endswith(SOH + trailer(raw[:-TRAILER_SIZE])):
            del unread[:end + TRAILER_SIZE]
            return raw
        del unread[:body]
    return None
