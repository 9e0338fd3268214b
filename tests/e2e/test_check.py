"""`jxtp check`, the recorder, and the examples that are made of them."""
import codecs
import json
import select
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from harness import MANUAL, PATIENCE, PLAIN, ROOT, environment, pick, run

EXAMPLES = ROOT / "examples"
RECIPES = sorted((EXAMPLES / "scenarios").glob("*.jsonl"))
BUY = {"type": "order", "id": 1, "instrument": "AAPL", "amount": 5, "mode": "IOC"}


def write(folder, *steps, name="s.jsonl"):
    lines = [step if isinstance(step, str) else json.dumps(step) for step in steps]
    (folder / name).write_text("\n".join(lines) + "\n")
    return name


def check(folder, *steps, flags=()):
    return run("check", write(folder, *steps), *flags, cwd=folder)


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda path: path.stem)
def test_each_recipe_passes_and_is_in_the_cookbook(recipe, tmp_path):
    result = run("check", recipe, cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    assert f"(../examples/scenarios/{recipe.name})" in (ROOT / "docs/testing.md").read_text()
    assert list(tmp_path.iterdir()) == []


def test_a_failure_shows_the_line_and_each_field_in_the_terminal_and_in_junit(tmp_path):
    good = write(tmp_path, {"api": "GET /healthz", "expect": {"status": "ok"}}, name="a<&>.jsonl")
    broken = write(tmp_path, "", '{"sned": {}}', name="broken.jsonl")
    result = check(tmp_path, "# a comment", {"send": BUY | {"id": "\x1b]0;\uffff"}}, {"expect": {
        "type": "trade", "amount": 6, "fills": [{"v": "5.0", "p": {"$max": 1}}], "for": None,
        "reason": "x"}}, flags=[good, broken, "--junit", "junit.xml"])
    assert result.returncode == 2 and "\x1b" not in result.stdout
    assert result.stdout.splitlines()[:5] == [
        'FAILED  s.jsonl:3: the next message on "main" differs',
        "    amount: expected 6, got 5",
        '    fills.0.p: expected {"$max":1}, got 190.01',
        "    for: expected nothing, got 1",
        '    reason: expected "x", got nothing']
    assert result.stdout.endswith("1 passed, 1 failed, 1 not run\n")
    assert "broken.jsonl:2: " in result.stderr and 'is "send"' in result.stderr
    suite = ElementTree.parse(tmp_path / "junit.xml").find("testsuite")
    assert pick([suite.attrib], "tests", "failures", "errors") == [("3", "1", "1")]
    assert [(case.get("name"), [child.tag for child in case]) for case in suite] == [
        ("s.jsonl", ["failure"]), (good, []), (broken, ["error"])]
    assert "amount: expected 6, got 5" in suite[0][0].text


@pytest.mark.parametrize("steps, status, cause", [
    ([{"send": BUY}, {"expect_silence": 5000}], 1, ':2: "main" is not silent'),
    ([{"expect": {"type": "ok"}, "within_ms": 20}], 1, "no message came"),
    ([{"expect_close": True, "within_ms": 20}], 1, "has not closed"),
    ([{"api": "POST /api/halt", "body": {}}], 1, "status: expected 2xx, got 400"),
    ([{"send": BUY}, {"expect": {}, "capture": {"x": "fills.1"}}], 1, 'no field "fills.1"'),
    ([{"connect": "a", "account": "demo", "secret": "no"}], 1, "wrong account or secret"),
    ([{"close": True}, {"send": BUY}], 1, ':2: connection "main" has been closed'),
    ([{"send": {"id": "${x}"}}], 2, 'variable "x" has not been captured'),
    ([{"on": "b", "send": BUY}], 2, 'on "b" is not valid'),
    ([{"expect": {"p": {"$mini": 1}}}], 2, 'nearest valid one is "$min"'),
    ([{"server": {"clock": "sundial"}}], 2, "real or manual"),
    (['{"send": {"type": "beat"}', '{"expect_silence": 1}'], 2, "s.jsonl:1: "),
    (["# nothing"], 2, "has no steps"),
])
def test_each_kind_of_failure_has_its_cause(tmp_path, steps, status, cause):
    result = check(tmp_path, *steps)
    assert result.returncode == status and cause in result.stdout + result.stderr, result


def test_a_scenario_as_an_editor_saves_it_with_raw_text_and_garbled_lines(tmp_path):
    (tmp_path / "own.toml").write_text("data = 'keep.db'\napi_token = 't'\n" + PLAIN)
    steps = [{"server": {"config": "own.toml", "start_time": "2001-01-01", "data": "keep.db",
                         "allowed_origins": ["http://a.example"]}},
             {"api": "POST /api/clock", "body": {"set": "${now+1}"},
              "expect": {"iso": "2001-01-01T00:00:00.001Z"}},
             {"send": "nonsense"}, {"expect": {"code": 1}},
             {"api": "POST /api/rules",
              "body": {"when": {"type": "ok"}, "then": {"action": "garble"}}},
             {"send": {"type": "subscribe", "feed": "X"}}, {"expect": {"type": "garbled"}},
             {"expect": {"type": "quote", "bids": {"$length": 0}}},
             {"api": "GET /metrics", "expect": {"$contains": "jxtp_storage_ok 1"}},
             {"api": "GET /api/trades?account=$${x}", "status": 404}]
    text = "\r\n".join(json.dumps(step, indent=2).replace("\n", "\r\n") for step in steps)
    (tmp_path / "s.jsonl").write_bytes(codecs.BOM_UTF16_LE + text.encode("utf-16-le"))
    result = run("check", tmp_path / "s.jsonl", cwd="/")
    assert result.returncode == 0, result
    assert not (tmp_path / "keep.db").exists()


def test_a_given_server_is_used_as_it_is(server, tmp_path):
    flags = ["--port", server.port, "--account", "alice", "--secret", "alice's secret"]
    steps = [{"send": BUY | {"instrument": "X", "mode": "GTC", "price": 1}},
             {"await": {"type": "status"}}, {"api": "GET /api/orders", "expect": [{"order": 1}]}]
    assert "give it with --http-port" in check(tmp_path, *steps, flags=flags).stdout
    assert check(tmp_path, *steps,
                 flags=[*flags, "--http-port", server.ready["http"]]).returncode == 0
    assert len(server.get("findings", kind="reused_id")) == 1


@pytest.mark.parametrize("exact", [False, True])
def test_a_recorded_conversation_replays(start, tmp_path, exact):
    server = start(None, *MANUAL[:2], "--seed", "1")
    if not exact:  # other prices and other assigned ids than a new server has
        server.connect("demo").order(None, 1, None, "IOC", "AAPL")
        server.post("reset"), server.post("clock", advance_ms=20_000)
    id = 1000000002 + (not exact)
    commands = ("buy 5 AAPL; subscribe AAPL; buy 1 AAPL @ 100; book AAPL; "
                f'order {id}; cancel {id}; cancel "${{x}}"; login demo2 demo2; portfolio')
    result = run("client", "--port", server.port, "--record", "r.jsonl", *["--exact"] * exact,
                 "-c", commands, cwd=tmp_path)
    assert (result.returncode, result.stderr) == (1, "")
    recorded = (tmp_path / "r.jsonl").read_text()
    assert ("190.01" in recorded) == exact and '"key"' not in recorded
    assert run("check", "r.jsonl", cwd=tmp_path).stdout.endswith("1 passed, 0 failed\n")
    (tmp_path / "r.jsonl").write_text(recorded.replace('"CANCELLED"', '"FILLED"'))
    assert run("check", "r.jsonl", cwd=tmp_path).returncode == 1


def test_the_exchange_that_executes_everything(start):
    client = start((EXAMPLES / "execute-everything.toml").read_text()).connect("demo")
    assert pick(client.order(1, -2_000_000_000, "0.00000123", instrument="SHIB"),
                "type", "value", "price") == [
        ("status", "ACCEPTED", "0.00000123"), ("trade", None, "0.00000123"),
        ("status", "FILLED", "0.00000123"), ("position", None, "0.00000123")]
    assert client.order(2, "0.00000001", 712345.67, "FOK", "BRK.A")[0]["price"] == "712345.67"
    assert client.order(3, 10**8, None, "IOC", "IBM")[0]["amount"] == 10**8


def test_the_desk_example_decides_on_each_order(server, alice):
    address = f"127.0.0.1:{server.ready['http']}"
    with subprocess.Popen([sys.executable, EXAMPLES / "desk.py", address], env=environment(),
                          stdout=subprocess.PIPE) as desk:
        try:
            assert select.select([desk.stdout], [], [], PATIENCE)[0]
            assert desk.stdout.readline() == b"The desk is open.\n"
            for id, amount, outcome in [(1, -5, "FILLED"), ("b", 2_000_000, "REJECTED")]:
                alice.send("order", id=id, instrument="X", amount=amount, price=3, mode="GTC")
                assert alice.until(value=outcome)[-1]["order"] == id
        finally:
            desk.kill()
