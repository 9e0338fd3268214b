"""Tests a trading system against the jxtp exchange."""
from .api import Api
from .client import Client, Connection
from .errors import ApiError, ConnectionClosed, Error, LoginRefused, StartError, Timeout
from .exchange import Exchange, PrivateExchange
from .fix_client import FixClient
from .fix_connection import FixConnection
from .fix_message import FixMessage
from .stream import Stream
from .values import Message

__version__ = "0.1.0"

__all__ = ["Api", "ApiError", "Client", "Connection", "ConnectionClosed", "Error", "Exchange",
           "FixClient", "FixConnection", "FixMessage", "LoginRefused", "Message",
           "PrivateExchange", "StartError", "Stream", "Timeout"]
