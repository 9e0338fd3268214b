// Applies a file's rows to its book, and decides what becomes of those that do not fit.
#pragma once

#include <unordered_map>

#include "server/feeds/books/book_row.hpp"
#include "server/feeds/books/recorded_book.hpp"
#include "server/feeds/ticks/reader.hpp"

namespace jxtp {

struct KeptTrade {
    Side aggressor;
    Exact price;
    Exact size;

    // The entry that it met, if that is known and was in the book.
    struct Maker {
        OrderId order;  // none for a level's anonymous size
        Side side;
        Exact price;
    };
    std::optional<Maker> maker{};
};

class BookKeeper {
public:
    // Begins with the book that the events of a first row must have found to leave its snapshot.
    void open_before(const BookRow& first);

    // It may cut the row's snapshot.
    void apply(BookRow& row);

    // Its changes are those of the last row, and so are the trades.
    [[nodiscard]] const RecordedBook& book() const { return book_; }
    [[nodiscard]] std::span<const KeptTrade> trades() const { return trades_; }

    // About the rows so far.
    void tell(std::vector<std::string>& notes) const;

private:
    struct Target {
        Side side;
        RecordedLevel level;
        bool is_decrease;
    };

    void keep_trade(const RecordedTrade& trade);
    [[nodiscard]] Side likely_aggressor(Exact price) const;
    void apply_event(const BookEvent& event, bool keeps_crossed);
    void make_way_for(const BookEvent& event, bool keeps_crossed);
    bool follow_crossed(const BookEvent& event);
    void bring_back_crossed();
    void take_from_unknown(const BookEvent& event);
    void uncross_levels(const BookRow& row);
    void uncross(BookLevels& snapshot);
    bool match(const BookLevels& snapshot);
    bool find_targets(Side side, std::span<const RecordedLevel> wanted);

    RecordedBook book_;
    std::vector<KeptTrade> trades_;
    std::vector<Target> targets_;
    std::unordered_map<OrderId, BookEvent> crossed_out_;  // each as the event that adds it again
    std::vector<OrderId> just_crossed_;  // at this time, in the order in which they went
    Timestamp time_;
    KeptTrade last_trade_{Side::buy, 0, 0};
    bool is_crossed_ = false;     // by this row
    std::optional<Side> outrun_;  // the older side, while snapshots are crossed
    Oddity unknown_{"an event for an order that the file never added"};
    Oddity anonymous_{
        "an event for an order that the file never added, or that had left its levels, which takes "
        "from the size in the book file"};
    Oddity repeated_{"an order whose id is in the book already, and replaces it"};
    Oddity unexplained_{"a gap before it, since the book file differs by more than its message"};
    Oddity crossed_{"a crossed book, where the newer entry stays"};
};

}  // namespace jxtp
