"""The C++ libraries, the examples, and what `cmake --install` gives."""
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import BINARY, PATIENCE, ROOT, environment, make_certificate

BUILD = Path(BINARY).parent

LIST_FAULTS = ("duplicate", "reorder", "drop")
LIVE = "\n".join(
    [f'[[instrument]]\nsymbol = "{symbol}"\ntick = "0.01"\nlot = "0.1"'
     for symbol in ("X", "GARBLE", "DISCONNECT")]
    + [f'[[account]]\nname = "{name}"\nsecret = "{name}"'
       for name in ("blocking", "coroutines", "faulty", *LIST_FAULTS)]
    + [f'[[rule]]\nwhen = {{ account = "{action}", type = "request" }}\n'
       f'then = {{ action = "{action}" }}' for action in LIST_FAULTS]
    + [f'[[rule]]\nwhen = {{ instrument = "{action.upper()}" }}\nthen = {{ action = "{action}" }}'
       for action in ("garble", "disconnect")])


def output_of(*command, cwd=None, **variables):
    result = subprocess.run(list(map(str, command)), cwd=cwd, env=environment(**variables),
                            capture_output=True, text=True, timeout=10 * PATIENCE)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize("uses_tls", [False, True])
def test_the_cpp_client_against_a_real_server(start, tmp_path, uses_tls):
    server = start(LIVE, *make_certificate(tmp_path, "own") if uses_tls else ())
    assert "All tests passed" in output_of(
        BUILD / "tests/unit_tests", "[live]", JXTP_TEST_PORT=str(server.port),
        JXTP_TEST_AUTHORITY=str(tmp_path / "own.pem") if uses_tls else "")


def test_the_cpp_and_node_examples_trade(demo):
    bought, held = output_of(BUILD / "examples/trade", demo.port).splitlines()
    assert (bought, held) == (f"bought 1000 at {demo.get('trades')[0]['price']}", "EUR/USD: 1000")
    url = f"ws://127.0.0.1:{demo.ready['http']}/jxtp"
    assert output_of("node", ROOT / "examples/node/trade.mjs", url).endswith("EUR/USD: 2000\n")
    assert output_of(BUILD / "examples/coroutines", demo.port).startswith("ACCEPTED at 1.")
    assert output_of(BUILD / "examples/match") == "taker: 3 at 10.01\nmaker: -3 at 10.01\n"
    assert demo.get("findings", severity="all") == []


def test_the_python_examples_tests_pass_wherever_they_are_copied(tmp_path):
    shutil.copytree(ROOT / "examples/python", tmp_path / "copy")
    assert "4 passed" in output_of(sys.executable, "-m", "pytest", "-p", "jxtp.plugin",
                                   cwd=tmp_path / "copy", JXTP_BINARY=BINARY)


def test_an_installation_has_all_its_parts_and_can_be_moved(tmp_path):
    output_of("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    assert sorted(path.name for path in (prefix / "include/jxtp").iterdir()) == [
        "async_client.hpp", "client.hpp", "matching.hpp"]
    for part in ("share/man/man1/jxtp.1", "share/bash-completion/completions/jxtp",
                 "share/jxtp/proto/session.proto", "lib/systemd/system/jxtp.service"):
        assert (prefix / part).stat().st_size > 0
    assert not list(prefix.rglob("node_modules"))
    assert output_of(prefix / "bin/jxtp", "--version").startswith("jxtp 0.")
    output_of(prefix / "bin/jxtp", "check", prefix / "share/jxtp/examples/scenarios", cwd=tmp_path)

    # A sanitized library links only into a sanitized program.
    [command] = [entry["command"].split() for entry in json.loads(
        (BUILD / "compile_commands.json").read_text()) if entry["file"].endswith("/match.cpp")]
    flags = " ".join(word for word in command if word.startswith("-fsanitize="))
    output_of("cmake", "-S", prefix / "share/jxtp/examples/cpp", "-B", tmp_path / "user",
              f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_COMPILER={command[0]}",
              f"-DCMAKE_CXX_FLAGS={flags}")
    output_of("cmake", "--build", tmp_path / "user", "--target", "trade", "match")
    assert "taker: 3" in output_of(tmp_path / "user/match")


@pytest.mark.parametrize("line, words", [
    ("jxtp c", "certify client check convert completion"),
    ("jxtp serve --any", "--any-port --any-instrument"),
    ("jxtp serve --sync ", "normal full"), ("jxtp serve --clock = m", "manual"),
    ("jxtp export t", "trades"), ("jxtp serve --config ", ""), ("jxtp check ", "")])
def test_bash_completes_commands_flags_and_choices(line, words):
    script = ('source <("$0" completion bash); COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _jxtp;'
              'echo "${COMPREPLY[@]}"')
    offered = output_of("bash", "-c", script, BINARY, *line.split(" "))
    assert sorted(offered.split()) == sorted(words.split())


def test_the_man_page_has_every_flag():
    page = output_of(BINARY, "manual").replace("\\-", "-")
    for command in ("serve", "client", "proxy"):
        section = page.split(f".SS jxtp {command}\n")[1].split("\n.SS")[0]
        flags = {line.split()[0].split(",")[-1]
                 for line in output_of(BINARY, command, "--help").splitlines()
                 if line.startswith("  -")} - {"--help"}
        assert flags and [flag for flag in flags if flag not in section] == []
