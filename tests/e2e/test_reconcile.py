"""What helps a client that has no adapter: /api/reconcile, and the findings about unwise orders."""
import pytest

from fix import logged_on
from harness import PLAIN, eventually, pick

ONCE = {"times": 1}


def differences(server, **belief):
    answer = server.post("reconcile", account="alice", **belief)
    assert answer["agrees"] == (answer["count"] == 0)
    return [(each.get("order", each.get("instrument")), each["field"], each.get("client"),
             each.get("exchange")) for each in answer["differences"]]


def warnings(server, kind):
    assert server.get("findings", kind=kind) == []
    return [each["description"] for each in server.get("findings", severity="warning", kind=kind)]


@pytest.fixture
def traded(server, alice, bob):
    alice.order("a", -100, 10), alice.order(7, 5, 9), alice.order("gone", 3, 8)
    bob.order("b", 40, 10), alice.ask("cancel", order="gone")
    return server


TRUTH = {"a": {"open": True, "filled": "-40", "left": "-60"}, "7": {"open": True, "filled": 0}}


def test_a_right_belief_agrees_however_it_is_written(traded):
    assert differences(traded, positions={"X": "-40"}, orders=TRUTH) == []
    assert differences(traded, positions={"X": "-4.00e1", "BTC/EUR": 0}) == []
    for left in (0, 3):
        closed = {"open": False, "filled": "-0"}
        assert differences(traded, orders=TRUTH | {"gone": closed | {"left": left},
                                                   "never sent": closed}) == []


def test_each_kind_of_difference_is_listed(traded):
    assert differences(traded, positions={"X": "-40.00000001", "NO": 1}) == [
        ("NO", "position", "1", "0"), ("X", "position", "-40.00000001", "-40")]
    assert differences(traded, positions={}, orders={
        "a": {"open": True, "filled": "-80", "left": "-20"}, "gone": {"open": True, "filled": 0},
        "lost": {"open": True, "filled": 0}}) == [
        ("X", "position", "0", "-40"), ("a", "filled", "-80", "-40"), ("a", "left", "-20", "-60"),
        ("gone", "open", True, False), ("lost", "open", True, None), ("7", "open", None, True)]


def test_an_order_goes_by_any_of_its_ids_also_after_a_restart_and_a_restore(server, start):
    client = logged_on(server)
    client.order("a", 5, 9, "59=1"), client.ask("G", "11=b|41=a|55=X|54=1|38=8|40=2|44=9")
    server.post("snapshots", name="s"), server.stop()
    server = start()
    belief = {"open": True, "filled": 0, "left": 8}
    assert [differences(server, orders={id: belief}) for id in "ab"] == [[], []]
    server.post("reset")
    assert differences(server, orders={"b": belief}) == [("b", "open", True, None)]
    server.post("snapshots/s/restore")
    assert differences(server, orders={}) == [("b", "open", None, True)]


def test_only_the_first_thousand_differences_are_listed(server, alice):
    alice.write(b"".join(alice.encode("order", instrument="X", amount=1, price=1, mode="GTC")
                         for _ in range(2500)))
    alice.drain()
    answer = server.post("reconcile", account="alice", orders={})
    assert (answer["count"], len(answer["differences"])) == (2500, 1000)


@pytest.mark.parametrize("body, status, field", [
    ({"positions": {}}, 400, "account"),
    ({"account": "nobody", "positions": {}}, 404, "account"),
    ({"account": "alice"}, 400, "positions"),
    ({"account": "alice", "positions": []}, 400, "positions"),
    ({"account": "alice", "positions": {"X": "many"}}, 400, "positions.X"),
    ({"account": "alice", "orders": {"a": {"filled": 0}}}, 400, "orders.a.open"),
    ({"account": "alice", "orders": {"a": {"open": True, "filled": 0, "lft": 1}}}, 400,
     "orders.a.lft")])
def test_a_bad_belief_is_refused_by_its_field(server, body, status, field):
    answer = server.http("POST", "/api/reconcile", body)
    assert (answer[0], answer[1]["field"]) == (status, field)


def test_an_order_in_a_halt_is_a_warning(server, alice):
    server.post("halt", instrument="X")
    alice.order("a", 1, 5), logged_on(server, "bob").order("b", 1, 5)
    server.post("resume", instrument="X")
    alice.order("c", 1, 5)
    found = server.get("findings", severity="warning")
    assert pick(found, "kind", "protocol") == [("order_in_halt", "jxtp"), ("order_in_halt", "fix")]


@pytest.mark.parametrize("action, keys", [
    ("ignore", {}), ("drop", {}), ("delay", {"delay_ms": 60_000}), ("pend", {}), ("garble", {}),
    ("silence", {}), ("reorder", {"level": "application", "duration_ms": 60_000})])
def test_the_same_terms_under_a_new_id_are_a_warning_while_the_first_is_unanswered(
        server, alice, action, keys):
    server.rule(action, {"type": "order"}, ONCE, **keys)
    for id, amount in (("a", 5), ("other terms", 6), ("a", 5), ("b", 5), ("last", 7)):
        alice.send("order", id=id, instrument="X", amount=amount, price=9, mode="GTC")
    eventually(lambda: server.get("orders", order="last"))
    [warning] = warnings(server, "duplicate_order")
    assert 'the same terms as order "a"' in warning


def test_a_duplicate_is_known_across_connections_and_over_fix(server):
    server.rule("disconnect", {"type": "order"}, ONCE)
    first = logged_on(server)
    first.send("D", "11=a|55=X|54=1|38=5|40=2|44=9")
    assert first.stream.read() == b""
    logged_on(server, more="141=Y").order("b", 5, 9)
    assert len(warnings(server, "duplicate_order")) == 1


def test_no_order_is_a_duplicate_once_the_first_is_answered_or_asked_for(server, alice):
    alice.order("a", 5, 9), alice.order("b", 5, 9)
    server.rule("ignore", {"type": "order"}, ONCE)
    alice.send("order", id="c", instrument="X", amount=5, price=9, mode="GTC")
    alice.request("/order/c"), alice.order("d", 5, 9)
    server.rule("pend", {"type": "order"}, ONCE)
    alice.send("order", id="e", instrument="X", amount=5, price=9, mode="GTC")
    eventually(lambda: server.get("orders", pending="true"))
    server.post("desk", action="accept", account="alice", order="e")
    alice.order("f", 5, 9)
    assert warnings(server, "duplicate_order") == []


@pytest.mark.parametrize("dialect, answer", [("none", "8"), ("standard", "9")])
def test_a_replaced_id_is_one_warning_in_any_dialect(start, dialect, answer):
    server = start(PLAIN, "--dialect", dialect)
    client = logged_on(server)
    client.order("a", 5, 9), client.ask("G", "11=b|41=a|55=X|54=1|38=8|40=2|44=9")
    assert client.ask("F", "11=c|41=a")[0][35] == answer
    assert pick(server.get("findings", severity="all"), "kind", "severity") == [
        ("stale_id", "warning")]
