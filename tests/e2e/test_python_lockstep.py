"""The Python package's clients while the clock moves."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import OPENING, pick
from packaged import private
import jxtp

WATCH_AAPL = [(262, "m"), (263, 1), (264, 1), (265, 0), (267, 1), (269, 1), (146, 1), (55, "AAPL")]


def in_lockstep():
    return private(clock="lockstep", start_time="2024-03-01T09:30:00Z", lockstep_timeout=30)


@pytest.fixture
def exchange():
    with in_lockstep() as started:
        yield started


def watcher(exchange, account="demo"):
    client = exchange.connect(account, lockstep=True)
    client.subscribe("AAPL", depth=1)
    return client


def test_a_run_under_a_manual_clock_gives_all_that_the_advance_causes():
    with private() as exchange:
        exchange.add_rule("fill", parts=3, delay_ms=1000)
        client, fix = exchange.connect(), exchange.connect_fix("demo2")
        client.order("AAPL", 3, 1), fix.order("a", "AAPL", 3, 1)
        seen = list(exchange.run_all([client, fix], until=OPENING + 3000))
        assert [each["time"] - OPENING for who, each in seen
                if who is client and each["type"] == "trade"] == [1000, 2000, 3000]
        assert [each[14] for who, each in seen if who is fix] == ["1", "2", "3"]
        with pytest.raises(jxtp.ApiError, match="advance_ms"):
            list(exchange.run(client, ms=-1))


def test_two_clients_in_one_thread_react_at_each_instant_and_the_same_in_every_run():
    def trades():
        with in_lockstep() as exchange:
            client, fix = watcher(exchange), exchange.connect_fix("demo2")
            fix.send("V", WATCH_AAPL)
            quoted = set()
            for who, message in exchange.run_all([client, fix], ms=20_000):
                if who is client and message["type"] == "quote" and message["time"] not in quoted:
                    quoted.add(message["time"])
                    assert client.order("AAPL", 1)["time"] == message["time"]
                elif who is fix and message.type == "W":
                    assert fix.order(f"sale{fix.seq}", "AAPL", -1)[39] == "0"
            sold = {trade["time"] for trade in exchange.trades(account="demo2")}
            assert len(quoted) > 5 and sold == quoted
            assert exchange.clock()["time"] == OPENING + 20_000
            assert exchange.findings(severity="all") == []
            return pick(exchange.trades(), "account", "time", "price")

    assert trades() == trades()


def test_a_thread_that_only_receives_keeps_step(exchange):
    exchange.add_rule("fill", {"mode": "GTC"}, parts=3, delay_ms=1000)
    client = exchange.connect(lockstep=True)
    client.order("AAPL", 3, 1, id="slow")

    def hedge():
        while (message := client.receive())["type"] != "note":
            if message["type"] == "trade" and message["order"] == "slow":
                client.order("ES.FUT", -1)

    with ThreadPoolExecutor(1) as pool:
        hedging = pool.submit(hedge)
        exchange.advance(10_000)
        exchange.send_message(exchange.sessions()[0]["id"], {"type": "note"})
        hedging.result()
    hedges = exchange.trades(instrument="ES.FUT")
    assert [trade["time"] - OPENING for trade in hedges] == [1000, 2000, 3000]


def test_a_fix_client_recovers_a_lost_report_within_its_instant(exchange):
    exchange.add_rule("fill", {"mode": "GTD"}, parts=3, delay_ms=1000)
    exchange.add_rule("drop", {"type": "trade", "instrument": "AAPL"})
    fix = exchange.connect_fix()
    fix.order("slow", "AAPL", 3, 1)
    for report in exchange.run(fix, ms=10_000):
        if report[11] == "slow":
            fix.order(f"hedge{report[14]}", "ES.FUT", -1)
    hedges = exchange.trades(instrument="ES.FUT")
    assert [trade["time"] - OPENING for trade in hedges] == [1000, 2000, 3000]
    assert exchange.findings(severity="all") == []


def test_the_clock_waits_where_a_loop_is_left_and_another_run_finishes_the_advance(exchange):
    client = watcher(exchange)
    quote = next(each for each in exchange.run(client, ms=20_000) if each["time"] > OPENING)
    assert client.order("AAPL", 1)["time"] == quote["time"] < OPENING + 10_000
    assert list(exchange.run(client, ms=0))[-1]["time"] > OPENING + 10_000
    assert exchange.clock()["time"] == OPENING + 20_000 and exchange.findings() == []


def test_a_client_that_is_cut_off_comes_back_within_its_instant(exchange):
    exchange.add_rule("fill", parts=3, delay_ms=1000)
    exchange.add_rule("disconnect", {"type": "trade"}, times=1, at="before")
    fix = exchange.connect_fix()
    fix.order("a", "AAPL", 3, 1)
    with pytest.raises(jxtp.ConnectionClosed):
        list(exchange.run(fix, ms=10_000))
    fix.reconnect()
    fills_so_far = [(report[14], len(exchange.trades())) for report in exchange.run(fix, ms=0)]
    assert fills_so_far == [("1", 1), ("2", 2), ("3", 3)] and exchange.findings() == []


def test_a_run_refuses_a_client_that_the_clock_would_not_wait_for(exchange):
    with pytest.raises(ValueError, match=r"connect\(lockstep=True\)"):
        exchange.run(exchange.connect(), ms=1)
    with pytest.raises(ValueError, match="either ms or until"):
        exchange.run(watcher(exchange))
    assert exchange.clock()["time"] == OPENING
