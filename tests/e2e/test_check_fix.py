"""Scenarios speak FIX, to us or to any acceptor."""
import json

import pytest

from harness import MANUAL, PLAIN, run
from logs import MISHAP, fix_log, playing

CONNECT = {"connect": "main", "protocol": "fix", "account": "demo"}
ORDER = {"MsgType": "NewOrderSingle", "11": "a", "Symbol": "AAPL", "Side": "buy", "OrderQty": 5,
         "OrdType": 2, "Price": 100, "TransactTime": "${now}"}


def check(folder, steps, *flags):
    (folder / "s.jsonl").write_text("\n".join(map(json.dumps, steps)))
    result = run("check", "s.jsonl", *flags, cwd=folder)
    return result.returncode, result.stdout + result.stderr


@pytest.mark.parametrize("begin", ["FIX.4.0", "FIX.4.2", "FIXT.1.1"])
def test_fields_go_by_tag_or_name_beside_a_jxtp_connection(tmp_path, begin):
    assert check(tmp_path, [
        CONNECT | {"logon": {"BeginString": begin}}, {"connect": "other", "account": "demo"},
        {"send": ORDER | {"TimeInForce": 6, "ExpireTime": "${now+60000}"}},
        {"expect": {"35": 8, "ClOrdID": "a", "39": "new", "OrderQty": "5.0", "Text": None},
         "capture": {"id": "37"}},
        {"on": "other", "expect": {"type": "status", "order": "a"}},
        {"send": "35=H|11=a|37=${id}|55=AAPL|54=1"},
        {"expect": {"MsgType": "ExecutionReport", "OrderID": "${id}", "CumQty": {"$max": 0}}},
        {"api": "POST /api/clock", "body": {"advance_ms": 60000}},
        {"expect": {"OrdStatus": "C"}},
        {"send": {"35": "1", "112": "there?"}}, {"expect": {"35": "0", "112": "there?"}},
        {"send": {"35": "5"}}, {"expect": {"35": "5"}}, {"expect_close": True},
    ]) == (0, "ok      s.jsonl\n1 passed, 0 failed\n")


def test_groups_are_lists_and_the_session_recovers_by_itself(tmp_path):
    request = {"35": "V", "MDReqID": "m", "263": 1, "264": 1, "265": 0,
               "NoMDEntryTypes": [{"269": 0}, {"269": 1}], "146": [{"Symbol": "AAPL"}]}
    assert check(tmp_path, [
        CONNECT, {"send": request},
        {"expect": {"35": "W", "NoMDEntries": [{"MDEntryType": "bid"}, {"269": 1}]},
         "capture": {"bid": "268.0.MDEntryPx"}},
        {"api": "POST /api/rules", "body": {"when": {"type": "status"}, "then": {"action": "drop"},
                                            "times": 1}},
        {"send": ORDER | {"Price": "${bid}"}}, {"send": ORDER | {"11": "b"}},
        {"expect": {"11": "a", "PossDupFlag": True, "Price": "${bid}"}}, {"expect": {"11": "b"}},
        {"close": True},
        {"api": "POST /api/desk", "body": {"action": "fill", "account": "demo", "order": "b"}},
        CONNECT, {"expect": {"11": "b", "OrdStatus": "filled"}}, {"expect_silence": 50},
    ])[0] == 0


@pytest.mark.parametrize("steps, status, said", [
    ([CONNECT, {"send": ORDER}, {"expect": {"39": 2}}], 1, 'OrdStatus: expected 2, got "0"'),
    ([CONNECT, {"send": ORDER | {"11": "07"}}, {"expect": {"11": "7"}}], 1, "ClOrdID: expected"),
    ([CONNECT | {"account": "nobody"}], 1, 'from "nobody" to "JXTP": it has closed'),
    ([CONNECT | {"refused": True}], 1, "should have been refused"),
    ([CONNECT, {"send": {"35": "D", "Prise": 1}}], 2, "s.jsonl:2: send.Prise: \"Prise\" is no FIX"),
    ([CONNECT, {"send": {"55": "X"}}], 2, "MsgType"),
    ([CONNECT, {"send": ORDER | {"58": "a\x0154=2"}}], 2, "text without SOH"),
    ([CONNECT, {"login": "demo"}], 2, "logs on as it connects"),
    ([{"connect": "main", "logon": {}}], 2, 'logon needs "protocol": "fix"'),
    ([{"server": {"config": {"acount": []}}}], 2, "s.jsonl:1: config: unknown key"),
])
def test_mistakes_are_named(tmp_path, steps, status, said):
    result = check(tmp_path, steps)
    assert result[0] == status and said in result[1], result[1]


def test_a_running_server_with_passwords(start, tmp_path):
    server = start(PLAIN, *MANUAL)
    steps = [CONNECT | {"account": "bob", "logon": {"56": "ELSEWHERE"}},
             {"send": ORDER | {"Symbol": "X"}}, {"expect": {"39": 0}}]
    flags = ("--fix-port", server.ready["fix"], "--fix-target", "JXTP")
    assert "the password is wrong" in check(tmp_path, steps, *flags)[1]
    assert check(tmp_path, steps, *flags, "--login", "bob=bob's secret")[0] == 0


def test_a_strangers_log_becomes_a_scenario_that_its_venue_passes_and_ours_does_not(tmp_path):
    log = fix_log(*MISHAP[:5], MISHAP[5] + "|37=Va", *MISHAP[6:])
    scenario = run("decode", "--scenario", stdin=log.decode()).stdout
    assert '"OrderID":"${id1}"' in scenario
    (tmp_path / "s.jsonl").write_text(scenario)
    with playing(tmp_path, log) as playback:
        assert run("check", "s.jsonl", "--fix-port", playback.ready["fix"],
                   cwd=tmp_path).returncode == 0
        assert playback.end()[0] == 0
    assert 'ExecType: expected "A", got "0"' in run("check", "s.jsonl", cwd=tmp_path).stdout
