"""A recording holds a whole run, and becomes a scenario that repeats it."""
import json
import os
import random
import re
import socket
from contextlib import suppress

import pytest

from fix import FixClient, logged_on, timestamp
from harness import MANUAL, PLAIN, SEED, eventually, pick, run
from logs import audit, playing

RECORD = ("--record", "run.log")
WALK = PLAIN.replace('tick = "0.01"', 'tick = "0.01"\nmarket = { kind = "walk", price = "100" }', 1)


def scenario_of(folder, *flags):
    result = run("decode", "--scenario", "run.log", *flags, cwd=folder)
    assert result.returncode == 0, result.stderr
    (folder / "run.jsonl").write_text(result.stdout)
    return result.stdout


def check(folder, *flags):
    result = run("check", "run.jsonl", *flags, cwd=folder)
    return result.returncode, result.stdout + result.stderr


def test_it_has_the_seed_the_settings_the_calls_and_the_traffic_but_no_secret(start, tmp_path):
    server = start(PLAIN, *MANUAL, *RECORD, variables={"JXTP_API_TOKEN": "token-of-ours"})
    assert re.search(rf"recording +run.log\n +seed +{SEED}\n", server.welcome)
    headers = {"Authorization": "Bearer token-of-ours"}
    server.http("POST", "/api/accounts", {"name": "carol", "secret": "carol's secret"}, headers)
    server.http("POST", "/api/rules", {"when": {"type": "order"}, "then": {"action": "reject"}},
                headers)
    server.connect("carol").order("a", 1, 10)
    for version in ("4.2", "4.4"):
        logged_on(server, "bob", version).order("b", 1, 10)

    # It is there while the server runs.
    text = (tmp_path / "run.log").read_text()
    assert f'"seed":{SEED},"start_time":"2024-03-01T09:30:00' in text and "BTC/EUR" in text
    assert "POST /api/rules" in text and "'s secret" not in text and "token-of-ours" not in text
    assert not re.search("[0-9a-f]{64}", text)
    result = run("decode", "--strict", "--summary", "--json", "run.log", cwd=tmp_path)
    assert result.returncode == 0
    assert pick(json.loads(result.stdout)["orders"], "account", "order", "status") == [
        ("carol", "a", "REJECTED"), ("bob", "b", "REJECTED"), ("bob", "b", "REJECTED")]


def test_no_secret_is_kept_from_the_wrong_port_or_a_refused_call(start, tmp_path):
    server = start(PLAIN, *RECORD)
    for port, text in (("jxtp", b"8=FIX.4.4\x019=20\x0135=A\x01554=hush\x0110=000\x01\n"),
                       ("fix", b'{"type":"auth","key":"hush"}\n'),
                       ("fix", b"GET / HTTP/1.1\r\nAuthorization: Bearer hush\r\n\r\n")):
        with socket.create_connection(("127.0.0.1", server.ready[port])) as link:
            link.sendall(text), link.shutdown(socket.SHUT_WR)
            while link.recv(4096):
                pass
    bob = logged_on(server, "bob")
    server.post("sessions/4/send", text="35=BE|923=r|924=1|553=u|554=hush")
    server.rule("ignore", {"type": "auth", "fields": {"554": "hush"}})
    assert server.http("POST", "/api/accounts", {"name": "c", "Password": "hush"})[0] == 400
    assert "hush" not in (tmp_path / "run.log").read_text() + json.dumps(
        server.get("findings", severity="all"))
    assert bob.receive()[35] == "BE"


def test_an_account_on_both_protocols_and_a_restore_pass_the_audit(start, tmp_path):
    server = start(WALK, *MANUAL, *RECORD)
    watcher, alice = server.connect("alice"), logged_on(server)
    alice.order("filled", 5, 101), alice.order("rests", 5, 90), watcher.order("own", 1, 101)
    server.post("snapshots", name="s")
    server.post("desk", action="fill", account="alice", order="rests", amount=2)
    server.post("snapshots/s/restore")
    server.post("desk", action="fill", account="alice", order="rests", amount=5)
    assert audit(tmp_path, (tmp_path / "run.log").read_bytes()) == []


def test_a_call_finds_its_session_though_the_ids_have_shifted(start, tmp_path):
    server = start(PLAIN, *MANUAL, *RECORD)
    FixClient(server).close()
    eventually(lambda: server.get("sessions") == [])
    bob = logged_on(server, "bob")
    server.post("sessions/2/send", text="35=B|148=news")
    bob.socket.sendall(bob.encode("D", "11=a|55=X|54=1|38=1|40=2|44=5") + bob.encode("5"))
    assert [bob.receive()[35] for _ in range(3)] == ["B", "8", "5"]
    server.stop()
    assert "sessions/1/send" in scenario_of(tmp_path) and check(tmp_path)[0] == 0


def test_a_clients_text_cannot_pass_for_a_line_of_the_recording(start, tmp_path):
    server = start(PLAIN, *MANUAL, *RECORD)
    forged = '\n2024-03-01T09:30:00Z #0 @1 * {"note":"call","call":"POST /api/reset","body":{}}\n'
    bob = logged_on(server, "bob")
    assert bob.order("b", 1, 10, f"58=\u00e9 ${{x}} {forged}")[0][39] == "0"
    alice = server.connect("alice")
    alice.write(forged.encode() + b'{"note":"stop"}\n{"type":\n"beat","time":1,"seq":1}\xff\n')
    alice.seq = 2
    alice.drain()
    server.stop()
    assert '{"api":' not in scenario_of(tmp_path)
    assert "NewOrderSingle" in run("decode", "run.log", cwd=tmp_path).stdout


@pytest.mark.parametrize("path, cause", [
    ("/dev/full", "No space left"), ("no/such/folder", "No such file"),
    ("jxtp.toml", "it holds something else"), ("pipe", "nobody reads it")])
def test_a_recording_that_cannot_be_written_is_reported_and_trading_goes_on(
        start, tmp_path, path, cause):
    os.mkfifo(tmp_path / "pipe")
    server = start(PLAIN, "--record", path)
    assert server.connect("alice").order("a", 1, 10)[0]["value"] == "ACCEPTED"
    assert server.stop() == 0 and server.log.count("cannot write the recording") == 1
    assert cause in server.log and (tmp_path / "jxtp.toml").read_text() == PLAIN


def test_a_slow_reader_of_a_pipe_holds_nobody_up(start, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb", 0) as pipe:
        alice, text = start(PLAIN, "--record", "pipe").connect("alice"), bytearray()
        for id in range(500):
            alice.send("order", id=id, instrument="X", amount=1, price=1, mode="GTC")
        assert len(alice.drain()) == 500
        eventually(lambda: text.extend(pipe.read() or b"") or b'"code":14' in text)
        assert text.count(b"ACCEPTED") == 500


FAULTS = [
    ("reject", "order", {"reason": "Closed for lunch"}), ("ignore", "order", {}),
    ("fill", "order", {"parts": 3, "delay_ms": 40}), ("fill", "cancel", {}),
    ("bust", "trade", {}), ("drop", "status", {}), ("drop", "trade", {}),
    ("duplicate", "trade", {}), ("garble", "status", {}), ("gap", "trade", {}),
    ("reorder", "status", {}), ("delay", "trade", {"delay_ms": 3}), ("split", "position", {}),
    ("disconnect", "trade", {}), ("bad_checksum", "trade", {}), ("stale_time", "status", {}),
    ("low_seq", "status", {})]


class Careless:
    """Sends, and waits until the server has read it. It leaves the answers to the recording."""

    def __init__(self, server, name, is_fix):
        self.server, self.name, self.is_fix = server, name, is_fix
        self.orders, self.client = [], None

    def session(self):
        return next(iter(self.server.get("sessions", account=self.name)), None)

    def act(self, dice):
        # Under a running clock, a rule may cut it off at any moment.
        while (session := self.session()) is None:
            self.client = (logged_on(self.server, self.name, more="141=Y") if self.is_fix
                           else self.server.connect(self.name))
        leaves = dice.random() < 0.04
        with suppress(OSError):
            if leaves:
                self.client.socket.shutdown(socket.SHUT_WR)
            else:
                self.cancel(dice) if self.orders and dice.random() < 0.3 else self.order(dice)
        eventually(lambda: (now := self.session()) is None
                   or (not leaves and now["messages_in"] > session["messages_in"]))

    def order(self, dice):
        amount, price = dice.choice([-9, -3, 3, 9]), dice.choice(["99.9", "100", "100.1"])
        self.orders.append((id := f"o{len(self.orders)}", side := 1 if amount > 0 else 2))
        mode = dice.choice(["GTC", "GTC", "IOC"])
        if self.is_fix:
            self.client.send("D", f"11={id}|55=X|54={side}|38={abs(amount)}|40=2|44={price}"
                             f"|59={1 if mode == 'GTC' else 3}|60={timestamp()}|453=1|448=me|452=3")
        else:
            self.client.send("order", id=id, instrument="X", amount=amount, price=price, mode=mode)

    def cancel(self, dice):
        id, side = dice.choice(self.orders)
        if self.is_fix:
            self.client.send("F", f"11=c{dice.getrandbits(40)}|41={id}|55=X|54={side}")
        else:
            self.client.send("cancel", order=id)


def random_run(server, dice, faults, moves_clock, names=("alice", "bob")):
    clients = [Careless(server, name, name == "bob") for name in names]
    for action, type, keys in faults:
        server.rule(action, {"type": type}, {"probability": 0.06}, **keys)
    for _ in range(120):
        dice.choice(clients).act(dice)
        if moves_clock and dice.random() < 0.2:
            server.post("clock", advance_ms=dice.choice([1, 50, 3000]))
    server.stop()


@pytest.mark.parametrize("clock", [MANUAL, ("--speed", "20")], ids=["manual", "real"])
def test_a_run_with_faults_becomes_a_scenario_that_passes_until_a_rule_changes(
        start, tmp_path, clock):
    server = start(WALK, *clock, *RECORD)
    server.rule("reject", {"type": "order"}, {"times": 1}, reason="Not yet")
    first = server.connect("alice")
    answers = first.order("a", 1, 1) + first.order("b", 1, 1)
    assert pick(answers, "value") == [("REJECTED",), ("ACCEPTED",)]
    first.close(), eventually(lambda: server.get("sessions") == [])
    random_run(server, random.Random(SEED), FAULTS, clock == MANUAL)
    scenario = scenario_of(tmp_path)
    assert check(tmp_path) == (0, "ok      run.jsonl\n1 passed, 0 failed\n")
    for old, new in (('"reason":"Not yet"}', '"reason":"Never"}'), ('"times":1', '"times":2'),
                     ('"probability":0.06', '"probability":0.5')):
        changed = scenario.replace(old, new, 1).replace('{"expect":', '{"within_ms":500,"expect":')
        (tmp_path / "run.jsonl").write_text(changed)
        assert check(tmp_path)[0] == 1


def test_our_own_reports_pass_the_audit(start, tmp_path):
    random_run(start(WALK, *MANUAL, *RECORD), random.Random(SEED), FAULTS[:5], True)
    assert audit(tmp_path, (tmp_path / "run.log").read_bytes()) == []


@pytest.mark.parametrize("name", ["alice", "bob"], ids=["jxtp", "fix"])
def test_a_recordings_scenario_passes_against_its_playback(start, tmp_path, name):
    faults = [each for each in FAULTS[:12] if name == "alice" or each[0] != "reorder"]
    random_run(start(WALK, *MANUAL, *RECORD), random.Random(SEED), faults, True, [name])
    steps = [line for line in scenario_of(tmp_path).splitlines()
             if not line.startswith(('{"api"', '{"expect_silence"'))]
    (tmp_path / "run.jsonl").write_text("\n".join(steps))
    with playing(tmp_path, "run.log") as playback:
        port = ("--fix-port", playback.ready["fix"]) if name == "bob" else ("--port", playback.port)
        assert check(tmp_path, *port) == (0, "ok      run.jsonl\n1 passed, 0 failed\n")
        assert playback.end()[0] == 0


def test_the_settings_rules_and_files_travel_with_the_scenario(start, tmp_path):
    (tmp_path / "ticks.csv").write_text("time,bid,ask\n2024-03-01T09:30:00Z,9,11\n")
    settings = PLAIN.replace('"0.01"', '"0.01"\nmarket = { kind = "replay", file = "ticks.csv" }')
    rule = '[[rule]]\nwhen = { type = "cancel" }\nthen = { action = "reject" }\n'
    server = start(settings + rule, *MANUAL, *RECORD)
    assert server.http("POST", "/api/halt", {"instrument": "none"})[0] == 404
    server.post("accounts", name="carol", secret="carol's secret")
    assert server.connect().auth("carol", "wrong")["code"] == 6
    assert FixClient(server, "bob").log_on(password="wrong")[35] == "5"
    carol = server.connect("carol")
    assert carol.order("a", 1, 11)[1]["price"] == "11"
    assigned = carol.ask("order", instrument="X", amount=1, price=5, mode="GTD",
                         expiration=carol.hello["time"] + 1000)[0]["order"]
    assert carol.ask("cancel", order=assigned)[0]["code"] == 16
    server.post("clock", advance_ms=1000)
    server.stop()
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "run.jsonl").write_text(scenario_of(tmp_path))
    assert check(elsewhere)[0] == 0
    (tmp_path / "other.toml").write_text(settings)
    status, said = check(elsewhere, "--config", tmp_path / "other.toml")
    assert status == 1 and 'type: expected "reject", got "ok"' in said


def test_a_restart_goes_on_with_the_run_and_a_new_database_begins_another(start, tmp_path):
    for data, id in (("one.db", "a"), ("one.db", "b"), ("two.db", "c")):
        server = start(PLAIN, *MANUAL, *RECORD, "--data", data)
        assert server.connect("alice").order(id, 1, 10)[0]["value"] == "ACCEPTED"
        server.rule("reject")
        server.stop()
    for flags, ids in (((), ["c"]), (("--run", 1), ["a", "b"])):
        assert re.findall(r'"id":"(.)"', scenario_of(tmp_path, *flags)) == ids
        assert check(tmp_path)[0] == 0
    assert audit(tmp_path, (tmp_path / "run.log").read_bytes()) == []
    assert "has 2 runs" in run("decode", "--scenario", "run.log", "--run", 3, cwd=tmp_path).stderr
