"""What the tests of funded accounts share: the example's settings, and ways to look at money."""
from collections import defaultdict
from decimal import Decimal

from harness import ROOT

FIELDS = "cash", "reserved", "margin", "available", "equity", "fees"
ACCOUNTS = "stocks", "futures", "fx"

# On disk, and with the harness's secrets.
SETTINGS = (ROOT / "examples/accounts.toml").read_text().replace('data = ":memory:"', "")
for name in ACCOUNTS:
    SETTINGS = SETTINGS.replace(f'secret = "{name}"', f'secret = "{name}\'s secret"')


def quote(server, instrument, bid, ask, size=1_000_000):
    levels = {"bids": bid, "asks": ask}
    server.call("PUT", "book", {side: [{"p": price, "v": size}] if price else []
                                for side, price in levels.items()}, instrument=instrument)


def market(client, amount, instrument, id=None):
    return client.ask("order", id=id, instrument=instrument, amount=amount, mode="IOC")


def balance(client, currency="USD"):
    return client.request("/account")[0]["balances"][currency]


def sums(client, currency="USD"):
    return [balance(client, currency)[field] for field in FIELDS]


def of_type(messages, type):
    return [each for each in messages if each["type"] == type]


def entries(client):
    return [(row["kind"], row["amount"]) for row in client.request("/ledger")[1:]]


def audit(server):
    """Each currency's entries sum to zero, and each account's to its cash."""
    totals, cash = defaultdict(Decimal), defaultdict(Decimal)
    for entry in server.get("ledger", limit=100_000):
        totals[entry["currency"]] += Decimal(entry["amount"])
        cash[entry["account"], entry["currency"]] += Decimal(entry["amount"])
    assert not any(totals.values())
    for account in server.get("accounts"):
        for currency, row in account["balances"].items():
            assert Decimal(row["cash"]) == cash[account["name"], currency]
