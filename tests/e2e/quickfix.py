"""Runs a stock QuickFIX initiator, and fails if it rejects a message."""
import os
import re
import select
import subprocess
from contextlib import contextmanager

from fix import Message, fields
from harness import PATIENCE, ROOT

PEER = os.environ.get("JXTP_TEST_QUICKFIX", str(ROOT / "build/tests/quickfix_peer"))


class QuickFix:
    def __init__(self, process):
        self.process = process

    def read(self):
        assert select.select([self.process.stdout], [], [], PATIENCE)[0]
        line = self.process.stdout.readline().strip()
        assert line and not line.startswith(b"REJECTED"), line
        return line

    def take(self, count):
        return [Message(self.read()) for _ in range(count)]

    def react(self, *texts):
        """For one that `reacts`: what it sends from the callback in which it waits."""
        self.process.stdin.write(b"".join(fields(text) + b"\n" for text in texts) + b"\n")

    def ask(self, count, text):
        self.process.stdin.write(fields(text) + b"\n")
        return self.take(count)


@contextmanager
def quickfix(folder, server, settings, account="demo", reacts=False):
    """It starts from the example client's settings."""
    documented = (ROOT / "examples/quickfix-client.cfg").read_text()
    (folder / f"{account}.cfg").write_text(
        re.sub(r"BeginString=.*\n|UseDataDictionary=.*\n", "", documented)
        .replace("SenderCompID=demo", f"SenderCompID={account}")
        .replace("9878", str(server.ready["fix"])) + settings)
    with subprocess.Popen([PEER, f"{account}.cfg", *["react"] * reacts], cwd=folder, bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            peer = QuickFix(process)
            assert peer.read() == b"LOGON"
            yield peer
        finally:
            process.kill()
