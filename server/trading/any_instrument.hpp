// The setting any_instrument: a symbol is listed on first use, and gets a house at its first order.
#pragma once

#include "server/app/exchange.hpp"

namespace jxtp {

// For market data. Without the setting, it only finds.
Result<InstrumentId> find_or_list(Exchange& exchange, std::string_view symbol);

// Lists the order's instrument and opens its house, as far as that has not happened.
std::optional<Refusal> prepare_market(Exchange& exchange, const NewOrder& order);

}  // namespace jxtp
