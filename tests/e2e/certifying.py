"""Runs `jxtp certify` on the test traders, the examples, and clients that are a few lines long."""
import json
import os
import subprocess
import sys
from pathlib import Path

from harness import BINARY, ROOT, environment

TRADERS = ROOT / "tests/e2e/traders"
PYTHON = [sys.executable, "-B", "-S"]
EXAMPLES = {
    "jxtp": [*PYTHON, ROOT / "examples/certify/jxtp/adapter.py"],
    "fix": [os.environ.get("JXTP_TEST_QUICKFIX_TRADER", ROOT / "build/quickfix/quickfix_trader")]}


def trader(protocol, *switches):
    return [*PYTHON, TRADERS / f"{protocol}_trader.py", *switches]


def tampered(code):
    """The correct JXTP trader, after `code` has had its way with the module `adapter`."""
    return [*PYTHON, "-c", f"""
import os, subprocess, sys, time
sys.path.insert(0, {str(TRADERS)!r})
import adapter, jxtp_trader
{code}
adapter.main(jxtp_trader.JxtpTrader, {{}}, {{}})"""]


def command_line(client, *flags):
    return [BINARY, "certify", *map(str, flags), "--", *map(str, client)]


def certify(client, *flags, cwd=None):
    return subprocess.run(command_line(client, *flags), cwd=cwd, env=environment(), timeout=400,
                          capture_output=True, encoding="utf-8")


def outcomes(client, *flags, status, cwd=None):
    result = certify(client, "--json", *flags, cwd=cwd)
    cases = json.loads(result.stdout)["cases"]
    assert result.returncode == status, [each for each in cases if each["status"] != "passed"]
    return cases


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
