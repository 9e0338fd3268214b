"""A long jump of the clock is served in slices, and ends as a slow way there would."""
import pytest

from fix import FixClient, logged_on, show
from harness import MANUAL, PLAIN

ACCOUNTS = PLAIN[PLAIN.index("[[account]]"):]
DAY_MS = 86_400_000


def listed(symbol, market):
    return f'[[instrument]]\nsymbol = "{symbol}"\ntick = "0.01"\nmarket = {{ {market} }}\n'


def test_a_stop_that_a_step_sets_off_meets_the_book_of_that_moment(start):
    server = start(listed("X", 'kind = "walk", price = "100", range = "5"') + ACCOUNTS, *MANUAL)
    alice, bob = server.connect("alice"), server.connect("bob")
    server.post("clock", advance_ms=600_250)
    ask = server.get("book", instrument="X")["asks"][0]["p"]

    server.post("reset"), alice.drain()
    alice.ask("order", id="s", instrument="X", amount=10, price=200, mode="GTC",
              instructions={"stop_price": 150})
    server.rule("fill", {"type": "order", "account": "bob"}, price="160", delay_ms=600_250)
    bob.order("h", 1, 160)
    server.post("clock", advance_ms=1_200_000)
    assert [str(m["price"]) for m in alice.drain() if m["type"] == "trade"] == [str(ask)]


@pytest.mark.parametrize("ticks_a_second", [1, 2])
def test_looping_replays_jump_a_year_to_their_ticks_of_that_time(start, tmp_path, ticks_a_second):
    rows = (f"{1591012800000 + row // ticks_a_second * 1000},{100 + row},{101 + row}\n"
            for row in range(20_000 * ticks_a_second))
    (tmp_path / "t.csv").write_text("time,bid,ask\n" + "".join(rows))
    market = 'kind = "replay", file = "t.csv", loop = true'
    server = start(listed("X", market) + listed("Y", market) + ACCOUNTS, *MANUAL)
    server.post("clock", advance_ms=365 * DAY_MS)
    second = 365 * DAY_MS // 1000 % 20_000
    for symbol in "XY":
        bid = server.get("book", instrument=symbol)["bids"][0]["p"]
        assert int(bid) == 100 + (second + 1) * ticks_a_second - 1


def test_a_resend_brings_all_of_an_answer_that_a_disconnect_has_cut_off(start):
    server = start("".join(f'[[instrument]]\nsymbol = "{each}"\ntick = "1"\n' for each in "XYZ")
                   + ACCOUNTS)
    client = logged_on(server)
    server.rule("disconnect", {"type": "request"}, {"times": 1})
    client.send("c", "320=r|321=3")
    assert not client.receive()
    again = FixClient(server, seq=client.seq)
    again.log_on()
    assert show(again.ask("2", "7=2|16=4"), 55) == ["55=X", "55=Y", "55=Z"]
