"""Commissions, collateral reports and margin calls over FIX."""
import pytest

import dictionaries
from fix import VERSIONS, FixClient, logged_on, show, timestamp
from harness import MANUAL
from money import SETTINGS, quote
from quickfix import quickfix


@pytest.fixture
def server(start):
    server = start(SETTINGS.replace('liquidate = true', 'liquidate = true\nfix_password = false'),
                   *MANUAL)
    quote(server, "ACME", "49.99", "50.01"), quote(server, "FUT", "4999.75", "5000.25")
    return server


def test_fills_and_revisions_have_their_commission(server):
    client = logged_on(server, "stocks")
    told = client.order("a", 100, symbol="ACME") + client.order("b", 80, 49, symbol="ACME")
    server.post("desk", action="fill", account="stocks", order="b")
    server.post("desk", action="correct", trade=1, amount=50)
    server.post("desk", action="bust", trade=1)
    assert show(told + client.drain(), 150, 12, 13, 479, 851) == [
        "150=0", "150=F 12=3.0005 13=3 479=USD 851=2", "150=0", "150=F 12=1 13=3 479=USD 851=1",
        "150=G 12=1.50025 13=3 479=USD 851=2", "150=H 12=1.50025 13=3 479=USD 851=2"]
    [refusal] = client.order("c", 1000, 49, symbol="ACME")
    assert refusal.show(39, 103, 58) == (
        "39=8 103=3 58=the order needs 49029.5 USD, and 6079 USD is available")


def test_an_account_without_money_gets_no_new_fields(start):
    server = start()
    client = logged_on(server)
    client.order("a", 1, 5)
    assert show(client.order("b", -1, 5), 12, 851) == ["", "", ""]
    assert show(client.ask("BB", "909=q"), 35, 909, 58) == [
        "35=BG 909=q 58=the account is not funded"]


def test_an_inquiry_gets_each_balance_and_may_subscribe(server):
    server.post("transfers", account="stocks", currency="EUR", amount=7)
    client = logged_on(server, "stocks")
    assert show(client.ask("BB", "909=q"), 35, 909, 15, 901, 911, 912) == [
        "35=BA 909=q 15=EUR 901=7 911=2 912=N", "35=BA 909=q 15=USD 901=10000 911=2 912=Y"]
    assert len(client.ask("BB", "909=s|263=1|15=USD")) == 1
    server.post("transfers", account="stocks", currency="EUR", amount=7)
    assert show(client.order("a", 100, symbol="ACME"), 35, 909, 899, 900, 901) == [
        "35=8", "35=8", "35=BA 909=s 899=4995.9995 900=9995.9995 901=4995.9995"]
    assert show(client.ask("BB", "909=s|263=2") + client.order("b", 1, 5, symbol="ACME"), 35) == [
        "35=BG", "35=8"]


def test_each_subscription_lasts_until_its_own_end(server):
    client = logged_on(server, "stocks")
    client.ask("BB", "909=q|263=1|15=USD"), client.ask("BB", "909=r|263=1|15=EUR")
    assert show(client.ask("BB", "909=other|263=2"), 35, 945) == ["35=BG 945=4"]
    for currency in "USD", "EUR":
        server.post("transfers", account="stocks", currency=currency, amount=7)
    assert show(client.drain(), 909, 901) == ["909=q 901=10007", "909=r 901=7"]


def test_a_session_that_is_away_gets_the_call_and_the_liquidation_by_resend(server):
    client = logged_on(server, "futures")
    client.order("a", 2, symbol="FUT"), client.send("5")
    while client.receive():
        pass
    quote(server, "FUT", "4599.75", "4600.25")
    client = FixClient(server, "futures", seq=client.seq)
    client.log_on()
    told = [each for each in client.ask("2", "7=6|16=0") if each[35] != "4"]
    assert show(told, 35, 910, 900, 11, 150, 31) == [
        "35=BA 910=4 900=19970.5", "35=8 11=liquidation-1000000001 150=0",
        "35=8 11=liquidation-1000000001 150=F 31=4599.75"]


@pytest.mark.parametrize("version", VERSIONS)
def test_quickfix_rejects_none_of_it(server, tmp_path, version):
    with quickfix(tmp_path, server, dictionaries.write(tmp_path, version), "futures") as peer:
        told = peer.ask(2, f"35=D|11=a|55=FUT|54=1|60={timestamp()}|21=1|38=2|40=1")
        if version >= "4.4":
            assert show(peer.ask(1, "35=BB|909=q") + peer.ask(1, "35=BB|909=r|15=CHF"), 35) == [
                "35=BA", "35=BG"]
        quote(server, "FUT", "4599.75", "4600.25")
        told += peer.take(3)
    assert show(told, 35, 12) == [
        "35=8", "35=8 12=4.5", "35=BA" if version >= "4.4" else "35=B", "35=8", "35=8 12=4.5"]
    assert told[2][58].startswith("margin call: equity 19970.5 USD")
