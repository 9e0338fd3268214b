"""`decode --summary` holds what a venue says against what it has said."""
import json

import pytest

from harness import run
from logs import LOGON, MISHAP, audit, fix_log, order, report

ACK = report("a", 1, 0, 0, 0, 10)
RESENT = "35=8|43=Y|122=20240301-14:30:00"


def fill(execution, size, filled, status=1, seq=""):
    return report("a", execution, "F", status, filled, 10 - filled, f"32={size}|31=5", seq)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_each_fault_has_its_line_and_only_audit_fails_for_it(tmp_path, line_end):
    assert audit(tmp_path, fix_log(*MISHAP).replace(b"\n", line_end)) == [
        (8, "fill_after_cancel"), (11, "sequence_gap"), (11, "fill_before_ack"),
        (11, "quantity_mismatch")]
    result = run("decode", "--summary", "--strict", "audited.log", cwd=tmp_path)
    assert result.returncode == 0
    assert result.stdout.endswith("""Audit: 4 faults
line 8: fill_after_cancel: order "a": a fill of 3 comes after it was cancelled
line 11: sequence_gap: number 7 from "MARKET" is missing
line 11: fill_before_ack: order "c": a fill of 8 comes before it is acknowledged
line 11: quantity_mismatch: order "c": CumQty (14) is 10, and its fills come to 8
""")


@pytest.mark.parametrize("lines, faults", [
    ([ACK, fill(2, 4, 4), fill(3, 6, 10, 2)], []),
    ([report("a", 1, "A", "A", 0, 10), fill(2, 4, 4), ACK.replace("17=1", "17=3"),
      fill(4, 6, 10, 2)], [(5, "fill_before_ack")]),
    ([ACK, fill(2, 4, 5), fill(3, 1, 6), fill(4, 1, 6)], [(5, "quantity_mismatch")]),
    ([ACK, report("a", 2, "F", 1, 4, 5, "32=4|31=5")], [(5, "quantity_mismatch")]),
    ([ACK, fill(2, 4, 4, 2)], [(5, "quantity_mismatch")]),
    ([ACK, fill(2, 10, 10, 2), report("a", 3, "F", 2, 12, 0, "32=2|31=5")],
     [(6, "quantity_mismatch")]),
    ([ACK, fill(2, 10, 10, 2), report("a", 3, 4, 4, 10, 0)], [(6, "impossible_state")]),
    ([ACK, report("a", 2, 4, 4, 0, 0), report("a", 3, 0, 0, 0, 10)], [(6, "impossible_state")]),
    ([report("a", 1, 8, 8, 0, 0), fill(2, 4, 4)], [(5, "impossible_state")]),
    ([ACK, fill(2, 4, 4), report("a", 3, 8, 8, 4, 0)], [(6, "impossible_state")]),
    ([ACK, fill(2, 4, 4), report("a", 3, 0, 0, 4, 6)], [(6, "impossible_state")]),
    ([ACK, report("a", 2, "A", "A", 0, 10)], [(5, "impossible_state")]),
    ([ACK, fill(2, 4, 4).replace("54=1", "54=2")], [(5, "impossible_state")]),
    ([ACK, report("a", 2, 4, 4, 0, 0), report("a", 0, "I", 0, 0, 10)], [(6, "impossible_state")]),
    ([ACK, fill(2, 10, 10)], [(5, "quantity_mismatch")]),
    ([ACK, report("a", 2, 4, 4, 0, 17)], [(5, "quantity_mismatch")]),
    ([ACK, report("a", 2, "F", 2, 20, 0, "32=20|31=5", size=20)], [(5, "quantity_mismatch")]),
    ([ACK, fill(2, 4, 4), fill(2, 4, 8), fill(3, 2, 10, 2)], [(6, "wrong_execution")]),
    ([ACK, fill(2, 4, 4), report("a", 3, "H", 0, 0, 10, "19=9")], [(6, "wrong_execution")]),
    # A second order of the same name is refused, and the first goes on.
    ([ACK, order("a"), report("a", 2, 8, 8, 0, 0).replace("37=Va", "37=NONE"), fill(3, 4, 4)], []),
    ([ACK, order("b") + "|59=3", report("b", 2, "F", 2, 10, 0, "32=10|31=5")], []),
    # A bust opens it again, and a correction changes the sum.
    ([ACK, fill(2, 10, 10, 2), report("a", 3, "H", 0, 0, 10, "19=2"), fill(4, 4, 4),
      report("a", 5, "G", 1, 3, 7, "19=4|32=3|31=5")], []),
    ([ACK, fill(2, 10, 10, 2), report("a", 3, 3, 3, 10, 0)], []),
    # A gap that a resend or a gap fill closes is none, and its reports count in their order.
    ([fill(2, 10, 10, 2, seq=3), "> 35=2|7=2|16=0", "<2" + ACK[1:].replace("35=8", RESENT),
      fill(2, 10, 10, 2, seq=3).replace("35=8", RESENT)], []),
    ([ACK, "<6 35=0", "<3 35=4|43=Y|123=Y|36=5"], [(5, "sequence_gap")]),
    ([ACK, "<6 35=0", "<3 35=4|43=Y|123=Y|36=7"], []),
    ([ACK, "<2 35=0", "<3 35=0"], [(5, "sequence_repeat")]),
    ([ACK, ">9 35=0"], [(5, "sequence_gap")]),
    ([ACK, ">1 35=A|98=0|108=30|141=Y", "<1 35=A|98=0|108=30|141=Y", fill(2, 4, 4)], []),
])
def test_fix_orders(tmp_path, lines, faults):
    assert audit(tmp_path, fix_log(*LOGON, order("a"), *lines)) == faults


def test_a_log_that_starts_midway_and_a_filter_make_no_faults(tmp_path):
    assert audit(tmp_path, fix_log(fill(7, 2, 6, seq=40), fill(8, 4, 10, 2))) == []
    whole = fix_log(*LOGON, order("a"), "< 35=0", ACK, fill(2, 4, 4))
    assert audit(tmp_path, whole, "--skip", "Heartbeat") == []


def test_several_files_are_one_log_and_a_fault_names_its_file(tmp_path):
    lines = fix_log(*MISHAP).splitlines(keepends=True)
    (tmp_path / "a.log").write_bytes(b"".join(lines[:8]))
    (tmp_path / "b.log").write_bytes(b"".join(lines[8:]))
    faults = json.loads(run("decode", "-s", "--json", "a.log", "b.log", cwd=tmp_path).stdout)
    assert [(each["file"], each["line"]) for each in faults["audit"]] == [
        ("a.log", 8), *[("b.log", 3)] * 3]


def status(value, filled, **more):
    left = 10 - filled if value == "ACCEPTED" else 0
    return {"type": "status", "order": "a", "value": value, "amount": 10, "filled": filled,
            "left": left} | more


def trade(id, amount, **more):
    return {"type": "trade", "id": id, "order": "a", "instrument": "X", "amount": amount,
            "price": "5"} | more


ACCEPTED = status("ACCEPTED", 0) | {"for": 0}


@pytest.mark.parametrize("mode, answers, faults", [
    ("GTC", [ACCEPTED, trade(1, 10), status("FILLED", 10)], []),
    ("IOC", [trade(1, 4) | {"for": 0}], []),
    ("GTC", [trade(1, 4), ACCEPTED], [(3, "fill_before_ack")]),
    ("GTC", [ACCEPTED, status("CANCELLED", 0), trade(1, 4)], [(5, "fill_after_cancel")]),
    ("GTC", [ACCEPTED, trade(1, 4), status("FILLED", 10)], [(5, "quantity_mismatch")]),
    ("GTC", [ACCEPTED, status("CANCELLED", 0), status("ACCEPTED", 0)], [(5, "impossible_state")]),
    ("GTC", [ACCEPTED, trade(1, 4, seq=5)], [(4, "sequence_gap")]),
])
def test_jxtp_orders(tmp_path, mode, answers, faults):
    messages = [{"type": "hello", "seq": 0},
                {"type": "order", "id": "a", "instrument": "X", "amount": 10, "price": "5",
                 "mode": mode, "seq": 0},
                *({"seq": seq} | each for seq, each in enumerate(answers, 1))]
    assert audit(tmp_path, "\n".join(map(json.dumps, messages)).encode()) == faults
