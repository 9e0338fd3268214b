"""Connecting, framing, authentication and bad input, over real sockets."""
import socket
import struct

from harness import PLAIN, body, pick


def test_hello_has_a_fresh_challenge_and_beats_follow(server):
    first, second = server.connect(), server.connect()
    assert (first.hello["type"], first.hello["version"]) == ("hello", "JXTP 2.0.0")
    assert first.hello["challenge"] != second.hello["challenge"]
    first.send("beat")
    beats = [first.receive(beats=True) for _ in range(2)]
    assert [body(beat) for beat in beats] == [{"type": "beat"}] * 2


def test_the_third_failed_login_closes_after_its_reject(server):
    client = server.connect()
    replies = [client.auth("alice", "wrong"), client.auth("nobody", "")]
    client.socket.sendall(client.encode("auth", account="house", key="00")
                          + client.encode("request", what="/instruments") * 2000)
    replies.append(client.receive())
    assert pick(replies, "code", "reason") == [(6, replies[0]["reason"])] * 3
    assert client.receive() is None


def test_logging_in_again_changes_account(server, alice):
    client = server.connect("alice")
    assert client.auth("bob", "wrong")["code"] == 6
    alice.order(1, 1, "1")
    assert pick(client.drain(), "order") == [(1,)]
    assert client.auth("bob", "bob's secret")["type"] == "ok"
    alice.order(2, 1, "1")
    assert pick(client.request("/orders"), "type", "count") == [("ok", 0)]


def test_every_framing_works(alice):
    first, second, third = (alice.encode("request", what="/book/X") for _ in range(3))
    stream = b"\xef\xbb\xbf" + first.strip() + second.replace(b", ", b",\r\n  ") + b"\r\n\n" + third
    for byte in stream:
        alice.socket.sendall(bytes([byte]))
    assert pick(alice.drain(), "type", "for") == [("quote", 1), ("quote", 2), ("quote", 3)]


def test_bad_messages_change_nothing_and_everyone_carries_on(alice, bob):
    bob.order("resting", -5, "100")
    order = dict(instrument="X", amount=1, mode="IOC")
    alice.socket.sendall(b"".join([
        b"GET / HTTP/1.1\r\n\r\n",
        alice.encode("order", **order).replace(b'"mode"', b"mode"),
        alice.encode("order", **order)[:-2] + b"\n",
        alice.encode("order", **order, note="x" * 70_000),
        alice.encode("order", **order, note=0).replace(b'"note": 0', b'"note":' + b"[" * 40),
        alice.encode("order", **order, id="\x7f").replace(b"\x7f", b"\xff"),
        alice.encode("order", **order, time=None),
        alice.encode("order", **order, seq=0),
        alice.encode("ordr", **order),
        alice.encode("order", **order | {"amount": "lots"}),
    ]))
    assert pick(alice.drain(), "type", "code", "for") == [
        ("reject", 1, None), ("reject", 1, None), ("reject", 1, None), ("reject", 15, None),
        ("reject", 15, None), ("reject", 1, None), ("reject", 2, 6), ("reject", 4, 0),
        ("reject", 3, 8), ("reject", 2, 9)]
    assert bob.drain() == []
    assert alice.order(1, 5, None, "FOK")[0]["amount"] == 5


def test_a_client_that_closes_its_end_still_gets_its_replies(alice):
    alice.socket.sendall(alice.encode("request", what="/portfolio") + b'{"type":"ord')
    alice.socket.shutdown(socket.SHUT_WR)
    assert pick(iter(alice.receive, None), "type", "code") == [("ok", None), ("reject", 1)]


def test_a_client_that_is_reset_mid_burst_harms_nobody(server, bob):
    for _ in range(20):
        client = server.connect("alice")
        client.ask("subscribe", feed="X")
        client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        client.socket.sendall(b"".join(
            client.encode("order", instrument="X", amount=1, price=1, mode="GTC")
            for _ in range(200)))
        client.close()
    assert bob.order(1, 1, "2")[0]["value"] == "ACCEPTED"
    assert server.stop() == 0


def test_a_long_burst_sent_before_reading_is_answered_in_order(alice):
    count = 40_000
    alice.socket.sendall(b"".join(
        alice.encode("order", instrument="X", amount=(-1) ** n, price=1, mode="GTC")
        for n in range(count)))
    assert [m["for"] for m in alice.drain() if "for" in m] == list(range(1, count + 1))


def test_nano_and_strict_seq_are_settings(start):
    client = start("nano = true\nstrict_seq = true\n" + PLAIN).connect()
    assert 0 <= client.hello["nano"] <= 999_999
    client.send("beat", seq=1, nano=5)
    assert pick([client.receive()], "code", "expected") == [(4, 0)]
