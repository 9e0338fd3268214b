"""Recorded order books, as jxtp ticks reads them, against a naive book."""
import gzip
import json
import re

import pytest

from book_files import (ASK, BID, as_csv, as_json, dollars, history, lobster_book, lobster_messages,
                        mbo_records, shown, size_after, snapshots, text)
from harness import MANUAL, PLAIN, run

SEEDS = pytest.mark.parametrize("seed", range(3))
T0 = 1652781600000
MESSAGES = "X_2022-05-17_34200000_57600000_message_5.csv"
MBO = "ts_event,action,side,price,size,order_id"
L2 = "timestamp,is_snapshot,side,price,amount"
QUOTES = text("time,bid,ask,bid_size,ask_size", f"{T0},5,6,1,1", f"{T0 + 2},7,8,1,1")


@pytest.fixture
def read(tmp_path):
    def read_files(content, *flags, name="rows", **others):
        for each, bytes_or_text in {name: content, **others}.items():
            is_text = isinstance(bytes_or_text, str)
            (tmp_path / each).write_bytes(bytes_or_text.encode() if is_text else bytes_or_text)
        result = run("ticks", name, *flags, cwd=tmp_path)
        rows = [line.split(",", 1) for line in result.stdout.splitlines()[1:]]
        result.times, result.books = [row[0] for row in rows], [row[1] for row in rows]
        result.notes = [line[9:] for line in result.stderr.splitlines() if line.startswith("note")]
        return result
    return read_files


def timed(header, *rows):
    return text(header, *(f"{T0 + index},{row}" for index, row in enumerate(rows)))


@SEEDS
def test_lobster_messages_alone_build_a_book(read, seed):
    steps = history(seed)
    result = read(lobster_messages(steps), "--depth=30", name=MESSAGES)
    assert result.books == [shown(step.book, 30) for step in steps]
    assert result.times[0].startswith("2022-05-17T09:30:00.") and result.notes == []


@SEEDS
@pytest.mark.parametrize("depth", [1, 5])
def test_lobster_levels_come_into_view_and_leave_it(read, seed, depth):
    whole = history(seed)
    steps = [step for before, step in zip(whole[99:], whole[100:])
             if step.kind == "hidden" or shown(before.book, depth) != shown(step.book, depth)]
    beside = {MESSAGES.replace("message", "orderbook"): lobster_book(steps, depth)}
    result = read(lobster_messages(steps), "--depth=7", name=MESSAGES, **beside)
    views = [{side: step.book[side][:depth] for side in step.book} for step in steps]
    assert result.books == [shown(view, 7) for view in views]
    assert len(result.notes) == 1 and "takes from the size in the book file" in result.notes[0]


def test_a_lobster_book_mends_a_gap_and_must_be_long_enough(read):
    steps = [step for index, step in enumerate(history(1, 90)) if index not in range(60, 70)]
    messages, book = lobster_messages(steps), lobster_book(steps, 20)
    result = read(messages, "--depth=20", "--book-file=book", book=book)
    assert result.books == [shown(step.book, 20) for step in steps]
    assert any(note.startswith("line 61 has a gap") for note in result.notes)
    result = read(messages, "--book-file=book", book=lobster_book(steps[:50], 20))
    assert result.returncode == 1 and "ends before the message on line 51" in result.stderr


@SEEDS
@pytest.mark.parametrize("is_raw", [False, True])
@pytest.mark.parametrize("write", [as_csv, as_json])
def test_databento_orders(read, seed, is_raw, write):
    records, books = zip(*mbo_records(history(seed), is_raw))
    result = read(write(records), "--depth=30")
    assert result.books == [shown(book, 30) for book in books] and result.notes == []


@SEEDS
@pytest.mark.parametrize("names", [
    lambda side, rank, is_size: f"{side}_{'sz' if is_size else 'px'}_{rank:02}",
    lambda side, rank, is_size: f"{side}s[{rank}].{'amount' if is_size else 'price'}"])
def test_snapshots(read, seed, names):
    steps = history(seed)[50:]
    result = read(as_csv(snapshots(steps, 11, names)), "--depth=11")
    assert result.books == [shown(step.book, 11) for step in steps] and result.notes == []


def test_databento_levels_in_json(read):
    levels = [{"bid_px": f"{5 - rank}000000000", "ask_px": f"{6 + rank}000000000", "bid_sz": 1,
               "ask_sz": 2} for rank in range(2)]
    levels[1].update(ask_px=str(2**63 - 1), ask_sz=0)
    record = {"hd": {"ts_event": f"{T0}000000", "rtype": 10}, "action": "A", "levels": levels}
    assert read(as_json([record]), "--depth=2").books == ["5,6,1,2,4,,1,"]


@SEEDS
@pytest.mark.parametrize("vendor", ["tardis", "binance"])
def test_level_updates_start_over_at_each_snapshot(read, seed, vendor):
    rows, books = [], []
    for index, step in enumerate(history(seed)):
        is_snapshot = index % 200 == 50
        if index % 200 < 50:
            continue
        levels = ([(side, *each) for side in (ASK, BID) for each in step.book[side]] if is_snapshot
                  else [(step.side, step.price, size_after(step))])
        for side, price, size in levels:
            word, time = "bid" if side == BID else "ask", step.time // 1000
            rows.append({"symbol": "X", "timestamp": time, "local_timestamp": time + 9,
                         "is_snapshot": json.dumps(is_snapshot), "side": word,
                         "price": dollars(price), "amount": size} if vendor == "tardis" else
                        {"symbol": "X", "timestamp": time // 1000, "first_update_id": 9 * index - 3,
                         "last_update_id": 9 * index, "side": word[0],
                         "update_type": "snap" if is_snapshot else "set", "price": dollars(price),
                         "qty": size, "pu": -1 if is_snapshot else 9 * index - 9})
            books.append(shown(step.book, 30))
    result = read(as_csv(rows), "--depth=30")
    assert result.books == books and result.notes == []


def update(first, last, bids=(), asks=(), **more):
    return {"e": "depthUpdate", "E": T0 + last, "s": "XY", "U": first, "u": last, "b": bids,
            "a": asks, **more}


SNAPSHOT = {"lastUpdateId": 10, "bids": [["5", "1"]], "asks": [["6", "1"]]}


@pytest.mark.parametrize("wrap", [dict, lambda data: {"stream": "xy@depth@100ms", "data": data}])
def test_binance_spot_updates_follow_their_snapshot(read, wrap):
    updates = [update(8, 10, [["5", "9"]]), update(9, 12, [["5", "2"]]),
               update(13, 13, asks=[["6", "0"], ["7", "3"]]), update(15, 16, [["5", "4"]])]
    result = read(as_json([{"result": None, "id": 1}, SNAPSHOT, *map(wrap, updates)]))
    assert result.books == ["5,6,1,1", "5,6,2,1", "5,7,2,3", "5,7,4,3"]
    assert [note[:24] for note in result.notes] == ["line 6 has a gap in the ",
                                                    "line 3 has an update tha"]


def test_binance_futures_updates_name_the_one_before(read):
    result = read(as_json([SNAPSHOT, update(7, 14, [["5", "2"]], pu=4),
                           update(20, 25, [["5", "3"]], pu=14), update(26, 30, pu=24)]))
    assert result.books == ["5,6,1,1", "5,6,2,1", "5,6,3,1", "5,6,3,1"]
    assert result.notes == ["line 4 has a gap in the sequence before it"]


def test_a_late_snapshot_gets_the_updates_that_overtook_it(read):
    result = read(as_json([update(9, 10, [["4", "1"]]), update(11, 12, [["5", "2"]]), SNAPSHOT,
                           update(13, 13)]), "--depth=2")
    assert result.books[2:] == ["5,6,2,1,,,,"] * 2 and result.notes == []


TRADES = {
    "tardis": text("exchange,symbol,timestamp,local_timestamp,id,side,price,amount",
                   f"x,XY,{T0 + 1}000,{T0 + 5}000,1,sell,5,3",
                   f"x,XY,{T0 + 2}000,{T0 + 5}000,2,unknown,6,4"),
    "binance": text("id,price,qty,quote_qty,time,is_buyer_maker", f"1,5,3,15,{T0 + 1},true",
                    f"2,6,4,24,{T0 + 2},false"),
    "bare": text(f"1,5,3,15,{T0 + 1},True,True", f"2,6,4,24,{T0 + 2},False,True"),
    "aggregated": text(f"1,5,3,7,8,{T0 + 1},True,True", f"2,6,4,9,9,{T0 + 2},False,True"),
    "stream": as_json([{"e": "trade", "E": T0 + 9, "s": "XY", "t": 1, "p": price, "q": size,
                        "T": T0 + time, "m": time == 1, "M": True}
                       for time, price, size in ((1, "5", "3"), (2, "6", "4"))]),
    "databento": text("ts_recv,ts_event,rtype,action,side,depth,price,size",
                      f"{T0 + 7}000000,{T0 + 1}000000,0,T,A,0,5000000000,3",
                      f"{T0 + 8}000000,{T0 + 2}000000,0,T,B,0,6000000000,4"),
    "no sides": text("time,price,size", f"{T0 + 1},5,3", f"{T0 + 2},6,4"),
    "no header": text(f"{T0 + 1},5,3,sell", f"{T0 + 2},6,4,buy"),
}


@pytest.mark.parametrize("layout", TRADES)
def test_trades_go_before_the_rows_of_their_time(read, layout):
    result = read(QUOTES, "--trades-file=trades", trades=TRADES[layout])
    assert result.books == ["5,6,1,1,,", "5,6,1,1,5,-3", "5,6,1,1,6,4", "7,8,1,1,,"], result.stderr


ODD = {
    "an unknown order": (timed(MBO, "A,B,5,1,1", "C,B,5,1,2", "M,A,6,2,3"), "5,6,1,2",
                         "line 3 has an event for an order that the file never added, like 1 more"),
    "crossed orders": (timed(MBO, "A,B,4,1,1", "A,B,5,1,2", "A,A,5,2,3"), "4,5,1,2",
                       "line 4 has a crossed book"),
    "crossed levels": (timed(L2, "false,ask,6,1", "false,ask,8,1", "false,bid,7,2"), "7,8,2,1",
                       "line 4 has a crossed book"),
    "crossed snapshots": (timed("time,bid_px_0,bid_sz_0,ask_px_0,ask_sz_0", "5,1,6,1", "5,1,4,2",
                                "5,1,4,2"), ",4,,2", "line 3 has a crossed book"),
    "an id twice": (timed(MBO, "A,B,5,1,1", "A,B,4,2,1"), "4,,2,", "line 3 has an order whose id"),
}


@pytest.mark.parametrize("case", ODD)
def test_an_odd_row_is_counted_and_the_book_goes_on(read, case):
    content, book, note = ODD[case]
    result = read(content, "--depth=1")
    assert result.returncode == 0 and result.books[-1] == book
    assert len(result.notes) == 1 and result.notes[0].startswith(note)


def test_the_rest_of_an_aggressor_does_not_cross_its_maker(read):
    rows = ["A,A,5,1,1", "T,B,5,1,0", "F,A,5,1,1", "A,B,5,2,2", "C,A,5,1,1"]
    result = read(text(MBO, *(f"{T0},{row}" for row in rows)))
    assert result.books[-1] == "5,,2," and result.notes == []


def test_a_bad_row_is_reported_and_left_out(read):
    content = timed(MBO, "A,B,5,1,1", "A,B,five,1,2", "A,A,6,2,3")
    result = read(content)
    assert result.returncode == 1 and 'rows:3: price "five" is not a number' in result.stderr
    assert result.books == ["5,,1,", "5,6,1,2"]
    assert read(content, "--skip-bad-rows").returncode == 0


def test_one_symbol_is_picked_from_several(read):
    content = timed(MBO + ",symbol", "A,B,5,1,1,AB", "A,B,9,1,1,CD")
    assert "set symbol" in read(content).stderr
    assert read(content, "--symbol=cd").books == ["9,,1,"]


REFUSED = {
    "lobster's book": (lobster_book(history(1)[50:], 5), [], "it is LOBSTER's order book"),
    "trades": (TRADES["tardis"], [], "it holds trades alone"),
    "fix": ("8=FIX.4.4|9=5|35=0|10=163|\n", [], "it is a log of FIX messages"),
    "dbn": (b"DBN\x02\x10\x00", [], "Databento's binary"),
    "other events": (timed("time,type,order_id,price", "received,a,5"), [], "order-by-order"),
    "newest first": (text(MBO, f"{T0 + 1},C,B,5,1,1", f"{T0},A,B,5,1,1"), [], "newest row is"),
    "a needless book": (QUOTES, ["--book-file=rows"], "only LOBSTER's messages have a book_file"),
    "messages as a book": (lobster_messages(history(1)), ["--book-file=rows"], "is not LOBSTER's"),
    "needless trades": (timed(MBO, "A,B,5,1,1"), ["--trades-file=rows"], "leave trades_file out"),
    "quotes as trades": (QUOTES, ["--trades-file=rows"], "it holds quotes"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_of_another_kind_is_refused_by_what_it_is(read, case):
    content, flags, cause = REFUSED[case]
    result = read(content, "--depth=1", *flags)
    assert result.returncode == 1 and cause in result.stderr, result.stderr


@pytest.mark.parametrize("save", [
    lambda content: ("\ufeff" + content.replace("\n", "\r\n") + "\r\n\r\n").encode(),
    lambda content: content.encode("utf-16"),
    lambda content: re.sub(r",(-?\d+)", r",\1.0", content),
    lambda content: gzip.compress(content.encode()),
    lambda content: content.replace(",", ";").replace(".", ","),
    lambda content: text(*('"' + line.replace(",", '","') + '"' for line in content.split()))])
def test_files_as_people_save_them(read, save):
    steps = history(2, 200)[50:]
    result = read(save(lobster_messages(steps)), "--depth=20", "--book-file=book",
                  book=save(lobster_book(steps, 20)))
    assert result.books == [shown(step.book, 20) for step in steps]


def test_a_market_reads_its_files_at_the_start(start, tmp_path):
    settings = PLAIN.replace('tick = "0.01"',
                             'tick = "0.01"\nmarket = { kind = "book", file = "rows" }')
    (tmp_path / "refused.toml").write_text(settings)
    (tmp_path / "rows").write_text(timed(MBO, "A,B,5,1,1", "A,B,five,1,2"))
    result = run("serve", "--config", "refused.toml", cwd=tmp_path)
    assert result.returncode != 0 and "rows:3: price" in result.stderr
    (tmp_path / "rows").write_text(timed(MBO, "A,B,5,1,1", "C,B,5,1,2"))
    server = start(settings, *MANUAL)
    server.stop()
    assert "line 3 has an event for an order that the file never added" in server.log


def test_a_cross_within_one_event_passes_and_is_the_only_note(read):
    rows = [(0, "A,A,101,5,1"), (0, "A,A,101,2,2"), (1, "A,B,102,1,3"), (1, "C,B,102,1,3"),
            (2, "A,B,102,1,4"), (3, "C,B,102,1,4"), (4, "C,A,101,5,1")]
    result = read(text(MBO, *(f"{T0 + time},{row}" for time, row in rows)))
    assert result.books[2:] == ["102,,1,", ",101,,7", "102,,1,", ",,,", ",,,"]
    assert len(result.notes) == 1 and "a crossed book" in result.notes[0]


@pytest.mark.parametrize("numbers, flag, words", [
    ((7, 8, 12, 13), 0, "line 4 has a gap in the sequence"), ((7, 80, 120, 121), 0, None),
    ((7, 80, 120, 121), 4, "line 5 has the vendor's flag for a gap")])
def test_databentos_gaps(read, numbers, flag, words):
    result = read(timed(MBO + ",flags,sequence", *(
        f"A,B,5,1,{number},{flag if number == numbers[-1] else 0},{number}" for number in numbers)))
    assert [words in note for note in result.notes] == ([True] if words else [])
