"""A replay's file may be huge, and may change while it plays."""
import gzip
import os
import resource
import subprocess

import pytest

from harness import BINARY, MANUAL, PATIENCE, PLAIN, environment

ROWS = 20_000
BEGINNING = 1_600_000_000


def rows(count=ROWS, base=100):
    """One a second. A row that loses digits has a price that no whole row has."""
    return [f"{BEGINNING + n},{base + n % 50}.25,{base + n % 50}.75\n" for n in range(count)]


def text_of(lines):
    return ("time,bid,ask\n" + "".join(lines)).encode()


@pytest.fixture
def playing(start, tmp_path):
    def start_replay(content, loop="false"):
        (tmp_path / "t.csv").write_bytes(content)
        market = f'market = {{ kind = "replay", file = "t.csv", loop = {loop} }}'
        return start(PLAIN.replace('tick = "0.01"', f'tick = "0.01"\n{market}'), *MANUAL)
    return start_replay


def quote_after(server, seconds):
    server.post("clock", advance_ms=1000 * seconds)
    book = server.get("book", instrument="X")
    return [float(level["p"]) for level in book["bids"] + book["asks"]]


def overwrite(path, content):
    with path.open("r+b") as file:
        file.write(content)


def replace(path, content):
    path.with_suffix(".new").write_bytes(content)
    path.with_suffix(".new").rename(path)


@pytest.mark.parametrize("change, cause", [
    (lambda path: os.truncate(path, len(text_of(rows(ROWS // 2))) - 2), "cut short"),
    (lambda path: os.truncate(path, len(text_of(rows(ROWS // 2)))), "cut short"),
    (lambda path: overwrite(path, text_of(rows(base=700))), "overwritten"),
    (lambda path: path.write_bytes(b"\n\n\n" + text_of(rows(2 * ROWS, 700))), "overwritten")],
    ids=["within a row", "between rows", "at the same size", "by a longer one"])
def test_a_replay_ends_where_its_file_has_changed(playing, tmp_path, change, cause):
    server = playing(text_of(rows()))
    change(tmp_path / "t.csv")
    bid, ask = quote_after(server, ROWS)
    assert 100 < bid < 150 and (bid % 1, ask - bid) == (0.25, 0.5)
    assert f"t.csv: it has been {cause} since it was first read; the replay" in server.read_log()


def test_a_packed_file_is_watched_too(playing, tmp_path):
    server = playing(gzip.compress(text_of(rows()), 0))
    overwrite(tmp_path / "t.csv", gzip.compress(text_of(rows(base=700)), 0))
    assert quote_after(server, ROWS)[0] < 150 and "overwritten" in server.read_log()


@pytest.mark.parametrize("change", [
    lambda path: os.truncate(path, 30), lambda path: path.unlink(),
    lambda path: replace(path, text_of(rows(5, 700))),
    lambda path: path.write_bytes(text_of(rows(6))[:-2])],
    ids=["cut", "removed", "replaced", "grown by half a row"])
def test_a_change_to_what_was_read_ahead_is_logged_once_and_not_played(playing, tmp_path, change):
    server = playing(text_of(rows(5)))
    change(tmp_path / "t.csv")
    assert [quote_after(server, 3), quote_after(server, 60)] == [[103.25, 103.75], [104.25, 104.75]]
    assert server.read_log().count("t.csv: it has been changed or removed") == 1


def test_a_loop_does_not_go_on_into_another_file(playing, tmp_path):
    server = playing(text_of(rows(5)), loop="true")
    replace(tmp_path / "t.csv", text_of(rows(5, 700)))
    assert [quote_after(server, 1)[0] for _ in range(7)][3:] == [104.25] * 4
    assert "overwritten" in server.read_log()


def test_a_file_that_is_written_again_as_it_was_plays_on(playing, tmp_path):
    server = playing(text_of(rows()), loop="true")
    overwrite(tmp_path / "t.csv", text_of(rows()))
    assert quote_after(server, ROWS + 7) == [107.25, 107.75]


def test_a_long_newest_first_file_loops(playing):
    server = playing(text_of(reversed(rows(250_000))), loop="true")
    assert [quote_after(server, seconds)[0] for seconds in (0, 249_999, 8)] == [
        100.25, 149.25, 107.25]


def ticks_within(limit, amount, path):
    return subprocess.run([BINARY, "ticks", path], capture_output=True, text=True, timeout=PATIENCE,
                          env=environment(TMPDIR=str(path.parent)),
                          preexec_fn=lambda: resource.setrlimit(limit, (amount, amount)))


@pytest.fixture
def newest_first(tmp_path):
    """It unpacks to 200 MB, and line 3 is bad."""
    lines = [f"{line[:-1]},{'x' * 10_000}\n" for line in reversed(rows())]
    lines[1] = lines[1].replace(".75", ".7x")
    content = "t,bid,ask,note\n" + "".join(lines)
    (tmp_path / "t.gz").write_bytes(gzip.compress(content.encode(), 1))
    return tmp_path / "t.gz"


def test_a_newest_first_file_may_be_larger_than_memory(newest_first):
    limit = (resource.RLIMIT_DATA, 100 << 20)
    if ticks_within(*limit, newest_first.with_name("none")).stderr.count("No such file") != 1:
        pytest.skip("a sanitizer cannot start within the limit")
    result = ticks_within(*limit, newest_first)
    wanted = [line.strip().split(",")[1:] for line in rows()]
    del wanted[-2]
    assert [line.split(",")[1:3] for line in result.stdout.splitlines()[1:]] == wanted
    assert "t.gz:3: ask" in result.stderr and os.listdir(newest_first.parent) == ["t.gz"]


def test_a_newest_first_file_without_room_for_its_copy_says_so(newest_first):
    result = ticks_within(resource.RLIMIT_FSIZE, 1 << 20, newest_first)
    assert result.returncode == 1 and "t.gz: it is newest first" in result.stderr
    assert f"cannot keep a copy in {newest_first.parent} (TMPDIR): File too large" in result.stderr
