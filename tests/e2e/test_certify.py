"""`jxtp certify` as a command: its flags, files and reports, and clients that are broken."""
import json
import os
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from certifying import PYTHON, certify, command_line, is_running, outcomes, tampered, trader
from harness import PATIENCE, environment, eventually, pick, run

ONE = "--only", "flow-buy", "--settle", 1
ORDER = '{"do":"order","ref":"o1","instrument":"X","amount":"5","price":"9","mode":"GTC"}'


def reporting(statement):
    return tampered(f"""
def report(self):
    {statement}
adapter.Trader.report = report""")


def test_the_client_gets_its_variables_and_instructions(tmp_path):
    (tmp_path / "mine.jsonl").write_text("""
{"do": "order", "ref": "o1", "instrument": "X", "amount": -100, "price": 10.01, "mode": "GTC"}
{"do": "amend", "ref": "o1", "amount": "-60", "price": "10.02"}
{"do": "cancel", "ref": "o1"}
{"do": "order", "ref": "o2", "instrument": "Y", "amount": "1", "mode": "IOC"}
{"do": "order", "ref": "o3", "instrument": "Y", "amount": "1", "price": "2", "mode": "GTD",
 "expiration": 4000000000000}""")
    client = ["sh", "-c", 'env > variables; tee input | "$@"', "sh", *trader("fix")]
    outcomes(client, "--protocol", "fix", "--case", "mine.jsonl", status=0, cwd=tmp_path)
    variables = dict(re.findall(r"^JXTP_(\w+)=(.*)$", (tmp_path / "variables").read_text(), re.M))
    assert int(variables.pop("PORT")) > 0 and not os.path.exists(variables.pop("FOLDER"))
    assert variables == {"HOST": "127.0.0.1", "PROTOCOL": "fix", "FIX_VERSION": "FIX.4.4",
                         "ACCOUNT": "client", "SECRET": "certify", "HEARTBEAT": "1", "CASE": "mine"}
    lines = [line for line in (tmp_path / "input").read_text().split() if line != '{"do":"report"}']
    assert lines[:5] == [
        '{"do":"order","ref":"o1","instrument":"X","amount":"-100","price":"10.01","mode":"GTC"}',
        '{"do":"amend","ref":"o1","amount":"-60","price":"10.02"}',
        '{"do":"cancel","ref":"o1"}',
        '{"do":"order","ref":"o2","instrument":"Y","amount":"1","mode":"IOC"}',
        '{"do":"order","ref":"o3","instrument":"Y","amount":"1","price":"2","mode":"GTD",'
        '"expiration":4000000000000}']


def test_the_catalogue_can_be_listed_printed_and_added_to(tmp_path):
    names = [line.split()[0] for line in run("certify", "--list").stdout.splitlines()]
    printed = run("certify", "--print").stdout
    (tmp_path / "copy.jsonl").write_text("\ufeff" + printed.replace("\n", "\r\n"))
    assert run("certify", "--print", "--case", tmp_path).stdout == printed
    (tmp_path / "copy.jsonl").write_text(ORDER)
    listed = run("certify", "--list", "--json", "--add", tmp_path).stdout.splitlines()
    assert [json.loads(line)["name"] for line in listed] == names + ["copy"]
    assert run("certify", "--list", "--only", "bust,flow-*-partial").stdout.split()[0] == (
        "flow-ioc-partial")


def test_fail_fast_skips_the_rest():
    cases = outcomes(trader("jxtp", "sells_add"), "--fail-fast", "--settle", 2,
                     "--only", "flow-buy,flow-sell,flow-cancel", status=1)
    assert pick(cases, "name", "status") == [
        ("flow-buy", "passed"), ("flow-sell", "failed"), ("flow-cancel", "skipped")]


def test_a_failure_is_told_in_a_traders_words():
    result = certify(trader("fix", "counts_possdup"), "--protocol", "fix", "--settle", 2,
                     "--only", "duplicate-fill")
    assert result.returncode == 1 and result.stdout.endswith("\n0 passed, 1 failed\n")
    for words in ("FAILED  duplicate-fill: ", "the fill was counted again when a duplicate",
                  "30 of o1 filled at 10.01.", "<-- ExecutionReport #3: trade 30 at 10.01",
                  "the position in X: the client believes 90, the truth is 30"):
        assert words in result.stdout


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_the_clients_text_stays_text_in_each_report(tmp_path):
    markup = "<img src=x onerror=alert(1)>]]></svg>&amp;"
    client = tampered(f"""
sys.stderr.buffer.write({markup!r}.encode() + b"\\x1b[2J\\x00\\xff\\r\\x07\\n")
new_id, report = adapter.Trader.new_id, adapter.Trader.report
def marked_id(self, order):
    self.prefix = "<u>&"
    return new_id(self, order)
adapter.Trader.new_id = marked_id
adapter.Trader.report = lambda self: report(self) | (
    {{"positions": {{{markup!r} + "\\x1b[31m\\uffff": "1"}}}} if self.positions else {{}})""")
    result = certify(client, *ONE, "--html", "r.html", "--junit", "r.xml", cwd=tmp_path)
    assert result.returncode == 1 and markup in result.stdout
    assert not re.search(r"[\x00-\x09\x0b-\x1f]", result.stdout + result.stderr)
    page = Page((tmp_path / "r.html").read_text())
    assert "svg" in page.tags and not page.tags & {"img", "u", "script", "link"}
    assert all(name != "src" and (name != "href" or value.startswith("#"))
               for name, value in page.attributes)
    assert page.text.count(markup) >= 2 and "<u>&-1" in page.text
    assert markup in ElementTree.parse(tmp_path / "r.xml").find(".//testcase/failure").text


BROKEN = {
    "never connects": (["sleep", "600"], "never_connected", "JXTP_PORT"),
    "speaks the other protocol": (trader("fix"), "malformed", "malformed"),
    "only connects": ([*PYTHON, "-c", "import os, socket, time; s = socket.create_connection("
                       "('127.0.0.1', int(os.environ['JXTP_PORT']))); time.sleep(600)"],
                      "never_logged_in", "did not log in"),
    "exits at once": (["sh", "-c", "echo no licence >&2; exit 3"], "exited",
                      "status 3 before the case was over; its last words were: no licence"),
    "exits later": (reporting("sys.exit(0)"), "exited", "status 0"),
    "crashes": (reporting("os.kill(os.getpid(), 9)"), "exited", "signal 9"),
    "hangs": (reporting("time.sleep(600)"), "no_report", "it hangs"),
    "floods": (["yes"], "flood", "16 MiB"),
    "floods its errors": (["sh", "-c", "yes >&2"], "flood", "16 MiB"),
    "never ends a line": (["cat", "/dev/zero"], "flood", "without a line end"),
    "floods the exchange": (reporting("[self.link.send('beat') for _ in range(150_000)]"),
                            "flood", "flooded the exchange"),
    "reports a list": (reporting("return {'positions': [], 'orders': {}}"), "broken_report",
                       "positions"),
    "reports a word": (reporting("return {'positions': {'X': 'NaN'}, 'orders': {}}"),
                       "broken_report", "NaN"),
    "reports half": (reporting("return {'positions': {}}"), "broken_report", "orders"),
    "reports no JSON": (reporting("print({'positions': {}, 'orders': {}})"), "broken_report",
                        "{'positions'"),
    "reports its own ids": (tampered("""
report = adapter.Trader.report
adapter.Trader.report = lambda self: report(self) | {"orders": {
    id: {"open": True, "filled": "0"} for id in self.orders}}"""), "order_forgotten", "missing"),
}


@pytest.fixture(scope="module")
def broken_outcomes():
    with ThreadPoolExecutor(6) as pool:
        yield {name: pool.submit(outcomes, client, *ONE, status=1)
               for name, (client, _, _) in BROKEN.items()}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_client_fails_with_the_cause(broken_outcomes, name):
    [outcome] = broken_outcomes[name].result()
    assert outcome["code"] == BROKEN[name][1] and BROKEN[name][2] in outcome["cause"], outcome


@pytest.mark.parametrize("client, words", [
    (["no-such-program"], "no-such-program"), (["/dev/null"], "Permission denied"),
    (["sh", "-c", "no-such-program"], "status 127"), ([], "command is missing")])
def test_a_client_that_cannot_be_run_is_status_2(client, words):
    result = certify(client)
    assert result.returncode == 2 and result.stderr.count(words) >= 1
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize("flags, words", [
    (("--only", "flow-bye"), 'the nearest is "flow-buy"'),
    (("--settle", "soon"), "--settle"),
    (("--fix-version", "FIX.4.9"), "FIX.4.4"),
    (("--dialect", "mine"), "mine"),
    (("--config", "none.toml"), "none.toml"),
    (("--case", "none.jsonl"), "none.jsonl"),
    (("--html", "no/folder/r.html"), "cannot write no/folder/r.html"),
    (("--explore", "5", "--only", "bust"), "--only")])
def test_a_bad_flag_is_refused_before_any_case_runs(tmp_path, flags, words):
    result = certify(["touch", "started"], *flags, cwd=tmp_path)
    assert (result.returncode, list(tmp_path.iterdir())) == (2, []) and words in result.stderr


@pytest.mark.parametrize("step, words", [
    ('{"do": "cancel", "ref": "o2"}', "earlier step's order"),
    (ORDER, "no earlier order"),
    ('{"do": "amend", "ref": "o1", "amount": "-5"}', "the order's sign"),
    ('{"do": "amend", "ref": "o1", "price": "9.001"}', "tick"),
    ('{"desk": "fil", "ref": "o1"}', "fill"),
    ('{"desk": "fill", "ref": "o1", "then": {"action": "dorp"}}', "dorp"),
    ('{"desk": "fill", "ref": "o1", "amonut": 1}', "amonut"),
    ('{"send": "35=1|112=a"}', '"protocol": "fix"'),
    ('{"wait_ms": "${never}"}', "never"),
    ('{"do": ', "")])
def test_a_bad_case_is_refused_by_its_line(tmp_path, step, words):
    (tmp_path / "bad.jsonl").write_text(f"# a comment\n{ORDER}\n{step}\n")
    result = certify(["true"], "--case", "bad.jsonl", cwd=tmp_path)
    assert result.returncode == 2 and "bad.jsonl:3" in result.stderr and words in result.stderr


# It ignores all that it can, and has a child that leaves its session and is orphaned.
STUBBORN = """
import signal
for each in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
    signal.signal(each, signal.SIG_IGN)
orphan = subprocess.check_output("setsid sleep 600 >/dev/null 2>&1 & echo $!", shell=True)
with open("pids", "a") as file:
    file.write(f"{os.getpid()} {int(orphan)}\\n")
adapter.Link.stop = lambda self: time.sleep(600)"""


def pids_in(folder):
    return (folder / "pids").read_text().split() if (folder / "pids").exists() else []


def test_no_process_outlives_its_case(tmp_path):
    outcomes(tampered(STUBBORN), "--only", "flow-buy,flow-sell", status=0, cwd=tmp_path)
    assert [is_running(pid) for pid in pids_in(tmp_path)] == [False] * 4


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_or_file_outlives_an_interrupted_run(tmp_path, sent):
    (tmp_path / "tmp").mkdir()
    (tmp_path / "long.jsonl").write_text(
        "".join(f'{{"case": "c{n}"}}\n{{"wait_ms": 500000}}\n' for n in range(3)))
    with subprocess.Popen(command_line(tampered(STUBBORN), "--case", "long.jsonl"), cwd=tmp_path,
                          env=environment(TMPDIR=str(tmp_path / "tmp")), start_new_session=True,
                          stdout=subprocess.DEVNULL) as process:
        eventually(lambda: len(pids_in(tmp_path)) == 6)
        os.killpg(process.pid, sent)
        assert process.wait(PATIENCE) == -sent

    def is_clean():
        return not any(map(is_running, pids_in(tmp_path))) and not os.listdir(tmp_path / "tmp")
    assert eventually(is_clean) if sent == signal.SIGKILL else is_clean()
