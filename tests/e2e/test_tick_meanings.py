"""A tick file is read as its vendor means it, or refused by what it is."""
import json

import pytest

from harness import PLAIN, run

DAY = "2022-05-17"
AT = [f"{DAY}T10:00:0{second}.000Z" for second in range(6)]
MS = [1652781600000 + 1000 * second for second in range(6)]
NS = [count * 10**6 for count in MS]
NO_PRICE = 2**63 - 1


def table(header, *rows, times=AT):
    """Each row's @ is the next second."""
    lines = [row.replace("@", str(time)) for row, time in zip(rows, times)]
    return "\n".join([header] * bool(header) + lines) + "\n"


def json_lines(*records, times=MS):
    return table("", *(json.dumps(each).replace('"@"', "@") for each in records), times=times)


def trades(*prices):
    return [f"{price},{price},," for price in prices]


@pytest.fixture
def read(tmp_path):
    def read_file(content, *flags):
        (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
        result = run("ticks", tmp_path / "t", *flags)
        rows = [line.split(",", 1) for line in result.stdout.splitlines()[1:]]
        result.times, result.values = [row[0] for row in rows], [row[1] for row in rows]
        return result
    return read_file


SIZED = "time,bid,ask,bid_size,ask_size"
TARDIS = "exchange,symbol,timestamp,local_timestamp"
DATABENTO = "ts_event,rtype,publisher_id,instrument_id"
MBP = DATABENTO + ",action,side,depth,price,size,bid_px_00,ask_px_00,bid_sz_00,ask_sz_00"
BID, ASK = "5.2,5.6,5.1,5.4", "5.3,5.7,5.2,5.5"
TWO_BARS = ["5.2,5.3,,", "5.1,5.2,,", "5.6,5.7,,", "5.4,5.5,,"]


def corners(pattern):
    return ",".join(pattern.replace("#", each) for each in ("Open", "High", "Low", "Close"))


READ = {
    "sides in brackets": (table(
        ",".join(["Date", corners('"X (#, Ask)"'), corners('"X (#, Bid)"')]), f"@,{ASK},{BID}"),
        TWO_BARS),
    "corners in brackets": (table(f"Date,{corners('Bid (#)')},{corners('Ask (#)')}",
                                  f"@,{BID},{ASK}"), TWO_BARS),
    "sizes in brackets": (table("Time,Bid (size),Bid (price),Ask (price),Ask (size)",
                                "@,7,5.1,5.2,8"), ["5.1,5.2,7,8"]),
    "bars of trades first": (table(f"Date,{corners('#')},{corners('Bid#')},{corners('Ask#')}",
                                   f"@,5.25,5.65,5.15,5.45,{BID},{ASK}"), TWO_BARS),
    "bars with a symbol": (table(",".join(["Date", *map(corners, ["X #", "X Bid #", "X Ask #"])]),
                                 f"@,5.25,5.65,5.15,5.45,{BID},{ASK}"), TWO_BARS),
    "initials": (table("Date," + ",".join(f"X.{side}.{corner}" for side in ("ask", "bid")
                                          for corner in "ohlc"), f"@,{ASK},{BID}"), TWO_BARS),
    "two bars without a header": (table("", f"@,{BID},{ASK}"), TWO_BARS),
    "two bars with volumes": (table("", f"@,{ASK},90,{BID},80"), TWO_BARS),
    "two closes": (table("time,bid_close,ask_close", "@,5.1,5.2"), ["5.1,5.2,,"]),
    "the deepest level first": (table("time,bid10,bid2,bid1,ask1,ask2,ask10", "@,1,4,5,6,7,9"),
                                ["5,6,,"]),
    "ids of a trade's orders": (table("time,TradePrice,BidOrderID,OfferOrderID", "@,5.1,701,702"),
                                trades(5.1)),

    "billionths": (table(MBP, "@,1,1,9,A,B,0,5,1,71250000000,71500000000,4,6",
                         f"@,1,1,9,C,A,1,5,1,71250000000,{NO_PRICE},4,0", times=NS),
                   ["71.25,71.5,4,6", "71.25,,4,"]),
    "billionths in trades": (table(DATABENTO + ",action,side,depth,price,size",
                                   "@,0,1,9,T,A,0,71250000000,3"), trades(71.25)),
    "a price as long as a time": (table("Ts Recv,Price", "@,1652781600000", times=NS),
                                  trades(1652.7816)),
    "few billionths": (table(DATABENTO + ",action,side,price", "@,0,1,9,T,B,50000", times=NS),
                       trades("0.00005")),
    "billionths in bars": (table(DATABENTO + ",open,high,low,close,volume",
                                 "@,33,1,9,5200000000,5600000000,5100000000,5400000000,8"),
                           trades(5.2, 5.1, 5.6, 5.4)),
    "billionths from a spreadsheet": (table(MBP, "@,1,1,9,A,B,0,5,1,7.125E+10,9.22337E+18,4,0"),
                                      ["71.25,,4,"]),
    "whole prices are no billionths": (table(MBP, "@,1,1,9,A,B,0,5,1,38000,38005,4,6"),
                                       ["38000,38005,4,6"]),
    "prices in won": (table("ts_event,price", "@,39000000", times=NS), trades(39000000)),
    "a cleared book": (table(MBP, "@,1,1,9,A,B,0,5,1,5.1,5.2,4,6", "@,1,1,9,R,N,0,,0,,,0,0"),
                       ["5.1,5.2,4,6", ",,,"]),

    "an empty side": (table(TARDIS + ",ask_amount,ask_price,bid_price,bid_amount",
                            "x,P,@,@,4,0.9,0.7,3", "x,P,@,@,2,0.8,,", "x,P,@,@,,,0.6,1", times=MS),
                      ["0.7,0.9,3,4", ",0.8,,2", "0.6,,1,"]),
    "an empty side with sizes": (table(SIZED, "@,5.1,5.2,3,4", "@,,5.3,,4", "@,5.2,5.3,,"),
                                 ["5.1,5.2,3,4", ",5.3,,4", "5.2,5.3,,4"]),
    "a size alone": (table(SIZED, "@,5.1,5.2,3,4", "@,,5.3,9,4"), ["5.1,5.2,3,4", "5.1,5.3,9,4"]),
    "an old price that is passed": (table("time,bid,ask", "@,5.1,5.2", "@,,5.3", "@,,4"),
                                    ["5.1,5.2,,", "5.1,5.3,,", ",4,,"]),
    "metatrader's changes": (table("<DATE>,<BID>,<ASK>", "@,5.1,5.2", "@,,4"),
                             ["5.1,5.2,,", "5.1,4,,"]),
    "sides that take turns": (table(SIZED, "@,5.1,,3,", "@,,5.3,,4", "@,5.2,,6,"),
                              ["5.1,,3,", "5.1,5.3,3,4", "5.2,5.3,6,4"]),
    "trades between quotes": (table(SIZED + ",price", "@,5.1,5.2,3,4,", "@,,,,,5.2"),
                              ["5.1,5.2,3,4"] * 2),
    "a size of 0": (table(SIZED, "@,5.1,5.2,0,4", "@,5,5.2,3,0", "@,5,5.3,3,"),
                    [",5.2,,4", "5,,3,", "5,5.3,3,"]),
    "sizes that are all 0": (table(SIZED, "@,5.1,5.2,0,4", "@,5,5.2,0,0"), ["5.1,5.2,,4", "5,,,"]),

    "bare trades": (table("", "@,120.00,100", "@,120.01,100"), trades(120, 120.01)),
    "bare trades of a coin": (table("", "@,29841.5,0.02", "@,29840,1.5", times=MS),
                              trades(29841.5, 29840)),
    "bare trades in thousands": (table("", "@;4,101.25;2", "@;4,101;1"), trades(4101.25, 4101)),
    "sizes near the price": (table("", "@,101.5,100", "@,101.25,100"), trades(101.5, 101.25)),
    "bare trades with sides": (table("", "XYZ,@,5.1,30,buy", "XYZ,@,5.2,1,sell"), trades(5.1, 5.2)),
    "bare trades without sizes": (table("", "@;5.1;0", "@;5.2;0"), trades(5.1, 5.2)),
    "tardis trades": (table(TARDIS + ",id,side,price,amount", "x,P,@,@,1,buy,5.1,2", times=MS),
                      trades(5.1)),
    "trades at the bid": (table("time,trade_id,side,price,size", "@,1,bid,5.1,2"), trades(5.1)),
    "trades with their orders": (table("time,buy_order_id,sell_order_id,price", "@,1,2,5.1"),
                                 trades(5.1)),
    "a symbol that is a word": (table("", "SNAP,@,5.1,5.2"), ["5.1,5.2,,"]),
    "a venue that is one": (table("time,venue,price", "@,New York,5", "@,Arca,6"), trades(5, 6)),
    "venues as letters": (table("", "@,5.1,5.2,N,N"), ["5.1,5.2,,"]),
    "a whole ask": (table("", "@,99.5,100", "@,99.75,100"), ["99.5,100,,", "99.75,100,,"]),

    "json": (json_lines(
        {"time": "@", "bid": 5.1, "ask": "5.20"}, {"ask": 5.3, "bid": 5, "time": "@"},
        {"time": "@", "bid": None, "ask": 5.4}), ["5.1,5.2,,", "5,5.3,,", ",5.4,,"]),
    "json with other messages": (json_lines(
        {"result": None, "id": 1}, {"ts": "@", "bid": {"px": 5.1, "size": 3}, "ask": {"px": 6}},
        {"ts": "@", "type": "heartbeat"}), ["5.1,6,3,"]),
    "json from databento": (json_lines(
        {"hd": {"ts_event": "@", "rtype": 1}, "action": "A", "price": "1", "levels": [
            {"bid_px": "5100000000", "ask_px": "5200000000", "bid_sz": 3, "ask_sz": 4},
            {"bid_px": "5000000000", "ask_px": "5300000000", "bid_sz": 1, "ask_sz": 1}]}, times=NS),
        ["5.1,5.2,3,4"]),
    "json from binance": (json_lines({"stream": "x", "data": {
        "e": "bookTicker", "u": 400900217, "s": "XYZ", "b": "5.1", "B": "3", "a": "5.2", "A": "4",
        "T": "@"}}), ["5.1,5.2,3,4"]),
    "json trades": (json_lines({"e": "trade", "s": "XYZ", "t": 1600000001, "p": "5.1", "q": "9",
                                "T": "@", "c": ["@", "I"]}), trades(5.1)),
    "json arrays": (json_lines(["@", "5.2", "5.6", "5.1", "5.4"]), trades(5.2, 5.1, 5.6, 5.4)),
}


@pytest.mark.parametrize("case", READ)
def test_prices_and_sizes_mean_what_the_vendor_means(read, case):
    content, values = READ[case]
    result = read(content)
    assert (result.returncode, result.values) == (0, values), result.stderr
    assert {time[:13] for time in result.times} == {f"{DAY}T10"}


ORDERS, LEVELS = "order-by-order events", "a book's levels"
LOBSTER = ["36001.25,1,71,100,510000,1", "36001.75,3,71,100,510000,1"]
MBO = ["@,160,2,9,A,B,5.1,100,71", "@,160,2,9,C,B,5.1,100,71"]
L2 = ["x,P,@,@,true,ask,5.2,4", "x,P,@,@,true,bid,5.1,3"]
REFUSED = {
    "databento's orders": (table(DATABENTO + ",action,side,price,size,order_id", *MBO), ORDERS),
    "those without a header": (table("", *MBO), LEVELS),
    "lobster": (table("", *LOBSTER), ORDERS),
    "lobster with a header": (table("time,event,id,size,price,direction", *LOBSTER), ORDERS),
    "lobster with dates": (table("Time,Type,OrderId,Size,Price,Direction", "@,1,71,9,510000,1"),
                           ORDERS),
    "lobster with its book": (table("time,type,id,size,price,side,ask,bid",
                                    "@,1,71,9,510000,1,510100,510000"), ORDERS),
    "orders with codes": (table("time,order_no,action,price,trade_no", "@,7,1,5.1,", "@,7,2,5.1,1"),
                          ORDERS),
    "lobster's book": (table("", "51200,30,51100,20", "51300,10,51100,20"), "LOBSTER's order book"),
    "orders beside trades": (table("time,type,order_id,trade_id,price", "@,received,a,,5.1",
                                   "@,match,a,1,5.1", "@,done,a,,5.1"), ORDERS),
    "orders in json": (json_lines({"time": "@", "action": "created", "id": 1, "price": 5}), LEVELS),
    "tardis levels": (table(TARDIS + ",is_snapshot,side,price,amount", *L2, times=MS), LEVELS),
    "levels without a header": (table("", "@,bid,5.1,30", "@,ask,5.2,900"), LEVELS),
    "those of one side": (table("", "@,bid,5.1,30", "@,bid,5,900"), LEVELS),
    "binance levels": (table("symbol,timestamp,side,update_type,price,qty", "X,@,a,set,5.1,3"),
                       LEVELS),
    "sides as letters": (table("date,type,price,amount", "@,a,5.2,3", "@,b,5.1,3"), LEVELS),
    "levels that go": (table("time,side,price,size", "@,buy,5.1,3", "@,buy,5.1,0"), LEVELS),
    "ladders": (table("time,side,price,size", "@,buy,5.1,3", "@,buy,5,3", "@,sell,5.2,3",
                      "@,sell,5.3,3", times=AT[:1] * 4), LEVELS),
    "numbered levels": (table("time,level,bid,ask", "@,1,5.1,5.2", "@,2,5,5.3"), "each level"),
    "lists of levels": (json_lines({"E": "@", "b": [["5.1", "3"]], "a": [["5.2", "0"]]}), LEVELS),
    "levels by price": (json_lines({"ts": "@", "bids": {"5.1": 3}, "asks": {"5.2": 4}}), LEVELS),
    "quotes among trades": (table("time,type,price,size", "@,BID,5.1,3", "@,TRADE,5.2,1"),
                            "bids and asks on rows of their own"),
    "statistics": (table(DATABENTO + ",price,quantity,stat_type", "@,24,1,9,5,0,3"), "statistics"),

    "funding": (table("calc_time,hours,last_funding_rate", "@,8,0.0001"), "set columns"),
    "marks": (table("time,mark_price,index_price", "@,5.1,5.2"), "set columns"),
    "a range": (table("time,high,low", "@,5.2,5.1"), "set columns"),
    "a wide quote or a trade": (table("", "@,0.05,0.1", "@,0.05,0.15"), "set columns"),
    "the size first": (table("", "@,100,5.1", "@,100,5.2"), "set columns"),
    "bare levels": (table("", *["@,5.1,30", "@,5.2,0"] * 3), "set columns"),

    "seconds after midnight": (table("time,bid,ask", "36001.251,5,6", "36002.7,5,6"), "midnight"),
    "nanoseconds of them": (table("", "36001.251730218,5.1,5.2", "36001.251730954,5.1,5.2"),
                            "midnight"),
    "whole ones": (table("time,price", *(f"{36000 + n},5" for n in range(6))), "midnight"),
    "those beside a date": (table("date,time,price", f"{DAY},36075,5", f"{DAY},36099,5"),
                            "midnight"),
    "milliseconds of a day": (table("ms_of_day,bid,ask,date", "34200000,5,6,20220517"), "midnight"),
    "seconds of a day": (table("date,sec,price", f"{DAY},900,5", f"{DAY},901,5"), "midnight"),
    "a clock without a date": (table("time,price", "100001250,5", "100002750,5"), "time of day"),
    "a count of .NET": (table("time,price", "637883784002500000,5"), ".NET"),
    "a total": (table("venue,time,price", "x,@,5", "x,@,5", f"Total,{2 * MS[0]},10", times=MS),
                "t:4: it is a total"),
    "an id": (table("trade_id,price,size", "1652781601,5.1,3"), "no column holds a date"),
    "an expiry": (table("time,expiry,price", "10:00:01,2022-06-17,5"), "no column holds a date"),
    "two instruments": (table(DATABENTO + ",price", "@,0,1,9,5.1", "@,0,1,8,71.5"), "set symbol"),
    "two in json": (json_lines({"T": "@", "s": "AB", "p": 5, "q": 1},
                               {"T": "@", "s": "CD", "p": 7, "q": 1}), "set symbol"),

    "a json document": (json.dumps([{"time": AT[0], "bid": 5, "ask": 6}] * 2), "one JSON document"),
    "an indented one": (json.dumps([{"time": AT[0], "bid": 5}], indent=1), "one JSON document"),
    "a cut line": (json_lines({"time": "@", "price": 5}) + '{"time":1652781601000,"price":5',
                   "t:2: it is not one whole JSON value"),
    "parquet": (b"PAR1\x15\x04\x15", "Parquet"),
    "dbn": (b"DBN\x02\x10\x00", "Databento's binary"),
}


BOOKS = ["databento's orders", "lobster", "lobster with a header", "lobster with dates",
         "lobster with its book", "tardis levels", "binance levels"]


@pytest.mark.parametrize("case", BOOKS)
def test_a_replay_refuses_a_book_that_jxtp_ticks_reads(read, tmp_path, case):
    content, cause = REFUSED[case]
    assert read(content).returncode == 0
    (tmp_path / "t.toml").write_text(
        PLAIN.replace('tick = "0.01"', 'tick = "0.01"\nmarket = { kind = "replay", file = "t" }'))
    result = run("serve", "--config", "t.toml", cwd=tmp_path)
    assert result.returncode != 0 and cause in result.stderr and 'kind = "book"' in result.stderr


@pytest.mark.parametrize("case", [case for case in REFUSED if case not in BOOKS])
def test_a_file_of_another_kind_is_refused_by_what_it_is(read, case):
    content, cause = REFUSED[case]
    result = read(content)
    assert result.returncode == 1 and cause in result.stderr, result.stderr


def test_settings_settle_what_the_file_does_not(read):
    assert read(REFUSED["sides as letters"][0], "--columns=time,-,price").values == trades(5.2, 5.1)
    assert read("time,price\n44698,5", "--columns=date,price").times == [f"{DAY}T00:00:00.000Z"]
    content = table(SIZED, "@,5.1,5.2,3,4", "@,,5.3,,4")
    assert read(content, "--empty-price", "unchanged").values[1] == "5.1,5.3,3,4"
    content = table("<DATE>,<BID>,<ASK>", "@,5.1,5.2", "@,,5.3")
    assert read(content, "--empty-price", "none").values[1] == ",5.3,,"


def test_sizes_are_known_however_late_the_first_one_comes(read):
    result = read(SIZED + f"\n{AT[0]},5,6,0,1" * 3000 + f"\n{AT[1]},5,6,2,1")
    assert result.values == [",6,,1"] * 3000 + ["5,6,2,1"]
    assert "line 2 has an empty price or a size of 0" in result.stderr


@pytest.mark.parametrize("written, utc", [
    (f"{DAY} 01-PM", "13:00:00"), (f"{DAY} 12-AM", "00:00:00"), (f"{DAY} 12-PM", "12:00:00"),
    (f"{DAY} 9 am", "09:00:00"), (f"{DAY} 1:30 p.m.", "13:30:00"),
    ("20220517 09:30:00 US/Eastern", "13:30:00"),
    ("20220517  09:30:00 America/Chicago", "14:30:00"),
    ("20220517-09:30:00 Europe/London", "08:30:00"), (f"{DAY} 09:30:00 PM Japan", "12:30:00"),
    (f"{DAY} 09:30:00 EDT", "13:30:00"), (f"{DAY}T09:30:00+02:00[Europe/Paris]", "07:30:00"),
    (f"{DAY} 09:30:00 -0400 EDT", "13:30:00"),
    (f"{DAY}\u00a09:30\u202fPM", "21:30:00"), ("1652781600000000.0", "10:00:00"),
    ("1 652 781 600 000 000", "10:00:00"),
    ("44698.3958333333", "09:30:00"), ("44698.395833", "09:29:59")])
def test_a_time_may_name_its_zone_or_be_an_hour_alone(read, written, utc):
    result = read(f"time,price\n{written},5")
    assert [time[:19] for time in result.times] == [f"{DAY}T{utc}"], result.stderr


def test_a_named_zone_s_repeated_hour_plays_in_order_and_an_unknown_one_is_a_bad_row(read):
    rows = [f"20221106 {at}:00 US/Eastern,5" for at in ("01:58", "01:59", "01:00", "01:01")]
    result = read(table("time,price", *rows, "20221106 02:00:00 Mars/Base,5"))
    assert [time[11:16] for time in result.times] == ["05:58", "05:59", "06:00", "06:01"]
    assert result.returncode == 1 and "t:6: time" in result.stderr


def test_a_spreadsheet_s_days_are_known_by_name_by_a_clock_or_by_their_weekends(read):
    assert read("Date,Close\n44698,5").times == [f"{DAY}T00:00:00.000Z"]
    assert read("44698,10:00:01,5.1,5.2").times == [AT[1]]
    days = [day for day in range(44698, 44720) if day % 7 >= 2]
    assert read("".join(f"{day},5.1,5.2\n" for day in days)).times[0] == f"{DAY}T00:00:00.000Z"
