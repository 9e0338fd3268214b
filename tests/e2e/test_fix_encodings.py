"""FIX sessions in JSON and Protocol Buffers, behind the framing header and on a WebSocket."""
import json
import struct
import subprocess
import sys

import pytest

from fix import FixClient, Message, logged_on, show, timestamp
from harness import BINARY, MANUAL, PATIENCE, ROOT, environment, pick

TYPES = {"tagvalue": 0xF000, "json": 0xF500, "gpb": 0x4700}


def convert(source, target, data):
    return subprocess.run([BINARY, "convert", "--from", source, "--to", target], input=data,
                          capture_output=True, timeout=PATIENCE, check=True).stdout


def frame(payload, kind):
    return struct.pack(">IH", 6 + len(payload), kind) + payload


class FramedClient(FixClient):
    def __init__(self, server, encoding, **options):
        super().__init__(server, **options)
        self.encoding = encoding

    def encode(self, *arguments, **options):
        data = convert("tagvalue", self.encoding, super().encode(*arguments, **options))
        return data if self.encoding == "gpb" else frame(data, TYPES[self.encoding])

    def read_frame(self):
        if not (head := self.stream.read(6)):
            return None
        length, kind = struct.unpack(">IH", head)
        assert kind == TYPES[self.encoding]
        return head + self.stream.read(length - 6)

    def receive(self):
        data = self.read_frame()
        return data and Message(
            convert(self.encoding, "tagvalue", data if self.encoding == "gpb" else data[6:]))


@pytest.mark.parametrize("encoding", TYPES)
def test_one_session_goes_on_in_any_encoding(server, bob, encoding):
    plain = logged_on(server)
    plain.order("a", 10, "5.25", "59=1"), plain.send("5"), plain.receive()
    bob.order(1, -4, 5, "IOC")
    client = FramedClient(server, encoding, seq=plain.seq)
    assert client.log_on()[34] == "6"
    assert show(client.ask("2", "7=5|16=5"), 43, 11, 32, 31) == ["43=Y 11=a 32=4 31=5.25"]
    assert show(client.order("日本", -6, "5.25"), 11, 39) == [
        "11=日本 39=0", "11=日本 39=2", "11=a 39=2"]
    assert server.get("sessions", account="alice")[0]["encoding"] == encoding
    assert "secret" not in json.dumps(server.get("messages", account="alice"), default=str)


@pytest.mark.parametrize("encoding", TYPES)
def test_faults_hit_a_frame_and_a_resend_repairs_them(server, encoding):
    client = FramedClient(server, encoding)
    client.log_on()
    for action in ("garble", "bad_checksum", "duplicate"):
        server.rule(action, limits={"times": 1})
        client.send("D", f"11={action}|55=X|54=1|38=1|40=2|44=1")
        if action != "duplicate":
            result = subprocess.run([BINARY, "convert", "--from", "gpb", "--to", "json"],
                                    input=client.read_frame(), capture_output=True)
            assert result.returncode == 1 and result.stdout == b""
    assert show(client.drain(), 34, 43) == ["34=4", "34=4 43=Y"]
    assert show(client.ask("2", "7=2|16=3"), 11) == ["11=garble", "11=bad_checksum"]


def test_a_bad_frame_affects_its_own_connection_alone(server):
    other, client = logged_on(server, "bob"), FramedClient(server, "json")
    client.log_on()
    client.socket.sendall(frame(b'{"Header":{"Password":"hunter2"', 0xF500) + frame(b"x", 0x5BE0)
                          + frame(b"\0\1\0\1D\0\0\0\xff", 0x4700) + frame(b"8=FIX.4.4", 0xF000))
    assert show(client.order("a", 1, 1), 39) == ["39=0"]
    client.socket.sendall(struct.pack("<IH", 100, 0xF500))
    assert "gives the length 1677721600" in client.receive()[58] and client.receive() is None
    findings = server.get("findings")
    assert "hunter2" not in str(findings)
    for finding, cause in zip(findings, ["not one JSON object", "0x5be0", "not valid Protocol",
                                         "one whole message", "big-endian"], strict=True):
        assert cause in finding["description"]
    assert show(other.order("a", -1, 1), 39) == ["39=0", "39=2"]


def test_a_websocket_client_trades_in_fix_json(demo):
    link = demo.websocket("/fix")

    def ask(seq, msg_type, **body):
        header = dict(BeginString="FIXT.1.1", MsgType=msg_type, MsgSeqNum=str(seq),
                      SenderCompID="demo", TargetCompID="JXTP", SendingTime=timestamp())
        link.send(json.dumps(dict(Header=header, Body=body, Trailer={}), sort_keys=True))
        return json.loads(link.recv())

    logon = ask(1, "A", EncryptMethod="0", HeartBtInt="30", DefaultApplVerID="9")
    assert (logon["Header"]["MsgType"], logon["Trailer"]) == ("A", {})
    book = ask(2, "V", MDReqID="m", SubscriptionRequestType="0", MarketDepth="2",
               NoMDEntryTypes=[{"MDEntryType": "1"}], NoRelatedSym=[{"Symbol": "AAPL"}])
    assert pick(book["Body"]["NoMDEntries"], "MDEntryType") == [("1",), ("1",)]
    reports = [ask(3, "D", ClOrdID="w", Symbol="AAPL", Side="1", OrderQty="10", OrdType="1"),
               json.loads(link.recv())]
    assert [report["Body"]["CumQty"] for report in reports] == ["0", "10"]
    link.send(FixClient(demo, "demo", "5.0SP2", seq=4).encode("1", "112=raw").decode())
    assert json.loads(link.recv())["Body"] == {"TestReqID": "raw"}
    assert pick(demo.get("positions"), "amount") == [(10,)]


def test_a_python_client_built_from_the_proto_files_trades(start, tmp_path):
    server = start(None, *MANUAL)
    protos = ROOT / "protocol/proto"
    compiled = subprocess.run(["protoc", f"-I{protos}", f"--python_out={tmp_path}",
                               *protos.glob("*.proto")], capture_output=True, text=True)
    assert (compiled.returncode, compiled.stderr) == (0, "")
    peer = [sys.executable, ROOT / "tests/peers/gpb_peer.py", str(server.ready["fix"])]
    result = subprocess.run(peer, env=environment(PYTHONPATH=str(tmp_path)), capture_output=True,
                            text=True, timeout=PATIENCE)
    logon, accepted, filled, logout = result.stdout.splitlines() or pytest.fail(result.stderr)
    assert logon.startswith("Logon") and logout.startswith("Logout")
    [(price,)] = pick(server.get("trades"), "price")
    for part in ("ord_status: ORD_STATUS_FILLED", "order_id: 1 ", 'symbol: "AAPL"', "cum_qty: 10 ",
                 f"last_px: {price.replace('.', '')} last_px_exponent: -2",
                 "transact_time: 1709285400000 "):
        assert part in filled
    assert "EXEC_TYPE_NEW" in accepted and "other_fields" not in result.stdout
    assert server.get("findings", severity="all") == []
