"""Jobs of bench_growth.py for funded accounts."""
from growth_stage import accounts, converse, each, instruments, job, order

MARGIN = 'margin = { initial = "10%", maintenance = "5%" }\nfees = { taker = "0.01%" }\n'
FUTURE = '[[instrument]]\nsymbol = "F"\ntick = "1"\n' + MARGIN
HOLDER = 'cash = { USD = 20 }\npositions = [{ instrument = "F", amount = 1, price = 100 }]\n'
RICH = 'cash = { USD = "1e12" }\n'


def move(stage, price):
    stage.http("PUT", "book?instrument=F",
               {"bids": [{"p": price - 1, "v": 10**6}], "asks": [{"p": price + 1, "v": 10**6}]})


def moves(stage):
    move(stage, 100)
    yield
    for step in range(200):
        move(stage, 101 + step % 2)


@job(500)
def price_moves_with_holders(stage, n):
    stage.serve(FUTURE + accounts(n, HOLDER))
    yield from moves(stage)


@job(500)
def price_moves_without_holders(stage, n):
    """Its ratio should be 1."""
    stage.serve(FUTURE + accounts(n, RICH))
    yield from moves(stage)


@job(500)
def liquidations_by_one_move(stage, n):
    stage.serve(FUTURE + accounts(n, HOLDER + "liquidate = true\n"))
    yield
    move(stage, 80)
    assert stage.http("GET", "trades?limit=100000").count(b"liquidation-") == n


@job(100)
def funded_orders_beside_positions(stage, n):
    """Its ratio should be 1."""
    held = each('{ instrument = "S#", amount = 1, price = 1 },', n - 3)
    stage.serve(FUTURE + instruments(n - 3, MARGIN) + accounts(1, f"{RICH}positions = [{held}]\n"))
    client = stage.jxtp("a0")
    yield
    orders = (order(client, 1, 5, instrument="F") for _ in range(5000))
    assert converse(client, orders).count(b"ACCEPTED") == 5000


def funded_history(stage, count):
    stage.serve(FUTURE + accounts(1, RICH))
    move(stage, 100)
    client = stage.jxtp("a0")
    stage.prepare(client, (order(client, 1 - n % 2 * 2, None, "IOC", "F") for n in range(count)))
    return client


@job(5000)
def ledger_of_an_account(stage, n):
    client = funded_history(stage, n)
    yield
    answer = converse(client, [client.encode("request", what="/ledger?limit=100000")])
    assert answer.count(b'"kind":"fee"') == n


@job(10_000)
def report_of_an_account(stage, n):
    funded_history(stage, n)
    yield
    assert b'"trades":%d,' % n in stage.run("report", "--json")
