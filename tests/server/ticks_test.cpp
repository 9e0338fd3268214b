// Tick files at the edges of what their times and their packing can be.
#include "matching/values/calendar.hpp"
#include "server/feeds/replay.hpp"
#include "support/catch.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono;
using namespace std::string_literals;

TickFile file_with(const TempFolder& folder, const std::string& text) {
    folder.write("ticks.csv", text);
    return recognise(folder / "ticks.csv", {});
}

Lines dates_in(const TickFile& file) {
    TickReader reader(file, [](const std::string& problem) { FAIL(problem); });
    Lines dates;
    while (const Tick* tick = reader.next()) {
        dates.push_back(iso8601(tick->time).substr(0, 10));
    }
    return dates;
}

}  // namespace

TEST_CASE("a count from 1970 that is past the year 2199 is no time", "[server]") {
    CHECK(read_time("7258118399", DateOrder::day_first).has_value());
    for (const char* count : {"7258118400", "9285402000", "9999999999999", "9300000000000000000"}) {
        CAPTURE(count);
        CHECK_FALSE(read_time(count, DateOrder::day_first).has_value());
    }
}

TEST_CASE("times may be further apart than nanoseconds can count", "[server]") {
    const TempFolder folder;
    const TickFile file = file_with(folder, "time,bid,ask\n1801-01-01,1,2\n2199-01-01,3,4\n");
    CHECK(dates_in(file) == Lines{"1801-01-01", "2199-01-01"});
    CHECK((file.bar_length == nanoseconds::max()));

    const Instrument instrument{"X", {1}, {1}, "USD"};
    Replay replay(
        std::make_shared<const Recording>(survey({file, Quantity{1}, Price{1}}, instrument)),
        instrument);
    replay.seek({});
    std::vector<HouseOrder> orders;
    replay.take(orders);
    CHECK(orders.at(0).price.units == 1);
    CHECK((replay.due() > years(290)));
}

TEST_CASE("a bar's ticks stop at the end of time", "[server]") {
    const TempFolder folder;
    const Lines dates = dates_in(
        file_with(folder, "date,open,high,low,close\n1910-01-01,1,2,1,2\n2199-01-01,1,2,1,2\n"));
    REQUIRE(dates.size() == 8);
    CHECK(Lines(dates.begin() + 4, dates.end()) ==
          Lines{"2199-01-01", "2200-01-01", "2200-01-01", "2200-01-01"});
}

TEST_CASE("a byte-order mark may be split between gzip members", "[server]") {
    const TempFolder folder;
    const std::string head = "\x1F\x8B\x08\0\0\0\0\0\0\x03"s;
    const std::string first = "\xFB\x0F\x00\x00\x00\x00\xFF\x01\x00\x00\x00"s;           // FF
    const std::string second = "\xFB\x97\xC8\x00\x00\x2E\xDD\xFD\x3C\x03\x00\x00\x00"s;  // FE 61 00
    folder.write("marked.gz", head + first + head + second);
    LineReader lines(folder / "marked.gz");
    CHECK(lines.next().value_or("") == "a");
    CHECK(lines.stream().encoding() == "UTF-16LE");
}

}  // namespace jxtp::test
