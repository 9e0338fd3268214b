"""Install the package with `pip install ./tools/python`, and run these with `pytest`.

Your own system would connect to exchange.ports["jxtp"] or ["fix"].
"""
from decimal import Decimal

import pytest

from jxtp import Exchange


def test_a_market_order_makes_a_position(exchange: Exchange) -> None:
    client = exchange.connect()
    trade = client.order("BTC/USD", Decimal("0.1"))
    [position] = client.request("/portfolio")["rows"]
    assert (position["amount"], position["price"]) == (Decimal("0.1"), trade["price"])


def test_a_rule_rejects_one_order(exchange: Exchange) -> None:
    exchange.add_rule("reject", times=1)
    client = exchange.connect()
    assert [client.order("AAPL", 1, price=1)["value"] for _ in range(2)] == ["REJECTED", "ACCEPTED"]


def test_an_order_expires_without_a_wait(exchange: Exchange) -> None:
    client = exchange.connect()
    in_an_hour = exchange.clock()["time"] + 3_600_000
    client.order("AAPL", 1, price=1, mode="GTD", expiration=in_an_hour)
    exchange.set_clock(in_an_hour)
    assert client.receive("status")["reason"] == "expired"


@pytest.mark.jxtp(any_instrument=True)
def test_a_fix_order_fills_in_two_parts(exchange: Exchange) -> None:
    exchange.add_rule("fill", parts=2)
    client = exchange.connect_fix(version="4.2")
    assert client.order("a", "IBM", 100, price="150.25")[39] == "0"
    assert [report.decimal(14) for report in client.drain()] == [50, 100]
    assert exchange.findings() == []
