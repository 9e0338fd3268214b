"""The Python package's control API and JXTP client."""
import json
import re
import ssl
from datetime import datetime, timedelta, timezone
from decimal import Decimal

import pytest

import openapi
from harness import OPENING, make_certificate, pick
from packaged import private, times_out
import jxtp

# The console's files, and the WebSockets of the protocols that the clients speak over TCP.
WITHOUT_A_METHOD = {("get", path) for path in ("/", "/console/{file}", "/jxtp", "/fix")}


@pytest.fixture
def exchange():
    with private() as started:
        yield started


def test_every_route_has_a_method(exchange, monkeypatch):
    called, http = set(), exchange.http

    def checked_http(method, target, body, *rest):
        response, reply = http(method, target, body, *rest)
        is_json = body and "decode" not in target
        openapi.check(method, target, json.loads(body) if is_json else None, response,
                      reply.decode())
        called.add((method.lower(), target.partition("?")[0]))
        return response, reply

    monkeypatch.setattr(exchange, "http", checked_http)
    for name in ("info", "health", "monitor", "openapi", "jxtp_schema", "actions", "ledger"):
        assert getattr(exchange, name)()
    assert "# TYPE" in exchange.metrics()

    exchange.add_account("carol", cash={"USD": 1000})
    exchange.add_instrument("A&B", Decimal("0.01"), currency="USD")
    exchange.transfer("carol", "USD", 0.1)
    assert exchange.accounts()[-1]["name"] == "carol"
    assert exchange.instruments()[-1]["symbol"] == "A&B"
    exchange.hold_book("A&B", asks=[("2.5", 10)])
    assert exchange.book("A&B", depth=1)["asks"] == [{"p": Decimal("2.5"), "v": 10}]
    carol, fix = exchange.connect("carol"), exchange.connect_fix()
    exchange.save_snapshot("before? 100%")
    carol.order("A&B", 4, 3, id="a")
    for rows in (exchange.trades(account="carol"), exchange.positions(account="carol"),
                 exchange.orders(held=False), exchange.tape("A&B")):
        assert pick(rows, "amount") == [(4,)]
    assert pick(exchange.candles("A&B", interval="1h"), "volume") == [(4,)]
    assert exchange.reconcile("carol", {"A&B": Decimal(4)})["agrees"]
    assert exchange.life(exchange.messages(type="order")[0]["id"])["status"] == "FILLED"
    assert pick(exchange.snapshots(), "name") == [("before? 100%",)]
    exchange.restore_snapshot("before? 100%"), exchange.delete_snapshot("before? 100%")
    assert exchange.trades(account="carol") == exchange.snapshots() == []

    exchange.release_book("A&B"), exchange.halt("AAPL")
    assert exchange.book("AAPL")["state"] == "halted"
    exchange.resume("AAPL"), exchange.shock("AAPL", "-7%"), exchange.auction("ES.FUT", 1000)
    assert exchange.book("ES.FUT")["state"] == "auction"
    assert exchange.advance(5)["time"] == exchange.clock()["time"] == OPENING + 5
    assert exchange.set_clock(datetime(2024, 3, 2, tzinfo=timezone.utc))["time"] == 1709337600000

    rule = exchange.add_rule("hold", {"account": "demo"}, times=1, name="wait")
    fix.order("held", "AAPL", 1, 1)
    assert exchange.rule(rule["id"])["hits"] == exchange.rules()[0]["hits"] == 1
    exchange.desk("fill", account="demo", order="held")
    assert fix.receive("8")[39] == "2"
    exchange.delete_rule(rule["id"]), exchange.delete_rules()

    over_jxtp, over_fix = (each["id"] for each in exchange.sessions())
    exchange.send_message(over_jxtp, {"type": "note"})
    exchange.send_message(over_fix, "35=B|148=hi")
    assert carol.receive("note") and (news := fix.receive("B"))[148] == "hi"
    assert len(exchange.decode(news.raw)) == len(exchange.decode(news.raw, True)["messages"]) == 1
    assert exchange.findings() == []
    exchange.drop_session(over_fix)
    assert exchange.set_fix_numbers(exchange.fix_sessions()[0]["id"], next_in=90)["next_in"] == 90
    events = exchange.stream("reset")
    exchange.reset()
    assert events.receive()["event"] == "reset"
    called.add(("get", "/api/stream"))

    assert WITHOUT_A_METHOD == {
        (method, path) for path, methods in openapi.DOCUMENT["paths"].items() for method in methods
        if not any(method == verb and re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), target)
                   for verb, target in called)}


def test_a_refusal_has_its_problem_document(exchange):
    with pytest.raises(jxtp.ApiError, match="^bids.0..p 0.001 is not a multiple") as refusal:
        exchange.hold_book("AAPL", bids=[(0.001, 1)])
    assert (refusal.value.status, refusal.value.field) == (400, "bids[0].p")


def test_a_list_is_read_past_its_first_page(exchange):
    client = exchange.connect()
    for id in range(2000):
        client.send("order", id=id, instrument="AAPL", amount=1, price=1, mode="GTC")
    assert len(client.drain()) == len(client.request("/orders")["rows"]) == 2000
    assert [order["order"] for order in exchange.orders()] == list(range(2000))
    assert len(exchange.orders(limit=3)) == len(exchange.messages(last=3)) == 3


def test_the_stream_gives_events_of_any_size_until_the_server_stops():
    with private() as exchange, jxtp.Api(port=exchange.ports["http"]).stream("rule") as events:
        part = {"amount": "1234567.12345678", "price": "1234567.12345678", "delay_ms": 1_000_000}
        for count in (1, 10, 1000):  # a frame's length has 7, 16 or 64 bits
            rule = exchange.add_rule("fill", parts=[part] * count)
            assert events.receive()["data"] == rule | {"change": "added"}
        assert len(json.dumps(rule, default=str, separators=",:")) > 1 << 16
        exchange.delete_rules()
        exchange.stop()
        assert [event["data"]["change"] for event in events] == ["removed"] * 3


@pytest.mark.parametrize("amount, exact", [
    (0.1, "0.1"), (1e-08, "0.00000001"), (Decimal("1E-8"), "0.00000001"), (Decimal("1E+2"), "100"),
    (Decimal("1234567.12345678"), "1234567.12345678"), ("0.3", "0.3")])
def test_decimals_are_exact_both_ways(exchange, amount, exact):
    status = exchange.connect().order("BTC/USD", amount, 0.07)
    assert (status["amount"], status["price"]) == (Decimal(exact), "0.07")
    report = exchange.connect_fix().order("f", "BTC/USD", amount, 0.07)
    assert (report[38], report.decimal(44)) == (exact, Decimal("0.07"))


@pytest.mark.parametrize("value", [float("nan"), Decimal("Infinity"), datetime(2024, 1, 1)])
def test_what_has_no_exact_meaning_is_not_sent(exchange, value):
    client, fix = exchange.connect(), exchange.connect_fix()
    with pytest.raises(ValueError):
        client.order("AAPL", 1, value)
    with pytest.raises(ValueError):
        fix.order("a", "AAPL", 1, value)
    assert client.drain() == fix.drain() == exchange.findings(severity="all") == []


def test_an_orders_life(exchange):
    client = exchange.connect()
    expiry = datetime.fromtimestamp(OPENING / 1000, timezone.utc) + timedelta(hours=1)
    status = client.order("AAPL", 5, 1, "GTD", id="a", expiration=expiry)
    assert status["expiration"] == OPENING + 3_600_000
    assert client.amend("a", price=2.5)["type"] == client.cancel("a")["type"] == "ok"
    assert client.receive("status", price=Decimal("2.50"))["value"] == "ACCEPTED"
    assert pick(client.drain(), "value") == [("CANCELLED",)]


def test_a_timeout_says_what_was_awaited_and_what_came(exchange):
    client = exchange.connect()
    assert times_out(client.receive, timeout=0) == "awaited a message for 0 seconds; nothing came"
    client.order("AAPL", 1), client.request("/account")
    awaited, came = times_out(client.receive, "status", timeout=0.01).splitlines()
    assert awaited == "awaited a message with {'type': 'status'} for 0.01 seconds; instead came:"
    assert "'type': 'position'" in came
    exchange.add_rule("ignore")
    client.timeout = 0.01
    assert times_out(client.order, "AAPL", 1).startswith("awaited the reply to order (seq 3) for")


def test_what_came_before_a_disconnection_is_still_handed_over(exchange):
    exchange.add_rule("disconnect", {"type": "trade"}, at="after")
    client = exchange.connect()
    client.send("order", instrument="AAPL", amount=1, price=1000, mode="GTC")
    assert pick([client.receive(), client.receive()], "type") == [("status",), ("trade",)]
    with pytest.raises(jxtp.ConnectionClosed, match="a message, but the server has closed"):
        client.receive()


def test_repeats_are_left_out_and_a_garbled_line_is_named(exchange):
    exchange.add_rule("duplicate", times=1), exchange.add_rule("garble", times=1)
    client = exchange.connect()
    for id in range(2):
        client.send("order", id=id, instrument="AAPL", amount=1, price=1, mode="GTC")
    assert pick(client.drain(), "type") == [("status",), ("garbled",)]


def test_a_test_can_send_its_own_numbers_and_bytes(exchange):
    client = exchange.connect()
    assert client.ask("request", what="/account", seq=0)["code"] == 4
    client.write(b"{broken\n")
    assert client.receive("reject")["code"] == 1


def test_a_refused_login_and_a_server_that_is_gone_are_named(exchange):
    with pytest.raises(jxtp.LoginRefused, match="^cannot log in as demo: .*key"):
        exchange.connect("demo", "wrong")
    exchange.stop()
    for protocol, call in (("jxtp", exchange.connect), ("http", exchange.clock)):
        with pytest.raises(jxtp.ConnectionClosed, match=f"127.0.0.1:{exchange.ports[protocol]}"):
            call()


def test_all_of_it_speaks_tls(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = make_certificate(tmp_path, "own")
    with private(*flags, tls=ssl.create_default_context(cafile="own.pem")) as exchange:
        events = exchange.stream("trade")
        assert exchange.connect().order("AAPL", 1)["type"] == "trade"
        assert exchange.connect_fix().order("a", "AAPL", 2)[39] == "0"
        assert [events.receive()["data"]["amount"] for _ in range(2)] == [1, 2]
