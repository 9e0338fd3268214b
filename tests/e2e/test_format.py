"""A database of any released schema version opens whole."""
import json

import pytest

from fix import logged_on, show
from fixture import FIXTURES, observe, unpack
from harness import Server, pick, run

VERSIONS = sorted(path.name for path in FIXTURES.iterdir())


def known_part(seen, expected):
    """A later release may add fields."""
    if isinstance(seen, dict) and isinstance(expected, dict):
        return {key: known_part(seen[key], expected[key]) for key in expected if key in seen}
    if isinstance(seen, list) and isinstance(expected, list) and len(seen) == len(expected):
        return list(map(known_part, seen, expected))
    return seen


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
    assert [name for name, in tables if not server.sql(f"SELECT 1 FROM {name}")] == []


@pytest.mark.parametrize("version", VERSIONS)
def test_it_can_be_exported_without_a_server(tmp_path, version):
    unpack(version, tmp_path)
    expected = json.loads((FIXTURES / version / "expected.json").read_text())["at first"]
    for table in ("orders", "trades"):
        lines = run("export", table, "--format", "jsonl", cwd=tmp_path).stdout.splitlines()
        rows = [json.loads(line, parse_float=str) for line in lines]
        assert known_part(rows, expected[table]) == expected[table]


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
