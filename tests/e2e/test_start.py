"""Starting the server, and each way in which that can fail."""
import sqlite3
from contextlib import closing

import pytest

from harness import PLAIN, ROOT, run


def only_line(result, status):
    assert (result.returncode, result.stdout) == (status, "")
    [line] = result.stderr.splitlines()
    return line


def test_the_welcome_names_the_port_the_logins_and_the_next_command(demo):
    assert demo.ready["pid"] == demo.process.pid
    assert f"127.0.0.1:{demo.port}" in demo.welcome
    assert "demo (secret demo), demo2 (secret demo2)" in demo.welcome
    assert demo.welcome.endswith(f"jxtp client --port {demo.port}\n")


def test_other_secrets_are_never_shown(start):
    server = start(PLAIN, "--log-level", "debug")
    server.connect("alice")
    server.stop()
    assert 'logged in as "alice"' in server.log
    assert "s secret" not in server.welcome + server.log


def test_a_busy_port_is_named(server):
    line = only_line(run("serve", "--data", server.folder / "new", "--jxtp-port", server.port), 1)
    assert not (server.folder / "new").exists()
    assert f"127.0.0.1:{server.port}" in line and "in use" in line


def test_a_database_that_another_server_holds_is_named(server, alice):
    line = only_line(run("serve", "--any-port", cwd=server.folder), 1)
    assert "jxtp.db" in line and "locked by another jxtp server" in line
    assert alice.order(1, 1, "1")[0]["value"] == "ACCEPTED"


def test_a_database_that_another_program_has_locked_is_named(server):
    server.stop()
    with closing(sqlite3.connect(server.folder / "jxtp.db", isolation_level=None)) as database:
        database.execute("BEGIN EXCLUSIVE")
        line = only_line(run("serve", "--any-port", cwd=server.folder), 1)
    assert line == "jxtp: cannot open database jxtp.db: it is locked by another program"


def test_a_mistake_in_the_settings_stops_the_start(tmp_path):
    (tmp_path / "my.toml").write_text(PLAIN.replace("lot =", "lots ="))
    assert only_line(run("serve", "--config", "my.toml", cwd=tmp_path), 2) == (
        'jxtp: my.toml:9: unknown key "instrument.lots"; the nearest valid one is "lot"')
    assert [path.name for path in tmp_path.iterdir()] == ["my.toml"]


@pytest.mark.parametrize("arguments, problem", [
    (["serv"], '"serv" is not expected; the nearest is serve'),
    (["serve", "--anyport"], '"--anyport" is not expected; the nearest is --any-port'),
    (["serve", "--sync", "fast"], '--sync "fast" is not valid; it must be normal or full'),
    (["serve", "--seed"], "--seed"),
    (["serve", "--port", "1"], "the nearest is --jxtp-port"),
    (["serve", "--zebra"], '"--zebra" is not expected (see'),
    (["serve", "my.toml"], "a settings file goes after --config"),
    (["client", "buy", "1", "X"], "a command goes in quotes after -c"),
    (["export", "trade"], 'TABLE "trade" is not valid; it must be orders, trades, positions'),
    (["ticks", "--time-zone", "+1:0", "absent.csv"], '"+1:0"'),
    (["serve", "--config", "absent.toml"], "cannot read absent.toml: No such file"),
    (["serve", "--config", "."], "cannot read .: Is a directory"),
    (["client", "--port", "70000"], '--port "70000" is not valid'),
    (["bench", "--window", "0"], '--window "0" is not valid'),
])
def test_bad_usage_is_one_line_and_status_2(tmp_path, arguments, problem):
    assert problem in only_line(run(*arguments, cwd=tmp_path), 2)


def test_flags_beat_variables_which_beat_the_file(start, tmp_path):
    config = 'data = "file.db"\nnano = true\njxtp_port = 1\n' + PLAIN
    variables = dict(JXTP_DATA="variable.db", JXTP_SEDE="1")
    start(config).stop()
    start(config, variables=variables).stop()
    server = start(config, "--data", "flag.db", "--nano=false", variables=variables)
    assert "nano" not in server.connect().hello
    server.stop()
    assert "JXTP_SEDE is not a setting; the nearest is JXTP_SEED" in server.log
    assert {path.stem for path in tmp_path.glob("*.db")} == {"file", "variable", "flag"}


def test_the_seed_decides_the_market(start):
    # The first step lasts a day, so each server is asked during the same one.
    config = PLAIN.replace('tick = "0.01"', 'tick = "0.01"\nmarket = { kind = "walk", '
                           'price = "100", interval_ms = 86400000 }')
    books = []
    for seed in ("1", "1", "2"):
        server = start(config, "--data", ":memory:", "--seed", seed)
        books.append(server.connect().request("/book/X")[0]["bids"])
    assert books[0] == books[1] != books[2]


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.toml")), ids=lambda p: p.name)
def test_each_example_serves(start, example):
    client = start(None, "--config", str(example)).connect()
    client.request("/book/ANY")  # lists it, where any symbol goes
    assert client.request("/instruments")[0]["count"] > 0


def test_the_variable_that_finds_the_binary_is_no_mistake(start):
    server = start(PLAIN, variables={"JXTP_BINARY": "build/jxtp"})
    assert server.stop() == 0 and "JXTP_BINARY" not in server.log


@pytest.mark.parametrize("line", ["{} = 1", "[{}]", "[[{}]]", "a = [{{ {} = 1 }}]"])
@pytest.mark.parametrize("part", ["a", '"a.b" ', "'#'"])
def test_a_key_of_very_many_parts_is_refused(tmp_path, line, part):
    dots = "." * 99
    harmless = f'# {dots}\napi_token = """{dots}\\"""\n{dots}""""\n'
    (tmp_path / "my.toml").write_text(harmless + line.format(".".join([part] * 30_000)))
    assert only_line(run("serve", "--config", "my.toml", cwd=tmp_path), 2) == (
        "jxtp: my.toml:4: a key has more than 16 dotted parts")


def test_many_bare_decimals_on_one_line_keep_their_own_digits(start):
    listings = ", ".join(f'{{ symbol = "€{n}", tick = 0.{n:04}1, lot = 1_0.5 }}'
                         for n in range(999))
    listed = start(f"instrument = [{listings}]\n").get("instruments")
    assert [(each["tick"], each["lot"]) for each in listed] == [
        (f"0.{n:04}1", "10.5") for n in range(999)]
