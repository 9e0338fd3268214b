"""Funded accounts over JXTP and the API: cash, fees, margin, liquidation and the ledger."""
import signal

import pytest

from harness import MANUAL, ROOT, pick, run
from money import SETTINGS, audit, balance, entries, market, of_type, quote, sums


@pytest.fixture
def server(start):
    server = start(SETTINGS, *MANUAL)
    quote(server, "ACME", "49.99", "50.01"), quote(server, "FUT", "4999.75", "5000.25")
    quote(server, "USD/JPY", "124.99", "125.01")
    return server


@pytest.fixture
def stocks(server):
    return server.connect("stocks")


@pytest.fixture
def futures(server):
    return server.connect("futures")


def documented(heading):
    section = (ROOT / "docs/accounts.md").read_text().split(f"## {heading}\n")[1].split("\n## ")[0]
    rows = [line.split(" | ")[1:] for line in section.splitlines() if line.startswith("| ")]
    return [[cell.strip(" |") for cell in row] for row in rows[1:]]


def add_account(server, name="new", **keys):
    server.post("accounts", name=name, secret=f"{name}'s secret", **keys)
    return server.connect(name)


def test_the_documented_stock(server, stocks):
    rows = []
    for step in (lambda: None, lambda: market(stocks, 100, "ACME"),
                 lambda: stocks.order("a", 80, 49, instrument="ACME"),
                 lambda: stocks.order("b", 30, 49, instrument="ACME"),
                 lambda: (quote(server, "ACME", "48.97", "48.99"), stocks.drain()),
                 lambda: market(stocks, -180, "ACME")):
        step(), rows.append(sums(stocks))
    assert rows == documented("A stock")
    assert entries(stocks) == [("opening", "10000"), ("trade", "-5001"), ("fee", "-3.0005"),
                               ("trade", "-3920"), ("fee", "-1"), ("trade", "8814.6"),
                               ("fee", "-5.3073")]
    assert pick(stocks.request("/trades")[1:], "fee", "liquidity") == [
        ("3.0005", "taker"), ("1", "maker"), ("5.3073", "taker")]
    audit(server)


def test_the_documented_future(server, futures):
    rows, told = [], []
    for step in (lambda: None, lambda: market(futures, 2, "FUT"),
                 lambda: futures.order("a", -2, 5100, instrument="FUT"),
                 lambda: quote(server, "FUT", "4799.75", "4800.25"),
                 lambda: quote(server, "FUT", "4599.75", "4600.25")):
        step(), told.append(futures.drain()), rows.append(sums(futures))
    assert rows == documented("A future") and told[3] == []
    assert pick(told[4], "type") == [(type,) for type in (
        "balance margin_call status balance trade position balance".split())]
    assert pick(told[4][1:3], "equity", "maintenance", "value") == [
        ("19970.5", "23000", None), (None, None, "CANCELLED")]
    assert (told[4][2]["reason"], told[4][4]["order"]) == ("liquidation", "liquidation-1000000002")
    assert (told[4][5]["realized"], told[4][6].get("margin_call")) == ("-40050", None)
    audit(server)


def test_the_documented_pair(server):
    client, rows = server.connect("fx"), []
    for step in (lambda: market(client, 100_000, "USD/JPY"),
                 lambda: quote(server, "USD/JPY", "127.99", "128.01"),
                 lambda: market(client, -100_000, "USD/JPY")):
        step(), rows.extend([sums(client, "JPY"), sums(client, "USD")])
    assert rows == documented("A currency pair")
    assert market(client, 700_000, "USD/JPY")[0]["reason"] == (
        "the order needs 14015.09484375 USD (1793932.14 JPY), and 12324.171875 USD is available")
    audit(server)


def test_each_currency_stands_alone_without_an_accounts_currency(stocks):
    [refusal] = market(stocks, 1000, "USD/JPY")
    assert pick([refusal], "code", "reason") == [
        (20, "the order needs 2502.7002 JPY, and 0 JPY is available")]
    assert list(stocks.request("/account")[0]["balances"]) == ["USD"]


def test_an_order_may_take_all_that_is_available_and_no_more(server):
    client = add_account(server, cash={"USD": "4902.95"})
    assert client.order("a", 100, "49.01", instrument="ACME")[0]["code"] == 20
    assert pick(client.order("a", 100, 49, instrument="ACME"), "type", "available") == [
        ("status", None), ("balance", "0")]
    assert client.ask("amend", order="a", amount=101)[0]["code"] == 20
    assert client.ask("amend", order="a", price="48")[-1]["reserved"] == "4802.9"
    assert client.ask("cancel", order="a")[-1]["reserved"] == "0"


def test_only_what_is_held_and_not_on_offer_can_be_sold(server):
    client = add_account(server, cash={}, positions=[
        {"instrument": "ACME", "amount": 10, "price": 40}])
    assert sums(client) == ["0", "0", "0", "0", "500", "0"]
    assert client.order("a", -6, 60, instrument="ACME")[0]["value"] == "ACCEPTED"
    assert market(client, -5, "ACME")[0]["reason"] == (
        "the order sells 5 ACME, and 4 is available: the account holds 10, and has 6 on offer")
    assert market(client, -4, "ACME")[-1]["cash"] == "198.96"


def test_a_market_order_is_judged_by_what_it_would_fill(server, stocks):
    server.call("PUT", "book", {"asks": [{"p": 50, "v": 100}, {"p": 5000, "v": 1}]},
                instrument="ACME")
    assert "needs 10005.505 USD" in market(stocks, 10**9, "ACME")[0]["reason"]
    quote(server, "ACME", None, 50, size=100)
    assert market(stocks, 10**9, "ACME")[0]["amount"] == 100


def test_the_first_orders_reduce_a_position_and_the_rest_need_margin(server, futures):
    market(futures, 1, "FUT")
    assert futures.order("a", -1, 5100, instrument="FUT")[-1]["reserved"] == "2.25"
    assert futures.order("b", -1, 5200, instrument="FUT")[-1]["reserved"] == "26004.5"
    assert futures.order("c", -1, 5200, instrument="FUT")[0]["code"] == 20
    assert futures.ask("cancel", order="a")[-1]["reserved"] == "2.25"


def test_a_stop_is_reserved_at_its_price_and_judged_again_when_triggered(server, stocks):
    told = stocks.order("s", 150, None, instrument="ACME", instructions={"stop_price": 60})
    assert told[-1]["reserved"] == "9005.25"
    quote(server, "ACME", 69, 70)
    assert pick(stocks.drain(), "reason", "reserved") == [("insufficient_funds", None), (None, "0")]


def test_an_accounts_fees_win_and_one_without_cash_is_only_told_them(server):
    client = add_account(server, fees={"taker": "1%"})
    told = market(client, 10**5, "FUT")
    assert pick(told, "type", "fee") == [("trade", "250012500"), ("position", None)]
    assert client.request("/account")[0]["balances"] == {} and entries(client) == []
    assert pick(client.request("/portfolio")[1:], "mark", "value", "unrealized") == [
        ("5000", "25000000000", "-1250000")]


def test_the_minimum_is_for_the_whole_order_also_across_a_crash(server, start, stocks):
    stocks.order("a", 150, 40, instrument="ACME")
    server.post("desk", action="fill", account="stocks", order="a", amount=10)
    server.stop(signal.SIGKILL)
    server = start(SETTINGS.replace("-0.01%", "0.1%"), *MANUAL)
    for amount in (10, 50):
        server.post("desk", action="fill", account="stocks", order="a", amount=amount)
    assert pick(server.get("trades"), "fee", "liquidity") == [
        ("1", "maker"), ("0", "maker"), ("1.71", "maker")]


@pytest.mark.parametrize("restarts", [False, True])
def test_a_bust_refunds_its_fee_and_a_correction_charges_anew(server, start, stocks, restarts):
    server.call("PUT", "book", {"asks": [{"p": 50, "v": 10}, {"p": 51, "v": 100}]},
                instrument="ACME")
    trade = market(stocks, 110, "ACME")[0]
    assert trade["fee"] == "3.35"
    if restarts:
        server.stop()
        server = start(SETTINGS, *MANUAL)
        stocks = server.connect("stocks")
    server.post("desk", action="correct", trade=f"{trade['id']}.2", price=49)
    assert pick(of_type(stocks.drain(), "trade"), "fee") == [("-2.35",), ("2.25",)]
    server.post("desk", action="bust", trade=trade["id"])
    assert pick(of_type(stocks.drain(), "trade"), "fee") == [("-1",), ("-2.25",)]
    assert sums(stocks) == ["10000", "0", "0", "10000", "10000", "0"]
    audit(server)


def test_a_bust_of_an_opening_trade_takes_back_the_profit_made_on_it(server, futures):
    first = market(futures, 1, "FUT")[0]
    quote(server, "FUT", "5099.75", "5100.25")
    assert market(futures, -1, "FUT")[-1]["cash"] == "64970.5"
    server.post("desk", action="bust", trade=first["id"])
    futures.drain()
    assert sums(futures) == ["59997.75", "0", "25500", "34485.25", "59985.25", "2.25"]
    audit(server)


def test_a_call_comes_once_and_without_liquidate_closes_nothing(server, start):
    client = add_account(server, cash={"USD": 30_000})
    market(client, 1, "FUT")
    for middle, calls in ((4600, 1), (4500, 0), (5000, 0), (4600, 1)):
        quote(server, "FUT", middle - 1, middle + 1)
        assert len(of_type(client.drain(), "margin_call")) == calls
    server.stop(signal.SIGKILL)
    server = start(SETTINGS, *MANUAL)
    client = server.connect("new")
    assert balance(client)["margin_call"] and market(client, 1, "FUT")[0]["code"] == 20
    assert market(client, -1, "FUT")[-1].get("margin_call") is None


def test_a_liquidation_waits_for_a_market_also_across_a_restart(server, start, futures):
    market(futures, 2, "FUT"), market(futures, 10, "ACME")
    server.post("halt", instrument="ACME")
    quote(server, "FUT", 4500, 4501, size=1)
    assert pick(of_type(futures.drain(), "trade"), "instrument", "amount") == [("FUT", -1)]
    assert "being liquidated" in futures.order("a", 1, 1, instrument="FUT")[0]["reason"]
    server.stop(signal.SIGKILL)
    server = start(SETTINGS, *MANUAL)
    quote(server, "FUT", 5500, 5501), server.post("resume", instrument="ACME")
    assert pick(server.get("positions"), "amount") == [(0,), (0,)]
    assert "margin_call" not in balance(server.connect("futures"))
    audit(server)


def test_a_transfer_that_restores_the_margin_ends_a_liquidation(server, futures):
    market(futures, 2, "FUT"), server.post("halt", instrument="FUT")
    quote(server, "FUT", 4500, 4501)
    assert server.post("transfers", account="futures", currency="USD", amount=1)["margin_call"]
    server.post("transfers", account="futures", currency="USD", amount=50_000)
    server.post("resume", instrument="FUT")
    assert pick(server.get("positions"), "amount") == [(2,)]


def test_a_rate_alone_can_bring_a_call(server):
    client = add_account(server, cash={"JPY": 3_750_000}, currency="USD")
    assert market(client, 1, "FUT")[0]["type"] == "trade"
    quote(server, "USD/JPY", 399, 401)
    [call] = of_type(client.drain(), "margin_call")
    assert (call["currency"], call["equity"]) == ("USD", "9360.25")


def test_a_jump_of_the_clock_liquidates_at_the_same_move_as_small_steps(start):
    config = SETTINGS.replace('multiplier = "50"', 'multiplier = "50"\nmarket = { kind = "walk", '
                              'price = "5000", range = "100" }').replace('"5%"', '"10%"')
    results = []
    for steps in (1, 60):
        server = start(config, *MANUAL, "--data", ":memory:")
        for name, amount in (("long", 1), ("short", -1)):
            market(add_account(server, name, cash={"USD": 25_300}, liquidate=True), amount, "FUT")
        for _ in range(steps):
            server.post("clock", advance_ms=3_600_000 // steps)
        results.append(server.get("trades"))
    assert results[0] == results[1] and len(results[0]) > 2


def test_transfers(server, stocks):
    stocks.order("a", 100, 49, instrument="ACME")
    events = server.stream(events="balance,ledger")
    for body, status, field in [
            ({"amount": "-5097.06"}, 409, "amount"), ({"amount": 0}, 400, "amount"),
            ({"amount": "1e18"}, 400, "amount"), ({"amount": "1e-13"}, 400, "amount"),
            ({"currency": "EUR", "amount": -1}, 409, "amount"), ({"currency": ""}, 400, "currency"),
            ({"account": "fx", "currency": "EUR"}, 400, "currency"),
            ({"account": "nobody"}, 404, "account"), ({"account": "plain"}, 409, "account")]:
        server.http("POST", "/api/accounts", {"name": "plain", "secret": "s"})
        answer = server.http("POST", "/api/transfers",
                             {"account": "stocks", "currency": "USD", "amount": 1} | body)
        assert (answer[0], answer[1]["field"]) == (status, field), body
    paid = server.post("transfers", account="stocks", currency="USD", amount="-5097.05")
    assert paid["available"] == "0" and pick(stocks.drain(), "cash") == [("4902.95",)]
    assert [next(events)[0], next(events)] == ["ledger", ("balance", paid)]
    server.post("transfers", account="stocks", currency="<€>", amount="0.000000000001")
    assert pick(stocks.request("/balances")[-2:], "currency", "cash") == [
        ("<€>", "0.000000000001"), ("USD", "4902.95")]
    audit(server)


def test_the_ledger_is_paged_by_entry(server, stocks):
    for _ in range(5):
        market(stocks, 1, "ACME")
    for query in ({}, {"account": "stocks"}, {"account": "house"}, {"instrument": "ACME"}):
        whole, pages = server.get("ledger", **query), []
        while page := server.get("ledger", limit=3, after=pages[-1]["id"] if pages else 0, **query):
            pages += page
        assert pages == whole and len(whole) >= 11
    ids = pick(stocks.request("/ledger")[1:], "id")
    assert pick(stocks.request(f"/ledger?after={ids[1][0]}&limit=2")[1:], "id") == ids[2:4]
    assert server.get("ledger", currency="JPY") == []


@pytest.mark.parametrize("scope", [{}, {"account": "stocks"}])
def test_resets_and_snapshots_cover_cash_reservations_and_the_ledger(server, start, stocks, scope):
    market(stocks, 10, "ACME"), stocks.order("a", 5, 40, instrument="ACME")
    saved = sums(stocks), entries(stocks)
    server.post("snapshots", name="s", **scope)
    server.post("transfers", account="stocks", currency="EUR", amount=5)
    server.post("reset", **scope)
    assert pick(of_type(stocks.drain(), "balance")[1:], "currency", "cash", "reserved") == [
        ("EUR", "0", "0"), ("USD", "10000", "0")]
    assert entries(stocks) == [("opening", "10000")] and len(stocks.request("/balances")) == 2
    audit(server)
    server.post("snapshots/s/restore", **scope), stocks.drain()
    assert (sums(stocks), entries(stocks)) == saved
    server.stop(signal.SIGKILL)
    server = start(SETTINGS, *MANUAL)
    stocks = server.connect("stocks")
    assert (sums(stocks), entries(stocks)) == saved
    audit(server)


def test_the_tables_and_export_have_the_same(server, stocks, tmp_path):
    market(stocks, 100, "ACME")
    ledger = pick(server.get("ledger"), "id", "account", "kind", "amount")
    assert server.sql("SELECT id, account, kind, amount FROM ledger ORDER BY id") == ledger

    def export(table):
        return run("export", table, "--account", "stocks", cwd=tmp_path).stdout.splitlines()
    assert export("ledger")[2:] == ["13,stocks,trade,USD,-5001,ACME,1,2024-03-01T09:30:00.000Z",
                                    "15,stocks,fee,USD,-3.0005,ACME,1,2024-03-01T09:30:00.000Z"]
    assert export("balances") == ["id,account,currency,cash,fees", "1,stocks,USD,4995.9995,3.0005"]
    assert export("trades")[1].endswith(",3.0005,taker")


def test_overflow_is_refused(server):
    server.post("instruments", symbol="BIG", tick=1, multiplier=10**9, margin={"initial": "1%"})
    client = add_account(server)
    assert client.order("a", 10**6, 1, instrument="BIG")[0]["code"] == 10
    client.order("a", 10**6 - 1, 10**15 - 1, instrument="BIG")
    server.post("desk", action="fill", account="new", order="a")
    assert server.get("positions")[0]["value"] == str((10**6 - 1) * (10**15 - 1) * 10**9)


@pytest.mark.parametrize("old, new, words", [
    ('maintenance = "5%"', 'maintenance = "11%"', "no more than initial, which is 10%"),
    ('initial = "10%"', 'initial = "0%"', "above 0%"),
    ('taker = "0.05%"', 'taker = "0.05"', 'such as "0.05%"'),
    ('per_unit = "2.25"', 'per_unit = "-1"', "an amount from 0"),
    ('multiplier = "50"', 'multiplier = "0"', "a positive decimal"),
    ('USD = "60000"', 'USD = "-1"', "a sum from 0"),
    ('USD = "60000"', 'USD = "1e30"', "18 digits"),
    ('{ USD = "60000" }', '"60000"', "such as { USD"),
    ('cash = { USD = "60000" }\nliquidate', "liquidate", "give it cash too"),
    ('"10000" }\ncurrency', '"10000", EUR = 1 }\ncurrency', "list EUR/USD or USD/EUR")])
def test_a_senseless_setting_stops_the_start_with_its_line(tmp_path, old, new, words):
    (tmp_path / "bad.toml").write_text(SETTINGS.replace(old, new))
    line = SETTINGS[:SETTINGS.index(old)].count("\n") + 1
    result = run("serve", "--any-port", "--config", "bad.toml", cwd=tmp_path)
    assert result.returncode == 2 and f"bad.toml:{line}:" in result.stderr
    assert words in result.stderr


def test_a_multiplier_cannot_change_under_a_position(server, futures, tmp_path):
    market(futures, 1, "FUT"), server.stop()
    (tmp_path / "new.toml").write_text(SETTINGS.replace('multiplier = "50"', 'multiplier = "5"'))
    result = run("serve", "--any-port", "--config", "new.toml", cwd=tmp_path)
    assert result.returncode == 1 and "traded with multiplier 50" in result.stderr


def test_the_demos_funded_account_at_the_prompt(start):
    demo = start(None, *MANUAL)
    result = run("client", "--port", demo.port, "--account", "demo-funded", "-c",
                 "buy 2 ES.FUT; buy 100000000 ES.FUT @ 5000; balances; ledger")
    for words in (", fee 4.5 (order", "order rejected (20): the order needs 2500225000000 USD",
                  "reserved", "opening", "99995.5"):
        assert words in result.stdout


def test_a_recording_passes_at_other_prices(server, tmp_path):
    commands = "buy 10 ACME; portfolio; account; balances; ledger"
    flags = "--port", server.port, "--account", "stocks", "--secret", "stocks's secret"
    run("client", *flags, "--record", "r.jsonl", "-c", commands, cwd=tmp_path)
    assert '"type":"ledger"' in (tmp_path / "r.jsonl").read_text()
    server.post("reset", account="stocks"), quote(server, "ACME", 700, 701)
    result = run("check", "r.jsonl", *flags, cwd=tmp_path)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("old, new, words", [
    ('symbol = "ACME"', 'symbol = "ACME"\nmargin = { initial = "10%" }', "paid in full"),
    ('symbol = "ACME"', 'symbol = "ACME"\ncurrency = "EUR"', 'traded in "USD"')])
def test_how_a_position_was_paid_for_cannot_change(server, tmp_path, old, new, words):
    quote(server, "ACME", 49, 50), market(server.connect("stocks"), 1, "ACME"), server.stop()
    (tmp_path / "new.toml").write_text(SETTINGS.replace(old, new))
    result = run("serve", "--any-port", "--config", "new.toml", cwd=tmp_path)
    assert result.returncode == 1 and words in result.stderr


def test_a_sell_stop_with_a_low_limit_is_judged_when_it_triggers(server, futures):
    futures.order("s", -20, "0.25", instrument="FUT", instructions={"stop_price": 4990})
    quote(server, "FUT", "4989.75", "4990.25")
    assert futures.request("/order/s")[-1]["reason"] == "insufficient_funds"


def test_a_maker_fee_above_the_takers_is_reserved(server):
    server.post("instruments", symbol="DEAR", tick=1, fees={"maker": "1%"})
    [told] = server.connect("stocks").order(1, 100, 100, instrument="DEAR")
    assert "needs 10100" in told["reason"]
