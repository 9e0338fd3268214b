"""Jobs of bench_growth.py that make a parser, a validator or a viewer work."""
import json
import struct

from fix import FixClient, fields, timestamp
from growth_stage import accounts, converse, each, instruments, job, order, read_until

CONVERT = ("convert", "--from", "tagvalue", "--to")


def framed(body):
    inner = fields(body)
    message = fields(f"8=FIX.4.4|9={len(inner)}") + inner
    return message + b"10=%03d\x01" % (sum(message) % 256)


def distinct_tags(count):
    """Each could be the length of the next."""
    return "|".join(f"{10_000 + n}=1" for n in range(count))


def far_lengths(count):
    """Each could be the length of all that follow."""
    return "|".join(f"{100_000 + n}={max(15 * (count - n - 1) - 8, 0):07}" for n in range(count))


def replaces(count):
    return b"".join([framed("35=D|49=a|11=0|55=X|54=1|38=1|44=1")] + [
        framed(f"35=G|49=a|11={n + 1}|41={n}|38=1|44=2")
        + framed(f"35=8|56=a|11={n + 1}|41={n}|17={n}|150=5|39=0") for n in range(count)])


def decode(stage, log, *settings):
    stage.serve("", *settings)
    stage.http("POST", "decode", framed("35=0"), media="octet-stream")  # which loads the names
    yield
    stage.http("POST", "decode?lives=true", log, media="octet-stream")


@job(10_000)
def decode_distinct_tags(stage, n):
    yield from decode(stage, framed("35=D|" + distinct_tags(n)))


@job(6000)
def decode_far_lengths(stage, n):
    yield from decode(stage, framed("35=D|" + far_lengths(n)))


@job(10_000)
def decode_one_group(stage, n):
    yield from decode(stage, framed(f"35=D|453={n}" + each("|448=p", n)))


@job(2500)
def decode_wrong_lengths(stage, n):
    yield from decode(stage, b"8=FIX.4.4^A9=999999^A35=0^A10=000^A\n" * n)


@job(3000)
def decode_lengths_to_the_end(stage, n):
    yield from decode(stage, b"".join(b"8=FIX.4.4|9=%07d|35=0|10=000|\n" % (33 * left + 5)
                                      for left in reversed(range(n))))


@job(10_000)
def decode_broken_json(stage, n):
    yield from decode(stage, b'{"type"x ' * n)


@job(50_000)
def decode_nested_json(stage, n):
    yield from decode(stage, b'{"a":' * 30 + b"[" + b"1," * n + b"1]" + b"}" * 30)


@job(2500)
def decode_misspelt_names(stage, n):
    yield from decode(stage, b'{"Header":{"SenderCompanyID":"a"}}\n' * n)


@job(1000)
def decode_replaces(stage, n):
    yield from decode(stage, replaces(n), "--max-http-bytes", 10 << 20)


@job(1000)
def decode_one_id_again(stage, n):
    sent = each('{"type":"order","id":1,"seq":#}', n)
    accepted = each('{"type":"status","order":1,"value":"ACCEPTED","for":#}', n)
    first = '{"type":"status","order":1,"value":"ACCEPTED"}'
    yield from decode(stage, (first + sent + accepted).encode())


@job(300)
def decode_long_account(stage, n):
    login = json.dumps({"type": "auth", "account": "a" * 100 * n})
    yield from decode(stage, (login + each('{"type":"order","id":#}', n)).encode())


@job(6000)
def decode_10_mib_of_orders(stage, n):
    log = b"".join(framed(f"35=D|49=alice|56=JXTP|11={k}|55=X|54=1|38=1|40=2|44=1")
                   + framed(f"35=8|49=JXTP|56=alice|11={k}|37={k}|17={k}|150=0|39=0")
                   for k in range(n))
    yield from decode(stage, log, "--max-http-bytes", 10 << 20)


@job(4000)
def body_with_a_long_key(stage, n):
    stage.serve()
    yield
    stage.http("POST", "rules", {"k" * 10 * n: [0] * n}, status=400)


@job(50_000)
def body_of_many_values(stage, n):
    stage.serve()
    yield
    stage.http("POST", "rules", b'{"a":[' + b"0," * n + b"0]}", status=400)


@job(50_000)
def body_broken_at_its_end(stage, n):
    stage.serve()
    yield
    stage.http("POST", "rules", b'{"a":' * 30 + b"[" + b"0," * n + b"x", status=400)


def fix_order(stage, more):
    stage.serve()
    message = (alice := stage.fix()).encode("D", "11=a|55=X|54=1|38=1|40=2|44=1|" + more)
    yield
    assert b"\x0139=0\x01" in converse(alice, [message])


@job(10_000)
def fix_distinct_tags(stage, n):
    yield from fix_order(stage, distinct_tags(n))


@job(10_000)
def fix_one_group(stage, n):
    yield from fix_order(stage, f"453={n}" + each("|448=p", n))


@job(15_000)
def fix_repeated_raw_data(stage, n):
    yield from fix_order(stage, "|".join(["96=a"] * n))


def framed_logon(stage, payload, encoding, answer):
    """The frame is followed by one that is too short, which ends the connection."""
    stage.serve()
    stage.http("POST", "decode", framed("35=0"), media="octet-stream")
    client = FixClient(stage.server)
    yield
    client.socket.sendall(struct.pack(">IH", len(payload) + 6, encoding) + payload + bytes(6))
    client.stream.read()
    assert answer in stage.http("GET", "findings")


@job(4000)
def fix_json_repeated_types(stage, n):
    header = each('"1000#":"a",', n // 2) + '"MsgType":"A",' * n + '"BeginString":"FIX.4.4"'
    yield from framed_logon(stage, b'{"Header":{%s}}' % header.encode(), 0xF500, b"once")


@job(2500)
def fix_json_nested_groups(stage, n):
    header = {"BeginString": "FIX.4.4", "MsgType": "V", "SendingTime": timestamp()}
    body = {"146": [{"55": "X", "555": [{"600": "Y"}]}] * n}
    yield from framed_logon(stage, json.dumps({"Header": header, "Body": body}).encode(), 0xF500,
                            b"Logon")


@job(40_000)
def fix_gpb_many_fields(stage, n):
    yield from framed_logon(stage, b"\0\1\0\1A\0\0\0" + b"\x28\1\x20\1" * (n // 2), 0x4700,
                            b"wire type")


@job(100)
def unknown_long_symbols(stage, n):
    stage.serve(instruments(n - 2).replace('"S', '"' + "S" * 60))
    alice = stage.jxtp()
    yield
    answers = converse(alice, (order(alice, 1, 1, instrument="T" * 64) for _ in range(200)))
    assert answers.count(b"the nearest") == 200


@job(100)
def unknown_huge_symbol(stage, n):
    stage.serve(instruments(n - 2))
    message = (alice := stage.fix()).encode("D", f"11=a|55={'S' * 1000 * n}|54=1|38=1|40=1")
    yield
    alice.socket.sendall(message)
    read_until(alice.socket, b"the nearest")


@job(500)
def life_of_a_replaced_order(stage, n):
    stage.serve("", "--traffic-size", 3 * n)
    alice = stage.fix()
    converse(alice, [alice.encode("D", "11=0|55=X|54=1|38=1|40=2|44=1")] + [
        alice.encode("G", f"11={k + 1}|41={k}|55=X|54=1|38=1|40=2|44=1") for k in range(n)])
    first = json.loads(stage.http("GET", "messages?type=D"))[0]["id"]
    yield
    assert stage.http("GET", f"messages/{first}/life").count(b'"replaced"') == n


@job(1000)
def search_of_traffic(stage, n):
    stage.serve()
    alice = stage.fix()
    converse(alice, (alice.encode("0", "|".join(["9999=a"] * 100)) for _ in range(n)))
    yield
    assert stage.http("GET", "messages?search=nowhere").strip() == b"[]"


@job(10_000)
def settings_of_accounts(stage, n):
    position = 'limits.open_orders = 5\npositions = [{instrument="S997", amount=1, price=1}]\n'
    yield
    stage.serve(instruments(998) + accounts(n - 2, position))


@job(1000)
def settings_of_rules(stage, n):
    rule = '[[rule]]\nwhen = {instrument = "S997", price = 1#}\nthen = {action = "fill"}\n'
    yield
    stage.serve(instruments(998) + each(rule, n))


@job(2000)
def settings_of_fix_sessions(stage, n):
    stage.write("fix.cfg", "[DEFAULT]\nBeginString=FIX.4.4\nSenderCompID=JXTP\n"
                + each("[SESSION]\nTargetCompID=c#\n", n))
    yield
    stage.serve("", "--fix-config", "fix.cfg")


def command(stage, text, *arguments, status=0):
    (stage.folder / "input").write_bytes(text if isinstance(text, bytes) else text.encode())
    yield
    stage.run(*arguments, "input", status=status)


@job(10_000)
def tool_decode_distinct_tags(stage, n):
    yield from command(stage, framed("35=D|" + distinct_tags(n)), "decode")


@job(10_000)
def tool_convert_to_json(stage, n):
    yield from command(stage, framed("35=D|" + distinct_tags(n)), *CONVERT, "json")


@job(5000)
def tool_convert_to_gpb(stage, n):
    yield from command(stage, framed("35=D|" + distinct_tags(n)), *CONVERT, "gpb")


@job(1000)
def tool_summary_of_replaces(stage, n):
    others = b"".join(framed(f"35=D|49=b|11={k}|55=X|54=1|38=1") for k in range(n))
    yield from command(stage, replaces(n) + others, "decode", "--summary")


@job(1_000_000)
def tool_decode_long_json(stage, n):
    yield from command(stage, b'{"type":"beat","a":[' + b"123456789," * (n // 10) + b"1]}",
                       "decode", "--summary")


@job(2000)
def tool_check_long_step(stage, n):
    yield from command(stage, '{"send":{"a":[\n' + "1,\n" * n + '1]},"typo":1}', "check", status=2)


@job(10_000)
def tool_bad_dictionary(stage, n):
    stage.write("bad.xml", "<fix><fields>" + '<field name="a"/>\n' * n + "</fields></fix>")
    yield from command(stage, framed("35=0"), "decode", "--dictionary", "bad.xml", status=2)


@job(20_000)
def tool_ticks_one_wide_row(stage, n):
    row = "2024-03-01T09:30:00Z,1.1,1.2"
    yield from command(stage, f"time,bid,ask\n{row}{',1' * n}\n" + f"{row}\n" * 999, "ticks",
                       status=1)


@job(20_000)
def tool_ticks_long_name(stage, n):
    yield from command(stage, f"time,bid,ask,{'px' * n}\n2024-03-01T09:30:00Z,1.1,1.2,1\n", "ticks")
