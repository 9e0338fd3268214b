// Binance's rules for which depth updates follow a snapshot, and one another.
#pragma once

#include "server/feeds/books/book_source.hpp"

namespace jxtp {

struct UpdateIds {
    std::int64_t first = 0;
    std::int64_t last = 0;
    std::optional<std::int64_t> previous{};  // the `last` of the update before
    bool are_consecutive = false;            // as in the spot market; futures share their ids

    friend bool operator==(const UpdateIds&, const UpdateIds&) = default;
};

class UpdateSequence {
public:
    // Returns whether the update is news. One after a gap is.
    bool admit(const UpdateIds& ids, const BookRow& update);

    // A snapshot takes a while to fetch, so it gets the updates that have overtaken it.
    void catch_up(std::int64_t id, BookRow& snapshot);

    [[nodiscard]] std::vector<std::string> notes() const;

private:
    struct RecentLevel {
        std::int64_t id;
        Side side;
        RecordedLevel level;
    };

    [[nodiscard]] bool follows(const UpdateIds& ids, std::int64_t last) const;

    std::optional<std::int64_t> last_;
    bool follows_snapshot_ = false;
    std::vector<RecentLevel> recent_;
    std::int64_t recent_after_ = 0;  // they are all the levels that were set after this id
    Oddity gaps_{"a gap in the sequence before it"};
    Oddity stale_{"an update that the book already holds, and was left out"};
};

}  // namespace jxtp
