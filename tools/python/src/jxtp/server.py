"""The process of `jxtp serve`: finding the binary, starting it, and making sure that it ends."""
from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from .errors import StartError
from .link import readable

Self = TypeVar("Self", bound="Server")

# The pipe closes however this process ends, even by SIGKILL, and the server then follows it.
WATCHDOG = 'read -r _; kill "$0" 2>/dev/null'


def find_binary(given: str | Path | None = None) -> str:
    """The one that is given, or else JXTP_BINARY, or else `jxtp` on the PATH."""
    variable = os.environ.get("JXTP_BINARY")
    name = os.fspath(given or variable or "jxtp")
    if found := shutil.which(name):
        return os.path.abspath(found)
    if given or variable:
        source = "the jxtp binary" if given else "JXTP_BINARY"
        raise StartError(f"{source} is given as {name}, which is no executable file")
    raise StartError("jxtp is not on the PATH; install it, or name the binary with JXTP_BINARY, "
                     "pytest's --jxtp-binary or the ini key jxtp_binary")


class Server:
    """It listens on free ports. Its ready file and its log go to `folder`."""

    _watchdog: subprocess.Popen[bytes] | None = None

    def __init__(self, folder: Path, flags: Iterable[object] = (),
                 binary: str | Path | None = None, **popen: Any) -> None:
        self.folder = folder = folder.absolute()
        command = [find_binary(binary), "serve", "--any-port", "--ready-file",
                   str(folder / "ready.json"), *map(str, flags)]
        (folder / "ready.json").unlink(missing_ok=True)
        if "stderr" in popen:
            self.process = _spawn(command, **popen)
        else:
            with (folder / "jxtp.log").open("wb") as log:  # a pipe that nobody reads would fill up
                self.process = _spawn(command, stderr=log, **popen)
        self._watchdog = subprocess.Popen(
            ["/bin/sh", "-c", WATCHDOG, str(self.process.pid)], stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True)

    def await_start(self: Self, timeout: float = 60) -> Self:
        output: Any = self.process.stdout
        try:
            # The welcome is printed, all at once, after the ready file is written.
            if not readable([output], time.monotonic() + timeout):
                raise StartError(f"jxtp has not started within {timeout:g} seconds\n"
                                 f"{self.read_log()}".strip())
            self.welcome: str = output.read1().decode(errors="replace")
            if not (self.folder / "ready.json").exists():
                status = self.process.wait(timeout)
                raise StartError(f"jxtp has not started; it ended with status {status}\n"
                                 f"{self.read_log()}{self.welcome}".strip())
        except BaseException:
            self.stop(signal.SIGKILL)
            raise
        self.ready: dict[str, int] = json.loads((self.folder / "ready.json").read_text())
        return self

    def read_log(self) -> str:
        """All that it has logged so far."""
        log = self.folder / "jxtp.log"  # there is none if the caller has given its own `stderr`
        return log.read_text(errors="replace") if log.exists() else ""

    def stop(self, how: int = signal.SIGTERM, timeout: float = 60) -> int:
        """Returns the exit status. A server that outstays the timeout is killed."""
        try:
            self.process.send_signal(how)
            self.process.wait(timeout)
        except subprocess.TimeoutExpired:
            pass
        finally:
            for process in filter(None, (self._watchdog, self.process)):
                with process:  # closes its pipes, and waits
                    process.kill()
        return self.process.returncode


def _spawn(command: list[str], **popen: Any) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, **popen)
    except OSError as error:
        raise StartError(f"cannot run {command[0]}: {error}") from None
