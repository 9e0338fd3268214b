// What a FIX request says of its product besides the Symbol, by which alone instruments are listed.
#pragma once

#include <optional>
#include <vector>

#include "matching/venue.hpp"
#include "protocol/fix/message.hpp"

namespace jxtp {

// The Symbol of a product that has none.
constexpr std::string_view no_symbol = "[N/A]";

// In FX, Currency (15) is what OrderQty counts, and only the base currency can be dealt.
[[nodiscard]] std::optional<Refusal> check_dealt_currency(const fix::Message& request,
                                                          const Instrument& instrument);

// The first field that describes something else than the instrument itself, such as an option on
// it.
[[nodiscard]] const fix::Field* other_product_in(const fix::Message& request,
                                                 const Instrument& instrument);

// Those that fit a request's filters. It refuses a filter that it cannot judge.
[[nodiscard]] Result<std::vector<const Instrument*>> instruments_for(const fix::Message& request,
                                                                     const Venue& venue);

}  // namespace jxtp
