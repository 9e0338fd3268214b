"""What the tests of the Python package share."""
import subprocess
import sys

import pytest

from harness import BINARY, MANUAL, PATIENCE, SEED, environment
from jxtp import PrivateExchange


def private(*flags, **options):
    print(f"JXTP_TEST_SEED={SEED}")
    clock = () if "clock" in options else MANUAL
    return PrivateExchange(*clock, *flags, binary=BINARY, seed=SEED, timeout=PATIENCE, **options)


def pytest_command(*arguments):
    return [sys.executable, "-B", "-m", "pytest", "-p", "jxtp.plugin", *map(str, arguments)]


def run_pytest(folder, source, *arguments, **variables):
    """What it prints for a file of tests, with the plugin taken from the checkout."""
    (folder / "test_it.py").write_text(source)
    result = subprocess.run(
        pytest_command(*arguments), cwd=folder, capture_output=True, text=True, timeout=PATIENCE,
        env=environment(**{"JXTP_BINARY": BINARY} | variables))
    return result.stdout + result.stderr


def times_out(receive, *arguments, **options):
    """The error's text."""
    with pytest.raises(TimeoutError) as caught:
        receive(*arguments, **options)
    return str(caught.value)
