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

// What a row can see of the book.
struct RecordedView {
    std::array<Exact, 2> worst{};  // by side; 0 where it sees all
    bool is_blind = false;         // while the vendor builds its book anew
};

// Or several rows, where they make sense only together.
struct BookRow {
    Timestamp time;
    std::int64_t line = 0;
    std::vector<RecordedTrade> trades;
    std::vector<BookEvent> events;
    bool has_snapshot = false;
    BookLevels snapshot;  // all of the book after the events, best first
    RecordedView view;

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
        view = {};
        file_rows = 1;
        rows_before_events = 0;
    }

    // For a file that has room for so many levels a side.
    void limit_view(std::size_t levels) {
        for (std::size_t side = 0; side < snapshot.size(); ++side) {
            if (!snapshot[side].empty() && snapshot[side].size() >= levels) {
                view.worst[side] = snapshot[side].back().price;
            }
        }
    }
};

// Puts the best first and drops what is empty. Of two levels at one price, the later counts.
void put_in_order(BookLevels& snapshot);

}  // namespace jxtp
