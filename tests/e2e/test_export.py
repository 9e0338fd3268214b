"""jxtp export, from a server that is running, stopped or dead."""
import csv
import io
import json
import random
import signal
import sqlite3
import subprocess
from contextlib import closing
from decimal import Decimal

import pytest

from crowd import Crowd, FixTrader, JxtpTrader, audit, settings_for
from harness import BINARY, OPENING, SEED, eventually, run


def export(server, *arguments):
    result = run("export", *arguments, cwd=server.folder)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_rows_are_exact_and_the_same_as_the_apis(manual):
    alice, bob = manual.connect("alice"), manual.connect("bob")
    alice.order("a", "0.30000001", "65000.5", "GTD", "BTC/EUR", expiration=OPENING + 1000,
                instructions={"display_amount": "0.2"})
    bob.order(7, "-0.1", None, "IOC", "BTC/EUR")
    alice.order("b", 1, "2"), alice.ask("cancel", order="b")
    time = "2024-03-01T09:30:00.000Z"
    assert export(manual, "orders", "--account", "alice").splitlines() == [
        "id,account,order,instrument,mode,amount,price,filled,left,status,reason,code,expiration,"
        "stop_price,display_amount,min_amount,post_only,triggered,held,created,updated",
        "1,alice,a,BTC/EUR,GTD,0.30000001,65000.5,0.1,0.20000001,ACCEPTED,,,"
        f"2024-03-01T09:30:01.000Z,,0.2,,,,false,{time},{time}",
        f"3,alice,b,X,GTC,1,2,0,0,CANCELLED,requested,,,,,,,,false,{time},{time}"]
    assert export(manual, "trades").splitlines() == [
        "id,account,order,instrument,amount,price,time",
        f"1,bob,7,BTC/EUR,-0.1,65000.5,{time}", f"2,alice,a,BTC/EUR,0.1,65000.5,{time}"]
    assert export(manual, "positions", "--account", "bob", "--instrument", "BTC/EUR") == (
        "id,account,instrument,amount,price,realized\n1,bob,BTC/EUR,-0.1,65000.5,0\n")
    for table, name in (("orders", "a.jsonl"), ("trades", "b.JSON"), ("positions", "c.ndjson")):
        assert export(manual, table, "-o", name) == ""
        text = (manual.folder / name).read_text()
        assert text == export(manual, table, "--format", "jsonl")
        assert [json.loads(line, parse_float=Decimal) for line in text.splitlines()] == [
            {key: value for key, value in row.items()
             if key not in ("mark", "value", "unrealized", "currency")}
            for row in manual.get(table)]


def test_no_cell_runs_as_a_formula_and_each_reads_back(server, alice):
    cells = {"=1+1": "'=1+1", "+1": "'+1", "-1+1": "'-1+1", "@SUM(A1)": "'@SUM(A1)",
             "  =cmd|' /C calc'!A0": "'  =cmd|' /C calc'!A0", "＝1": "'＝1", "a;=1": "a;'=1",
             'say "hi", 日本': 'say "hi", 日本', "-5": "-5", "a-b=c": "a-b=c"}
    for id in cells:
        assert alice.order(id, -1, "1")[0]["value"] == "ACCEPTED"
    rows = list(csv.DictReader(io.StringIO(export(server, "orders"))))
    assert [(row["order"], row["amount"]) for row in rows] == [(c, "-1") for c in cells.values()]
    lines = export(server, "orders", "--format", "jsonl").splitlines()
    assert [json.loads(line)["order"] for line in lines] == list(cells)


def test_it_waits_for_what_is_acknowledged_and_not_yet_in_the_tables(server, alice):
    for count in range(1, 30):
        alice.order(None, 1, "1"), alice.order(None, 1, "1")  # the second waits for another pass
        assert export(server, "orders").count("\n") == 1 + 2 * count


def test_after_a_crash_it_takes_the_journal_in(start):
    server = start()
    with closing(sqlite3.connect(server.folder / "jxtp.db", isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")
        server.connect("alice").order("only-in-the-journal", 1, "1")
        server.stop(signal.SIGKILL)
    assert "only-in-the-journal" in export(server, "orders")
    assert [path.name for path in server.folder.glob("jxtp.db*")] == ["jxtp.db"]
    assert len(start().get("orders")) == 1


def test_a_backup_under_load_is_one_moment_with_all_that_was_acknowledged(start, tmp_path):
    dice, config = random.Random(SEED), settings_for("ab")
    server, traders = start(config), [JxtpTrader("a", dice), FixTrader("b", dice)]
    crowd = Crowd(server, traders)
    crowd.settle(traders)
    for _ in range(5000):
        dice.choice(traders).trade()
    crowd.run_until(lambda: all(len(trader.accepted) > 200 for trader in traders))
    export(server, "--backup", "copy.db")
    crowd.leave()
    server.stop(signal.SIGKILL)

    assert (tmp_path / "copy.db").stat().st_mode & 0o777 == 0o600
    assert [path.name for path in tmp_path.glob("copy.db*")] == ["copy.db"]
    for path in tmp_path.glob("jxtp.db*"):
        path.unlink()
    (tmp_path / "copy.db").rename(tmp_path / "jxtp.db")
    audit(start(config), traders)


@pytest.mark.parametrize("arguments, status, cause", [
    ((), 2, "name orders, trades or positions"),
    (("fills",), 2, "fills"),
    (("orders", "--data", "absent.db"), 1, "absent.db: it does not exist"),
    (("orders", "--data", "jxtp.toml"), 1, "it is not an SQLite database"),
    (("orders", "--data", ":memory:"), 2, "has no file"),
    (("orders", "-o", "./jxtp.db"), 2, "is the database itself"),
    (("orders", "-o", "absent/out.csv"), 1, "cannot write absent/out.csv: No such file"),
    (("orders", "-o", "/dev/full"), 1, "No space left"),
    (("--backup", "jxtp.toml"), 1, "jxtp.toml exists already"),
    (("--backup", "absent/copy.db"), 1, "its folder does not exist")])
def test_a_mistake_is_named_and_harms_no_file(start, tmp_path, arguments, status, cause):
    assert start().stop() == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run("export", *arguments, cwd=tmp_path)
    assert result.returncode == status and cause in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_export_never_replaces_its_own_backup(server):
    result = run("export", "orders", "--backup", "same", "-o", "./same", cwd=server.folder)
    assert result.returncode == 2 and not (server.folder / "same").exists()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("arguments", [("trades", "--output", "copy"), ("--backup", "copy")])
def test_an_interrupted_export_leaves_no_draft(server, alice, arguments, how):
    alice.order("a", 1, 5), alice.order("b", -1, 5), server.stop()
    with closing(sqlite3.connect(server.folder / "jxtp.db")) as database, database:
        columns = "account, order_id, client_id, 0, instrument, amount, price, fills, time_ns"
        for _ in range(17):
            database.execute(f"INSERT INTO trades SELECT NULL, {columns}{', NULL' * 4} FROM trades")

    def interrupt():
        """Returns whether the signal came while there was a draft."""
        with subprocess.Popen([BINARY, "export", *arguments], cwd=server.folder) as process:
            eventually(lambda: list(server.folder.glob("copy*")))
            process.send_signal(how)
        assert list(server.folder.glob("copy.*")) == []
        was_too_late = (server.folder / "copy").exists()
        (server.folder / "copy").unlink(missing_ok=True)
        return process.returncode == -how and not was_too_late

    eventually(interrupt)
