"""The HTTP port itself: bad calls, access, WebSockets and metrics."""
import re
import select
import socket

import pytest
import websocket

import openapi
from harness import PATIENCE, PLAIN, pick, run

REJECT = {"action": "reject"}
TOKEN = "s3cret-t0ken"


def everything(server):
    return [
        server.get(route) for route in ("accounts", "instruments", "rules", "snapshots", "clock")
            ] + [server.get("book", instrument="X")]


def raw(server, data):
    with socket.create_connection(("127.0.0.1", server.ready["http"]), PATIENCE) as link:
        link.sendall(data)
        link.shutdown(socket.SHUT_WR)
        return link.makefile("rb").read()


def test_an_invalid_call_names_the_field_and_changes_nothing(manual):
    before = everything(manual)
    position = {"instrument": "X", "amount": "0.5", "price": 1}
    for call, body, status, field in [
        ("POST accounts", {"name": "c"}, 400, "secret"),
        ("POST accounts", {"name": "alice", "secret": "s"}, 409, "name"),
        ("POST accounts", {"name": "house", "secret": "s"}, 400, "name"),
        ("POST accounts", {"name": "c", "secret": "s", "positions": [position]}, 400,
         "positions[0].amount"),
        ("POST accounts", b'{"name":"c","name":"d","secret":"s"}', 400, "name"),
        ("POST accounts", b'{"name":', 400, None),
        ("POST accounts", b'{"name":"\xff"}', 400, None),
        ("POST reset", b"[]", 400, None),
        ("POST reset", b"{} {}", 400, None),
        ("POST reset", b'{"account":' + b"[" * 99, 400, None),
        ("POST reset", {"acount": "alice"}, 400, "acount"),
        ("POST reset", {"account": "nobody"}, 404, "account"),
        ("POST reset?account=alice", {}, 400, "account"),
        ("POST instruments", {"symbol": "X", "tick": 1}, 409, "symbol"),
        ("POST instruments", {"symbol": "Y", "tick": 0}, 400, "tick"),
        ("POST halt", {}, 400, "instrument"),
        ("POST halt", {"instrument": "Y"}, 404, "instrument"),
        ("POST clock", {}, 400, "advance_ms"),
        ("POST clock", {"advance_ms": -1}, 400, "advance_ms"),
        ("POST clock", {"advance_ms": 2**63 - 1}, 400, "advance_ms"),
        ("POST clock", {"advance_ms": 1, "set": 2e12}, 400, "set"),
        ("PUT book", {"bids": []}, 400, "instrument"),
        ("PUT book?instrument=X", {}, 400, "bids"),
        ("PUT book?instrument=X", {"bids": [{"p": 1, "v": 1}, {"p": "0.001", "v": 1}]}, 400,
         "bids[1].p"),
        ("PUT book?instrument=X", {"bids": [{"p": 2, "v": 1}], "asks": [{"p": 2, "v": 1}]}, 400,
         "bids"),
        ("POST rules", {}, 400, "then"),
        ("POST rules", {"then": {"action": "explode"}}, 400, "then.action"),
        ("POST rules", {"then": {"action": "drop", "code": 1}}, 400, "then.code"),
        ("POST rules", {"then": {"action": "delay"}}, 400, "then.delay_ms"),
        ("POST rules", {"then": REJECT, "probability": 1.5}, 400, "probability"),
        ("POST rules", {"then": REJECT, "times": 0}, 400, "times"),
        ("POST rules", {"then": REJECT, "when": {"type": "trade"}}, 400, "when.type"),
        ("POST rules", {"then": REJECT, "when": {"amount": -1}}, 400, "when.amount"),
        ("POST rules", {"then": REJECT, "when": {"price": {"min": 2, "max": 1}}}, 400,
         "when.price"),
        ("POST rules", {"then": {"action": "fill", "price": 0.001}, "when": {"instrument": "X"}},
         400, "then.price"),
        ("POST rules", {"then": {"action": "fill", "delay_ms": 1}, "when": {"type": "cancel"}},
         400, "then"),
        ("DELETE rules", {"account": "alice"}, 400, "account"),
        ("DELETE rules/7", None, 404, "id"),
        ("DELETE sessions/x", None, 404, "id"),
        ("POST snapshots", {"name": "a/b"}, 400, "name"),
        ("POST snapshots/none/restore", None, 404, "name"),
        ("GET orders?limit=0", None, 400, "limit"),
        ("GET orders?status=shut", None, 400, "status"),
        ("GET orders?acount=alice", None, 400, "acount"),
        ("GET trades?account=%FF%00", None, 404, "account"),
        ("GET stream?events=gossip", None, 400, "events"),
        ("GET stream", None, 426, "Upgrade"),
        ("GET order", None, 404, None),
        ("PUT orders", None, 405, None),
    ]:
        method, route = call.split()
        problem = manual.http(method, f"/api/{route}", body)[1]
        assert (problem["status"], problem.get("field")) == (status, field), (call, problem)
    assert everything(manual) == before


def test_a_rule_for_a_name_that_does_not_exist_draws_a_warning(server):
    assert server.rule("drop", {"instrument": "BTC/EUT"})["warning"].endswith('"BTC/EUR"')


def test_every_documented_route_exists_and_the_document_is_served(server):
    assert server.http("GET", "/api/openapi.json")[1] == openapi.DOCUMENT
    _, page, headers = server.http("GET", "/")
    assert "<title>" in page and "default-src 'none'" in headers["Content-Security-Policy"]
    assert server.get("info") == {"name": "jxtp", "role": "exchange"}
    assert server.http("GET", "/healthz")[:2] == (200, {"status": "ok"})
    for path, operations in openapi.DOCUMENT["paths"].items():
        allowed = server.http("OPTIONS", re.sub(r"{\w+}", "1", path))[2]["Allow"]
        assert set(allowed.lower().split(", ")) == set(operations)


def test_requests_may_be_pipelined_chunked_or_unreadable(server):
    head = b"POST /api/snapshots HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    replies = raw(server, head + b'Transfer-Encoding: chunked\r\n\r\n5\r\n{"nam\r\n7\r\ne":"a"}\r\n'
                  b"0\r\n\r\nHEAD /healthz HTTP/1.1\r\n\r\nGET /healthz HTTP/1.0\r\n\r\n")
    assert re.findall(rb"HTTP/1.1 (\d+)", replies) == [b"201", b"200", b"200"]
    assert replies.count(b'"ok"') == 1
    for request, status in [(head + b"Content-Length: 9\r\nExpect: 100-continue\r\n\r\n", 100),
                            (head + b"Content-Length: 2000000\r\n\r\n", 413),
                            (head + b"X: " + b"x" * 20_000, 431),
                            (b"GET /%zz HTTP/1.1\r\n\r\n", 400), (b'{"type":"beat"}\n', 400)]:
        assert raw(server, request).startswith(b"HTTP/1.1 %d " % status)


def test_without_a_token_a_foreign_page_cannot_drive_it(start):
    server = start("allowed_origins = ['https://qa.example']\n" + PLAIN)
    for headers, status in [
        ({"Host": "evil.example"}, 403), ({"Host": "127.0.0.1.evil.example:80"}, 403),
        ({"Origin": "http://evil.example"}, 403), ({"Origin": "null"}, 403),
        ({"Origin": "http://localhost.evil.example"}, 403), ({"Origin": "http://qa.example"}, 403),
        ({"Content-Type": "text/plain"}, 415), ({"Content-Type": None}, 415),
        ({"Host": "[::1]:7780", "Content-Type": "Application/JSON; charset=utf-8"}, 200),
        ({"Origin": "http://localhost:3000"}, 200), ({"Origin": "https://qa.example"}, 200),
    ]:
        got, _, replied = server.http("POST", "/api/reset", None, headers)
        assert got == status, headers
        assert replied["Access-Control-Allow-Origin"] == (
            headers.get("Origin") if status == 200 else None)
    for path in ("/jxtp", "/api/stream"):
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            server.websocket(path, origin="http://evil.example")


def test_a_token_guards_the_api_and_shows_nowhere(start):
    server = start(PLAIN, "--log-level", "debug", variables={"JXTP_API_TOKEN": TOKEN})
    for path in ("/api/accounts", "/metrics", f"/api/accounts?access_token={TOKEN}"):
        for given in (None, f"Bearer {TOKEN}x", f"Basic {TOKEN}"):
            status, _, headers = server.http("GET", path, None, {"Authorization": given})
            assert (status, headers["WWW-Authenticate"]) == (401, "Bearer")
    assert server.http("GET", "/api/accounts", None,
                       {"Authorization": f"Bearer {TOKEN}", "Host": "proxy.example"})[0] == 200
    assert server.http("GET", "/healthz")[0] == 200
    with pytest.raises(websocket.WebSocketBadStatusException, match="401"):
        server.stream()
    server.stream(access_token=TOKEN), server.connect("alice", over_websocket=True)
    server.stop()
    assert TOKEN not in server.log + server.welcome + run("serve", "--api-token",
                                                          TOKEN + " ").stderr


def test_an_open_api_is_refused_beyond_loopback(tmp_path):
    (tmp_path / "x.toml").write_text(PLAIN)
    result = run("serve", "--config", "x.toml", "--bind", "0.0.0.0", cwd=tmp_path)
    assert result.returncode == 2 and "set api_token, or pass --insecure" in result.stderr


def test_jxtp_over_a_websocket_trades_with_tcp(server, bob):
    alice = server.connect("alice", over_websocket=True)
    bob.order(1, -5, 1)
    assert pick(alice.order("é", 5, None, "FOK"), "type", "amount") == [("trade", 5),
                                                                        ("position", 5)]
    for broken in ('{"type":"beat",', "[]", '{"type":"' + "x" * 70_000 + '"}'):
        alice.link.send(broken)
    assert pick(alice.drain(), "code") == [(1,), (1,), (15,)]
    alice.write(b"".join(alice.encode("request", what="/account") for _ in range(2000)))
    assert [message["for"] for message in alice.drain()] == list(range(4, 2004))
    assert alice.receive(beats=True)["type"] == "beat"
    assert pick(server.get("sessions"), "account", "transport") == [
        ("bob", "tcp"), ("alice", "websocket")]


def test_metrics_count_what_has_happened(server, alice):
    server.rule("reject", limits={"times": 1})
    alice.order(1, 1, 1), alice.order(1, 2, 1), alice.order(2, -1, 1)
    text = server.http("GET", "/metrics")[1]
    samples = dict(line.rsplit(" ", 1) for line in text.splitlines() if not line.startswith("#"))
    assert {"jxtp_orders_total": "2", "jxtp_trades_total": "2", "jxtp_open_orders": "1",
            'jxtp_refusals_total{code="16"}': "1", 'jxtp_sessions{protocol="jxtp"}': "1",
            'jxtp_rule_hits_total{rule="1",action="reject"}': "1", "jxtp_storage_ok": "1",
            'jxtp_reply_seconds_bucket{le="+Inf"}': "7"}.items() <= samples.items()
    for name in samples:
        assert f"# TYPE {re.sub(r'(_bucket|_sum|_count)?({.*)?$', '', name)} " in text


def answer_to_pieces(server, pieces):
    """Its status. Another call between the pieces shows that the server has read the last one."""
    with socket.create_connection(("127.0.0.1", server.ready["http"]), PATIENCE) as link:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for piece in pieces:
            if select.select([link], [], [], 0)[0]:
                break
            link.sendall(piece)
            server.get("info")
        return int(link.recv(100).split()[1])


def test_an_empty_chunked_body_may_come_byte_by_byte(server):
    head = b"POST /api/reset HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    rest = b"Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n"
    assert answer_to_pieces(server, [head, *(bytes([byte]) for byte in rest)]) == 200


def test_the_limit_of_a_header_holds_however_it_is_split(server):
    fields = [b"-A: " + b"x" * 1000 + b"\r\nX"] * 40
    assert answer_to_pieces(
        server, [b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nX", *fields, b": 1\r\n\r\n"]) == 431


@pytest.mark.parametrize("coding", ["gzip", "identity", "gzip, chunked", "chunked, gzip"])
def test_a_body_in_an_unknown_coding_is_not_taken_for_none(server, alice, bob, coding):
    alice.order("a", 1, 5), bob.order("b", 1, 5)
    head = ("POST /api/reset HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
            "Transfer-Encoding: {}\r\n\r\n")
    body = b'13\r\n{"account":"alice"}\r\n0\r\n\r\n'
    answer = raw(server, head.format(coding).encode() + body)
    assert answer.startswith(b"HTTP/1.1 501 ") and answer.count(b"HTTP/1.1 ") == 1
    assert len(server.get("orders")) == 2
    raw(server, head.format("Chunked").encode() + body)
    assert pick(server.get("orders"), "account") == [("bob",)]


def test_a_whole_url_will_do_as_the_target_and_its_host_counts(server):
    def ask(target):
        return raw(server, f"GET {target} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())

    assert b'"instrument":"X"' in ask("http://127.0.0.1:7780/api/book?instrument=X")
    assert ask("HTTP://[::1]").startswith(b"HTTP/1.1 200 ")
    assert ask("http://elsewhere.example/api/accounts").startswith(b"HTTP/1.1 403 ")
