"""The Python package's FIX session."""
import random
from decimal import Decimal

import pytest

from fix import VERSIONS
from harness import PLAIN, SEED, pick
from packaged import private, times_out
import jxtp
from jxtp.fix_message import encode_fields, frame, take_frame


@pytest.fixture
def exchange():
    with private(settings=PLAIN) as started:
        yield started


def log_on(exchange, **options):
    return exchange.connect_fix("alice", "alice's secret", **options)


def sent(exchange, type):
    return [jxtp.FixMessage(each["text"].replace("|", "\x01").encode())
            for each in exchange.messages(protocol="fix", direction="in", type=type)]


@pytest.mark.parametrize("version", VERSIONS)
def test_each_version_logs_on_trades_and_logs_on_anew(exchange, version):
    exchange.hold_book("X", bids=[(2, 10)])
    for id in "ab":
        client = log_on(exchange, version=version)
        assert client.order(id, "X", -3, Decimal("1.5"))[39] == "0"
        [fill] = client.drain()
        assert (fill[11], fill[54], fill.decimal(31), fill[39]) == (id, "2", 2, "2")
        assert client.log_out().type == "5"
    assert exchange.findings(severity="all") == []


@pytest.mark.parametrize("version", ["4.0", "4.4", "FIXT.1.1"])
def test_a_refused_logon_has_its_cause(exchange, version):
    with pytest.raises(jxtp.LoginRefused, match="(?i)^cannot log on as alice: .*password"):
        exchange.connect_fix("alice", "wrong", version=version)
    with pytest.raises(jxtp.LoginRefused, match=r"has closed.*\(.*nobody.*\)"):
        exchange.connect_fix("nobody", version=version)


@pytest.mark.parametrize("action, keys", [
    ("drop", {}), ("garble", {}), ("duplicate", {"count": 2}), ("reorder", {}),
    ("gap", {"count": 3}), ("split", {"bytes": 7}), ("bad_checksum", {}), ("bad_length", {})])
def test_reports_come_once_and_in_order_whatever_the_wire_does(exchange, action, keys):
    rule = exchange.add_rule(action, {"type": "status"}, probability=0.4, **keys)
    client = log_on(exchange)
    for id in range(40):
        client.send("D", {11: id, 55: "X", 54: 1, 38: 1, 40: 2, 44: 1})
    assert [report[11] for report in client.drain()] == [str(id) for id in range(40)]
    assert exchange.rule(rule["id"])["hits"] and exchange.findings() == []


def test_what_happened_while_it_was_away_is_resent(exchange):
    client = log_on(exchange)
    client.order("a", "X", 5, 1, {59: 1})
    client.log_out()
    exchange.desk("fill", account="alice", order="a")
    client.reconnect()
    assert [(each[39], each[43]) for each in client.drain()] == [("2", "Y")]
    assert exchange.findings(severity="all") == []


def test_it_resends_its_orders_and_fills_the_gaps_between(exchange):
    client = log_on(exchange)
    client.drain()
    write, client.write = client.write, lambda data: None
    client.send("0"), client.send("D", {11: "lost", 55: "X", 54: 1, 38: 1, 40: 2, 44: 1})
    client.send("0"), client.send("0")
    client.write = write
    assert client.order("next", "X", 1, 1)[39] == "0"
    assert [report[11] for report in client.drain()] == ["lost"]
    assert [(each[34], each[36]) for each in sent(exchange, "4")] == [("3", "4"), ("5", "7")]
    assert pick(exchange.orders(), "order") == [("lost",), ("next",)]
    assert {each["kind"] for each in exchange.findings()} <= {"sequence_gap"}


def test_it_answers_a_test_request_and_follows_a_sequence_reset(exchange):
    client = log_on(exchange)
    [session] = exchange.sessions()
    exchange.send_message(session["id"], "35=1|112=there?")
    assert client.drain() == client.drain() == []
    assert [beat[112] for beat in sent(exchange, "0")] == ["there?"]
    exchange.send_message(session["id"], "35=4|36=50")
    exchange.set_fix_numbers(exchange.fix_sessions()[0]["id"], next_out=50)
    assert client.order("a", "X", 1, 1)[34] == "50" and sent(exchange, "2") == []


def test_a_number_that_is_too_low_ends_the_session(exchange):
    client = log_on(exchange)
    client.next_in = 9
    with pytest.raises(jxtp.ConnectionClosed, match="too low, expecting 9 but received 2"):
        client.order("a", "X", 1, 1)


def test_it_beats_while_it_waits_and_gives_up_on_a_silent_server(exchange):
    exchange.add_rule("silence")
    client = log_on(exchange, heartbeat=1)
    with pytest.raises(jxtp.ConnectionClosed, match="11=a, but the server has not answered"):
        client.order("a", "X", 1, 1)
    assert sent(exchange, "0") and len(sent(exchange, "1")) == 1


def test_the_servers_logout_is_handed_over(exchange):
    client = log_on(exchange)
    exchange.server.process.terminate()
    assert client.receive().type == "5"
    with pytest.raises(jxtp.ConnectionClosed):
        client.receive()


def test_repeating_groups_and_header_fields(exchange):
    exchange.hold_book("X", bids=[(2, 10), (1, 20)], asks=[(3, 30)])
    book = log_on(exchange).ask("V", [(262, "m"), (263, 0), (264, 0), (267, 2), (269, 0), (269, 1),
                                      (146, 1), (55, "X"), (50, "desk")])
    assert book[57] == "desk" and book.all(270) == ["2", "1", "3"]
    assert book.group(269, 271) == [{269: "0", 271: "10"}, {269: "0", 271: "20"},
                                    {269: "1", 271: "30"}]


def test_no_text_can_break_a_frame(exchange):
    client = log_on(exchange)
    forged = "x\x0110=000\x018=FIX.4.4\x019=5\x01"
    for fields in ({58: forged}, {58: forged.encode()}, {10: "000"}):
        with pytest.raises(ValueError, match="tag (58|10)"):
            client.order("bad", "X", 1, 1, fields)
    assert client.order("é|=", "X", 1, 1, [(354, 1), (355, forged)])[11] == "é|="
    exchange.send_message(exchange.sessions()[0]["id"],
                          encode_fields({35: "B", 148: "a", 96: forged, 58: "b"}).decode())
    news = client.receive("B")
    assert (news.data(96), news[58], news.all(8)) == (forged.encode(), "b", ["FIX.4.4"])
    assert exchange.findings() == []


def test_a_test_can_send_its_own_numbers_and_bytes(exchange):
    client = log_on(exchange)
    assert client.ask("D", {11: "a", 55: "X", 54: 1, 38: "many", 40: 1})[371] == "38"
    client.write(client.compose("1", raw=b"112=\x01"))
    client.seq += 1
    assert client.receive("3")[371] == "112"
    assert "with 35=8|11=a for 0 seconds" in times_out(client.receive, "8", {11: "a"}, timeout=0)
    client.send("0", {34: 1})
    assert "too low" in client.receive("5")[58]


def test_frames_are_found_among_garbage_however_the_bytes_are_cut():
    dice = random.Random(SEED)
    values = [dice.randbytes(dice.randrange(1, 40)) + b"\x0110=1" for _ in range(200)]
    frames = [frame("FIX.4.4", encode_fields({35: "B", 96: value})) for value in values]
    spoilt = [b"", b"\x01noise8=", frames[0][:-3] + b"xx\x01", frames[0][:30], frames[1][5:]]
    stream = b"".join(dice.choice(spoilt) + each for each in frames) + b" " * 100
    unread, found = bytearray(), []
    while stream:
        size = dice.randrange(1, 90)
        unread += stream[:size]
        stream = stream[size:]
        found += [jxtp.FixMessage(raw).data(96) for raw in iter(lambda: take_frame(unread), None)]
    assert found == values, f"JXTP_TEST_SEED={SEED}"
