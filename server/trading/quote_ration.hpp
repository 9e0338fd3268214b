// Keeps a crowd of subscribers from taking the time that trading needs. Past the ration a book's
// quotes are left out for all of them, and its latest follows when there is room.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "server/system/timekeeper.hpp"

namespace jxtp {

class QuoteRation {
public:
    explicit QuoteRation(const Timekeeper& time) : time_(time) {}

    // Whether a quote may go to so many now. If not, the book is owed one.
    bool admit(InstrumentId book, std::size_t audience);

    // A book whose owed quote may go now. It has been paid for.
    std::optional<InstrumentId> take_owed();

    // The real time at which there will be one.
    [[nodiscard]] std::optional<Timestamp> next_wake() const;

private:
    struct Debt {
        InstrumentId book;
        std::size_t audience;
    };

    [[nodiscard]] bool has_room() const;
    void spend(std::size_t audience);

    const Timekeeper& time_;
    Timestamp paid_until_;  // the real time by which all that was sent fits the steady rate
    std::deque<Debt> debts_;
    std::vector<bool> is_owed_;  // by instrument
};

}  // namespace jxtp
