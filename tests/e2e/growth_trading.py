"""Jobs of bench_growth.py that make the engine, the store or a gateway work."""
import json
import time

from growth_stage import accounts, converse, each, instruments, job, order

YEAR_MS = 365 * 86_400_000
WALK = 'market = { kind = "walk", price = "100" }\n'
HOURS = 'hours = { open = "09:30", close = "16:00", days = "mon-fri" }\n'
POSITION = 'positions = [{ instrument = "X", amount = 1, price = 1 }]\n'
TRADE = b'"type":"trade"'


def resting(stage, count, config="", **fields):
    """Returns alice, who sells so many lots in as many orders, at a hundred prices."""
    stage.serve(accounts(1) + config)
    alice = stage.jxtp()
    answers = stage.prepare(alice, (order(alice, -1, 1 + n % 100, **fields) for n in range(count)))
    assert answers.count(b"ACCEPTED") == count
    return alice


def fix_orders(client, count):
    return (client.encode("D", f"11={n}|55=X|54=1|38=1|40=2|44=1|59=1") for n in range(count))


def market_data(client, id, symbol="X"):
    return client.encode("V", f"262={id}|263=1|264=0|265=1|267=2|269=0|269=1|146=1|55={symbol}")


@job(100)
def long_id_for_each_instrument(stage, n):
    stage.serve(instruments(n - 2))
    request = (alice := stage.fix()).encode("c", f"320={'x' * 1000 * n}|321=3")
    yield
    assert b"\x0135=j\x01" in converse(alice, [request])


@job(100)
def definitions_of_instruments(stage, n):
    stage.serve(instruments(n - 2))
    request = (alice := stage.fix()).encode("c", f"320={'x' * 1024}|321=3")
    yield
    assert converse(alice, [request]).count(b"\x0135=d\x01") == n


def through_icebergs(stage, count, parts):
    stage.serve(accounts(1))
    alice, taker = stage.jxtp(), stage.jxtp("a0")
    stage.prepare(alice, (order(alice, -parts, 1, instructions={"display_amount": 1})
                          for _ in range(count)))
    yield
    return converse(taker, [order(taker, count * parts, 1, "IOC")])


@job(100)
def icebergs_past_the_limit(stage, n):
    assert b'"code":12' in (yield from through_icebergs(stage, n, 10_000))


@job(10, is_one_step=True)
def icebergs_within_the_limit(stage, n):
    assert TRADE in (yield from through_icebergs(stage, n, 1000))


@job(200)
def busts_of_one_order(stage, n):
    resting(stage, n, '[[rule]]\nwhen = { account = "a0" }\nthen = { action = "bust" }\n')
    taker = stage.jxtp("a0")
    yield
    assert converse(taker, [order(taker, n, 100)]).count(TRADE) == 2 * n


def history(stage, count, config=""):
    """Returns a0, who has bought so many times, each in a trade of its own."""
    resting(stage, count, config)
    taker = stage.jxtp("a0")
    stage.prepare(taker, (order(taker, 1, 100, "IOC") for _ in range(count)))
    return taker


@job(20_000)
def bust_of_the_first_trade(stage, n):
    taker = history(stage, n)
    yield
    stage.http("POST", "desk", {"action": "bust", "trade": 1})
    assert converse(taker, []).count(TRADE) == 1


@job(2000)
def delayed_corrections(stage, n):
    taker = history(stage, n, '[[rule]]\nwhen = { account = "a0" }\n'
                    'then = { action = "correct", price = 7, delay_ms = 5 }\n')
    yield
    stage.http("POST", "clock", {"advance_ms": 5})
    assert converse(taker, []).count(TRADE) == 2 * n


@job(5000)
def pending_orders(stage, n):
    stage.serve('[[rule]]\nwhen = { account = "alice" }\n'
                'then = { action = "pend", delay_ms = 5 }\n')
    alice = stage.jxtp()
    yield
    converse(alice, (order(alice, 1, 1) for _ in range(n)))
    stage.http("POST", "clock", {"advance_ms": 5})
    assert converse(alice, []).count(b"ACCEPTED") == n


@job(10)
def drop_copies(stage, n):
    stage.serve(accounts(n, 'copies = ["alice"]\n'))
    for k in range(n):
        stage.fix(f"a{k}").close()
    alice = stage.jxtp()
    yield
    assert converse(alice, (order(alice, 1, 1) for _ in range(1000))).count(b"ACCEPTED") == 1000


@job(5000)
def orders_in_a_dialect(stage, n):
    stage.serve('[[dialect]]\nname = "v"\nbase = "standard"\npending = ["order"]\necho = [59]\n'
                'set = { 8 = { 30 = "X" } }\n[[rule]]\nwhen = { fields = { 59 = "1" } }\n'
                'then = { action = "edit", fields = { 58 = "a" } }\n', "--dialect", "v")
    alice = stage.fix()
    yield
    assert converse(alice, fix_orders(alice, n)).count(b"\x0130=X\x01") == 2 * n


@job(10_000)
def fields_of_a_given_message(stage, n):
    stage.serve()
    alice = stage.fix()
    yield
    # Above the standard's tags, some of which the envelope replaces.
    fields = "".join(f"{50_000 + k}=a|" for k in range(n))
    stage.http("POST", "sessions/1/send", {"text": "35=B|" + fields})
    assert converse(alice, []).count(b"=a\x01") == n


def jump(stage, config, ms):
    stage.serve(config)
    yield
    stage.http("POST", "clock", {"advance_ms": ms})


@job(100)
def jump_of_a_year(stage, n):
    yield from jump(stage, instruments(n - 2, WALK), YEAR_MS)


@job(10)
def jump_across_closed_days(stage, n):
    yield from jump(stage, instruments(n, WALK + HOURS), YEAR_MS)


@job(10_000, is_one_step=True)
def jump_past_expiries(stage, n):
    alice = resting(stage, n, mode="GTD", expiration=1_709_285_401_000)
    yield
    stage.http("POST", "clock", {"advance_ms": 2000})
    assert converse(alice, []).count(b"expired") == n


def restored(stage, client):
    stage.http("POST", "snapshots", {"name": "s"}, status=201)
    stage.http("POST", "reset", {})
    stage.prepare(client, [])
    yield
    stage.http("POST", "snapshots/s/restore", {})
    return converse(client, [])


@job(1000, is_one_step=True)
def restore_of_replaced_orders(stage, n):
    stage.serve()
    alice = stage.fix()
    converse(alice, fix_orders(alice, n))
    stage.prepare(alice, (alice.encode("G", f"11=r{k}|41={k}|55=X|54=1|38=2|40=2|44=1")
                          for k in range(n)))
    assert (yield from restored(stage, alice)).count(b"\x0135=8\x01") == n


@job(20_000)
def trades_after_a_snapshot(stage, n):
    alice = resting(stage, n)
    yield
    stage.http("POST", "snapshots", {"name": "s"}, status=201)
    assert b'"count":0' in converse(alice, [alice.encode("request", what="/trades")])


@job(500)
def subscriptions_to_one_book(stage, n):
    stage.serve(accounts(1))
    watcher, alice = stage.fix("a0"), stage.jxtp()
    converse(watcher, (market_data(watcher, k) for k in range(n)))
    yield
    for price in range(1, 51):
        converse(alice, [order(alice, 1, price)])


@job(100)
def subscriptions_to_all_books(stage, n):
    stage.serve(accounts(1) + instruments(n - 2, WALK))
    watcher = stage.fix("a0")
    converse(watcher, (market_data(watcher, f"{k}.{copy}", f"S{k}")
                       for k in range(n - 2) for copy in range(10)))
    yield
    stage.http("POST", "clock", {"advance_ms": 1000})
    assert converse(watcher, []).count(b"\x0135=X\x01") >= 10 * (n - 2)


@job(1000)
def subscriptions_that_end(stage, n):
    stage.serve(instruments(998))
    alice = stage.fix()
    converse(alice, (market_data(alice, k, f"S{k % 998}") for k in range(n)))
    yield
    converse(alice, (alice.encode("V", f"262={k}|263=2|264=0") for k in range(n)))


@job(1000)
def subscription_of_many_symbols(stage, n):
    stage.serve(instruments(998, WALK))
    alice = stage.fix()
    symbols = "|".join(f"55=S{k % 998}" for k in range(n))
    yield
    converse(alice, [alice.encode("V", f"262=a|263=1|264=0|265=1|267=1|269=0|146={n}|{symbols}")])


@job(1000)
def subscription_of_a_long_feed(stage, n):
    stage.serve(instruments(998, WALK))
    alice = stage.jxtp()
    feed = ",".join(f"S{k % 998}" for k in range(n))
    yield
    assert b'"type":"quote"' in converse(alice, [alice.encode("subscribe", feed=feed)])


def crowd(stage, count, **login):
    stage.serve(accounts(count) + instruments(1))
    clients = [stage.jxtp(None) for _ in range(count)]
    for n, client in enumerate(clients):
        assert client.auth(f"a{n}", f"a{n}'s secret", **login)["type"] == "ok"
    return clients


@job(200)
def subscribers_over_jxtp(stage, n):
    for client in crowd(stage, n):
        converse(client, [client.encode("subscribe", feed="X")])
    alice = stage.jxtp()
    yield
    for price in range(1, 11):
        converse(alice, [order(alice, 1, price)])


@job(200)
def subscribers_over_fix(stage, n):
    stage.serve(accounts(n))
    for client in (stage.fix(f"a{k}") for k in range(n)):
        converse(client, [market_data(client, "m")])
    alice = stage.jxtp()
    yield
    for price in range(1, 11):
        converse(alice, [order(alice, 1, price)])


@job(300)
def connections_that_close(stage, n):
    for client in (clients := crowd(stage, n, cancel_on_disconnect=True)):
        converse(client, [order(client, 1, 1)])
        converse(client, [client.encode("subscribe", feed="S0")])
    yield
    for client in clients:
        client.close()
    while len(json.loads(stage.http("GET", "sessions?limit=2"))) > 1:
        time.sleep(0.02)


@job(10_000, is_one_step=True)
def sweep_of_orders(stage, n):
    resting(stage, n)
    taker = stage.jxtp("a0")
    yield
    assert converse(taker, [order(taker, n, 100)]).count(TRADE) == n


@job(1000, is_one_step=True)
def sweep_of_fix_orders(stage, n):
    stage.serve(accounts(1))
    alice, taker = stage.fix(), stage.fix("a0")
    stage.prepare(alice, fix_orders(alice, n))
    yield
    answers = converse(taker, [taker.encode("D", f"11=a|55=X|54=2|38={n}|40=1")])
    assert answers.count(b"\x01150=F\x01") == n


@job(1000, is_one_step=True)
def sweep_of_accounts(stage, n):
    stage.serve(accounts(n, "any_key = true\n"))
    maker, taker = stage.jxtp(), stage.jxtp()
    stage.prepare(maker, (message for k in range(n) for message in (
        maker.encode("auth", account=f"a{k}", key="0" * 64), order(maker, -1, 1))))
    yield
    assert converse(taker, [order(taker, n, 1)]).count(TRADE) == n


@job(1000, is_one_step=True)
def cascade_of_stops(stage, n):
    stage.serve(accounts(1))
    alice, taker = stage.jxtp(), stage.jxtp("a0")
    converse(alice, (order(alice, -1, 1 + k) for k in range(n + 1)))
    stage.prepare(taker, (order(taker, 1, None, instructions={"stop_price": 1 + k})
                          for k in range(n)))
    yield
    assert converse(taker, [order(taker, 1, 1)]).count(TRADE) == n + 1


@job(50_000)
def reconcile_unnamed_orders(stage, n):
    resting(stage, n)
    yield
    assert b'"count":%d,' % n in stage.http("POST", "reconcile", {"account": "alice", "orders": {}})


@job(1200)
def reconcile_finished_orders(stage, n):
    alice = resting(stage, n)
    stage.prepare(alice, [alice.encode("cancel_all")])
    orders = {1_000_000_001 + each: {"open": False, "filled": 0} for each in range(n)}
    yield
    answer = stage.http("POST", "reconcile", {"account": "alice", "orders": orders})
    assert b'"agrees":true' in answer


@job(10_000, is_one_step=True)
def mass_cancel(stage, n):
    alice = resting(stage, n)
    yield
    assert converse(alice, [alice.encode("cancel_all")]).count(b"CANCELLED") == n


@job(10_000, is_one_step=True)
def reset(stage, n):
    alice = resting(stage, n)
    yield
    stage.http("POST", "reset", {})
    assert converse(alice, []).count(b"CANCELLED") == n


@job(10_000)
def snapshot(stage, n):
    alice = resting(stage, n)
    yield
    stage.http("POST", "snapshots", {"name": "s"}, status=201)
    stage.prepare(alice, [])


@job(5000, is_one_step=True)
def restore(stage, n):
    assert (yield from restored(stage, resting(stage, n))).count(b"ACCEPTED") == n


@job(5000)
def fix_resend(stage, n):
    stage.serve()
    alice = stage.fix()
    stage.prepare(alice, fix_orders(alice, n))
    yield
    assert converse(alice, [alice.encode("2", "7=1|16=0")]).count(b"\x0135=8\x01") == n


@job(10_000)
def list_of_open_orders(stage, n):
    alice = resting(stage, n)
    yield
    assert converse(alice, [alice.encode("request", what="/orders")]).count(b"ACCEPTED") == n


@job(10_000)
def list_of_orders_in_the_api(stage, n):
    resting(stage, n)
    yield
    assert stage.http("GET", "orders?limit=100000").count(b'"alice"') == n


def list_of(stage, route, count):
    stage.serve(accounts(count - 2, POSITION))
    stage.prepare(stage.jxtp(), [])
    yield
    assert stage.http("GET", f"{route}?limit=100000").count(b'"id":') >= count - 2


@job(10_000)
def list_of_accounts(stage, n):
    yield from list_of(stage, "accounts", n)


@job(10_000)
def list_of_positions(stage, n):
    yield from list_of(stage, "positions", n)


RULE = '[[rule]]\nwhen = { amount = 100# }\nthen = { action = "reject" }\n'


@job(1000)
def rules_that_do_not_match(stage, n):
    stage.serve(each(RULE, n))
    alice = stage.jxtp()
    yield
    assert converse(alice, (order(alice, 1, 1) for _ in range(1000))).count(b"ACCEPTED") == 1000


@job(300)
def rules_added_and_removed(stage, n):
    stage.serve()
    yield
    for k in range(n):
        stage.http("POST", "rules", {"when": {"amount": 100 + k}, "then": {"action": "hold"}},
                   status=201)
    stage.http("DELETE", "rules", status=204)


@job(100_000)
def listing_of_a_tick_file(stage, n):
    stage.serve()
    stage.write("ticks.csv", "time,bid,ask\n" + "".join(
        f"{1_700_000_000_000 + k},1.01,1.02\n" for k in range(n)))
    yield
    stage.http("POST", "instruments", {"symbol": "R", "tick": "0.01", "market": {
        "kind": "replay", "file": "ticks.csv"}}, status=201)
