// Reads one instrument or one account from the settings or from the control API.
#pragma once

#include <functional>

#include "server/settings/node.hpp"
#include "server/settings/settings.hpp"

namespace jxtp {

// Nothing for a symbol that is not listed.
using InstrumentLookup = std::function<const Instrument*(std::string_view symbol)>;

[[nodiscard]] std::string read_name(const Node& node, std::string_view forbidden = "");
[[nodiscard]] bool is_fit_name(std::string_view name);

[[nodiscard]] Decimal read_step(const Node& node);
[[nodiscard]] Price read_price(const Node& node, const Instrument& instrument);
[[nodiscard]] Quantity read_quantity(const Node& node, const Instrument& instrument);

[[nodiscard]] WalkSettings default_walk(Price price, const Instrument& instrument);

// A file to replay is relative to `folder`.
[[nodiscard]] InstrumentSettings read_instrument(const Node& table, const std::string& folder = "");
[[nodiscard]] AccountSettings read_account(const Node& table, const InstrumentLookup& instruments);

[[nodiscard]] std::string read_account_name(const Node& node);

}  // namespace jxtp
