// The reasons for which a command is refused. Nothing here changes anything.
#pragma once

#include "matching/commands.hpp"
#include "matching/venue.hpp"

namespace jxtp {

Result<Terms> check_order(const NewOrder& order, const Market& market, const Position& position,
                          Timestamp now);

Result<Terms> check_amendment(const AmendOrder& amendment, const Order& order,
                              const Market& market);

// Whether the terms leave its limit and its stop price as they are.
[[nodiscard]] bool has_prices(const Order& order, const Terms& terms);

[[nodiscard]] std::optional<Refusal> check_trading(const Market& market);

// For an order that is about to take so much from the book.
[[nodiscard]] std::optional<Refusal> check_sweep(const Terms& terms, const Position& position,
                                                 const Market& market);

[[nodiscard]] std::optional<Refusal> check_house_order(const HouseOrder& order,
                                                       const Market& market);

[[nodiscard]] Refusal duplicate_id(std::string_view id);
[[nodiscard]] Refusal unknown_order(std::string_view client_id);

}  // namespace jxtp
