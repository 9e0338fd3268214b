// The reasons for which a command is refused. Nothing here changes anything.
#pragma once

#include "matching/commands.hpp"
#include "matching/venue.hpp"

namespace jxtp {

// The price and size that an order will have, on its instrument's grid.
struct Terms {
    std::optional<Price> price;
    Quantity quantity;
    Side side;
};

Result<Terms> check_order(const NewOrder& order, const Market& market, const Position& position,
                          Timestamp now);

Result<Terms> check_amendment(const AmendOrder& amendment, const Order& order);

[[nodiscard]] Refusal unknown_order(std::string_view client_id);

}  // namespace jxtp
