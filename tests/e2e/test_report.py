"""`jxtp report`: an account's statement, from a database."""
import json
import re

import pytest

from harness import MANUAL, pick, run
from money import SETTINGS, market, quote


@pytest.fixture
def report(tmp_path):
    return lambda *flags: run("report", *flags, cwd=tmp_path)


@pytest.fixture
def traded(start):
    """Round trips of +4950, -10050 and +2450 before fees, a withdrawal, and an open position."""
    server = start(SETTINGS, *MANUAL)
    client = server.connect("futures")
    for opening, closing in ((5000, 5100), (5100, 4900), (4900, 4950)):
        quote(server, "FUT", opening - 1, opening), market(client, 1, "FUT")
        quote(server, "FUT", closing - 1, closing), market(client, -1, "FUT")
        server.post("transfers", account="futures", currency="USD", amount=-1000)
    client.order("a", 100, 40, instrument="ACME")
    server.post("desk", action="fill", account="futures", order="a", amount=25)
    server.post("accounts", name="other", secret="other's secret")
    quote(server, "ACME", 42, 43), market(server.connect("other"), 1, "ACME")
    return server


def test_the_figures(traded, report):
    statement = json.loads(report("--account", "futures", "--json").stdout)
    keys = "realized unrealized fees net volume trades maker_share fill_ratio".split()
    assert pick(statement["instruments"], "instrument", "position", *keys) == [
        ("ACME", "25", "0", "75", "1", "74", "1000", 1, 1, 0.25),
        ("FUT", "0", "-2650", "0", "13.5", "-2663.5", "1497350", 6, 0, 1)]
    [usd] = statement["currencies"]
    assert pick([usd], "cash", "net", "volume", "max_drawdown") == [
        ("53335.5", "-2589.5", "1498350", "10056.75")]
    assert pick(usd["equity_curve"], "equity")[::len(usd["equity_curve"]) - 1] == [
        ("60000",), ("54410.5",)]


def test_a_bust_takes_back_its_volume_and_its_fee(traded, report):
    traded.post("desk", action="bust", trade=traded.get("trades", instrument="ACME")[0]["id"])
    acme = json.loads(report("--account", "futures", "--json").stdout)["instruments"][0]
    assert pick([acme], "position", "fees", "volume", "fill_ratio") == [("0", "0", "0", 0)]


def test_a_busted_trade_makes_no_drawdown(start, report):
    server = start(SETTINGS, *MANUAL)
    client = server.connect("stocks")
    quote(server, "ACME", 1, "50.01"), market(client, 100, "ACME"), market(client, -1, "ACME")
    server.post("desk", action="bust", trade=server.get("trades")[1]["id"])
    quote(server, "ACME", "49.99", 51), market(client, -100, "ACME")
    [usd] = json.loads(report("--json").stdout)["currencies"]
    assert (usd["net"], usd["max_drawdown"]) == ("-8", "8")


def test_the_table_and_the_page(traded, report, tmp_path):
    name = "<img src=x>&"
    traded.post("accounts", name=name, secret="s", cash={"<i>": 1})
    table = report("--account", "futures", "--html", "a.html").stdout
    assert re.search(r"\nFUT +USD +0 +-2650 +0 +13.5 +-2663.5 +1497350 +6 +0.0% +100.0%", table)
    assert "<polyline" in (tmp_path / "a.html").read_text()
    assert report("--account", name, "-o", "b.html").returncode == 0
    page = (tmp_path / "b.html").read_text()
    assert "&#60;img src=x&#62;" in page and not re.search("<(img|i>|script)", page)


def test_a_long_curve_is_thinned_but_keeps_its_extremes(start, report):
    server = start(SETTINGS, *MANUAL)
    client = server.connect("stocks")
    quote(server, "ACME", 1, 2, size=10**6)
    client.write(b"".join(client.encode("order", instrument="ACME", amount=amount, mode="IOC")
                          for _ in range(1500) for amount in (1, -1)))
    client.drain()
    [usd] = json.loads(report("--json").stdout)["currencies"]
    curve = [int(each["equity"]) for each in usd["equity_curve"]]
    assert len(curve) <= 2050 and curve == sorted(curve, reverse=True)
    assert (curve[0], curve[-1], usd["max_drawdown"]) == (10000, 5500, "4500")


@pytest.mark.parametrize("flags, status, words", [
    ((), 2, "name an account"), (("--account", "nobody"), 2, "futures"),
    (("--data", "none.db"), 1, "none.db"), (("--data", ":memory:"), 2, "no file"),
    (("--account", "other", "--html", "jxtp.db"), 2, "the database itself")])
def test_bad_usage_names_the_cause(traded, report, flags, status, words):
    result = report(*flags)
    assert result.returncode == status and words in result.stderr and result.stdout == ""
