"""A bare FIX connection: it numbers, frames and writes messages, and does nothing unasked."""
from __future__ import annotations

from datetime import datetime, timezone

from .fix_message import Fields, encode_fields, frame, pairs_of
from .link import Link

VERSIONS = ["4.0", "4.1", "4.2", "4.3", "4.4", "5.0", "5.0SP1", "5.0SP2"]

HEADER_TAGS = {34, 35, 43, 49, 50, 52, 56, 57, 90, 91, 97, 115, 116, 122, 128, 129, 142, 143, 144,
               145, 212, 213, 347, 369, 627, 628, 629, 630, 1128, 1129, 1156}


def version_named(name: str) -> str:
    """Takes "4.4", "FIX.4.4" or "FIXT.1.1"."""
    version = VERSIONS[-1] if name == "FIXT.1.1" else name.removeprefix("FIX.")
    if version not in VERSIONS:
        raise ValueError(f"{name!r} is no FIX version; there are {', '.join(VERSIONS)}")
    return version


class FixConnection:
    def __init__(self, link: Link, sender: str, target: str = "JXTP", version: str = "4.4") -> None:
        self.link = link
        self.sender, self.target, self.version = sender, target, version_named(version)
        self.seq = 1  # of the next message

    @property
    def begin_string(self) -> str:
        return "FIXT.1.1" if self.version >= "5" else f"FIX.{self.version}"

    def close(self) -> None:
        self.link.close()

    def write(self, data: bytes) -> None:
        self.link.write(data)

    def compose(self, type: str, fields: Fields = (), raw: bytes = b"") -> bytes:
        """A whole message, with `raw` unchecked at its end. It uses up no number.

        Header fields go to the header, where 34, 49, 52 and 56 take the place of its own.
        """
        own = {35: type, 34: self.seq, 49: self.sender, 52: datetime.now(timezone.utc),
               56: self.target}
        pairs = pairs_of(fields)
        given = dict(pairs)
        head = [(tag, given.get(tag, value)) for tag, value in own.items()]
        rest = sorted((pair for pair in pairs if pair[0] not in own),
                      key=lambda pair: pair[0] not in HEADER_TAGS)
        return frame(self.begin_string, encode_fields(head + rest, self.version >= "4.2") + raw)

    def credentials(self, password: str | None) -> dict[int, object]:
        """The fields of a Logon that depend on the version."""
        return {554 if self.version >= "4.3" else 96: password or None,
                1137: VERSIONS.index(self.version) + 2 if self.version >= "5" else None}
