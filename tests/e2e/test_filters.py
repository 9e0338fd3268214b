"""A filter of the control API finds what it names, or says that it never could."""
import pytest

from fix import logged_on
from harness import pick


def test_type_takes_fix_s_own_names_too(server, alice):
    client = logged_on(server, "bob")
    alice.order("j", 1, 5), client.order("f", 1, 5), client.ask("c", "320=c|55=X")

    def found(**query):
        return pick(server.get("messages", **query), "msg_type", "order")

    assert found(type="D") == found(type="NewOrderSingle") == [("D", "f")]
    assert found(type="order") == [(None, "j"), ("D", "f")]
    assert found(type="8") == found(type="executionreport") == [("8", "f")]
    assert found(type="d") == [("d", None)] and found(type="G") == found(type="U1") == []
    assert found(order="f", skip_types="8") == [("D", "f")]


@pytest.mark.parametrize("target, status, field", [
    ("messages?type=ordr", 400, "type"), ("messages?type=", 400, "type"),
    ("messages?instrument=x", 404, "instrument"), ("messages?order=", 400, "order"),
    ("messages?skip_types=qoute", 400, "skip_types"),
    ("messages?session=99", 404, "session"), ("messages?rule=1", 404, "rule"),
    ("messages?account=house", 400, "account"), ("findings?session=99", 404, "session"),
    ("findings?severity=fatal", 400, "severity"),
    ("orders?order=", 400, "order"), ("trades?order=" + "x" * 65, 400, "order"),
    ("orders?account=house", 400, "account"), ("orders?held=true&status=FILLED", 400, "status"),
    ("rules?account=nobody", 404, "account"), ("sessions?account=house", 400, "account"),
    ("fix/sessions?account=house", 400, "account")])
def test_a_value_that_could_never_match_is_refused(server, alice, target, status, field):
    alice.order("a", 1, 5)
    answer = server.http("GET", f"/api/{target}")
    assert (answer[0], answer[1]["field"]) == (status, field)


def test_a_client_s_own_slips_can_still_be_looked_up(server, alice):
    alice.ask("ordr"), alice.order("a", 1, 5, instrument="x")
    assert len(server.get("messages", type="ordr")) == 1
    assert len(server.get("messages", instrument="x")) == 2


@pytest.mark.parametrize("ends", [False, True])
def test_an_order_is_found_by_each_id_that_it_has_had(server, bob, ends):
    client = logged_on(server)
    client.order("other", 1, 1), client.order("a", 10, 5)
    client.ask("G", "11=b|41=a|38=9"), client.ask("G", "11=c|41=b|38=8")
    bob.order("z", -8 if ends else -1, 5), client.drain()
    for id in "abc":
        for narrower in ({}, {"account": "alice"}):
            assert pick(server.get("orders", order=id, **narrower), "order") == [("a",)]
            assert pick(server.get("trades", order=id, **narrower), "order") == [("a",)]
        assert [each["msg_type"] for each in server.get("messages", order=id)] == list("D8G8G88")
        assert server.get("orders", order=id, account="bob") == []
