"""Large requests are served whole, in memory that does not multiply them, or refused by a limit.

`scripts/bench growth` times them."""
import json

import pytest

from growth_readers import distinct_tags, framed
from growth_stage import each
from harness import run


def decoded(server, log):
    status, reply, _ = server.http("POST", "/api/decode?lives=true", log,
                                   {"Content-Type": "application/octet-stream"}, is_described=False)
    assert status == 200
    return reply


def test_a_body_may_hold_just_so_many_values(server):
    for count, detail in ((50_000, 'unknown key "a"'),
                          (50_001, "holds 50001 values, and the limit is 50000")):
        status, reply, _ = server.http("POST", "/api/rules", {"a": [0] * (count - 2)})
        assert status == 400 and detail in reply["detail"]


def test_a_long_key_is_not_copied_for_each_value_below_it(server):
    """The copies would take 50 GB."""
    status, reply, _ = server.http("POST", "/api/rules", {"k" * 500_000: [0] * 49_000})
    assert status == 400 and reply["field"] == "k" * 80 + "..."


@pytest.mark.parametrize("before", [0, 1023, 1024, 2047, 5000])
def test_an_error_deep_in_a_long_body_is_placed_exactly(server, before):
    start = b'{"a":[' + b" " * before
    for wrong, place in ((b"1,,2]}", 3), (b"trux]}", 4)):
        reply = server.http("POST", "/api/rules", start + wrong + b" " * 3000)[1]
        assert f"line 1, column {len(start) + place} " in reply["detail"]


def test_a_long_message_is_decoded_whole_between_its_neighbours(server):
    log = framed("35=0") + framed("35=D|" + distinct_tags(100_000)) + framed("35=1|112=a")
    first, long, last = decoded(server, log)["messages"]
    assert (first["id"], long["id"], last["id"], last["msg_type"]) == (1, 2, 3, "1")
    assert [field["tag"] for field in long["fields"][3:-1]] == list(range(10_000, 110_000))
    assert long["problems"] == []


def test_a_log_whose_lengths_are_all_wrong_is_decoded_whole(server):
    """Following each BodyLength to its end would take minutes."""
    log = b"8=FIX.4.4^A9=999999^A35=0^A10=000^A\n" * 25_000 + framed("35=0")
    *wrong, right = decoded(server, log)["messages"]
    assert [message["line"] for message in wrong] == list(range(1, 25_001))
    assert {message["problems"][0] for message in wrong} == {
        "BodyLength (9) is 999999; it must be 5"}
    assert right["problems"] == []


def test_a_long_account_name_is_not_copied_for_each_order(tmp_path):
    (log := tmp_path / "log").write_text(
        json.dumps({"type": "auth", "account": "é" * 1000}) + each('{"type":"order","id":#}', 3))
    orders = json.loads(run("decode", "--summary", "--json", log).stdout)["orders"]
    assert [order["account"] for order in orders] == ["é" * 128] * 3


def test_one_long_cell_does_not_widen_a_summary(tmp_path):
    (log := tmp_path / "log").write_text(
        json.dumps({"type": "order", "id": "x" * 5000}) + each('{"type":"order","id":#}', 100))
    lengths = sorted(map(len, run("decode", "--summary", log).stdout.splitlines()))
    assert lengths[-2] > 5000 and lengths[-3] < 100
