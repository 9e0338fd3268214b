"""What each job costs at one size and at ten times that, and how long a bystander waits meanwhile.

Arguments are parts of the names of the jobs to run. The status is 1 if any job is marked."""
import resource
import signal
import sys
import tempfile
import time
from contextlib import closing, contextmanager, nullcontext
from multiprocessing import get_context
from pathlib import Path

import growth_markets  # noqa: F401, for its jobs
import growth_money  # noqa: F401
import growth_readers  # noqa: F401
import growth_trading  # noqa: F401
from growth_stage import JOBS, Stage, order, read_until

MAX_RATIO, MAX_WAIT_MS = 15, 100
LEAST_MS = 2  # a smaller cost is mostly the bystander's and noise, and counts as this in a ratio
MAX_SECONDS = 40


@contextmanager
def bystander(stage, figures):
    """Orders from a process of its own, so that the job takes no turns from it."""
    client, processes = stage.jxtp("bob"), get_context("fork")
    ours, theirs = processes.Pipe()

    def busy_ms():
        pid = stage.server.process.pid
        return int(Path(f"/proc/{pid}/task/{pid}/schedstat").read_text().split()[0]) / 1e6

    def wait_ms():
        """Also the main thread's work meanwhile, which tells a stall from a crowded machine."""
        asked, busy = time.perf_counter(), busy_ms()
        client.write(order(client, 1, "1", instrument="BTC/EUR"))
        read_until(client.socket, b'"for":%d,' % (client.seq - 1))
        return 1000 * (time.perf_counter() - asked), busy_ms() - busy

    def keep_ordering():
        for other in stage.server.clients:  # or the job could not close them
            if other is not client:
                getattr(other, "shutdown", other.close)()
        theirs.send(wait_ms())
        waits = [wait_ms()]
        while not theirs.poll(0.005):
            waits.append(wait_ms())
        theirs.send([max(column) for column in zip(*waits)])

    (process := processes.Process(target=keep_ordering)).start()
    try:
        ours.recv()
        yield
        ours.send("stop")
        figures["wait"], figures["busy"] = ours.recv()
    finally:
        process.kill(), process.join()


def give_up(*_):
    raise TimeoutError(f"it has not ended after {MAX_SECONDS} s")


def measure(job, size):
    figures = {}
    signal.alarm(MAX_SECONDS)
    with tempfile.TemporaryDirectory() as folder, closing(Stage(Path(folder))) as stage:
        next(steps := job(stage, size))
        with bystander(stage, figures) if stage.server else nullcontext():
            before = stage.seconds()
            next(steps, None)
            figures["cost"] = 1000 * (stage.seconds() - before)
        if stage.server:
            figures["peak"] = stage.peak_megabytes()
    signal.alarm(0)
    return figures


def report(name, job):
    """Returns whether the job is within the bounds."""
    print(f"{name:28}{job.size:>8}", end="", flush=True)
    try:
        small, large = measure(job, job.size), measure(job, 10 * job.size)
    except (AssertionError, OSError, EOFError) as error:
        print(f"  ! {type(error).__name__}: {str(error)[:300]}", flush=True)
        return False
    ratio = large["cost"] / max(small["cost"], LEAST_MS)
    wait = max(small.get("wait", 0), large.get("wait", 0))
    marks = [mark for mark, is_due in (("! ratio", ratio > MAX_RATIO), (
        "! wait", wait > MAX_WAIT_MS and not job.is_one_step)) if is_due]
    cells = "".join(f"{figure:9.0f}" if figure else " " * 9
                    for figure in (wait, large.get("busy"), large.get("peak")))
    print(f"{small['cost']:9.1f}{large['cost']:10.1f}{ratio:7.1f}{cells}  "
          f"{' '.join(['one step'] * job.is_one_step + marks)}".rstrip(), flush=True)
    return not marks


def main(parts):
    if unknown := [part for part in parts if not any(part in name for name in JOBS)]:
        sys.exit(f"No job's name has {unknown[0]!r} in it. They are: {' '.join(JOBS)}")
    signal.signal(signal.SIGALRM, give_up)
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    print(f"{'job':28}{'size':>8}{'CPU ms':>9}{'at 10x':>10}{'ratio':>7}{'wait ms':>9}"
          f"{'busy ms':>9}{'peak MB':>9}")
    marked = [name for name, job in JOBS.items()
              if any(part in name for part in parts or [""]) and not report(name, job)]
    if marked:
        sys.exit(f"Past a ratio of {MAX_RATIO} or a wait of {MAX_WAIT_MS} ms: {' '.join(marked)}")


if __name__ == "__main__":
    main(sys.argv[1:])
