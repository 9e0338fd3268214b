// What can be asked of the engine. Text and spans need only outlive the call.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "matching/decimal.hpp"
#include "matching/order.hpp"
#include "matching/types.hpp"

namespace jxtp {

struct NewOrder {
    AccountId account{};
    std::optional<ClientId> id{};  // absent: the exchange assigns one
    std::string_view instrument{};
    Decimal amount{};                // negative sells
    std::optional<Decimal> price{};  // absent: a market order
    Mode mode = Mode::gtc;
    std::optional<Expiration> expiration{};
};

struct CancelOrder {
    AccountId account{};
    std::string_view order;
};

struct AmendOrder {
    AccountId account{};
    std::string_view order;
    std::optional<Decimal> price{};
    std::optional<Decimal> amount{};  // the new total, fills included
};

struct HouseOrder {
    Side side;
    Price price;
    Quantity quantity;
};

// Replaces all of the house's orders in one book. They must not cross each other.
struct QuoteHouse {
    InstrumentId instrument{};
    std::span<const HouseOrder> orders;
    bool may_trade = true;  // if not, the orders that would trade are left out
};

// Asks for nothing, so that only the expiries due by the command's time happen.
struct PassTime {};

using Command = std::variant<NewOrder, CancelOrder, AmendOrder, QuoteHouse, PassTime>;

}  // namespace jxtp
