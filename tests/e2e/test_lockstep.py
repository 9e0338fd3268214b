"""The lockstep clock waits for its clients, so a run does not depend on how fast they are."""
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from decimal import Decimal

import pytest

import dictionaries
from fix import FixClient, Message, logged_on, timestamp
from harness import OPENING, PATIENCE, PLAIN, SEED, pick
from quickfix import quickfix

LOCKSTEP = ("--data", ":memory:", "--clock", "lockstep", "--start-time", "2024-03-01T09:30:00Z")
DAY_MS = 86_400_000
RUNS = 20

MARKET = """
[[instrument]]
symbol = "X"
tick = "0.01"
market = { kind = "replay", file = "day.csv" }
""" + "".join(f'[[account]]\nname = "{name}"\nsecret = "{name}\'s secret"\n'
              "fix_password = false\n" for name in ("alice", "bob"))


@pytest.fixture
def pool():
    with ThreadPoolExecutor(4) as threads:
        yield threads


@pytest.fixture(autouse=True)
def day(tmp_path):
    dice, cents, rows = random.Random(SEED), 10_000, ["time,bid,ask,bid_size,ask_size"]
    for moment in [0, *sorted(dice.sample(range(1, DAY_MS), 60))]:
        cents += dice.choice([-7, -3, 3, 7])
        rows.append(f"{OPENING + moment},{(cents - 2) / 100},{(cents + 2) / 100},6,6")
    (tmp_path / "day.csv").write_text("\n".join(rows) + "\n")


class Strategy:
    """Competes for what is offered, and hedges each buy. It thinks for a random time."""

    def __init__(self, name):
        self.name, self.orders, self.ask, self.dice = name, 0, None, random.Random()

    def order(self, amount, price):
        self.orders += 1
        time.sleep(self.dice.choice([0, 0, 0, 0.002]))
        return [(f"{self.name}{self.orders}", amount, price)]

    def on_quote(self, ask):
        has_fallen = ask and self.ask and ask < self.ask
        self.ask = ask or self.ask
        return self.order(4, ask) if has_fallen else []

    def on_fill(self, amount, price):
        return self.order(-amount, price + Decimal("0.05")) if amount > 0 else []


def jxtp_bot(server, name, pool):
    client, strategy = server.connect(), Strategy(name)
    assert client.auth(name, f"{name}'s secret", lockstep=True)["type"] == "ok"
    client.send("subscribe", feed="X", depth=1)

    def trade():
        while message := client.receive(beats=True):
            orders = []
            if "step" in message:
                client.send("beat", step=message["step"])
            elif message["type"] == "quote" and message["asks"]:
                orders = strategy.on_quote(Decimal(message["asks"][0]["p"]))
            elif message["type"] == "trade":
                orders = strategy.on_fill(message["amount"], Decimal(message["price"]))
            for id, amount, price in orders:
                client.send("order", id=id, instrument="X", amount=amount, price=str(price),
                            mode="GTC")
    return pool.submit(trade)


def quickfix_bot(peer, name, pool):
    strategy = Strategy(name)
    peer.react("35=V|262=m|263=1|264=1|265=0|267=1|269=1|146=1|55=X")

    def trade():
        while (line := peer.read()) != b"LOGOUT":
            message, orders = Message(line), []
            if message[35] == "W" and message[270]:
                orders = strategy.on_quote(Decimal(message[270]))
            elif message[150] == "F":
                sign = 1 if message[54] == "1" else -1
                orders = strategy.on_fill(sign * int(message[32]), Decimal(message[31]))
            peer.react(*(f"35=D|11={id}|55=X|54={1 if amount > 0 else 2}|60={timestamp()}"
                         f"|38={abs(amount)}|40=2|44={price}|59=1" for id, amount, price in orders))
    return pool.submit(trade)


def run_day(start, tmp_path, pool, protocols, prepare=lambda server: None):
    server = start(MARKET, *LOCKSTEP, "--lockstep-timeout", str(PATIENCE))
    prepare(server)
    with ExitStack() as peers:
        peers.callback(server.stop)  # which ends the bots, whatever happens
        bots = []
        # Who connects first must not matter either.
        for name, protocol in random.sample(list(protocols.items()), len(protocols)):
            if protocol == "jxtp":
                bots.append(jxtp_bot(server, name, pool))
                continue
            settings = dictionaries.write(tmp_path, "4.4") + "ResetOnLogon=Y\n"
            peer = peers.enter_context(quickfix(tmp_path, server, settings, name, reacts=True))
            bots.append(quickfix_bot(peer, name, pool))
        assert server.post("clock", advance_ms=DAY_MS)["time"] == OPENING + DAY_MS
        trades = pick(server.get("trades"), "id", "account", "order", "time", "amount", "price")
        assert not [each for each in server.get("findings") if "lockstep" in each["kind"]]
        server.stop()
        for bot in bots:
            with suppress(ConnectionError):
                bot.result(PATIENCE)
    return trades


@pytest.mark.parametrize("protocols, runs", [
    ({"alice": "jxtp", "bob": "jxtp"}, RUNS), ({"alice": "fix"}, RUNS),
    ({"alice": "fix", "bob": "jxtp"}, 3)], ids=["jxtp", "quickfix", "both"])
def test_bots_that_sleep_at_random_get_the_same_trades(start, tmp_path, pool, protocols, runs):
    first = run_day(start, tmp_path, pool, protocols)
    assert len(first) > 30 and {trade[1] for trade in first} == set(protocols)
    for _ in range(runs - 1):
        assert run_day(start, tmp_path, pool, protocols) == first


def test_quickfix_recovers_from_wire_faults_within_their_instant(start, tmp_path, pool):
    def add_faults(server):
        for action in ("drop", "reorder", "garble", "gap", "duplicate"):
            server.rule(action, {"type": "trade"}, {"probability": 0.15})
        server.rule("delay", {"type": "status"}, {"probability": 0.1}, delay_ms=5)
        server.rule("resend_request", {"type": "order"}, {"probability": 0.2})

    clean = run_day(start, tmp_path, pool, {"alice": "fix"})
    assert run_day(start, tmp_path, pool, {"alice": "fix"}, add_faults) == clean


def next_step(client):
    while "step" not in (message := client.receive(beats=True)):
        pass
    return message


def in_lockstep(server, name):
    client = server.connect()
    assert client.auth(name, f"{name}'s secret", lockstep=True)["type"] == "ok"
    return client


def test_an_advance_waits_at_each_instant_that_tells_a_client_something(start, pool):
    server = start(PLAIN, *LOCKSTEP, "--lockstep-timeout", str(PATIENCE))
    alice, bystander = in_lockstep(server, "alice"), server.connect("bob")
    alice.order("a", 1, 10, "GTD", expiration=OPENING + 500)
    advance = pool.submit(server.post, "clock", advance_ms=9000)

    first = next_step(alice)
    alice.send("beat", step=first["step"] + 1), alice.send("beat")
    assert bystander.order("b", 1, 9)[0]["time"] == first["time"] == OPENING
    alice.send("beat", step=first["step"])
    assert pick([alice.receive()], "reason", "time") == [("expired", OPENING + 500)]
    second = next_step(alice)
    assert pick([server.get("clock")], "mode", "time") == [("lockstep", OPENING + 500)]

    # Its reaction is answered at the same instant, and earns it another question.
    alice.send("order", id="c", instrument="X", amount=1, price=10, mode="GTC")
    alice.send("beat", step=second["step"])
    assert alice.receive()["time"] == OPENING + 500
    third = next_step(alice)
    assert third["time"] == OPENING + 500 and not advance.done()
    alice.send("beat", step=third["step"])
    assert advance.result(PATIENCE)["time"] == OPENING + 9000
    assert server.get("findings", kind="lockstep_timeout") == []


def test_clients_take_turns_by_name_and_one_that_leaves_is_not_waited_for(start, pool):
    server = start(PLAIN, *LOCKSTEP, "--lockstep-timeout", str(PATIENCE))
    bob, alice = in_lockstep(server, "bob"), in_lockstep(server, "alice")
    advance = pool.submit(server.post, "clock", advance_ms=0)
    step = next_step(alice)["step"]
    bob.send("order", id="early", instrument="X", amount=1, price=10, mode="GTC")
    alice.send("order", id="late", instrument="X", amount=1, price=10, mode="GTC")
    alice.send("beat", step=step)
    next_step(bob)
    assert bob.receive()["order"] == "early"
    assert pick(server.get("orders"), "order") == [("late",), ("early",)]
    alice.close(), bob.close()
    advance.result(PATIENCE)
    assert server.get("findings") == []


def test_a_client_that_does_not_answer_is_named_once(start):
    server = start(PLAIN, *LOCKSTEP, "--lockstep-timeout", "1")
    alice, bob = in_lockstep(server, "alice"), logged_on(server, "bob")
    for _ in range(2):
        server.post("clock", advance_ms=1000)
    findings = server.get("findings")
    assert pick(findings, "kind", "account", "protocol") == [
        ("lockstep_timeout", "alice", "jxtp"), ("lockstep_timeout", "bob", "fix")]
    assert '"alice" (session 1) has not answered' in findings[0]["description"]
    assert bob.receive()[35] == "1" and alice.order("a", 1, 10)[0]["time"] == OPENING + 2000


def test_a_client_that_answers_its_own_reports_for_ever_is_let_go(start, pool):
    server = start(PLAIN, *LOCKSTEP, "--lockstep-timeout", str(PATIENCE))
    bob = logged_on(server, "bob")
    advance = pool.submit(server.post, "clock", advance_ms=1000)
    for _ in range(10_000):
        while (message := bob.receive())[35] != "1":
            pass
        bob.socket.sendall(bob.encode("H", "11=none|55=X|54=1")
                           + bob.encode("0", f"112={message[112]}"))
    advance.result(PATIENCE)
    assert pick(server.get("findings", kind="lockstep_loop"), "account") == [("bob",)]


def test_an_advance_waits_for_a_client_that_a_rule_has_cut_off(start, pool):
    server = start(PLAIN, *LOCKSTEP, "--lockstep-timeout", str(PATIENCE))
    alice = in_lockstep(server, "alice")
    alice.order("a", 1, 10, "GTD", expiration=OPENING + 500)
    server.rule("disconnect", {"type": "status"}, {"times": 1})
    advance = pool.submit(server.post, "clock", advance_ms=9000)
    alice.send("beat", step=next_step(alice)["step"])
    assert alice.receive()["reason"] == "expired" and alice.receive() is None
    again = in_lockstep(server, "alice")
    assert (question := next_step(again))["time"] == OPENING + 500
    again.send("beat", step=question["step"])
    advance.result(PATIENCE)


def test_an_event_comes_before_the_question_of_its_instant(start, pool):
    event = '[[event]]\nafter_ms = 700\ncall = "POST /api/halt"\nbody = { instrument = "X" }\n'
    server = start(PLAIN + event, *LOCKSTEP, "--lockstep-timeout", str(PATIENCE))
    alice = in_lockstep(server, "alice")
    alice.ask("subscribe", feed="X")
    advance = pool.submit(server.post, "clock", advance_ms=9000)
    alice.send("beat", step=next_step(alice)["step"])
    assert pick([alice.receive()], "state", "time") == [("halted", OPENING + 700)]
    assert (question := next_step(alice))["time"] == OPENING + 700
    alice.send("beat", step=question["step"])
    advance.result(PATIENCE)


def test_other_clocks_ask_nobody(manual):
    alice, bob = in_lockstep(manual, "alice"), FixClient(manual, "bob")
    bob.log_on()
    manual.post("clock", advance_ms=1000)
    assert bob.drain() == [] and manual.get("findings") == []
    assert "step" not in alice.receive(beats=True)
