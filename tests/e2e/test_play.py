"""`jxtp play` is the venue of a log."""
import gzip
import json
import time

import pytest
import websocket

import dictionaries
from fix import FixClient, Message, show, timestamp
from harness import MANUAL, PATIENCE, PLAIN, Client, WebSocketClient, now_ms, pick, run
from logs import LOGON, MISHAP, fix_log, order, playing, report
from quickfix import quickfix

ORDER = "55=X|54=1|38=10|40=2|44=5.00"


def live_client(playback, name="me"):
    client = FixClient(playback, name, target="ANY")
    assert client.log_on()[35] == "A"
    return client


def test_quickfix_gets_each_report_as_the_venue_sent_it(tmp_path):
    log = fix_log(*MISHAP)
    with playing(tmp_path, log) as playback:
        with quickfix(tmp_path, playback, dictionaries.write(tmp_path, "4.4")) as peer:
            told = peer.ask(2, f"35=D|11=new1|60={timestamp()}|{ORDER}")
            told += peer.ask(3, f"35=F|11=new2|41=new1|55=X|54=1|38=10|60={timestamp()}")
            told += peer.ask(2, f"35=D|11=new3|60={timestamp()}|{ORDER}")
            assert peer.read() == b"LOGOUT"
        status, said = playback.end()
    assert status == 0 and "3 messages from the client, and 7 to it" in said
    logged = [Message(line[24:]) for line in log.splitlines() if b"35=8" in line]
    kept = (97, 37, 17, 19, 150, 39, 38, 32, 31, 151, 14, 6)
    assert show(told, *kept) == show(logged, *kept)
    assert show(told, 11, 41) == ["11=new1", "11=new1", "11=new2 41=new1", "11=new1", "11=new1",
                                  "11=new3", "11=new1"]
    assert [each[34] for each in told] == list("2345678")
    assert timestamp(-PATIENCE) < told[3][60] < timestamp(PATIENCE)


def test_a_client_that_says_something_else_gets_the_difference(tmp_path):
    with playing(tmp_path, fix_log(*MISHAP)) as playback:
        client = live_client(playback)
        client.send("D", "11=x|55=X|54=1|38=11|40=2|1=desk")
        assert client.receive()[35] == "5"
        status, said = playback.end()
    assert status == 1 and "played.log, line 3: the client's NewOrderSingle (D) differs" in said
    assert """
    Account (1): absent in the log, "desk" from the client
    OrderQty (38): "10" in the log, "11" from the client
    Price (44): "5" in the log, absent from the client
""" in said


def test_ignored_fields_may_differ_but_a_cancel_must_name_its_order(tmp_path):
    flags = ("--ignore", "38,Account", "--ignore", "44")
    with playing(tmp_path, fix_log(*MISHAP), *flags) as playback:
        client = live_client(playback)
        assert len(client.ask("D", "11=x|55=X|54=1|38=11|40=2|1=desk")) == 2
        client.send("F", "11=y|41=a|55=X|54=1")
        assert client.receive()[35] == "5"
        status, said = playback.end()
    assert status == 1 and 'OrigClOrdID (41): "x" in the log, "a" from the client' in said
    refused = run("play", "played.log", "--ignore", "Prise", cwd=tmp_path)
    assert refused.returncode == 2 and "the nearest is Price" in refused.stderr


@pytest.mark.parametrize("lines, sent, said", [
    ([order("a"), order("b")], ["11=x", "11=x"], '"(a new id)" in the log, "x" from'),
    ([order("a"), order("a")], ["11=x", "11=y"], '"x" in the log, "y" from'),
    (["< 35=S|117=q1|55=X", order("a") + "|117=q1"], ["11=x|117=q2"], '"q1" in the log, "q2" from'),
])
def test_ids_must_repeat_where_the_logs_do(tmp_path, lines, sent, said):
    with playing(tmp_path, fix_log(*LOGON, *lines)) as playback:
        client = live_client(playback)
        for ids in sent:
            client.send("D", f"{ids}|{ORDER}")
        while client.receive()[35] != "5":
            pass
        status, output = playback.end()
    assert status == 1 and said in output


def test_log_times_are_left_as_they_were(tmp_path):
    log = fix_log(*LOGON, report("a", 1, 0, 0, 0, 10, "60=20240301-14:29:59.500"))
    with playing(tmp_path, log, "--log-times") as playback:
        assert live_client(playback).receive()[60] == "20240301-14:29:59.500"


def test_a_client_that_leaves_early_fails_it(tmp_path):
    with playing(tmp_path, fix_log(*MISHAP)) as playback:
        FixClient(playback).close()  # a probe of the port is no client
        live_client(playback)
        status, said = playback.end()
    assert status == 1 and "line 3: the client has left before sending NewOrderSingle" in said


def test_resends_are_played_once_and_rejects_name_the_live_message(tmp_path):
    ack, fill = report("a", 1, 0, 0, 0, 10, seq=2), report("a", 2, "F", 2, 10, 0, "32=10", seq=3)
    resent = [each.replace("35=8", "35=8|43=Y|122=20240301-14:30:00") for each in (ack, fill)]
    log = fix_log(*LOGON, order("a"), fill, "> 35=2|7=2|16=0", *resent, "> 35=0", order("b"),
                  "< 35=j|45=5|372=D|379=b|380=0", "< 35=5|58=good night", "> 35=5",
                  "> 35=A|98=0|108=30", "< 35=A|98=0|108=30", report("a", 3, "H", 0, 0, 10))
    with playing(tmp_path, log) as playback:
        client = live_client(playback)
        assert show(client.ask("D", f"11=x|{ORDER}"), 17, 43) == ["17=1", "17=2"]
        client.send("D", f"11=y|{ORDER}")
        assert show([client.receive()], 45, 379) == ["45=4 379=y"]
        assert client.receive()[58] == "good night"
        client.send("5")
        assert client.receive() is None
        again = FixClient(playback, "me", target="ANY", seq=client.seq)
        assert again.log_on()[34] == "7" and again.receive().show(11, 150) == "11=x 150=H"
        assert playback.end()[0] == 0


def test_timing_keeps_the_pauses(tmp_path):
    log = fix_log(*LOGON, order("a"), report("a", 1, 0, 0, 0, 10), report("a", 2, 4, 4, 0, 0),
                  step_ms=150)
    with playing(tmp_path, log, "--timing") as playback:
        client, began = live_client(playback), time.monotonic()
        client.send("D", f"11=x|{ORDER}")
        assert [client.receive()[17] for _ in range(2)] == ["1", "2"]
        assert time.monotonic() - began >= 0.299 and playback.end()[0] == 0


def test_several_sessions_are_listed_until_one_is_chosen(tmp_path):
    log = (fix_log(*MISHAP) + fix_log(*LOGON, "< 35=B|148=two", client="OTHER")
           + fix_log(*LOGON, "< 35=B|148=three", venue="ELSEWHERE"))
    (tmp_path / "all.log.gz").write_bytes(gzip.compress(log))
    for flags in ([], ["--as", "MARKET"], ["--session", "nobody"]):
        refused = run("play", "all.log.gz", *flags, cwd=tmp_path)
        assert refused.returncode == 2
        assert "\n  OTHER: FIX.4.4, OTHER to MARKET, 3 messages from line 13\n" in refused.stderr
    for flags, headline in ((["--session", "OTHER"], "two"), (["--as", "ELSEWHERE"], "three"),
                            (["--session", "FUND#2"], "three")):
        with playing(tmp_path, "all.log.gz", *flags) as playback:
            assert live_client(playback).receive()[148] == headline and playback.end()[0] == 0


def test_a_log_without_its_start_or_its_end_plays_as_far_as_it_can(tmp_path):
    log = b"".join(fix_log(*MISHAP).splitlines(keepends=True)[5:])[:-40]
    with playing(tmp_path, log) as playback:
        client = live_client(playback)
        told = client.ask("F", "11=y|41=x|55=X|54=1|38=10")
        client.send("D", f"11=z|{ORDER}")
        assert show([*told, client.receive()], 11) == ["11=y", "11=x", "11=x", "11=z"]
        status, said = playback.end()
    assert status == 0 and "starts in mid-session" in said and "is cut short in line 7" in said


def test_a_log_that_does_not_show_its_venue_needs_as(tmp_path):
    (tmp_path / "news.log").write_bytes(fix_log("< 35=B|148=hello"))
    refused = run("play", "news.log", cwd=tmp_path)
    assert refused.returncode == 2 and "name its CompID with --as" in refused.stderr
    with playing(tmp_path, "news.log", "--as", "MARKET") as playback:
        assert live_client(playback).receive()[148] == "hello" and playback.end()[0] == 0
    (tmp_path / "empty.log").write_text("nothing here\n")
    assert "has no FIX or JXTP conversation" in run("play", "empty.log", cwd=tmp_path).stderr


@pytest.mark.parametrize("over_websocket", [False, True])
def test_a_jxtp_recording_plays_with_the_new_ids(start, tmp_path, over_websocket):
    server = start(PLAIN, *MANUAL, "--record", "run.log")
    server.rule("fill", {"type": "order"}, {"times": 1}, parts=2)

    def converse(client, name):
        heard = client.order(name, 10, "5") + client.ask("order", instrument="X", amount=1,
                                                         price=4, mode="GTC")
        heard += client.ask("cancel", order=heard[-1]["order"]) + client.request(f"/order/{name}")
        return heard

    recorded = converse(server.connect("alice"), "old")
    server.stop()
    with playing(tmp_path, "run.log") as playback:
        url = f"ws://127.0.0.1:{playback.ready['http']}/jxtp"
        client = (WebSocketClient(websocket.create_connection(url, PATIENCE)) if over_websocket
                  else Client(playback.port))
        playback.clients.append(client)
        client.send("beat")
        assert client.auth("anybody", "anything")["for"] == 1
        played = converse(client, 77)
        assert client.receive() is None and playback.end()[0] == 0
    fields = ("type", "value", "amount", "price", "filled")
    assert pick(played, *fields) == pick(recorded, *fields)
    assert {each.get("order") for each in played} == {77, 1000000001, None}
    assert all(abs(each["time"] - now_ms()) < PATIENCE * 1000 for each in played)


def test_a_jxtp_difference(tmp_path):
    log = [{"type": "order", "id": "a", "instrument": "X", "amount": 1, "mode": "IOC", "seq": 40},
           {"type": "trade", "order": "a", "for": 40, "seq": 90}]
    with playing(tmp_path, "\n".join(map(json.dumps, log)).encode()) as playback:
        playback.clients.append(client := Client(playback.port))
        assert client.auth("demo", "demo")["type"] == "ok"
        client.send("order", id="b", instrument="X", amount=-1, mode="ioc")
        assert client.receive() is None
        status, said = playback.end()
    assert status == 1 and '    amount: "1" in the log, "-1" from the client\n--ignore' in said
