"""The house follows a file, and markets keep their hours."""
import gzip
import signal

import pytest

from fix import logged_on, show
from harness import MANUAL, OPENING, PLAIN, ROOT, pick, run

TICKS = """time,bid,ask,bid_size,ask_size
2020-06-01 12:00:00.000,10.00,10.02,100,200
2020-06-01 12:00:00.250,10.01,10.03,110,210
2020-06-01 12:00:00.250,10.02,10.04,120,220
2020-06-01 12:00:02.000,9.97,9.99,130,230
2020-06-01 12:00:05.000,10.10,10.12,140,240
"""
ROWS = [(0, "100@10 200@10.02"), (250, "110@10.01 210@10.03"), (250, "120@10.02 220@10.04"),
        (2000, "130@9.97 230@9.99"), (5000, "140@10.1 240@10.12")]
HOUR = 3_600_000


def config(more="", rest=""):
    return PLAIN.replace('tick = "0.01"', f'tick = "0.01"\n{rest}\n'
                         f'market = {{ kind = "replay", file = "ticks.gz"{more} }}')


def levels(book):
    return " ".join(f"{level['v']}@{level['p']}" for level in book["bids"] + book["asks"])


def quotes(messages):
    return [(each["time"] - OPENING, levels(each)) for each in messages if each["type"] == "quote"]


@pytest.fixture
def replay(start, tmp_path):
    def start_replay(more="", ticks=TICKS, rest=""):
        (tmp_path / "ticks.gz").write_bytes(gzip.compress(ticks.encode()))
        return start(config(more, rest), *MANUAL)
    return start_replay


@pytest.mark.parametrize("steps", [[60_000], [100] * 60])
def test_each_row_is_a_quote_at_its_own_time_and_the_last_stays(replay, steps):
    server = replay()
    watcher = server.connect()
    seen = watcher.ask("subscribe", feed="X")
    for step in steps:
        server.post("clock", advance_ms=step)
    assert quotes(seen + watcher.drain()) == ROWS
    server.post("reset")
    assert quotes(watcher.drain()) == [(sum(steps), ROWS[0][1])]


def test_a_row_s_size_is_consumed_until_the_next(replay):
    server = replay()
    alice = server.connect("alice")
    assert pick(alice.order(1, 500, 11, "IOC")[:1], "amount", "price") == [(200, "10.02")]
    assert alice.order(2, 1, 11, "IOC")[0]["code"] == 11
    alice.order(3, 300, "9.99"), alice.order(4, 10, None, instructions={"stop_price": "10.11"})
    server.post("clock", advance_ms=HOUR)
    assert [(each["time"] - OPENING, each["order"], each["amount"], each["price"])
            for each in alice.drain() if each["type"] == "trade"] == [
                (2000, 3, 230, "9.99"), (5000, 4, 10, "10.12")]


@pytest.mark.parametrize("start_at", ["offset_ms = 1000", 'start = "2020-06-01T14:00:01+02:00"',
                                      "start = 2020-06-01T12:00:01"])
def test_a_loop_goes_back_to_the_start_offset(replay, start_at):
    server = replay(f", loop = true, {start_at}")
    watcher = server.connect()
    seen = watcher.ask("subscribe", feed="X")
    server.post("clock", advance_ms=9999)
    lap = [(0, ROWS[2][1]), (1000, ROWS[3][1]), (4000, ROWS[4][1])]
    assert quotes(seen + watcher.drain()) == lap + [(time + 5000, row) for time, row in lap]
    watcher.ask("unsubscribe", feed="X")
    server.post("clock", set=OPENING + 5000 * 10**8 + 1000)
    assert levels(server.get("book", instrument="X")) == ROWS[3][1]


def test_a_restart_and_a_snapshot_keep_the_place_in_the_file(replay):
    server = replay()
    server.connect("alice").order(1, 300, "9.99")
    server.post("clock", advance_ms=3000), server.post("snapshots", name="s")
    server.stop(signal.SIGKILL)
    server = replay()
    for _ in range(2):
        assert pick(server.get("positions"), "amount") == [(230,)]
        server.post("clock", advance_ms=1999)
        assert levels(server.get("book", instrument="X")) == "70@9.99 130@9.97"
        server.post("clock", advance_ms=1)
        assert levels(server.get("book", instrument="X")) == "140@10.1 70@9.99 240@10.12"
        server.post("snapshots/s/restore")


def test_a_real_clock_plays_the_file_at_its_speed(start, tmp_path):
    (tmp_path / "ticks.gz").write_text("time,bid,ask\n2020-06-01,1,2\n2020-06-02,3,4")
    watcher = start(config(", size = 5"), "--speed", "500000").connect()
    watcher.send("subscribe", feed="X")
    assert levels(watcher.until(bids=[{"p": 3, "v": 5}])[-1]) == "5@3 5@4"


def test_odd_rows_are_put_on_the_grid_and_logged(replay):
    server = replay(', size = 7, size_scale = 10, spread = "0.02", skip_bad_rows = true', (
        "time,bid,ask,bid_size,ask_size\n2020-06-01 12:00:00,10.004,10.0399999999,,\n"
        "2020-06-01 12:00:01,10.05,10.03,0.001,2.58\n2020-06-01 12:00:02,x,1,1,1\n"
        "2020-06-01 12:00:00,0,10.2,1,1\n2020-06-01 12:00:03,10.005,10.035,1,1\n"))
    watcher = server.connect()
    seen = watcher.ask("subscribe", feed="X")
    server.post("clock", advance_ms=3000)
    assert quotes(seen + watcher.drain()) == [
        (0, "7@10 7@10.04"), (1000, "1@10.05 26@10.07"), (1000, "10@10.2"),
        (3000, "10@10 10@10.04")]
    server.stop()
    for note in ['ticks.gz:4: bid "x"', "line 3 has a bid above", "line 5 has a time before",
                 "line 2 has a price off the tick, which is rounded, like 1 more"]:
        assert note in server.log


@pytest.mark.parametrize("more, ticks, cause", [
    ("", TICKS + "2020-06-01 12:00:06,1,x,1,1", "ticks.gz:7: ask \"x\""),
    ("", TICKS.replace("9.97", "0.001"), "0.001 on line 5 is out of range"),
    (", offset_ms = 5001", TICKS, "from 0 to 5000"),
    (', start = "2021-01-01"', TICKS, "runs from 2020-06-01T12:00:00.000Z"),
    (", lop = true", TICKS, '"loop"'), ("", None, "No such file")], ids=range(6))
def test_a_file_that_cannot_be_replayed_stops_the_start(tmp_path, more, ticks, cause):
    if ticks:
        (tmp_path / "ticks.gz").write_text(ticks)
    (tmp_path / "c.toml").write_text(config(more))
    result = run("serve", "--config", tmp_path / "c.toml", "--any-port", "--data", ":memory:")
    assert result.returncode == 2 and "c.toml:6: " in result.stderr and cause in result.stderr


def test_the_api_adds_a_replay_that_outlasts_a_restart(start, tmp_path):
    (tmp_path / "t.csv").write_text(TICKS)
    server = start(PLAIN, *MANUAL)
    added = server.post("instruments", symbol="R", tick="0.01",
                        market={"kind": "replay", "file": "t.csv"})
    assert added["market"]["ticks"] == 5
    server.post("clock", advance_ms=2000), server.stop()
    assert levels(start(PLAIN, *MANUAL).get("book", instrument="R")) == ROWS[3][1]


def test_the_example_replays(start):
    server = start(None, "--config", str(ROOT / "examples/replay.toml"), *MANUAL)
    assert server.connect("demo").order(1, 5, None, "IOC", "EUR/USD")[0]["price"] == "1.08412"


def test_subscribers_learn_of_hours_and_halts_and_a_closed_market_takes_no_orders(replay):
    # It is Friday, 04:30 in New York, and summer time begins nine days later.
    hours = ('hours = { open = "04:00", close = "05:00", days = "mon, fri", '
             'time_zone = "America/New_York" }')
    server = replay(rest=hours)
    alice, fix = server.connect("alice"), logged_on(server, "bob")
    server.post("clock", advance_ms=5000)
    alice.order("a", 1, 9), alice.order("b", 1, 9), alice.ask("subscribe", feed="X")
    assert show(fix.ask("e", "324=s|55=X|263=1"), 35, 324, 326) == ["35=f 324=s 326=17"]
    server.post("clock", advance_ms=HOUR)
    closing = alice.drain()
    assert set(pick(closing, "time", "state")) == {(OPENING + HOUR // 2, "closed")}
    assert levels(closing[-1]) == "2@9"
    assert "is closed" in alice.order("c", 1, 9)[0]["reason"]
    assert alice.ask("cancel", order="b")[1]["value"] == "CANCELLED"
    assert show(fix.order("c", 1, 9), 35, 326, 103) == ["35=f 326=18", "35=8 103=2"]

    server.stop(signal.SIGKILL)
    server = replay(rest=hours)
    watcher, fix = server.connect(), logged_on(server, "bob", more="141=Y")
    assert watcher.ask("subscribe", feed="X")[1]["state"] == "closed"
    assert show(fix.ask("V", "262=m|263=1|264=1|267=1|269=2|146=1|55=X"), 35, 326) == [
        "35=W", "35=f 326=18"]
    assert server.get("instruments")[0]["opens"] == OPENING + 71 * HOUR + HOUR // 2
    server.post("clock", set="2024-03-11T08:00:00Z")
    server.post("halt", instrument="X"), server.post("resume", instrument="X")
    assert show(fix.drain(), 326) == [f"326={each}" for each in (17, 18, 17, 18, 17, 2, 17)]
    assert pick(watcher.drain()[-2:], "state") == [("halted",), ("open",)]
    assert levels(server.get("book", instrument="X")) == "140@10.1 1@9 240@10.12"


DROP = "time,bid,ask\n2020-06-01 12:00:00,10,10.1\n2020-06-01 12:01:40,8,8.1"
ONE_MINUTE = 'hours = { open = "09:30", close = "09:31" }'


def test_a_resume_does_not_trade_a_step_again(replay):
    server = replay(", size = 100", DROP, 'hours = { open = "09:00", close = "17:00" }')
    server.connect("alice").order(1, 1000, "9.5")
    server.post("clock", advance_ms=100_000)
    server.post("halt", instrument="X"), server.post("resume", instrument="X")
    assert pick(server.get("positions"), "amount") == [(100,)]


def test_a_tick_that_came_during_a_halt_plays_after_a_restart_too(replay):
    server = replay(", size = 100", DROP)
    server.post("halt", instrument="X"), server.post("clock", advance_ms=200_000)
    server.stop()
    server = replay(", size = 100", DROP)
    server.post("resume", instrument="X")
    assert levels(server.get("book", instrument="X")) == "100@8 100@8.1"


def test_an_opening_trades_after_a_restart_too(replay):
    server = replay(", size = 100", DROP, ONE_MINUTE)
    alice = server.connect("alice")
    alice.order(1, 1000, "9.5"), alice.order(2, 1, 1)
    server.post("clock", advance_ms=200_000)
    alice.ask("cancel", order=2)
    server.stop()
    server = replay(", size = 100", DROP, ONE_MINUTE)
    server.post("clock", advance_ms=24 * HOUR)
    assert pick(server.get("positions"), "amount") == [(100,)]


def test_a_scripted_fill_in_a_jump_sees_each_book_as_it_then_was(start, tmp_path):
    (tmp_path / "t.csv").write_text("time,bid,ask\n" + "".join(
        f"{1_700_000_000_000 + 700 * n},{100 + n},{101 + n}\n" for n in range(20)))
    markets = "".join(f'[[instrument]]\nsymbol = "{symbol}"\ntick = "1"\n'
                      'market = { kind = "replay", file = "t.csv" }\n' for symbol in "RS")
    server = start(PLAIN + markets, *MANUAL)
    server.rule("fill", parts=2, delay_ms=1500)
    server.connect("alice").order("a", 2, 100, instrument="S")
    events = server.stream(events="position")
    server.post("clock", advance_ms=10_000)
    assert [next(events)[1]["unrealized"] for _ in range(2)] == ["2.5", "9"]
