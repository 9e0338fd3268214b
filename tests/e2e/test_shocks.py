"""Shocks on every kind of house, and the settings' timed events."""
import pytest

from harness import MANUAL, OPENING, ROOT, eventually, pick, run
from markets import ACCOUNTS, UPSETS, Stage, book, fills, listing, write_levels

STILL = 'market = { kind = "walk", price = "1000", range = "0", spread = "2", levels = 1 }'


@pytest.fixture(params=["walk", "replay", "book", "held"])
def stage(request, start, tmp_path):
    """The house is at 999 / 1001."""
    (tmp_path / "q.csv").write_text("time,bid,ask\n2024-01-01T00:00:00Z,999,1001\n")
    markets = {"walk": STILL, "replay": 'market = { kind = "replay", file = "q.csv" }', "held": "",
               "book": write_levels(tmp_path, (0, "bid", 999, 80), (0, "ask", 1001, 80))}
    stage = Stage(start, listing(markets[request.param]))
    if request.param == "held":
        stage.server.call("PUT", "book", {"bids": [{"p": 999, "v": 80}],
                                          "asks": [{"p": 1001, "v": 80}]}, instrument="X")
    return stage


def prices(stage):
    return tuple(side[0][0] for side in book(stage.server))


@pytest.mark.parametrize("upset", UPSETS)
def test_a_ramp_and_its_recovery(stage, upset):
    stage.post("shock", move="-10%", over_ms=1000, recover_ms=2000, spread=3)
    seen = [prices(stage)]
    for _ in range(7):
        stage.advance(500), UPSETS[upset](stage)
        seen.append(prices(stage))
    assert seen == [(997, 1003), (947, 953), (897, 903), (922, 928), (947, 953), (972, 978),
                    (999, 1001), (999, 1001)]


def test_a_gap_trades_at_once_and_stays_until_a_reset(stage):
    stage.alice.order("a", 5, 950), stage.bob.order("b", -1, None, instructions={"stop_price": 940})
    stage.post("shock", move="-7%", over_ms=0), stage.post("shock", move=4)
    assert (fills(stage.server, "a"), fills(stage.server, "b")) == ([("950", 5)], [("929", 1)])
    stage.advance(86_400_000), stage.restart()
    assert prices(stage) == (933, 935)
    stage.server.post("reset")
    assert book(stage.server) == [[], []] or prices(stage) == (999, 1001)


def test_liquidity_is_a_factor_while_it_lasts(stage):
    size = book(stage.server)[0][0][1]
    stage.post("shock", move=0, over_ms=300, liquidity="0.5")
    assert book(stage.server)[0][0][1] == (size + 1) // 2
    stage.advance(300)
    assert book(stage.server)[0][0][1] == size


@pytest.mark.parametrize("upset", UPSETS)
def test_a_held_book_gets_its_sizes_back(start, upset):
    stage = Stage(start, listing())
    stage.server.call("PUT", "book", {"bids": [{"p": 99, "v": 3}, {"p": 98, "v": 14}],
                                      "asks": [{"p": 101, "v": 70}]}, instrument="X")
    stage.post("shock", move=-5, over_ms=300, liquidity="0.1")
    stage.advance(100), stage.alice.order("a", 2, None, "IOC"), UPSETS[upset](stage)
    stage.advance(200)
    assert book(stage.server) == [[(94, 3), (93, 14)], [(96, 50)]]


def test_a_shock_in_a_halt_shows_when_it_ends(stage):
    stage.post("halt"), stage.post("shock", move=-20, over_ms=200), stage.advance(1000)
    assert prices(stage) == (999, 1001)
    stage.post("resume")
    assert prices(stage) == (979, 981)


def test_a_recorded_books_rows_and_prints_move_with_it(start, tmp_path):
    stage = Stage(start, listing(write_levels(
        tmp_path, (0, "bid", 99, 30), (0, "ask", 101, 5), (1, "sell", 99, 40), (2, "bid", 99, 8))))
    stage.post("shock", move=-50), stage.alice.order("a", 20, 49), stage.advance(2)
    assert (fills(stage.server, "a"), book(stage.server)) == ([("49", 10)], [[(49, 18)], [(51, 5)]])


def test_the_result_does_not_depend_on_the_steps(start):
    def play(*steps):
        walk = 'market = { kind = "walk", price = "1000", range = "40", size = 3 }'
        server = start(listing(walk), *MANUAL, "--data", ":memory:")
        alice = server.connect("alice")
        for price in range(800, 990, 7):
            alice.order(price, 11, price)
        server.post("shock", instrument="X", move="-14%", over_ms=7777, recover_ms=3210, spread=2)
        server.post("shock", instrument="X", move="-5%", over_ms=20_000)
        for step in steps:
            server.post("clock", advance_ms=step)
        return pick(server.get("trades"), "order", "price", "amount", "time"), book(server)

    at_once = play(600_000)
    assert len(at_once[0]) > 20 and at_once == play(*[333] * 100, 600_000 - 33_300)


@pytest.mark.parametrize("body, status, words", [
    ({"move": "-100%"}, 400, "to nothing"), ({"move": "lots"}, 400, '"-7%"'),
    ({"move": 1e15}, 400, "move"), ({}, 400, "move"), ({"move": 1, "over_ms": -1}, 400, "over_ms"),
    ({"move": 1, "spread": 0}, 400, "factor"), ({"move": 1, "liquidity": 1001}, 400, "factor"),
    ({"move": 1, "instrument": "Y"}, 409, "no house"), ({"move": 1, "instrument": "Z"}, 404, "Z")])
def test_a_bad_shock(start, body, status, words):
    server = start(listing(STILL, more='[[instrument]]\nsymbol = "Y"\ntick = "1"'), *MANUAL)
    body = {"instrument": "X"} | body
    got, reply, _ = server.http("POST", "/api/shock", body, is_described=False)
    assert got == status and words in reply["detail"]


def event(when, call, body=""):
    return f'[[event]]\n{when}\ncall = "{call}"\nbody = {{ {body} }}\n'


def test_events_play_once_at_their_time_and_again_after_a_reset(start):
    stage = Stage(start, listing(STILL, more="".join([
        event("after_ms = 0", "/api/shock", 'instrument = "X", move = -1'),
        event("after_ms = 1234", "POST /api/shock", 'instrument = "X", move = -100'),
        event('at = "2024-03-01T09:30:05Z"', "/api/shock", 'instrument = "X", move = -10'),
        event("after_ms = 6000", "/api/halt", 'instrument = "nothing"'),
        event("after_ms = 7000", "PUT /api/book?instrument=X", "bids = [{ p = 5, v = 1 }]")])))
    stage.alice.order("a", 1, 950), stage.restart(), stage.advance(1000), stage.go_back(500)
    assert prices(stage) == (998, 1000)
    stage.advance(4000), stage.restart(), stage.advance(1500)
    assert pick(stage.server.get("trades"), "time") == [(OPENING + 1734,)]
    assert prices(stage) == (888, 890)
    assert 'the event "/api/halt" got 404' in stage.server.read_log()
    stage.advance(500)
    assert book(stage.server) == [[(5, 1)], []]
    stage.server.post("reset"), stage.advance(6000)
    assert prices(stage) == (898, 900)


def test_events_that_wait_for_the_tables_and_need_no_token(start):
    server = start(listing(STILL, more="".join([
        event("after_ms = 10", "/api/snapshots", 'name = "s"'),
        event("after_ms = 20", "/api/shock", 'instrument = "X", move = -100'),
        event('at = "2024-03-01T09:30:00.03Z"', "/api/snapshots/s/restore")])), *MANUAL)
    server.post("clock", advance_ms=39)
    assert book(server)[0][0][0] == 999
    server.post("clock", advance_ms=1)
    assert book(server)[0][0][0] == 899


@pytest.mark.parametrize("upset", UPSETS)
def test_events_count_from_a_reset_without_any_listed_market(start, upset):
    stage = Stage(start, ACCOUNTS + event("after_ms = 1000", "/api/snapshots", 'name = "s"'))
    stage.advance(5000), stage.server.call("DELETE", "snapshots/s"), stage.server.post("reset")
    stage.advance(100), UPSETS[upset](stage), stage.advance(899)
    assert stage.server.get("snapshots") == []
    stage.advance(1)
    assert pick(stage.server.get("snapshots"), "name") == [("s",)]


def test_a_restore_plays_the_events_that_followed_its_snapshot_at_once(start):
    stage = Stage(start, listing(STILL, more="".join([
        event("after_ms = 10", "/api/shock", 'instrument = "X", move = -1'),
        event("after_ms = 10", "/api/snapshots", 'name = "s"'),
        event("after_ms = 10", "/api/shock", 'instrument = "X", move = -100')])))
    stage.advance(50), stage.server.post("snapshots/s/restore"), stage.advance(1)
    assert prices(stage) == (898, 900)


def test_an_event_wakes_a_server_on_the_real_clock(start):
    server = start(listing(more=event("after_ms = 50", "/api/halt", 'instrument = "X"')))
    assert eventually(lambda: server.sql("SELECT 1 FROM markets WHERE halted"))


@pytest.mark.parametrize("text, words", [
    (event("after_ms = 1", "/api/shocks"), 'the nearest is /api/shock'),
    (event("after_ms = 1", "GET /api/book"), "changes something"),
    (event("after_ms = 0", "/api/reset"), "after_ms"), (event("", "/api/reset"), "after_ms"),
    (event('at = "noon"', "/api/reset"), "exchange time")])
def test_a_bad_event_stops_the_start(tmp_path, text, words):
    (tmp_path / "a.toml").write_text(text)
    result = run("serve", "--any-port", "--config", "a.toml", cwd=tmp_path)
    assert result.returncode == 2 and "a.toml:" in result.stderr and words in result.stderr


def test_the_shipped_flash_crash(start):
    server = start((ROOT / "examples/flash-crash.toml").read_text(), *MANUAL)
    seen = []
    for step in (9000, 5000, 200_000):
        server.post("clock", advance_ms=step)
        shown = server.get("book", instrument="ACME")
        seen.append((shown["state"], round(shown["bids"][0]["p"])))
    assert seen == [("open", 100), ("auction", 91), ("open", 99)]
