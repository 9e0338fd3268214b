"""jxtp ticks: files as vendors export them, and as people save them again."""
import gzip
import os
import pty
import subprocess

import pytest

from harness import BINARY, PATIENCE, run

HEAD = "time,bid,ask,bid_size,ask_size"
FIRST, SECOND = "2021-03-15T09:30:00.250Z,1.1921,1.1923", "2021-03-15T09:30:01.000Z,1.1922,1.1925"
QUOTES = [FIRST + ",,", SECOND + ",,"]
SIZED = [FIRST + ",3,1.5", SECOND + ",2,4"]
BARS = [f"2021-03-15T09:{time}.000Z,{price},{price},," for time, price in [
    ("30:00", 10.2), ("30:15", 10.1), ("30:30", 10.5), ("30:45", 10.4),
    ("31:00", 10.4), ("31:15", 10.6), ("31:30", 9.9), ("31:45", 10)]]
CLEAN = ("time,bid,ask,bid_size,ask_size\n2021-03-15 09:30:00.250,1.1921,1.1923,3,1.5\n"
         "2021-03-15 09:30:01,1.1922,1.1925,2,4\n")

VENDORS = {
    "histdata": ("20210315 093000250,1.192100,1.192300,0\n20210315 093001000,1.192200,1.192500,0",
                 QUOTES),
    "histdata for ninjatrader": ("20210315 093000 2500000;1.1921;1.1921;1.1923;0\n"
                                 "20210315 093001 0000000;1.1925;1.1922;1.1925;0", QUOTES),
    "truefx": ("EUR/USD,20210315 09:30:00.250,1.1921,1.1923\n"
               "EUR/USD,20210315 09:30:01.000,1.1922,1.1925", QUOTES),
    "dukascopy": ("Local time,Ask,Bid,AskVolume,BidVolume\r\n"
                  "15.03.2021 11:30:00.250 GMT+0200,1.1923,1.1921,1.5,3\r\n"
                  "15.03.2021 11:30:01.000 GMT+0200,1.1925,1.1922,4,2\r\n", SIZED),
    "dukascopy without a header": ("15.03.2021 09:30:00.250,1.1923,1.1921,1.5,3\n"
                                   "15.03.2021 09:30:01.000,1.1925,1.1922,4,2", SIZED),
    "metatrader 5": ("<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\t<FLAGS>\n"
                     "2021.03.15\t09:30:00.250\t1.1921\t1.1923\t\t\t6\n"
                     "2021.03.15\t09:30:01.000\t\t1.1925\t\t\t4",
                     [QUOTES[0], QUOTES[1].replace("1.1922", "1.1921")]),
    "tardis": ("exchange,symbol,timestamp,local_timestamp,ask_amount,ask_price,bid_price,"
               "bid_amount\nx,E,1615800600250000,1615800600251234,1.5,1.1923,1.1921,3\n"
               "x,E,1615800601000000,1615800601001234,4,1.1925,1.1922,2", SIZED),
    "tardis book": ("timestamp,asks[0].price,asks[0].amount,bids[0].price,bids[0].amount,"
                    "asks[1].price,bids[1].price\n1615800600250000,1.1923,1.5,1.1921,3,2,1\n"
                    "1615800601000000,1.1925,4,1.1922,2,2,1", SIZED),
    "binance": ("update_id,best_bid_price,best_bid_qty,best_ask_price,best_ask_qty,"
                "transaction_time,event_time\n"
                "2815800600251,1.1921,3,1.1923,1.5,1615800600250,1615800600255\n"
                "2815800600252,1.1922,2,1.1925,4,1615800601000,1615800601005", SIZED),
    "binance without a header": (
        "1715800600251,1.1921,3,1.1923,1.5,1615800600250,1615800600255\n"
        "1715800600252,1.1922,2,1.1925,4,1615800601000,1615800601005", SIZED),
    "binance trades": ("7001,1.1921,5,5.9605,1615800600250,True,True",
                       [FIRST.replace("1.1923", "1.1921") + ",,"]),
    "binance trades with long ids": (
        "1026963633,1.1921,5,1207691977,1207691977,1615800600250,True,True",
        [FIRST.replace("1.1923", "1.1921") + ",,"]),
    "metatrader 5 trades": (
        "<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\n2021.03.15\t09:30:00.250\t\t\t1.1921\t3",
        [FIRST.replace("1.1923", "1.1921") + ",,"]),
    "metatrader 5 from python": ("time,bid,ask,time_msc\n1615800600,1.1921,1.1923,1615800600250",
                                 QUOTES[:1]),
    "a close alone": ("Date,Close,Adj Close\n2021-03-15,10.4,10.3",
                      ["2021-03-15T00:00:00.000Z,10.4,10.4,,"]),
    "points in the clock": ("Date;Time;Bid;Ask\n15.03.2021;9.30.00,25;1,1921;1,1923", QUOTES[:1]),
    "midnight in the date": ("Date,Time,Bid,Ask\n2021-03-15 00:00:00,09:30:00.25,1.1921,1.1923",
                             QUOTES[:1]),
    "a date beside a count": ("Date,Timestamp,Bid,Ask\n2021-03-15,1615800600250,1.1921,1.1923",
                              QUOTES[:1]),
    "no leading zeros": ("date,time,bid,ask\n20210315,500,1,2\n20210315,1500,1,2\n"
                         "20210315,10000,1,2",
                         [f"2021-03-15T{at}:00.000Z,1,2,," for at in ("00:05", "00:15", "01:00")]),
    "bitmex": ("timestamp,symbol,bidSize,bidPrice,askPrice,askSize\n"
               "2021-03-15D09:30:00.250000000,XBTUSD,NaN,1.1921,1.1923,NaN", QUOTES[:1]),
    "coinbase bars": ("1615800600,10.1,10.5,10.2,10.4,0.2\n1615800660,9.9,10.6,10.4,10,0.3", BARS),
    "oanda bars": ("time,bid_o,bid_h,bid_l,bid_c,ask_o,ask_h,ask_l,ask_c\n"
                   "2021-03-15T09:30:00Z,10.2,10.5,10.1,10.4,10.2,10.5,10.1,10.4\n"
                   "2021-03-15T09:31:00Z,10.4,10.6,9.9,10,10.4,10.6,9.9,10", BARS),
    "gain": ("lTid,cDealable,CurrencyPair,RateDateTime,RateBid,RateAsk\n"
             "1615000001,D,EUR/USD,2021-03-15 09:30:00.250000000,1.192100,1.192300\n"
             "1615000002,D,EUR/USD,2021-03-15 09:30:01,1.192200,1.192500", QUOTES),
    "old gain": ("363590925,EUR/USD,2021-03-15 09:30:00.25,1.1921,1.1923,D\n"
                 "363590926,EUR/USD,2021-03-15 09:30:01,1.1922,1.1925,D", QUOTES),
    "american": ('Offer,Bid,When\n1.1923,1.1921,"Mon, Mar 15, 2021 9:30:00.25 AM"\n'
                 '1.1925,1.1922,"Mon, Mar 15, 2021 9:30:01 AM"', QUOTES),
    "grouped count": ("ts;bid;ask\n1.615.800.600.250;1,1921;1,1923", QUOTES[:1]),
    "histdata bars": ("20210315 093000;10.2;10.5;10.1;10.4;0\n20210315 093100;10.4;10.6;9.9;10;0",
                      BARS),
    "metatrader 4": ("2021.03.15,09:30,10.2,10.5,10.1,10.4,11\n"
                     "2021.03.15,09:31,10.4,10.6,9.9,10,12", BARS),
    "binance bars": ("1615800600000,10.2,10.5,10.1,10.4,8,1615800659999,82,3,4,41,0\n"
                     "1615800660000,10.4,10.6,9.9,10,9,1615800719999,91,3,4,41,0", BARS),
    "yahoo": ("Price,Adj Close,Close,High,Low,Open,Volume\nTicker,A,A,A,A,A,A\nDatetime,,,,,,\n"
              "2021-03-15 05:30:00-04:00,1,10.4,10.5,10.1,10.2,100\n"
              "2021-03-15 05:30:00-04:00,null,null,null,null,null,null\n"
              "2021-03-15 05:31:00-04:00,1,10,10.6,9.9,10.4,100", BARS),
    "compact": ("<TICKER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>\n"
                "A,20210315,93000,10.2,10.5,10.1,10.4\nA,20210315,93100,10.4,10.6,9.9,10", BARS),
}

LINES = CLEAN.splitlines(keepends=True)
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32 in gzip": gzip.compress(CLEAN.encode("utf-32")),
    "two gzip members": gzip.compress(CLEAN[:50].encode()) + gzip.compress(CLEAN[50:].encode()),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "title": ("Kurse für März, bid, ask\nExported,2021-03-16\n\n" + CLEAN).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": "".join(
        '"' + line.strip().replace(",", '";"').replace(".", ",").replace(";", ",") + '"\n'
        for line in LINES).encode(),
    "tabs and capitals": CLEAN.replace(",", "\t").upper().encode(),
    "bars and spaces": CLEAN.replace(",", " | ").encode(),
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n").encode(),
    "newest first": "".join([LINES[0], LINES[2], LINES[1]]).encode(),
    "joined": "".join([LINES[0], LINES[1], "\ufeff", LINES[0], LINES[2]]).encode(),
}


@pytest.fixture
def ticks(tmp_path):
    def read(content, *flags):
        saved = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "t.csv").write_bytes(saved)
        result = run("ticks", "t.csv", *flags, cwd=tmp_path)
        result.rows = result.stdout.splitlines()[1:]
        return result
    return read


@pytest.mark.parametrize("vendor", VENDORS)
def test_a_vendor_s_file_needs_no_settings(ticks, vendor):
    content, rows = VENDORS[vendor]
    result = ticks(content)
    assert (result.returncode, result.stdout.splitlines()) == (0, [HEAD, *rows]), result.stderr


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_is_saved(ticks, way):
    result = ticks(SAVED[way])
    assert (result.returncode, result.rows) == (0, SIZED), result.stderr


def test_the_layout_is_told_and_a_pipe_is_read(ticks):
    assert ticks(VENDORS["dukascopy"][0]).stderr == (
        "layout   quotes, oldest first\n"
        "text     UTF-8, commas between cells, decimal points, rows from line 2\n"
        'columns  time = 1 "Local time", bid = 3 "Bid", ask = 2 "Ask", bid_size = 5 "BidVolume", '
        'ask_size = 4 "AskVolume"\n'
        "times    day first, each with its zone, or counted from 1970\nticks    2\n")
    assert run("ticks", "-", stdin=CLEAN).stdout.splitlines()[1:] == SIZED


def test_an_ambiguous_file_is_refused_with_the_setting_that_settles_it(ticks):
    content = "time,bid,ask\n" + "03/04/2020 10:00,1,2\n" * 1500
    result = ticks(content)
    assert (result.returncode, result.stdout) == (1, "")
    assert '"03/04/2020 10:00" on line 2' in result.stderr and "date_order" in result.stderr
    assert ticks(content, "--date-order", "mdy").rows[0].startswith("2020-03-04T10")
    assert ticks(content + "13/04/2020 10:00,1,2").rows[0].startswith("2020-04-03T10")

    content = 'time,bid,ask\n2020-01-02,"80,911","80,928"'
    assert "decimal_mark" in ticks(content).stderr
    assert ticks(content, "--decimal-mark", "point").rows[0].endswith(",80911,80928,,")
    assert ticks(content.replace("928", "93")).rows[0].endswith(",80.911,80.93,,")

    content = "AAA,2020-01-02,1,1.1\nBBB,2020-01-02,3,3.1"
    assert "set symbol" in ticks(content).stderr
    assert ticks(content, "--symbol", "bbb").rows == ["2020-01-02T00:00:00.000Z,3,3.1,,"]


@pytest.mark.parametrize("content, cause", [
    ("2021-03-15 09:30:00,120,100\n2021-03-15 09:30:01,121,100", "set columns"),
    ("1615800600000,10,10.1,11,9,5\n1615800660000,10.1,10.2,12,9.5,6", "set columns"),
    ("Price,Close,Close,High,High,Low,Low,Open,Open\nTicker,A,B,A,B,A,B,A,B\n"
     "2021-03-15,2,5,3,6,1,4,2,5", 'several columns are called "Close"'),
    ("Time,Bid,Ask\n01.05.2012 10:00,1,2\nTotal,1,2", 't.csv:3: time "Total"'),
    ("Date,Time,Bid,Ask\n2021-03-15,30:00.1,1.1,1.2", 't.csv:2: time "2021-03-15 30:00.1"'),
    ("20210315 092959000,1.19\n" + VENDORS["histdata"][0] + "\n" + VENDORS["histdata"][0],
     "t.csv:1: it has 2 cells")], ids=range(6))
def test_what_is_doubtful_is_not_guessed(ticks, content, cause):
    result = ticks(content)
    assert result.returncode == 1 and cause in result.stderr


def test_a_zone_in_the_header_is_pointed_out(ticks):
    assert "set time_zone" in ticks(CLEAN.replace("time", "Time (EET)")).stderr
    assert "set time_zone" not in ticks(CLEAN.replace("time", "Time (UTC)")).stderr


def test_columns_and_zones_can_be_set(ticks):
    content = "a,b,c,d\n7,2021-11-07 01:59:00,5,900\n7,2021-11-07 01:01:00.000001,5,901\n"
    content += "7,2021-11-07 02:00:00,5,902\n7,2021-11-07 02:01:00,5,903"
    assert "set columns" in ticks(content).stderr
    rows = ticks(content, "--columns=-,time,bid,ask", "--time-zone", "America/New_York").rows
    assert rows[:3] == ["2021-11-07T05:59:00.000Z,5,900,,", "2021-11-07T06:01:00.000001Z,5,901,,",
                        "2021-11-07T07:00:00.000Z,5,902,,"]
    assert ticks(CLEAN, "--time-zone", "+05:30").rows[0].startswith("2021-03-15T04:00:00.250Z")
    for flag, value in [("--columns", "time,bidd"), ("--time-zone", "/etc/localtime")]:
        result = ticks(CLEAN, flag, value)
        assert result.returncode == 2 and flag in result.stderr


def test_each_bad_row_is_reported_with_its_line(ticks):
    good = "2021-03-15 09:30:01,1.2,1.3,2,4\n"
    content = (LINES[0] + "2021-02-30 09:30:00,1,2,3,4\n" + good * 40
               + good.replace("1.3", "\x1bNaN") + good.replace(".", ",")
               + good.replace("1.2", "1.4") + "2021-03-15 09:30:01,1.2,1.")
    result = ticks(content)
    assert (result.returncode, len(result.rows)) == (1, 41)
    assert result.stderr.splitlines()[4:] == [
        'jxtp: t.csv:2: time "2021-02-30 09:30:00" is not a date and time',
        'jxtp: t.csv:43: ask "\\u001bNaN" is not a number such as 1.25',
        "jxtp: t.csv:44: it has 7 cells, and the other rows have 5",
        "jxtp: t.csv:46: it has 3 cells, and the other rows have 5",
        "ticks    41, and 4 bad rows left out", "note     line 45 has a bid above its ask"]
    assert ticks(content, "--skip-bad-rows").returncode == 0


@pytest.mark.parametrize("content, cause", [
    (b"", "it is empty"), (LINES[0], "no rows"), (b"PK\3\4...", "zip data is damaged"),
    (gzip.compress(CLEAN.encode() * 999)[:-20], "cut short"), ("a,b\n1,2", "holds a date"),
    (b"x" * 3_000_000, "over 1 MiB")], ids=range(6))
def test_a_file_that_is_no_table_of_prices_says_why(ticks, content, cause):
    result = ticks(content)
    assert result.returncode == 1 and cause in result.stderr


def test_a_long_file_shows_progress_on_a_terminal(tmp_path):
    (tmp_path / "t.csv").write_text(LINES[0] + LINES[1] * 2_000_000)
    ours, theirs = pty.openpty()
    with subprocess.Popen([BINARY, "ticks", "t.csv"], cwd=tmp_path, stdout=subprocess.PIPE,
                          stderr=theirs) as process:
        os.set_blocking(ours, False)
        shown = b""
        # It can go no faster than its output is taken.
        while b"%" not in shown and process.stdout.readline():
            try:
                shown += os.read(ours, 1000)
            except BlockingIOError:
                pass
        process.stdout.close()
        assert process.wait(PATIENCE) == 0 and b"ticks, at 2021-03-15T09:30:00.250Z" in shown
