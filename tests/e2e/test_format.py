"""A database of any released schema version opens whole."""
import json
import signal
import sqlite3
from contextlib import closing

import pytest

from fix import logged_on, show
from fixture import FIXTURES, observe, unpack
from harness import Server, eventually, pick, run

VERSIONS = sorted(path.name for path in FIXTURES.iterdir())


def known_part(seen, expected):
    """A later release may add fields."""
    if isinstance(seen, dict) and isinstance(expected, dict):
        return {key: known_part(seen[key], expected[key]) for key in expected if key in seen}
    if isinstance(seen, list) and isinstance(expected, list) and len(seen) == len(expected):
        return list(map(known_part, seen, expected))
    return seen


def version_in(folder):
    with closing(sqlite3.connect(folder / "jxtp.db")) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


@pytest.fixture
def opened(tmp_path):
    servers = []

    def open_fixture(version):
        servers.append(Server(tmp_path, unpack(version, tmp_path)))
        return servers[-1].await_start()

    yield open_fixture
    for server in servers:
        assert server.stop() == 0 and "dropped" not in server.log


@pytest.mark.parametrize("version", VERSIONS)
def test_all_that_was_stored_is_there_and_goes_on(opened, version):
    expected = json.loads((FIXTURES / version / "expected.json").read_text())
    assert known_part(observe(opened(version)), expected) == expected


def test_version_1_holds_what_was_put_into_it(opened):
    server = opened("v1")
    assert pick(server.get("orders", instrument="X"), "order", "status", "filled") == [
        ("iceberg", "ACCEPTED", 4), ("b1", "ACCEPTED", 1), ("day", "CANCELLED", 0),
        ("stop", "ACCEPTED", 0), ("soon", "ACCEPTED", 0), ("post", "CANCELLED", 0),
        (1000000001, "FILLED", -3), ("scripted", "ACCEPTED", 0), ("held", "ACCEPTED", 0),
        ("refused", "REJECTED", 0), ("journal", "FILLED", -2)]
    tables = server.sql("SELECT name FROM sqlite_master WHERE type = 'table'")
    assert [name for name, in tables if not server.sql(f"SELECT 1 FROM {name}")] == [
        "plans", "balances", "movements", "candles", "snapshot_plans", "snapshot_balances",
        "snapshot_movements", "snapshot_candles"]  # which it had nothing for


def test_a_position_with_a_bust_from_version_1_is_booked_again_without_that_trade(tmp_path):
    config = unpack("v1", tmp_path)
    assert run("export", "positions", cwd=tmp_path).returncode == 0  # takes the journal in
    with closing(sqlite3.connect(tmp_path / "jxtp.db")) as database, database:
        # As version 1 shows that carol's order has filled once more, and that was busted.
        database.executescript("""
            INSERT INTO trades SELECT 100 + n, account, order_id, client_id, 0, instrument,
                amount * sign, '70', NULL, time_ns FROM trades,
                (SELECT 1 AS n, 1 AS sign UNION SELECT 2, -1) WHERE client_id = 'first';
            UPDATE counters SET trade_id = 102""")
    server = Server(tmp_path, config).await_start()
    try:
        trades = server.get("trades", order="first")
        assert [each.get("revises") for each in trades] == [None, None, "0"]
        assert server.http("POST", "/api/desk", {"action": "bust", "trade": 101})[0] == 409
        server.post("desk", action="correct", trade=trades[0]["id"], price=40)
        held = server.get("positions", account="carol", instrument="ADDED")
        assert pick(held, "amount", "price", "realized") == [(2, "40", "0")]
    finally:
        server.stop()


@pytest.mark.parametrize("version", VERSIONS)
def test_it_can_be_exported_without_a_server(tmp_path, version):
    unpack(version, tmp_path)
    expected = json.loads((FIXTURES / version / "expected.json").read_text())["at first"]
    for table in ("orders", "trades"):
        lines = run("export", table, "--format", "jsonl", cwd=tmp_path).stdout.splitlines()
        rows = [json.loads(line, parse_float=str) for line in lines]
        assert known_part(rows, expected[table]) == expected[table]
    assert run("export", "positions", cwd=tmp_path).stdout.count("\n") > 1
    assert "b1" in run("export", "orders", "--account", "bob", cwd=tmp_path).stdout
    assert f"v{version_in(tmp_path)}" == version


def test_the_schema_changes_only_with_its_version(server, opened):
    def shape(each):
        return each.sql("PRAGMA user_version"), each.sql(
            "SELECT m.name, c.name, c.type, c.\"notnull\", c.pk FROM sqlite_master AS m LEFT JOIN"
            " pragma_table_info(m.name) AS c ORDER BY m.name, c.cid")

    new = shape(server)
    assert server.stop() == 0 and f"v{new[0][0][0]}" in VERSIONS
    assert shape(opened("v1")) == new


def test_version_1_gains_the_size_of_each_market_s_last_trade(opened):
    server = opened("v1")
    client = logged_on(server, "bob", "4.3")
    request = "262=m|263=0|264=1|267=1|269=2|146=1|55=X"
    assert show(client.ask("V", request), 270, 271) == ["270=10 271=1"]
    server.post("snapshots/whole/restore"), client.drain()
    assert show(client.ask("V", request), 270, 271) == ["270=10 271=3"]


def add_history(folder, count):
    """Gives a version 1 database that many more orders, aliases and FIX messages, all carol's."""
    numbers = f"WITH RECURSIVE n (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM n LIMIT {count})"
    with closing(sqlite3.connect(folder / "jxtp.db")) as database, database:
        names = [row[1] for row in database.execute("PRAGMA table_info(orders)")]
        new = {"id": "100 + n", "client_id": "'old-' || n", "alias": "'alias-' || n"}
        database.executescript(f"""
            {numbers} INSERT INTO orders SELECT {", ".join(new.get(name, name) for name in names)}
                FROM n, (SELECT * FROM orders WHERE client_id = 'first');
            {numbers} INSERT INTO aliases SELECT 'carol', 'alias-' || n, 100 + n, 1 FROM n;
            {numbers} INSERT INTO fix_messages SELECT id + 100 + n, type, time, fields
                FROM n, (SELECT * FROM fix_messages LIMIT 1);
            UPDATE counters SET order_id = 100 + {count};
            UPDATE fix_sessions SET next_out = 200 + {count}""")


def test_a_large_version_1_database_survives_a_kill_in_its_migration(tmp_path):
    count, config = 150_000, unpack("v1", tmp_path)
    assert run("export", "positions", cwd=tmp_path).returncode == 0  # takes the journal in
    add_history(tmp_path, count)
    before = run("export", "orders", cwd=tmp_path).stdout
    crashed, log = (tmp_path / "jxtp.db").read_bytes(), tmp_path / "jxtp.db-wal"
    assert len(crashed) > 4 << 20

    def is_killed_half_way():
        for path in tmp_path.glob("jxtp.db*"):
            path.unlink()
        (tmp_path / "jxtp.db").write_bytes(crashed)
        server = Server(tmp_path, config)
        eventually(lambda: log.exists() and log.stat().st_size > 1 << 20)
        server.stop(signal.SIGKILL)
        return version_in(tmp_path) == 1

    eventually(is_killed_half_way)
    server = Server(tmp_path, config).await_start()
    assert version_in(tmp_path) == 2 and run("export", "orders", cwd=tmp_path).stdout == before
    carol = server.connect("carol")
    for n in (*range(1, count, 997), count):
        assert pick(carol.order(f"old-{n}", 1, "1") + carol.order(f"alias-{n}", 1, "1"),
                    "code") == [(9,), (9,)]
    assert carol.order("old-0", 1, "1")[0]["value"] == "ACCEPTED"
    bob = logged_on(server, "bob", seq=server.get("fix/sessions")[0]["next_in"])
    resent = [int(message[34]) for message in bob.ask("2", f"7={count - 2000}|16={count}")]
    assert resent == list(range(count - 2000, count + 1))
    assert server.stop() == 0
