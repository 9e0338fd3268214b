"""The pytest plugin: the `exchange` fixture, its marker, and a report for each failed test."""
from __future__ import annotations

import os
import re
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from .errors import StartError
from .exchange import Exchange, PrivateExchange, flag_value
from .report import describe

Hook = Callable[[pytest.Item], Generator[None, Any, None]]

START_TIME = "2024-03-01T09:30:00Z"


def pytest_addoption(parser: pytest.Parser) -> None:
    about = "the jxtp binary; by default JXTP_BINARY, the ini key jxtp_binary, or jxtp on the PATH"
    parser.getgroup("jxtp").addoption("--jxtp-binary", metavar="FILE", help=about)
    parser.addini("jxtp_binary", "the jxtp binary, relative to this file")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "jxtp(*flags, config=FILE, settings=TOML, **flags): this test's exchange")


@pytest.fixture
def exchange(request: pytest.FixtureRequest) -> Iterator[Exchange]:
    """An exchange for this test alone, whose clock stands still until the test moves it."""
    flags: list[str] = []
    options: dict[str, Any] = {"binary": _binary(request.config)}
    for marker in reversed(list(request.node.iter_markers("jxtp"))):  # the nearest comes last
        flags += map(str, marker.args)
        options.update(marker.kwargs)
    if options.get("config"):
        options["config"] = request.path.parent / options["config"]
    try:
        started = PrivateExchange(*flags, **_clock_defaults(flags, options) | options)
    except StartError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
    with started:
        yield started


def _binary(config: pytest.Config) -> Path | str | None:
    if given := config.getoption("jxtp_binary"):
        return config.invocation_params.dir / str(given) if os.sep in given else str(given)
    if not os.environ.get("JXTP_BINARY") and (given := config.getini("jxtp_binary")):
        return (config.inipath.parent if config.inipath else config.rootpath) / str(given)
    return None


def _clock_defaults(flags: list[str], options: dict[str, Any]) -> dict[str, Any]:
    """A flag beats the settings, so there is none for what the test has chosen itself."""
    settings = options.get("settings") or ""
    if (file := options.get("config") or flag_value(flags, "config")) and os.path.isfile(file):
        settings = Path(file).read_text(encoding="utf-8", errors="replace")

    def is_chosen(*keys: str) -> bool:
        return any(key in options or flag_value(flags, key.replace("_", "-")) is not None
                   or re.search(rf"^[^#\n]*\b{key}\s*=", settings, re.MULTILINE) for key in keys)

    return {"clock": None if is_chosen("clock", "speed") else "manual",
            "start_time": None if is_chosen("start_time") else START_TIME}


_around: Callable[[Hook], Hook] = pytest.hookimpl(hookwrapper=True)  # pluggy 1.0 has no types


@_around
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if report.failed and report.when != "teardown":
        for name, value in (getattr(item, "funcargs", None) or {}).items():
            if isinstance(value, Exchange):
                report.sections.append((f"jxtp {name}", describe(value)))
