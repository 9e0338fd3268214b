// What one row of a book's file says, in the same terms for every vendor.
#pragma once

#include <vector>

#include "server/feeds/books/exact.hpp"

namespace jxtp {

struct BookEvent {
    enum class Kind : std::uint8_t {
        add,
        reduce,  // by its size
        remove,
        modify,     // to its price and size
        clear,      // the whole book
        set_level,  // to its size
    };

    Kind kind = Kind::add;
    Side side = Side::buy;
    OrderId order{};
    Exact price = 0;
    Exact size = 0;
    std::int64_t line = 0;
};

struct RecordedTrade {
    std::optional<Side> aggressor;
    Exact price = 0;
    Exact size = 0;
    OrderId maker{};  // if the file names it
};

struct RecordedLevel {
    Exact price;
    Exact size;
};

// By side.
using BookLevels = std::array<std::vector<RecordedLevel>, 2>;

// Or several rows, where they make sense only together.
struct BookRow {
    Timestamp time;
    std::int64_t line = 0;
    std::vector<RecordedTrade> trades;
    std::vector<BookEvent> events;
    bool has_snapshot = false;
    BookLevels snapshot;  // all of the book after the events, best first

    std::int64_t file_rows = 1;
    std::int64_t rows_before_events = 0;  // those of them that only tell of trades

    // Keeps the room that it has.
    void begin(Timestamp new_time, std::int64_t new_line) {
        time = new_time;
        line = new_line;
        trades.clear();
        events.clear();
        has_snapshot = false;
        snapshot[0].clear();
        snapshot[1].clear();
        file_rows = 1;
        rows_before_events = 0;
    }
};

// Puts the best first and drops what is empty. Of two levels at one price, the later counts.
void put_in_order(BookLevels& snapshot);

}  // namespace jxtp
