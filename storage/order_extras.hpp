// What few orders have, as the text of one column, since SQLite spends a byte on each null.
//
// It is a list of `key=value` between spaces. A value that holds a space is `key#length=value`.
#pragma once

#include <string>

#include "matching/reports.hpp"

namespace jxtp {

// Empty for nearly all.
[[nodiscard]] std::string extras_text(const OrderState& order);

// These throw StorageError for text that is not that. The report's text points into it.
void read_extras(std::string_view text, OrderReport& order);
[[nodiscard]] Pending pending_in(std::string_view text, RequestKind kind);
[[nodiscard]] OrderNotes notes_in(std::string_view text);
[[nodiscard]] std::optional<OrderCosts> costs_in(std::string_view text,
                                                 const Instrument& instrument);
[[nodiscard]] TradeId last_trade_before_today_in(std::string_view text);

}  // namespace jxtp
