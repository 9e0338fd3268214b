"""Jobs of bench_growth.py for recorded books, auctions, shocks and candles."""
from growth_stage import converse, job, order
from markets import write_levels


def recorded(stage, *rows):
    stage.serve(f'[[instrument]]\nsymbol = "B"\ntick = "1"\n{write_levels(stage.folder, *rows)}\n')


def deep_book(levels):
    return [(0, side, 10**6 + sign * n, 5) for n in range(1, levels + 1)
            for side, sign in (("bid", -1), ("ask", 1))]


def gather(stage, count):
    stage.serve()
    stage.http("POST", "auction", {"instrument": "X", "duration_ms": 1000})
    client = stage.jxtp()
    stage.prepare(client, (order(client, 1 - n % 2 * 2, 100 + n * 7 % 1001) for n in range(count)))
    return client


@job(10_000, is_one_step=True)
def uncrossing(stage, n):
    gather(stage, n)
    yield
    stage.http("POST", "clock", {"advance_ms": 1000})
    assert b'"open"' in stage.http("GET", "book?instrument=X&depth=1")


@job(2000)
def orders_in_a_watched_auction(stage, n):
    client = gather(stage, 0)
    converse(client, [client.encode("subscribe", feed="X", depth=1)])
    yield
    orders = (order(client, 1 - n % 2 * 2, 100 + n * 7 % 1001) for n in range(n))
    assert b"indicative" in converse(client, orders)


@job(1000)
def shock_of_a_deep_book(stage, n):
    recorded(stage, *deep_book(n))
    yield
    stage.http("POST", "shock", {"instrument": "B", "move": "-1%", "over_ms": 2000})
    stage.http("POST", "clock", {"advance_ms": 2000})


@job(1000)
def orders_beside_a_deep_book(stage, n):
    """Its ratio should be 1."""
    recorded(stage, *deep_book(n))
    client = stage.jxtp()
    yield
    for step in range(300):
        converse(client, [order(client, 1, 10**6 - 1 - step % 20, instrument="B")])


@job(1000)
def places_in_a_queue(stage, n):
    stage.serve()
    client = stage.jxtp()
    stage.prepare(client, (order(client, 1, 5, id=n) for n in range(10 * n)))
    yield
    asked = (client.encode("request", what=f"/order/{5 * n}") for _ in range(200))
    assert converse(client, asked).count(b'"ahead"') == 200


@job(20_000)
def candles_of_a_long_tape(stage, n):
    recorded(stage, (0, "bid", 1, 1), *((1000 * n, "buy", 100 + n % 7, 1) for n in range(n)))
    stage.http("POST", "clock", {"advance_ms": 1000 * n})
    stage.prepare(stage.jxtp(), [])
    yield
    answer = stage.http("GET", "candles?instrument=B&interval=30s&limit=10000")
    assert answer.count(b"open") > n / 31
