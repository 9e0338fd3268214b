"""Settings as QuickFIX/J, QuickFIX/n and QuickFIX/Go users write them."""
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from fix import FixClient, show
from fixture import unpack
from harness import PLAIN, Server, eventually, pick, run

DEFAULTS = "[default]\nConnectionType=acceptor\nSenderCompID=VENUE\n"
DESK = "[session]\nBeginString=FIX.4.4\nTargetCompID=DESK\n"
FIXT = "[session]\nBeginString=FIXT.1.1\nDefaultApplVerID=FIX.5.0SP2\nTargetCompID=DESK\n"
TEMPLATE = "[session]\nAcceptorTemplate=Y\nBeginString=FIX.4.4\nSenderCompID=*\nTargetCompID=*\n"
TAGS = {"BeginString": 8, "BodyLength": 9, "CheckSum": 10, "ClOrdID": 11, "MsgSeqNum": 34,
        "MsgType": 35, "OrderQty": 38, "OrdType": 40, "Price": 44, "SenderCompID": 49,
        "SendingTime": 52, "Side": 54, "Symbol": 55, "TargetCompID": 56, "EncryptMethod": 98,
        "HeartBtInt": 108, "TestReqID": 112, "DefaultApplVerID": 1137}


def dictionary(kind, header, messages):
    def members(names):
        return "".join(f'<field name="{name}" required="Y"/>' for name in names.split())

    return (f'<fix type="{kind}" major="5" minor="0"><header>{members(header)}</header>'
            f'<trailer>{members(header and "CheckSum")}</trailer><messages>'
            + "".join(f'<message name="M{type}" msgtype="{type}">{members(names)}</message>'
                      for type, names in messages.items())
            + "</messages><fields>"
            + "".join(f'<field name="{name}" number="{tag}" type="STRING"/>'
                      for name, tag in TAGS.items()) + "</fields></fix>")


@pytest.fixture
def write(tmp_path):
    (tmp_path / "spec").mkdir()
    (tmp_path / "spec" / "transport.xml").write_text(dictionary(
        "FIXT", "BeginString BodyLength MsgType MsgSeqNum SenderCompID SendingTime TargetCompID",
        {"A": "EncryptMethod HeartBtInt DefaultApplVerID", "1": "TestReqID"}))
    (tmp_path / "spec" / "app.xml").write_text(
        dictionary("FIX", "", {"D": "ClOrdID Symbol Side OrderQty OrdType Price"}))
    return lambda text: (tmp_path / "acceptor.cfg").write_text(DEFAULTS + text)


@pytest.fixture
def configured(start, write):
    def start_with(text, *arguments):
        write(text)
        return start(PLAIN, "--fix-config", "acceptor.cfg", *arguments)
    return start_with


def log_on(server, sender="DESK", target="VENUE", header="", password="", **options):
    """The client, and the answer."""
    client = FixClient(server, sender, target=target, **options)
    fields = [header, "98=0|108=0", password and f"554={password}",
              "1137=9" if client.version >= "5" else ""]
    client.send("A", "|".join(filter(None, fields)))
    return client, client.receive()


def test_a_stock_dictionary_s_bare_name_means_the_built_in_one(configured):
    server = configured("DataDictionary=FIX44.xml\n" + DESK + DESK.replace("DESK", "OTHER") + FIXT
                        + "TransportDataDictionary=FIXT11.xml\nAppDataDictionary=FIX50SP2.xml\n")
    for version in ("4.4", "5.0SP2"):
        assert show(log_on(server, version=version)[0].order(version, 1, 5), 39) == ["39=0"]
    assert server.read_log().count("FIX44.xml") == 1


@pytest.mark.parametrize("keys", [
    "TransportDataDictionary=spec/transport.xml\nAppDataDictionary.FIX.5.0SP2=spec/app.xml",
    "TransportDataDictionary=spec\\transport.xml\nAppDataDictionary=spec\\app.xml",
    "TransportDataDictionary=FIXT11.xml\nAppDataDictionary.FIX.5.0SP2=spec/app.xml\n"
    "AppDataDictionary.FIX.4.4=absent.xml"])
def test_the_application_s_dictionary_is_found_and_used(configured, keys):
    client, _ = log_on(configured(FIXT + keys), version="5.0SP2")
    assert show(client.order("a", 1, 5), 39) == ["39=0"]
    assert show(client.order("b", 1), 35, 371) == ["35=3 371=44"]


@pytest.mark.parametrize("text, cause", [
    (FIXT + "TransportDataDictionary=spec/transport.xml", "could take no order"),
    (FIXT + "TransportDataDictionary=spec/transport.xml\nAppDataDictionary.FIX.5.0=spec/app.xml",
     "could take no order"),
    (DESK + "DataDictionary=spec/transport.xml", "could take no order"),
    (DESK + "DataDictionary=spec/FIX44.xml", "spec/FIX44.xml"),
    (DESK + "StartTime=00:00:00 Mars/Olympus\nEndTime=01:00:00", "with a zone"),
    (DESK + "Weekdays=Mon", "restricts access"),
    (DESK + "TargetSubID=A\n" + DESK + "TargetSubID=A", "an earlier session")])
def test_a_session_that_could_not_work_stops_the_start(tmp_path, write, text, cause):
    write(text)
    result = run("serve", "--any-port", "--fix-config", "acceptor.cfg", cwd=tmp_path)
    assert result.returncode != 0 and cause in result.stderr and "acceptor.cfg:" in result.stderr


def test_a_template_gives_each_pair_a_session_that_outlasts_the_server(configured):
    server = configured(TEMPLATE)
    first, _ = log_on(server, "new", "ONE")
    assert log_on(server, "new", "TWO")[1].show(34, 49, 56) == "34=1 49=TWO 56=new"
    assert log_on(server, "new", "ONE")[1] is None is log_on(server, "house")[1]
    assert log_on(server, "x" * 65)[1] is None is log_on(server, version="4.2")[1]
    first.order("a", 1, 5)
    server.stop()
    server = configured(TEMPLATE)
    assert show(log_on(server, "bob")[0].order("b", -1, 5), 39) == ["39=0", "39=2"]
    again, _ = log_on(server, "new", "ONE", seq=first.seq)
    assert "11=a 39=2" in show(again.ask("2", "7=1|16=0"), 11, 39)
    assert pick(server.get("positions"), "account", "amount") == [("bob", -1), ("new", 1)]


def test_a_template_neither_opens_a_guarded_session_nor_keeps_strangers(configured):
    server = configured(TEMPLATE + "JxtpPassword=any\n" + DESK + "JxtpPassword=own\n",
                        "--max-accounts", "4")
    assert log_on(server, password="any")[1][35] == "5"
    assert log_on(server, target="ELSE", password="any")[1] is None
    assert log_on(server, "stranger", password="wrong")[1] is None
    assert log_on(server, "fourth", password="any")[1][35] == "A"
    assert log_on(server, "fifth", password="any")[1] is None
    assert [each["account"] for each in server.get("fix/sessions")] == ["DESK", "fourth"]
    assert "max_accounts" in server.read_log() and len(server.get("accounts")) == 4
    server.stop()
    assert '"any"' not in server.sql("SELECT definition FROM added_accounts")[0][0]


def test_a_template_may_leave_a_comp_id_out(configured):
    server = configured("[session]  # for everybody\nAcceptorTemplate=Y\nBeginString=FIX.4.4\n")
    assert log_on(server, "anybody")[1][35] == "A" and log_on(server, target="ELSE")[1] is None


def test_dynamic_sessions_take_any_version(configured):
    server = configured("DynamicSessions=Y\n")
    assert [log_on(server, version=each)[1][35] for each in ("4.0", "5.0SP2")] == ["A", "A"]


def test_sub_ids_tell_sessions_apart_and_keep_others_out(configured):
    text = DESK + "SenderSubID=BONDS\nTargetSubID=U1\n" + DESK + "SenderSubID=RATES\nTargetSubID=U2"
    server = configured(text)
    for header in ("", "50=U1", "50=U1|57=RATES"):
        assert log_on(server, header=header)[1] is None
    bonds, _ = log_on(server, header="50=U1|57=BONDS")
    rates, answer = log_on(server, header="50=U2|57=RATES")
    assert answer.show(34, 50, 57) == "34=1 50=RATES 57=U2"
    assert show(bonds.ask("H", "50=U1|57=BONDS|11=a"), 50, 57) == ["50=BONDS 57=U1"]
    rates.send("0", "50=U1|57=RATES")
    assert rates.receive().show(35, 373, 57) == "35=3 373=9 57=U2"
    server.stop()
    assert pick(configured(text).get("fix/sessions"), "client_sub_id", "next_in") == [
        ("U1", 4), ("U2", 3)]


def test_a_session_that_was_stored_without_its_sub_id_keeps_its_numbers(tmp_path, write):
    session = "[session]\nBeginString=FIX.4.4\nSenderCompID=JXTP\nTargetCompID=bob\nTargetSubID="
    write(f"{session}old\n{session}new\n")
    server = Server(tmp_path, unpack("v1", tmp_path), ["--fix-config", "acceptor.cfg"])
    old, new = server.await_start().get("fix/sessions")
    assert server.stop() == 0 and old["next_in"] > 1 and new["next_in"] == 1


@pytest.mark.parametrize("suffix, keys, is_open", [
    (" US/Central", "", True), ("", "TimeZone=America/Chicago", True), ("", "", False),
    ("", "TimeZone=Central Standard Time", True), (" Asia/Tokyo", "TimeZone=US/Central", False),
    (" US/Central", "Weekdays={day}", True), (" US/Central", "Weekdays={next_day}", False)])
def test_a_schedule_is_in_its_zone(configured, suffix, keys, is_open):
    begin = datetime.now(ZoneInfo("America/Chicago")) - timedelta(minutes=90)
    days = {"day": f"{begin:%a}", "next_day": f"{begin + timedelta(days=1):%a}"}
    server = configured(f"StartTime={begin:%T}{suffix}\nEndTime={begin + timedelta(hours=3):%T}"
                        f"{suffix}\n{keys.format(**days)}\n{DESK}")
    assert (log_on(server)[1] is not None) == is_open


@pytest.mark.parametrize("precision, length", [
    ("Second", 17), ("Millisecond", 21), ("Microsecond", 24), ("NANOS", 27)])
def test_timestamp_precision_takes_every_engine_s_words(configured, precision, length):
    assert len(log_on(configured(f"TimestampPrecision={precision}\n{DESK}"))[1][52]) == length


@pytest.mark.parametrize("when", [{"type": "order"}, {"type": "status"}])
def test_reset_on_disconnect_holds_when_a_rule_disconnects(configured, when):
    server = configured("ResetOnDisconnect=Y\n" + DESK)
    server.connect("bob").order("b", -1, 5)
    server.rule("disconnect", when | {"account": "DESK"}, {"times": 1})
    client, _ = log_on(server)
    client.send("D", "11=a|55=X|54=1|38=1|40=2|44=5")
    list(iter(client.receive, None))
    assert len(server.get("trades")) == 2 and log_on(server)[1].show(35, 34) == "35=A 34=1"


def test_reset_on_disconnect_keeps_the_reports_of_cancel_on_disconnect(configured):
    server = configured("ResetOnDisconnect=Y\nJxtpCancelOnDisconnect=Y\n" + DESK)
    client, _ = log_on(server)
    client.order("a", 1, 5), client.close()
    eventually(lambda: server.get("orders", status="CANCELLED"))
    assert show(log_on(server)[0].ask("2", "7=1|16=1"), 11, 39) == ["11=a 39=4"]
