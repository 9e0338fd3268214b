"""What was acknowledged is there: for SQL readers, and after any kind of stop."""
import random
import resource
import signal
import sqlite3
import subprocess
from collections import Counter
from contextlib import closing, suppress
from decimal import Decimal

import pytest

from harness import PLAIN, SEED, eventually, now_ms, pick


@pytest.mark.parametrize("sync", ["normal", "full"])
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_restart_changes_nothing(start, how, sync):
    server = start(PLAIN, "--sync", sync)
    alice, bob = server.connect("alice"), server.connect("bob")
    for id in ("first", 2, None):
        alice.order(id, 5, "100")
    alice.ask("amend", order="first", amount=6)
    bob.order("done", -2, None, "IOC")
    alice.drain()

    def state(client):
        paths = ("/orders", "/portfolio", "/trades", "/account", "/book/X")
        return [{k: v for k, v in message.items() if k not in ("seq", "for", "time")}
                for path in paths for message in client.request(path)]

    before = state(alice)
    alice.order("last", 1, "1")
    alice.ask("cancel", order="last")
    assert server.stop(how) == (-how if how == signal.SIGKILL else 0)

    server = start()
    alice, bob = server.connect("alice"), server.connect("bob")
    assert state(alice) == before
    assert alice.request("/order/last")[0]["value"] == "CANCELLED"
    assert bob.order("done", -1, None, "IOC")[0]["code"] == 9
    assert pick(bob.order(None, -9, None, "IOC")[:1], "id", "order") == [(3, 1000000002)]
    assert [(m["order"], m["amount"]) for m in alice.drain() if m["type"] == "trade"] == [
        (2, 3), (1000000001, 5), ("first", 1)]


def test_an_order_that_expired_while_the_server_was_down_never_trades(start):
    server = start()
    expiration = now_ms() + 2000
    accepted = server.connect("alice").order(1, 1, "200", "GTD", expiration=expiration)[0]
    assert accepted["value"] == "ACCEPTED"
    server.stop(signal.SIGKILL)
    eventually(lambda: now_ms() > expiration)

    # The house now sells far below the order's price.
    house = 'tick = "0.01"\nmarket = { kind = "walk", price = "100" }'
    alice = start(PLAIN.replace('tick = "0.01"', house)).connect("alice")
    assert pick(alice.request("/order/1"), "value", "reason", "filled") == [
        ("CANCELLED", "expired", 0)]


def test_a_kill_under_load_loses_nothing_that_was_told(start):
    dice, accepted, trades = random.Random(SEED), set(), {}
    for life in range(5):
        server = start()
        client = server.connect("alice")
        client.socket.sendall(b"".join(
            client.encode("order", id=f"{life}-{n}", instrument="X", mode="GTC",
                          amount=dice.choice((-1, 1)) * dice.randint(1, 9),
                          price=dice.randint(98, 102))
            for n in range(5000)))
        for _ in range(dice.randint(1, 10_000)):
            message = client.receive()
            if message.get("value") == "ACCEPTED":
                accepted.add(message["order"])
            elif message["type"] == "trade":
                assert message["id"] not in trades
                trades[message["id"]] = (message["order"], str(message["amount"]))
        server.stop(signal.SIGKILL)

    server = start()
    orders = dict(server.sql("SELECT client_id, filled FROM orders"))
    stored = {row[0]: row[1:] for row in server.sql("SELECT id, client_id, amount FROM trades")}
    assert accepted <= orders.keys() and trades.items() <= stored.items()
    filled = Counter()
    for order, amount in stored.values():
        filled[order] += Decimal(amount)
    assert all(Decimal(amount) == filled[order] for order, amount in orders.items())


def test_the_sqlite3_shell_reads_exact_decimals_while_the_server_runs(server, alice, bob):
    alice.order(1, "0.30000001", "65000.5", instrument="BTC/EUR")
    bob.order(1, "-0.1", None, "IOC", instrument="BTC/EUR")

    def shell(query):
        return subprocess.run(["sqlite3", "-init", "/dev/null", server.folder / "jxtp.db", query],
                              check=True, capture_output=True, text=True).stdout.split()

    assert eventually(lambda: shell("SELECT account, amount, price FROM trades")) == [
        "bob|-0.1|65000.5", "alice|0.1|65000.5"]
    assert shell("SELECT amount, filled, status FROM orders") == [
        "0.30000001|0.1|ACCEPTED", "-0.1|-0.1|FILLED"]
    assert shell("SELECT account, amount, price, realized FROM positions") == [
        "bob|-0.1|65000.5|0", "alice|0.1|65000.5|0"]


@pytest.mark.parametrize("begin", ["BEGIN", "BEGIN IMMEDIATE"])
def test_an_open_sql_transaction_does_not_stop_trading(server, alice, begin):
    with closing(sqlite3.connect(server.folder / "jxtp.db", isolation_level=None)) as database:
        database.execute(begin)
        database.execute("SELECT * FROM orders")
        for id in range(50):
            assert alice.order(id, (-1) ** id, "1")[0]["value"] == "ACCEPTED"
        assert alice.ask("cancel", order=0)[0]["code"] == 17
    eventually(lambda: server.sql("SELECT count(*) FROM orders") == [(50,)])


def test_a_stop_that_cannot_complete_the_tables_says_so(start):
    server = start()
    with closing(sqlite3.connect(server.folder / "jxtp.db", isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")
        server.connect("alice").order(1, 1, "1")
        assert server.stop() == 1
    assert "locked by another program" in server.log
    assert start().connect("alice").request("/orders")[0]["count"] == 1


def test_a_stop_delivers_the_replies_to_all_that_was_committed(server, alice):
    count = 60_000
    alice.socket.sendall(b"".join(
        alice.encode("order", instrument="X", amount=1, price=1, mode="GTC") for _ in range(count)))
    eventually(lambda: server.sql("SELECT count(*) FROM orders") == [(count,)])
    server.process.terminate()
    assert alice.lines.read().count(b"ACCEPTED") == count
    assert server.process.wait() == 0


def test_a_restart_does_not_play_the_houses_step_again(start):
    config = PLAIN.replace('tick = "0.01"', 'tick = "0.01"\nmarket = { kind = "walk", '
                           'price = "100", size = "10", interval_ms = 86400000 }')
    server = start(config)
    alice = server.connect("alice")
    alice.order(1, 100_000, "100.01")
    filled = alice.request("/order/1")[0]["filled"]
    server.stop()
    alice = start(config).connect("alice")
    assert alice.request("/order/1")[0]["filled"] == filled > 0
    assert len(alice.request("/book/X")[0]["asks"]) == 4


def test_a_full_disk_stops_trading_and_a_restart_has_all_that_was_acknowledged(start):
    size = 1_000_000  # an empty database takes half of it
    server = start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
    client = server.connect("alice")
    for id in range(100_000):
        client.send("order", id=id, instrument="X", amount=1, price=1, mode="GTC")
        if (reply := client.receive())["type"] != "status":
            break
    assert reply["code"] == 18
    with suppress(ConnectionResetError):
        assert client.receive() is None
    assert pick(server.connect("alice").request("/orders"), "code") == [(18,)]
    assert server.stop() == 1
    assert "trading has stopped" in server.log

    orders = start().connect("alice").request("/orders")[1:]
    assert id > 0 and [order["order"] for order in orders] == list(range(id))


def test_a_clean_stop_leaves_one_file_and_memory_leaves_none(start, tmp_path):
    for arguments, files in ((["--data", ":memory:"], []), ([], ["jxtp.db"])):
        server = start(PLAIN, *arguments)
        alice = server.connect("alice")
        alice.order(1, 1, "1")
        alice.order(2, -1, "1")
        assert alice.request("/trades")[0]["count"] == 2
        assert server.stop() == 0
        assert sorted(path.name for path in tmp_path.iterdir()) == files + ["jxtp.toml"]


def test_a_start_under_another_seed_warns(start):
    logs = []
    for seed in (5, 6, 5):
        server = start(PLAIN, "--seed", str(seed))
        assert server.stop() == 0
        logs.append(server.log)
    assert ["seed" in log for log in logs] == [False, True, False]
    assert "begun with seed 5, and is opened with seed 6" in logs[1]


def test_after_a_power_cut_that_ruins_the_journal_the_server_starts_from_the_tables(start):
    server = start()
    server.connect("alice").order("kept", 1, "1"), server.get("orders")
    server.stop(signal.SIGKILL)
    (server.folder / "jxtp.db-recent-wal").unlink()
    (server.folder / "jxtp.db-recent").write_bytes(random.Random(SEED).randbytes(8192))
    server = start()
    assert pick(server.get("orders"), "order") == [("kept",)]
    assert "jxtp.db-recent, which cannot be read" in server.read_log()
