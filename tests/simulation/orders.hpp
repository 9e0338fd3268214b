// Random orders of every type, for a client of either protocol to spell out.
#pragma once

#include <optional>
#include <string_view>

#include "matching/instructions.hpp"
#include "matching/values/decimal.hpp"
#include "matching/values/types.hpp"
#include "simulation/dice.hpp"

namespace jxtp::simulation {

struct OrderTerms {
    std::string_view instrument;
    Side side = Side::buy;
    Decimal size;
    Mode mode = Mode::gtc;
    std::optional<Decimal> price;
    std::optional<Expiration> expiration;
    std::optional<Decimal> stop_price;
    std::optional<Decimal> display;
    std::optional<Decimal> minimum;
    bool is_post_only = false;
    OnlyAuction auction;
};

[[nodiscard]] Decimal random_size(Dice& dice);

// Mostly on that side of the middle.
[[nodiscard]] Decimal random_price(Dice& dice, Side side);

[[nodiscard]] OrderTerms random_order(Dice& dice, Timestamp exchange_time);

// Another type, duration and display size for the same order.
[[nodiscard]] OrderTerms other_terms(Dice& dice, const OrderTerms& order, Timestamp now);

}  // namespace jxtp::simulation
