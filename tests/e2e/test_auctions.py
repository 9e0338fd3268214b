"""Auctions by the API, by the hours and by a circuit breaker."""
import pytest

from fix import logged_on, show
from harness import OPENING, pick, run
from markets import UPSETS, Stage, book, fills, listing, write_levels
from money import balance, of_type, quote

# The clock stands at 09:30.
HOURS = ('hours = { open = "09:35", close = "09:50", opening_auction = "09:31", '
         'closing_auction = "5m" }')
BREAKER = 'circuit_breaker = { move = "5%", window_ms = 10000, duration_ms = 1000 }'
WALK = 'market = { kind = "walk", price = "1000", range = "4" }'
MINUTE = 60_000


@pytest.fixture
def stage(start):
    return Stage(start, listing())


@pytest.fixture
def day(start):
    return Stage(start, 'day_end = "09:50"\n' + listing(HOURS))


@pytest.mark.parametrize("upset", UPSETS)
def test_the_manuals_example(stage, upset):
    assert stage.post("auction", duration_ms=1000)["auction"] == {
        "kind": "intraday", "ends": OPENING + 1000}
    stage.alice.order("a", 10, 102), stage.alice.order("b", 10, 101)
    stage.bob.order("c", -15, 100), stage.bob.order("d", -10, 102)
    UPSETS[upset](stage), stage.advance(999)
    [shown] = stage.server.connect().request("/book/X")
    assert (shown["state"], shown["indicative"]) == ("auction", {"p": 101, "v": 15, "imbalance": 5})
    assert stage.server.get("trades") == []
    stage.advance(1)
    assert fills(stage.server, "c") == [("101", 10), ("101", 5)]
    assert (stage.state(), book(stage.server)) == ("open", [[(101, 5)], [(102, 10)]])


@pytest.mark.parametrize("upset", UPSETS)
def test_market_orders_come_first_and_the_house_takes_part(stage, upset):
    stage.post("auction", duration_ms=1000), quote(stage.server, "X", 90, 100, size=8)
    stage.bob.order("limit", 5, 120)
    assert pick(stage.alice.order("market", 10, None, "IOC"), "value") == [("ACCEPTED",)]
    UPSETS[upset](stage), stage.alice.drain(), stage.advance(1000)
    assert pick(of_type(stage.alice.drain(), "status"), "value", "reason", "filled") == [
        ("CANCELLED", "unfilled", 8)]
    assert (fills(stage.server, "market"), fills(stage.server, "limit")) == ([("120", 8)], [])
    assert pick(stage.server.get("trades", order="market"), "liquidity") == [("taker",)]


def test_one_accounts_restored_market_order_has_its_trades(stage):
    stage.post("auction", duration_ms=1000), stage.alice.order("a", 3, None, "IOC")
    stage.server.post("snapshots", name="own", account="alice")
    stage.alice.ask("cancel", order="a"), stage.advance(1000), stage.bob.order("b", -2, 100)
    stage.server.post("snapshots/own/restore")
    assert fills(stage.server, "a") == fills(stage.server, "b") == [("100", 2)]


@pytest.mark.parametrize("upset", UPSETS)
def test_market_orders_must_afford_the_auctions_price(start, upset):
    stage = Stage(start, listing(more='cash = { USD = "1000" }'))
    stage.post("auction", duration_ms=1000)
    for name, amount in ("first", 6), ("dear", 5), ("last", 4):
        stage.bob.order(name, amount, None, "IOC")
    stage.alice.order("a", -50, 100), UPSETS[upset](stage), stage.advance(1000)
    assert sorted(pick(stage.server.get("orders", account="bob"), "order", "filled")) == [
        ("dear", 0), ("first", 6), ("last", 4)]
    assert stage.server.get("orders", order="dear")[0]["reason"] == "insufficient_funds"
    assert balance(stage.server.connect("bob"))["cash"] == "0"


def test_a_margined_sale_must_afford_the_auctions_price(start):
    stage = Stage(start, listing('margin = { initial = "10%" }', more='cash = { USD = "100" }'))
    stage.post("auction", duration_ms=1000)
    stage.bob.order("cheap", -500, 1), stage.bob.order("small", -5, 1)
    stage.alice.order("a", 1000, 100), stage.advance(1000)
    assert (fills(stage.server, "cheap"), fills(stage.server, "small")) == ([], [("100", 5)])


@pytest.mark.parametrize("mode", ["IOC", "FOK"])
def test_an_amendment_cannot_ask_to_fill_at_once(stage, mode):
    stage.post("auction", duration_ms=1000), stage.alice.order("a", 1, 100)
    assert stage.alice.ask("amend", order="a", mode=mode)[0]["code"] == 13
    assert stage.status("a")["value"] == "ACCEPTED"


def test_an_auction_restored_after_the_close_leaves_no_house(start):
    stage = Stage(start, listing(WALK + '\nhours = { open = "09:00", close = "09:31" }'))
    stage.post("auction", duration_ms=5000), stage.go_back(2 * MINUTE), stage.advance(MINUTE)
    assert (stage.state(), book(stage.server)) == ("closed", [[], []])


@pytest.mark.parametrize("afresh", [
    lambda stage: None, lambda stage: stage.server.post("reset"),
    lambda stage: (stage.advance(20_000), stage.restart()),
    lambda stage: (stage.post("auction", duration_ms=1), stage.advance(1))],
    ids=["start", "reset", "restart", "empty auction"])
def test_a_breaker_starts_afresh_from_the_houses_middle(start, afresh):
    stage = Stage(start, listing(WALK + "\n" + BREAKER))
    afresh(stage), stage.post("shock", move="-10%")
    assert stage.state() == "auction"


def test_what_an_auction_refuses(stage):
    stage.post("auction", duration_ms=1000), stage.bob.order("b", -5, 100)
    told = [stage.alice.order(None, 1, 100, mode, instructions=instructions)[0]
            for mode, instructions in [("IOC", {}), ("FOK", {}), ("GTC", {"min_amount": 1}),
                                       ("GTC", {"post_only": True}), ("GTC", {"auction": "open"}),
                                       ("FOK", {"auction": "open"})]]
    assert [each["code"] for each in told] == [13, 13, 13, 19, 2, 2]
    assert "no opening_auction" in told[4]["reason"]
    again = {"instrument": "X", "duration_ms": 1}
    assert stage.server.http("POST", "/api/auction", again)[0] == 409


def test_stops_wait_and_a_halt_puts_the_end_off(stage):
    stage.post("halt"), stage.post("auction", duration_ms=1000)
    stage.alice.order("a", 1, 100), stage.bob.order("b", -5, 100)
    stage.alice.order("stop", 2, None, instructions={"stop_price": 100})
    stage.post("halt"), stage.advance(5000), stage.restart()
    assert (stage.state(), stage.server.get("trades")) == ("halted", [])
    assert stage.post("resume")["state"] == "open"
    assert fills(stage.server, "b") == [("100", 1), ("100", 2)]


def test_a_day_has_its_phases_and_its_orders(day):
    watcher = day.server.connect()
    watcher.ask("subscribe", feed="X")
    assert day.alice.order("early", 1, 100)[0]["code"] == 13
    [told] = day.alice.order("open", 9, None, instructions={"auction": "open"})
    assert told["instructions"] == {"auction": "open"}
    day.advance(MINUTE)
    day.bob.order("b", -5, 100), day.bob.order("close", -3, 90, instructions={"auction": "close"})
    assert day.server.get("book", instrument="X")["indicative"] == {
        "p": 100, "v": 5, "imbalance": 4}
    day.advance(4 * MINUTE)
    assert pick([day.status("open")], "value", "filled") == [("CANCELLED", 5)]
    fix = logged_on(day.server)
    fix.order("day", 5, 95), day.advance(30 * MINUTE)
    assert show(fix.drain(), 150, 31, 32) == ["150=F 31=95 32=3", "150=C"]
    assert pick(day.server.get("trades", order="close"), "time") == [(OPENING + 20 * MINUTE,)]
    states = [each["state"] for each in watcher.drain()]
    assert [state for state, last in zip(states, [None, *states]) if state != last] == [
        "auction", "open", "auction", "closed"]
    assert run("export", "orders", cwd=day.server.folder).stdout.split()[0].endswith(",auction")


def test_a_close_that_passed_while_the_server_was_down(start, day):
    day.advance(16 * MINUTE)
    logged_on(day.server).order("day", 5, 95), day.bob.order("b", -3, 90)
    day.server.stop()
    server = start('day_end = "09:50"\n' + listing(HOURS))
    assert pick(server.get("trades", order="day"), "price", "time") == [
        ("95", OPENING + 20 * MINUTE)]
    assert server.get("orders", order="day")[0]["reason"] == "expired"


def test_the_close_ends_an_auction_early(start):
    stage = Stage(start, listing('hours = { open = "09:00", close = "09:31" }'))
    stage.post("auction", duration_ms=10 * MINUTE)
    stage.alice.order("a", 1, 100), stage.bob.order("b", -1, 100), stage.advance(MINUTE)
    assert (stage.state(), fills(stage.server, "a")) == ("closed", [("100", 1)])


@pytest.mark.parametrize("version, auction", [("4.2", "326=5"), ("4.4", "326=21")])
def test_fix_is_told_each_phase(day, version, auction):
    client = logged_on(day.server, version=version)
    assert show(client.ask("e", "324=s|55=X|263=1") + client.ask("g", "335=t|263=1"), 326, 336,
                340) == ["326=18", "336=X 340=3"]
    day.advance(20 * MINUTE)
    assert show(client.drain(), 340, 326) == [
        "340=4", auction, "340=2", "326=17", "340=5", auction, "340=3", "326=18"]
    client.ask("g", "335=t|263=2|336=X"), day.post("halt")
    assert show(client.drain(), 35) == ["35=f"]
    assert show(client.ask("g", "335=u|263=0|336=Y"), 35, 340) == [
        "35=j" if version == "4.2" else "35=h 340=6"]


def test_fix_is_told_the_closing_trade_and_then_of_the_close(day):
    day.advance(16 * MINUTE), day.alice.order("a", 1, 100), day.bob.order("b", -1, 100)
    client = logged_on(day.server)
    client.ask("V", "262=m|263=1|264=0|265=1|267=1|269=2|146=1|55=X")
    assert show(client.ask("e", "324=s|55=X|263=1"), 325) == ["325=N"]
    day.advance(4 * MINUTE)
    assert show(client.drain(), 35, 325, 326) == ["35=8", "35=X", "35=f 325=Y 326=18"]


def test_fix_orders_for_one_auction(day):
    client = logged_on(day.server)
    assert show(client.order("open", 2, more="59=2"), 150, 59) == ["150=0 59=2"]
    day.advance(MINUTE), client.order("close", 4, 101, "59=7"), day.bob.order("b", -5, 100)
    assert show(client.ask("e", "324=s|55=X|263=0"), 625, 330, 331, 332) == [
        "625=2 330=2 331=5 332=100"]
    assert show(client.ask("G", "11=c|41=close|55=X|54=1|38=4|40=2|44=101|59=1"), 35) == ["35=9"]
    client.ask("G", "11=d|41=close|55=X|54=1|38=9|40=2|44=102|59=7"), day.advance(19 * MINUTE)
    assert show(client.drain(), 11, 150, 31, 32) == [
        "11=open 150=F 31=100 32=2", "11=d 150=F 31=102 32=3", "11=d 150=4"]


@pytest.mark.parametrize("upset", UPSETS)
def test_a_breaker_stops_the_trade_that_would_go_too_far(start, upset):
    stage = Stage(start, listing(BREAKER))
    for price in (100, 104, 106):
        stage.bob.order(price, -1, price)
    stage.alice.order("a", 2, 110), UPSETS[upset](stage)
    stage.alice.order("b", 2, 110)
    assert (stage.state(), fills(stage.server, "b")) == ("auction", [])
    stage.advance(1000)
    assert (stage.state(), fills(stage.server, "b")) == ("open", [("110", 1)])


def test_a_breaker_forgets_what_has_left_its_window(start):
    stage = Stage(start, listing(BREAKER))
    for middle, wait in (100, 0), (104, 11_000), (108, 9000):
        quote(stage.server, "X", middle - 1, middle + 1), stage.advance(wait)
    assert stage.state() == "open"
    quote(stage.server, "X", 111, 113)
    assert stage.state() == "auction"


def test_a_breaker_catches_a_gap_before_it_fills_anybody(start, tmp_path):
    stage = Stage(start, listing(BREAKER + "\n" + write_levels(
        tmp_path, (0, "bid", 99, 30), (0, "ask", 101, 30), (5, "sell", 90, 9))))
    stage.alice.order("a", 5, 98), stage.post("shock", move="-10%"), stage.advance(999)
    assert (stage.state(), stage.server.get("tape", instrument="X")) == ("auction", [])
    stage.advance(1)
    assert (fills(stage.server, "a"), book(stage.server)) == ([("91", 5)], [[(89, 30)], [(91, 25)]])


def test_a_liquidation_goes_on_after_the_breakers_auction(start):
    stage = Stage(start, listing(BREAKER + '\nmargin = { initial = "10%" }',
                                 more='cash = { USD = "110" }\nliquidate = true'))
    quote(stage.server, "X", 99, 101), stage.bob.order("b", 10, None, "IOC")
    stage.alice.order("a", 50, 90), quote(stage.server, "X", None, 101)
    assert stage.state() == "auction"
    stage.advance(1000)
    assert fills(stage.server, "a") == [("90", 10)]


@pytest.mark.parametrize("keys, words", [
    ('hours = { open = "09:30", close = "16:00", opening_auction = "09:35" }', "before open"),
    ('hours = { open = "09:30", close = "16:00", closing_auction = "7h" }', "between open and"),
    ('circuit_breaker = { move = "5%", window_ms = 1 }', "duration_ms"),
    ('circuit_breaker = { move = "-5%", window_ms = 1, duration_ms = 1 }', "move")])
def test_bad_settings_stop_the_start(tmp_path, keys, words):
    (tmp_path / "a.toml").write_text(listing(keys))
    result = run("serve", "--any-port", "--config", "a.toml", cwd=tmp_path)
    assert result.returncode == 2 and "a.toml:4" in result.stderr and words in result.stderr
