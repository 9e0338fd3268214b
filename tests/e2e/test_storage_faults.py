"""A disk that fills up or fails, by way of an SQLite VFS; and files that must be left alone."""
import os
import random
import signal
import sqlite3
from contextlib import closing, suppress

import pytest

from fix import logged_on
from harness import PATIENCE, PLAIN, ROOT, SEED, Server, eventually, pick, run

VFS = os.environ.get("JXTP_TEST_VFS", str(ROOT / "build/tests/libfaulty_vfs.so"))
FULL, READ, WRITE, SYNC = 13, 266, 778, 1034  # SQLite's codes


@pytest.fixture
def faulty(start):
    return lambda *arguments: start(PLAIN, *arguments, variables={"LD_PRELOAD": VFS})


def inject(server, *fault):
    (server.folder / "draft").write_text(" ".join(map(str, fault)))
    (server.folder / "draft").rename(server.folder / "fault")


def until_closed(receive):
    messages = []
    with suppress(ConnectionResetError):
        while message := receive():
            messages.append(message)
    return messages


@pytest.mark.parametrize("operation, file, code, cause", [
    ("write", "-recent-wal", FULL, "disk is full"),
    ("write", "-recent-wal", WRITE, "disk I/O error"),
    ("sync", "-recent-wal", SYNC, "disk I/O error"),
    ("write", ".db-wal", FULL, "disk is full"),
    ("sync", ".db-wal", SYNC, "disk I/O error"),
])
def test_nothing_uncommitted_is_told_on_any_listener(faulty, start, operation, file, code, cause):
    server = faulty("--sync", "full")
    alice, watcher = server.connect("alice"), server.connect("alice", over_websocket=True)
    watcher.ask("subscribe", feed="X", depth=1)
    bob, stream = logged_on(server, "bob"), server.websocket("/api/stream?events=order")
    bob.order("rest", -100_000, 50_000, "59=1")
    inject(server, operation, file, code, random.Random(SEED).randint(0, 20))

    # Each order is a new best bid or else trades with Bob, and either makes a quote.
    told = []
    for id in range(1, 50_000):
        alice.send("order", id=id, instrument="X", amount=1, price=id if id % 2 else 50_000,
                   mode="GTC")
        reply = next(m for m in iter(alice.receive, None) if "for" in m or m["type"] == "reject")
        if reply["type"] == "reject":
            break
        told.append(id)
    assert reply["code"] == 18 and cause in reply["reason"]
    assert until_closed(alice.receive) == []
    seen = until_closed(watcher.receive)
    assert seen[-1]["code"] == 18
    fills, events = until_closed(bob.receive), until_closed(stream.recv)
    assert [server.http("GET", path)[0] for path in ("/healthz", "/api/orders")] == [503, 503]
    assert server.http("GET", "/metrics")[1].splitlines()[2:] == ["jxtp_storage_ok 0"]
    assert pick(server.connect("alice").order("late", 1, 1), "code") == [(18,)]
    assert server.stop() == 1 and cause in server.log

    assert [m["order"] for m in seen if m.get("value") == "ACCEPTED"] == told
    assert [m["bids"][0]["p"] for m in seen if m.get("bids")] == [id - 1 + id % 2 for id in told]
    assert len(fills) == len(told[1::2]) and len(events) == 2 + len(told) + len(fills)

    (server.folder / "fault").unlink()
    server = start()
    stored = [order["order"] for order in server.get("orders", account="alice", limit=100_000)]
    # A commit whose sync has failed may have reached the disk all the same.
    assert stored == told or (operation == "sync" and stored == [*told, id])
    assert server.connect("alice").order("late", 1, 1)[0]["value"] == "ACCEPTED"


def test_tables_that_cannot_be_synced_stop_even_an_idle_server_from_trading(faulty, start):
    server = faulty()
    alice = server.connect("alice")
    alice.order(1, 1, 1), server.get("orders")
    inject(server, "sync", ".db-wal", SYNC, 0)
    alice.order(2, 1, 1)
    eventually(lambda: server.http("GET", "/healthz")[0] == 503)
    assert server.stop() == 1 and "disk I/O error" in server.log
    assert len(start().get("orders")) == 2


def test_a_journal_that_cannot_be_read_is_refused_and_kept(start, tmp_path):
    server = start()
    server.connect("alice").order(1, 1, 1)
    server.stop(signal.SIGKILL)
    inject(server, "read", "-recent-wal", READ, 0)
    server = Server(tmp_path, PLAIN, variables={"LD_PRELOAD": VFS})
    assert server.process.wait(PATIENCE) == 1 == server.stop()
    assert "jxtp.db-recent cannot be used (disk I/O error" in server.log
    assert len(start().get("orders")) == 1


def test_a_call_of_the_api_that_cannot_be_committed_fails(faulty, start):
    server = faulty()
    inject(server, "write", "-recent-wal", FULL, 0)
    assert server.http("POST", "/api/accounts", {"name": "new", "secret": "s"})[0] == 503
    server.stop(signal.SIGKILL)
    assert [account["name"] for account in start().get("accounts")] == ["alice", "bob"]


def test_history_that_cannot_be_read_is_refused_and_an_id_is_never_used_twice(faulty, start):
    server = faulty()
    alice = server.connect("alice")
    alice.order(1, 1, 1), alice.order(2, -1, 1)
    assert server.stop() == 0
    server = faulty()
    alice = server.connect("alice")
    inject(server, "read", ".db", READ, 0)
    assert pick(alice.request("/trades") + alice.request("/order/1"), "code") == [(18,), (18,)]
    assert server.http("GET", "/api/orders")[0] == 503
    alice.send("order", id=1, instrument="X", amount=1, price=1, mode="GTC")
    assert pick(until_closed(alice.receive), "code") == [(18,)]
    server.stop(signal.SIGKILL)
    assert len(start().get("orders")) == 2


def files_of(folder):
    return {path.name: path.read_bytes() for path in folder.glob("jxtp.db*")
            if not path.name.endswith("-shm")}


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("damage", ["cut", "overwritten", "header"])
def test_a_damaged_database_is_refused_untouched(start, tmp_path, damage, how):
    server = start()
    alice = server.connect("alice")
    alice.write(b"".join(alice.encode("order", instrument="X", amount=(-1) ** n, price=1,
                                      mode="GTC") for n in range(2000)))
    alice.drain()
    assert server.stop() == 0
    server = start()
    server.connect("alice").order("last", 1, 1)
    eventually(lambda: server.sql("SELECT 1 FROM orders WHERE client_id = 'last'"))
    server.stop(how)

    data = (tmp_path / "jxtp.db").read_bytes()
    page = int.from_bytes(data[16:18], "big")
    middle = len(data) // page // 2 * page
    (tmp_path / "jxtp.db").write_bytes(
        {"cut": data[:middle], "header": bytes(16) + data[16:],
         "overwritten": data[:middle] + b"\xAA" * page + data[middle + page:]}[damage])
    before = files_of(tmp_path)
    result = run("serve", "--any-port", "--config", "jxtp.toml", cwd=tmp_path)
    assert result.returncode == 1
    assert ("not an SQLite database" if damage == "header" else "it is damaged") in result.stderr
    assert files_of(tmp_path) == before


def test_another_programs_database_keeps_its_log_and_its_rights(tmp_path):
    with closing(sqlite3.connect(tmp_path / "theirs.db")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (text)")
        for ending in ("", "-wal"):  # as their crash would leave it
            (tmp_path / f"jxtp.db{ending}").write_bytes(
                (tmp_path / f"theirs.db{ending}").read_bytes())
    (tmp_path / "jxtp.db").chmod(0o644)
    before = files_of(tmp_path)
    assert "belongs to another program" in run("serve", "--any-port", cwd=tmp_path).stderr
    assert files_of(tmp_path) == before and (tmp_path / "jxtp.db").stat().st_mode & 0o777 == 0o644


@pytest.mark.parametrize("name", ["jxtp.db", "jxtp.db-shm", "link.csv"])
def test_the_database_is_never_opened_as_a_tick_file_since_that_would_drop_its_locks(server, name):
    os.link(server.folder / "jxtp.db", server.folder / "link.csv")
    status, reply, _ = server.http("POST", "/api/instruments", {
        "symbol": "R", "tick": "1", "market": {"kind": "replay", "file": name}})
    assert status == 400 and "not the server's database" in reply["detail"]


def test_a_restore_that_meets_another_programs_lock_fails_alone(server, alice):
    server.post("snapshots", name="s"), server.get("trades")
    with closing(sqlite3.connect(server.folder / "jxtp.db", isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")
        assert server.http("POST", "/api/snapshots/s/restore", {})[0] == 503
        assert alice.order(1, 1, 1)[0]["value"] == "ACCEPTED"
    eventually(lambda: server.http("POST", "/api/snapshots/s/restore", {})[0] == 200)
    assert server.get("orders") == []
