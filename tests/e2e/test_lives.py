"""Orders' lives, searching the traffic, and decoding a file: what the console asks of the API."""
import socket
from decimal import Decimal
from itertools import takewhile

from fix import logged_on
from harness import eventually, pick
from test_decode import LIFE, message, report
from test_proxy import proxy  # noqa: F401

BYTES = {"Content-Type": "application/octet-stream"}
TERMS = "55=X|54=1|38=5|40=2|59=1"


def told(life):
    return [", ".join(step["changes"]) for step in life["steps"]]


def life_of(server, place=0, **query):
    return server.get(f"messages/{server.get('messages', **query)[place]['id']}/life")


def decode(server, log, query=""):
    return server.http("POST", f"/api/decode{query}", log, BYTES)[:2]


def test_a_fill_is_told_once_to_an_account_with_two_connections(server, bob):
    other, alice = server.connect("alice"), server.connect("alice")
    name = alice.order(None, 5, 10)[0]["order"]
    bob.order(name, -2, 10)
    alice.ask("amend", order=name, price=9), other.ask("amend", order=name, amount=1)
    other.ask("cancel", order=name)
    for place in (0, -1):
        life = life_of(server, place, account="alice", type="trade")
        assert told(life) == [
            "sent", "accepted", "filled 2 @ 10", "amend sent", "", "amended", "amend sent",
            "refused (amount 1 is the new total, so it must exceed the 2 that has filled)",
            "cancel sent", "", "cancelled (requested)"]
        assert len(life["other_messages"]) == 4
        assert [at for at, step in enumerate(life["steps"]) if "ack_us" in step] == [1, 4, 7, 9]
    assert told(life_of(server, account="alice", type="order")) == told(life)
    assert told(life_of(server, type="auth")) == []
    assert server.http("GET", "/api/messages/9999/life")[0] == 404


def test_a_fix_life_has_every_replacement_and_no_resend(server, bob):
    watcher, alice = server.connect("alice"), logged_on(server)
    alice.order("r0", 5, 1, "59=1")
    for count in range(150):
        alice.send("G", f"11=r{count + 1}|41=r{count}|{TERMS}|44={count + 2}")
    alice.drain(), bob.order("r0", -5, 1), alice.ask("2", "7=1|16=0"), watcher.drain()
    whole = ["sent", "accepted", *["replacement sent", "replaced"] * 150, "filled 5 @ 151"]
    for place in (0, 150, -1):
        assert told(life_of(server, place, protocol="fix", text="\x0111=r")) == whole


def test_a_bust_takes_the_fill_back(server, bob):
    server.rule("bust", {"type": "trade"})
    bob.order("b", -5, 10), logged_on(server).order("a", 5, 10), bob.drain()
    for account in ("alice", "bob"):
        steps = told(life_of(server, account=account, type="order"))
        assert steps[2] == "filled 5 @ 10" and steps[3].startswith("took back 5 @ 10")
        assert steps[-1].endswith("cancelled (busted)")
    bust = report("11=c|37=2|17=6|19=5|150=H|39=4|54=2")
    step = decode(server, b"".join([*LIFE, bust]), "?lives=true")[1]["lives"][1]["steps"][-1]
    assert (step["changes"][0], step["detail"]) == ("took back 1.5 @ 7.25", "(a bust)")


def test_an_id_that_is_taken_again_starts_another_life(server):
    server.post("snapshots", name="empty")
    for price in (1, 2):
        alice, bob = server.connect("alice"), logged_on(server, "bob", more="141=Y")
        alice.order("a", 5, price), bob.order("a", 5, price, "59=1")
        alice.close(), bob.close()
        eventually(lambda: not server.get("sessions"))
        server.post("snapshots/empty/restore")
    for account in ("alice", "bob"):
        lives = [life_of(server, place, account=account, type="order") for place in (0, 1)]
        assert [life["steps"][0]["detail"] for life in lives] == ["5 @ 1", "5 @ 2"]
        assert [told(life) for life in lives] == [["sent", "accepted"]] * 2


def test_a_garbled_answer_is_still_the_answer(server, alice):
    server.rule("garble", {"type": "order"})
    alice.send("order", id="a", instrument="X", amount=1, price=1, mode="GTC")
    eventually(lambda: server.get("messages", direction="out", rule=1))
    sent, answer = life_of(server, type="order")["steps"]
    assert (answer["reply_to"], answer["action"]) == (sent["message_id"], "garble")


def test_a_log_tells_clients_and_answers_apart(server):
    log = [b"09:30:00.000100 " + message(f"D|11=a|{TERMS}|44=1", "ONE"),
           b"09:30:00.000200 " + message(f"D|11=a|{TERMS}|44=2"),
           b"09:30:00.000450 " + report("11=a|37=1|17=1|150=0|39=0|54=1"),
           b"09:30:01.000000 " + message("F|11=b|41=a"),
           b"09:30:01.000300 " + report("11=a|37=1|17=2|150=F|39=1|54=1|32=1|31=2"),
           b"09:30:01.000700 " + report("11=b|41=a|37=1|17=3|150=4|39=4|54=1")]
    one, other = decode(server, b"\n".join(log), "?lives=true")[1]["lives"]
    assert told(one) == ["sent"]
    assert pick(other["steps"], "message_id", "after_us", "ack_us") == [
        (2, 0, None), (3, 250, 250), (4, 999800, None), (5, 1000100, None), (6, 1000500, 700)]


def test_a_file_is_decoded_by_its_bytes_up_to_the_limit(server):
    latin = message("D|11=a|58=caf?").replace(b"?", b"\xe9")
    latin = latin[:-4] + b"%03d\x01" % (sum(latin[:-7]) % 256)
    limit = server.get("monitor")["max_log_bytes"]
    log = b"\n".join([latin, *LIFE * 900]).ljust(limit)
    assert len(log) == limit
    status, found = server.http("POST", "/api/decode", log, BYTES, is_described=False)[:2]
    assert (status, len(found)) == (200, 1 + 900 * len(LIFE))
    assert not any(each["problems"] for each in found)
    assert server.http("POST", "/api/decode", latin, {"Content-Type": "text/plain"})[0] == 415
    assert server.http("POST", "/api/reset", b"{}", BYTES)[0] == 415
    assert server.http("POST", "/api/decode", latin, BYTES | {"Origin": "http://a.test"})[0] == 403


def test_a_search_reads_all_that_is_kept_as_it_is_shown(server, bob):
    logged_on(server).order("early", 5, Decimal("1.5"))
    for count in range(1500):
        bob.send("order", id=count, instrument="X", amount=-1, price=9, mode="GTC")
    bob.drain()

    def found(search, **query):
        return pick(server.get("messages", search=search, last=3, **query), "type", "order")

    early = [("order", "early"), ("status", "early")]
    assert found("side=BUY") == found("alice |44=1.5|") == found("#2 early") == early
    assert found("35=D") == found("early", skip_types="status,beat") == early[:1]
    answer = server.get("messages", search="early")[1]
    assert found("early", before=answer["id"]) == early[:1]
    assert found("#1 early") == found("#22") == []
    assert found("mode=GTC value=accepted") == [("status", count) for count in (1497, 1498, 1499)]
    assert server.http("GET", "/api/messages?search=" + "a+" * 33)[1]["field"] == "search"


def test_a_reset_is_no_overrun(server, alice):
    events = server.stream(events="message,reset")
    alice.order("a", 1, 1), server.post("reset"), alice.order("last", 1, 1)
    names = [name for name, _ in takewhile(lambda event: event[1].get("order") != "last", events)]
    assert "reset" in names and "skipped" not in names
    assert server.get("monitor")["resets"] == 1


def test_a_snapshot_cannot_have_a_name_that_no_url_can_give(server):
    for name in (".", ".."):
        assert server.http("POST", "/api/snapshots", {"name": name})[1]["field"] == "name"
    server.post("snapshots", name="...")
    assert server.post("snapshots/.../restore")["snapshot"] == "..."


def test_a_proxy_tells_whether_it_reaches_its_server(server, proxy):  # noqa: F811
    relay = proxy(server.port)
    assert relay.get("monitor")["upstream"]["connections"] == 0
    alice = relay.connect("alice")
    alice.order("a", 1, 1)
    assert told(life_of(relay, type="order")) == ["sent", "accepted"]
    assert relay.get("monitor")["upstream"]["connections"] == 1
    server.stop()
    eventually(lambda: relay.get("monitor")["upstream"]["connections"] == 0)
    with socket.create_connection(("127.0.0.1", relay.port)):
        assert "cannot connect" in eventually(
            lambda: relay.get("monitor")["upstream"].get("failure"))
