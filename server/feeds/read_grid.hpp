// Reads a tick or a lot, and the prices and amounts that must be multiples of them.
#pragma once

#include "matching/instrument.hpp"
#include "server/system/node.hpp"

namespace jxtp {

constexpr std::string_view wanted_step =
    "a positive decimal with at most 12 decimals, such as \"0.01\"";
constexpr std::string_view wanted_price = "a price such as \"1.13\"";

[[nodiscard]] Decimal read_step(const Node& node);
[[nodiscard]] Price read_price(const Node& node, const Instrument& instrument);
[[nodiscard]] Quantity read_quantity(const Node& node, const Instrument& instrument);

}  // namespace jxtp
