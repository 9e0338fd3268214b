// The reasons for which a command is refused. Nothing here changes anything.
#pragma once

#include "matching/commands.hpp"
#include "matching/venue.hpp"

namespace jxtp {

Result<Terms> check_order(const NewOrder& order, const Market& market, const Position& position,
                          Timestamp now);

// What the book must hold, or not hold, for an order that goes there now.
[[nodiscard]] std::optional<Refusal> check_arrival(const Terms& terms, Mode mode,
                                                   bool may_go_unfilled, const Position& position,
                                                   const Market& market);

// `terms` with the given price and amount put on the grid.
Result<Terms> on_grid(Terms terms, const Instrument& instrument, std::optional<Decimal> price,
                      std::optional<Decimal> amount);

// Adds them to the terms.
[[nodiscard]] std::optional<Refusal> put_on_grid(const PlainInstructions& wanted,
                                                 const Instrument& instrument, Terms& terms);

[[nodiscard]] std::optional<Refusal> check_combination(bool has_price, Mode mode,
                                                       const PlainInstructions& wanted);
[[nodiscard]] std::optional<Refusal> check_expiration(std::optional<Expiration> expiration,
                                                      Timestamp now);
[[nodiscard]] std::optional<Refusal> check_room(const Position& position, Decimal amount,
                                                Quantity more);
[[nodiscard]] std::optional<Refusal> check_parts(const Terms& terms, const Instrument& instrument);
[[nodiscard]] Refusal refuse_in_auction(Mode mode, const Market& market);
[[nodiscard]] std::optional<Refusal> check_posting(const Terms& terms, const Market& market);
[[nodiscard]] std::optional<Refusal> check_trading(const Market& market,
                                                   const Instructions& instructions = {});

// For an order that is about to take so much from the book.
[[nodiscard]] std::optional<Refusal> check_sweep(const Terms& terms, const Position& position,
                                                 const Market& market);

[[nodiscard]] Refusal duplicate_id(std::string_view id);
[[nodiscard]] Refusal already_finished(std::string_view client_id);
[[nodiscard]] Refusal already_pending(std::string_view client_id, RequestKind kind);
[[nodiscard]] Refusal unknown_order(std::string_view client_id);

}  // namespace jxtp
