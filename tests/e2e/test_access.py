"""Who gets in, what an account can reach, and TLS on every listener."""
import http.client
import json
import socket
import ssl
from contextlib import closing

import pytest
import websocket

from fix import FixClient, logged_on, show
from harness import PATIENCE, PLAIN, Client, WebSocketClient, make_certificate, pick, run

# Loopback, in a spelling that the server does not take for it, so that no test opens a real port.
BEYOND = ("--bind", "::ffff:127.0.0.1")


def test_no_protocol_reaches_another_accounts_orders(server, alice):
    alice.order("mine", 5, "10"), alice.order("done", 1, "20"), alice.order(None, -1, "20")
    logged_on(server).order("by-fix", 5, "9", "59=1")
    before = server.get("orders")
    names = [*(order["order"] for order in before), *(order["id"] for order in before)]
    alice.drain()
    for bob in (server.connect("bob"), server.connect("bob", over_websocket=True)):
        for name in names:
            replies = (bob.ask("cancel", order=name, account="alice")
                       + bob.ask("amend", order=name, amount=1) + bob.request(f"/order/{name}"))
            assert pick(replies, "code") == [(8,)] * 3
        replies = [*bob.request("/orders"), *bob.request("/trades"), *bob.request("/portfolio")]
        assert pick(replies, "count") == [(0,)] * 3
        assert bob.request("/trades?account=alice")[0]["type"] == "reject"
        bob.ask("cancel_all", account="alice")

    bob = logged_on(server, "bob")
    for number, order in enumerate(before):
        terms = f"1=alice|37={order['id']}|55=X|54=1"
        replies = (bob.ask("F", f"11=c{number}|41={order['order']}|{terms}")
                   + bob.ask("G", f"11=r{number}|41={order['order']}|{terms}|38=1|40=2|44=1")
                   + bob.ask("H", f"11={order['order']}|{terms}"))
        assert show(replies, 39, 44) == ["39=8"] * 3
    assert show(bob.ask("q", "11=all|530=7|60=20240301-09:30:00"), 533) == ["533=0"]
    assert server.get("orders") == before and alice.drain() == []
    # A session cannot speak for another.
    bob.sender = "alice"
    bob.send("F", "11=c|41=mine|55=X|54=1")
    assert bob.receive()[373] == "9" and server.get("orders") == before


def test_a_connection_that_changes_account_hears_no_more_of_the_first(server, alice):
    turncoat = server.connect("alice")
    assert turncoat.auth("bob", "bob's secret")["type"] == "ok"
    assert turncoat.auth("alice", "wrong")["code"] == 6
    alice.order(1, 1, "1")
    assert turncoat.drain() == [] and turncoat.request("/orders")[0]["count"] == 0


def test_a_database_that_others_could_read_is_closed_to_them(start, tmp_path):
    assert start().stop() == 0
    (tmp_path / "jxtp.db").chmod(0o666)
    start().connect("alice").order(1, 1, "1")
    assert {path.stat().st_mode & 0o777 for path in tmp_path.glob("jxtp.db*")} == {0o600}


@pytest.mark.parametrize("account, door", [
    ({"name": "demo", "secret": "demo"}, "the demo's secret"),
    ({"name": "carol", "secret": "s", "fix_password": False}, "needs no FIX password")])
def test_an_open_login_cannot_be_added_or_carried_beyond_loopback(start, tmp_path, account, door):
    exposed, token = (*BEYOND, "--api-token", "t"), {"Authorization": "Bearer t"}
    server = start(PLAIN, *exposed)
    status, problem, _ = server.http("POST", "/api/accounts", account, token)
    assert status == 400 and door in problem["detail"]
    server.stop()

    server = start()
    server.post("accounts", **account)
    server.stop()
    result = run("serve", "--any-port", "--config", "jxtp.toml", *exposed, cwd=tmp_path)
    assert result.returncode == 2 and door in result.stderr
    assert start(PLAIN, *exposed, "--insecure").connect(account["name"], account["secret"])


@pytest.fixture
def secured(start, tmp_path):
    flags = make_certificate(tmp_path, "own")
    return lambda *more: start(PLAIN, *flags, *more)


@pytest.fixture
def over_tls(monkeypatch, tmp_path):
    """From the call on, the test's own clients use TLS."""
    def switch(version=ssl.TLSVersion.TLSv1_3):
        context, plain = ssl.create_default_context(cafile=tmp_path / "own.pem"), socket.socket
        context.maximum_version = version

        def connect(address, timeout=PATIENCE, *_):
            link = context.wrap_socket(plain(), server_hostname="127.0.0.1")
            link.settimeout(timeout)
            link.connect(address)
            return link

        monkeypatch.setattr(socket, "create_connection", connect)
        return connect
    return switch


@pytest.mark.parametrize("version", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
def test_every_listener_speaks_tls(secured, over_tls, version):
    server = secured()
    assert "https://" in server.welcome and "client --port" in server.welcome
    connect = over_tls(version)
    alice, bob = server.connect("alice"), logged_on(server, "bob")
    server.clients.append(link := websocket.create_connection(
        "ws://127.0.0.1/jxtp", PATIENCE, socket=connect(("127.0.0.1", server.ready["http"]))))
    watcher = WebSocketClient(link)
    assert watcher.auth("alice", "alice's secret")["type"] == "ok"

    # More than the system's buffers hold, so that writes block and go on.
    count = 40_000
    alice.write(b"".join(alice.encode("order", id=n, instrument="X", amount=1, price=1,
                                      mode="GTC") for n in range(count)))
    assert len(alice.drain()) == len(watcher.drain()) == count
    assert show(bob.order("sale", -1), 39) == ["39=0", "39=2"]
    assert len(server.get("orders", limit=100_000)) == count + 1
    link.close()
    assert server.stop() == 0 and "handshake" not in server.log
    assert bob.receive()[35] == "5" and bob.receive() is None


def test_a_client_without_tls_is_turned_away_with_a_word_in_the_log(secured):
    server = secured("--tls-ports", "jxtp,http", "--logon-timeout", "1")
    with closing(http.client.HTTPConnection("127.0.0.1", server.ready["http"])) as link:
        with pytest.raises((ConnectionError, http.client.BadStatusLine)):
            link.request("GET", "/healthz")
            link.getresponse()
    with closing(Client(server.port)) as client:
        assert client.hello is None
    assert FixClient(server).log_on()[35] == "A"
    server.stop()
    assert "what it sends is not TLS" in server.log and "or does not use TLS" in server.log


def test_the_tools_speak_tls_and_check_the_certificate(secured, tmp_path):
    server = secured("--logon-timeout", "1")
    make_certificate(tmp_path, "other")
    login = ("--port", server.port, "--account", "alice", "--secret", "alice's secret")

    def client(*more):
        return run("client", *login, "-c", "buy 1 X @ 5", *more, cwd=tmp_path)

    assert client("--tls-ca", "own.pem").returncode == 0
    for flags, cause in [((), "pass --tls"), (("--tls",), "name it with --tls-ca"),
                         (("--tls-ca", "other.pem"), "not trusted"),
                         (("--tls-ca", "own.pem", "--host", "localhost"), "hostname mismatch"),
                         (("--tls-ca", "absent.pem"), "absent.pem cannot be read")]:
        result = client(*flags)
        assert result.returncode == 1 and cause in result.stderr
    (tmp_path / "s.jsonl").write_text(json.dumps(
        {"api": "GET /api/orders", "expect": [{"price": "5"}]}))
    secure = (*login, "--tls-ca", "own.pem")
    assert run("check", "s.jsonl", *secure, "--http-port", server.ready["http"],
               cwd=tmp_path).returncode == 0
    assert run("bench", *secure, "--orders", 3000, cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("flags, cause", [
    (("--tls-cert", "own.pem"), "tls_key is missing"),
    (("--tls-ports", "fix"), "tls_cert is missing"),
    (("--tls-cert", "own.pem", "--tls-key", "other.key"), "key of another certificate"),
    (("--tls-cert", "own.key", "--tls-key", "own.key"), "own.key must hold a certificate"),
    (("--tls-cert", "own.pem", "--tls-key", "absent"), "absent cannot be read: No such file")])
def test_tls_that_cannot_work_stops_the_start(tmp_path, flags, cause):
    make_certificate(tmp_path, "own"), make_certificate(tmp_path, "other")
    result = run("serve", "--any-port", *flags, cwd=tmp_path)
    assert result.returncode == 2 and cause in result.stderr


def test_any_key_lets_a_client_with_its_own_scheme_in_on_loopback(start, tmp_path):
    config = PLAIN + '\n[[account]]\nname = "open"\nany_key = true\n'
    server = start(config)
    server.post("accounts", name="added", any_key=True)
    for account, answer in (("open", "ok"), ("added", "ok"), ("alice", "reject")):
        assert server.connect().ask("auth", account=account, key="our own")[0]["type"] == answer
    assert FixClient(server, "open").log_on(password="our own")[35] == "A"
    server.stop()
    for settings, account in ((config, "open"), (PLAIN, "added")):
        (tmp_path / "jxtp.toml").write_text(settings)
        result = run("serve", "--any-port", "--config", "jxtp.toml", *BEYOND, "--api-token",
                     "a-long-token", cwd=tmp_path)
        assert result.returncode == 2 and f"account {account} takes any key" in result.stderr
    assert start(config, *BEYOND, "--insecure").connect("open", "whatever")
