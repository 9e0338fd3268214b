"""What the tests of recordings, playback and audits share."""
import json
import select
import subprocess
from contextlib import contextmanager

from fix import fields
from harness import BINARY, PATIENCE, environment, run


def frame(sender, target, seq, text, time="20240301-14:30:00.000", begin="FIX.4.4"):
    type, _, body = text.partition("|")
    inner = fields(f"{type}|34={seq}|49={sender}|52={time}|56={target}") + fields(body)
    message = fields(f"8={begin}|9={len(inner)}") + inner
    return message + b"10=%03d\x01" % (sum(message) % 256)


def fix_log(*lines, client="FUND", venue="MARKET", step_ms=10):
    """A line starts with > from the client or < to it, and then a MsgSeqNum if that jumps."""
    numbers, out = {">": 0, "<": 0}, []
    for index, line in enumerate(lines):
        head, _, text = line.partition(" ")
        arrow = head[0]
        seq = int(head[1:] or numbers[arrow] + 1)
        numbers[arrow] = seq if text.startswith("35=A") else max(seq, numbers[arrow])
        ms = index * step_ms
        time = f"20240301-14:30:{ms // 1000:02}.{ms % 1000:03}"
        names = (client, venue) if arrow == ">" else (venue, client)
        out.append(f"{time} : ".encode() + frame(*names, seq, text, time) + b"\n")
    return b"".join(out)


LOGON = ("> 35=A|98=0|108=30", "< 35=A|98=0|108=30")


def order(id, size=10):
    return f"> 35=D|11={id}|55=X|54=1|60=20240301-14:30:00|38={size}|40=2|44=5"


def report(id, execution, type, status, filled, left, more="", seq="", size=10):
    return (f"<{seq} 35=8|37=V{id}|11={id}|17={execution}|150={type}|39={status}|55=X|54=1"
            f"|38={size}|151={left}|14={filled}|6=5{more and '|'}{more}")


# A venue that fills a cancelled order, says so twice, loses a message, and cannot add.
MISHAP = (
    *LOGON, order("a"), report("a", 1, "A", "A", 0, 10), report("a", 2, 0, 0, 0, 10),
    "> 35=F|11=b|41=a|55=X|54=1|60=20240301-14:30:00|38=10",
    report("a", 3, 4, 4, 0, 0).replace("11=a", "11=b|41=a"),
    report("a", 4, "F", 4, 3, 0, "32=3|31=5|60=20240301-14:30:00.070"),
    report("a", 4, "F", 4, 3, 0, "32=3|31=5").replace("35=8", "35=8|97=Y"),
    order("c"), report("c", 6, "F", 2, 10, 0, "32=8|31=5", seq=8),
    report("a", 7, "H", 4, 0, 0, "19=4|32=3|31=5"))


def audit(folder, text, *flags):
    """The faults by line and kind."""
    (folder / "audited.log").write_bytes(text)
    result = run("decode", "--audit", "--json", *flags, "audited.log", cwd=folder)
    faults = [(each["line"], each["kind"]) for each in json.loads(result.stdout)["audit"]]
    assert result.returncode == (1 if faults else 0)
    return faults


class Playback:
    """Looks enough like a Server for the clients."""

    def __init__(self, folder, process):
        self.process, self.clients = process, []
        assert select.select([process.stdout], [], [], PATIENCE)[0]
        assert process.stdout.readline(), process.stderr.read()
        self.ready = json.loads((folder / "play.json").read_text())
        self.port = self.ready["jxtp"]

    def end(self):
        """Its exit status, and all that it has said since the start."""
        for client in self.clients:
            client.close()
        out, errors = self.process.communicate(timeout=PATIENCE)
        return self.process.returncode, (out + errors).decode()


@contextmanager
def playing(folder, log, *flags):
    if isinstance(log, bytes):
        (folder / "played.log").write_bytes(log)
    command = [BINARY, "play", "played.log" if isinstance(log, bytes) else log, "--any-port",
               "--ready-file", "play.json", *flags]
    with subprocess.Popen(command, cwd=folder, env=environment(), stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, bufsize=0) as process:
        try:
            yield Playback(folder, process)
        finally:
            process.kill()
