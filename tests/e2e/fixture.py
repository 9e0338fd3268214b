"""Makes the fixture of a new schema version, as in `fixture.py v2`. A released one never changes.

It is a server's files as a crash leaves them: rows in every table, and more in the journal.
"""
import gzip
import json
import signal
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from fix import logged_on
from harness import OPENING, ROOT, Server

FIXTURES = ROOT / "tests" / "fixtures"
FILES = ("jxtp.db", "jxtp.db-recent")
LISTS = ("accounts", "instruments", "orders", "trades", "positions", "snapshots", "fix/sessions",
         "ledger")


def unpack(version, folder):
    """Returns its settings."""
    for name in FILES:
        packed = (FIXTURES / version / f"{name}.gz").read_bytes()
        (folder / name).write_bytes(gzip.decompress(packed))
    return (FIXTURES / version / "jxtp.toml").read_text()


def observe(server):
    """All that a user can see of it, and what follows from what is stored."""
    def everything():
        books = [server.get("book", instrument=name) for name in ("X", "ADDED")]
        return {route: server.get(route) for route in LISTS} | {"books": books}

    seen = {"clock": server.get("clock"), "at first": everything()}
    bob = logged_on(server, "bob", seq=server.get("fix/sessions")[0]["next_in"])
    seen["resent"] = [{str(tag): value for tag, value in message.pairs
                       if tag not in (9, 10, 52) and message[35] == "8"}
                      for message in bob.ask("2", "7=1|16=0")]
    carol = server.connect("carol")
    seen["used id"] = carol.order("first", 1, "1")[0]["code"]
    carol.order("sweep", -30, None, "IOC")
    server.post("clock", advance_ms=3_600_000)
    seen["an hour later"] = everything()
    for name in ("of-alice", "whole"):
        server.post(f"snapshots/{name}/restore")
        seen[name] = everything()
    return json.loads(json.dumps(seen, default=str))


def add_money(server):
    server.post("instruments", symbol="FUT", tick=1, multiplier="2.5", margin={"initial": "10%"},
                fees={"maker": "-0.01%", "taker": "0.1%", "minimum": "0.3"})
    server.call("PUT", "book", {"asks": [{"p": 100, "v": 1}, {"p": 101, "v": 9}]}, instrument="FUT")
    server.post("accounts", name="erin", secret="erin's secret", cash={"USD": 1000})
    erin = server.connect("erin")
    erin.order("legs", 3, None, "IOC", "FUT"), erin.order("rests", -5, 110, instrument="FUT")
    server.post("desk", action="fill", account="erin", order="rests", amount=1)


def add_auction(server):
    server.post("instruments", symbol="CALL", tick=1, market={"kind": "walk", "price": 500},
                circuit_breaker={"move": "50%", "window_ms": 9000, "duration_ms": 1000})
    server.post("accounts", name="fay", secret="fay's secret")
    fay = server.connect("fay")
    for _ in range(2):
        fay.order(None, 1, None, "IOC", "CALL"), server.post("clock", advance_ms=1000)
    server.post("shock", instrument="CALL", move="-10%", over_ms=5000)
    server.post("auction", instrument="CALL", duration_ms=60_000, kind="close")
    fay.order("at-close", 2, 600, instrument="CALL", instructions={"auction": "close"})


def fill_tables(server, alice, bob):
    add_auction(server)
    add_money(server)
    server.post("instruments", symbol="ADDED", tick="0.25", market={"kind": "walk", "price": "50"})
    server.post("accounts", name="carol", secret="carol's secret", limits={"open_orders": 9},
                positions=[{"instrument": "X", "amount": -3, "price": "9.5"}])
    server.connect("carol").order("first", 2, None, "IOC", "ADDED")
    server.connect("carol").order("ahead", 1, "40", instrument="ADDED")
    server.post("halt", instrument="ADDED")
    server.call("PUT", "book", {"asks": [{"p": 39, "v": 1}]}, instrument="ADDED")
    server.call("PUT", "book", {"bids": [{"p": 2, "v": 1}]}, instrument="X")
    alice.order("behind", 1, "2")
    alice.order(1, "0.30000001", None, "IOC", "BTC/EUR")
    alice.order("日本", 1, "7.125", instrument="AUTO")
    alice.order("iceberg", 10, "10", instructions={"display_amount": 4})
    bob.order("b1", 5, "10", "59=1|1=desk-7")
    bob.ask("G", "11=b2|41=b1|55=X|54=1|38=4|40=2|44=10|59=1")
    bob.order("day", -2, "11")
    alice.order("stop", -1, "8", instructions={"stop_price": "9.99"})
    alice.order("soon", 1, "5", "GTD", expiration=OPENING + 60_000)
    alice.order("post", 1, "6", instructions={"post_only": True})
    alice.order(None, -3, "10", "FOK")
    server.rule("fill", {"type": "order"}, {"times": 1}, parts=2, delay_ms=1000)
    alice.order("scripted", 4, "3")
    server.rule("hold", {"type": "order"}, {"times": 2})
    alice.order("held", 1, "4"), alice.order("refused", 1, "4")
    server.post("desk", action="reject", account="alice", order="refused", reason="no")
    alice.order("asleep", 1, "3.5"), alice.order("gone", 2, "3.5")
    server.post("desk", action="done_for_day", account="alice", order="asleep")
    server.post("desk", action="cancel", account="alice", order="gone", reason="in own words")
    server.rule("bust", {"type": "trade"}, {"times": 1}, delay_ms=5000, fields={"58": "later"})
    server.post("desk", action="fill", account="alice", order="gone", amount=1, late=True)
    trade = server.get("trades", order="gone")[0]["id"]
    server.post("desk", action="correct", trade=trade, price=3)
    server.rule("pend", {"type": "amend"}, {"times": 1}, delay_ms=2000)
    bob.order("waits", 1, "2.5", "59=1"), bob.ask("G", "11=waited|41=waits|38=3|59=0|111=2")
    server.post("snapshots", name="whole")
    server.get("orders")  # which waits for the tables


def fill_journal(server, alice, bob):
    alice.order("journal", -2, "10", "IOC")
    alice.ask("cancel", order="post")
    bob.ask("F", "11=c1|41=day|55=X|54=2")
    server.post("snapshots", name="of-alice", account="alice")
    server.post("snapshots", name="dropped"), server.call("DELETE", "snapshots/dropped")
    server.post("accounts", name="dave", secret="dave's secret")
    server.post("instruments", symbol="LATE", tick="1")
    server.post("reset", account="dave")
    server.post("transfers", account="erin", currency="EUR", amount="0.5")
    server.post("clock", advance_ms=500)


def make(version, folder):
    config = (FIXTURES / version / "jxtp.toml").read_text()
    server = Server(folder, config).await_start()
    clients = server.connect("alice"), logged_on(server, "bob")
    fill_tables(server, *clients)
    with closing(sqlite3.connect(folder / "jxtp.db", isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")  # keeps the rest out of the tables
        fill_journal(server, *clients)
        server.stop(signal.SIGKILL)
    for name in FILES:
        with closing(sqlite3.connect(folder / name)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        packed = gzip.compress((folder / name).read_bytes(), mtime=0)
        (FIXTURES / version / f"{name}.gz").write_bytes(packed)
    server = Server(folder, config).await_start()
    seen = observe(server)
    server.stop()
    (FIXTURES / version / "expected.json").write_text("{\n" + ",\n".join(
        f"{json.dumps(key)}: {json.dumps(value)}" for key, value in seen.items()) + "\n}\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        make(sys.argv[1], Path(name))
