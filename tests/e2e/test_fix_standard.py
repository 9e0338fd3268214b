"""What the FIX standard, and other engines' dictionaries, expect of the exchange's answers."""
import json

import pytest

from fix import VERSIONS, FixClient, logged_on, show, timestamp
from harness import MANUAL, OPENING, PLAIN, pick

HOUR_MS = 3_600_000
ROUTE = "50=trader|57=desk|115=fund|116=pm|142=here"
WAY_BACK = "50=desk 57=trader 128=fund 129=pm 143=here"


def routes(messages):
    return {message.show(50, 57, 115, 116, 128, 129, 142, 143) for message in messages}


@pytest.mark.parametrize("version, head", [
    ("4.0", "20=3 103=0"), ("4.2", "20=0 150=8 103=6"), ("4.4", "150=8 103=6")])
def test_a_duplicate_id_is_refused_with_the_state_of_its_order(server, bob, version, head):
    client = logged_on(server, version=version)
    client.order("a", 10, 5), bob.order("b", -4, 5), client.drain()
    for terms in ((-7, 6), (1, 5, "59=2"), (1, 5, "", "UNLISTED")):
        refused, = client.order("a", *terms)
        assert refused.show(20, 150, 103) == head and "used before" in refused[58]
        assert refused.show(11, 37, 39, 54, 38, 14, 6) == "11=a 37=1 39=1 54=1 38=10 14=4 6=5"
        assert refused[151] == (None if version == "4.0" else "6")
    client.ask("F", "11=c|41=a"), server.get("orders")
    assert show(client.order("c", 1, 1), 11, 39, 14) == ["11=c 39=4 14=4"]


def test_a_cancel_cannot_take_the_id_of_another_order(server):
    client = logged_on(server)
    client.order("a", 1, 5), client.order("b", 1, 5)
    assert show(client.ask("F", "11=b|41=a"), 35, 39, 102, 434) == ["35=9 39=0 102=6 434=1"]
    assert pick(server.get("orders"), "status") == [("ACCEPTED",)] * 2
    assert show(client.ask("F", "11=a|41=a"), 35, 39) == ["35=8 39=4"]


@pytest.mark.parametrize("version", ["4.2", "5.0SP2"])
def test_order_id_alone_names_an_order(start, version):
    server = start()
    client = logged_on(server, version=version)
    order = "11={}|55=X|54=1|38=10|40=2|44=5|59=1"
    client.socket.sendall(client.encode("D", order.format("a"))
                          + client.encode("G", "11=a2|37=1|38=7|44=6"))
    assert show(client.drain(), 11, 41, 150, 38) == ["11=a 150=0 38=10", "11=a2 41=a 150=5 38=7"]
    client.ask("D", order.format("b"))
    server.stop()
    server = start()
    client = logged_on(server, version=version, more="141=Y")
    assert show(logged_on(server, "bob").ask("F", "11=c|37=1"), 35, 102) == ["35=9 102=1"]
    assert show(client.ask("H", "37=1"), 11, 39) == ["11=a2 39=0"]
    assert show(client.ask("F", "11=a3|37=1"), 11, 41, 39) == ["11=a3 41=a2 39=4"]
    assert show(client.ask("F", "11=a4|37=1"), 35, 41, 39, 102) == ["35=9 41=a3 39=4 102=0"]
    assert show(client.ask("F", "11=b2|41=NONE|37=2"), 35, 39) == ["35=8 39=4"]
    assert show(client.ask("F", "11=c"), 35, 371, 373) == ["35=3 371=41 373=1"]
    server.post("reset"), client.ask("D", order.format("a"))
    for unknown in ("1", "99", "text"):
        assert show(client.ask("F", f"11=c|37={unknown}"), 35, 102) == ["35=9 102=1"]


def test_only_the_base_currency_of_a_pair_can_be_dealt(demo):
    client = FixClient(demo, "demo")
    client.log_on()
    refused, = client.order("a", 113000, None, "15=USD", "EUR/USD")
    assert refused.show(39, 103) == "39=8 103=11" and "must be EUR" in refused[58]
    assert show(client.order("b", 1000, "1", "15=EUR", "EUR/USD"), 39) == ["39=0"]
    assert show(client.ask("G", "11=b2|41=b|38=5|15=USD"), 35) == ["35=9"]
    assert show(client.order("c", 1, None, "15=USD", "AAPL"), 39) == ["39=0", "39=2"]
    assert [each["symbol"] for each in demo.get("instruments") if each.get("class") == "fx"] == [
        "EUR/USD", "GBP/USD", "USD/CHF", "USD/JPY"]
    added = demo.post("instruments", **{"symbol": "EURGBP.m", "tick": "0.01", "class": "fx"})
    assert added["currency"] == "GBP"
    assert "must be EUR" in client.order("d", 1, 1, "15=GBP", "EURGBP.m")[0][58]
    status, problem, _ = demo.http(
        "POST", "/api/instruments", {"symbol": "GOLD", "tick": "1", "class": "fx"})
    assert (status, problem["field"]) == (400, "class")


@pytest.mark.parametrize("field", [
    "167=OPT", "167=FUT", "202=150", "200=202406", "541=20240621", "201=1", "461=OCASPS", "65=B",
    "15=JPY"])
def test_an_order_that_describes_another_product_draws_a_finding(server, field):
    client = logged_on(server)
    client.order("plain", 1, 5, "167=CS|461=ESVUFR|202=0|15=USD")
    assert server.get("findings", severity="all") == []
    client.order("a", 1, 5, field)
    finding, = server.get("findings", severity="all")
    tag, value = field.split("=")
    assert f'({tag}) "{value}" was ignored' in finding["description"]


@pytest.mark.parametrize("fields, count", [
    ("63=0|64=20240305|460=4|15=eur", 0), ("63=6", 1), ("64=20240401", 1), ("762=NDF", 1)])
def test_a_forward_is_not_taken_for_spot_in_silence(demo, fields, count):
    client = FixClient(demo, "demo")
    client.log_on(), client.order("a", 1, 1, f"60=20240301-09:30:00|{fields}", "EUR/USD")
    assert len(demo.get("findings", severity="all")) == count


def test_a_fill_that_sets_its_own_stop_off_is_told_after_the_trigger(server):
    client = logged_on(server)
    client.ask("D", "11=a|55=X|54=1|38=5|40=4|44=7|99=6|59=1")
    server.post("desk", action="fill", account="alice", order="a", amount=1)
    assert show(client.drain(), 150, 14, 636) == ["150=D 14=0 636=Y", "150=F 14=1 636=Y"]


def test_routing_comes_back_when_a_rule_refuses_a_logon(server):
    server.rule("reject", {"type": "auth"})
    answer = FixClient(server).log_on(ROUTE)
    assert answer[35] == "5" and routes([answer]) == {WAY_BACK}


def test_routing_comes_back_on_all_that_answers_or_tells_of_a_message(start):
    server = start()
    refused, client = FixClient(server, "bob"), FixClient(server)
    for each in (refused, client):
        each.send("A", f"{ROUTE}|98=0|108=0|554=alice's secret")
    told = [refused.receive(), client.receive()]
    assert show(told, 35) == ["35=5", "35=A"]
    for type, body in [
            ("D", "11=a|55=X|54=5|38=10|40=2|44=5|59=1|1=book"), ("D", "11=b|55=Y|54=1|38=1|40=1"),
            ("G", "11=a2|41=a|38=9"), ("F", "11=c|41=none"), ("H", "11=a"), ("R", "131=q"),
            ("D", "11=c"), ("x", "320=x"), ("c", "320=c"), ("AN", "710=p"), ("1", "112=t"),
            ("q", "11=m|530=1|55=BTC/EUR"), ("e", "324=e|263=1|55=BTC/EUR"),
            ("V", "262=m|263=1|264=1|265=1|267=1|269=1|146=1|55=X")]:
        assert (answers := client.ask(type, f"{ROUTE}|{body}"))
        told += answers
    server.connect("bob").order("b", 1, 5)
    server.post("halt", instrument="X"), server.post("halt", instrument="BTC/EUR")
    server.post("resume", instrument="X")
    told += (news := client.drain())
    assert {message[35] for message in news} == {"8", "X", "f"} and routes(told) == {WAY_BACK}
    assert routes(client.order("plain", 1, 1)) == {""}

    server.stop()
    server = start()
    other = logged_on(server, version="4.2")
    server.connect("bob").order("b2", 1, 5)
    client = logged_on(server, seq=client.seq)
    fill = [message for message in client.ask("2", "7=1|16=0") if message[35] == "8"][-1]
    assert fill.show(150, 54, 1) == "150=F 54=5 1=book" and routes([fill]) == {WAY_BACK}
    tags = [tag for tag, _ in fill.pairs]
    assert tags.index(143) < tags.index(37) and routes(other.drain()) == {""}


def test_a_snapshot_has_what_stock_dictionaries_expect(start):
    server = start()
    alice = server.connect("alice")
    alice.order("a", 7, 5), alice.order("b", -3, 5)
    server.post("snapshots", name="saved"), server.post("reset")
    server.post("snapshots/saved/restore"), server.stop()
    client = logged_on(start(), version="5.0SP2")
    snapshot, = client.ask("V", "262=m|263=0|264=1|267=1|269=2|146=1|55=X")
    assert snapshot.show(269, 270, 271, 779) == "269=2 270=5 271=3"


@pytest.mark.parametrize("version", VERSIONS[3:])
def test_a_security_list_has_its_fields_in_the_order_of_its_version(server, version):
    listed, = logged_on(server, version=version).ask("x", "320=x|559=0|55=X")
    assert [tag for tag, _ in listed.pairs if tag in (15, 561)] == (
        [561, 15] if "SP" in version else [15, 561])


@pytest.mark.parametrize("filter, result, symbols", [
    ("48=AAPL|22=8", 0, ["AAPL"]), ("48=US0378331005|22=4", 2, []), ("167=OPT", 1, []),
    ("55=AAPL|167=OPT", 1, []), ("55=AAPL|167=CS|207=XNAS", 0, ["AAPL"]), ("207=XNAS", 1, []),
    ("225=20200101", 1, []), ("48=AAPL|711=0|58=please", 0, ["AAPL"]),
    ("167=FOR", 0, ["EUR/USD", "GBP/USD", "USD/CHF", "USD/JPY"]), ("15=JPY", 0, ["USD/JPY"])])
def test_a_filter_on_securities_is_obeyed_or_refused(demo, filter, result, symbols):
    client = FixClient(demo, "demo")
    client.log_on()
    listed, = client.ask("x", f"320=x|{filter}")
    assert (listed[560], listed.all(55)) == (str(result), symbols)
    assert show(client.ask("c", f"320=c|{filter}"), 323, 55) == (
        [f"323=1 55={symbol}" for symbol in symbols] or ["323=6"])


@pytest.mark.parametrize("day_end, hours", [("00:00", 24), ("01:00", 25), ("22:00", 22)])
def test_expire_date_is_a_trading_day(start, day_end, hours):
    server = start(f'day_end = "{day_end}"\n' + PLAIN, *MANUAL)
    client = logged_on(server)
    client.order("day", 1, 5), client.order("dated", 1, 5, "59=6|432=20240301")
    client.order("next", 1, 5, "59=6|432=20240302")
    end = OPENING + int((hours - 9.5) * HOUR_MS)
    assert pick(server.get("orders"), "expiration") == [(end,), (end,), (end + 24 * HOUR_MS,)]


@pytest.mark.parametrize("terms, reasons", [
    ("38=1|40=P", (0, 11, 11)), ("38=1|40=2|44=5|59=2", (0, 11, 11)),
    ("38=1|40=2|44=5|18=G", (0, 11, 11)), ("38=0|40=2|44=5", (0, 0, 13)),
    ("38=1.5|40=2|44=5", (0, 0, 13)), ("38=-1|40=2|44=5", (0, 0, 13)),
    ("38=1|40=2|44=5|110=2", (0, 0, 13)), ("38=1|40=2|44=5.001", (0, 0, 99))])
def test_a_rejection_has_the_closest_reason_that_its_version_knows(server, terms, reasons):
    for version, reason in zip(("4.2", "4.3", "4.4"), reasons):
        refused, = logged_on(server, version=version).ask("D", f"11=a|55=X|54=1|{terms}")
        assert refused[103] == str(reason)


def test_a_bust_in_fix_4_0_names_each_leg_s_own_execution(server, bob):
    for price in (5, 6, 7):
        bob.order(price, -1, price)
    server.rule("bust", {"account": "alice"})
    reports = logged_on(server, version="4.0").order("a", 3, 7, "59=3")
    fills = [each[17] for each in reports if each[20] == "0" and each[32] == "1"]
    assert len(set(fills)) == 3 and [each[19] for each in reports if each[20] == "1"] == fills


def test_null_in_json_is_an_absent_field(server):
    link = server.websocket("/fix")
    header = {"BeginString": "FIX.4.4", "MsgType": "A", "MsgSeqNum": "1", "SenderCompID": "alice",
              "TargetCompID": "JXTP", "SendingTime": timestamp(), "SenderSubID": None}
    body = {"EncryptMethod": "0", "HeartBtInt": "0", "Password": "alice's secret",
            "NoMsgTypes": None}
    link.send(json.dumps({"Header": header, "Body": body, "Trailer": None}))
    assert json.loads(link.recv())["Header"]["MsgType"] == "A"


@pytest.mark.parametrize("new_seq", [4, 5, None])
def test_a_logout_that_shows_a_gap_is_answered_after_the_resend(server, new_seq):
    client = logged_on(server)
    client.send("5", seq=4)
    assert client.receive().show(35, 7) == "35=2 7=2"
    again = f"43=Y|122={timestamp(-1)}"
    client.send("D", f"{again}|11=lost|55=X|54=1|38=1|40=2|44=5", seq=2)
    assert client.receive().show(11, 39) == "11=lost 39=0"
    if new_seq:
        client.send("4", f"{again}|123=Y|36={new_seq}", seq=3)
    assert client.receive()[35] == "5" and client.receive() is None
    assert server.get("fix/sessions")[0]["next_in"] == (5 if new_seq else 3)
