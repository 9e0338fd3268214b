"""The Python package as pip installs it, and its pytest plugin."""
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from certifying import is_running
from harness import BINARY, PACKAGE, PATIENCE, ROOT, environment, eventually
from packaged import private, pytest_command, run_pytest
import jxtp

PROJECT = PACKAGE.parent
OFFLINE = ("--no-index", "--no-cache-dir", "--disable-pip-version-check")
PASSING = "def test_it(exchange):\n    assert exchange.info()\n"


def examples_in(*pages):
    return "\n\n".join(block for page in pages
                       for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))


def output_of(*command, cwd):
    """Without the checkout on Python's path."""
    variables = environment(PYTHONPATH="", PYTHONDONTWRITEBYTECODE="1", JXTP_BINARY=BINARY)
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True,
                            env=variables, timeout=PATIENCE)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def files_in(folder):
    return {path for path in folder.rglob("*") if "__pycache__" not in path.parts}


@pytest.mark.parametrize("source", ["folder", "wheel", "git", "sdist", "editable"])
def test_it_installs_into_a_fresh_environment_where_the_readmes_test_passes(tmp_path, source):
    before, python = files_in(PROJECT), tmp_path / "venv/bin/python"
    # pip and pytest are the system's, so that nothing is downloaded.
    output_of(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv",
              cwd=tmp_path)
    wanted = ["--editable", PROJECT] if source == "editable" else [PROJECT]
    if source == "wheel":
        output_of(python, "-m", "pip", "wheel", *OFFLINE, PROJECT, cwd=tmp_path)
        wanted = [f"jxtp-{jxtp.__version__}-py3-none-any.whl"]
    elif source == "sdist":
        build = f"import build_backend; print(build_backend.build_sdist({str(tmp_path)!r}))"
        wanted = output_of(python, "-B", "-c", build, cwd=PROJECT).split()
    elif source == "git":
        clone = shutil.copytree(PROJECT, tmp_path / "clone/tools/python").parents[1]
        git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.com",
               "-c", "commit.gpgsign=false")
        for words in (["init"], ["add", "."], ["commit", "-m", "Add the package"]):
            output_of(*git, *words, cwd=clone)
        wanted = [f"git+{clone.as_uri()}#subdirectory=tools/python"]
    output_of(python, "-m", "pip", "install", *OFFLINE, *wanted, cwd=tmp_path)

    (tmp_path / "test_readme.py").write_text(examples_in(ROOT / "README.md", PROJECT / "README.md"))
    assert "2 passed" in output_of(python, "-m", "pytest", "test_readme.py", cwd=tmp_path)
    place, needs, imports_pytest = output_of(python, "-c", """
import importlib.metadata, sys, jxtp, jxtp.certify, jxtp_client
print(jxtp.__file__, importlib.metadata.requires("jxtp"), "pytest" in sys.modules, sep="\\n")
""", cwd=tmp_path).splitlines()
    assert Path(place).is_relative_to(PACKAGE.resolve() if source == "editable" else tmp_path)
    assert Path(place).with_name("py.typed").exists()
    assert (needs, imports_pytest) == ("None", "False")
    assert files_in(PROJECT) == before


def test_its_version_is_the_projects():
    cmake = (ROOT / "CMakeLists.txt").read_text()
    assert jxtp.__version__ == re.search(r"project\(jxtp VERSION (\S+)", cmake)[1]


def test_the_manuals_examples_pass(tmp_path):
    source = examples_in(ROOT / "docs/python.md", ROOT / "docs/testing.md")
    assert f"= {source.count('def test_')} passed in" in run_pytest(tmp_path, source)


def test_tests_that_were_written_for_the_first_releases_example_pass(tmp_path):
    assert "= 3 passed in" in run_pytest(tmp_path, '''
from decimal import Decimal
import pytest
from jxtp_client import Client, Exchange

def test_calls(exchange: Exchange):
    assert exchange.call("GET", "/api/clock")["time"] == 1709285400000
    exchange.call("POST", "/api/rules", {"then": {"action": "reject"}, "times": 1})
    client = exchange.connect()
    order = dict(instrument="BTC/USD", amount=Decimal("0.1"), mode="IOC")
    assert client.ask("order", **order)["value"] == "REJECTED"
    assert client.ask("order", **order)["type"] == "trade"
    assert client.ask("request", what="/portfolio")["rows"][0]["amount"] == Decimal("0.1")
    assert client.receive("position")["amount"] == Decimal("0.1")
    assert exchange.call("DELETE", "/api/rules") is None

def test_errors(exchange):
    with pytest.raises(ValueError, match="NOPE"):
        exchange.call("POST", "/api/halt", {"instrument": "NOPE"})
    with pytest.raises(PermissionError, match="cannot log in as demo"):
        exchange.connect("demo", "wrong")
    client = Client("demo", port=exchange.ports["jxtp"])
    client.timeout = 0.01
    with pytest.raises(TimeoutError):
        client.receive()

def test_an_exchange_of_its_own(tmp_path):
    exchange = Exchange(tmp_path, "--clock", "manual")
    assert exchange.connect(None).ask("request", what="/account")["code"] == 5
    exchange.stop()
''')


def test_markers_give_a_test_its_settings(tmp_path):
    (tmp_path / "own.toml").write_text('start_time = "2020-01-01T00:00:00Z"\n'
                                       '[[instrument]]\nsymbol = "FILE"\ntick = "1"\n')
    assert "= 5 passed in" in run_pytest(tmp_path, '''
import pytest, jxtp
pytestmark = pytest.mark.jxtp(api_token="of-the-module", max_rules=1)

@pytest.mark.jxtp(config="own.toml")
def test_a_file(exchange):
    assert [each["symbol"] for each in exchange.instruments()] == ["FILE"]
    assert (exchange.clock()["time"], exchange.clock()["mode"]) == (1577836800000, "manual")

@pytest.mark.jxtp(settings='clock = "real"')
def test_text(exchange):
    assert (exchange.instruments(), exchange.clock()["mode"]) == ([], "real")

@pytest.mark.jxtp("--clock", "real", "--speed=2", nano=True)
def test_flags(exchange):
    assert exchange.clock()["speed"] == 2 and "nano" in exchange.connect().hello

@pytest.mark.jxtp(max_rules=2)
def test_the_nearest_wins(exchange):
    assert [exchange.add_rule("hold")["id"] for _ in range(2)] == [1, 2]

def test_the_token(exchange):
    assert exchange.stream().hello["data"]["mode"] == "manual"
    stranger = jxtp.Api(port=exchange.ports["http"])
    for call in stranger.clock, stranger.stream:
        with pytest.raises(jxtp.ApiError) as refusal:
            call()
        assert refusal.value.status == 401
''', "--strict-markers")


def test_a_failed_test_shows_the_last_messages_and_the_findings(tmp_path):
    shown = run_pytest(tmp_path, r'''
def test_it(exchange):
    client = exchange.connect()
    client.subscribe("AAPL")
    for number in range(15):
        client.order("AAPL", 1, 1, id=f"order-{number}")
    exchange.add_rule("reject", times=1)
    exchange.connect_fix("demo2").order("f", "AAPL", 1, fields={58: "\x1b[2J\u202e\n"})
    assert client.order("AAPL", 1, "1.001")["value"] == "ACCEPTED"

def test_that_passes(exchange):
    assert exchange.connect()
''', "-rA")
    assert "1 failed, 1 passed" in shown and shown.count("- jxtp exchange -") == 1
    section = shown.partition("- jxtp exchange -")[2]
    assert "order-14" in section and "order-0" not in section and '"quote"' not in section
    assert re.search(r"#2 demo2 > \[rule 1: reject\] 8=FIX.4.4\|.*\|58=.*\[2J", section)
    assert "\\u202e" in section and not re.search("[\x00-\x09\x0b-\x1f\u202e]", section)
    assert re.search(r"#1 demo error off_grid: .*1\.001", section)


def test_a_failed_test_tells_of_a_server_that_has_died(tmp_path):
    shown = run_pytest(tmp_path, """
def test_it(exchange):
    exchange.server.process.kill()
    exchange.server.process.wait()
    exchange.connect()
""")
    assert "= 1 failed in" in shown and "The server has ended with status -9." in shown


def test_a_fixture_of_ones_own_can_attach_to_a_running_server(tmp_path):
    with private(api_token="a-token") as running:
        shown = run_pytest(tmp_path, f"""
import pytest, jxtp

@pytest.fixture
def shared():
    with jxtp.Exchange(ports={running.ports}, api_token="a-token") as attached:
        yield attached

def test_it(shared):
    assert shared.connect().order("AAPL", 7)["amount"] == 8
""")
        assert '"amount":7' in shown.partition("- jxtp shared -")[2]
        assert running.positions(account="demo")[0]["amount"] == 7


def test_the_binary_comes_from_the_option_the_variable_the_ini_file_or_the_path(tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/jxtp").symlink_to(Path(BINARY).absolute())
    nowhere = {"JXTP_BINARY": "", "PATH": str(tmp_path)}
    assert "jxtp is not on the PATH; install it" in run_pytest(tmp_path, PASSING, **nowhere)
    assert "1 passed" in run_pytest(tmp_path, PASSING, JXTP_BINARY="", PATH=str(tmp_path / "bin"))
    (tmp_path / "pytest.ini").write_text("[pytest]\njxtp_binary = bin/jxtp\n")
    assert "1 passed" in run_pytest(tmp_path, PASSING, **nowhere)
    assert "JXTP_BINARY is given as typo," in run_pytest(tmp_path, PASSING, JXTP_BINARY="typo")
    assert "1 passed" in run_pytest(tmp_path, PASSING, "--jxtp-binary=bin/jxtp", JXTP_BINARY="typo")


def test_a_server_that_does_not_start_gives_its_own_message(tmp_path):
    marked = "import pytest\n@pytest.mark.jxtp(settings='sede = 1')\n" + PASSING
    shown = run_pytest(tmp_path, marked)
    assert "= 1 error in" in shown and "jxtp has not started" in shown and "sede" in shown
    assert "exchange.py" not in shown


def test_a_server_that_hangs_at_its_start_is_killed(tmp_path):
    (script := tmp_path / "hangs").write_text("#!/bin/sh\nexec sleep 600\n")
    script.chmod(0o755)
    server = jxtp.server.Server(tmp_path, binary=script)
    with pytest.raises(jxtp.StartError, match="has not started within 0.1 seconds"):
        server.await_start(0.1)
    assert server.process.returncode == -signal.SIGKILL


def test_a_private_exchange_leaves_no_process_file_or_descriptor():
    def belongings():
        children = Path(f"/proc/self/task/{os.getpid()}/children").read_text()
        return os.listdir("/proc/self/fd"), children

    before = belongings()
    with private() as exchange:
        exchange.connect_fix(), exchange.stream(), list(exchange.run(exchange.connect(), ms=1))
    assert exchange.server.process.returncode == 0 and not exchange.server.folder.exists()
    with pytest.raises(jxtp.StartError, match="--no-such-flag"):
        private("--no-such-flag")
    eventually(lambda: belongings() == before)


def test_the_server_ends_when_pytest_is_killed(tmp_path):
    (tmp_path / "test_it.py").write_text("""
import os, pathlib
def test_it(exchange):
    pathlib.Path("pid").write_text(str(exchange.server.process.pid))
    os.kill(os.getpid(), 9)
""")
    result = subprocess.run(pytest_command(), cwd=tmp_path, capture_output=True, timeout=PATIENCE,
                            env=environment(JXTP_BINARY=BINARY, TMPDIR=str(tmp_path)))
    assert result.returncode == -signal.SIGKILL
    eventually(lambda: not is_running((tmp_path / "pid").read_text()))


def test_an_adapter_that_is_run_by_hand_says_how_to_run_it():
    result = subprocess.run([sys.executable, "-B", ROOT / "examples/certify/jxtp/adapter.py"],
                            env=environment(), capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 1 and result.stderr.startswith("JXTP_PORT is not set. Run: jxtp")
