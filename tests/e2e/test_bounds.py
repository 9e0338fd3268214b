"""Large requests are served whole, in memory that does not multiply them, or refused by a limit.

`scripts/bench growth` times them."""
import json
import socket

import pytest

from fix import logged_on, show
from growth_readers import distinct_tags, framed
from growth_stage import converse, each, order
from harness import PATIENCE, pick, run


def decoded(server, log):
    status, reply, _ = server.http("POST", "/api/decode?lives=true", log,
                                   {"Content-Type": "application/octet-stream"}, is_described=False)
    assert status == 200
    return reply


def test_a_body_may_hold_just_so_many_values(server):
    for count, detail in ((50_000, 'unknown key "a"'),
                          (50_001, "holds 50001 values, and the limit is 50000")):
        status, reply, _ = server.http("POST", "/api/rules", {"a": [0] * (count - 2)})
        assert status == 400 and detail in reply["detail"]


def test_a_long_key_is_not_copied_for_each_value_below_it(server):
    """The copies would take 50 GB."""
    status, reply, _ = server.http("POST", "/api/rules", {"k" * 500_000: [0] * 49_000})
    assert status == 400 and reply["field"] == "k" * 80 + "..."


@pytest.mark.parametrize("before", [0, 1023, 1024, 2047, 5000])
def test_an_error_deep_in_a_long_body_is_placed_exactly(server, before):
    start = b'{"a":[' + b" " * before
    for wrong, place in ((b"1,,2]}", 3), (b"trux]}", 4)):
        reply = server.http("POST", "/api/rules", start + wrong + b" " * 3000)[1]
        assert f"line 1, column {len(start) + place} " in reply["detail"]


def test_a_long_message_is_decoded_whole_between_its_neighbours(server):
    log = framed("35=0") + framed("35=D|" + distinct_tags(100_000)) + framed("35=1|112=a")
    first, long, last = decoded(server, log)["messages"]
    assert (first["id"], long["id"], last["id"], last["msg_type"]) == (1, 2, 3, "1")
    assert [field["tag"] for field in long["fields"][3:-1]] == list(range(10_000, 110_000))
    assert long["problems"] == []


def test_a_log_whose_lengths_are_all_wrong_is_decoded_whole(server):
    """Following each BodyLength to its end would take minutes."""
    log = b"8=FIX.4.4^A9=999999^A35=0^A10=000^A\n" * 25_000 + framed("35=0")
    *wrong, right = decoded(server, log)["messages"]
    assert [message["line"] for message in wrong] == list(range(1, 25_001))
    assert {message["problems"][0] for message in wrong} == {
        "BodyLength (9) is 999999; it must be 5"}
    assert right["problems"] == []


def test_a_long_account_name_is_not_copied_for_each_order(tmp_path):
    (log := tmp_path / "log").write_text(
        json.dumps({"type": "auth", "account": "é" * 1000}) + each('{"type":"order","id":#}', 3))
    orders = json.loads(run("decode", "--summary", "--json", log).stdout)["orders"]
    assert [order["account"] for order in orders] == ["é" * 128] * 3


def test_one_long_cell_does_not_widen_a_summary(tmp_path):
    (log := tmp_path / "log").write_text(
        json.dumps({"type": "order", "id": "x" * 5000}) + each('{"type":"order","id":#}', 100))
    lengths = sorted(map(len, run("decode", "--summary", log).stdout.splitlines()))
    assert lengths[-2] > 5000 and lengths[-3] < 100


def test_a_long_answer_is_whole_and_the_next_follows_it(server, alice):
    converse(alice, (order(alice, 1, 1, id=n) for n in range(20_000)))
    with socket.create_connection(("127.0.0.1", server.ready["http"]), PATIENCE) as link:
        request = b"%s /api/orders?limit=%d HTTP/1.1\r\nHost: localhost\r\n%s\r\n"
        link.sendall(request % (b"GET", 20_000, b"") + request % (b"HEAD", 20_000, b"")
                     + request % (b"GET", 1, b"Connection: close\r\n"))
        with link.makefile("rb") as stream:
            _, long, bare, short = stream.read().split(b"HTTP/1.1 200 OK\r\n")
    head, _, body = long.partition(b"\r\n\r\n")
    assert len(body) > 2 << 20 and b"Content-Length: %d" % len(body) in head
    assert [each["order"] for each in json.loads(body)] == list(range(20_000))
    assert bare == head + b"\r\n\r\n"
    assert len(json.loads(short.partition(b"\r\n\r\n")[2])) == 1


@pytest.mark.parametrize("type, tag, name, rest, answer", [
    ("c", 320, "SecurityReqID", "321=3", "d"), ("x", 320, "SecurityReqID", "559=4", "y"),
    ("V", 262, "MDReqID", "263=0|264=0|267=1|269=0|146=1|55=X", "W"),
    ("e", 324, "SecurityStatusReqID", "55=X|263=0", "f"), ("AN", 710, "PosReqID", "724=0", "AO")])
def test_an_id_that_answers_repeat_may_be_just_so_long(server, type, tag, name, rest, answer):
    client = logged_on(server)
    first = client.ask(type, f"{tag}={'i' * 1024}|{rest}")[0]
    assert (first[35], first[tag]) == (answer, "i" * 1024)
    assert show(client.ask(type, f"{tag}={'i' * 1025}|{rest}"), 35, 58) == [
        f"35=j 58={name} ({tag}) has 1025 bytes; the limit is 1024"]


def test_a_session_may_subscribe_to_an_instrument_just_so_often(server):
    client = logged_on(server)

    def ask(id, kind=1, symbol="X"):
        return client.ask("V", f"262={id}|263={kind}|264=1|265=1|267=1|269=0|146=1|55={symbol}")

    assert [ask(n)[0][35] for n in range(100)] == ["W"] * 100
    refusal, = ask("more")
    assert refusal[35] == "Y" and "limit of 100 subscriptions" in refusal[58]
    assert ask("once", kind=0)[0][35] == ask("other", symbol="BTC/EUR")[0][35] == "W"
    ask(0, kind=2)
    assert ask("more")[0][35] == "W"


def test_an_order_may_take_just_so_many_hidden_parts(server, alice, bob):
    for _ in range(20):
        alice.order(None, -10_000, 1, instructions={"display_amount": 1})
    alice.close()
    shown = 20
    refusal, = bob.order("a", shown + 100_001, 1, "IOC")
    assert refusal["code"] == 12 and "100000 hidden parts" in refusal["reason"]
    assert server.get("trades") == []
    assert b'"type":"trade"' in converse(bob, [order(bob, shown + 100_000, 1, "IOC")])
    assert pick(server.get("positions", account="bob"), "amount") == [(shown + 100_000,)]
