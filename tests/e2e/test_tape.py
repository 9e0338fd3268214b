"""The tape and its candles."""
import random
from collections import defaultdict

import pytest

from fix import logged_on, show
from harness import OPENING, SEED, pick, run
from markets import UPSETS, Stage, listing, write_levels
from money import of_type


def test_the_tape_has_each_match_and_what_is_left_of_each_print(start, tmp_path):
    stage = Stage(start, listing(write_levels(
        tmp_path, (0, "bid", 99, 300), (0, "ask", 102, 5), (0, "buy", 102, 7),
        (1, "sell", "99.5", 30))))
    reader, plain, fix = stage.server.connect(), stage.server.connect(), logged_on(stage.server)
    reader.ask("subscribe", feed="X", trades=True), plain.ask("subscribe", feed="X")
    fix.ask("V", "262=t|263=1|264=0|265=1|267=1|269=2|146=1|55=X")
    events = stage.server.stream(events="tape")
    stage.alice.order("a", 10, 100), stage.bob.order("b", 2, 102, "IOC"), stage.advance(1)
    tape = [("102", 2), ("100", -10), ("99.5", -20)]
    assert pick(of_type(reader.drain(), "tape"), "price", "amount") == tape
    assert not of_type(plain.drain(), "tape")
    assert list(filter(None, show(fix.drain(), 270, 271))) == [
        "270=102 271=2", "270=100 270=99.5 271=10 271=20"]
    assert pick([next(events)[1] for _ in tape], "price", "amount") == tape
    listed = stage.server.get("tape", instrument="X")
    assert pick(listed, "price", "amount") == [("102", 7), *tape]
    assert stage.server.get("tape", instrument="X", limit=1) == listed[-1:]
    assert stage.server.get("tape", instrument="X", after=listed[0]["id"], limit=1) == listed[1:2]
    reader.ask("subscribe", feed="X"), stage.bob.order("c", 1, 102, "IOC")
    assert not of_type(reader.drain(), "tape")


def naive_candles(prints, length):
    periods = defaultdict(list)
    for time, _, price, size in prints:
        periods[(OPENING + time) // length * length].append((price, size))
    return [(start, str(rows[0][0]), str(max(rows)[0]), str(min(rows)[0]), str(rows[-1][0]),
             sum(size for _, size in rows), len(rows)) for start, rows in periods.items()]


def candles(rows):
    return pick(rows, "start", "open", "high", "low", "close", "volume", "trades")


def test_candles_agree_with_the_prints(start, tmp_path):
    dice, prints, time = random.Random(SEED), [], 0
    for _ in range(6000):
        prints.append((time, "buy", dice.randint(90, 110), dice.randint(1, 9)))
        time += dice.choice([0, 300, 1000, 1700, 9000, 90_000])
    stage = Stage(start, listing(write_levels(tmp_path, (0, "bid", 1, 1), *prints)))
    stage.advance(time // 2), stage.restart(), stage.advance(time - time // 2)
    for interval, seconds in {"1s": 1, "15s": 15, "1m": 60, "30m": 1800, "1h": 3600, "4h": 14400,
                              "1d": 86400}.items():
        expected = naive_candles(prints, seconds * 1000)
        path = f"/candles/X?interval={interval}"
        assert candles(stage.alice.request(f"{path}&limit=10000")[1:]) == expected
        assert candles(stage.alice.request(f"{path}&after=0&limit=10000")[1:]) == expected
        assert candles(stage.alice.request(f"{path}&limit=3")[1:]) == expected[-3:]
        assert candles(stage.server.get("candles", instrument="X", interval=interval, limit=2,
                                        after=expected[0][0])) == expected[1:3]
    assert len(stage.server.connect().request("/candles/X")) == 501
    shown = run("client", "--port", stage.server.port, "--account", "alice", "--secret",
                "alice's secret", "-c", "candles X interval 1d").stdout
    assert "2024-03-01 00:00:00" in shown


@pytest.mark.parametrize("upset", UPSETS)
def test_candles_last_until_the_whole_market_is_reset(start, tmp_path, upset):
    stage = Stage(start, listing(write_levels(
        tmp_path, (0, "bid", 1, 1), (5, "buy", 7, 1), (1500, "buy", 8, 2), (2100, "buy", 9, 4))))
    stage.advance(1600), UPSETS[upset](stage), stage.server.post("reset", account="alice")
    assert pick(stage.server.get("candles", instrument="X", interval="1s"), "close") == [
        ("7",), ("8",)]
    stage.server.post("reset")
    assert stage.server.get("candles", instrument="X") == []
    assert stage.server.get("tape", instrument="X") == []


@pytest.mark.parametrize("interval", ["", "7m", "0s", "2d", "m", "1w", "-1s"])
def test_an_interval_must_divide_its_period(alice, server, interval):
    assert "such as 1s" in alice.request(f"/candles/X?interval={interval}")[0]["reason"]
    assert server.http("GET", f"/api/candles?instrument=X&interval={interval}")[0] == 400
