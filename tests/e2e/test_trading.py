"""Orders, quotes and requests, as whole messages on the wire."""
from decimal import Decimal

from harness import body, eventually, now_ms, pick


def test_one_request_causes_reply_trades_statuses_positions_and_quotes_in_order(alice, bob):
    alice.order("maker", 10, "101")
    bob.ask("subscribe", feed="X")
    order = dict(order=7, instrument="X", amount=-4, mode="GTC", price="99")
    assert list(map(body, bob.order(7, -4, 99))) == [
        dict(type="status", value="ACCEPTED", filled=0, left=-4, **order, **{"for": 3}),
        dict(type="trade", id=1, order=7, instrument="X", amount=-4, price="101", fee="0",
             liquidity="taker"),
        dict(type="status", value="FILLED", filled=-4, left=0, **order),
        dict(type="position", id=1, instrument="X", amount=-4, price="101", realized="0"),
        dict(type="quote", instrument="X", bids=[dict(p=101, v=6)], asks=[], state="open")]
    assert list(map(body, alice.drain())) == [
        dict(type="trade", id=2, order="maker", instrument="X", amount=4, price="101", fee="0",
             liquidity="maker"),
        dict(type="position", id=2, instrument="X", amount=4, price="101", realized="0")]


def test_an_ioc_is_one_trade_that_every_connection_of_the_account_gets(server, alice, bob):
    other = server.connect("alice")
    bob.order(1, -1, "100")
    bob.order(2, -2, "101")
    trade, position = alice.order(None, 5, None, "ioc")
    assert body(trade) == dict(
        type="trade", id=1, order=1000000001, instrument="X", amount=3, price="100.6666666667",
        fills=[dict(p=100, v=1), dict(p=101, v=2)], fee="0", liquidity="taker", **{"for": 1})
    del trade["for"]
    assert list(map(body, other.drain())) == [body(trade), body(position)]
    assert pick(alice.request("/order/1000000001"), "value", "filled") == [("CANCELLED", 3)]


def test_decimals_are_exact_as_numbers_and_as_strings(alice):
    for price in (0.29, "0.29", "29e-2", "0.2900"):
        assert alice.order(None, 1, price)[0]["price"] == "0.29"
    assert alice.request("/book/X")[0]["bids"] == [dict(p=Decimal("0.29"), v=4)]
    alice.send("order", instrument="BTC/EUR", amount=1e-8, price=1e5, mode="GTC")
    line = next(line for line in alice.lines if b"status" in line)
    assert b'"amount":0.00000001,' in line and b'"price":"100000"' in line


def test_a_refused_order_is_a_status_and_keeps_its_id_free(alice):
    refusals = [
        alice.order(1, 1, "1", instrument="Y"), alice.order(1, 1, "1.005"),
        alice.order(1, "1e400", "1"), alice.order(1, 1, "1", "GTD", expiration=now_ms() - 1),
        alice.order(1, 1, None, "FOK")]
    assert [pick(r, "type", "value", "order", "code") for r in refusals] == [
        [("status", "REJECTED", 1, code)] for code in (7, 10, 10, 10, 11)]
    assert refusals[1][0]["reason"] == "price 1.005 is not a multiple of X's tick 0.01"
    assert alice.order(1, 1, "1")[0]["value"] == "ACCEPTED"
    assert alice.order("1", -1, "1")[0]["code"] == 9


def test_cancel_and_amend_answer_ok_first(alice, bob):
    alice.order(7, 5, "99")
    bob.order(1, -2, "101")
    assert pick(bob.ask("cancel", order=7), "type", "code") == [("reject", 8)]
    assert pick(alice.ask("amend", order=7, price="101"), "type", "for", "left") == [
        ("ok", 3, None), ("trade", None, None), ("status", None, 3), ("position", None, None)]
    assert pick(alice.ask("amend", order=7, amount=2), "type", "code") == [("reject", 10)]
    assert pick(alice.ask("cancel", order="7"), "type", "value", "order", "filled") == [
        ("ok", None, None, None), ("status", "CANCELLED", 7, 2)]
    assert bob.ask("cancel", order=1)[-1]["code"] == 17


def test_a_gtd_order_expires_by_itself(alice):
    expiration = now_ms() + 2000
    alice.send("order", instrument="X", amount=1, price=1, mode="GTD", expiration=expiration)
    accepted, expired = alice.receive(), alice.receive()
    assert (accepted["value"], accepted["expiration"]) == ("ACCEPTED", expiration)
    assert (expired["value"], expired["reason"]) == ("CANCELLED", "expired")
    assert expired["time"] >= expiration


def test_quotes_follow_the_visible_book(server, alice):
    watcher = server.connect()
    assert pick(watcher.ask("subscribe", feed="X,Z"), "code") == [(7,)]
    assert pick(watcher.ask("subscribe", feed=" BTC/EUR , X,X", depth=2), "instrument", "bids") == [
        (None, None), ("BTC/EUR", []), ("X", [])]
    for price in (3, 2, 1, 4):
        alice.order(price, 1, price)
    assert [[level["p"] for level in quote["bids"]] for quote in watcher.drain()] == [
        [3], [3, 2], [4, 3]]
    assert pick(watcher.ask("unsubscribe", feed="X"), "type") == [("ok",)]
    for price in range(5, 15):
        alice.order(price, 1, price)
    assert watcher.drain() == []
    assert len(watcher.ask("subscribe", feed="X")[1]["bids"]) == 10
    assert len(watcher.request("/book/X")[0]["bids"]) == 10


def test_a_subscriber_that_stops_reading_ends_with_the_latest_quote(server, alice):
    slow = server.connect()
    slow.ask("subscribe", feed="X", depth=100)
    count = 20_000
    alice.socket.sendall(b"".join(
        alice.encode("order", instrument="X", amount=1, price=price, mode="GTC")
        for price in range(1, count + 1)))
    alice.drain()
    seen = 1
    while slow.receive()["bids"][0]["p"] != count:
        seen += 1
    assert seen < count


def test_requests_tell_of_the_account_alone(alice, bob):
    assert pick(alice.request("/portfolio"), "type", "count") == [("ok", 0)]
    bob.order(1, -10, "100")
    first = alice.order("a/b?c", 10, "100", "FOK")[0]
    bob.order(2, 15, "110")
    second = alice.order("é", -15, None, "IOC")[0]
    alice.order("open", 1, "50")

    ok, position = alice.request("/portfolio")
    assert (ok["count"], position["for"]) == (1, ok["for"])
    assert pick([position], "amount", "price", "realized") == [(-5, "110", "100")]
    assert pick(alice.request("/orders"), "count", "order") == [(1, None), (None, "open")]
    assert pick(alice.request("/order/a/b?c"), "value", "filled") == [("FILLED", 10)]
    assert bob.request("/order/open")[-1]["code"] == 8

    fields = ("id", "order", "amount", "price", "fills", "time")
    assert pick(alice.request("/trades")[1:], *fields) == pick([first, second], *fields)
    assert pick(alice.request("/trades?limit=1")[1:], "id") == [(first["id"],)]
    later = alice.request(f"/trades?after={first['id']}&limit=5")[1:]
    assert pick(later, "id") == [(second["id"],)]

    bob.order(3, -1, "52")
    assert pick(alice.request("/account"), "type", "name", "limits", "realized", "unrealized") == [
        ("account", "alice", {"open_orders": 1000000}, {"USD": "100"}, {"USD": "295"})]
    assert pick(alice.request("/instruments")[1:], "instrument", "tick", "lot", "currency") == [
        ("X", "0.01", "1", "USD"), ("BTC/EUR", "0.5", "0.00000001", "EUR")]


def test_the_specifications_order_fills_in_a_fresh_demo(demo):
    client = demo.connect("demo")
    client.socket.sendall(b'{"type": "order", "instrument": "USD/CHF", "amount": -100000, '
                          b'"mode": "FOK", "price": "0.9125", "time": 124235712023, "seq": 212}')
    trade = client.receive()
    assert pick([trade], "type", "for", "amount") == [("trade", 212, -100000)]
    assert Decimal(trade["price"]) >= Decimal("0.9125")


def test_every_demo_market_has_depth_and_moves_without_growing_the_database(demo):
    client = demo.connect()
    symbols = [message["instrument"] for message in client.request("/instruments")[1:]]
    assert symbols == ["EUR/USD", "GBP/USD", "USD/CHF", "USD/JPY", "AAPL", "BTC/USD", "ES.FUT"]
    client.send("subscribe", feed=",".join(symbols))
    assert client.receive()["type"] == "ok"
    best_bids = {symbol: set() for symbol in symbols}
    while min(map(len, best_bids.values())) < 2:
        quote = client.receive()
        assert len(quote["bids"]) == len(quote["asks"]) == 5
        assert quote["bids"][0]["p"] < quote["asks"][0]["p"]
        best_bids[quote["instrument"]].add(quote["bids"][0]["p"])
    assert demo.stop() == 0
    assert demo.sql("SELECT batch FROM exchange") == [(1,)]  # the opening cash


def test_the_house_refills_and_fills_a_resting_order_in_parts(start):
    server = start("""
        account = [{ name = "demo", secret = "demo" }]
        [[instrument]]
        symbol = "X"
        tick = "1"
        market = { kind = "walk", price = "1000", range = "50", size = "10", interval_ms = 5 }
    """)
    client = server.connect("demo")
    client.send("order", id=1, instrument="X", amount=1000, price=1100, mode="GTC")
    trades = [m for m in client.until(value="FILLED") if m["type"] == "trade"]
    assert sum(trade["amount"] for trade in trades) == 1000
    assert int(trades[0]["price"]) < 1100 and trades[-1]["price"] == "1100"
    eventually(lambda: server.sql("SELECT account, amount FROM positions ORDER BY 1")
               == [("demo", "1000"), ("house", "-1000")])
