"""What a job of bench_growth.py works with: a folder, a server, and clients that only skim."""
import http.client
import json
import os
import resource
import signal
import subprocess
import time
from contextlib import closing
from itertools import islice

from fix import logged_on
from harness import BINARY, MANUAL, PATIENCE, PLAIN, Server, environment

JOBS = {}
MAX_MEMORY = 4 << 30  # so that a job that has gone wrong ends, and not the machine


def job(size, is_one_step=False):
    """A job prepares, yields, and then does what is measured. `size` is the smaller of the two.
    Everybody waits for one step, as docs/operations.md says."""
    def add(function):
        function.size, function.is_one_step = size, is_one_step
        JOBS[function.__name__] = function
        return function
    return add


def each(text, count):
    return "".join(text.replace("#", str(n)) for n in range(count))


def instruments(count, more=""):
    return each('[[instrument]]\nsymbol = "S#"\ntick = "0.01"\n' + more, count)


def accounts(count, more=""):
    return each('[[account]]\nname = "a#"\nsecret = "a#\'s secret"\n' + more, count)


def read_until(link, mark):
    pieces, tail = [], b""
    while mark not in tail:
        pieces.append(link.recv(1 << 20))
        assert pieces[-1], "the server has closed the connection"
        tail = tail[-len(mark):] + pieces[-1]
    return b"".join(pieces)


def converse(client, messages):
    """Sends a JXTP or FIX client's messages, and returns all that comes, unparsed."""
    messages, answers = iter(messages), []
    while True:
        batch = list(islice(messages, 10_000))
        if hasattr(client, "sender"):
            end, mark = client.encode("1", "112=END"), b"112=END"
        else:
            end, mark = client.encode("request", what="/END"), b"/END"
        client.socket.sendall(b"".join(batch) + end)
        answers.append(read_until(client.socket, mark))
        if len(batch) < 10_000:
            return b"".join(answers)


def order(client, amount, price, mode="GTC", instrument="X", **fields):
    return client.encode("order", instrument=instrument, amount=amount, price=price, mode=mode,
                         **fields)


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))


class Stage:
    def __init__(self, folder):
        self.folder, self.server, self.commands = folder, None, []
        self.command_seconds = 0

    def serve(self, config="", *arguments):
        self.server = Server(self.folder, PLAIN + config, [*MANUAL, *map(str, arguments)],
                             preexec_fn=limit_memory)
        return self.server.await_start()

    def jxtp(self, account="alice"):
        return self.server.connect(account)

    def fix(self, account="alice"):
        return logged_on(self.server, account)

    def http(self, method, route, body=None, status=200, media="json"):
        text = body if isinstance(body, (bytes, type(None))) else json.dumps(body).encode()
        port = self.server.ready["http"]
        with closing(http.client.HTTPConnection("127.0.0.1", port, PATIENCE)) as link:
            link.request(method, f"/api/{route}", text, {"Content-Type": f"application/{media}"})
            response = link.getresponse()
            reply = response.read()
        assert response.status == status, reply[:300]
        return reply

    def prepare(self, client, messages):
        """Converses, and then waits until the server has written it all."""
        answers = converse(client, messages)
        self.http("GET", "trades?limit=1")
        before = 0
        while (now := self.seconds()) > before + 0.002:
            before = now
            time.sleep(0.02)
        return answers

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def run(self, *arguments, status=0):
        """Runs a command of the binary's, and returns all that it has printed."""
        with open(self.folder / "output", "wb") as output:
            self.commands.append(command := subprocess.Popen(
                [BINARY, *arguments], cwd=self.folder, env=environment(), stdout=output,
                stderr=output, stdin=subprocess.DEVNULL, preexec_fn=limit_memory))
        _, ending, usage = os.wait4(command.pid, 0)
        command.returncode = os.waitstatus_to_exitcode(ending)
        self.command_seconds += usage.ru_utime + usage.ru_stime
        printed = (self.folder / "output").read_bytes()
        assert command.returncode == status, printed[-300:]
        return printed

    def seconds(self):
        """The processor time of the server and the commands so far."""
        if self.server is None:
            return self.command_seconds
        clock = ~self.server.process.pid << 3 | 2  # as clock_getcpuclockid() makes it
        return self.command_seconds + time.clock_gettime(clock)

    def peak_megabytes(self):
        with open(f"/proc/{self.server.process.pid}/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024

    def close(self):
        for command in self.commands:
            command.kill(), command.wait()
        if self.server:
            self.server.stop(signal.SIGKILL)
            for client in self.server.clients:
                client.close()
