"""The names of release 0.1's example, for tests that still import them. New ones use `jxtp`."""
from pathlib import Path

from jxtp import Client, Message, PrivateExchange

__all__ = ["Client", "Exchange", "Message"]


class Exchange(PrivateExchange):
    def __init__(self, folder: Path, *flags: str) -> None:
        super().__init__(*flags, folder=folder)
