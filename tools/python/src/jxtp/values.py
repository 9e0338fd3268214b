"""Exact decimals and times as text, JSON that keeps them, and text that is safe to print."""
from __future__ import annotations

import json
from collections.abc import Mapping
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from typing import Any, Union

Message = dict[str, Any]
Number = Union[Decimal, int, float, str]

EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)


def decimal(number: Number) -> Decimal:
    """A float counts as its shortest repr, so 0.1 is 0.1."""
    try:
        if (exact := Decimal(str(number))).is_finite():
            return exact
    except ArithmeticError:
        pass
    raise ValueError(f"{number!r} is not a finite decimal")


def decimal_text(number: Number) -> str:
    return f"{decimal(number):f}"


def in_utc(moment: datetime) -> datetime:
    if moment.utcoffset() is None:
        raise ValueError(f"{moment} has no time zone; give it one, such as timezone.utc")
    return moment.astimezone(timezone.utc)


def to_json(value: object) -> bytes:
    """A Decimal becomes a string, and a datetime epoch milliseconds."""
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, default=_json_value)
    return text.encode(errors="backslashreplace")


def _json_value(value: object) -> object:
    if isinstance(value, Decimal):
        return decimal_text(value)
    if isinstance(value, datetime):
        return (in_utc(value) - EPOCH) // timedelta(milliseconds=1)
    return dict(value) if isinstance(value, Mapping) else str(value)


def from_json(text: bytes | str) -> Any:
    return json.loads(text, parse_float=Decimal)


def without_none(fields: Mapping[str, object]) -> Message:
    return {key: value for key, value in fields.items() if value is not None}


def printable(text: str) -> str:
    """One line that cannot drive a terminal. FIX's separator becomes a bar."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1]
                   for letter in text.replace("\x01", "|"))
