// A recorded book as a Path: its rows, taken one by one, must agree with a seek to any time.
#include "server/feeds/books/book_replay.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/feeds/books/read_book.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

using Entries = std::vector<HouseOrder>;
using Millis = Path::Elapsed;

constexpr std::int64_t book_epoch_ms = 1'700'000'000'000;
constexpr std::string_view mbo_header = "ts_event,action,side,price,size,order_id\n";
constexpr std::string_view l2_header = "timestamp,is_snapshot,side,price,amount\n";

// The file is "rows" in the folder.
std::unique_ptr<BookReplay> play_book(const TempFolder& folder, const std::string& more = "",
                                      Decimal tick = {1, 2}, Lines* notes = nullptr) {
    const Instrument instrument{"X", tick, {1}, "USD"};
    const Node table = parse_json(R"({"kind":"book","file":"rows")" + more + "}");
    auto recording = std::make_shared<const Recording>(read_book(table, instrument, folder / ""));
    if (notes != nullptr) {
        *notes = recording->notes;
    }
    return std::make_unique<BookReplay>(recording, instrument);
}

Entries book_at(Path& path, Millis time) {
    Entries entries;
    path.seek(time);
    REQUIRE(path.take_row() == nullptr);
    path.take(entries);
    return entries;
}

// As "sell 5@10.01 #7" for a print, and "#7 buy 1001 9>4" for a change. A level's id is "L".
Lines next_row_of(Path& path) {
    const auto name = [](OrderId id) {
        return id < OrderId{} ? "L" : fmt::format("#{}", static_cast<std::int64_t>(id));
    };
    const DepthRow* row = path.take_row();
    REQUIRE(row != nullptr);
    Lines lines;
    for (const Print& print : row->prints) {
        lines.push_back(fmt::format("{} {}@{}{}", side_names.at(index_of(print.aggressor)),
                                    print.size.to_string(), print.price.to_string(),
                                    print.maker == OrderId{} ? "" : " " + name(print.maker)));
    }
    for (const DepthChange& change : row->changes) {
        lines.push_back(fmt::format("{} {} {} {}>{}", name(change.entry),
                                    side_names.at(index_of(change.side)), change.price.units,
                                    change.before.units, change.after.units));
    }
    return lines;
}

// Each row is so many milliseconds into the file.
std::string timed_rows(std::string_view header,
                       std::initializer_list<std::pair<int, std::string_view>> rows) {
    std::string text(header);
    for (const auto& [time, cells] : rows) {
        text += fmt::format("{},{}\n", book_epoch_ms + time, cells);
    }
    return text;
}

// Keeps a book from its changes alone, and checks each.
void follow_row(Entries& book, const DepthRow& row) {
    const auto rank = [](const HouseOrder& each) {
        return std::pair(each.side, each.side == Side::buy ? -each.price.units : each.price.units);
    };
    for (const Print& print : row.prints) {
        REQUIRE((print.maker == OrderId{} ||
                 std::ranges::count(book, print.maker, &HouseOrder::id) == 1));
    }
    for (const DepthChange& change : row.changes) {
        REQUIRE((change.entry != OrderId{} && change.before != change.after));
        const auto found = std::ranges::find(book, change.entry, &HouseOrder::id);
        if (found == book.end()) {
            REQUIRE(change.before.is_zero());
            REQUIRE(std::ranges::none_of(book, [&](const HouseOrder& other) {
                return other.side != change.side &&
                       crosses(change.side, change.price.units, other.price.units);
            }));
            const HouseOrder entry{change.side, change.price, change.after, change.entry};
            book.insert(std::ranges::upper_bound(book, rank(entry), {}, rank), entry);
            continue;
        }
        REQUIRE((*found == HouseOrder{change.side, change.price, change.before, change.entry}));
        found->quantity = change.after;
        std::erase_if(book, [](const HouseOrder& each) { return each.quantity.is_zero(); });
    }
}

// Careless files: they cross, name orders that they never added, and disagree with themselves.
class CarelessFiles {
public:
    CarelessFiles(Random& random, const TempFolder& folder, int layout) : random_(random) {
        const std::array<std::string, 4> headers{
            std::string(mbo_header), "", std::string(l2_header),
            "timestamp,bid_px_0,bid_sz_0,ask_px_0,ask_sz_0,bid_px_1,bid_sz_1,ask_px_1,ask_sz_1\n"};
        std::string rows = headers.at(static_cast<std::size_t>(layout));
        std::string book;
        for (int row = 0; row < 150; ++row) {
            time_ += random.one_in(3) ? random.between(1, 20) : 0;
            rows += (this->*std::array{&CarelessFiles::mbo, &CarelessFiles::message,
                                       &CarelessFiles::update, &CarelessFiles::snapshot}
                                .at(static_cast<std::size_t>(layout)))();
            book += fmt::format("{},{},{},{},10200,7,9800,{}\n", price(false), size(), price(true),
                                size(), size());
        }
        folder.write("rows", rows);
        folder.write("book", book);
    }

private:
    // In ten-thousandths.
    std::int64_t price(bool is_bid) {
        return 10'000 + (random_.between(-1, 5) * (is_bid ? -25 : 25));
    }
    std::string dollars(bool is_bid) { return Decimal{price(is_bid), 4}.to_string(); }
    std::int64_t size() { return random_.between(1, 9); }

    std::string mbo() {
        const bool is_bid = random_.one_in(2);
        const char action = std::string_view("AAAACCMMTF").at(static_cast<std::size_t>(size()));
        return fmt::format("{},{},{},{},{},{}\n", book_epoch_ms + time_,
                           random_.one_in(80) ? 'R' : action, is_bid ? 'B' : 'A', dollars(is_bid),
                           size(), random_.between(1, 25));
    }

    std::string message() {
        const bool is_bid = random_.one_in(2);
        return fmt::format("{},{},{},{},{},{}\n", Decimal{34'200'000 + time_, 3}.to_string(),
                           std::max<std::int64_t>(random_.between(-2, 6), 1),
                           random_.between(1, 25), size(), price(is_bid), is_bid ? 1 : -1);
    }

    std::string update() {
        const bool is_bid = random_.one_in(2);
        return fmt::format("{},{},{},{},{}\n", book_epoch_ms + time_, time_ % 10 == 0,
                           is_bid ? "bid" : "ask", dollars(is_bid), random_.one_in(3) ? 0 : size());
    }

    std::string snapshot() {
        std::string row = std::to_string(book_epoch_ms + time_);
        for (const bool is_bid : {true, false, true, false}) {
            row += fmt::format(",{},{}", dollars(is_bid), size());
        }
        return row + '\n';
    }

    Random& random_;
    std::int64_t time_ = 0;
};

}  // namespace

TEST_CASE("a book's rows add up to what a seek finds, lap after lap", "[server]") {
    for (int round = 0; round < 32; ++round) {
        Random random(round);
        INFO(random.origin());
        const TempFolder folder;
        const CarelessFiles files(random, folder, round % 4);
        const std::string more = fmt::format(
            R"(,"loop":true,"offset_ms":{},"size_scale":"{}"{})", random.one_in(2) ? 0 : 50,
            random.one_in(2) ? "1" : "0.4", round % 8 == 1 ? R"(,"book_file":"book")" : "");
        const Decimal tick = random.one_in(2) ? Decimal{25, 4} : Decimal{1, 2};
        const auto stepper = play_book(folder, more, tick);
        const auto seeker = play_book(folder, more, tick);
        const auto skipper = play_book(folder, more, tick);
        const Entries opening = book_at(*stepper, Millis(-1));
        Entries book = opening;
        skipper->seek(Millis(-1));
        std::vector<std::pair<Millis, Entries>> history;
        for (int row = 0; row < 400; ++row) {
            const Millis now = stepper->due().value_or(Millis::min());
            REQUIRE(stepper->due().has_value());
            follow_row(book, *stepper->take_row());
            REQUIRE((stepper->due() >= now));
            if (stepper->due() == now) {
                continue;
            }
            history.emplace_back(now, book);
            if (random.one_in(9)) {
                REQUIRE((skipper->skip(now, {}) && skipper->due() == now));
                Entries found;
                skipper->take(found);
                REQUIRE((found == book && skipper->due() == stepper->due()));
            }
        }
        for (int jump = 0; jump < 20; ++jump) {
            const auto& [time, then] =
                history.at(static_cast<std::size_t>(random.between(0, std::ssize(history) - 1)));
            REQUIRE((book_at(*seeker, time) == then));
        }
        REQUIRE((book_at(*seeker, Millis(-1)) == opening));
    }
}

TEST_CASE("a Databento trade is told once, with the changes that it makes", "[server]") {
    const TempFolder folder;
    folder.write("rows", timed_rows(mbo_header, {{0, "A,A,10.01,5,1"},
                                                 {0, "A,A,10.01,5,2"},
                                                 {0, "A,B,9.5,9,3"},
                                                 {1, "T,B,10.01,9,3"},
                                                 {1, "F,B,10.01,9,3"},
                                                 {1, "F,A,10.01,5,1"},
                                                 {1, "F,A,10.01,2,2"},
                                                 {1, "C,A,10.01,5,1"},
                                                 {1, "M,A,10.01,3,2"},
                                                 {1, "C,B,9.5,9,3"},
                                                 {2, "T,N,10.015,4,0"},
                                                 {3, "M,A,10.01,4,2"},
                                                 {4, "M,A,10.02,1,2"}}));
    const auto path = play_book(folder);
    CHECK(book_at(*path, {}).size() == 3);
    CHECK(next_row_of(*path) == Lines{"buy 5@10.01 #1", "buy 2@10.01 #2", "buy 2@10.01",
                                      "#1 sell 1001 5>0", "#2 sell 1001 5>3", "#3 buy 950 9>0"});
    CHECK(next_row_of(*path) == Lines{"buy 4@10.015"});
    CHECK(next_row_of(*path) == Lines{"#2 sell 1001 3>0", "#2 sell 1001 0>4"});
    CHECK(next_row_of(*path) == Lines{"#2 sell 1001 4>0", "#2 sell 1002 0>1"});
    CHECK((!path->due() && path->take_row() == nullptr));
}

TEST_CASE("size that no LOBSTER message added stands ahead, and can trade", "[server]") {
    const TempFolder folder;
    folder.write("rows", "34200,1,7,10,100000,1\n34201,4,3,30,100000,1\n34202,5,0,2,100050,-1\n");
    folder.write("book", "100100,5,100000,50\n100100,5,100000,20\n100100,5,100000,20\n");
    const auto path = play_book(folder, R"(,"book_file":"book")");
    const Entries before = book_at(*path, Millis(-1));
    REQUIRE(before.size() == 2);
    CHECK(before[0].quantity.units == 40);
    CHECK((book_at(*path, {}) ==
           Entries{before[0], {Side::buy, {1000}, {10}, OrderId{7}}, before[1]}));
    CHECK(next_row_of(*path) == Lines{"sell 30@10 L", "L buy 1000 40>10"});
    CHECK(next_row_of(*path) == Lines{"buy 2@10.005"});
}

TEST_CASE("levels that fall on one tick are summed, and prints go first", "[server]") {
    const TempFolder folder;
    folder.write("rows", timed_rows(l2_header, {{0, "true,bid,10.004,1"},
                                                {0, "true,bid,10.009,2"},
                                                {0, "true,ask,10.011,4"},
                                                {5, "false,bid,10.02,1"},
                                                {5, "false,ask,10.011,0"},
                                                {5, "false,bid,10.004,0"}}));
    folder.write("trades", timed_rows("time,price,size\n", {{5, "10.011,0.25"}}));
    Lines notes;
    const auto path = play_book(folder, R"(,"trades_file":"trades","size_scale":"10","loop":true)",
                                {1, 2}, &notes);
    CHECK(notes == Lines{folder / "rows: line 2 has a price off the tick, which is rounded away "
                                  "from the other side"});
    CHECK(book_at(*path, Millis(-1)).empty());
    CHECK(next_row_of(*path) == Lines{"L buy 1000 0>30", "L sell 1002 0>40"});
    CHECK(next_row_of(*path) == Lines{"buy 2.5@10.011"});
    CHECK(next_row_of(*path) == Lines{"L buy 1000 30>20", "L sell 1002 40>0", "L buy 1002 0>10"});
    CHECK((path->due() == Millis(1005)));
    CHECK(next_row_of(*path) == Lines{"L buy 1002 10>0", "L buy 1000 20>0"});
}

TEST_CASE("quotes play as levels, with the settings' size and spread", "[server]") {
    const TempFolder folder;
    folder.write("rows", timed_rows("time,bid,ask\n", {{0, "5,5.1"}, {1, "5,5.1"}, {2, "5,5"}}));
    const auto path = play_book(folder, R"(,"size":"7","spread":"0.02")");
    CHECK(book_at(*path, {}).size() == 2);
    const DepthRow* unchanged = path->take_row();
    CHECK((unchanged != nullptr && unchanged->has_levels && unchanged->changes.empty()));
    CHECK(next_row_of(*path) == Lines{"L sell 510 7>0", "L sell 502 0>7"});
}

TEST_CASE("a book whose file has gone stays as it was", "[server]") {
    const TempFolder folder;
    folder.write("rows", timed_rows(mbo_header, {{0, "A,A,10.01,5,1"}}));
    const auto path = play_book(folder, R"(,"loop":true)");
    const Entries book = book_at(*path, {});
    std::filesystem::remove(folder / "rows");
    CHECK((book_at(*path, Millis(5000)) == book && !path->due()));
}

}  // namespace jxtp::test
