// A seeded stream of commands, good and bad, for a floor with tick 0.05 and lot 0.5.
#pragma once

#include <string>
#include <vector>

#include "support/floor.hpp"
#include "support/random.hpp"

namespace jxtp::test {

class RandomCommands {
public:
    // Each round has other kinds of self-trade prevention, and every other one has risk limits.
    static FloorPlan plan(int round, const std::string& database = "");

    // The same with two funded accounts, and in turn each mix of margin, fees and a multiplier.
    static FloorPlan funded_plan(int round);

    // Money is paid in and out in sums of up to `largest_transfer`, if that is not zero.
    explicit RandomCommands(Random& random, std::int64_t largest_transfer = 0)
        : random_(random), largest_transfer_(largest_transfer) {}

    // Moves the clock on a little. The command holds until the next call.
    Command next(Timestamp& now);

private:
    NewOrder new_order(Timestamp now);
    PlainInstructions instructions();
    AmendOrder amendment();
    Command rare_command();
    QuoteHouse house_quote();
    AccountId account() { return static_cast<AccountId>(random_.between(1, 3)); }
    std::string_view recent_id();
    Decimal price();
    Decimal amount();

    Random& random_;
    std::int64_t largest_transfer_;
    std::int64_t last_id_ = 0;
    std::string id_;
    std::vector<HouseOrder> ladder_;
    MarketState state_;
    bool has_just_resumed_ = false;
};

}  // namespace jxtp::test
