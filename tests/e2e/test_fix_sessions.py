"""Who may log on to FIX, QuickFIX's settings, echo mode, and rules and faults over FIX."""
import signal
import socket

import pytest

from fix import FixClient, Message, logged_on, show, timestamp
from harness import PLAIN, eventually, pick, run

ORDER = "11=a|55=X|54=1|38=10|40=2|44=5"
ONCE = {"times": 1}
CONFIG = """
[DEFAULT]
ConnectionType=acceptor
SenderCompID=EXEC
FileStorePath=store
StartTime=00:00:00
EndTime=00:00:00

[SESSION]
BeginString=FIX.4.4
TargetCompID=CLIENT
"""


@pytest.fixture
def configured(start, tmp_path):
    def start_with(more="", config=PLAIN, *arguments):
        (tmp_path / "acceptor.cfg").write_text(CONFIG + more)
        return start(config, "--fix-config", "acceptor.cfg", *arguments)
    return start_with


def client_of(server, sender="CLIENT", **options):
    return FixClient(server, sender, target="EXEC", **options)


def test_a_password_is_needed_unless_it_is_waived_and_is_never_shown(start):
    server = start(PLAIN + "fix_password = false\n", "--log-level", "debug")
    for version in ("4.2", "4.4"):
        refused = FixClient(server, version=version)
        assert "password" in refused.log_on(password="guess me")[58] and refused.receive() is None
        assert FixClient(server, version=version).log_on()[35] == "A"
    assert FixClient(server, "bob").log_on(password="")[35] == "A"
    garbled = FixClient(server)
    garbled.socket.sendall(garbled.encode("A", "98=0|108=0|554=guess me")[:-4] + b"999\x01")
    assert garbled.receive() is None
    junk = logged_on(server, version="4.3")
    junk.socket.sendall(b"8=FOX\x01554=")
    eventually(lambda: server.get("messages", text="FOX"))
    junk.socket.sendall(b"guess me\x01"), junk.drain()
    shown = str(server.get("messages") + server.get("findings"))
    server.stop()
    assert "***" in shown and "guess me" not in shown + server.log and "s secret" not in shown


def test_the_demo_needs_no_set_up(demo):
    client = FixClient(demo, "demo", "4.2")
    assert client.log_on(password="")[35] == "A"
    assert show(client.order("a", 100000, symbol="EUR/USD"), 39) == ["39=0", "39=2"]


def test_every_silent_refusal_is_explained_in_the_log_and_the_findings(server):
    stays = logged_on(server)
    for client in (FixClient(server, "nobody"), FixClient(server, target="ELSE"),
                   FixClient(server)):
        assert client.log_on() is None
    early = FixClient(server, "bob")
    early.send("0")
    assert early.receive() is None
    stays.socket.sendall(stays.encode("0", seq=2).replace(b"35=0", b"35=1"))
    assert stays.drain() == []
    causes = ["no account's name", "must be JXTP", "logged on already", "not A", "CheckSum (10) is"]
    findings = server.get("findings")
    server.stop()
    for cause, finding in zip(causes, findings, strict=True):
        assert cause in finding["description"] and cause in server.log


def test_heartbeats_and_test_requests_follow_the_real_clock(manual):
    client = FixClient(manual)
    client.log_on(heartbeat=1)
    assert show(iter(client.receive, None), 35)[-1] == "35=1"
    assert pick(manual.get("findings"), "kind") == [("no_heartbeat",)]


def test_sequence_numbers_can_be_read_and_set(server):
    client = logged_on(server)
    client.order("a", 1, 1)
    [session] = server.get("fix/sessions", account="alice")
    assert pick([session], "client_comp_id", "next_in", "next_out") == [("alice", 4, 4)]
    server.post(f"fix/sessions/{session['id']}", next_in=50, next_out=2)
    client.seq = 50
    assert client.drain() == []
    assert show(client.ask("2", "7=1|16=0"), 35, 34, 36) == ["35=4 34=1 36=3"]
    client.send("0", seq=60)
    assert client.receive().show(35, 7) == "35=2 7=53"
    client.send("4", "123=Y|36=61", seq=53)
    client.seq = 61
    client.drain(), server.post(f"fix/sessions/{session['id']}", next_in=55), client.send("0")
    assert client.receive().show(35, 7) == "35=2 7=55"
    assert server.http("POST", "/api/fix/sessions/9", {})[0] == 404


def test_a_quickfix_file_names_the_only_sessions(configured):
    server = configured("[session]\nBeginString=FIX.4.4\nTargetCompID=B\nJxtpAccount=bob\n"
                        "JxtpPassword=word\n[SESSION]\nBeginString=FIX.4.4\nTargetCompID=FAR\n"
                        "AllowedRemoteAddresses=127.0.0.2, ::1\n[SESSION]\nBeginString=FIX.4.4\n"
                        f"TargetCompID=LATE\nStartTime={timestamp(3600)[9:]}\n"
                        f"EndTime={timestamp(7200)[9:]}\n")
    assert FixClient(server).log_on() is None
    assert client_of(server, "FAR").log_on() is client_of(server, "LATE").log_on() is None
    assert client_of(server, "B").log_on()[35] == "5"
    for name, password in (("B", "word"), ("CLIENT", "")):
        client = client_of(server, name)
        assert client.log_on("141=Y", password)[35] == "A"
        client.order("a", 1, 1)
    assert pick(server.get("orders"), "account") == [("bob",), ("CLIENT",)]
    server.stop()
    assert server.log.count("these keys have no effect: FileStorePath\n") == 1


def test_each_session_has_its_own_port(start, tmp_path):
    with socket.socket() as a, socket.socket() as b:
        a.bind(("127.0.0.1", 0)), b.bind(("127.0.0.1", 0))
        first, second = a.getsockname()[1], b.getsockname()[1]
    (tmp_path / "a.cfg").write_text(f"{CONFIG}SocketAcceptPort={first}\n[SESSION]\nTargetCompID=B\n"
                                    f"BeginString=FIX.4.4\nSocketAcceptPort={second}\n")
    server = start(PLAIN, "--fix-config", "a.cfg", "--any-port=false", "--jxtp-port", "0",
                   "--http-port", "0")
    assert server.ready["fix"] == first and client_of(server, "B").log_on() is None
    assert client_of(server, "B", port=second).log_on()[35] == "A"


@pytest.mark.parametrize("more, cause", [
    ("ServerCertificateFile=x.pem", "a.cfg:12: ServerCertificateFile restricts access"),
    ("SocketUseSSL=Y", "restricts access"), ("Password=hush", "make it JxtpPassword"),
    ("DataDictionary=none.xml", "none.xml"), ("DataDictionary=a.cfg", "a.cfg line"),
    ("ResetOnLogon=maybe", "N or Y"), ("StartDay=Mon", "needs EndDay"), ("hush", "a.cfg:12: "),
    ("[SESSION]\nBeginString=FIX.4.4\nTargetCompID=CLIENT", "an earlier session"),
    ("JxtpPasword=hush", "unknown key"), ("TargetCompID=A*", "none of"),
    ("JxtpMode=echo", "give it a JxtpPassword, or pass --insecure"),
])
def test_a_bad_quickfix_file_stops_the_start_with_the_cause(tmp_path, more, cause):
    (tmp_path / "a.cfg").write_text(CONFIG + more)
    (tmp_path / "a.toml").write_text("bind = '0.0.0.0'\napi_token = 't'\n")
    result = run("serve", "--config", "a.toml", "--fix-config", "a.cfg", cwd=tmp_path)
    assert result.returncode == 2 and cause in result.stderr and "hush" not in result.stderr


def test_echo_mode_returns_bodies_and_trades_nothing(configured):
    server = configured("JxtpMode=echo\nResetOnDisconnect=Y\n")
    client = client_of(server)
    client.log_on()
    body = b"164=t\x0194=0\x01356=3\x01357=\xa4\x01\xa2\x01"
    assert b"\x01347=EUC-JP\x01" + body + b"10=" in client.ask("C", b"347=EUC-JP\x01" + body)[0].raw
    assert show(client.ask("D", "50=trader|97=Y|" + ORDER), 35, 50, 97, 11) == ["35=D 97=Y 11=a"]
    assert client.ask("D", "97=Y|" + ORDER) == [] and server.get("orders") == []
    assert show(client.ask("F", "11=b|41=a"), 35, 380) == ["35=j 380=3"]
    client.close()
    eventually(lambda: server.get("sessions") == [])
    assert client_of(server).log_on()[34] == "1"
    server.stop(signal.SIGKILL)
    assert client_of(configured("ResetOnDisconnect=Y\n")).log_on().show(35, 34) == "35=A 34=1"


def test_a_fill_between_a_schedule_s_spans_waits_for_the_next(configured):
    server = configured("SSLEnable=N\nSSLProtocols=TLS\nTimeStampPrecision=MILLIS\n"
                        "LogonTime=00:00:00 UTC\nTimeZone=Etc/UTC\n")
    client = client_of(server)
    client.log_on(), client.order("a", 1, 1, "59=1")
    server.stop()
    server = configured(f"StartTime={timestamp(3600)[9:]}\nEndTime={timestamp(-60)[9:]}\n")
    server.post("desk", action="fill", account="CLIENT", order="a")
    server.stop()
    client = client_of(configured())
    assert client.log_on()[34] == "2"
    assert show(client.ask("2", "7=1|16=1"), 11, 39) == ["11=a 39=2"]


def test_outcomes_apply_as_they_do_to_jxtp(server):
    client = logged_on(server)
    server.rule("reject", {"protocol": "fix"}, ONCE, code=13, reason="a\x01b")
    server.rule("ignore", limits=ONCE)
    server.rule("fill", limits=ONCE, parts=[4], price=6)
    server.rule("fill", {"type": "cancel"})
    assert show(client.ask("D", ORDER), 39, 103, 58) == ["39=8 103=2 58=a?b"]
    assert client.ask("D", ORDER) == []
    assert show(client.ask("D", ORDER), 39, 32, 31) == ["39=0", "39=1 32=4 31=6"]
    assert show(client.ask("F", "11=b|41=a"), 35, 39, 6, 102) == ["35=8 39=2 6=5.4",
                                                                  "35=9 39=2 102=0"]
    assert server.get("findings", severity="all") == []
    assert pick(server.get("messages", order="a", direction="out"), "type") == [
        ("status",), ("status",), ("trade",), ("trade",), ("reject",)]


@pytest.mark.parametrize("action, is_spoilt", [
    ("bad_checksum", lambda m: int(m[10]) == (sum(m.raw[:-7]) + 1) % 256),
    ("bad_amounts", lambda m: m[14] == "1" and int(m[10]) != sum(m.raw[:-7]) % 256),
    ("bad_length", lambda m: int(m[9]) == len(m.raw.split(b"\x01", 2)[2]) - 8),
    ("stale_time", lambda m: m[52] < timestamp(-590)),
    ("low_seq", lambda m: m[34] == "1" and m[43] is None),
    ("gap", lambda m: m[34] == "3"),
    ("garble", lambda m: b"#" in m.raw),
])
def test_a_fault_spoils_one_sending_and_a_resend_brings_it_whole(server, alice, action, is_spoilt):
    client = logged_on(server)
    server.rule(action, {"protocol": "fix"}, ONCE)
    client.send("D", ORDER)
    assert is_spoilt(Message(client.read_raw()))
    assert "35=8 43=Y 11=a" in show(client.ask("2", "7=2|16=0"), 35, 43, 11)
    assert pick(alice.drain(), "value") == [("ACCEPTED",)]


def test_a_duplicate_says_so_and_a_forced_resend_executes_once(server):
    client = logged_on(server)
    server.rule("resend_request")
    server.rule("duplicate", {"type": "status"})
    client.send("D", ORDER)
    assert client.receive().show(35, 7, 16) == "35=2 7=2 16=0" and server.get("orders") == []
    client.send("D", f"43=Y|122={timestamp(-1)}|{ORDER}", seq=2)
    assert show(client.drain(), 34, 43, 39) == ["34=3 39=0", "34=3 43=Y 39=0"]
    assert len(server.get("orders")) == 1


def test_reports_that_a_disconnect_cuts_off_come_by_resend(server, bob):
    bob.order(1, -10, 5)
    server.rule("disconnect", limits=ONCE)
    client = logged_on(server)
    client.send("D", ORDER)
    assert client.receive() is None
    again = FixClient(server, seq=3)
    assert again.log_on("789=2").show(34, 789) == "34=4 789=4"
    assert show(again.drain(), 34, 39, 36) == ["34=2 39=0", "34=3 39=2", "34=4 36=5"]


@pytest.mark.parametrize("action, then, report, position", [
    ("bust", {}, "150=H 39=4 32=10 31=5 14=0 6=0", (10, "4", "0")),
    ("correct", {"price": 6}, "150=G 39=2 32=10 31=6 14=10 6=6", (20, "5", "0")),
])
def test_a_trade_is_busted_or_corrected_as_if_it_had_been_so(server, bob, action, then, report,
                                                             position):
    client = logged_on(server)
    bob.order(1, -10, 4), bob.order(2, -10, 5), client.order("first", 10, 4)
    server.rule(action, {"account": "alice"}, **then)
    _, fill, revision = client.ask("D", ORDER)
    assert revision.show(150, 39, 32, 31, 14, 6) == report and revision[19] == fill[17]
    assert pick(server.get("positions", account="alice"), "amount", "price",
                "realized") == [position]
    assert sum(trade["amount"] for trade in server.get("trades", account="alice")) == position[0]
    assert server.get("positions", account="bob")[0]["amount"] == -20
